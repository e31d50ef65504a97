"""Summaries of a fertility schedule, with no allowance for mortality."""

from typing import Annotated

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.core.kinds import Ages, Asfr, RatesPer, SexRatio, Values
from demogxl.core.registry import cell_function

ShareMarried = Annotated[
    Array,
    Series(
        "The share of women who are married in each group, or one share for all.",
        least=0,
        most=1,
        single=True,
        cure="give shares, not percentages",
    ),
]


def require_births(total: Array, argument: str = "asfr") -> None:
    """Refuse a schedule whose rates add up to nothing."""
    require(total > 0, argument, total, "there are no births at any age; give rates above 0")


def age_moments(ages: Ages, weights: Array) -> tuple[Array, Array]:
    """The mean and variance of the groups' midpoints, weighted by the births in each."""
    total = weights.sum(-1)
    require_births(total)
    mean = weights @ ages.mid / total
    return mean, (weights * (ages.mid - np.expand_dims(mean, -1)) ** 2).sum(-1) / total


@cautions.judged(cautions.of_tfr)
@cell_function("Fertility")
def tfr(ages: Ages, asfr: Asfr, per: RatesPer = 1) -> Values:
    """Total fertility rate: children per woman who lives through her childbearing years at these rates.

        Σ n·f

    It covers only the ages given: for 15 to 34, it is the children born by 35.

    Examples
    --------
    =DG_TFR({15; 20; 25; 30; 35; 40; 45}, {0.086; 0.237; 0.179; 0.118; 0.069; 0.035; 0.011})  ->  3.675
    """
    return asfr.dot(ages.n) / per


@cell_function("Fertility")
def tmfr(ages: Ages, asfr: Asfr, share_married: ShareMarried, per: RatesPer = 1) -> Values:
    """Total marital fertility rate: children per woman married throughout, if all births are within marriage.

        Σ n·f / share married

    It covers only the ages given, such as 20 to 49.

    Parameters
    ----------
    asfr : Births a year per woman, married or not, in each group.

    Examples
    --------
    =DG_TMFR({20; 25}, {0.1; 0.2}, {0.5; 0.8})  ->  2.25
    """
    cure = "there are births at this age, so some women must be married"
    require((share_married > 0) | (asfr == 0), "share_married", share_married, cure, ages.lower)
    return tfr(ages, np.where(asfr > 0, asfr / share_married, 0), per)


@cell_function("Fertility")
def grr(ages: Ages, asfr: Asfr, srb: SexRatio = 1.05, per: RatesPer = 1) -> Values:
    """Gross reproduction rate: daughters per woman who lives through her childbearing years.

        TFR / (1 + srb)

    It covers only the ages given: for 15 to 34, it is the daughters born by 35.

    Examples
    --------
    =DG_GRR({15; 20; 25}, {0.1; 0.2; 0.11})  ->  1
    """
    return tfr(ages, asfr, per) / (1 + srb)


@cell_function("Fertility")
def mean_age_childbearing(ages: Ages, asfr: Asfr, per: RatesPer = 1) -> Values:
    """Mean age of the fertility schedule: the groups' midpoints, weighted by n·f.

    It covers only the births at the ages given.

    Examples
    --------
    =DG_MEAN_AGE_CHILDBEARING({20; 25; 30}, {0.1; 0.2; 0.1})  ->  27.5
    """
    return age_moments(ages, ages.n * asfr)[0]
