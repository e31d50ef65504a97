"""The completeness of death registration, from the ages of the living and of the dead."""

from typing import Annotated, Literal, NamedTuple

import numpy as np

from demogxl.core import cautions
from demogxl.core.age_data.groups import People
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import out_of_range, require
from demogxl.core.indirect_mortality.censuses import (
    CensusAges,
    FirstCensus,
    SecondCensus,
    YearsBetween,
    in_fives,
)
from demogxl.core.indirect_mortality.levels import dying, expectancy
from demogxl.core.kinds import Table
from demogxl.core.mortality.table import sum_from_end
from demogxl.core.registry import cell_function
from demogxl.core.tables import named_values

COMPLETENESS = (0.1, 1.5)  # what a register can have, relative to a census
COVERAGE = (0.75, 1.33)  # what one census can have, relative to another

Deaths = Annotated[Array, Series("Registered or reported deaths in each group, in an average year.", least=0)]
FirstAge = Annotated[float, One("The youngest age fitted. Where many migrate, try 30.", least=0, most=150)]
LastAge = Annotated[float, One("The oldest age fitted; the open group never is.", least=0, most=150)]


class _Balance(NamedTuple):
    """The balance of the people aged x and over, at each x but the first and the last, and its line."""

    age: Array
    death_rate: Array
    entry_less_growth: Array
    used: Array
    intercept: float
    slope: float

    def points(self, header: str) -> dict[str, Array]:
        return {
            "age": self.age,
            "death_rate": self.death_rate,
            header: self.entry_less_growth,
            "fitted": self.intercept + self.slope * self.death_rate,
            "used": self.used * 1.0,
        }


def _balance(
    lower: Array, first: Array, second: Array, deaths: Array, years: float, fitted: tuple[float, float]
) -> _Balance:
    """The line treats both axes alike: its slope is the ratio of their standard deviations."""
    age, before, after = lower[1:-1], sum_from_end(first)[1:-1], sum_from_end(second)[1:-1]
    people = np.sqrt(before * after)
    birthdays = np.sqrt(first[:-2] * second[1:-1]) / 5
    x, y = sum_from_end(deaths)[1:-1] / people, (birthdays - (after - before) / years) / people
    used = (age >= fitted[0]) & (age <= fitted[1])
    if used.sum() < 3:
        problem = f"the fit needs 3 groups from {fitted[0]:g} to {fitted[1]:g}, but has {used.sum()}"
        raise out_of_range("first_age", f"{problem}; lower it, or raise last_age")
    if not np.ptp(x[used]) > 1e-12:
        raise out_of_range("deaths", "their rate does not change with age; check the column")
    slope = y[used].std() / x[used].std() * np.sign(np.cov(x[used], y[used])[0, 1])
    return _Balance(age, x, y, used, y[used].mean() - slope * x[used].mean(), slope)


def _require_possible(completeness: float) -> None:
    cure = "that is the completeness, which no register has; give a year's deaths, in the population's unit"
    sound = COMPLETENESS[0] <= completeness <= COMPLETENESS[1]
    require(sound, "deaths", np.round(completeness, 3), f'{cure}, and look at output "points"')


@cautions.judged(cautions.of_completeness)
@cell_function("Indirect mortality")
def growth_balance(
    ages: CensusAges,
    population: People,
    deaths: Deaths,
    first_age: FirstAge = 5,
    last_age: LastAge = 65,
    output: Literal["summary", "points"] = "summary",
) -> Table:
    """The share of adults' deaths that are registered, by Brass's growth balance, from one census.

    Among the people aged x and over, with √(N(x − 5)·N(x)) / 5 of them entering each year:

        entry rate = growth_rate + registered death rate / completeness

    It assumes a stable population without migration, whose deaths are equally complete at all the ages
    fitted. Where fertility or mortality has fallen much, use DG_DEATH_COMPLETENESS.

    Parameters
    ----------
    output : summary, or points for the plot, which should be straight over the ages fitted.

    Returns
    -------
    Rows `completeness` (a share) and `growth_rate`. With `points`: `age`, `death_rate`, `entry_rate`,
    `fitted`, `used` (1 or 0).

    Examples
    --------
    =DG_GET(DG_GROWTH_BALANCE({0; 5; 10; 15; 20; 25; 30; 35; 40; 45; 50; 55; 60; 65; 70; 75},
        {214089; 190234; 149538; 125040; 113490; 91663; 77711; 72936; 56942; 46205; 38616; 26154; 29273;
        14964; 11205; 16193}, {6909; 610; 214; 266; 291; 271; 315; 349; 338; 357; 385; 387; 647; 449; 504;
        1360}), "completeness")  ->  0.820

    References
    ----------
    Brass (1975), Methods for Estimating Fertility and Mortality from Limited and Defective Data. Moultrie and
    others (2013), Tools for Demographic Estimation.
    """
    lower, population, deaths = in_fives(ages, population=population, deaths=deaths)
    line = _balance(lower, population, population, deaths, 1, (first_age, last_age))
    if output == "points":
        return line.points("entry_rate")
    _require_possible(1 / line.slope)
    return named_values(completeness=1 / line.slope, growth_rate=line.intercept)


def _dying(lower: Array, mx: Array, start: float, end: float) -> float:
    """The chance of dying between two ages, from five-year rates."""
    rates = np.minimum(mx[(lower >= start) & (lower < end)], 0.4)
    return 1 - np.prod((1 - 2.5 * rates) / (1 + 2.5 * rates))


def _open_ex(lower: Array, mx: Array) -> float:
    """Life expectancy at the open age, in the West table with the same mortality in the 20 years before."""
    end = min(lower[-1], 100)
    chance = _dying(lower, mx, end - 20, end)
    return float(np.interp(chance, dying("west", "both", end - 20, end), expectancy("west", "both", end)))


def _extinct_ratios(first: Array, second: Array, deaths: Array, years: float, last_ex: float) -> Array:
    """Each closed group's people as the deaths at older ages imply them, over its people in the censuses."""
    growth = np.log(second / first) / years
    to_start = np.exp(5 * (np.cumsum(growth) - growth))
    weights = np.exp(2.5 * growth)
    weights[-1] = np.exp(growth[-1] * last_ex) - (growth[-1] * last_ex) ** 2 / 6
    birthdays = sum_from_end(deaths * weights * to_start) / to_start
    return 2.5 * (birthdays[:-1] + birthdays[1:]) / np.sqrt(first * second)[:-1]


@cautions.judged(cautions.of_completeness)
@cell_function("Indirect mortality")
def death_completeness(
    ages: CensusAges,
    population1: FirstCensus,
    population2: SecondCensus,
    deaths: Deaths,
    years: YearsBetween,
    method: Literal["ggb", "seg", "ggb-seg"] = "ggb",
    first_age: FirstAge = 5,
    last_age: LastAge = 65,
    last_ex: Annotated[float, One(above=0, most=40)] | None = None,
    output: Literal["summary", "points", "rates"] = "summary",
) -> Table:
    """The share of adults' deaths that are registered, and corrected death rates, from two censuses.

    The generalised growth balance fits a line over the people aged x and over:

        entry rate − growth rate = a + b · registered death rate
        census_coverage = exp(a·years)

    Synthetic extinct generations rebuild each group from the deaths at older ages and the growth rates, and
    take the mean of its ratio to the group counted. Both assume no migration, and deaths and censuses that
    are each equally complete at all ages. `seg` also assumes that both censuses are equally complete.

    Parameters
    ----------
    method : ggb is the growth balance and seg the extinct generations. ggb-seg is seg, after ggb has
        corrected the censuses.
    last_ex : Life expectancy at the open age, for seg. By default that of the West table with the same
        mortality in the 20 years before.
    output : summary; points for the plots, where the line should be straight and the ratios level; or rates.

    Returns
    -------
    Rows `completeness` (a share, relative to the more complete census), `census_coverage` (the first census
    relative to the second; 1 for `seg`) and the corrected `45q15`. With `points`: `age`, `death_rate`,
    `entry_less_growth`, `fitted`, `used` (1 or 0), `ratio`. With `rates`: `age` and the corrected `mx`,
    which is too low under age 5 if children's deaths are missed more often.

    Examples
    --------
    =DG_GET(DG_DEATH_COMPLETENESS({0; 5; 10; 15; 20; 25; 30; 35; 40; 45; 50; 55; 60; 65; 70; 75; 80; 85},
        {2223; 2425; 2519; 2453; 2099; 1899; 1595; 1442; 1234; 968; 770; 552; 445; 305; 233; 136; 91; 46},
        {2506; 2561; 2452; 2553; 2363; 2033; 1875; 1548; 1307; 1104; 888; 709; 492; 394; 242; 163; 88; 70},
        {198; 16; 11; 25; 55; 103; 146; 146; 136; 121; 111; 97; 90; 83; 73; 64; 48; 46} / 5.35, 5.35, "ggb",
        5, 80), "completeness")  ->  0.93

    References
    ----------
    Hill (1987), Estimating Census and Death Registration Completeness. Bennett and Horiuchi (1981),
    Estimating the Completeness of Death Registration in a Closed Population. Hill, You and Choi (2009), Death
    Distribution Methods for Estimating Adult Mortality.
    """
    lower, first, second, deaths = in_fives(
        ages, population1=population1, population2=population2, deaths=deaths
    )
    line = _balance(lower, first, second, deaths, years, (first_age, last_age))
    balanced = deaths * line.slope / np.sqrt(first * second)
    measured = np.exp(line.intercept * years)
    coverage = 1.0 if method == "seg" else measured
    first, second = first / min(coverage, 1), second * max(coverage, 1)
    ratios = _extinct_ratios(first, second, deaths, years, last_ex or _open_ex(lower, balanced))[1:]
    if output == "points":
        return line.points("entry_less_growth") | {"ratio": ratios}
    cure = "that is its coverage relative to the second; check their order, their units, years and migration"
    require(COVERAGE[0] <= measured <= COVERAGE[1], "population1", np.round(measured, 3), cure)
    if method == "ggb":
        completeness = np.sqrt(min(coverage, 1 / coverage)) / line.slope
    else:
        completeness = ratios[line.used].mean()
    _require_possible(completeness)
    mx = deaths / completeness / np.sqrt(first * second)
    if output == "rates":
        return {"age": lower, "mx": mx}
    adult = {"45q15": _dying(lower, mx, 15, 60)}
    return named_values(completeness=completeness, census_coverage=coverage, **adult)
