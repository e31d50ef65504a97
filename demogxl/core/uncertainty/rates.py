"""Limits of crude and standardised rates, for events that follow a Poisson distribution."""

from typing import Annotated, Any, Literal

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array, Grid
from demogxl.core.arguments.readers import One
from demogxl.core.errors import require, wrong_kind
from demogxl.core.kinds import Ages, Per, RatesPer, Schedule, Table, Tables
from demogxl.core.mortality.standardisation import Observed, StandardRates, direct_std, expected_deaths
from demogxl.core.mortality.standards import Standard
from demogxl.core.registry import cell_function
from demogxl.core.uncertainty.level import Level

Deaths = Annotated[Array, Series("Deaths in each age group; 0 and fractions are allowed.", least=0)]
Exposure = Annotated[
    Array,
    Series(
        "Person-years in each group: the mid-year populations, summed over the years of the deaths.",
        above=0,
        cure="pool an empty group with its neighbour",
    ),
]


class OneEach(One):
    """One number, or a row or a column with one for each population."""

    def read(self, value: Any, name: str, call: Call) -> Any:
        grid = Grid(value, name)
        if grid.cells.size == 1:
            return super().read(value, name, call)
        if min(grid.cells.shape) > 1:
            raise wrong_kind(name, "found a block; give one number, one row or one column")
        self.check(numbers := grid.numbers(), grid)
        if not grid.is_row:
            call.add_index(grid)
            grid.turn()
        call.add_block(grid)
        return numbers.ravel()


def count_and_limits(events: float | Array, level: float) -> Array:
    """A count and the exact limits of its Poisson mean, on a new first axis."""
    from scipy.special import gammaincinv

    tail = (1 - level) / 2
    lower = np.where(events > 0, gammaincinv(events, tail), 0)
    return np.array([events, lower, gammaincinv(events + 1, 1 - tail)])


def _gamma_quantile(chance: float, mean: Array, variance: Array) -> Array:
    from scipy.special import gammaincinv

    return variance / mean * gammaincinv(mean**2 / variance, chance)


def _limits_table(*values: Array) -> Table:
    # Under a header "value", DG_GET(table, "value") would give the whole column instead of the first row.
    return {"name": ["value", "lower", "upper"], "estimate": np.stack(values, -1)}


@cell_function("Mortality")
def rate_ci(
    events: Annotated[Array, OneEach(least=0)],
    exposure: Annotated[Array, OneEach(above=0)],
    level: Level = 0.95,
    per: Per = 1000,
) -> Tables:
    """A rate with its exact Poisson confidence limits.

    With α = 1 − level, the limits of the count O are these quantiles:

        lower = χ²(α/2; 2·O) / 2
        upper = χ²(1 − α/2; 2·O + 2) / 2

    Parameters
    ----------
    events : The number of deaths, births or cases; 0 and fractions are allowed.
    exposure : The person-years in which they occurred; for one year, the mid-year population.

    Returns
    -------
    Columns `name` and `estimate`, with the rows `value`, `lower`, `upper`.
    Given a row or a column of counts, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_RATE_CI(10, 1000), "value")  ->  10
    =DG_GET(DG_RATE_CI(10, 1000), "upper")  ->  18.39

    References
    ----------
    Garwood (1936), Fiducial Limits for the Poisson Distribution.
    """
    return _limits_table(*(per * count / exposure for count in count_and_limits(events, level)))


@cell_function("Standardisation")
def smr_ci(
    deaths: Observed,
    population: Schedule,
    standard_rates: StandardRates,
    level: Level = 0.95,
    per: RatesPer = 1,
) -> Tables:
    """The standardised mortality ratio with its exact Poisson confidence limits.

    The standard's rates count as free of error. If you already have the expected deaths, use
    DG_RATE_CI(observed, expected, level, 1).

    Parameters
    ----------
    population : The population in each age group.

    Returns
    -------
    Columns `name` and `estimate`, with the rows `value`, `lower`, `upper`.
    1 means as many deaths as expected. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_SMR_CI(10, {1000; 200}, {0.001; 0.02}), "lower")  ->  0.959
    """
    expected = expected_deaths(population, standard_rates, per)
    return _limits_table(*(count / expected for count in count_and_limits(deaths, level)))


@cautions.judged(lambda _, deaths, **__: cautions.of_deaths(deaths))
@cell_function("Standardisation")
def direct_std_ci(
    deaths: Deaths,
    population: Exposure,
    standard: Standard,
    level: Level = 0.95,
    per: Per = 1000,
    ages: Ages | None = None,
    method: Literal["dobson", "fay-feuer", "tiwari"] = "dobson",
) -> Tables:
    """A directly standardised rate with its confidence limits.

    For Dobson's, with w the standard's shares, and O all the deaths, whose limits are those of DG_RATE_CI:

        variance = Σ w² · deaths / population²
        limit = rate + √(variance / O) · (limit of O − O)

    The lower limit stops at 0. With fewer than 10 deaths in all, these limits are only rough.

    The other two are quantiles of a gamma distribution with the rate's mean and variance. For the upper
    limit one death is added: where it weighs most (Fay and Feuer), or at the mean weight (Tiwari). They
    take any number of deaths, even none. Like DG_DIRECT_STD, the rate covers only the ages given.

    Parameters
    ----------
    method : The kind of limits.

    Returns
    -------
    Columns `name` and `estimate`, with the rows `value`, `lower`, `upper`.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_DIRECT_STD_CI({2; 8}, {600; 400}, {60; 40}), "upper")  ->  18.39

    References
    ----------
    Dobson, Kuulasmaa, Eberle and Scherer (1991), Confidence Intervals for Weighted Sums of Poisson
    Parameters. Fay and Feuer (1997), Confidence Intervals for Directly Standardized Rates. Tiwari, Clegg and
    Zou (2006), Efficient Interval Estimation for Age-Adjusted Cancer Rates.
    """
    weights = standard / standard.sum(-1, keepdims=True)
    rate = direct_std(deaths / population, standard)
    each = weights / population  # what one death adds to the rate
    variance = np.sum(each**2 * deaths, -1)
    if method != "dobson":
        if method == "fay-feuer":
            added, square = each.max(-1), each.max(-1) ** 2
        else:
            added, square = (np.mean(each**power, -1, where=weights > 0) for power in (1, 2))
        lower = np.where(rate > 0, _gamma_quantile((1 - level) / 2, rate, variance), 0)
        upper = _gamma_quantile((1 + level) / 2, rate + added, variance + square)
        return _limits_table(per * rate, per * lower, per * upper)
    total = np.sum(deaths * (weights > 0), -1)
    cure = "Dobson's limits need at least one death in all; pool years or areas, or use the method tiwari"
    require(total > 0, "deaths", total, cure)
    limits = (rate + np.sqrt(variance / total) * (count - total) for count in count_and_limits(total, level))
    return _limits_table(*(per * np.maximum(limit, 0) for limit in limits))
