"""Adult mortality from the shares of people whose mother or father is alive."""

from typing import Annotated, Literal

import numpy as np

from demogxl.core.age_data.groups import five_year_rows
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.core.indirect_mortality.levels import dying, translated
from demogxl.core.indirect_mortality.reports import SurveyYear, dates
from demogxl.core.kinds import Ages, ShareSchedule, Tables
from demogxl.core.model_tables.families import Family
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_nans

# Timæus (1992), Estimation of Adult Mortality from Paternal Orphanhood. A row for each group from 5-9, with
# a, b, c, d of survival = a + b·mean age + c·share + d·the next group's share. The fathers' first row is
# that which his stable populations give. docs/incomplete-data.md compares it with the IUSSP's.
COEFFICIENTS = {
    "mother": (
        (-0.2894, 0.00125, 1.2559, 0),
        (-0.1718, 0.00222, 1.1123, 0),
        (-0.1513, 0.00372, 1.0525, 0),
        (-0.1808, 0.00586, 1.0267, 0),
        (-0.2511, 0.00885, 1.0219, 0),
        (-0.3644, 0.01287, 1.0380, 0),
        (-0.5181, 0.01795, 1.0753, 0),
        (-0.6880, 0.02342, 1.1276, 0),
        (-0.8054, 0.02721, 1.1678, 0),
    ),
    "father": (
        (-0.8251, 0.00261, 2.7269, -0.9953),
        (-0.4013, 0.00576, 1.5602, -0.3522),
        (-0.3329, 0.01031, 0.6656, 0.3419),
        (-0.4726, 0.01559, 0.2161, 0.7896),
        (-0.7056, 0.02076, 0.1997, 0.9066),
        (-0.9153, 0.02493, 0.3484, 0.8631),
        (-0.9950, 0.02635, 0.4269, 0.8263),
    ),
}
FROM_AGE = {"mother": 25, "father": 35}
MEAN_AGES = {"mother": (20, 35), "father": (25, 45)}  # beyond these the regressions are guesses
GESTATION = 0.75  # a father is known to be alive only at conception
STEEPEST_RISE = 0.05  # of the share alive from one group to the next, which only sampling can explain
OLDEST_DATED = 75  # the time location fails as the parents' mean age nears 80


def _years_ago(share: Array, start: Array, years: Array) -> Array:
    """Brass and Bamgboye's time location for parents who have been at risk for `years` from age `start`."""
    located = years / 2 * (1 - np.log(share * (80 - start) / (80 - start - years)) / 3)
    return np.where(start + years < OLDEST_DATED, located, np.nan)


@cell_function("Indirect mortality")
def orphanhood(
    ages: Ages,
    share_alive: ShareSchedule,
    mean_age: Annotated[Array, Series(single=True)],
    parent: Literal["mother", "father"] = "mother",
    survey_year: SurveyYear | None = None,
    family: Family = "west",
) -> Tables:
    """Adult mortality and its trend, from the share of each age group whose mother or father is alive.

    With each group's own coefficients, and d = 0 for mothers:

        survival = a + b·mean_age + c·share_alive + d·the next group's share_alive

    45q15 is that of the family's table that has this survival. It assumes a steady trend in mortality, and
    that a parent's death changes neither the child's survival nor its report. So it is too low where young
    orphans are taken for their foster parents' children, and where AIDS is common.

    Parameters
    ----------
    ages : Respondents' five-year groups. Those from 5-9 to 45-49 are used, or to 40-44 for fathers.
    share_alive : The share of each group whose parent is alive, among those who know.
    mean_age : The parents' mean age at the birth of their children: one for all, or one for each group.
    parent : Whose survival was asked about.

    Returns
    -------
    Columns `age`, `from_age`, `to_age`, `survival` (between those ages), `years_ago`, `year`, `45q15`. A
    survival that is not from 0 to 1 is empty, and so is the date where the parents would average 75 or more.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_ORPHANHOOD({20; 25}, {0.9415; 0.9005}, 28.28, "mother", 1997.79), "year", 25)  ->  1987.0

    References
    ----------
    Timæus (1992), Estimation of Adult Mortality from Paternal Orphanhood.
    """
    father = parent == "father"
    span = 10 if father else 5  # the ages of the respondents behind one estimate
    end = 5 * len(COEFFICIENTS[parent]) + span
    first = np.clip(5 * np.ceil(ages.lower[0] / 5), 5, end - span)
    rows = five_year_rows(ages, first, first + span, end)
    age, share, mean = ages.lower[rows], share_alive[..., rows], mean_age[..., rows]
    low, high = MEAN_AGES[parent]
    cure = f"the equations hold for {parent}s' mean ages from {low} to {high}; check it, and parent"
    require((mean >= low) & (mean <= high), "mean_age", mean, cure, age)
    cure = "that is too few for this age, or more than in the group before; give the share alive, not dead"
    sound = (share > np.where(age < 20, 0.5, 0)) & (np.diff(share, prepend=1) <= STEEPEST_RISE)
    require(sound, "share_alive", share, cure, age)
    if father:
        age, share, following, mean = age[:-1], share[..., :-1], share[..., 1:], mean[..., :-1]
        years_ago = _years_ago(np.sqrt(share * following), mean - GESTATION, age + 5 + GESTATION)
    else:
        following, years_ago = share, _years_ago(share, mean, age + 2.5)
    a, b, c, d = np.array(COEFFICIENTS[parent])[age.astype(int) // 5 - 1].T
    survival = a + b * mean + c * share + d * following
    survival[(survival <= 0) | (survival > 1)] = np.nan
    sex, start = "male" if father else "female", FROM_AGE[parent]
    adult, to_age = dying(family, sex, 15, 60), start + age + 5
    q = translated(1 - survival, (dying(family, sex, start, x) for x in to_age), adult)
    return {
        "age": age,
        "from_age": np.full_like(age, start),
        "to_age": to_age,
        "survival": blank_nans(survival),
        **dates(years_ago, survey_year),
        "45q15": blank_nans(q),
    }
