"""Momentum: the growth still to come after fertility has moved to replacement."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Each
from demogxl.core.errors import out_of_range, require, wrong_kind
from demogxl.core.fertility.reproduction import mothers_years, net_maternity
from demogxl.core.fertility.schedule import age_moments
from demogxl.core.kinds import (
    Ages,
    Cells,
    Counts,
    LifetimeAsfr,
    Positives,
    RatesPer,
    SexRatio,
    SurvivalRadix,
    Values,
)
from demogxl.core.mortality.ending import stops_early
from demogxl.core.registry import cell_function
from demogxl.core.stable.potential import Women, WomensYears, equivalent_births
from demogxl.core.stable.structure import RATE_BOUNDS, require_from_birth


@cell_function("Stable populations")
def momentum(
    ages: Ages,
    population: Women,
    asfr: LifetimeAsfr,
    nlx: WomensYears,
    srb: SexRatio = 1.05,
    e0: Annotated[Array, Series(group=None, above=0, most=150, block=False)] | None = None,
    total: Annotated[Array, Series(group=None, above=0, block=False)] | None = None,
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Values:
    """Population momentum: the final size over today's, if fertility moved to replacement at once.

        M = e0 · Σ population / (nLx / (n·l0)) · w / total
        w = (Σ later φ* + φ*/2) / μ

    φ* = φ / R0 is the net maternity at replacement and μ its mean age. It holds for any age structure.

    Parameters
    ----------
    e0 : Women's life expectancy at birth, one for each population. Needed if the table stops at 50.
    total : Women of all ages, one number for each population. Needed if the table stops at 50.

    Examples
    --------
    =DG_MOMENTUM({0; 20; 40}, {300; 100; 50}, {0; 0.1; 0}, {20; 20; 30})  ->  1.814815

    References
    ----------
    Preston and Guillot (1997), as given in the textbook, §5.10.
    """
    require_from_birth(ages)
    maternity = net_maternity(ages, asfr, nlx, srb, per, radix, "nlx")
    age_moments(ages, maternity)  # refuses a schedule without births
    years = mothers_years(ages, asfr, nlx, radix, "nlx")
    births = equivalent_births(ages, population, maternity / maternity.sum(-1, keepdims=True), years, 0)
    partial = stops_early(ages, years) or bool(asfr[..., -1].any() and not ages.open_label)
    lifetime = _over_all_ages("e0", e0, years.sum(-1), partial, births.size)
    everyone = _over_all_ages("total", total, population.sum(-1), partial, births.size)
    return births * lifetime / everyone


def _over_all_ages(name: str, given: Array | None, summed: Array, partial: bool, populations: int) -> Array:
    """A sum over all ages: the caller's, or else the table's own if it is whole."""
    if given is None:
        if partial:
            raise out_of_range(name, "the table stops before old age; give both e0 and total, or all ages")
        return summed
    if len(given) not in (1, populations):
        raise wrong_kind(name, f"found {len(given)} values; give one for each population")
    cure = "the groups given already add up to more; give the figure for all ages, in the same unit"
    require(given >= 0.99 * summed, name, given, cure)
    return given if len(given) > 1 else given[0]


@cell_function("Stable populations")
def momentum_keyfitz(
    birth_rate: Annotated[Array, Each(above=0, most=0.25, cure="if it is per 1,000, divide by 1000")],
    e0: Annotated[Array, Each(above=0, most=150)],
    r: Annotated[Array, Each(**RATE_BOUNDS)],
    mean_age: Annotated[Array, Each(above=0, most=100)],
    nrr: Positives,
    years: Counts = 0,  # type: ignore[assignment]
) -> Cells:
    """Keyfitz's momentum of a population that is stable until its fertility moves to replacement.

        M = b·e0 / (r·μ) · (1 − 1/R0) · exp(r·years/2)

    At r = 0 and R0 = 1 it is the limit, b·e0. The last factor is Ryder's, for a gradual change.

    Parameters
    ----------
    birth_rate : The birth rate b, per person.
    e0 : Life expectancy at birth.
    r : The intrinsic rate of growth, as a fraction a year.
    mean_age : The mean age of net maternity, μ: `mean_age_net` of DG_REPRODUCTION.
    nrr : The net reproduction rate R0 before the change.
    years : The time that fertility takes to reach replacement.

    Examples
    --------
    =DG_MOMENTUM_KEYFITZ(0.035, 60, 0.025, 28, 2)  ->  1.5
    =DG_MOMENTUM_KEYFITZ(0.0125, 80, 0, 28, 1)  ->  1

    References
    ----------
    Keyfitz (1971) and Ryder (1975), as given in the textbook, §5.10.
    """
    growth, exponent = np.log(nrr), r * mean_age
    stationary = (np.abs(growth) < 1e-5) & (np.abs(exponent) < 1e-5)
    # Near replacement the result is in proportion to this ratio of two small numbers, which rounding ruins.
    agree = np.abs(np.log(growth / exponent)) < np.where(np.abs(r) < 0.001, np.log(1.1), np.log(2))
    cure = "it should be near ln(nrr) / mean_age; give the intrinsic rate and the NRR, both unrounded"
    require(stationary | agree, "r", r, cure)
    factor = np.where(stationary, 1 - growth / 2, (1 - 1 / nrr) / exponent)
    return birth_rate * e0 * factor * np.exp(r * years / 2)
