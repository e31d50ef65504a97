"""The first and the last age groups, where a published table is open, empty or mere noise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups, read_age_groups
from demogxl.core.errors import InputError
from demogxl.core.quantities import AGE, DEATHS, LX, MX, POPULATION, QX, Quantity
from demogxl.reading.options import Account, listed
from demogxl.reading.populations.numbers import Missing
from demogxl.reading.request import LAST_EX, PER, Population

FEW_SURVIVE = 1e-4
_VERY_OLD = 85  # rates that leave so few before this age are in the wrong unit


@lru_cache(maxsize=256)
def _groups(labels: tuple[Any, ...]) -> AgeGroups:
    return read_age_groups(labels, lambda i: f"age {labels[i]}", open_last=True)


def ages_of(population: Population) -> AgeGroups:
    return _groups(tuple(population.columns[AGE]))


def labels_of(bounds: Sequence[float]) -> list[Any]:
    """The labels of the groups between rising `bounds`, the last of which may be infinite."""
    step = all(math.isinf(bound) or bound % 1 == 0 for bound in bounds)
    found: list[Any] = [
        f"{a:g}+" if math.isinf(b) else float(a) if b == a + 1 else f"{a:g}-{b - step:g}"
        for a, b in pairwise(bounds)
    ]
    if len(bounds) > 2 and isinstance(found[-1], float) and bounds[-2] - bounds[-3] != 1:
        found[-1] = f"{found[-1]:g}-{found[-1] + 1 - step:g}"  # a bare last age is as wide as the one before
    return found


def is_lacking(value: Any) -> bool:
    return value is None or value != value


def added(values: Sequence[Any]) -> Any:
    """Their sum, or else the first that is lacking."""
    return next(filter(is_lacking, values), 0) if any(map(is_lacking, values)) else math.fsum(values)


def _rows(population: Population, start: int, stop: int) -> dict[Quantity, list[Any]]:
    return {quantity: list(cells[start:stop]) for quantity, cells in population.columns.items()}


def within_childbearing(population: Population, account: Account) -> Population:
    """Births "under 20" are to women of 15-19, and those at "45 and over" to women of 45-49."""
    if not (of_mothers := [quantity for quantity in population.columns if quantity.of_mothers]):
        return population
    ages, needed = ages_of(population), {*of_mothers, *(quantity.exposure for quantity in of_mothers)}
    births = [cells for quantity, cells in population.columns.items() if quantity in needed]
    outside = (ages.upper <= 15) | (ages.lower >= 50)
    kept = [
        i
        for i, out in enumerate(outside.tolist())
        if not (out and any(isinstance(c[i], Missing) for c in births))
    ]
    if len(kept) > 1 and (kept[0] or kept[-1] + 1 < len(ages)):
        gone = [
            str(a).removesuffix(".0")
            for i, a in enumerate(population.columns[AGE])
            if not kept[0] <= i <= kept[-1]
        ]
        account.note(f"The numbers for ages {listed(gone)} are missing, so the results leave those ages out.")
        population = replace(population, columns=_rows(population, kept[0], kept[-1] + 1))
        ages = ages_of(population)
    labels, bounds = population.columns[AGE], ages.bounds.tolist()
    young, old = ages.under_label and 10 < bounds[1] <= 20, ages.open_label and 40 <= bounds[-2] <= 60
    if len(ages) < 3 or not (young or old):
        return population
    if young:
        bounds[0] = bounds[1] - (5 if bounds[1] == 20 else min(ages.n[1], 5))
    if old:
        bounds[-1] = bounds[-2] + (5 if bounds[-2] == 45 else ages.n[-2])
    new = labels_of([*bounds[:-1], math.inf] if ages.open_label and not old else bounds)
    for i in [0] * young + [-1] * old:
        account.note(f'Births at ages "{labels[i]}" were counted at {str(new[i]).removesuffix(".0")}.')
    return replace(population, columns={**population.columns, AGE: new})


def _open_from(population: Population, first: int, rates: Mapping[Quantity, Any]) -> Population:
    """The table with the row `first` as its open group, which has these `rates`."""
    columns = _rows(population, 0, first + 1)
    for quantity, cells in population.columns.items():
        older = cells[first:]
        if quantity is AGE:
            columns[AGE][-1] = f"{ages_of(population).lower[first]:g}+"
        elif quantity in rates:
            columns[quantity][-1] = rates[quantity]
        elif quantity.pooling.ages == "sum":
            columns[quantity][-1] = added(older)
        elif (
            quantity.pooling.ages != "first"
            and len(older) > 1
            and any(v and not is_lacking(v) for v in older)
        ):
            raise InputError(
                f"{quantity.name} is no count, and cannot be pooled", cure="leave --open-age out"
            )
    return replace(population, columns=columns)


def pooled(population: Population, age: float, last_ex: float | None, account: Account) -> Population:
    """Everyone from `age` on in one open group, which lives `last_ex` years if the user says so."""
    ages, columns = ages_of(population), population.columns
    if age not in ages.lower:
        nearest = ages.lower[np.argmin(np.abs(ages.lower - age))]
        raise InputError(f"no age group starts at {age:g}; use one that does, as in --open-age {nearest:g}")
    first, rates = ages.index(age, "--open-age"), {}
    if ages.closed_label and ages.upper[-1] < 100:
        cure = f"if it holds everyone older, label it {ages.lower[-1]:g}+"
        raise InputError(f"the last group is {columns[AGE][-1]}, so those older cannot be pooled; {cure}")
    for quantity, cells in columns.items():
        if quantity.pooling.ages == "weighted" and quantity.exposure in columns and any(cells[first:]):
            people = columns[quantity.exposure][first:]
            events = [p and rate and rate * p for rate, p in zip(cells[first:], people, strict=True)]
            rates[quantity] = (sum_ := added(events)) and (total := added(people)) and sum_ / total
        elif quantity.root is MX:
            rates[quantity] = _stationary_rate(
                cells[first:], ages.n[first:], population.settings.get(PER) or 1
            )
    account.note(f"Ages from {age:g} were pooled into one open group.")
    if first < len(ages) - 1 and population.settings.get(LAST_EX) not in (None, last_ex):
        account.note(f"The data's {LAST_EX} was that of an older open group, and was left out.")
        population = replace(population, settings={**population.settings, LAST_EX: None})
    return _open_from(population, first, rates)


def _stationary_rate(mx: Sequence[Any], widths: Any, per: float) -> Any:
    """1 / e(x) at constant hazards. The last rate above 0 before any that is lacking holds for ever."""
    known = next((i for i, rate in enumerate(mx) if is_lacking(rate)), len(mx))
    if not (positive := [i for i in range(known) if mx[i] > 0]) or min(mx[:known]) < 0:
        return min(mx[:known], default=mx[0])
    ex = per / mx[positive[-1]]
    for i in reversed(range(positive[-1])):
        hazard = mx[i] / per
        ex = (-math.expm1(-hazard * widths[i]) / hazard if hazard else widths[i]) + math.exp(
            -hazard * widths[i]
        ) * ex
    return per / ex


def _hazards(population: Population, ages: AgeGroups) -> Any:
    """Death rates per person, with NaN where they are not known."""
    numbers = {
        quantity: np.array(c, float)
        for quantity, c in population.columns.items()
        if quantity in (MX, DEATHS, POPULATION, QX, LX)
    }
    per = population.settings.get(PER) or 1
    with np.errstate(all="ignore"):
        if MX in numbers:
            return numbers[MX] / per
        if DEATHS in numbers:
            return numbers[DEATHS] / numbers[POPULATION]
        if QX in numbers:
            return -np.log1p(-np.minimum(numbers[QX] / per, 1 - 1e-12)) / ages.n
        lx = np.maximum(numbers[LX], 1e-300)
        return np.log(lx / np.append(lx[1:], lx[-1])) / ages.n


def closed(population: Population) -> Population:
    """A table of mortality without its last rows, if they are unusable and almost nobody reaches them."""
    columns, per = population.columns, population.settings.get(PER) or 1
    if not (columns.keys() & {MX, QX, LX} or {DEATHS, POPULATION} <= columns.keys()):
        return population
    ages = ages_of(population)
    old = _first_old(ages)
    if MX in columns:
        bad = [not (m and 0 < m <= per) for m in columns[MX][old:]]
    elif DEATHS in columns and POPULATION in columns:
        bad = [
            not (d and p and 0 < d <= p)
            for d, p in zip(columns[DEATHS][old:], columns[POPULATION][old:], strict=True)
        ]
    else:
        bad = list(map(is_lacking, (columns.get(QX) or columns[LX])[old:]))
    if not any(bad) or any(
        value and value < 0
        for quantity, c in columns.items()
        if quantity is not AGE
        for value in c[old:]
        if not isinstance(value, list)
    ):
        return population
    hazards = _hazards(population, ages)
    zeros = hazards == 0
    for i in np.flatnonzero(zeros[old:]) + old:  # so few are left that none died, not that none would
        hazards[i] = hazards[i - 1]
    alive = np.exp(-np.cumsum(np.append(0, hazards * ages.n)[:-1]))
    first = next((i for i, is_bad in enumerate(bad, old) if is_bad and alive[i] < FEW_SURVIVE), 0)
    while first > old and zeros[first - 1]:
        first -= 1
    if (
        not first
        or alive[first] > 3 * FEW_SURVIVE
        or alive[old] < FEW_SURVIVE
        or (hazards[: old - 1] > 1).any()
    ):
        return population
    last = first - 1
    rates = {MX: columns[MX][last]} if MX in columns else {}
    tidy = {
        quantity: [0 if i > last and is_lacking(v) else v for i, v in enumerate(c)]
        for quantity, c in columns.items()
    }
    try:
        return _open_from(replace(population, columns=tidy), last, rates)
    except InputError:
        return population


@lru_cache(maxsize=256)
def _first_old(ages: AgeGroups) -> int:
    return int(np.searchsorted(ages.lower, _VERY_OLD)) or len(ages)


def require_numbers(population: Population) -> Population:
    """Refuse a number that is missing and could not be spared."""
    for quantity, column in population.columns.items():
        if Missing in set(map(type, column)):
            at = next(at for at, value in enumerate(column) if isinstance(value, Missing))
            ages = ages_of(population) if quantity is MX else None
            cure = (
                f", or close the table with --open-age {ages.lower[at - 1] // 5 * 5 - 5:g}"
                if ages and ages.lower[at] > 95
                else ""
            )
            raise InputError(column[at].reason + cure)
    return population
