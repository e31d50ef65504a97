"""The age structure and crude rates of a stable population, and its rate of growth from that structure."""

from typing import Annotated, Any

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import Fault, InputError, out_of_range, require
from demogxl.core.kinds import Age, Ages, Schedule, SexRatio, SurvivalRadix, Table, Values
from demogxl.core.mortality.ending import require_all_ages
from demogxl.core.mortality.person_years import person_years, require_not_lx
from demogxl.core.registry import cell_function
from demogxl.core.tables import named_values

RATE_BOUNDS: dict[str, Any] = {
    "least": -0.25,
    "most": 0.25,
    "cure": "give a fraction a year, such as 0.02 for 2%",
}

IntrinsicRate = Annotated[float, One("The rate of growth, as a fraction a year.", **RATE_BOUNDS)]
PersonYears = Annotated[
    Array, Series("The life table's person-years nLx; for the open last group, Tx.", least=0)
]
MeanAges = Annotated[
    Array, Series("The mean age of those in each group; a blank is the midpoint.", least=0, gaps=True)
]


def require_from_birth(ages: Ages) -> None:
    """Refuse a table that leaves out the youngest."""
    if ages.lower[0]:
        raise out_of_range("ages", f"they start at {ages.lower[0]:g}; give every group from age 0")


def whole_life(ages: Ages, nlx: Array, radix: float | None) -> Array:
    """nLx / l0 of a table that must cover all ages."""
    require_from_birth(ages)
    years = person_years(ages, nlx, radix, open_last=True, argument="nlx")
    require_all_ages(ages, years)
    return years


def _centres(ages: Ages, mean_ages: Array | None) -> Array:
    if mean_ages is None:
        return ages.mid
    centres = np.where(np.isnan(mean_ages), ages.mid, mean_ages)
    inside = (centres >= ages.lower) & (centres <= np.append(ages.upper[:-1], 150))
    require(inside, "mean_ages", centres, "it lies outside its group; give ages from birth", ages.lower)
    return centres


def require_one_source_of_growth(has_fertility: bool, r: float | None) -> None:
    """A stable population's rate of growth follows from its fertility, or else is given."""
    if has_fertility == (r is not None):
        problem = "give either fertility rates or the setting growth_rate: one of them, not both"
        raise InputError(problem, fault=Fault.INCONSISTENT if has_fertility else Fault.MISSING_COLUMN)


@cell_function("Stable populations")
def stable_population(
    ages: Ages,
    nlx: PersonYears,
    r: IntrinsicRate,
    male_nlx: Schedule | None = None,
    srb: SexRatio = 1.05,
    mean_ages: MeanAges | None = None,
    radix: SurvivalRadix | None = None,
    male_radix: SurvivalRadix | None = None,
) -> Table:
    """The age distribution of a stable population; at r = 0, of the stationary one.

        female ∝ nLx / l0 · exp(−r·mid)
        male   ∝ srb · male nLx / l0 · exp(−r·mid)

    The open group counts as wide as the one before, unless `mean_ages` gives its mean age.

    Parameters
    ----------
    nlx : Women's person-years nLx; for the open last group, Tx.
    male_nlx : Men's person-years nLx, not yet multiplied by the sex ratio at birth.
    srb : Boys born per girl (1.05) or per 100 girls (105).
    male_radix : The births behind male_nlx, if they differ from radix: 1080, say, beside 1000 girls.

    Returns
    -------
    Columns `age`, `female` and, with `male_nlx`, `male`: shares that together sum to 1 over the ages given.

    Examples
    --------
    =DG_GET(DG_STABLE_POPULATION({0; 10; 20}, {9; 8; 4}, LN(2)/10), "female", 10)  ->  0.285714

    References
    ----------
    The textbook, §3.5 and §5.4.
    """
    discount = np.exp(-r * _centres(ages, mean_ages))
    sexes = {"female": person_years(ages, nlx, radix, open_last=True, argument="nlx") * discount}
    if male_nlx is not None:
        require(srb > 0, "srb", srb, "men need a sex ratio at birth; give one, such as 1.05")
        men = person_years(ages, male_nlx, male_radix or radix, open_last=True, argument="male_nlx")
        sexes["male"] = srb * men * discount
    total = sum(people.sum() for people in sexes.values())
    return {"age": ages.lower} | {sex: people / total for sex, people in sexes.items()}


@cell_function("Stable populations")
def stable_rates(
    ages: Ages,
    nlx: PersonYears,
    r: IntrinsicRate,
    radix: SurvivalRadix | None = None,
    mean_ages: MeanAges | None = None,
) -> Table:
    """The intrinsic birth and death rates of a stable population, per person, and its mean age.

        b = 1 / Σ nLx / l0 · exp(−r·mid)
        d = b − r

    At r = 0 both are 1 / e0. The life table must cover all ages.

    Returns
    -------
    Columns `name` and `value`; rows `birth_rate`, `death_rate` and `mean_age`.

    Examples
    --------
    =DG_GET(DG_STABLE_RATES({0; 1; 2; 3; 4}, {85; 60; 37.5; 15; 2.5}, 0), "birth_rate")  ->  0.5

    References
    ----------
    The textbook, §3.5 and §4.4.
    """
    centres = _centres(ages, mean_ages)
    people = whole_life(ages, nlx, radix) * np.exp(-r * centres)
    birth_rate = 1 / people.sum()
    return named_values(
        birth_rate=birth_rate, death_rate=birth_rate - r, mean_age=birth_rate * (people @ centres)
    )


@cell_function("Stable populations")
def rate_from_ages(
    ages: Ages, population: Schedule, nlx: PersonYears, from_age: Age | None = None, to_age: Age | None = None
) -> Values:
    """The rate of growth of a population taken to be stable, from one census and a life table.

        r = −slope of ln(population / nLx) on the groups' midpoints, by least squares

    Children are often undercounted and the open group has no true midpoint, so `from_age` and `to_age`
    can leave them out. With two groups this is the textbook's formula for a pair of ages.

    Parameters
    ----------
    population : People in each group, as counts or shares.
    from_age : The lower bound of the first group to use; by default the youngest.
    to_age : The lower bound of the last group to use; by default the oldest that has people.

    Examples
    --------
    =DG_RATE_FROM_AGES({10; 20; 30}, {3600; 1600; 700}, {9; 8; 7})  ->  0.0693147

    References
    ----------
    The textbook, §5.3.3.
    """
    first = 0 if from_age is None else ages.index(from_age, "from_age")
    groups = np.arange(len(ages))
    peopled = np.where(population > 0, groups, 0).max(-1, keepdims=True)
    last = peopled if to_age is None else ages.index(to_age, "to_age")
    if np.any(last <= first):
        raise out_of_range("ages", "a slope needs two groups with people; give a wider range of ages")
    require_not_lx(ages, nlx, "nlx")
    used = (groups >= first) & (groups <= last)
    chances = nlx[..., :-1].max(-1, keepdims=True) <= 1
    people, years = (
        np.where(used, values, 1) for values in (population, np.where(chances, nlx * ages.n, nlx))
    )
    for name, values in (("population", people), ("nlx", years)):
        cure = "it has no logarithm; leave the group out with from_age or to_age"
        require(values > 0, name, values, cure, ages.lower)
    centred = used * (ages.mid - (used * ages.mid).sum(-1, keepdims=True) / used.sum(-1, keepdims=True))
    return -(np.log(people / years) * centred).sum(-1) / (centred**2).sum(-1)
