"""The columns and labels under which a table states results of its own."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

from demogxl.core.quantities import EX, TFR, Quantity
from demogxl.reading.request import SEX, Request, Setting, Wanted
from demogxl.reading.tables.headers import Matcher
from demogxl.reading.tables.table import Header, Table


@cache
def _matcher() -> Matcher:
    wanted = tuple(Wanted(quantity.name, quantity) for quantity in (EX, TFR))
    return Matcher(Request("results", wanted, (), (Setting(SEX, SEX, None),)))


def result_named(label: Any) -> Quantity | None:
    named = _matcher().measures(label) if isinstance(label, str) else ()
    return next((spec.quantity for spec in named), None)


def stating_columns(table: Table, inputs: Sequence[Header], taken: Collection[int]) -> dict[Quantity, int]:
    """For each result, the one column that gives it for the same people as the `inputs`."""
    found: dict[Quantity, list[tuple[int, int]]] = {}
    for i, header in enumerate(table.headers):
        if header.text and i not in taken and all(_alike(header, other) for other in inputs):
            for spec, naming in _matcher().namings(header).items():
                found.setdefault(spec.quantity, []).append((naming.fit, i))
    best = {quantity: [i for fit, i in fits if fit == max(fits)[0]] for quantity, fits in found.items()}
    return {quantity: columns[0] for quantity, columns in best.items() if len(columns) == 1}


def _alike(result: Header, other: Header) -> bool:
    ours, theirs = result.heading, other.heading
    sexes = {head.sex if head.sex in ("male", "female") else None for head in (ours, theirs)}
    return (len(sexes) == 1 or result_named(result.own) is TFR) and ours.period.dates == theirs.period.dates
