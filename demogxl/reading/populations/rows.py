"""Which rows of a table are data, and which are totals, notes or of an age not stated."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account
from demogxl.reading.pages.page import NoValue
from demogxl.reading.tables.table import Row, Table
from demogxl.reading.text.cells import (
    DASH,
    NOT_STATED,
    REMARK,
    RESULT,
    THE_REST,
    TOTAL,
    age_readings,
    is_numeric,
    is_words,
    says,
    text_of,
)


@dataclass
class Sorted:
    data: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    not_stated: list[Row] = field(default_factory=list)
    unlabelled: list[Row] = field(default_factory=list)  # totals, if their numbers bear that out


def without_remarks(
    table: Table, key: int | None, aged: bool, values: Sequence[int], account: Account
) -> Table:
    """The rows that hold data or totals. `key` is the column of labels, and `values` those of numbers."""
    gone: set[int] = set()
    doubtful: Sequence[int] = range(len(table.rows))
    if aged and key is not None:
        others = {label for label in set(table.column(key)) if not age_readings(label)}
        unaged = compress(count(), map(others.__contains__, table.column(key))) if others else ()
        doubtful = list(unaged)
    for row in table.rows.some(doubtful):
        label = None if key is None else row.cells[key]
        has_age = aged and bool(age_readings(label))
        numbers = [row.cells[j] for j in values if row.cells[j] is not None]
        if label is None or says(DASH, label):
            numbers = [cell for cell in numbers if not says(DASH, cell)]
        if not has_age and (
            _is_remark(row, label, values) or (all(map(is_words, numbers)) and _is_text(label, numbers, aged))
        ):
            account.skip(row.place, "no data")
            if numbers and label and not text_of(label)[0].isalpha() and all(map(is_numeric, numbers)):
                account.note(
                    f"{row.place.capitalize()} was taken for a note; if it is data, remove its mark."
                )
        else:
            continue
        gone.add(row.at)
    kept = [at for at in range(len(table.rows)) if at not in gone] if gone else range(len(table.rows))
    return replace(table, rows=table.rows.take(kept))


def _is_text(label: Any, numbers: list[Any], aged: bool) -> bool:
    """Whether a row that has no numbers is a note. A year or a name with words beside it is bad data."""
    return aged or label is None or (is_words(label) and (not numbers or len(label) > 30))


def _is_remark(row: Row, label: Any, values: Sequence[int]) -> bool:
    """A note that a separator in it has spread over several columns, or a line of results."""
    first = next(cell for cell in row.cells if cell is not None)
    if not (isinstance(first, str) and REMARK.match(first)):
        return False
    # A district may be called Page or Table Bay; a row of its data is complete.
    complete = label is not None and all(is_numeric(row.cells[i]) for i in values)
    return not complete or ":" in first or not first[0].isalpha() or bool(RESULT.match(first))


def sort_out(rows: Sequence[Row], key: int | None, aged: bool, labels: Sequence[int]) -> Sorted:
    """With `aged`, every row of data must have a key like an age. `labels` are the columns of names."""
    found = Sorted()
    for row in rows:
        label = row.cells[0 if key is None else key]
        if isinstance(label, NoValue) and key is not None:
            raise InputError(f"{row.place}: {label.reason}")
        names = row.cells if label is None else [label, *(row.cells[i] for i in labels)]
        if any(says(TOTAL, name) for name in names):
            found.totals.append(row)
        elif key is None:
            found.data.append(row)
        elif label is None:
            found.unlabelled.append(row)
        elif aged and says(NOT_STATED, label):
            found.not_stated.append(row)
        elif aged and not age_readings(label) and not says(THE_REST, label):
            encoding = "" if text_of(label).isascii() else " (if its letters look wrong, pass --encoding)"
            raise InputError(
                f"{row.place}: {shown(text_of(label))} is not a label like 15, 15-19, <1 or 85+{encoding}; "
                "correct it, or name the table's cells with --cells"
            )
        else:
            found.data.append(row)
    return found
