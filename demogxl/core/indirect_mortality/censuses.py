"""Census counts as the methods need them: in five-year groups, the last of them open."""

from typing import Annotated

import numpy as np

from demogxl.core.age_data.groups import regrouped
from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.arguments.schedules import GroupStarts
from demogxl.core.errors import out_of_range, require

YOUNGEST_OPEN_AGE = 60

CensusAges = Annotated[
    AgeGroups, GroupStarts("Five-year groups or single years, from 0 or 5 to an open group of 60+ or older.")
]
FirstCensus = Annotated[Array, Series("The people in each group at the first census.", least=0)]
SecondCensus = Annotated[Array, Series("The people in each group at the second census.", least=0)]
YearsBetween = Annotated[float, One("The years between the censuses, with their fraction.", above=0, most=30)]


def in_fives(ages: AgeGroups, **counts: Array) -> tuple[Array, ...]:
    """The five-year groups' lower bounds, and then each column in them. Only deaths may be 0 in a group."""
    last = ages.lower[-1]
    if ages.closed_label:
        cure = f"add the older people, or if it does hold them, label it {last:g}+"
        raise out_of_range("ages", f"the last group ends at {ages.upper[-1]:g}; {cure}")
    if ages.lower[0] > 5 or last < YOUNGEST_OPEN_AGE:
        cure = f"give all ages from 0 or 5, with an open group of {YOUNGEST_OPEN_AGE}+ or older"
        raise out_of_range("ages", f"they run from {ages.lower[0]:g} to {last:g}; {cure}")
    lower = np.arange(5.0 if ages.lower[0] else 0.0, last + 0.5, 5)
    columns = {name: regrouped(ages, values, lower) for name, values in counts.items()}
    for name, values in columns.items():
        if name != "deaths":
            require(values > 0, name, values, "every group needs people; lower the open age", lower)
    return lower, *columns.values()
