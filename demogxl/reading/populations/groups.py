"""The groups of a long table, and the settings that a table's own columns supply."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, compress, count, groupby
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account, listed, pasted
from demogxl.reading.pages.page import NoValue
from demogxl.reading.request import SEX, Request, Setting
from demogxl.reading.sights import saw_use
from demogxl.reading.tables.table import Row, Table, filled_down, picked
from demogxl.reading.text.cells import folded, is_words, text_of, year_of
from demogxl.reading.text.words import sexes_of

Labels = tuple[str, ...]
_CODE = re.compile(r"(?i:code|order|index|\biso|(?<![a-z])id\b)|ID\b")


def fill_down(table: Table, index: int, account: Account) -> None:
    """Give each row its label in a column of groups."""
    cells, header = table.column(index), table.headers[index]
    if NoValue in set(map(type, cells)):
        at = next(at for at, cell in enumerate(cells) if isinstance(cell, NoValue))
        raise InputError(f"{table.rows[at].place}, {header}: {cells[at].reason}")
    if (filled := filled_down(cells)) is not cells:
        table.rows.columns[index] = filled
        account.note(f"Empty cells in {header} were read as the label above them.")


def meanings(labels: Iterable[str]) -> dict[str, str]:
    """What a column's labels stand for, in whatever language or case. A date stands for its year."""
    distinct = dict.fromkeys(labels)
    sexes = sexes_of(distinct) if len(distinct) < 6 else {}
    return {label: sexes.get(label) or year_of(label).casefold() for label in distinct}


def matching(cells: Iterable[Any], wanted: Any) -> set[Any]:
    """The cells that say `wanted`, or else those that mean it."""
    text, labels = " ".join(text_of(wanted).split()), {cell: text_of(cell) for cell in set(cells)}
    if same := {cell for cell, label in labels.items() if label.casefold() == text.casefold()}:
        return same
    meant, sought = meanings(labels.values()), meanings([text])[text]
    return {
        cell
        for cell, label in labels.items()
        if meant[label] == sought and (label == year_of(label) or text == year_of(text))
    }


def selected(table: Table, index: int, wanted: Any, account: Account) -> Table:
    """The rows that have `wanted` in a column."""
    cells, header, text = table.column(index), table.headers[index], shown(text_of(wanted))
    if not (found := matching(cells, wanted)):
        there = list(dict.fromkeys(map(text_of, cells)))
        close = [label for label in there if folded(wanted) in label.casefold()][:1]
        cure = "".join(f"; try --where {pasted(f'{table.name_of(index)}={label}')}" for label in close)
        raise InputError(f"no row has {text} in {header}; it has {listed(list(map(shown, there)))}{cure}")
    kept = list(compress(count(), map(found.__contains__, cells)))
    account.used.append(f"Kept the {len(kept)} rows with {shown(text_of(cells[kept[0]]))} in {header}")
    saw_use(table, [index], f"only {text}")
    return replace(table, rows=table.rows.take(kept))


def grouped(table: Table, by: Sequence[int], key: int | None) -> dict[Labels, Sequence[int]]:
    """Rows by their labels. Labels that differ in case alone are one group, unless keys would repeat."""
    runs: dict[tuple[Any, ...], list[range]] = {}
    start = 0
    for cells, run in groupby(zip(*map(table.column, by), strict=True)):
        runs.setdefault(cells, []).append(range(start, start := start + len(list(run))))
    groups: dict[Labels, Sequence[int]] = {}
    first: dict[Labels, Labels] = {}
    for cells, own in runs.items():
        labels, ats = tuple(map(text_of, cells)), own[0] if len(own) == 1 else list(chain(*own))
        twin = first.setdefault(tuple(map(str.casefold, labels)), labels)
        if twin in groups and key is not None:
            seen, keys = (set(map(text_of, picked(table.column(key), rows))) for rows in (groups[twin], ats))
            twin = labels if seen & keys else twin
        groups[twin] = [*groups[twin], *ats] if twin in groups else ats
    return groups


def splitting(table: Table, key: int, by: Sequence[int], used: Collection[int]) -> list[int]:
    """The columns that tell apart rows with the same key: each label of theirs has most of the keys.

    Of two that do so alike, a name or a year comes before a code.
    """

    def rank(i: int) -> tuple[bool, bool]:
        named = table.holds_years(i) or table.headers[i].made or any(map(is_words, table.sample(i)))
        return "code" in table.headers[i].heading.words or bool(
            _CODE.search(table.headers[i].text)
        ), not named

    keys, found = table.column(key), []
    groups: list[Any] = list(zip([0] * len(keys), *map(table.column, by), strict=True))
    rows, each = len(set(zip(groups, keys, strict=True))), len(set(groups))
    for i in sorted(set(range(len(table.headers))) - {key, *by, *used}, key=rank):
        if rows == len(keys):
            break
        finer = list(zip(groups, filled_down(table.column(i)), strict=True))
        more, parts = len(set(zip(finer, keys, strict=True))), len(set(finer))
        if more > rows and more / parts > 0.6 * rows / each:
            groups, rows, each = finer, more, parts
            found.append(i)
    return sorted(found)


def label_value(label: str) -> str | int | None:
    """A group's label for the summary. A whole number is one, unless it is a code like 007."""
    return int(label) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", label) else label or None


def column_settings(
    request: Request,
    table: Table,
    rows: Sequence[Row],
    columns: Mapping[str, int],
    sexes: Mapping[str, str],
    given: Mapping[str, Any],
    account: Account,
) -> dict[str, Any]:
    """The settings whose columns hold one value throughout `rows`. Those `given` by the user win."""
    found = {}
    for setting in request.settings:
        if (i := columns.get(setting.name)) is None:
            continue
        name, header = setting.name, table.headers[i]
        own = sexes if name == SEX else {}
        filled = {folded(row.cells[i]): row for row in rows if row.cells[i] is not None}
        try:
            values = {_setting_in(setting, row, i, own) for row in filled.values()}
        except InputError:
            if name not in given:
                raise
            continue
        if name in given:
            if values - {given[name]}:
                account.note(f"{name}={text_of(given[name])} was used as given, though {header} differs.")
        elif len(values) > 1 and not setting.options:
            account.note(f"{header} holds several values, and was not used for the setting {name}.")
        elif len(values) > 1:
            cure = f"pass --by {pasted(table.name_of(i))}, or one value, as in --set {name}={min(values)}"
            raise InputError(f"{header} is named like a setting, but holds several values; {cure}")
        elif values:
            found[name] = values.pop()
    return found


def _setting_in(setting: Setting, row: Row, index: int, sexes: Mapping[str, str]) -> Any:
    cell = sexes.get(row.cells[index], row.cells[index])
    if isinstance(cell, NoValue):
        raise InputError(f"{row.place}, {setting.name}: {cell.reason}")
    try:
        return setting.read(cell)
    except InputError as refusal:
        raise InputError(
            f"{row.place}, {refusal}, or pass --set {setting.name}={_example(setting)}"
        ) from None


def _example(setting: Setting) -> str:
    return text_of(setting.default) or next(iter(setting.options), "NUMBER")
