"""Events by the age reached during the year, which is on average half a year above their exact age."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from demogxl.core.errors import InputError
from demogxl.core.languages import pattern
from demogxl.core.quantities import AGE, ASFR, EX, LX, QX
from demogxl.reading.options import Account, pasted
from demogxl.reading.populations.ends import ages_of, is_lacking
from demogxl.reading.request import PER, Population, Request, Stated
from demogxl.reading.tables.lines import line_of
from demogxl.reading.tables.table import Header, Table
from demogxl.reading.text.words import words

_REACHED, _COMPLETED = (
    re.compile(pattern("headers", key, whole=True), re.IGNORECASE) for key in ("age_reached", "age_completed")
)
_CODE = re.compile(pattern("rows", "age_reached"), re.IGNORECASE)


def says_reached(label: Any) -> bool:
    return isinstance(label, str) and bool(_CODE.fullmatch(label) or _REACHED.search(label))


def _is_of_people(sentence: str) -> bool:
    """People are often counted at the end of the year, which says nothing of the events."""
    found = set(words(sentence))
    return "population" in found and found.isdisjoint(("death", "mortality", "birth", "fertility", "reached"))


def titled_reached(table: Table, headers: Iterable[Header]) -> bool:
    """Whether the headers say so, or else the titles or the notes, without speaking of completed ages."""
    notes = [*(row for row, _ in table.outside[-30:]), *table.rows.some(table.rows.lone(0)[-30:])]
    titles = [table.page.name, *table.titles]
    for texts in ([header.text for header in headers], titles, [line_of(row.cells) for row in notes]):
        text = " | ".join(s for line in texts for s in line.split(". ") if not _is_of_people(s))
        if completed := _COMPLETED.search(text) or _REACHED.search(text):
            return completed.re is _REACHED
    return False


def in_completed_years(
    population: Population, request: Request, age: str, insisted: bool, account: Account
) -> Population:
    """A completed age has half of two ages reached. `age` names their column, as the user `insisted`."""
    columns, ages = population.columns, ages_of(population)
    (quantity, *others), per = (q for q in columns if q is not AGE), population.settings.get(PER) or 1
    cells = list(columns[quantity])
    known = next((i for i, cell in enumerate(cells) if is_lacking(cell)), len(cells))
    single = len(ages) > 3 and (ages.n[1:-1] == 1).all() and not (others or request.tidy)
    first = float(ages.upper[0] - 1)
    if single and quantity is ASFR and known == len(cells) and (ages.n[0] == 1 or ages.under_label):
        cells = [(a + b) / 2 for a, b in zip([0, *cells], [*cells, 0], strict=True)]
        columns = {AGE: [first - 1 + i for i in range(len(cells))], ASFR: cells}
    elif single and quantity in (QX, LX) and known > 3 and first == 0:
        cells[:known] = _survivors(cells[:known]) if quantity is LX else _chances(cells[:known], per)
        columns = {**columns, quantity: cells}
    elif insisted or request.tidy or not any(spec.quantity is QX for spec in request.inputs):
        doubt = (
            "The ages are those reached during the year, but were taken for completed years, so events "
            "seem half a year later than they were; where that matters, use a table by completed age."
        )
        return replace(population, cautions=(*population.cautions, doubt))
    else:
        raise InputError(
            "its ages are those reached during the year, which would add half a year to life expectancy",
            cure="use a table by completed age, or qx or lx by single years from 0, which are converted; "
            f"if the ages are completed years, pass --column {pasted(f'{request.name_of(AGE)}={age}')}",
        )
    account.note("The ages are those reached during the year, and were converted to completed years.")
    stated = dict(population.stated)
    if EX in stated:  # only that at birth is of the same exact age
        stated[EX] = Stated(stated[EX].place, {x: e for x, e in stated[EX].values.items() if not x})
    return replace(population, columns=columns, stated=stated)


def _hazards(reached: Any) -> Any:
    """Age 0 reached lasts half a year. Age 1 has the rest of infancy, so most of its deaths come early."""
    later = reached / 2  # the part after the birthday
    later[:2] = reached[0], min(later[1], np.sqrt(later[1] * later[2]))
    return np.append(later[:-1] + (reached - later)[1:], reached[-1])


def _chances(qx: Sequence[float], per: float) -> list[float]:
    chances = np.array(qx) / per
    if not 0 <= chances.min() <= chances.max() <= 1:
        return list(qx)  # to be refused as they stand
    ended = chances == 1  # which closes a table, and is no rate to be shared
    hazards = _hazards(-np.log1p(-np.where(ended, np.roll(chances, 1).clip(max=0.99), chances)))
    return list(map(float, np.where(ended, 1, -np.expm1(-hazards)) * per))


def _survivors(lx: Sequence[float]) -> list[float]:
    alive = np.array([number for number in lx if number > 0])
    if len(alive) < 4 or (np.diff(lx) > 0).any():
        return list(lx)
    reached = -np.diff(np.log(alive))
    hazards = _hazards(np.append(reached, reached[-1]))[:-1]
    return [lx[0], *map(float, lx[0] * np.exp(-np.cumsum(hazards))), *lx[len(alive) :]]
