"""Five-year age groups smoothed as in the US Census Bureau's AGESMTH sheet."""

from typing import Literal

import numpy as np

from demogxl.core.age_data.groups import People, closed_bounds, pooled
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range
from demogxl.core.kinds import Ages, Tables
from demogxl.core.registry import cell_function

# A decade's younger half, as weights on the decade before, itself and the one after.
KARUP_KING_NEWTON = np.array([1, 8, -1]) / 16
ARRIAGA = np.array([1, 13, -2]) / 24
# The inner half of the first or last decade, as weights on it and the next two inwards.
ARRIAGA_END = np.array([8, 5, -1]) / 24
UNITED_NATIONS = np.array([-1, 4, 10, 4, -1]) / 16  # on the five groups around each
STRONG, STRONG_UNTIL = np.array([1, 2, 1]) / 4, 70  # on the decades around each that starts under that age


def _centred(values: Array, weights: Array) -> Array:
    """A moving weighted sum, with NaN where it would reach past an end."""
    sums, reach = np.full(values.shape, np.nan), len(weights) // 2
    sums[..., reach:-reach] = np.lib.stride_tricks.sliding_window_view(values, len(weights), -1) @ weights
    return sums


def _younger_halves(decades: Array, method: str) -> Array:
    if method == "carrier-farrag":
        before, after, ratio = decades[..., :-2], decades[..., 2:], np.full(decades.shape, np.nan)
        ratio[..., 1:-1] = np.where(after * before > 0, after / before, np.nan)
        return decades / (1 + ratio**0.25)
    if method == "karup-king-newton":
        return _centred(decades, KARUP_KING_NEWTON)
    halves = _centred(decades, ARRIAGA)
    halves[..., 0] = decades[..., 0] - decades[..., :3] @ ARRIAGA_END
    halves[..., -1] = decades[..., :-4:-1] @ ARRIAGA_END
    return halves


def _by_decades(lower: Array, groups: Array, method: str) -> Array:
    pairs = groups.reshape(*groups.shape[:-1], -1, 2)
    decades = pairs.sum(-1)
    if method == "strong":
        averaged = _centred(decades, STRONG)
        inner = (averaged > 0) & (lower[::2] < STRONG_UNTIL)
        kept, found = (np.sum(each, -1, where=inner, keepdims=True) for each in (decades, averaged))
        decades = np.where(inner, averaged * kept / found, decades)
        pairs = np.nan_to_num(pairs / pairs.sum(-1, keepdims=True), nan=0.5) * decades[..., None]
    younger = _younger_halves(decades, method)
    halves = np.stack([younger, decades - younger], -1)
    return np.where((halves >= 0).all(-1, keepdims=True), halves, pairs).reshape(groups.shape)


@cell_function("Age structure and quality")
def smooth_ages(
    ages: Ages,
    population: People,
    method: Literal["arriaga", "carrier-farrag", "karup-king-newton", "united-nations", "strong"] = "arriaga",
) -> Tables:
    """The population in five-year groups, smoothed to lessen the misreporting of age.

    The first three methods keep the total of each decade D (0-9, 10-19 and so on), and give its younger half

        arriaga            (D before + 13·D − 2·D after) / 24
        carrier-farrag     D / (1 + (D after / D before)^¼)
        karup-king-newton  D / 2 + (D before − D after) / 16

    Arriaga's also splits the first and last decades. strong first averages the decades from 10 to 69 with
    their neighbours (1, 2, 1), keeping their sum, and then splits like Arriaga's. united-nations weights
    five groups by (−1, 4, 10, 4, −1) / 16, and does not quite keep the total.

    Groups that a method cannot reach, or would make negative, stay as given. So does the last, which is
    open unless it is labelled as closed. Real waves of births are smoothed away with the errors.

    Parameters
    ----------
    ages : Five-year or narrower groups, which are first summed in fives.
    method : The formula.

    Returns
    -------
    Columns `age` and `population`. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_SMOOTH_AGES({0; 5; 10; 15; 20; 25; 30}, {700; 500; 600; 360; 400; 320; 2000}),
        "population", 10)  ->  510

    References
    ----------
    Arriaga, Johnson and Jamison (1994), Population Analysis with Microcomputers. Carrier and Farrag (1959),
    The Reduction of Errors in Census Populations for Statistically Underdeveloped Countries.
    """
    bounds = closed_bounds(ages)
    fives = np.arange(bounds[0] // 5 * 5, bounds[-1] + 1, 5)
    start = int(fives[0] % 10 > 0)
    whole = slice(start, start + (len(fives) - 1 - start) // 2 * 2)
    if len(fives) - 1 - start < 6:
        raise out_of_range("ages", "smoothing needs three closed decades, such as 0 to 29; give more ages")
    groups = pooled(bounds, population, fives)
    if method == "united-nations":
        averaged = _centred(groups, UNITED_NATIONS)
        groups = np.where(averaged >= 0, averaged, groups)
    else:
        groups[..., whole] = _by_decades(fives[whole], groups[..., whole], method)
    if (older := ages.lower >= fives[-1]).any():
        groups = np.append(groups, population[..., older].sum(-1, keepdims=True), -1)
    return {"age": fives[: groups.shape[-1]], "population": groups}
