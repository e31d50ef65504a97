"""From a complete life table to an abridged one, and back."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import AgeColumn
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require, wrong_kind
from demogxl.core.kinds import Ages, PositiveSchedule, Sex, Table, Tables
from demogxl.core.mortality.ending import require_all_ages
from demogxl.core.mortality.life_tables import LastEx, PositiveLx, from_lx
from demogxl.core.mortality.table import LifeTable
from demogxl.core.registry import cell_function


def _usual_groups(ages: AgeGroups) -> AgeGroups:
    """0, 1-4 and then fives, over the span of `ages`."""
    first, last = ages.lower[0], ages.lower[-1]
    starts = [first, *(age for age in (1, *range(5, int(last) + 1, 5)) if first < age <= last)]
    if len(starts) < 2:
        raise wrong_kind("ages", "they lie within one five-year group; give more ages, or new_ages")
    return AgeGroups.from_bounds(starts)


@cell_function("Life tables")
def abridged_life_table(
    ages: Ages,
    lx: PositiveLx,
    nlx: PositiveSchedule,
    new_ages: Annotated[AgeGroups, AgeColumn(group="new")] | None = None,
) -> Table:
    """A life table in wider groups, from a complete one. It is exact: lx, Tx and ex do not change.

    Parameters
    ----------
    nlx : Person-years lived in each group, the open last one included, on the radix of lx.
    new_ages : The wider groups, each starting at one of the ages; by default 0, 1-4, 5-9, ...

    Returns
    -------
    The columns of `DG_LIFE_TABLE`.

    Examples
    --------
    =DG_GET(DG_ABRIDGED_LIFE_TABLE({0; 1; 2; 3}, {100; 80; 60; 40}, {90; 70; 40; 100}, {0; 2}),
        "nMx", 0)  ->  0.25

    References
    ----------
    The textbook, §10.3.
    """
    # Printed columns are rounded, to as little as whole persons.
    slack = 1e-4 * lx[:-1] + (lx[0] >= 100)
    alive = nlx[:-1] / ages.n[:-1]
    within = (alive <= lx[:-1] + slack) & (alive >= lx[1:] - slack)
    cure = "it must lie between n·l at the start of its group and at its end; give nLx on the radix of lx"
    require(within, "nlx", nlx[:-1], cure, ages.lower)
    require_all_ages(ages, nlx / lx[0])
    groups = _usual_groups(ages) if new_ages is None else new_ages
    starts = [ages.index(age, "new_ages") for age in groups.lower]
    alive, lived = lx[starts], np.add.reduceat(nlx, starts)
    deaths = -np.diff(alive, append=0)
    n = groups.n
    ax = np.where(deaths > 0, np.clip((lived - n * (alive - deaths)) / deaths, 0, n), n / 2)
    ax[-1] = lived[-1] / alive[-1]
    return LifeTable(groups, deaths / lived, ax, deaths / alive, lived / alive, alive[0]).columns()


@cautions.judged(cautions.of_life_table)
@cell_function("Life tables")
def complete_life_table(
    ages: Ages, lx: PositiveLx, sex: Sex = "both", last_ex: LastEx | None = None
) -> Tables:
    """A life table by single years, from the survivors of an abridged one, which it keeps.

    Between them, ln l follows a monotone cubic curve (Fritsch and Butland's), so no q is negative.

    Returns
    -------
    The columns of `DG_LIFE_TABLE`. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_COMPLETE_LIFE_TABLE({60; 62; 64}, {10000; 8100; 6561}), "lx", 63)  ->  7290

    References
    ----------
    The textbook, §10.3.
    """
    return in_single_years(ages, lx, sex, last_ex).columns()


def in_single_years(ages: AgeGroups, lx: Array, sex: str, last_ex: float | Array | None) -> LifeTable:
    """The table of `complete_life_table`. Each population may have its own `last_ex`."""
    from scipy.interpolate import PchipInterpolator

    lower = ages.lower
    if len(ages) < 2:
        raise wrong_kind("ages", "there is only an open group; give at least two ages")
    require(lower % 1 == 0, "ages", lower, "give whole years")
    if lower[0] == 0 and lower[1] != 1:
        raise wrong_kind("ages", "infant deaths cannot be told from a wider first group; give l at age 1 too")
    require(lx > 0, "lx", 0, "end the table at the last age with survivors", lower)
    open_ex = from_lx(ages, lx, sex, last_ex=last_ex).ex[..., -1]
    single = AgeGroups.from_bounds(np.arange(lower[0], lower[-1] + 1))
    alive = np.exp(PchipInterpolator(lower, np.log(lx / lx[..., :1]), -1)(single.lower))
    table = from_lx(single, np.minimum.accumulate(alive, -1), sex, last_ex=open_ex)
    return replace(table, radix=lx[..., :1])
