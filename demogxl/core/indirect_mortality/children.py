"""Brass's estimates of child mortality, from children ever born and children surviving."""

from typing import Annotated

import numpy as np

from demogxl.core.age_data.groups import five_year_rows
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import Fault, require, wrong_kind
from demogxl.core.indirect_mortality.child_coefficients import CHILD_AGES, MULTIPLIERS, YEARS_AGO
from demogxl.core.indirect_mortality.levels import dying, translated
from demogxl.core.indirect_mortality.reports import SurveyYear, dates
from demogxl.core.kinds import Ages, Schedule, Sex, Tables
from demogxl.core.model_tables.families import Family
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_nans

MOST_CHILDREN = 15  # per woman, on average
LEAST_CHILDREN = 0.01  # per woman aged 25-29
STEEPEST_FALL = 0.8  # of the mean parity from one group to the next
MOST_DEAD = 0.65  # of a group's children; no model table with an e0 of 20 loses more by age 20

Women = Annotated[
    Array,
    Series("All women in each group, childless too; or 1 if the children are means.", above=0, single=True),
]
MeanAge = Annotated[
    float, One("The mothers' mean age at the last year's births; the UN families need it.", least=18, most=40)
]


def require_born(ages: Array, born: Array, surviving: Array) -> None:
    """Refuse more children alive than were born."""
    cure = "more children are alive than were born; check the two columns and their order"
    require(surviving <= born, "children_surviving", surviving, cure, ages, Fault.INCONSISTENT)


def _require_sound(ages: Array, parity: Array, born: Array, surviving: Array) -> None:
    require_born(ages, born, surviving)
    cure = f"over {MOST_DEAD:.0%} of the children would be dead; give those alive, not those dead"
    require((ages == 15) | (surviving >= (1 - MOST_DEAD) * born), "children_surviving", surviving, cure, ages)
    cure = "that is the children per woman, which is too many; check the columns and their units"
    require(parity <= MOST_CHILDREN, "children_born", parity, cure, ages)
    cure = "that is the children per woman, which is too few; if the children are means, give 1 for women"
    require((ages != 25) | (parity >= LEAST_CHILDREN), "children_born", parity, cure, ages)
    cure = "that is the children per woman, which must rise from 15-19 to 25-29; check women and the children"
    require(np.diff(parity[..., :3]) > 0, "children_born", parity[..., 1:3], cure, ages[1:])
    cure = "that is the children per woman, which falls steeply: many were omitted; end the table before it"
    older = parity[..., 1:]
    require(older >= STEEPEST_FALL * parity[..., :-1], "children_born", older, cure, ages[1:])


@cell_function("Indirect mortality")
def child_mortality(
    ages: Ages,
    women: Women,
    children_born: Schedule,
    children_surviving: Schedule,
    family: Family = "west",
    survey_year: SurveyYear | None = None,
    sex: Sex = "both",
    mean_age: MeanAge | None = None,
) -> Tables:
    """Child mortality and its trend, by Brass's method, from the children that women have borne and lost.

    With P1, P2 and P3 the mean parities at 15-19, 20-24 and 25-29, and each group's own coefficients:

        qx = (a + b·P1/P2 + c·P2/P3 + d·mean_age) · dead_share
        years_ago = e + f·P1/P2 + g·P2/P3

    1q0 and 5q0 are those of the family's table that has this qx. It assumes constant fertility, a steady
    trend in mortality, and children's risks that depend neither on their mothers' age nor on their survival.
    So distrust the point of 15-19, which is usually too high, and all points where AIDS is common.

    Parameters
    ----------
    ages : Mothers' five-year groups from 15-19 to at least 25-29. Those outside 15-49 are ignored.
    children_born : Children ever born to the women of each group.
    children_surviving : Those of them who are still alive.
    sex : Whose deaths these are, the children's; a first letter will do.

    Returns
    -------
    Columns `age`, `parity`, `dead_share`, `child_age`, `qx` (of dying by `child_age`), `years_ago`, `year`,
    `1q0`, `5q0`. The chances are empty for a group without children, or whose qx is not from 0 to 1.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_CHILD_MORTALITY({15; 20; 25; 30}, {2695; 2095; 1828; 1605}, {278; 1380; 2395; 3097},
        {254; 1303; 2223; 2861}, "west", 1976.7, "male"), "qx", 30)  ->  0.0757

    References
    ----------
    United Nations (1983), Manual X, chapter III. Palloni and Heligman (1985), Re-estimation of Structural
    Parameters to Obtain Estimates of Mortality in Developing Countries.
    """
    rows = five_year_rows(ages, 15, 30, 50)
    age, born, surviving = ages.lower[rows], children_born[..., rows], children_surviving[..., rows]
    parity = born / women[..., rows]
    _require_sound(age, parity, born, surviving)
    a, b, c, d, e, f, g = np.array([*MULTIPLIERS[family], *YEARS_AGO[family]])[:, : len(age)]
    if mean_age is None and d.any():
        raise wrong_kind("mean_age", f"the {family} family needs the mean age of childbearing; give it")
    early, later = np.split(parity[..., :2] / parity[..., 1:3], 2, -1)
    dead_share = 1 - surviving / born
    qx = (a + b * early + c * later + d * (mean_age or 0)) * dead_share
    qx[(qx < 0) | (qx >= 1)] = np.nan
    child_age = CHILD_AGES[: len(age)]
    known = [dying(family, sex, 0, x) for x in child_age]
    return {
        "age": age,
        "parity": parity,
        "dead_share": blank_nans(dead_share),
        "child_age": np.array(child_age, float),
        "qx": blank_nans(qx),
        **dates(np.maximum(e + f * early + g * later, 0), survey_year),
        **{f"{x}q0": blank_nans(translated(qx, known, dying(family, sex, 0, x))) for x in (1, 5)},
    }
