"""Rows that are no group of their own: totals, which check the others, and counts of an age not stated."""

import math
from collections.abc import Mapping, Sequence

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account
from demogxl.reading.populations.numbers import NumberColumn, rounding_step
from demogxl.reading.populations.rows import OLDEST
from demogxl.reading.tables.table import Row
from demogxl.reading.text.cells import DASH, MISSING, age_readings, is_numeric, says, text_of

Numbers = Mapping[NumberColumn, list[float | None]]


def _count(column: NumberColumn, row: Row) -> float:
    cell = row.cells[column.index]
    return 0 if says(DASH, cell) or says(MISSING, cell) else column.known(row) or 0


def _differences(
    total: Row, parts: Sequence[Row], columns: Sequence[NumberColumn]
) -> dict[NumberColumn, float]:
    """The sums of `parts` that are not what `total` says, allowing for each number's rounding."""
    found = {}
    for column in columns:
        if is_numeric(total.cells[column.index]):
            stated, added = _count(column, total), sum(_count(column, row) for row in parts)
            if abs(stated - added) > min(len(parts) / 2, 0.002 * abs(stated)):
                found[column] = added
    return found


def is_total(row: Row, parts: Sequence[Row], columns: Sequence[NumberColumn]) -> bool:
    """Whether a row's counts are the sums of those in `parts`."""
    counts = [column for column in columns if column.counts and is_numeric(row.cells[column.index])]
    return len(parts) > 1 and any(_count(c, row) for c in counts) and not _differences(row, parts, counts)


def may_be_total(row: Row, parts: Sequence[Row], columns: Sequence[NumberColumn]) -> bool:
    """Whether it is their sum, or has more people than many `parts` together, of which some are then lost."""
    people = [c for c in columns if c.spec.quantity.kind == "people" and is_numeric(row.cells[c.index])]
    more = any(_count(c, row) > sum(_count(c, part) for part in parts) for c in people if len(parts) > 6)
    return more or is_total(row, parts, columns)


def coded_total(
    rows: Sequence[Row], key: int, unstated: Sequence[Row], columns: Sequence[NumberColumn], spare: bool
) -> Row | None:
    """The row whose label looks like an age, but whose counts are the sums of the others'.

    Half of all deaths may well be at one age. So unless a row is to `spare`, since the labels make no sense
    with it, it must be a bare number at either end, which is too old for an age or has half of many people.
    """
    counts = [column for column in columns if column.counts]
    if not counts or len(rows) < 4:
        return None
    first = next((column for column in counts if column.spec.quantity.kind == "people"), counts[0])
    for row in [max(rows, key=lambda row: _count(first, row))] if spare else (rows[0], rows[-1]):
        if not spare:
            age = next(iter(age_readings(row.cells[key])), None)
            many = first.spec.quantity.kind == "people" and len(rows) > 6 and _count(first, row) >= 100
            if not age or age.form != "bound" or not (many or not 0 <= age.lower <= OLDEST):
                continue
        others = [other for other in rows if other is not row]
        large = _count(first, row) >= _count(first, others[0]) + _count(first, others[1])  # spares most sums
        if large and is_total(row, [*others, *unstated], columns):
            return row
    return None


def doubts_of_total(total: Row, parts: Sequence[Row], columns: Sequence[NumberColumn]) -> list[str]:
    """A total that the rows do not reach may mean that one is lost or mistyped."""
    try:
        differences = _differences(total, parts, [column for column in columns if column.counts])
    except InputError:
        return []  # the total is not needed, so one that cannot be read is no reason to stop
    doubts = []
    for column, added in differences.items():
        step = rounding_step([_count(column, row) for row in parts])
        if step == 1 or abs(_count(column, total) - added) > step * (1 + math.sqrt(len(parts))):
            doubts.append(
                f"The total of {column.header} in {total.place} is {text_of(total.cells[column.index])}, but "
                f"the sum is {shown(added)}; look for a row that is lost, repeated or mistyped."
            )
    return doubts


def settle_not_stated(
    rows: Sequence[Row], key: int, numbers: Numbers, cure: str | None, account: Account
) -> None:
    """Drop the counts of these rows, or spread them over `numbers` in proportion."""
    if not any(_count(column, row) for column in numbers for row in rows):
        for row in rows:
            account.skip(row.place, "not stated, and empty")
        return
    if cure is None:
        raise InputError(
            f"{rows[0].place} is {shown(rows[0].cells[key])}; pass --not-stated spread to share its counts "
            "among the other rows in proportion, or --not-stated drop to leave them out"
        )
    for row in rows:
        account.skip(
            row.place, "not stated, " + ("dropped" if cure == "drop" else "spread over the other rows")
        )
    for column, values in numbers.items() if cure == "spread" else ():
        if not (unstated := sum(_count(column, row) for row in rows)):
            continue
        stated = sum(value for value in values if value and value == value)
        if not column.counts or stated <= 0 or unstated < 0:
            problem = f"{column.header} holds no counts that could be spread"
            raise InputError(f"{rows[0].place}: {problem}; pass --not-stated drop")
        values[:] = [
            value * (1 + unstated / stated) if value and value == value else value for value in values
        ]
