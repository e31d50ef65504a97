"""Which rows of a table are data, and which are totals, notes or of an age not stated."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count, pairwise
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account
from demogxl.reading.pages.page import NoValue
from demogxl.reading.tables.statements import result_named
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
from demogxl.reading.text.words import word_set, words

OLDEST = 130
_PARTS_OF_A_YEAR = word_set("rows", "parts_of_a_year")


@dataclass
class Sorted:
    data: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    results: list[Row] = field(default_factory=list)
    not_stated: list[Row] = field(default_factory=list)
    unlabelled: list[Row] = field(default_factory=list)  # totals, if their numbers bear that out
    unknown: list[Row] = field(default_factory=list)  # so are these, whose labels are no ages


def without_remarks(
    table: Table, key: int | None, aged: bool, values: Sequence[int], account: Account
) -> tuple[Table, list[Row]]:
    """The rows that hold data or totals, and the lines of results that were set aside.

    `key` is the column of labels, and `values` those of numbers.
    """
    gone: set[int] = set()
    results: list[Row] = []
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
            results += [row] if aged and result_named(label) else []
            if numbers and label and not text_of(label)[0].isalpha() and all(map(is_numeric, numbers)):
                account.note(
                    f"{row.place.capitalize()} was taken for a note; if it is data, remove its mark."
                )
        else:
            continue
        gone.add(row.at)
    kept = [at for at in range(len(table.rows)) if at not in gone] if gone else range(len(table.rows))
    return replace(table, rows=table.rows.take(kept)), results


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
        if aged and not age_readings(label) and result_named(label):
            found.results.append(row)
        elif any(says(TOTAL, name) for name in names):
            found.totals.append(row)
        elif key is None:
            found.data.append(row)
        elif label is None:
            found.unlabelled.append(row)
        elif aged and says(NOT_STATED, label):
            found.not_stated.append(row)
        elif aged and not age_readings(label) and not says(THE_REST, label):
            found.unknown.append(row)
        else:
            found.data.append(row)
    return found


def no_age(row: Row, key: int) -> InputError:
    label = text_of(row.cells[key])
    encoding = "" if label.isascii() else " (if its letters look wrong, pass --encoding)"
    return InputError(
        f"{row.place}: {shown(label)} is not a label like 15, 15-19, <1 or 85+{encoding}; "
        "correct it, or name the table's cells with --cells"
    )


def label_by_neighbours(
    found: Sorted, rows: Sequence[Row], key: int, is_sum: Callable[[Row], bool], account: Account
) -> None:
    """An unknown label just before age 1 is age 0. One that goes on from the oldest is the open group."""
    ages = {row.at: read[0] for row in found.data if (read := age_readings(row.cells[key]))}
    if len(ages) < 3:
        return
    oldest = max(ages.values(), key=lambda age: age.lower)
    after = {row.at: following for row, following in pairwise(rows)}
    before = {following.at: row for row, following in pairwise(rows)}
    for row in list(found.unknown):
        text = text_of(row.cells[key])
        numbers = [int(number) for number in re.findall("[0-9]{1,9}", text)]
        above, below = (side.get(row.at) for side in (before, after))
        previous, following = (ages.get(other.at) if other else None for other in (above, below))
        if following and following.lower == 1 == min(age.lower for age in ages.values()):
            label = "0" if max(numbers, default=0) <= 1 and not _in_days(text) else ""
        else:
            end = max(oldest.lower, oldest.last) + 1
            last = previous is oldest and oldest.form != "open" and not following and numbers == [end]
            label = f"{end:g}+" if last and below not in found.unknown and not _in_days(text) else ""
        if label and not is_sum(row):
            account.note(f"{shown(text)} was read as age {label}, from the ages beside it.")
            found.unknown.remove(row)
            found.data.append(row._replace(cells=[*row.cells[:key], label, *row.cells[key + 1 :]]))


def unlisted_oldest(rows: Sequence[Row], key: int, values: Sequence[int]) -> list[Row]:
    """Rows of zeros for the single years from 100 on that a tabulation leaves out, since nobody has them."""
    read = [(found[0], row) for row in rows if (found := age_readings(row.cells[key]))]
    years = {age.lower: row for age, row in read if age.form in ("bound", "open") and age.lower <= OLDEST}
    if not years.keys() >= {97, 98, 99}:
        return []
    like = years[99]
    zeros = [0.0 if i in values else cell for i, cell in enumerate(like.cells)]
    return [
        like._replace(cells=[*zeros[:key], float(age), *zeros[key + 1 :]])
        for age in range(100, int(max(years)))
        if age not in years
    ]


def _in_days(label: str) -> bool:
    return not _PARTS_OF_A_YEAR.isdisjoint(words(label))
