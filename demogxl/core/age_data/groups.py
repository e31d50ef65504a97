"""Counts by age: which groups are closed, their sums in five-year groups, and their median."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import out_of_range

People = Annotated[Array, Series("The people in each age group.", least=0)]
WholeAge = Annotated[int, One(least=0, most=150, whole=True)]


def closed_bounds(ages: AgeGroups) -> Array:
    """The exact ages at which the closed groups start and end. The last is open unless labelled as closed."""
    return ages.bounds if ages.closed_label else ages.lower


def pooled(bounds: Array, counts: Array, wanted: Array) -> Array:
    """The sums of `counts`, whose groups lie between `bounds`, from each age of `wanted` to the next."""
    if (absent := wanted[~np.isin(wanted, bounds)]).size:
        cure = "give single years or five-year groups, with the open group last"
        raise out_of_range("ages", f"no group starts at {absent[0]:g}; {cure}")
    starts = np.searchsorted(bounds, wanted)
    return np.add.reduceat(counts[..., : starts[-1]], starts[:-1], -1)


def regrouped(ages: AgeGroups, counts: Array, lower: Array) -> Array:
    """The sums of `counts` from each age of `lower` to the next. The last takes all who are older."""
    return pooled(np.append(ages.lower, np.inf), counts, np.append(lower, np.inf))


def five_year_rows(ages: AgeGroups, start: float, least: float, most: float) -> slice:
    """Where the closed five-year groups from `start` lie. They must reach `least`, and count up to `most`."""
    first = int(np.searchsorted(ages.lower, start))
    bounds = (ages.lower if ages.open_label else ages.bounds)[first:]
    bounds = bounds[bounds <= most]
    if (
        len(bounds) < 2
        or bounds[-1] < least
        or not np.array_equal(bounds, start + 5 * np.arange(len(bounds)))
    ):
        needed = f"five-year groups from {start:g}-{start + 4:g} to {least - 5:g}-{least - 1:g}"
        raise out_of_range(
            "ages", f"the method needs {needed}{' or older' if most > least else ''}; give those"
        )
    return slice(first, first + len(bounds) - 1)


def median(bounds: Array, counts: Array) -> Array:
    """The age below which half of `counts` lie, spread evenly in their groups. An open group may follow."""
    total, closed = counts.sum(-1, keepdims=True), counts[..., : len(bounds) - 1]
    short_of_half = total / 2 - (np.cumsum(closed, -1) - closed)
    # The part of each group that lies under the median. An empty group exactly at it is halved.
    side = np.sign(np.round(short_of_half / total, 12))
    under = np.where(closed > 0, np.clip(short_of_half / closed, 0, 1), (1 + side) / 2)
    return bounds[0] + under @ np.diff(bounds)
