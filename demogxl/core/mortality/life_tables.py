"""Whole life tables from death rates, chances of dying or survivors, and life expectancy."""

from typing import Annotated, Any

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import MAIN, Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import require
from demogxl.core.kinds import Age, Ages, Mx, OpenAges, Qx, Radix, RatesPer, Sex, Tables, Values
from demogxl.core.mortality.dying_out import chances, columns_of_the_living, to_the_end
from demogxl.core.mortality.separation import Method
from demogxl.core.mortality.table import LifeTable, expectancy, from_mx, from_qx
from demogxl.core.registry import cell_function


class Falling(Series):
    """A column that never rises with age."""

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        lead = call.leads.get(self.group or MAIN)
        ages = lead.ages.lower if lead and lead.ages else None
        falls = np.diff(values, prepend=values[..., :1]) <= 0
        require(falls if ages is not None else falls.T, name, values if ages is not None else values.T,
                "it cannot rise with age; check the column and its order", ages)  # fmt: skip
        return values


class YearsOfTheDying(Series):
    """ax in years. Chiang's tables give it as a share of the group, which would pass for years."""

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        ages = call.leads[MAIN].ages
        wide = np.flatnonzero(ages.n[:-1] >= 4)
        years = values[..., wide]
        shares = np.all((years > 0.25) & (years < 0.65), -1, keepdims=True) & (len(wide) >= 4)
        cure = "it is near 0.5 in all the wide groups, like a share of them; multiply it by their widths"
        require(~shares | np.isnan(years), name, years, cure, ages.lower[wide])
        return values


_LX_HELP = "Survivors at the start of each age group."
Lx = Annotated[Array, Falling(_LX_HELP, least=0)]
PositiveLx = Annotated[Array, Falling(_LX_HELP, above=0, cure="end the table at the last age with survivors")]
Ax = Annotated[
    Array,
    YearsOfTheDying(
        "Years lived in each group by those who die in it; a blank cell takes the usual value.",
        least=0,
        gaps=True,
    ),
]
LastEx = Annotated[
    float,
    One(
        "Life expectancy at the last age; by default from a Gompertz curve through the last two groups.",
        above=0,
    ),
]


def from_lx(
    ages: Ages,
    lx: Array,
    sex: str = "both",
    method: str = "un",
    ax: Array | None = None,
    last_ex: float | Array | None = None,
) -> LifeTable:
    """The table of survivors, per person at its first age."""
    return from_qx(ages, chances(lx), sex, method, 1, ax, last_ex, "lx")


@cautions.judged(cautions.of_life_table)
@cell_function("Life tables")
def life_table(
    ages: OpenAges,
    mx: Mx,
    sex: Sex = "both",
    method: Method = "un",
    radix: Radix = 100_000,
    ax: Ax | None = None,
    per: RatesPer = 1,
) -> Tables:
    """The life table of a schedule of death rates: complete, abridged or in any groups, from any age.

    The last group is open, with L = l / m, so rates that stop at a closed group are refused: extend them
    with DG_EXTEND_MX. In the other groups the method gives a, and

        q = n·m / (1 + (n − a)·m)

    Returns
    -------
    Columns `age`, `n`, `nMx`, `nax`, `nqx`, `npx`, `lx`, `ndx`, `nLx`, `Sx`, `Tx`, `ex`. `mx`
    may be a block or a wide DataFrame: the tables then come one under another, each with its population.

    Examples
    --------
    =DG_GET(DG_LIFE_TABLE({0; 1; 5; 10}, {0.30078; 0.14122; 0.01335; 0.0208}, "male"), "nqx", 1)  ->  0.411

    References
    ----------
    United Nations (1982), Model Life Tables for Developing Countries.
    """
    return from_mx(ages, mx / per, sex, method, radix, ax).columns()


@cautions.judged(cautions.of_life_table)
@cell_function("Life tables")
def life_table_qx(
    ages: OpenAges,
    qx: Qx,
    sex: Sex = "both",
    method: Method = "un",
    radix: Radix = 100_000,
    ax: Ax | None = None,
    last_ex: LastEx | None = None,
) -> Tables:
    """The life table of a schedule of chances of dying.

    The last row is open, so its q is 1 whatever is given. Its life expectancy is `last_ex`, or else the
    last `ax`, or else an extrapolation, which is refused unless the table reaches old age. Where an
    earlier q is 1, those left live `ax` of that group, or else half, and the later rows are empty.

    Returns
    -------
    The columns of `DG_LIFE_TABLE`. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_LIFE_TABLE_QX({0; 1; 2}, {0.2; 0.5; 1}, "both", "linear", 1000, , 0.5), "ex", 0)  ->  1.7
    """
    return columns_of_the_living(to_the_end(ages, qx, sex, method, radix, ax, last_ex, "qx"))


@cautions.judged(cautions.of_life_table)
@cell_function("Life tables")
def life_table_lx(
    ages: OpenAges,
    lx: Lx,
    sex: Sex = "both",
    method: Method = "un",
    ax: Ax | None = None,
    last_ex: LastEx | None = None,
) -> Tables:
    """The life table of a column of survivors, closed as in DG_LIFE_TABLE_QX.

    Returns
    -------
    The columns of `DG_LIFE_TABLE`, with the first `lx` as the radix.
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_LIFE_TABLE_LX({0; 1; 2}, {1000; 800; 400}, "both", "linear", , 0.5), "Tx", 0)  ->  1700
    """
    return columns_of_the_living(to_the_end(ages, chances(lx), sex, method, lx[..., :1], ax, last_ex, "lx"))


def _of_expectancy(
    ex: Array, ages: Ages, mx: Array, at_age: float | None, per: float, **_: Any
) -> cautions.Doubts:
    return cautions.of_expectancy(ex, at_age or ages.lower[0], per / mx[..., -1], ages.lower[-1])


@cautions.judged(_of_expectancy)
@cell_function("Life tables")
def life_expectancy(
    ages: OpenAges,
    mx: Mx,
    sex: Sex = "both",
    at_age: Age | None = None,
    method: Method = "un",
    per: RatesPer = 1,
) -> Values:
    """Life expectancy: the years left to someone of an exact age, at these death rates.

    The last group must hold everyone older. Extend rates that stop at a closed group with DG_EXTEND_MX.

    Parameters
    ----------
    at_age : The start of one of the groups; by default the first.

    Examples
    --------
    =DG_LIFE_EXPECTANCY({60; 65; 70; 75; 80}, {0.04834; 0.06766; 0.09894; 0.12093; 0.17645},
        "male", 70)  ->  8.14
    """
    group = 0 if at_age is None else ages.index(at_age, "at_age")
    return expectancy(ages, mx if per == 1 else mx / per, sex, method, group)
