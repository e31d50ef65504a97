"""Fertility by parity and birth order."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import Fault, require
from demogxl.core.kinds import Cells, Counts, Per, Positives, Table, Values
from demogxl.core.mortality.table import sum_from_end
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_where

WomenByParity = Annotated[
    Array, Series("Women with exactly 0, 1, 2, ... children, with no total row; counts or shares.", least=0)
]


def _at_least(women: Array) -> Array:
    """Women at each parity or a higher one."""
    at_least = sum_from_end(women)
    require(at_least[..., 0] > 0, "women", at_least[..., 0], "there are no women; give counts above 0")
    return at_least


def require_from_zero(labels: Array, argument: str) -> None:
    """The functions of parities and of durations know a row only by its position."""
    counted = labels == np.arange(labels.shape[-1])
    require(
        counted, argument, labels, "they must be 0, 1, 2, ... with none missing", fault=Fault.INCONSISTENT
    )


@cell_function("Cohort and indirect fertility")
def ppr(women: WomenByParity) -> Table:
    """Parity progression ratios: of the women who reach each parity, the share who have another child.

        women at parity i + 1 or more / women at parity i or more

    The last parity is taken as exact, so its ratio is 0. If it is open (7+), ignore that ratio: the others
    hold.

    Returns
    -------
    Columns `parity`, `women`, `at_least`, `ppr`. The ratio is empty at a parity that nobody reaches.

    Examples
    --------
    =DG_GET(DG_PPR({10; 18; 45; 27}), "ppr", 1)  ->  0.8

    References
    ----------
    The textbook, §7.4.1.
    """
    at_least = _at_least(women)
    return {
        "parity": np.arange(len(women)),
        "women": women,
        "at_least": at_least,
        "ppr": blank_where(at_least == 0, np.append(at_least[1:], 0) / at_least),
    }


@cell_function("Cohort and indirect fertility")
def cohort_tfr(
    ppr: Annotated[Array, Series(least=0, most=1, cure="give shares, not percentages or counts")],
) -> Values:
    """Completed fertility of a cohort, from its parity progression ratios.

        a0 + a0·a1 + a0·a1·a2 + ...

    Births beyond the last ratio are not counted.

    Parameters
    ----------
    ppr : The ratios from parity 0 to 1, from 1 to 2, and so on.

    Examples
    --------
    =DG_COHORT_TFR({0.9; 0.8; 0.375})  ->  1.89

    References
    ----------
    The textbook, §7.4.1.
    """
    return np.cumprod(ppr, -1).sum(-1)


@cell_function("Cohort and indirect fertility")
def parity_distribution(
    order_rates: Annotated[Array, Series(least=0)],
    per: Annotated[
        float, One("The number of women behind the rates; 1 for rates per woman.", above=0)
    ] = 1000,
) -> Table:
    """The share of a cohort's women at each parity, from its cumulative rates by birth order.

        (rate of order i − rate of order i + 1) / per

    Parameters
    ----------
    order_rates : First, second, third, ... births so far per 1,000 women, each order by itself.

    Returns
    -------
    Columns `parity` and `share`. The last parity includes all higher ones.

    Examples
    --------
    =DG_GET(DG_PARITY_DISTRIBUTION({900; 720; 270}), "share", 2)  ->  0.45

    References
    ----------
    The textbook, §7.4.1.
    """
    cure = f"{per:g} women cannot have that many births of one order; check per"
    require(order_rates <= per, "order_rates", order_rates, cure)
    first = order_rates[0]
    cure = f"hardly any of {per:g} women would be mothers; if the rates are per woman, pass per=1"
    require(not (0 < first <= 1 and per >= 100), "order_rates", first, cure)
    share = -np.diff(order_rates / per, prepend=1, append=0)
    cure = "an order cannot have more births than the one before; give one cohort's rates, with no open order"
    require(share[:-1] >= 0, "order_rates", order_rates, cure)
    return {"parity": np.arange(len(share)), "share": share}


@cell_function("Cohort and indirect fertility")
def mean_parity(women: WomenByParity) -> Values:
    """Mean number of children ever born, from women counted by parity. The last parity is taken as exact.

        Σ i·women / Σ women

    Examples
    --------
    =DG_MEAN_PARITY({10; 18; 45; 27})  ->  1.89

    References
    ----------
    The textbook, §7.5.4.
    """
    return women @ np.arange(women.shape[-1]) / _at_least(women)[..., 0]


@cell_function("Cohort and indirect fertility")
def mean_ceb(children: Counts, women: Positives) -> Cells:
    """Mean number of children ever born, from their total. At ages 45-49 it estimates completed fertility.

    Parameters
    ----------
    children : Children ever born to the women of each age group.
    women : The women in each group, childless ones included.

    Examples
    --------
    =DG_MEAN_CEB(360, 80)  ->  4.5

    References
    ----------
    The textbook, §7.5.4.
    """
    return children / women


@cell_function("Cohort and indirect fertility")
def osfr(births: Counts, women: Positives, per: Per = 1000) -> Cells:
    """Order-specific fertility rates: births of one order over all women. They add up to the GFR or ASFR.

    Parameters
    ----------
    births : Births of each order in a year; or a block of them, by mother's age and order.
    women : All women aged 15-49, whatever their parity; or those in each age group.

    Examples
    --------
    =DG_OSFR(150, 5000)  ->  30

    References
    ----------
    The textbook, §7.4.2-3.
    """
    return per * births / women


@cell_function("Cohort and indirect fertility")
def apsfr(births: Counts, women: Positives, per: Per = 1000) -> Cells:
    """Age-parity-specific fertility rates: births of order i over the women of that age at parity i − 1.

    Parameters
    ----------
    births : Births in a year, by mother's age and order.
    women : Women at mid-year, by age and parity: parity 0 for first births, 1 for second births, and so on.

    Examples
    --------
    =DG_APSFR(150, 600)  ->  250

    References
    ----------
    The textbook, §7.4.4.
    """
    return per * births / women
