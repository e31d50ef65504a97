"""Where several columns could give mortality, those that agree with each other.

They are compared by their shape over the ages, and by their level up to a unit, which is not yet known.
"""

import math
from collections.abc import Mapping
from itertools import combinations, pairwise
from statistics import median

from demogxl.core.arguments.numerals import readings
from demogxl.core.quantities import DEATHS, EX, LX, MX, POPULATION, QX, Quantity
from demogxl.reading.tables.table import Table
from demogxl.reading.text.cells import age_readings, numeral, text_of

_ROWS, _FEWEST_ROWS, _FEWEST_DEATHS = 130, 8, 5
_TILT = math.log(4)  # between the ratio of two columns where mortality is low, and where it is high
_OFF_LEVEL = math.log10(1.5)  # smoothing and rounding move rates less
Levels = dict[int, float]  # by row: a number in proportion to the chance of dying


def discord(table: Table, age: int, columns: Mapping[Quantity, int]) -> tuple[set[Quantity], set[Quantity]]:
    """The quantities whose shape another contradicts and none bears out, and those that are borne out."""
    levels = _levels(table, age, columns)
    opposed: set[Quantity] = set()
    agreed: set[Quantity] = set()
    for one, other in combinations(levels, 2):
        if (tilt := _tilt(levels[one], levels[other])) is not None:
            agreed |= {one, other} if tilt < _TILT else set()
            opposed |= {one, other} if tilt >= _TILT and EX not in (one, other) else set()
    return opposed - agreed, agreed


def other_level(table: Table, age: int, columns: Mapping[Quantity, int]) -> Quantity | None:
    """A quantity whose rates differ from the column of death rates by a factor that is no usual unit."""
    levels = _levels(table, age, columns)
    widths = {at: n for at, _, n in _steps(table, age)}
    for quantity in (q for q in (DEATHS, QX) if q in levels and MX in levels):
        rows = sorted(
            (at for at in widths if at in levels[MX] and at in levels[quantity]), key=levels[MX].__getitem__
        )
        if len(rows) >= _FEWEST_ROWS:
            ratios = (
                levels[MX][at] / levels[quantity][at] * (widths[at] if quantity is QX else 1)
                for at in rows[: len(rows) // 2]
            )
            power = abs(math.log10(median(ratios)))
            if abs(power - round(power)) > _OFF_LEVEL or round(power) == 1:
                return quantity
    return None


def _numbers(table: Table, i: int) -> Levels:
    """Those above 0. One that could be read in two ways is read as its column's others can be."""
    found = [readings(numeral(text_of(cell))) for cell in table.column(i)[:_ROWS]]
    whole = all(any(number % 1 == 0 for number in ways) for ways in found if ways)
    return {at: (max if whole else min)(ways) for at, ways in enumerate(found) if ways and min(ways) > 0}


def _steps(table: Table, age: int) -> list[tuple[int, int, float]]:
    """The rows that lead to the next age of the same population, each with that row and the years between."""
    ages = [
        (at, read[0].lower) for at, c in enumerate(table.column(age)[:_ROWS]) if (read := age_readings(c))
    ]
    steps = []
    for (at, young), (following, old) in pairwise(ages):
        if old <= young:
            break
        steps.append((at, following, old - young))
    return steps


def _levels(table: Table, age: int, columns: Mapping[Quantity, int]) -> dict[Quantity, Levels]:
    numbers, steps = {quantity: _numbers(table, i) for quantity, i in columns.items()}, _steps(table, age)
    found = {quantity: numbers[quantity] for quantity in (MX, QX) if quantity in numbers}
    if DEATHS in numbers and (people := numbers.get(POPULATION)):
        found[DEATHS] = {
            at: deaths / people[at]
            for at, deaths in numbers[DEATHS].items()
            if deaths >= _FEWEST_DEATHS and at in people
        }
    if lx := numbers.get(LX):
        found[LX] = {a: 1 - lx[b] / lx[a] for a, b, _ in steps if lx.get(a, 0) > lx.get(b, math.inf)}
    if ex := numbers.get(EX):  # of those who reach an age, the share that dies is (e' + n - e) / (e' + n / 2)
        gains = ((a, ex[b] + n - ex[a], ex[b] + n / 2) for a, b, n in steps if a in ex and b in ex)
        found[EX] = {at: gain / left for at, gain, left in gains if gain > 0.045}  # less is rounding
    return found


def _tilt(these: Levels, those: Levels) -> float | None:
    """How far their ratio is from the same at all levels, or None if too few rows show it."""
    pairs = [(math.log(these[at]), math.log(those[at])) for at in these if those.get(at)]
    if len(pairs) < _FEWEST_ROWS:
        return None
    tilts, third = [], len(pairs) // 3
    for side in (0, 1):
        ratios = [a - b for a, b in sorted(pairs, key=lambda pair: pair[side])]
        tilts.append(abs(median(ratios[:third]) - median(ratios[-third:])))
    return max(tilts)
