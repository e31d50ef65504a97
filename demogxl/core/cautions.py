"""What can be true, but that nobody would publish without a second look. It gets its result and a caution.

The limits lie beyond all in the UN's World Population Prospects and the Human Mortality Database.
"""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any, TypeVar

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.grid import Array

LEAST_TFR, MOST_TFR = 0.05, 15
MOST_E0 = 95
OPEN_UNTIL, OPEN_YEARS = 100, 6  # a doubtful open group lives both past this age and for so many years
MOST_COMPLETENESS = 1.1
LEAST_PERSON_YEARS, WIDEST_LIMITS, LEAST_DEATHS = 5000, 20, 10  # Public Health England's rules
NEARLY_ALL = 0.98  # of a survey's records
FEW_RECORDS = 50  # so few women may all be mothers, or young, by chance


class Doubt(StrEnum):
    """Each caution's code, and its sentence: the cause, and then the cure."""

    TFR = (
        f"No population has had a TFR under {LEAST_TFR} or above {MOST_TFR}; "
        "check the rates' unit, and the setting per."
    )
    E0 = (
        f"No population has had a life expectancy above {MOST_E0}; "
        "check that all deaths are counted, and their unit."
    )
    OPEN_GROUP = (
        "The open age group lives far longer than any real one; "
        "check its deaths, or pool it with younger ages."
    )
    COMPLETENESS = (
        f"A completeness above {MOST_COMPLETENESS:.0%} means poor censuses, or migration; "
        "check the years of the deaths, and fit older ages."
    )
    FEW_PEOPLE = (
        f"Life expectancy from under {LEAST_PERSON_YEARS:,} person-years is unreliable; pool years or areas."
    )
    WIDE_LIMITS = (
        f"The limits of life expectancy are over {WIDEST_LIMITS} years apart; "
        "pool years, areas or the oldest ages."
    )
    FEW_DEATHS = (
        f"A standardised rate from under {LEAST_DEATHS} deaths is unreliable; "
        "pool years or areas, or use the SMR."
    )
    LAST_LABEL = (
        "The last label ends unlike the others, so its group is a year narrower or wider; "
        "write it as they are."
    )
    ALL_MOTHERS = "Hardly any woman is childless, so fertility is too high; give all women, not just mothers."
    ONE_BIRTH = "No woman has a second child, so the rates are biased; give all of each woman's births."
    RECENT_BIRTHS = (
        "The births begin too late for the years asked for, which biases the rates; "
        "give every child, or count fewer years."
    )
    NEGATIVE = "Some graduated counts are negative; choose the method monotone."
    UNUSED_PATH = "A path has values that no step used; raise steps, and give one value for each step."
    EXAMPLE = (
        "The first rows were changed, but the last still hold the example; clear the rows that are not yours."
    )


Doubts = dict[Doubt, Any]  # for each, whether it holds of each population


class Caution(UserWarning):
    """A result is doubtful. `doubt` is its code, unless it is about how a file was read."""

    def __init__(self, sentence: str) -> None:
        super().__init__(str(sentence))
        self.doubt = next((doubt for doubt in Doubt if doubt.value in sentence), None)


_F = TypeVar("_F", bound=Callable[..., Any])
JUDGES: dict[str, Callable[..., Doubts]] = {}


def judged(judge: Callable[..., Doubts]) -> Callable[[_F], _F]:
    """Have a function's result judged for Python's callers. `judge` gets it, and the arguments by name."""

    def mark(function: _F) -> _F:
        JUDGES[function.__name__] = judge
        return function

    return mark


def of_tfr(tfr: Any, ages: AgeGroups | None = None, **_: Any) -> Doubts:
    """A part of the ages of childbearing may have any few births."""
    whole = ages is None or (ages.lower[0] < 20 and ages.upper[-1] >= 45)
    return {Doubt.TFR: (tfr > MOST_TFR) | (whole & (tfr < LEAST_TFR))}


def of_expectancy(ex: Any, age: Any, open_ex: Any, open_age: Any) -> Doubts:
    """Of the life expectancy at an `age`, and at the start of the open group."""
    return {
        Doubt.E0: (age == 0) & (ex > MOST_E0),
        Doubt.OPEN_GROUP: open_ex > np.maximum(OPEN_UNTIL - open_age, OPEN_YEARS),
    }


def of_life_table(table: Mapping[str, Any], **_: Any) -> Doubts:
    age, ex = (np.array(table[header], float) for header in ("age", "ex"))
    return of_expectancy(ex[..., 0], age[..., 0], ex[..., -1], age[..., -1])


def of_person_years(population: Array) -> Doubts:
    return {Doubt.FEW_PEOPLE: population.sum(-1) < LEAST_PERSON_YEARS}


def of_small_area(table: Mapping[str, Any], population: Array, **_: Any) -> Doubts:
    """Of life expectancy with its limits."""
    apart = np.subtract(table["upper"], table["lower"])[..., 0]
    return of_life_table(table) | of_person_years(population) | {Doubt.WIDE_LIMITS: apart > WIDEST_LIMITS}


def of_deaths(deaths: Array) -> Doubts:
    return {Doubt.FEW_DEATHS: deaths.sum(-1) < LEAST_DEATHS}


def of_completeness(table: Mapping[str, Any], **_: Any) -> Doubts:
    """Of a table whose first row is the completeness."""
    return (
        {Doubt.COMPLETENESS: np.asarray(table["value"])[..., 0] > MOST_COMPLETENESS}
        if "value" in table
        else {}
    )


def of_graduation(table: Mapping[str, Any], **_: Any) -> Doubts:
    return {Doubt.NEGATIVE: np.min(table["population"], -1) < 0}


def of_women(women: Any, mothers: Any) -> Doubts:
    return {Doubt.ALL_MOTHERS: (women > FEW_RECORDS) & (mothers > NEARLY_ALL * women)}


def of_mothers(mothers: int, births: int) -> Doubts:
    return {Doubt.ONE_BIRTH: mothers > FEW_RECORDS and births == mothers}


def of_births(since_birth: Array, years: float) -> Doubts:
    """Of the months from each birth to the interview, where births of so many years are needed."""
    return {
        Doubt.RECENT_BIRTHS: len(since_birth) > FEW_RECORDS
        and np.quantile(since_birth, NEARLY_ALL) < 12 * years - 3
    }


def of_paths(steps: int | None, *paths: Array | None) -> Doubts:
    return {Doubt.UNUSED_PATH: any(steps and path is not None and path.shape[-1] > steps for path in paths)}


def of_labels(ages: AgeGroups) -> Doubts:
    """After 40-45, the label 45-49 is four years wide."""
    odd = ages.closed_label and len(ages) > 2 and ages.n[-2] % 5 == 0 and abs(ages.n[-1] - ages.n[-2]) == 1
    return {Doubt.LAST_LABEL: odd}
