"""The remaining columns of a table as a matrix under their headers."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from demogxl.core.errors import InputError
from demogxl.reading.options import Account
from demogxl.reading.populations.ages import RepeatedKey, in_age_order
from demogxl.reading.populations.numbers import NumberColumn
from demogxl.reading.request import Wanted
from demogxl.reading.tables.table import Header, Row
from demogxl.reading.text.cells import DASH, age_readings, folded, says

_NOT_APPLICABLE = re.compile(rf"{DASH.pattern}|x|\.{{1,3}}|…|n[./]?a\.?", re.IGNORECASE)


def blank_the_diagonal(rows: Sequence[Row], key: int, columns: Sequence[NumberColumn]) -> None:
    """In a table of flows, dashes or crosses all down the diagonal are no unknown numbers."""
    diagonal = [
        (row, c.index) for row in rows for c in columns if folded(row.cells[key]) == folded(c.header.own)
    ]
    if all(row.cells[i] is None or says(_NOT_APPLICABLE, row.cells[i]) for row, i in diagonal):
        for row, i in diagonal:
            row.cells[i] = None


def matrix_data(
    spec: Wanted, columns: Mapping[Header, list[float | None]], labels: Sequence[Any], account: Account
) -> list[list[Any]]:
    """Rows of numbers under their headers, which come in order of age or in that of the rows' `labels`."""
    diagonal = [
        value
        for header, values in columns.items()
        for label, value in zip(labels, values, strict=True)
        if isinstance(label, str) and folded(label) == folded(header.own)
    ]
    if 0 < diagonal.count(None) < len(diagonal):
        account.note(f"Part of the diagonal of {spec.name} is empty, so totals leave those cells out.")
    titled: list[tuple[Any, Header]] = [(header.own, header) for header in columns]
    places = {folded(label): label for label in labels}
    if spec.by_age:
        titled = _by_age(spec, list(columns), account)
    elif sorted(folded(title) for title, _ in titled) == sorted(map(folded, labels)):
        by_name = {folded(title): header for title, header in titled}
        titled = (
            [(label, by_name[name]) for name, label in places.items()]
            if len(places) == len(labels)
            else titled
        )
    return [
        [title for title, _ in titled],
        *map(list, zip(*(columns[header] for _, header in titled), strict=True)),
    ]


def _by_age(spec: Wanted, headers: list[Header], account: Account) -> list[tuple[Any, Header]]:
    """Headers like "child_0" and "child_1" stand for the numbers in which they differ."""
    stems = {re.sub(r"[0-9]+$", "", header.own) for header in headers}
    stem = stems.pop() if len(stems) == 1 else ""
    rows = [Row(header.letter, [header.own.removeprefix(stem), header]) for header in headers]
    for label, header in (row.cells for row in rows):
        if not age_readings(label):
            cure = "head it with a number or a group like 15-19, or name the table's cells with --cells"
            raise InputError(f"{header} cannot be a column of {spec.name}; {cure}")
    try:
        ordered = in_age_order(rows, 0, account, consecutive=True)
    except RepeatedKey as repeat:
        raise InputError(
            " and ".join(str(row.cells[1]) for row in repeat.rows) + " are alike; remove one"
        ) from None
    return [(label, row.cells[1]) for label, row in ordered]
