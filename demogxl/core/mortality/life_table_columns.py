"""One column of a life table from another, for those who build the table step by step."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Each
from demogxl.core.arguments.schedules import HIGHEST_DEATH_RATE
from demogxl.core.errors import require
from demogxl.core.kinds import Age, Ages, Cells, Column, Counts, Positives, Qx, Radix, Schedule, Values
from demogxl.core.mortality.dying_out import chances, to_the_end
from demogxl.core.mortality.life_tables import Ax, LastEx, Lx
from demogxl.core.mortality.separation import (
    AgelessMethod,
    ageless_ax,
    rate_from_chance,
    sound_ax,
    years_per_entrant,
)
from demogxl.core.mortality.table import matching_rates, sum_from_end, survivors
from demogxl.core.registry import cell_function

Width = Annotated[Array, Each("The width of the age group in years.", above=0)]


@cell_function("Life tables")
def qx(mx: Counts, n: Width, method: AgelessMethod = "linear") -> Cells:
    """The chance of dying within a group, from its death rate.

    Where the method would give 1 or more, the hazard is taken as constant.

    Parameters
    ----------
    mx : The death rate, per person.

    Examples
    --------
    =DG_QX(130/30385, 1)  ->  0.00427
    """
    cure = "no death rate is that high per person; if it is per 1,000, divide by 1000"
    require(mx * np.minimum(n, 1) <= HIGHEST_DEATH_RATE, "mx", mx, cure)
    ax = sound_ax(np.asarray(ageless_ax(mx, n, method)), mx, n)
    return np.minimum(mx * years_per_entrant(mx, n, ax), 1)


@cell_function("Life tables")
def mx(qx: Annotated[Array, Each(least=0, most=1)], n: Width, method: AgelessMethod = "linear") -> Cells:
    """The death rate of a group, from the chance of dying within it.

    Parameters
    ----------
    qx : The chance of dying within the group, from 0 to 1.

    Examples
    --------
    =DG_MX(0.4, 5)  ->  0.1
    """
    if method == "linear":
        return rate_from_chance(qx, n, n / 2)
    require(qx < 1, "qx", qx, "no finite rate gives that by this method; leave out the open group")
    return matching_rates(qx, n, lambda rate: ageless_ax(rate, n, method))[0]


@cell_function("Life tables")
def lx(qx: Qx, radix: Radix = 100_000) -> Column:
    """Survivors at the start of each group: l(x + n) = l(x)·(1 − q).

    Examples
    --------
    =INDEX(DG_LX({0.21898; 0.34854; 0.05119}), 3, 1)  ->  50880.3
    """
    return survivors(qx, radix)


@cell_function("Life tables")
def dx(lx: Lx) -> Column:
    """Deaths in each group: d = l(x) − l(x + n). In the last, everyone left dies.

    Examples
    --------
    =INDEX(DG_DX({100000; 78102; 50880}), 2, 1)  ->  27222
    """
    return -np.diff(lx, append=0)


@cell_function("Life tables")
def nlx(ages: Ages, lx: Lx, ax: Ax | None = None, last_ex: LastEx | None = None) -> Column:
    """Person-years lived in each group: L = n·l(x + n) + a·d, and l·last_ex in the last, which is open.

    Parameters
    ----------
    ax : Years lived in each group by those who die in it; where blank, half the group's width.

    Examples
    --------
    =INDEX(DG_NLX({0; 1; 2}, {100000; 78102; 50880}, , 4.2), 1, 1)  ->  89051
    """
    return lx * to_the_end(ages, chances(lx), "both", "linear", 1, ax, last_ex, "lx").lived


@cell_function("Life tables")
def tx(nlx: Schedule) -> Column:
    """Person-years lived from each age on: the sum of L from there to the end.

    It covers the groups given, so it is the whole of Tx only if the last of them is open.

    Parameters
    ----------
    nlx : Person-years lived in each group.

    Examples
    --------
    =INDEX(DG_TX({47052; 46157; 22812}), 2, 1)  ->  68969
    """
    return sum_from_end(nlx)


@cell_function("Life tables")
def ex(tx: Counts, lx: Positives) -> Cells:
    """Life expectancy at each age: e = T / l.

    Parameters
    ----------
    tx : Person-years lived from the age on.
    lx : Survivors at the age.

    Examples
    --------
    =DG_EX(366986, 100000)  ->  3.7
    """
    return tx / lx


@cell_function("Life tables")
def survival(ages: Ages, lx: Lx, from_age: Age, to_age: Age) -> Values:
    """The chance of living from one exact age to another: l(to) / l(from).

    Parameters
    ----------
    from_age : The earlier age; one of `ages`.
    to_age : The later age; one of `ages`.

    Examples
    --------
    =DG_SURVIVAL({0; 15; 60}, {100000; 90000; 63000}, 15, 60)  ->  0.7
    """
    require(to_age >= from_age, "to_age", to_age, "it is below from_age; give the earlier age first")
    start = lx[..., ages.index(from_age, "from_age")]
    require(start > 0, "from_age", from_age, "nobody is alive at that age; choose an earlier one")
    return lx[..., ages.index(to_age, "to_age")] / start
