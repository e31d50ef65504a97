"""Rows put in order of age, without their subtotals, and with the labels that dates stand for."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise, product
from typing import Any

from demogxl.core.arguments.age_groups import read_age_groups
from demogxl.core.arguments.age_labels import EPOCHS, Reading, label_readings
from demogxl.core.arguments.numerals import readings
from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account
from demogxl.reading.tables.table import Row
from demogxl.reading.text.cells import THE_REST, age_label, age_readings, says, text_of

_MOST_WAYS = 256
_PLANS: dict[Any, tuple[list[tuple[Any, int]], list[int], list[str]]] = {}  # populations share their labels
_USUAL = re.compile(r"(?:<|Under )[0-9]+|[0-9]+\+")
_LONGEST = 9999  # durations in months go far beyond any age


class RepeatedKey(Exception):
    """Two rows are about the same age, year or name."""

    def __init__(self, first: Row, second: Row) -> None:
        self.rows = first, second


def in_age_order(
    rows: list[Row],
    index: int,
    account: Account,
    consecutive: bool,
    is_empty: Callable[[Row], bool] = lambda _: False,
) -> list[tuple[Any, Row]]:
    """Each row with its label, youngest first. `consecutive` groups may have no gaps.

    Where single years stand beside groups, the single years are taken unless only the groups are complete.
    """
    rows = _with_the_rest(rows, index, is_empty)
    singles = _years_within_groups(rows, index) if consecutive else []
    groups = [row for row in rows if row not in singles] if singles else rows
    try:
        found = _in_order(rows, index, consecutive)
        if singles and any(is_empty(row) for _, row in found[0]):
            raise InputError("the single years are incomplete")
        singles = []
    except (InputError, RepeatedKey) as refusal:
        if not singles or isinstance(refusal, RepeatedKey):
            raise
        try:
            found = _in_order(groups, index, consecutive)
        except InputError:
            found, singles = _in_order(rows, index, consecutive), []
    ordered, subtotals, dates = found
    for row in singles:
        account.skip(row.place, "part of a wider age group")
    for row in subtotals:
        account.skip(row.place, "a subtotal of other ages")
    if dates:
        account.note(f"Dates among the labels were read as {', '.join(dates)}.")
    return ordered


def _with_the_rest(rows: list[Row], index: int, is_empty: Callable[[Row], bool]) -> list[Row]:
    """A row for "all older ages" starts where the single years that have numbers end."""
    if not any(says(THE_REST, row.cells[index]) for row in rows):
        return rows
    ages = {
        row.at: r[0].lower for row in rows if (r := age_readings(row.cells[index])) and r[0].form == "bound"
    }
    end = max((ages[row.at] + 1 for row in rows if row.at in ages and not is_empty(row)), default=0)
    for row in rows:
        if says(THE_REST, row.cells[index]):
            row.cells[index] = f"{end:g}+"
    return [row for row in rows if ages.get(row.at, -1) < end]


def _years_within_groups(rows: list[Row], index: int) -> list[Row]:
    """Single years that lie in a labelled group, and open groups that lie in another."""
    within = _within(tuple(row.cells[index] for row in rows))
    return [rows[i] for i in within]


@lru_cache(maxsize=64)
def _within(labels: tuple[Any, ...]) -> list[int]:
    read = [found[0] if len(found := age_readings(label)) == 1 else Reading("bound", -1) for label in labels]
    groups = {r for r in read if r.form == "range" and r.last > r.lower + 1 and r[1:] != (0, 4)}
    groups |= {
        r for r in read if r.form != "bound" and (r.lower, _end(r)) == (0, 4) and ("range", 1, 4) not in read
    }
    first_open = min((r.lower for r in read if r.form == "open"), default=math.inf)
    return [
        i
        for i, r in enumerate(read)
        if (_end(r) == r.lower and any(g.lower <= r.lower <= _end(g) for g in groups) and len(groups) > 1)
        or (r.lower >= first_open and r != ("open", first_open, 0) and r.form != "range" and len(groups) > 1)
    ]


def _in_order(
    rows: list[Row], index: int, consecutive: bool
) -> tuple[list[tuple[Any, Row]], list[Row], list[str]]:
    """The rows in order, the subtotals, and the labels that were dates."""
    labels = tuple(age_label(row.cells[index]) for row in rows)
    if (plan := _PLANS.get((labels, consecutive))) is None:
        numbered = [row._replace(at=i) for i, row in enumerate(rows)]
        ordered, subtotals = _best_way(numbered, labels, consecutive)
        dates = [new for new, row in ordered if _is_date(labels[row.at]) and isinstance(new, str)]
        if len(_PLANS) > 64:
            _PLANS.clear()
        plan = _PLANS[labels, consecutive] = (
            [(new, r.at) for new, r in ordered],
            [r.at for r in subtotals],
            dates,
        )
    return [(label, rows[i]) for label, i in plan[0]], [rows[i] for i in plan[1]], plan[2]


def _is_date(label: Any) -> bool:
    """Whether a label's own numbers are not those of the range that it stands for."""
    numbers = (
        [float(n) for n in re.findall("[0-9]+", label)]
        if isinstance(label, str) and not readings(label)
        else []
    )
    ranges = [r for r in label_readings(label) if r.form == "range" and not r.lower % 1 and not r.last % 1]
    return any(numbers not in ([r.lower, r.last], [r.lower, r.last + 1]) for r in ranges)


def _best_way(
    rows: list[Row], labels: Sequence[Any], consecutive: bool
) -> tuple[list[tuple[Any, Row]], list[Row]]:
    refusals: list[Exception] = []
    found: dict[tuple[Any, ...], tuple[list[tuple[Any, Row]], list[Row]]] = {}
    for ways in _ways(labels):
        for way in ways:
            try:
                ordered, subtotals = _ordered(list(zip(way, labels, rows, strict=True)), consecutive)
                found[tuple(label for label, _ in ordered)] = ordered, subtotals
            except (InputError, RepeatedKey) as refusal:
                refusals.append(refusal)
        if found:
            break
    if not found:
        raise refusals[0]
    fewest = min(len(subtotals) for _, subtotals in found.values())
    (ordered, subtotals), *rivals = [way for way in found.values() if len(way[1]) == fewest]
    for (label, row), (other, _) in zip(ordered, rivals[0][0] if rivals else (), strict=False):
        if label != other:
            date = shown(text_of(labels[row.at]))
            raise InputError(f"{row.place}: {date} could be {label} or {other}; type the group as text")
    return ordered, subtotals


def _ways(labels: Sequence[Any]) -> Iterator[Iterator[tuple[Reading, ...]]]:
    """For each date system, the ways to read the labels. Equal labels are read alike."""
    distinct = list(dict.fromkeys(labels))
    for epoch in EPOCHS:
        meanings = [label_readings(label, epoch) for label in distinct]
        # "Above 60" has two meanings, which are in the same place in any order.
        meanings = [found[:1] if {r.form for r in found} == {"open"} else found for found in meanings]
        choices = (dict(zip(distinct, way, strict=True)) for way in islice(product(*meanings), _MOST_WAYS))
        yield (tuple(choice[label] for label in labels) for choice in choices)


def _end(reading: Reading) -> float:
    """A number that orders groups with the same lower bound by their width."""
    ends = {"open": math.inf, "bound": reading.lower, "range": reading.last, "under": reading.last - 1}
    return ends[reading.form]


def _is_subtotal(whole: Reading, others: Sequence[Reading]) -> bool:
    """Whether finer groups begin where this one begins, and go on to where it ends."""
    if whole.form == "bound":
        return False
    inside = [r for r in others if whole.lower <= r.lower and _end(r) <= _end(whole) and r != whole]
    return any(r.lower == whole.lower for r in inside) and any(
        r.lower > whole.lower and _end(r) == _end(whole) for r in inside
    )


def _written(reading: Reading, label: Any) -> Any:
    """The label as the workbook gets it: 15, 15-19, <1 or 85+. One that only its neighbours settle stays."""
    if reading.form == "bound":
        return reading.lower
    if reading.form == "range":
        return f"{reading.lower:g}-{reading.last:g}"
    if _USUAL.fullmatch(text_of(label)) or [r.form for r in label_readings(label)].count(reading.form) > 1:
        return label
    return f"<{reading.last:g}" if reading.form == "under" else f"{reading.lower:g}+"


def _ordered(
    read: list[tuple[Reading, Any, Row]], consecutive: bool
) -> tuple[list[tuple[Any, Row]], list[Row]]:
    distinct = list({reading for reading, _, _ in read})
    wholes = {reading for reading in distinct if _is_subtotal(reading, distinct)}
    kept = sorted(
        (item for item in read if item[0] not in wholes), key=lambda item: (item[0].lower, _end(item[0]))
    )
    for (before, _, first), (after, _, second) in pairwise(kept):
        if before == after:
            raise RepeatedKey(first, second)
    ordered = [(_written(reading, label), row) for reading, label, row in kept]
    if consecutive and len(kept) > 1:
        groups = read_age_groups([label for label, _ in ordered], lambda i: ordered[i][1].place, _LONGEST)
        if groups.open_label:
            ordered[-1] = f"{groups.lower[-1]:g}+", ordered[-1][1]
        if groups.under_label and not _USUAL.fullmatch(ordered[0][0]):
            ordered[0] = f"<{groups.upper[0]:g}", ordered[0][1]
        _check_no_row_is_missing([(reading, row) for reading, _, row in kept])
    return ordered, [row for reading, _, row in read if reading in wholes]


def _check_no_row_is_missing(read: list[tuple[Reading, Row]]) -> None:
    """Bare lower bounds cannot show a gap, but one wide group amid equal ones is surely a lost row."""
    widths = [after.lower - before.lower for (before, _), (after, _) in pairwise(read)]
    usual, times = Counter(widths).most_common(1)[0]
    for i, ((reading, row), width) in enumerate(zip(read, widths, strict=False)):
        regular = times > len(widths) / 2 and times > 2 and widths[i + 1 : i + 2] in ([usual], [])
        if reading.form == "bound" and width > usual and width % usual == 0 and regular:
            lower, end = reading.lower, reading.lower + width
            raise InputError(
                f"{row.place}: {lower:g} is followed by {end:g}; add the row for {lower + usual:g}, "
                f"or label this one {lower:g}-{end - 1:g} if it is that wide"
            )
