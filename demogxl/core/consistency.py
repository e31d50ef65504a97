"""Columns that are each possible, but not together. A function that sees only one of them cannot tell."""

from typing import Any

from demogxl.core.arguments.age_groups import OLDEST, AgeGroups
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.schedules import require_starts, require_unit
from demogxl.core.errors import Fault, InputError, require

OLDEST_DYING = 80  # from here on, a year can have more deaths than there are people at its middle


def require_one_of(what: str, *choices: Any) -> None:
    """Refuse alternatives that are given together. A choice is a column, or a tuple of several."""
    columns = (choice if isinstance(choice, tuple) else (choice,) for choice in choices)
    if sum(any(column is not None for column in choice) for choice in columns) > 1:
        raise InputError(f"give {what}, but only one of them", fault=Fault.INCONSISTENT)


def require_given(argument: str, value: Any, cure: str) -> None:
    """Refuse the lack of a column or a setting that the others call for."""
    if value is None:
        raise InputError("it is not given", place=argument, cure=cure, fault=Fault.MISSING_COLUMN)


def require_true_ages(ages: AgeGroups) -> None:
    """Refuse what no function takes as ages, for results that do not use them."""
    require(ages.lower <= OLDEST, "age", ages.lower, "nobody is that old; give ages in years")
    require_starts(ages, "age")


def require_people(ages: AgeGroups, people: Array, argument: str) -> None:
    """Refuse a group without anyone to divide by."""
    require(people > 0, argument, 0, "it must be above 0, so pool this row with its neighbour", ages.lower)


def death_rates(ages: AgeGroups, deaths: Array, population: Array) -> Array:
    """Deaths over population, where the population can have had them."""
    require_people(ages, population, "population")
    sound = (deaths <= population) | (ages.lower >= OLDEST_DYING) | (ages.n < 1)
    cure = "the deaths exceed the population; check the columns and their units"
    require(sound, "deaths", deaths, cure, ages.lower, Fault.INCONSISTENT)
    return deaths / population


def require_death_rates(ages: AgeGroups, mx: Array, per: float, argument: str = "mx") -> None:
    """Refuse over one death a person before old age. A function allows for one such rate in a tiny group."""
    sound = (mx <= per) | (ages.lower >= OLDEST_DYING) | (ages.n < 1)
    cure = "that is over one death a person; if the rates are per 1,000, set per to 1000"
    require(sound, argument, mx, cure, ages.lower)
    require_unit(ages, mx, per, mx.max(), argument)


def birth_rates(ages: AgeGroups, births: Array, women: Array) -> Array:
    """Births over women, where the women can have had them."""
    require_people(ages, women, "women")
    cure = "the births exceed the women; check the columns and their units"
    require(births <= women, "births", births, cure, ages.lower, Fault.INCONSISTENT)
    return births / women
