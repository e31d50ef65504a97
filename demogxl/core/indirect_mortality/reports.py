"""What the methods share that rest on reports about relatives, by the respondent's age."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import require
from demogxl.core.tables import blank_nans

SurveyYear = Annotated[
    float,
    One(
        "The date of the census or survey in years, such as 2008.46 for mid-June 2008.", least=1500, most=2200
    ),
]


def require_estimate(shown_age: float, estimate: Array) -> None:
    """Refuse to show a group of respondents that gives no estimate."""
    cure = "no group with an estimate starts at that age; choose another"
    require(~np.isnan(estimate), "shown_age", shown_age, cure)


def dates(years_ago: Array, survey_year: float | None) -> dict[str, list[float | None]]:
    """The columns `years_ago` and `year`, which is empty without the survey's own."""
    return {"years_ago": blank_nans(years_ago), "year": blank_nans((survey_year or np.nan) - years_ago)}
