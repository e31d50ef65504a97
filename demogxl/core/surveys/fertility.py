"""Fertility rates from women's birth histories, counted by the month as the DHS Program does."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.fitting.report import Estimate
from demogxl.core.kinds import Table
from demogxl.core.registry import cell_function
from demogxl.core.surveys.jackknife import Sample, Tally, with_limits
from demogxl.core.surveys.records import Clusters, Interview, Months, Period, Weights
from demogxl.core.tables import blank_nans

AGES = np.arange(15.0, 50, 5)
AGE_GROUPS = tuple(f"{age:g}-{age + 4:g}" for age in AGES)
RESPONDENTS = (8, 110)  # the ages that a woman can have at her interview
YOUNGEST_MOTHER = 5  # imputed dates make some mothers very young, but none as young as this

WomanBirth = Annotated[Array, Months("Each woman's birth (DHS v011)")]
ChildBirths = Annotated[
    Array,
    Months(
        "A row for each woman, with each child's birth across (DHS b3_01, ...) and then blanks",
        gaps=True,
        block=True,
    ),
]


def check_women(name: str, woman_birth: Array, interview: Array) -> None:
    age = (interview - woman_birth) / 12
    cure = "that is the woman's age at her interview; give dates or century-month codes, not years"
    require((age >= RESPONDENTS[0]) & (age <= RESPONDENTS[1]), name, age, cure)


def check_births(name: str, births: Array, woman_birth: Array, interview: Array) -> None:
    cure = "check the dates, and leave missing ones blank"
    require(~(births > interview), name, births, f"that month is after the mother's interview; {cure}")
    young = f"the mother was under {YOUNGEST_MOTHER} in that month; {cure}"
    require(~(births < woman_birth + 12 * YOUNGEST_MOTHER), name, births, young)


def births_by_age(
    woman_birth: Array, interview: Array, mother: Array, born: Array, years: float
) -> Iterator[tuple[Array, Array]]:
    """Each woman's births and years in each group. `mother` is the row of each child that was `born`."""
    start = interview - round(12 * years)
    counted = (born >= start[mother]) & (born < interview[mother])
    mother, group = mother[counted], (born - woman_birth[mother])[counted] // 60 * 5
    for lower in AGES:
        enters = woman_birth + 12 * lower
        months = np.minimum(enters + 60, interview) - np.maximum(enters, start)
        yield np.bincount(mother[group == lower], minlength=len(start)), np.maximum(months, 0) / 12


def total_fertility(name: str, tally: Tally, sample: Sample) -> Estimate:
    for lower in AGES[tally.exposure.sum(0) == 0][:1]:
        problem = f"no woman was aged {lower:g}-{lower + 4:g} in those years, so the total would be too low"
        raise out_of_range(name, f"{problem}; give all women, or use DG_SURVEY_ASFR")
    value, se = tally.estimate(lambda rates: 5 * rates.sum(-1))
    return with_limits("tfr", float(value), float(se), sample)


def _tally(woman_birth: Array, interview: Array, child_births: Array, years: float, sample: Sample) -> Tally:
    children = np.atleast_2d(child_births).T
    check_women("woman_birth", woman_birth, interview)
    check_births("child_births", children, woman_birth[:, None], interview[:, None])
    mother, order = np.nonzero(~np.isnan(children))
    return Tally.of(sample, births_by_age(woman_birth, interview, mother, children[mother, order], years))


def _doubts(_: Table, child_births: Array, interview: Array, years: float, **__: Any) -> cautions.Doubts:
    since_birth = interview - np.atleast_2d(child_births)
    born = ~np.isnan(since_birth)
    return cautions.of_women(born.shape[1], born.any(0).sum()) | cautions.of_births(since_birth[born], years)


@cautions.judged(_doubts)
@cell_function("Survey birth histories")
def survey_asfr(
    woman_birth: WomanBirth,
    interview: Interview,
    child_births: ChildBirths,
    weights: Weights | None = None,
    years: Period = 3,
    cluster: Clusters | None = None,
) -> Table:
    """Age-specific fertility rates from a survey's birth histories, as the DHS Program counts them.

    Births and women's months are counted in the `years` before the month of interview, which is left out.
    It assumes a sample of all women, childless and unmarried too, whose births are all reported and rightly
    dated. The standard errors are the jackknife's over clusters, without strata.

    Returns
    -------
    Columns `age` (15 to 45), weighted `births` and `exposure` (in years), and `asfr` per woman; with
    `cluster`, also `se`. A group without exposure has no rate.

    Examples
    --------
    =DG_GET(DG_SURVEY_ASFR({1100; 1110}, {1390; 1390}, {1340, 1370; 1380, 1390}), "asfr", 20)  ->  0.33333

    References
    ----------
    Croft, Marshall, Allen and others (2018), Guide to DHS Statistics.
    """
    tally = _tally(woman_birth, interview, child_births, years, Sample(weights, cluster))
    exposure = tally.exposure.sum(0)
    require(exposure.sum() > 0, "woman_birth", 0, "no woman was aged 15 to 49; check the dates and weights")
    asfr, se = tally.estimate(lambda rates: rates)
    table = {"age": AGES, "births": tally.events.sum(0), "exposure": exposure, "asfr": blank_nans(asfr)}
    return table if cluster is None else table | {"se": blank_nans(se)}


@cautions.judged(_doubts)
@cell_function("Survey birth histories")
def survey_tfr(
    woman_birth: WomanBirth,
    interview: Interview,
    child_births: ChildBirths,
    weights: Weights | None = None,
    years: Period = 3,
    cluster: Clusters | None = None,
) -> Table:
    """The total fertility rate at ages 15 to 49 from a survey's birth histories, with its 95% limits.

    It is five times the sum of the rates of DG_SURVEY_ASFR, and like them assumes a sample of all women whose
    births are all reported and rightly dated.

    Returns
    -------
    Columns `name` and `estimate`, with the rows `value`, `se`, `lower`, `upper`. The last three need
    `cluster`.

    Examples
    --------
    =DG_GET(DG_SURVEY_TFR({1160; 1100; 1040; 980; 920; 860; 800}, 1390, {1380; 1370; 1360; 1300; 1300; 1300;
        1300}), "value")  ->  5

    References
    ----------
    Croft, Marshall, Allen and others (2018), Guide to DHS Statistics.
    """
    sample = Sample(weights, cluster)
    tally = _tally(woman_birth, interview, child_births, years, sample)
    estimate = total_fertility("woman_birth", tally, sample)
    return {"name": estimate._fields[1:], "estimate": estimate[1:]}
