"""The life table that every other subject builds on. Age is the last axis; the last group is open."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.kinds import Table
from demogxl.core.mortality.ending import require_human, require_old_enough, require_open_end
from demogxl.core.mortality.separation import (
    GOMPERTZ_SLOPE,
    constant_hazard_ax,
    method_ax,
    outside_group,
    rate_from_chance,
    sound_ax,
    years_per_entrant,
)
from demogxl.core.tables import blank_nans


def survivors(qx: Array, radix: float | Array = 1) -> Array:
    """l, from the chances of dying. The last q is not used."""
    lx = np.ones_like(qx)
    np.cumprod(1 - qx[..., :-1], -1, out=lx[..., 1:])
    return radix * lx


def sum_from_end(values: Array) -> Array:
    """Each value plus all that follow it, as T is of L."""
    return np.cumsum(values[..., ::-1], -1)[..., ::-1]


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A table, or a block of them. `lived` is L / l: the years that each who enters a group lives in it."""

    ages: AgeGroups
    mx: Array
    ax: Array
    qx: Array
    lived: Array
    radix: float | Array = 1  # of a block: one for all, or a column

    @cached_property
    def lx(self) -> Array:
        return survivors(self.qx, self.radix)

    @property
    def dx(self) -> Array:
        return self.lx * self.qx

    @cached_property
    def nlx(self) -> Array:
        return self.lx * self.lived

    @cached_property
    def tx(self) -> Array:
        return sum_from_end(self.nlx)

    @cached_property
    def ex(self) -> Array:
        """e(x) = L/l + p·e(x + n), which is T / l and holds even where l is too small for a float."""
        ex = self.lived.copy(order="K")
        for i in reversed(range(len(self.ages) - 1)):
            ex[..., i] += (1 - self.qx[..., i]) * ex[..., i + 1]
        return ex

    def survival_ratios(self) -> Array:
        """Sx: the share of a group that is alive one group's width later; NaN if there is none.

        As in the UN's tables, 0 and 1-4 give the ratios from birth to 0-4 and from 0-4 to 5-9, and the
        last closed group's is that of everyone from its age up, T(open) / T.
        """
        n, nlx, tx = self.ages.n, self.nlx, self.tx
        sx = np.full(nlx.shape, np.nan)
        sx[..., :-1] = np.where(np.isclose(n[1:], n[:-1]), nlx[..., 1:] / nlx[..., :-1], np.nan)
        if len(n) > 1:
            sx[..., -2] = tx[..., -1] / tx[..., -2]
        if self.ages.lower[:4].tolist() == [0, 1, 5, 10]:
            young = nlx[..., :2].sum(-1)
            sx[..., 0], sx[..., 1] = young / (5 * self.lx[..., 0]), nlx[..., 2] / young
        return sx

    def columns(self) -> Table:
        """The table as the life-table functions return it."""
        sx = self.survival_ratios()
        return {
            "age": self.ages.lower,
            "n": [*self.ages.n[:-1], None],
            "nMx": self.mx,
            "nax": self.ax,
            "nqx": self.qx,
            "npx": 1 - self.qx,
            "lx": self.lx,
            "ndx": self.dx,
            "nLx": self.nlx,
            "Sx": blank_nans(sx),
            "Tx": self.tx,
            "ex": self.ex,
        }


def from_mx(
    ages: AgeGroups,
    mx: Array,
    sex: str = "both",
    method: str = "un",
    radix: float = 1,
    ax: Array | None = None,
    argument: str = "mx",
) -> LifeTable:
    """The table of death rates per person. `ax` wins unless NaN; `argument` names `mx` in refusals."""
    a = _ax_of_rates(ages, mx, sex, method, argument)
    if ax is not None:
        given = _given(ages, ax)
        cure = "at this death rate it would make q reach 1; lower it, or leave it blank"
        require(~(given & (ax * mx >= 1)), "ax", ax, cure, ages.lower)
        a = np.where(given, ax, a)
    lived = years_per_entrant(mx, ages.n, a)
    qx = mx * lived
    np.minimum(qx, 1, out=qx)
    return _closed(LifeTable(ages, mx, a, qx, lived, radix), method, ax, argument)


def _ax_of_rates(ages: AgeGroups, mx: Array, sex: str, method: str, argument: str) -> Array:
    cure = "the open group needs deaths, or life expectancy has no end; pool it with the group before"
    require(mx[..., -1:] > 0, argument, mx[..., -1:], cure, ages.lower[-1:])
    require_open_end(ages, mx, argument)
    a = method_ax(ages, mx, sex, method)
    a[..., -1] = 0
    return sound_ax(a, mx, ages.n)


def expectancy(ages: AgeGroups, mx: Array, sex: str, method: str, group: int) -> Array:
    """`from_mx(...).ex[..., group]`. A block goes age by age, which spares it the table's other columns."""
    if mx.ndim == 1 or method == "reed-merrell":
        return from_mx(ages, mx, sex, method).ex[..., group]
    ax, ex = _ax_of_rates(ages, mx, sex, method, "mx"), 1 / mx[..., -1]
    require_human(ages, ex, lambda: from_mx(ages, mx, sex, method).ex, "mx")
    for i in reversed(range(group, len(ages) - 1)):
        lived = years_per_entrant(mx[..., i], ages.n[i], ax[..., i])
        ex = lived + (1 - np.minimum(mx[..., i] * lived, 1)) * ex
    return ex


def from_qx(
    ages: AgeGroups,
    qx: Array,
    sex: str = "both",
    method: str = "un",
    radix: float = 1,
    ax: Array | None = None,
    last_ex: float | Array | None = None,
    argument: str = "qx",
) -> LifeTable:
    """The table of chances of dying: the one that `from_mx` makes of its own death rates."""
    n, qx = ages.n, qx.copy()
    qx[..., -1] = 0
    cure = "nobody would be left for the later groups; end the table at this age"
    require(qx < 1, argument, qx, cure, ages.lower)
    given = np.zeros(len(n), bool) if ax is None else _given(ages, ax)
    open_ex = _open_ex(ages, qx, ax, last_ex, argument)

    def rule(mx: Array) -> Array:
        mx[..., -1] = 1 / open_ex
        a = method_ax(ages, mx, sex, method)
        return a if ax is None else np.where(given, ax, a)

    mx, a = matching_rates(qx, n, rule)
    mx[..., -1] = 1 / open_ex
    return _closed(LifeTable(ages, mx, a, qx, n - (n - a) * qx, radix), method, ax, argument)


def matching_rates(qx: Array, n: Array, rule: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The m and a that give `qx` when a is `rule(m)`, by iteration from the constant hazard."""
    mx = -np.log1p(-qx) / n
    steady = constant_hazard_ax(mx, n)
    broken = np.zeros(mx.shape, bool)
    ax, settled = steady, np.zeros((*mx.shape[:-1], 1), bool)
    for _ in range(1000):
        before, ax = ax, rule(mx)
        broken = broken | outside_group(ax, n)
        ax = np.where(settled, before, np.where(broken, steady, ax))
        mx = rate_from_chance(qx, n, ax)
        settled = np.all(np.abs(ax - before) * (qx > 0) < 1e-14 * n, -1, keepdims=True)
        if settled.all():
            break
    return mx, ax


def _given(ages: AgeGroups, ax: Array) -> Array:
    """The closed groups for which the caller gave a."""
    given = ~np.isnan(ax)
    given[..., -1] = False
    cure = "it cannot exceed the width of its group; give years, counted from the group's start"
    require(~(given & (ax > ages.n)), "ax", ax, cure, ages.lower)
    return given


def _open_ex(
    ages: AgeGroups, qx: Array, ax: Array | None, last_ex: float | Array | None, argument: str
) -> Array | float:
    """Life expectancy in the open group: as given, or under a Gompertz curve through the last two hazards."""
    if last_ex is not None:
        return last_ex
    stated = np.full(qx.shape[:-1], np.nan) if ax is None else ax[..., -1]
    if (known := stated > 0).all():
        return stated
    from scipy.special import hyperu

    hazard = -np.log1p(-qx[..., :-1]) / ages.n[:-1]
    if not (sound := known | (hazard[..., -1:] > 0).any(-1)).all():
        problem = "there are no deaths before the open group to extrapolate from; give last_ex"
        raise out_of_range("last_ex", problem).of(~sound)
    slope = gompertz_slope(ages.mid[:-1], hazard)
    at_start = hazard[..., -1] * np.exp(slope * ages.n[-2] / 2)
    ex = hyperu(1, 1, at_start / slope) / slope  # U(1, 1, z) = exp(z)·E1(z)
    cure = "give last_ex, the life expectancy at that age, or add older ages"
    require_old_enough(ages.lower[-1], np.where(known, 0, survivors(qx)[..., -1]), ex, argument, cure)
    return np.where(known, stated, ex)


def gompertz_slope(ages: Array, hazard: Array) -> Array:
    """The yearly rise of the log hazard between the last two ages, kept to what adults show: 0.05 to 0.15."""
    if len(ages) < 2:
        return np.asarray(GOMPERTZ_SLOPE)
    return np.clip(np.log(hazard[..., -1] / hazard[..., -2]) / (ages[-1] - ages[-2]), 0.05, 0.15)


def _closed(table: LifeTable, method: str, given_ax: Array | None, argument: str) -> LifeTable:
    """Finish a new table: everyone dies in the open group, where L = l / m."""
    table.qx[..., -1] = 1
    table.ax[..., -1] = table.lived[..., -1] = 1 / table.mx[..., -1]
    if method == "reed-merrell":
        lived = _reed_merrell_lived(table)
        table.lived[...] = lived if given_ax is None else np.where(np.isnan(given_ax), lived, table.lived)
    require_human(table.ages, table.lived[..., -1], lambda: table.ex, argument)
    return table


# Reed and Merrell (1939): L under age 10, by (age, width), as weights on l(0), l(x) and l(x + n).
REED_MERRELL_YOUNG = {
    (0, 1): (0, 0.276, 0.724),
    (1, 4): (0.034, 1.184, 2.782),
    (5, 5): (-0.003, 2.242, 2.761),
    (1, 1): (0, 0.410, 0.590),
    (2, 3): (-0.021, 1.384, 1.637),
}


def _reed_merrell_lived(table: LifeTable) -> Array:
    """Their L / l. A group with no formula, for want of closed neighbours as wide as itself, keeps d / m."""
    ages, lx, dx, lived = table.ages, table.lx, table.dx, table.lived.copy()
    for i, (age, n) in enumerate(zip(ages.lower[:-1].tolist(), ages.n[:-1].tolist(), strict=True)):
        if ages.lower[0] == 0 and (age, n) in REED_MERRELL_YOUNG:
            birth, start, end = REED_MERRELL_YOUNG[age, n]
            nlx = birth * lx[..., 0] + start * lx[..., i] + end * lx[..., i + 1]
        elif 0 < i < len(ages) - 2 and ages.n[i - 1] == n == ages.n[i + 1]:
            nlx = n / 2 * (lx[..., i] + lx[..., i + 1]) + n / 24 * (dx[..., i + 1] - dx[..., i - 1])
        else:
            continue
        # L lies between n·l(x + n) and n·l(x); a formula that leaves those bounds does not apply.
        fits = (nlx >= n * lx[..., i + 1]) & (nlx <= n * lx[..., i]) & (nlx > 0)
        lived[..., i] = np.where(fits, nlx / lx[..., i], lived[..., i])
    return lived
