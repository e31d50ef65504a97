"""Child mortality from birth histories, by the DHS Program's synthetic cohort."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.fitting.report import Estimate, fit_table
from demogxl.core.kinds import Table
from demogxl.core.registry import cell_function
from demogxl.core.surveys.jackknife import Sample, Tally, with_limits
from demogxl.core.surveys.records import Clusters, Interview, Months, Period, Weights

SEGMENTS = (0, 1, 3, 6, 12, 24, 36, 48, 60)  # their bounds, in months of age
RATES = ("neonatal", "post_neonatal", "infant", "child", "under_five")
MOST_DEAD = 0.65  # by age 5; more means that the living were not left blank

AgeAtDeath = Annotated[
    Array,
    Series("Completed months of age at death (DHS b7); blank if the child is alive.", least=0, gaps=True),
]


def _by_segment(since_birth: Array, died: Array, period: int) -> Iterator[tuple[Array, Array]]:
    """Each child's death and exposure in each segment.

    A child whose segment straddles the start of the period counts half. So does the exposure of one whose
    segment straddles the interview, but its death counts whole, since only half of them have yet happened.
    """
    for start, end in pairwise(SEGMENTS):
        counted = (since_birth > start) & (since_birth <= period + end) & ~(died < start)
        share = np.where(since_birth > period + start, 0.5, 1.0) * counted
        yield share * (died < end), share * np.where(since_birth <= end, 0.5, 1)


def _rates(chances: Array) -> Array:
    """The five rates per 1,000, from the segments' chances of dying."""
    alive = 1 - np.minimum(chances, 1)
    month, year, later = alive[..., 0], alive[..., :4].prod(-1), alive[..., 4:].prod(-1)
    return 1000 * np.stack([1 - month, month - year, 1 - year, 1 - later, 1 - year * later], -1)


def check_deaths(name: str, died: Array, since_birth: Array) -> None:
    cure = "the child would not have been that old by the interview; give months, and leave the living blank"
    require(~(died > since_birth + 1), name, died, cure)


def child_rates(
    since_birth: Array,
    died: Array,
    years: float,
    sample: Sample,
    names: tuple[str, str] = ("child_birth", "age_at_death"),
) -> list[Estimate]:
    """The five rates. `names` are what a refusal calls the two columns."""
    tally = Tally.of(sample, _by_segment(since_birth, died, round(12 * years)))
    for start in np.array(SEGMENTS[:-1])[tally.exposure.sum(0) == 0][:1]:
        problem = f"no child reached {start} months of age in those years"
        cure = (
            f"give every child, with dates or century-month codes, and leave {names[1]} blank for the living"
        )
        raise out_of_range(names[0], f"{problem}; {cure}")
    values, errors = tally.estimate(_rates)
    cure = "that many per 1,000 would die by age 5; give the living children too, with this column blank"
    require(values[-1] <= 1000 * MOST_DEAD, names[1], np.round(values[-1]), cure)
    return [with_limits(*row, sample) for row in zip(RATES, values, errors, strict=True)]


def _doubts(_: Table, child_birth: Array, interview: Array, years: float, **__: Any) -> cautions.Doubts:
    return cautions.of_births(interview - child_birth, years + 4)


@cautions.judged(_doubts)
@cell_function("Survey birth histories")
def survey_child_mortality(
    child_birth: Annotated[Array, Months("Each child's birth (DHS b3)")],
    interview: Interview,
    age_at_death: AgeAtDeath,
    weights: Weights | None = None,
    years: Period = 5,
    cluster: Clusters | None = None,
) -> Table:
    """Neonatal, infant and under-five mortality per 1,000 from a survey's birth histories, with 95% limits.

    As in the DHS Program's reports, the chances of surviving the months 0, 1-2, 3-5, 6-11 and each later year
    are multiplied, and post-neonatal is infant minus neonatal. Give every child, also those born before the
    period. It assumes that dead children are reported as fully as living ones, and that the children of dead
    mothers fared like the rest. The standard errors are the jackknife's over clusters, without strata.

    Returns
    -------
    Columns `name`, `value`, `se`, `lower`, `upper`, with the rows `neonatal`, `post_neonatal`, `infant`,
    `child` (from 1 to 5) and `under_five`. The last three columns need `cluster`.

    Examples
    --------
    =DG_GET(DG_SURVEY_CHILD_MORTALITY({1300; 1300; 1300; 1300}, 1390, {0; 70; 70; 70}, , 10),
        "infant")  ->  250

    References
    ----------
    Croft, Marshall, Allen and others (2018), Guide to DHS Statistics.
    """
    since_birth = interview - child_birth
    require(
        since_birth >= 0, "child_birth", child_birth, "that month is after the interview; check the dates"
    )
    check_deaths("age_at_death", age_at_death, since_birth)
    return fit_table(child_rates(since_birth, age_at_death, years, Sample(weights, cluster)))
