"""The kinds of argument and result that cell functions are annotated with.

A kind carries the reading and the checks, so a function's body is its mathematics alone. A subject may
define its own from the readers, as these are. A `Literal` hint is a list of option words, `bool` is TRUE
or FALSE, and `Kind | None = None` is an optional argument with no default value.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Choice, Each, One
from demogxl.core.arguments.schedules import (
    BirthRates,
    BoysPerGirl,
    DeathRates,
    GroupStarts,
    LifetimeBirthRates,
)
from demogxl.core.arguments.signature import OF_BLOCKS, Form

# Results. A function that returns `float` or `str` gives one value and takes no blocks.
Values = Annotated[Array, Form.VALUES]  # the age axis is summed away: one number for each population
Cells = Annotated[Array, Form.CELLS]  # the shape of the cell-by-cell arguments
Column = Annotated[Array, Form.COLUMN]  # laid out like the columns that came in
Block = Annotated[Array, Form.MATRIX]  # a rectangle, as it is
Table = Annotated[Mapping[str, Sequence[Any] | Array], Form.TABLE]  # columns by header; None is an empty cell
# A table for each population of a block. A column that they share needs no axis for them.
Tables = Annotated[Mapping[str, Sequence[Any] | Array], OF_BLOCKS, Form.TABLE]

# One value.
Number = Annotated[float, One()]
Positive = Annotated[float, One(above=0)]
NonNegative = Annotated[float, One(least=0)]
Share = Annotated[float, One(least=0, most=1, cure="give a share, not a percentage")]
Age = Annotated[float, One(least=0, most=150)]
Per = Annotated[float, One("The result is per this many.", above=0)]
RatesPer = Annotated[
    float, One("The unit of the rates given: 1 for per person, 1000 for per 1,000.", above=0)
]
Radix = Annotated[float, One("Survivors at the first age.", above=0)]
SurvivalRadix = Annotated[
    float,
    One("The births behind the nLx given; by default the smallest power of ten that can hold them.", above=0),
]
SexRatio = Annotated[
    float,
    BoysPerGirl("Boys born per girl (1.05) or per 100 girls (105); 0 if the rates count daughters only."),
]
SEXES = ("female", "male", "both")
SEX_ALIASES = {sex[:end]: sex for sex in SEXES for end in range(1, len(sex))} | {
    "females": "female",
    "males": "male",
    "both-sexes": "both",
}
Sex = Annotated[
    Literal["female", "male", "both"],
    Choice(SEXES, "Whose rates these are; a first letter will do.", SEX_ALIASES),
]

# Cell by cell, broadcast like the operands of a formula.
Numbers = Annotated[Array, Each()]
Counts = Annotated[Array, Each(least=0)]
Positives = Annotated[Array, Each(above=0)]
Shares = Annotated[Array, Each(least=0, most=1, cure="give a share, not a percentage")]

# Columns that belong together. Age is the last axis; a block has its populations on the axis before.
_AGES_HELP = "Age groups, as lower bounds (0, 1, 5) or labels (<1, 15-19, 85+)."
Ages = Annotated[AgeGroups, GroupStarts(_AGES_HELP)]
OpenAges = Annotated[AgeGroups, GroupStarts(_AGES_HELP, open_last=True)]  # an open group may stand alone
Schedule = Annotated[Array, Series(least=0)]
PositiveSchedule = Annotated[Array, Series(above=0)]
ShareSchedule = Annotated[Array, Series(least=0, most=1, cure="give shares, not percentages")]
_ASFR_HELP = "Age-specific fertility rates: births a year per woman in each group."
Asfr = Annotated[Array, BirthRates(_ASFR_HELP)]  # any range of ages; the function's help says what it covers
LifetimeAsfr = Annotated[Array, LifetimeBirthRates(f"{_ASFR_HELP} Give all the ages of childbearing.")]
Mx = Annotated[Array, DeathRates("Death rates: deaths a year per person in each group.")]
Qx = Annotated[
    Array,
    Series(
        "The chance of dying within each group.", least=0, most=1, cure="if it is per 1,000, divide by 1000"
    ),
]
Survival = Annotated[
    Array,
    Series(
        "Women's person-years nLx, or their chances of living from birth to the middle of each group.",
        least=0,
    ),
]
