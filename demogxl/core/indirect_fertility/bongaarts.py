"""Bongaarts's proximate determinants. Each index is the share of fertility that one of them leaves."""

from typing import Annotated

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Each
from demogxl.core.errors import Fault, require
from demogxl.core.fertility.schedule import require_births
from demogxl.core.kinds import Cells, Schedule, Shares, ShareSchedule, Values
from demogxl.core.registry import cell_function

# Months in a birth interval with no breastfeeding or abstinence, and without its 1.5 infecund months.
_SHORTEST_INTERVAL, _FECUND_INTERVAL = 20, 18.5
_PER_WOMAN = "give it per woman, over her whole life"


def within_marriage(ages: AgeGroups, share_married: Array, asfr: Array) -> Array:
    """Births per married woman, if all births are within marriage."""
    cure = "nobody is married, so there is no marital rate; leave this age out"
    require(share_married > 0, "share_married", share_married, cure, ages.lower)
    return asfr / share_married


def require_one_width(ages: AgeGroups) -> None:
    """The index of marriage gives every group the same weight, and does not see the ages."""
    cure = "the age groups differ in width; give groups of one width"
    require(ages.n == ages.n[0], "age", ages.lower, cure, fault=Fault.INCONSISTENT)


@cell_function("Cohort and indirect fertility")
def bongaarts_cm(share_married: ShareSchedule, marital_rates: Schedule) -> Values:
    """Bongaarts's index of marriage: the TFR over the total marital fertility rate.

        Σ m·g / Σ g

    Parameters
    ----------
    share_married : The share of women who are married, m, in age groups of equal width.
    marital_rates : Births per married woman, g, in each group, in any unit.

    Examples
    --------
    =DG_BONGAARTS_CM({0.5; 0.8; 0.9}, {0.4; 0.4; 0.2})  ->  0.7

    References
    ----------
    The textbook, §7.6.
    """
    total = marital_rates.sum(-1)
    require_births(total, "marital_rates")
    return (share_married * marital_rates).sum(-1) / total


@cell_function("Cohort and indirect fertility")
def bongaarts_cc(
    prevalence: ShareSchedule,
    effectiveness: Annotated[
        Array, Series(least=0, most=1, single=True, cure="give shares, not percentages")
    ],
) -> Values:
    """Bongaarts's index of contraception, summed over the methods in use.

        1 − 1.08·Σ u·e

    Parameters
    ----------
    prevalence : The share of married women who use each method, u, or one share for all methods together.
    effectiveness : The use-effectiveness of each method, e, or one mean for all.

    Examples
    --------
    =DG_BONGAARTS_CC({0.3; 0.25}, {1; 0.8})  ->  0.46

    References
    ----------
    The textbook, §7.6.
    """
    users = prevalence.sum(-1)
    cure = "the methods add up to more than all women; give one population's methods, with no total"
    require(users <= 1 + 1e-9, "prevalence", users, cure)
    index = 1 - 1.08 * (prevalence * effectiveness).sum(-1)
    cure = (
        "more women would be protected than the model takes to be fecund (1/1.08); check it and effectiveness"
    )
    require(index >= 0, "prevalence", users, cure)
    return index


@cell_function("Cohort and indirect fertility")
def bongaarts_ca(
    tfr: Annotated[Array, Each(above=0, most=20, cure=_PER_WOMAN)],
    abortion_rate: Annotated[Array, Each(least=0, most=15, cure=_PER_WOMAN)],
    prevalence: Shares,
) -> Cells:
    """Bongaarts's index of induced abortion.

        TFR / (TFR + 0.4·(1 + u)·TA)

    Parameters
    ----------
    tfr : The observed total fertility rate.
    abortion_rate : The total abortion rate, TA: abortions per woman over her life.
    prevalence : The share of married women who use contraception, u.

    Examples
    --------
    =DG_BONGAARTS_CA(4, 2, 0.25)  ->  0.8

    References
    ----------
    The textbook, §7.6.
    """
    return tfr / (tfr + 0.4 * (1 + prevalence) * abortion_rate)


@cell_function("Cohort and indirect fertility")
def bongaarts_ci(months: Annotated[Array, Each(least=0, most=60, cure="give months")]) -> Cells:
    """Bongaarts's index of postpartum infecundability. It is 1 at 1.5 months, as with no breastfeeding.

        20 / (18.5 + i)

    Parameters
    ----------
    months : The mean months of amenorrhoea or abstinence after a birth, i; not the months of breastfeeding.

    Examples
    --------
    =DG_BONGAARTS_CI(6.5)  ->  0.8

    References
    ----------
    The textbook, §7.6.
    """
    return _SHORTEST_INTERVAL / (_FECUND_INTERVAL + months)


@cell_function("Cohort and indirect fertility")
def bongaarts_tfr(
    cm: Shares,
    cc: Shares,
    ca: Shares,
    ci: Annotated[
        Array, Each(least=0, most=_SHORTEST_INTERVAL / _FECUND_INTERVAL, cure="use DG_BONGAARTS_CI")
    ],
    fecundity: Annotated[Array | float, Each(above=0, most=30, cure=_PER_WOMAN)] = 15.3,
) -> Cells:
    """The total fertility rate that Bongaarts's four indices imply.

        Cm·Cc·Ca·Ci·TF

    With `cm` 1 it is total marital fertility; with `cc` and `ca` 1 as well, total natural marital fertility.

    Parameters
    ----------
    cm : The index of marriage.
    cc : The index of contraception.
    ca : The index of induced abortion.
    ci : The index of postpartum infecundability.
    fecundity : Total fecundity, TF: births per woman with none of the four at work.

    Examples
    --------
    =DG_BONGAARTS_TFR(0.8, 0.5, 1, 0.75)  ->  4.59

    References
    ----------
    The textbook, §7.6.
    """
    return cm * cc * ca * ci * fecundity
