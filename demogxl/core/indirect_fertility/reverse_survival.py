"""Past births, from the children who are left of them."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import LoneAge, Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require, wrong_kind
from demogxl.core.kinds import Ages, Column, Schedule, SurvivalRadix
from demogxl.core.mortality.person_years import person_years
from demogxl.core.registry import cell_function


def children_per_birth(ages: Ages, survival: Array, radix: float | None, argument: str) -> Array:
    """nLx / l0. In single years lx is as large as nLx, and only its start at the radix gives it away."""
    lived = person_years(ages, survival, radix, open_last=False, argument=argument)
    if radix is None and ages.lower[0] == 0:
        alive = lived / ages.n
        is_lx = (alive[..., :1] == 1) & (alive[..., -1:] < 1)
        cure = "no infant would die, so these may be lx; give nLx, or else its radix"
        require(~is_lx, argument, survival[..., :1], cure, ages.lower)
    return lived


@cell_function("Cohort and indirect fertility")
def reverse_survival(
    ages: Annotated[AgeGroups, LoneAge()],
    children: Schedule,
    nlx: Annotated[Array, Series(above=0)],
    radix: SurvivalRadix | None = None,
) -> Column:
    """Births a year in the past, from children counted now: those aged 5-9 give the years 5 to 10 before.

        children / (nLx / l0)

    Parameters
    ----------
    ages : The children's age groups. One bare age is a single year, or five years if nlx holds five.
    children : The children counted in each age group.
    nlx : Their person-years nLx, or their chances of living from birth to the middle of each group.

    Examples
    --------
    =SUM(DG_REVERSE_SURVIVAL({0; 5}, {9000; 6800}, {450000; 425000}))  ->  3600
    =DG_REVERSE_SURVIVAL("<1", 1900, 0.95)  ->  2000

    References
    ----------
    The textbook, §7.5.2.
    """
    if ages.open_label:
        raise wrong_kind("ages", "the last group is open, so its years of birth are unknown; leave it out")
    if len(ages) > 1 or ages.closed_label:
        return np.asarray(children / children_per_birth(ages, nlx, radix, "nlx"))
    lived = nlx / (radix or 10 ** np.ceil(np.log10(nlx)))
    wide = (nlx > 1) & ((lived > 1) | ((radix is None) & (lived <= 0.5)))
    five, one = (  # a chance of 1 stands in for the populations of the other width
        children_per_birth(groups, np.where(wide == kind, nlx, 1), radix, "nlx")
        for groups, kind in ((AgeGroups(ages.lower, np.array([5.0])), True), (ages, False))
    )
    return np.asarray(children / np.where(wide, five, one))
