"""Age groups split into single years."""

from typing import Literal

import numpy as np

from demogxl.core import cautions
from demogxl.core.age_data.groups import People, closed_bounds, pooled
from demogxl.core.age_data.multipliers import MULTIPLIERS
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.kinds import Ages, Tables
from demogxl.core.mortality.table import sum_from_end
from demogxl.core.registry import cell_function


def _by_multipliers(bounds: Array, totals: Array, method: str) -> Array:
    end, middle = MULTIPLIERS[method]
    used, reach = end.shape[1], middle.shape[1]
    fives = np.arange(bounds[0], bounds[-1] + 1, 5)
    if len(fives) <= used or fives[-1] != bounds[-1] or not np.isin(fives, bounds).all():
        rule = f"the {method} multipliers need {used} or more closed groups, all five years wide"
        raise out_of_range("ages", f"{rule}; give those, or use the method monotone")
    groups = pooled(bounds, totals, fives)
    inner = [groups[..., i : i + reach] @ middle.T for i in range(groups.shape[-1] - reach + 1)]
    singles = np.concatenate([groups[..., :used] @ end.T, *inner, groups[..., -used:] @ np.flip(end).T], -1)
    # Narrower groups, such as 0 and 1-4, keep their own totals too.
    widths = np.diff(bounds).astype(int)
    shortfall = (totals - np.add.reduceat(singles, np.cumsum(widths) - widths, -1)) * (widths < 5)
    return singles + np.repeat(shortfall / widths, widths, -1)


def _monotone(bounds: Array, totals: Array) -> Array:
    from scipy.interpolate import PchipInterpolator

    older = np.insert(sum_from_end(totals), len(bounds) - 1, 0, -1)  # from the top, where groups are smallest
    require(np.isfinite(older[..., 0]), "population", older[..., 0], "its sum is too large; check its unit")
    singles = -np.diff(PchipInterpolator(bounds, older, -1)(np.arange(bounds[0], bounds[-1] + 1)))
    return np.maximum(singles, 0)  # against rounding alone


@cautions.judged(cautions.of_graduation)
@cell_function("Age structure and quality")
def graduate(
    ages: Ages,
    population: People,
    method: Literal["sprague", "monotone", "beers", "beers-modified", "karup-king"] = "sprague",
) -> Tables:
    """The population by single years of age, as a smooth curve that keeps each group's total.

    Single years are first summed in five-year groups (0-4, 5-9 and so on), which smooths their heaping
    away. The last group is open and stays as it is, unless it is labelled as closed, like 80-84.
    beers-modified smooths the groups too, so it keeps only the first, the last and the sum of all.

    Parameters
    ----------
    method : sprague, beers, beers-modified and karup-king need five-year groups, and can go negative where
        numbers fall steeply. monotone, a cubic through the cumulated population, takes any groups and is
        never negative.

    Returns
    -------
    Columns `age` and `population`. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_GRADUATE({0; 5; 10; 15; 20}, {490; 465; 440; 415; 3000}), "population", 7)  ->  93

    References
    ----------
    Sprague (1880), Explanation of a New Formula for Interpolation. Fritsch and Butland (1984), A Method
    for Constructing Local Monotone Piecewise Cubic Interpolants. Shryock and Siegel (1976), The Methods and
    Materials of Demography.
    """
    bounds = closed_bounds(ages)
    require(bounds % 1 == 0, "ages", bounds, "groups must start at whole years; pool the narrower ones")
    if len(bounds) < 2:
        raise out_of_range("ages", "there is no closed group to split; give the younger groups too")
    totals = population[..., : len(bounds) - 1]
    start, stop = 0, len(bounds) - 1
    if np.all(np.diff(bounds) == 1):
        fives = bounds[bounds % 5 == 0]
        if len(fives) < 2:
            raise out_of_range("ages", "the single years fill no five-year group; give more of them")
        start, stop = np.searchsorted(bounds, fives[[0, -1]])
        bounds, totals = fives, pooled(bounds, totals, fives)
    singles = _monotone(bounds, totals) if method == "monotone" else _by_multipliers(bounds, totals, method)
    people = np.concatenate([population[..., :start], singles, population[..., stop:]], -1)
    return {"age": ages.lower[0] + np.arange(people.shape[-1]), "population": people}
