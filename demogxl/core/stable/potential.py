"""The growth that women now alive hold in store: reproductive value and the stable equivalent."""

from typing import Annotated, Literal

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.core.fertility.reproduction import mothers_years
from demogxl.core.fertility.schedule import age_moments
from demogxl.core.kinds import (
    Ages,
    LifetimeAsfr,
    RatesPer,
    Schedule,
    SexRatio,
    Survival,
    SurvivalRadix,
    Table,
)
from demogxl.core.mortality.separation import method_ax
from demogxl.core.mortality.table import sum_from_end
from demogxl.core.registry import cell_function
from demogxl.core.stable.lotka import maternity_and_rate
from demogxl.core.stable.structure import whole_life
from demogxl.core.tables import named_values


class _Census(Series):
    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        total = values.sum(-1)
        require(total > 0, name, total, "there is nobody at any age; give the women by age")
        return values


Women = Annotated[Array, _Census("Women in each age group, from age 0.", least=0)]
WomensYears = Annotated[Array, Series("Women's person-years nLx; for an open last group, Tx.", least=0)]


def _group_value(ages: Ages, maternity: Array, years: Array, r: float) -> Array:
    """The reproductive value of a woman in each group, who has half of its births still to come."""
    discounted = maternity * np.exp(-r * ages.mid)
    to_come = sum_from_end(discounted) - discounted / 2
    return np.where(to_come > 0, to_come * np.exp(r * ages.mid) / (years / ages.n), 0)


def equivalent_births(ages: Ages, women: Array, maternity: Array, years: Array, r: float) -> Array:
    """Q0: the girls born a year in the stable population that has the same future as these women."""
    mean_age = age_moments(ages, maternity * np.exp(-r * ages.mid))[0]
    return (women * _group_value(ages, maternity, years, r)).sum(-1) / mean_age


def _interpolated_survivors(ages: Ages, years: Array, groups: int) -> Array:
    """l / l0 at the start of the first `groups`, on straight lines in the logarithm of nLx / n.

    Mortality falls steeply in childhood, so l(5) is carried back from the two groups above it, and l(1)
    comes from L0 = a + (1 − a)·l(1) with Coale and Demeny's a.
    """
    known = min(groups + 1, max(groups, int(np.count_nonzero(years[:-1]))))
    mid, level = ages.mid[:known], np.log(years[:known] / ages.n[:known])
    lower = ages.lower[:groups]
    if known == 1:
        return np.where(lower == 0, 1, np.exp(level))
    left = np.clip(np.arange(groups) - (lower > 5), 0, known - 2)
    slope = np.diff(level)[left] / np.diff(mid)[left]
    ceiling = np.exp(np.append(0, level[: groups - 1]))
    alive = np.where(lower == 0, 1, np.minimum(np.exp(level[left] + slope * (lower - mid[left])), ceiling))
    if lower[:2].tolist() == [0, 1]:
        for _ in range(30):
            a = method_ax(AgeGroups.from_bounds([0, 1]), (1 - alive[[1, 1]]) / years[0], "female", "un")[0]
            alive[1] = max((years[0] - a) / (1 - a), np.exp(level[1]))
    return alive


def _given_survivors(ages: Ages, years: Array, groups: int, lx: Array, radix: float | None) -> Array:
    """l / l0 at the start of the first `groups`, checked against the person-years."""
    lx, alive = lx[:groups], (years / ages.n)[:groups]
    births = lx[0] if ages.lower[0] == 0 else radix or 10 ** np.round(np.log10(lx[0] / alive[0]))
    share = lx / births
    fits = (share >= alive / 1.005) & (share <= np.append(1, alive[:-1]) * 1.005)
    require(fits, "lx", lx, "it does not match survival; take both from one life table", ages.lower)
    return share


@cell_function("Stable populations")
def reproductive_value(
    ages: Ages,
    asfr: LifetimeAsfr,
    survival: Survival,
    srb: SexRatio = 1.05,
    lx: Schedule | None = None,
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Table:
    """Fisher's reproductive value: a woman's future daughters, discounted at the intrinsic rate.

        v(x) = exp(r·x) / p(x) · Σ φ·exp(−r·mid) over the groups from age x

    φ is the net maternity of DG_NRR and p(x) = l(x) / l(0), so v(0) = 1.

    Parameters
    ----------
    lx : Survivors at the start of each group; by default they are interpolated from survival.

    Returns
    -------
    Columns `age`, `value` (at that exact age) and `group_value` (for the women within the group, taken at
    its midpoint; multiply a census by this one).

    Examples
    --------
    =DG_GET(DG_REPRODUCTIVE_VALUE({0; 10; 20; 30}, {0; 0; 0.2; 0}, {10; 10; 10; 10}, 0), "value", 20)
        ->  1.741101

    References
    ----------
    Fisher (1930), The Genetical Theory of Natural Selection, as given in the textbook, §5.7.
    """
    maternity, r = maternity_and_rate(ages, asfr, survival, srb, per, radix)
    years = mothers_years(ages, asfr, survival, radix, "survival")
    groups = int(np.flatnonzero(maternity)[-1]) + 1
    if lx is None:
        alive = _interpolated_survivors(ages, years, groups)
    else:
        alive = _given_survivors(ages, years, groups, lx, radix)
    value = sum_from_end(maternity * np.exp(-r * ages.mid)) * np.exp(r * ages.lower)
    value[:groups] /= alive
    value[ages.lower == 0] = 1  # Lotka's equation, free of rounding
    return {"age": ages.lower, "value": value, "group_value": _group_value(ages, maternity, years, r)}


@cell_function("Stable populations")
def stable_equivalent(
    ages: Ages,
    population: Women,
    asfr: LifetimeAsfr,
    nlx: WomensYears,
    srb: SexRatio = 1.05,
    output: Literal["summary", "ages"] = "summary",
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Table:
    """The stable population that has the same long-run future as an actual one, if its rates stay the same.

        births  Q0 = Σ population·v / A
        size    Q = Q0 / b

    v is the `group_value` of DG_REPRODUCTIVE_VALUE, A the mean age of mothers in the stable population and
    b its birth rate. After t years, once its waves have died away, the actual population is Q·exp(r·t).
    All counts are of women and girls, and the table must cover all ages.

    Parameters
    ----------
    output : summary for the totals and rates, or ages for the two age distributions.

    Returns
    -------
    Columns `name` and `value`; rows `size`, `births`, `ratio` (Q over the actual size), `r`, `birth_rate`,
    `death_rate`, `mean_age`, `actual_birth_rate`, `actual_mean_age` and `dissimilarity` (the share of women
    who would have to change age group). With `ages`: `age`, `actual`, `stable`, `actual_share` and
    `stable_share`.

    Examples
    --------
    =DG_GET(DG_STABLE_EQUIVALENT({0; 20; 40}, {300; 100; 50}, {0; 0.05; 0}, {20; 20; 30}, 0), "size")
        ->  816.667

    References
    ----------
    The textbook, §5.8 and equations 5.26-27.
    """
    years, total = whole_life(ages, nlx, radix), population.sum()
    maternity, r = maternity_and_rate(ages, asfr, nlx, srb, per, radix, "nlx")
    births = equivalent_births(ages, population, maternity, years, r)
    people = years * np.exp(-r * ages.mid)
    birth_rate, actual, stable = 1 / people.sum(), population / total, people / people.sum()
    if output == "ages":
        counts = {"age": ages.lower, "actual": population, "stable": births * people}
        return counts | {"actual_share": actual, "stable_share": stable}
    return named_values(
        size=births / birth_rate,
        births=births,
        ratio=births / birth_rate / total,
        r=r,
        birth_rate=birth_rate,
        death_rate=birth_rate - r,
        mean_age=stable @ ages.mid,
        actual_birth_rate=actual @ asfr / per / (1 + srb),
        actual_mean_age=actual @ ages.mid,
        dissimilarity=np.abs(actual - stable).sum() / 2,
    )
