"""A marriage cohort's fertility, from the triangles of a Lexis diagram."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import Fault, require, wrong_kind
from demogxl.core.kinds import Per, Schedule, Table
from demogxl.core.mortality.life_tables import Falling
from demogxl.core.registry import cell_function


def require_single_births(births: Array, survivors: Array, argument: str) -> None:
    """Refuse more births in a triangle than there are marriages. A blank passes."""
    cure = "that is more than one birth a marriage; give births and survivors in the same unit"
    require(~(births > survivors), argument, births, cure, fault=Fault.INCONSISTENT)


@cell_function("Cohort and indirect fertility")
def lexis_rates(
    survivors: Annotated[Array, Falling(above=0, cure="end the table at the last duration with marriages")],
    births_first_year: Schedule,
    births_second_year: Annotated[Array, Series(least=0, gaps=True, group=None)],
    per: Per = 1000,
) -> Table:
    """A marriage cohort's fertility by duration, by calendar year and so far, from a Lexis diagram.

    Each year of duration d spans two calendar years. With S the survivors, and B1 and B2 the births in those:

        cohort_duration = (B1(d) + B2(d)) / ((S(d) + S(d + 1)) / 2)
        cohort_period = (B1(d) + B2(d − 1)) / S(d)
        cumulative = all births to the end of that calendar year / S(d)

    Parameters
    ----------
    survivors : Marriages that last to each exact duration 0, 1, 2, ...
    births_first_year : Births at each duration in the calendar year in which the cohort reaches it.
    births_second_year : Births at each duration in the next calendar year. The last may be left out.

    Returns
    -------
    Columns `duration`, `cohort_duration`, `cohort_period`, `cumulative`. The last `cohort_duration` is empty,
    because the survivors at its end are unknown.

    Examples
    --------
    =DG_GET(DG_LEXIS_RATES({10000; 9500; 9400}, {60; 500; 300}, {490; 120; 150}),
        "cohort_period", 1)  ->  104.2

    References
    ----------
    The textbook, §7.5.1.
    """
    first, second = births_first_year, births_second_year[: len(survivors) - 1]
    if len(survivors) - len(births_second_year) not in (0, 1):
        counts = f"it has {len(births_second_year)} values but survivors has {len(survivors)}"
        raise wrong_kind("births_second_year", f"{counts}; give one for each, with 0 if there is none")
    for i in np.flatnonzero(np.isnan(second))[:1]:
        raise wrong_kind(
            f"births_second_year, duration {i}", "it is blank; enter a number (0 if there is none)"
        )
    require_single_births(first, survivors, "births_first_year")
    require_single_births(second, survivors[:-1], "births_second_year")
    in_year = first + np.append(0, second)
    return {
        "duration": np.arange(len(survivors)),
        "cohort_duration": [*(per * (first[:-1] + second) / ((survivors[:-1] + survivors[1:]) / 2)), None],
        "cohort_period": per * in_year / survivors,
        "cumulative": per * np.cumsum(in_year) / survivors,
    }
