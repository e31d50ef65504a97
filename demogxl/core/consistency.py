"""Columns that are each possible, but not together. A function that sees only one of them cannot tell."""

from typing import Any

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import Fault, InputError, require

OLDEST_DYING = 80  # from here on, a year can have more deaths than there are people at its middle


def require_one_of(what: str, *choices: Any) -> None:
    """Refuse alternatives that are given together. A choice is a column, or a tuple of several."""
    columns = (choice if isinstance(choice, tuple) else (choice,) for choice in choices)
    if sum(any(column is not None for column in choice) for choice in columns) > 1:
        raise InputError(f"give {what}, but only one of them", fault=Fault.INCONSISTENT)


def death_rates(ages: AgeGroups, deaths: Array, population: Array) -> Array:
    """Deaths over population, where the population can have had them."""
    require(
        population > 0, "population", 0, "it must be above 0, so pool this row with its neighbour", ages.lower
    )
    sound = (deaths <= population) | (ages.lower >= OLDEST_DYING) | (ages.n < 1)
    cure = "the deaths exceed the population; check the columns and their units"
    require(sound, "deaths", deaths, cure, ages.lower, Fault.INCONSISTENT)
    return deaths / population


def require_death_rates(ages: AgeGroups, mx: Array, per: float, argument: str = "mx") -> None:
    """Refuse over one death a person before old age. A function allows for one such rate in a tiny group."""
    sound = (mx <= per) | (ages.lower >= OLDEST_DYING) | (ages.n < 1)
    cure = "that is over one death a person; if the rates are per 1,000, set per to 1000"
    require(sound, argument, mx, cure, ages.lower)


def birth_rates(ages: AgeGroups, births: Array, women: Array) -> Array:
    """Births over women, where the women can have had them."""
    require(women > 0, "women", 0, "it must be above 0, so pool this row with its neighbour", ages.lower)
    cure = "the births exceed the women; check the columns and their units"
    require(births <= women, "births", births, cure, ages.lower, Fault.INCONSISTENT)
    return births / women
