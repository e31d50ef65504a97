"""Tables made long: blocks side by side, and sections one under another, become rows with labels."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from demogxl.core.errors import shown
from demogxl.reading.options import listed
from demogxl.reading.tables.headers import Matcher
from demogxl.reading.tables.table import Header, Rows, Table
from demogxl.reading.text.cells import (
    MISSING,
    REMARK,
    TOTAL,
    age_readings,
    is_numeric,
    is_period,
    is_total_label,
    is_words,
    says,
    unmarked,
)
from demogxl.reading.text.heading import heading
from demogxl.reading.text.words import CAMEL, SEX_INITIALS, SEX_WORDS, sex_among, sexes_of, squashed, words

_PIECES = re.compile(r"[\s_,;:()\[\]/]+|(?<![0-9])-|-(?![0-9])|(?<=[a-zA-Z])(?=[12][0-9]{3}\b)")
RESIDENCES = {"rural", "urban"}
Labels = dict[str, str]  # what a column's header says of its population: its sex, year, residence or group


def holds_numbers(table: Table, i: int) -> bool:
    cells = table.sample(i)
    numbers = sum(is_numeric(cell) or says(MISSING, cell) for cell in cells)
    return numbers > len(cells) / 2 and not table.holds_years(i)


def _stacked(
    table: Table, headers: list[Header], blocks: Sequence[tuple[Labels, list[int | None]]], names: Labels
) -> Table:
    """The blocks one under another. Each has its labels, and for each header the column that fills it."""
    height, old = len(table.rows), table.rows.place

    def place(at: int, column: int | None) -> str:
        labels, sources = blocks[at // height]
        source = sources[column] if column is not None and column < len(sources) else None
        return old(at % height, source) + f" ({', '.join(labels.values())})" * bool(labels)

    columns = [
        list(chain.from_iterable([None] * height if i is None else table.column(i) for i in sources))
        for sources in zip(*(sources for _, sources in blocks), strict=True)
    ]
    columns += [
        list(chain.from_iterable([labels.get(kind)] * height for labels, _ in blocks)) for kind in names
    ]
    made = [Header(name, name, "in the headers", made=True) for name in names.values()]
    return replace(table, headers=headers + made, rows=Rows(columns, place))


def continued(table: Table, matcher: Matcher) -> Table:
    """A table whose later ages stand to the right, under the same headers again."""
    keys = [i for i, header in enumerate(table.headers) if matcher.is_age(header) and table.has_data(i)]
    ages = [{c for c in table.sample(i) if age_readings(c)} for i in keys] if len(keys) > 1 else []
    if not ages or sum(map(len, ages)) != len(set().union(*ages)) or not all(ages):
        return table
    ends = [*keys[1:], len(table.headers)]
    blocks = [[i for i in range(*span) if table.headers[i].text] for span in zip(keys, ends, strict=True)]
    heads = {tuple((table.headers[i].own, table.headers[i].heading.sex) for i in block) for block in blocks}
    if len(heads) > 1 or len(blocks[0]) < 2:
        return table
    headers = [table.headers[i] for i in (*range(keys[0]), *blocks[0])]
    long = _stacked(table, headers, [({}, [*range(keys[0]), *block]) for block in blocks], {})
    filled = [row.at for row in long.rows if any(cell is not None for cell in row.cells[keys[0] :])]
    note = f"The table goes on in {listed([table.headers[i].letter for i in keys[1:]])}."
    return replace(long, rows=long.rows.take(filled), notes=(*table.notes, note))


def sectioned(table: Table) -> Table:
    """A table in sections, each under a line that names it, with a column of those names."""
    left = next((i for i in range(len(table.headers)) if table.has_data(i)), 0)
    texts = {at: table.column(left)[at] for at in table.rows.lone(left) if len(table.headers) > left + 1}
    starts = {
        at: text
        for at, text in texts.items()
        if is_words(text) and not (at + 1 in texts or age_readings(text) or REMARK.match(text))
        if at + 1 < len(table.rows) and any(map(is_numeric, table.rows[at + 1].cells))
    }
    if starts and any(at not in texts for at in range(min(starts))):
        starts = {0: table.titles[-1], **starts} if table.titles else {}
    if len(set(starts.values())) < 2:
        return table
    names: list[Any] = [None] * len(table.rows)
    for at, end in zip(starts, [*list(starts)[1:], len(names)], strict=True):
        names[at:end] = [starts[at]] * (end - at)
    sexes = {name: sex_among(heading(name).words, letters=False) for name in starts.values()}
    by_sex = all(sexes.values()) and len(set(sexes.values())) == len(sexes)
    name = "sex" if by_sex else "section"
    columns = [*table.rows.columns, [sexes.get(cell) for cell in names] if by_sex else names]
    rows = Rows(columns, table.rows.place).take([at for at in range(len(names)) if at not in texts])
    headers = [*table.headers, Header(name, name, "in the lines between the rows", made=True)]
    outside = table.outside + [(row, "no data") for row in table.rows.some(texts)]
    return replace(table, headers=headers, rows=rows, outside=outside)


def _taken(part: str, is_label: Any) -> tuple[str, str]:
    """The one piece of a header that `is_label`, and the rest. A unit like "per 1,000 women" stays whole."""
    if is_label(unmarked(part)):
        return unmarked(part), ""
    unit = heading(part).unit
    text = CAMEL.sub(" ", part.replace("_", " ").replace(unit.text, " ") if unit else part)
    text = re.sub(r"(?i)\b([mf])[ _]?\(? ?x\b", r"\1x", text)
    pieces = [piece for piece in _PIECES.split(text) if piece]
    labels = [piece for piece in pieces if is_label(piece)]
    labels = [label for label in labels if not says(TOTAL, label)] or labels
    if len(labels) != 1:
        return "", part
    rest = [piece for piece in pieces if not is_label(piece) and squashed(piece) != "sex"]
    return labels[0], " ".join(rest + ([unit.text] if unit else []))


def _dimensions(parts: dict[int, str], with_sexes: bool) -> tuple[dict[int, Labels], dict[int, str]]:
    """One row of the header as each column's labels, and what is left of its text."""
    tests = {
        "year": is_period,
        "residence": lambda text: squashed(text) in RESIDENCES or squashed(text) == "total",
        "sex": lambda text: (
            set(words(text)) - {"sex"} in ({word} for word in chain(SEX_WORDS, *SEX_INITIALS))
        ),
    }
    labels: dict[int, Labels] = {i: {} for i in parts}
    for kind, test in tests.items():
        taken = {i: _taken(part, test) for i, part in parts.items()}
        found = {label for label, _ in taken.values()} - {""}
        if kind == "sex":
            sexes = sexes_of(found)
            in_words = {sex for label, sex in sexes.items() if len(label) > 1}
            meant = with_sexes and (in_words - {"both"} or {"male", "female"} <= set(sexes.values()))
        else:
            meant = found if kind == "year" else RESIDENCES & set(map(squashed, found))
        for i, (label, rest) in taken.items() if meant else ():
            if label:
                labels[i][kind], parts = label, parts | {i: rest}
    return labels, parts


def melted(table: Table, matcher: Matcher, with_sexes: bool) -> Table:
    """Columns for each sex, year, residence or other group as rows, with a column for each of these."""
    plain, headers = table, table.headers
    ages = {i for i, h in enumerate(headers) if matcher.is_age(h)}
    wide = [i for i, h in enumerate(headers) if h.parts and h.text and (i in ages or holds_numbers(table, i))]
    labels: dict[int, Labels] = {i: {} for i in wide}
    levels = []
    for level in zip(*(headers[i].parts for i in wide), strict=True):
        found, rest = _dimensions(dict(zip(wide, level, strict=True)), with_sexes)
        labels = {i: found[i] | labels[i] for i in wide}
        levels.append(rest)
    values = [i for i in wide if i not in ages and (labels[i] or any(matcher.measures(r[i]) for r in levels))]
    values = values or [i for i in wide if i not in ages and len(set(filter(None, headers[i].parts))) > 1]
    texts = dict.fromkeys(level[i] for level in levels for i in values)
    levels = _without_groups(levels, values, labels, matcher)
    kept = {text for i in values for text in ("", *labels[i].values(), *(level[i] for level in levels))}
    if left := [shown(text) for text in texts if text not in kept]:
        note = f"{listed(left)} in the headers was taken to name the table, and not its measures."
        table = replace(table, notes=(*table.notes, note))
    wide = [i for i in wide if labels[i] or i in values]
    kinds = list(dict.fromkeys(kind for i in wide for kind in labels[i]))
    if not kinds or not values:
        return plain
    measures: dict[tuple[str, int], list[int]] = {}
    seen: Counter[Any] = Counter()
    for i in wide:
        text = " ".join(dict.fromkeys(filter(None, (level[i] for level in levels))))
        if matcher.counts(text):  # the people of all groups are not those of each
            labels[i] = {kind: _total(kind, labels) for kind in kinds if kind != "year"} | labels[i]
        seen[twin := (text.casefold(), *sorted(labels[i].items()))] += 1
        measures.setdefault((text.casefold(), seen[twin]), []).append(i)
    most = max(len(labels[i]) for i in values)
    distinct = {tuple(sorted(labels[i].items())): labels[i] for i in values if len(labels[i]) == most}
    stub = [i for i in range(len(headers)) if i not in wide and table.has_data(i)]
    blocks: list[tuple[Labels, list[int | None]]] = []
    for own in distinct.values():
        within = [[i for i in columns if labels[i].items() <= own.items()] for columns in measures.values()]
        blocks.append((own, [*stub, *(max(c, key=lambda i: len(labels[i]), default=None) for c in within)]))
    persons = any(squashed(own.get("sex", "")) == "person" for own in distinct.values())
    new = [_measure_header(headers, columns, levels, persons) for columns in measures.values()]
    for j, columns in enumerate(measures.values()):  # a count of several years stays one
        years = max(heading(labels[i].get("year", "")).period.years for i in columns)
        if years > 1 and matcher.counts(new[j].text):
            new[j] = new[j]._replace(text=f"{new[j].text} ({years} years)")
    names = {kind: kind for kind in kinds if any(kind in own for own in distinct.values())}
    if "year" in names and stub and "\\" in headers[stub[-1]].text:  # a corner like "geo\time"
        text, _, names["year"] = headers[stub[-1]].text.partition("\\")
        headers = [h._replace(text=text, own=text) if i == stub[-1] else h for i, h in enumerate(headers)]
    return _stacked(table, [*(headers[i] for i in stub), *new], blocks, names)


def _total(kind: str, labels: Mapping[int, Labels]) -> str:
    found = (own[kind] for own in labels.values() if kind in own)
    return next((label for label in found if is_total_label(label)), "Total")


def _without_groups(
    levels: list[dict[int, str]], values: list[int], labels: dict[int, Labels], matcher: Matcher
) -> list[dict[int, str]]:
    """The rows of the header that say what is measured. Others that tell columns apart become `labels`."""

    def names_measures(level: dict[int, str]) -> bool:
        return any(matcher.measures(level[i]) for i in values)

    def told_apart(kept: list[dict[int, str]]) -> int:
        return len({(*labels[i].values(), *(level[i] for level in kept)) for i in values})

    kept = [level for level in levels if names_measures(level)]
    for level in reversed(levels):
        if any(level is other for other in kept):
            continue
        if any(heading(level[i]).unit or heading(level[i]).period.years > 1 for i in values):
            kept.append(level)
        elif told_apart([*kept, level]) > told_apart(kept):
            if not all(level[i] for i in values) or len(levels) == 1:
                kept.append(level)
                continue
            kind = "group" + "2" * any("group" in own for own in labels.values())
            for i in labels.keys() if kind == "group" else values:
                labels[i] |= {kind: level[i]} if i in values or (level[i] and labels[i]) else {}
        elif not kept and len({level[i] for i in values}) == 1 and level is levels[-1]:
            kept.append(level)
    others = [i for i in labels if i not in values]  # each block's own ages keep their whole header
    return [
        level if any(level is k for k in kept) else dict.fromkeys(values, "") | {i: level[i] for i in others}
        for level in levels
    ]


def _measure_header(
    headers: list[Header], columns: list[int], levels: list[dict[int, str]], persons: bool
) -> Header:
    parts = list(dict.fromkeys(filter(None, (level[columns[0]] for level in levels))))
    named = [part for part in parts if heading(part).names_something]
    blank = [] if named else ["persons" if persons else "value"]
    letters = [headers[i].letter for i in columns]
    place = letters[0] if len(letters) == 1 else f"{letters[0]} to {letters[-1]}"
    return Header(" ".join(blank + parts), (named or blank)[-1], place)
