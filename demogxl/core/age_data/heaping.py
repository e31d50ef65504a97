"""Indices of the accuracy of reported ages."""

from typing import Literal

import numpy as np

from demogxl.core.age_data.groups import People, WholeAge, closed_bounds, pooled
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.kinds import Ages, Table, Values
from demogxl.core.registry import cell_function

_OWN_AGES = ((23, 62), (10, 89), (23, 77))  # Whipple's, Myers' and Bachi's


def _single_years(
    ages: Ages, population: Array, first: int, last: int, cycle: int = 1, least: int = 1
) -> Array:
    """The people at each age from `first` to `last`: `least` ages, and any more in whole cycles of digits."""
    extra = last - first + 1 - least
    if extra < 0 or extra % cycle:
        fitting = first + least + max(extra - extra % cycle, 0) - 1
        rule = f"the index needs {least}, {least + cycle}, {least + 2 * cycle} or so on ages"
        raise out_of_range("last_age", f"found {last} with first_age {first}, but {rule}; try {fitting}")
    bounds = closed_bounds(ages)
    if not ages.open_label and (ages.lower[0], ages.lower[-1]) in _OWN_AGES:
        bounds = ages.bounds  # just the index's own ages: no table closes there
    if bounds[0] > first or bounds[-1] <= last:
        found = f"the closed groups cover {bounds[0]:g} to {bounds[-1] - 1:g}"
        cure = "add the missing ages and an open group after them, or set first_age and last_age"
        raise out_of_range("ages", f"{found}, but the index needs {first} to {last}; {cure}")
    inside = np.flatnonzero((ages.upper > first) & (ages.lower <= last))
    if not np.array_equal(ages.lower[inside], np.arange(first, last + 1)) or ages.n[inside[-1]] != 1:
        raise out_of_range("ages", f"heaping does not show in groups; give single years, {first} to {last}")
    counts = population[..., inside]
    require(counts.sum(-1) > 0, "population", 0, f"nobody is aged {first} to {last}; check the column")
    return counts


@cell_function("Age structure and quality")
def whipple(ages: Ages, population: People, first_age: WholeAge = 23, last_age: WholeAge = 62) -> Values:
    """Whipple's index of heaping on ages that end in 0 or 5: 100 is none, 500 is all.

        500 · people aged 25, 30, ..., 60 / people aged 23 to 62

    The UN reads under 105 as highly accurate, under 110 as fairly accurate, under 125 as approximate,
    under 175 as rough, and more as very rough.

    Parameters
    ----------
    ages : Single years of age. The last is an open group, which never enters.
    first_age : The youngest age counted.
    last_age : The oldest age counted. The number of ages must be a multiple of 5.

    Examples
    --------
    =DG_WHIPPLE({23; 24; 25; 26; 27; 28}, {90; 80; 150; 90; 90; 2000}, 23, 27)  ->  150

    References
    ----------
    Shryock and Siegel (1976), The Methods and Materials of Demography.
    """
    counts = _single_years(ages, population, first_age, last_age, cycle=5, least=5)
    return 500 * counts[..., -first_age % 5 :: 5].sum(-1) / counts.sum(-1)


@cell_function("Age structure and quality")
def myers(ages: Ages, population: People, first_age: WholeAge = 10, last_age: WholeAge = 89) -> Values:
    """Myers' blended index of preference for final digits of age: 0 is none, 90 is one digit only.

    The count is started at each of the first ten ages in turn, so that the fall of numbers with age
    favours no digit. With s each digit's percentage of those ten counts together:

        Σ |s − 10| / 2

    Some programs, such as PAS, leave out the division by 2.

    Parameters
    ----------
    ages : Single years of age. The last is an open group, which never enters.
    first_age : The youngest age counted.
    last_age : The oldest age counted. The number of ages must be 20, 30, 40 or so on.

    Examples
    --------
    =DG_MYERS({10; 11; 12; 13; 14; 15; 16; 17; 18; 19; 20; 21; 22; 23; 24; 25; 26; 27; 28; 29; 30},
        {6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 50}, 10, 29)  ->  40

    References
    ----------
    Myers (1940), Errors and Bias in the Reporting of Ages in Census Data.
    """
    return np.abs(100 * myers_shares(ages, population, first_age, last_age) - 10).sum(-1) / 2


def myers_shares(ages: Ages, population: Array, first_age: int, last_age: int) -> Array:
    """The blended share of each final digit, starting with that of `first_age`."""
    return _blended_shares(_single_years(ages, population, first_age, last_age, cycle=10, least=20))


def _by_digit(counts: Array) -> Array:
    """Whole decades of single ages, summed by their place in the decade."""
    return counts.reshape(*counts.shape[:-1], -1, 10).sum(-2)


def _blended_shares(counts: Array) -> Array:
    """Myers' share of each final digit, starting with that of the first age."""
    place = np.arange(counts.shape[-1])
    blended = _by_digit(counts * np.minimum(np.minimum(place + 1, place[::-1]), 10))
    return blended / blended.sum(-1, keepdims=True)


@cell_function("Age structure and quality")
def bachi(
    ages: Ages,
    population: People,
    first_age: WholeAge = 23,
    last_age: WholeAge = 77,
    method: Literal["original", "pas"] = "original",
) -> Values:
    """Bachi's index of preference for final digits of age: 0 is none, 90 is one digit only.

    Each digit's percentage s is taken in two spans of whole decades, a year apart, that have the digit's
    ages at their centre: 25 to 74 and 26 to 75 for the digit 0.

        Σ |s − 10| / 2

    Parameters
    ----------
    ages : Single years of age. The last is an open group, which never enters.
    first_age : The youngest age counted.
    last_age : The oldest age counted. The number of ages must be 15, 25, 35 or so on.
    method : original takes the mean of the two percentages; pas pools the two spans, as PAS does.

    Examples
    --------
    =DG_BACHI({23; 24; 25; 26; 27; 28; 29; 30; 31; 32; 33; 34; 35; 36; 37; 38},
        {1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 50}, 23, 37)  ->  40

    References
    ----------
    Bachi (1951), The Tendency to Round Off Age Returns: Measurement and Correction.
    """
    counts = _single_years(ages, population, first_age, last_age, cycle=10, least=15)
    width = counts.shape[-1] - 5
    spans = np.lib.stride_tricks.sliding_window_view(counts, width, -1)  # from each of the first six ages
    digit = np.arange(10)
    starts = digit % 5 + np.array([[0], [1]])
    own, everyone = _by_digit(spans)[..., starts, (digit - starts) % 10], spans.sum(-1)[..., starts]
    shares = own.sum(-2) / everyone.sum(-2) if method == "pas" else (own / everyone).mean(-2)
    return np.abs(100 * shares - 10).sum(-1) / 2


@cell_function("Age structure and quality")
def digit_preference(
    ages: Ages, population: People, first_age: WholeAge = 23, last_age: WholeAge = 62
) -> Table:
    """How much each final digit of age is preferred or avoided, and Spoorenberg's index of them all.

    A digit's share is blended as in DG_MYERS, so it is 0.1 without preference. Its ratio is then 1:

        ratio = 5 · people at the digit's ages / people within two years of those ages
        Spoorenberg's index = Σ |ratio − 1|, from 0 for no preference to 16 for only 0 and 5

    Parameters
    ----------
    ages : Single years of age, from two under first_age to two over last_age, and then an open group.
    first_age : The youngest age counted.
    last_age : The oldest age counted. The number of ages must be 20, 30, 40 or so on.

    Returns
    -------
    Columns `digit`, `share`, `ratio` and `spoorenberg`, which is the ratio's distance from 1. A last row,
    `total`, has the index.

    Examples
    --------
    =DG_GET(DG_DIGIT_PREFERENCE({8; 9; 10; 11; 12; 13; 14; 15; 16; 17; 18; 19; 20; 21; 22; 23; 24; 25; 26; 27;
        28; 29; 30; 31; 32}, {1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 1; 1; 1; 6; 1; 50}, 10,
        29), "spoorenberg", "total")  ->  8

    References
    ----------
    Spoorenberg and Dutreuilh (2007), Quality of Age Reporting: Extension and Application of the Modified
    Whipple's Index.
    """
    counts = _single_years(ages, population, first_age, last_age, cycle=10, least=20)
    around = np.convolve(_single_years(ages, population, first_age - 2, last_age + 2), np.ones(5), "valid")
    require(_by_digit(around).min() > 0, "population", 0, "nobody is near some digit's ages; count more ages")
    shares, ratios = np.roll(
        [_blended_shares(counts), 5 * _by_digit(counts) / _by_digit(around)], first_age, 1
    )
    distances = np.abs(ratios - 1)
    return {
        "digit": [*range(10), "total"],
        "share": [*shares, 1],
        "ratio": [*ratios, None],
        "spoorenberg": [*distances, distances.sum()],
    }


def _age_ratio_score(counts: Array) -> Array:
    return np.abs(200 * counts[..., 1:-1] / (counts[..., :-2] + counts[..., 2:]) - 100).mean(-1)


def _five_year_bounds(bounds: Array, last_age: int | None) -> Array:
    """The bounds of the groups that the UN's index covers."""
    end = min(bounds[-1] // 5 * 5, 75) if last_age is None else last_age + 1
    if last_age is not None and (end % 5 or end < 15):
        raise out_of_range("last_age", f"found {last_age}; give the end of a five-year group, from 14 up")
    needed = 60 if last_age is None else end
    if bounds[0] > 0 or bounds[-1] < needed:
        found = f"the closed groups cover {bounds[0]:g} to {bounds[-1] - 1:g}"
        cure = "add the missing ages, or set last_age"
        raise out_of_range("ages", f"{found}, but the index needs 0 to {needed - 1:g}; {cure}")
    return np.arange(0, end + 1, 5)


@cell_function("Age structure and quality")
def age_sex_accuracy(
    ages: Ages,
    males: People,
    females: People,
    part: Literal["index", "sex-ratio", "male-age-ratio", "female-age-ratio"] = "index",
    last_age: WholeAge | None = None,
) -> Values:
    """The UN's age-sex accuracy index: under 20 is accurate, 20 to 40 inaccurate, over 40 highly so.

    In five-year groups, the sex ratio score is the mean change in males per 100 females from one group
    to the next. An age ratio is 100 times a group over the mean of its neighbours, and its score is the
    mean distance from 100. There is no allowance for a small population.

        3 · sex ratio score + male age ratio score + female age ratio score

    Parameters
    ----------
    ages : Five-year or narrower groups from 0. The last is an open group, which never enters.
    males : Males in each group.
    females : Females in each group.
    part : The index, or one of its three scores.
    last_age : The oldest age counted; by default 74, or as near as the closed groups go, but at least 59.

    Examples
    --------
    =DG_AGE_SEX_ACCURACY({0; 5; 10; 15}, {100; 110; 100; 900}, {100; 100; 100; 950}, "index", 14)  ->  40

    References
    ----------
    United Nations (1952), Accuracy Tests for Census Age Distributions Tabulated in Five-Year and Ten-Year
    Groups.
    """
    bounds = closed_bounds(ages)
    wanted = _five_year_bounds(bounds, last_age)
    males, females = np.broadcast_arrays(pooled(bounds, males, wanted), pooled(bounds, females, wanted))
    for name, counts in (("males", males), ("females", females)):
        require(counts > 0, name, counts, "the ratios need people in every group; lower last_age", wanted)
    sex = np.abs(np.diff(100 * males / females)).mean(-1)
    male, female = _age_ratio_score(males), _age_ratio_score(females)
    scores = {"sex-ratio": sex, "male-age-ratio": male, "female-age-ratio": female}
    return scores.get(part, 3 * sex + male + female)
