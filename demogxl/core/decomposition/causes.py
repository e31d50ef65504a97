"""Life expectancy without a cause of death, and without ill health."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.schedules import DeathRates
from demogxl.core.errors import require
from demogxl.core.kinds import Ages, Mx, RatesPer, Sex, ShareSchedule, Tables
from demogxl.core.mortality.separation import Method, constant_hazard_ax
from demogxl.core.mortality.table import LifeTable, from_mx, sum_from_end
from demogxl.core.registry import cell_function


class CauseRates(DeathRates):
    """One cause's death rates. However low, they are plausible; those of all causes bound them."""

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        return values


def _with_hazard_scaled(table: LifeTable, kept: Array) -> LifeTable:
    """The table whose hazard is `kept` times this one's throughout each group."""
    n, ax, qx = table.ages.n[:-1], table.ax[..., :-1], table.qx[..., :-1]
    hazard, share = -np.log1p(-qx) / n, kept[..., :-1]
    new_qx = -np.expm1(-n * share * hazard)
    # Under a lower hazard deaths fall later in the group, by as much as they would if it were constant.
    new_ax = np.minimum(ax + constant_hazard_ax(share * hazard, n) - constant_hazard_ax(hazard, n), n)
    own_years = table.lived[..., :-1] - (
        n - (n - ax) * qx
    )  # Reed and Merrell's L is not the one that a gives
    lived = n - (n - new_ax) * new_qx
    open_ex = table.ex[..., -1:] / kept[..., -1:]
    return replace(
        table,
        mx=np.append(new_qx / lived, 1 / open_ex, -1),
        ax=np.append(new_ax, open_ex, -1),
        qx=np.append(new_qx, np.ones_like(open_ex), -1),
        lived=np.append(lived + share * own_years, open_ex, -1),
    )


@cell_function("Life tables")
def cause_deleted(
    ages: Ages,
    mx: Mx,
    cause_mx: Annotated[Array, CauseRates()],
    sex: Sex = "both",
    method: Method = "un",
    per: RatesPer = 1,
) -> Tables:
    """The life table if one cause of death were removed and the others stayed as they are.

    With R = 1 − cause_mx / mx, the share of a group's deaths that have other causes, p becomes

        p ^ R

    and the open group's death rate becomes R·m.

    Parameters
    ----------
    mx : Death rates from all causes.
    cause_mx : Death rates from the cause, in the same unit. To remove part of it, give that part.

    Returns
    -------
    The columns of `DG_LIFE_TABLE`, and `gain`: the years added to `ex`.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_CAUSE_DELETED({60; 70}, {0.1; 0.1}, {0.05; 0.05}, "both", "constant"), "gain", 60)  ->  10

    References
    ----------
    Chiang (1968), Introduction to Stochastic Processes in Biostatistics.
    """
    table = from_mx(ages, mx / per, sex, method, 100_000)
    cure = "it exceeds mx, the rate from all causes; give the cause's death rates, not its share of deaths"
    require(cause_mx <= mx * (1 + 1e-12), "cause_mx", cause_mx, cure, ages.lower)
    cure = "nobody would ever die in the open group; pool it with the group before"
    require(
        cause_mx[..., -1:] < mx[..., -1:] * (1 - 1e-12), "cause_mx", cause_mx[..., -1:], cure, ages.lower[-1:]
    )
    without = _with_hazard_scaled(table, np.where(mx > 0, np.maximum(1 - cause_mx / mx, 0), 1))
    return {**without.columns(), "gain": without.ex - table.ex}


@cell_function("Life tables")
def healthy_life_expectancy(
    ages: Ages,
    mx: Mx,
    share_unhealthy: ShareSchedule,
    sex: Sex = "both",
    method: Method = "un",
    per: RatesPer = 1,
) -> Tables:
    """Life expectancy at each age, split by Sullivan's method into healthy and unhealthy years.

        healthy = Σ (1 − share_unhealthy) · nLx / lx, summed from x up

    Parameters
    ----------
    share_unhealthy : The share of each group that is ill or disabled, from 0 to 1.

    Returns
    -------
    Columns `age`, `ex`, `healthy`, `unhealthy`.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_HEALTHY_LIFE_EXPECTANCY({70; 80}, {0.05; 0.2}, {0.25; 0.5}, "both", "linear"),
        "healthy", 70)  ->  7.5

    References
    ----------
    Sullivan (1971), A Single Index of Mortality and Morbidity.
    """
    table = from_mx(ages, mx / per, sex, method)
    healthy, unhealthy = (
        sum_from_end(table.nlx * share) / table.lx for share in (1 - share_unhealthy, share_unhealthy)
    )
    return {"age": ages.lower, "ex": table.ex, "healthy": healthy, "unhealthy": unhealthy}
