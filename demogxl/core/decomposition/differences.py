"""The difference between two populations, split by its sources."""

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.core.kinds import Ages, Mx, RatesPer, Schedule, Sex, Tables
from demogxl.core.mortality.separation import Method
from demogxl.core.mortality.table import from_mx
from demogxl.core.registry import cell_function


def _shares(population: Array, argument: str) -> Array:
    require(population.sum(-1) > 0, argument, 0, "it holds nobody; give the people in each group")
    return population / population.sum(-1, keepdims=True)


def kitagawa_terms(rates1: Array, population1: Array, rates2: Array, population2: Array) -> dict[str, Array]:
    """Each group's part in each row of `kitagawa`."""
    c1, c2 = _shares(population1, "population1"), _shares(population2, "population2")
    return {
        "total": rates1 * c1 - rates2 * c2,
        "rates": (rates1 - rates2) * (c1 + c2) / 2,
        "composition": (c1 - c2) * (rates1 + rates2) / 2,
    }


@cell_function("Standardisation")
def kitagawa(rates1: Schedule, population1: Schedule, rates2: Schedule, population2: Schedule) -> Tables:
    """The first crude rate minus the second, split into the parts due to rates and to composition.

    With c each group's share of its population:

        rates       = Σ (rates1 − rates2) · (c1 + c2) / 2
        composition = Σ (c1 − c2) · (rates1 + rates2) / 2

    Parameters
    ----------
    rates1 : The first population's rate in each group, by age or by anything else.
    population1 : Its people in each group, as counts or shares.
    rates2 : The second population's rates, in the same unit.
    population2 : Its people in each group.

    Returns
    -------
    Rows `total`, `rates`, `composition`, in the unit of the rates.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_KITAGAWA({10; 40}, {50; 50}, {20; 60}, {90; 10}), "composition")  ->  14

    References
    ----------
    Kitagawa (1955), Components of a Difference Between Two Rates.
    """
    terms = kitagawa_terms(rates1, population1, rates2, population2)
    return {"name": list(terms), "value": np.stack([term.sum(-1) for term in terms.values()], -1)}


@cell_function("Life tables")
def arriaga(
    ages: Ages, mx1: Mx, mx2: Mx, sex: Sex = "both", method: Method = "un", per: RatesPer = 1
) -> Tables:
    """The years that each age group adds to the second life expectancy minus the first.

    A group's direct, indirect and interaction effects are given as one sum:

        l1(x)·(L2/l2 − L1/l1) + T2(x + n)·(l1(x) / l2(x) − l1(x + n) / l2(x + n))

    Parameters
    ----------
    mx1 : The first population's death rates, such as the earlier year's.
    mx2 : The second population's death rates.

    Returns
    -------
    Columns `age` and `contribution`. They sum to the difference at the first age.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_ARRIAGA({70; 80}, {0.05; 0.2}, {0; 0.1}, "both", "linear"), "contribution", 70)  ->  6

    References
    ----------
    Arriaga (1984), Measuring and Explaining the Change in Life Expectancies.
    """
    first = from_mx(ages, mx1 / per, sex, method, argument="mx1")
    second = from_mx(ages, mx2 / per, sex, method, argument="mx2")
    from_here_on = first.lx * (second.ex - first.ex)  # the equation, summed from x up
    return {"age": ages.lower, "contribution": -np.diff(from_here_on, append=0)}
