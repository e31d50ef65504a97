"""Net reproduction and Lotka's intrinsic rate of growth."""

from typing import Literal

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.fertility.schedule import age_moments
from demogxl.core.kinds import (
    Ages,
    Asfr,
    Column,
    LifetimeAsfr,
    RatesPer,
    SexRatio,
    Survival,
    SurvivalRadix,
    Values,
)
from demogxl.core.mortality.person_years import person_years
from demogxl.core.registry import cell_function


def mothers_years(ages: Ages, asfr: Array, survival: Array, radix: float | None, argument: str) -> Array:
    """nLx / l0. A population's last group may be the open one of a whole life table if it has no births."""
    barren = asfr[..., -1:] == 0
    if barren.all() or not barren.any():
        return person_years(ages, survival, radix, open_last=bool(barren.all()), argument=argument)
    open_ended, closed = (  # a chance of 1 stands in for the populations of the other kind
        person_years(ages, np.where(barren == kind, survival, 1), radix, open_last=kind, argument=argument)
        for kind in (True, False)
    )
    return np.where(barren, open_ended, closed)


def net_maternity(
    ages: Ages,
    asfr: Array,
    survival: Array,
    srb: float,
    per: float,
    radix: float | None,
    argument: str = "survival",
) -> Array:
    """φ = f · nLx / l0 / (1 + srb): the daughters that a newborn girl will bear in each group."""
    return asfr / per * mothers_years(ages, asfr, survival, radix, argument) / (1 + srb)


def lotka_root(ages: Ages, maternity: Array) -> Array:
    """The real root r of Σ φ·exp(−r·mid) = 1.

    The logarithm of that sum is convex and falling in r, so Newton's method on it converges from any start.
    """
    log_maternity = np.log(maternity)
    r, settled = np.zeros(maternity.shape[:-1]), np.zeros(maternity.shape[:-1], bool)
    for _ in range(100):
        terms = log_maternity - r[..., None] * ages.mid
        largest = terms.max(-1)
        weights = np.exp(terms - largest[..., None])
        step = (largest + np.log(weights.sum(-1))) / age_moments(ages, weights)[0]
        r = r + np.where(settled, 0, step)
        settled = settled | (np.abs(step) < 1e-14 * (1 + np.abs(r)))
        if settled.all():
            return r
    raise out_of_range("asfr", "Lotka's equation did not converge; check the rates and the ages")


@cell_function("Fertility")
def nrr(
    ages: Ages,
    asfr: Asfr,
    survival: Survival,
    srb: SexRatio = 1.05,
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Values:
    """Net reproduction rate: daughters per newborn girl, allowing for her chance of dying.

        Σ φ, where φ = f · nLx / l0 / (1 + srb)

    It covers only the ages given: for 15 to 34, it is the daughters born by 35.

    Examples
    --------
    =DG_NRR({15; 20; 25; 30; 35; 40; 45}, {0.086; 0.237; 0.179; 0.118; 0.069; 0.035; 0.011},
        {4285; 4153; 4060; 4003; 3934; 3861; 3783})  ->  1.46
    """
    return net_maternity(ages, asfr, survival, srb, per, radix).sum(-1)


@cell_function("Fertility")
def nrr_by_age(
    ages: Ages,
    asfr: Asfr,
    survival: Survival,
    srb: SexRatio = 1.05,
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Column:
    """Net maternity: the daughters that a newborn girl will bear in each age group. They sum to DG_NRR.

        φ = f · nLx / l0 / (1 + srb)

    Examples
    --------
    =INDEX(DG_NRR_BY_AGE({20; 25}, {0.2; 0.1}, {4100; 4000}), 1, 1)  ->  0.4
    """
    return net_maternity(ages, asfr, survival, srb, per, radix)


@cell_function("Stable populations")
def intrinsic_rate(
    ages: Ages,
    asfr: LifetimeAsfr,
    survival: Survival,
    srb: SexRatio = 1.05,
    method: Literal["exact", "first-order", "quadratic"] = "exact",
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Values:
    """Lotka's intrinsic rate of growth r, as a fraction a year.

    With φ the net maternity of DG_NRR, R0 its sum, and μ and σ² the mean and variance of its ages:

        exact        Σ φ·exp(−r·mid) = 1
        first-order  r = ln R0 / μ
        quadratic    r = (μ − √(μ² − 2σ²·ln R0)) / σ²

    Parameters
    ----------
    method : The root itself, or an approximation.

    Examples
    --------
    =DG_INTRINSIC_RATE({15; 20; 25; 30; 35; 40; 45}, {0.0538; 0.2412; 0.2689; 0.1563; 0.0635; 0.0112; 0.001},
        {4.94; 4.92; 4.9; 4.88; 4.85; 4.81; 4.76}, 1.05, "first-order")  ->  0.02356
    """
    maternity = net_maternity(ages, asfr, survival, srb, per, radix)
    mean, variance = age_moments(ages, maternity)
    if method == "exact":
        return lotka_root(ages, maternity)
    growth = np.log(maternity.sum(-1))
    if method == "first-order":
        return growth / mean
    discriminant = mean**2 - 2 * variance * growth
    require(discriminant >= 0, "method", method, "the quadratic has no real root for these rates; use exact")
    return 2 * growth / (mean + np.sqrt(discriminant))  # the same root, in a form that holds at σ² = 0
