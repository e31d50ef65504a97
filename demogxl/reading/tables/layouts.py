"""The ways in which a table can lie on a page: down it, across it, or with a row for each population."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise, takewhile
from typing import Any

from demogxl.reading.request import Wanted
from demogxl.reading.tables.lines import Lines, line_of
from demogxl.reading.tables.statements import result_named
from demogxl.reading.tables.table import (
    Header,
    Row,
    Rows,
    Table,
    numbers_the_columns,
    spread_over,
)
from demogxl.reading.text.cells import (
    MISSING,
    NOT_STATED,
    TOTAL,
    age_readings,
    is_numeric,
    is_period,
    is_words,
    is_year,
    says,
    text_of,
)
from demogxl.reading.text.heading import heading
from demogxl.reading.text.words import words

_HEADER_ROWS = 8
_ABOVE = "above the table"
_STEPS = (1, 4, 5, 10, 15, 20)
_COUNTED = {"person", "people", "number", "rate"}


def _filled(row: Row) -> list[int]:
    return [i for i, cell in enumerate(row.cells) if cell is not None]


def _is_header_part(row: Row, left: int) -> bool:
    """Words, units or years, and not only in the first column, where a title or a section's name stands."""
    first = row.cells[left]
    if (
        numbers_the_columns(row)
        or _filled(row) == [left]
        or (first is not None and first != "x" and (not is_words(first) or age_readings(first)))
    ):
        return False
    numbers = [text_of(cell) for cell in row.cells if is_numeric(cell)]
    if first is None and len(numbers) > 2 and numbers == [str(age) for age in range(len(numbers))]:
        return True  # single ages, under a title that spans them
    return all(
        is_words(cell) or is_period(cell) or (isinstance(cell, str) and re.fullmatch("'000|x|%", cell))
        for cell in row.cells
        if cell is not None
    ) and (first is None or not any(map(is_year, row.cells)))


def _is_title(lines: Lines, at: int) -> bool:
    """Whether a row is prose with a header of its own under it. Separators may have split it into cells."""
    if at + 1 == len(lines.rows):
        return False
    row, below = lines.rows[at], lines.rows[at + 1]
    filled = _filled(row)
    if filled == [0] and below.cells[0] is None:  # or else the corner of a header of two rows
        return "age" not in words(text_of(row.cells[0]))[:2]
    if not is_words(below.cells[0]) or age_readings(below.cells[0]) or filled != list(range(len(filled))):
        return False
    loose = filled[-1] != _filled(below)[-1] or any(text_of(cell).endswith((",", ":")) for cell in row.cells)
    return len(filled) == 1 < len(row.cells) or (
        at + 1 in lines.after_gap and loose and len(_filled(below)) > 1
    )


def _is_unit_of_years(row: Row, below: Row) -> bool:
    """A unit set flush right over a row of years is that of the table, and not of the last year."""
    unit = heading(line_of(row.cells)).unit
    return unit is not None and sum(map(is_period, below.cells)) > 2


def _header_rows(lines: Lines, at: int) -> range:
    """The rows of the header that includes row `at`."""
    rows, top, end = lines.rows, at, at + 1
    left = min(i for row in rows.some(range(at, min(at + 4, len(rows)))) for i in _filled(row))

    def goes_on(at: int) -> bool:
        """Also over a word alone in the first column, if more of the header follows."""
        if _filled(rows[at]) == [left] and at + 1 < len(rows) and rows.columns[left][at + 1] is None:
            return is_words(rows.columns[left][at]) and _is_header_part(rows[at + 1], left)
        return _is_header_part(rows[at], left)

    while end - top < _HEADER_ROWS and end < len(rows) and goes_on(end):
        end += 1
    while end - top < _HEADER_ROWS and top and _is_header_part(rows[top - 1], left):
        corners = [cell for cell in rows.columns[left][top - 1 : end] if cell is not None]
        if len(set(corners)) > 1 and rows.columns[left][top - 1] is not None:
            break  # such as "Country: India"
        if len(_filled(rows[top - 1])) == 1 and len(line_of(rows[top - 1].cells).split()) > 5:
            break  # a title in the middle of the page
        if _filled(rows[top - 1]) == _filled(rows[top])[-1:] and _is_unit_of_years(rows[top - 1], rows[top]):
            break
        top -= 1
    return range(top, end)


def _headers(block: list[Row], letters: list[str]) -> list[Header]:
    """A title that spans several columns stands over the first of them alone."""
    texts = [[text_of(cell) for cell in row.cells] for row in block]
    starts = [
        [any(row[i] for row in texts[:level]) for i in range(len(letters))] for level in range(len(texts))
    ]
    for level in reversed(range(len(texts) - 1)):
        upper, below = texts[level], [any(column) for column in zip(*texts[level + 1 :], strict=True)]
        for i in range(1, len(upper)):
            if not upper[i] and below[i] and below[i - 1] and not starts[level][i]:
                upper[i] = upper[i - 1]
    if len(texts) > 1:
        _spread_units(texts[-2], texts[-1], starts[-2])
    headers = []
    for letter, column in zip(letters, zip(*texts, strict=True), strict=True):
        parts = list(dict.fromkeys(filter(None, column)))
        named = [part for part in parts if heading(part).names_something]
        headers.append(Header(" ".join(parts), named[-1] if named else " ".join(parts), letter, column))
    return headers


def _spread_units(years: list[str], units: list[str], starts: list[bool]) -> None:
    """A unit under the first of several years is that of them all, until another title `starts`."""
    for i in range(1, len(units)):
        if units[i - 1] and not (units[i] or starts[i]) and all(map(is_period, years[i - 1 : i + 1])):
            head = heading(units[i - 1])
            units[i] = units[i - 1] if head.unit or set(head.words) & _COUNTED else ""


def _fault(lines: Lines, header: list[Row], body: Rows) -> str:
    """In a text file, numbers that have slipped into the wrong column."""
    if lines.across or not lines.page.separator or not header:
        return ""
    width, spaced = max(max(_filled(row)) for row in header) + 1, lines.page.separator == " "
    beyond = [
        at for column in body.columns[width : width + 1] for at, c in enumerate(column) if c is not None
    ]
    short = [at for at, cell in enumerate(body.columns[width - 1]) if cell is None] if spaced else []
    for row in map(body.__getitem__, sorted({*beyond, *short})):
        if any(map(is_numeric, row.cells[width : width + 1])) and is_numeric(row.cells[width - 1]):
            return (
                f"{row.place} has more values than there are headers; put quotes round numbers that hold the "
                "separator, or give every column a header, or name the table's cells with --cells"
            )
        if spaced and age_readings(row.cells[0]):
            return f"{row.place} has not one value under each header; separate the columns by commas or tabs"
    return ""


def headed_tables(
    lines: Lines, is_name: Callable[[Any], bool], suits: Callable[[Table], bool]
) -> list[Table]:
    """The tables that suit, among those whose header holds a cell that `is_name`."""
    rows = lines.rows
    starts: list[tuple[range, list[Header]]] = []
    for at in lines.odd:
        if (starts and at < starts[-1][0].stop) or not _may_head(
            lines, at, starts[-1][0] if starts else None
        ):
            continue
        cells = rows[at].cells
        if not (any(map(is_name, cells)) or sum(map(is_period, cells)) > 1) or _is_title(lines, at):
            continue
        if starts and not any(header.text for header in starts[-1][1][_filled(rows[at])[0] :]):
            continue  # something else, to the right of the table
        block = _header_rows(lines, at)
        if starts and block.start < starts[-1][0].stop:
            continue
        headers = _headers(rows.some(block), lines.letters)
        sample = rows.take(spread_over(range(block.stop, len(rows))))
        again = starts and headers == starts[-1][1]
        if again or suits(Table(lines.page, "", headers, sample, titles=lines.titles_above(block.start))):
            starts.append((block, headers))
    tables: list[Table] = []
    bodies: list[Sequence[int]] = []
    for (block, headers), end in zip(starts, [*(s[0].start for s in starts[1:]), len(rows)], strict=False):
        body = range(block.stop, _end_of_table(lines, block.stop, end))
        if tables and tables[-1].headers == headers:
            tables[-1].outside += [(row, "the header again") for row in rows.some(block)]
            bodies[-1] = [*bodies[-1], *body]
        else:
            above = [(row, _ABOVE) for row in rows.some(range(block.start))]
            titles, place = lines.titles_above(block.start), rows[block[-1]].place
            tables.append(Table(lines.page, place, headers, rows, above, titles=titles))
            bodies.append(body)
            corner = lines.letters[0], rows[block.start].place
        edges = (corner, (lines.letters[-1], rows[body.stop - 1].place))
        tables[-1].area = ":".join("".join(p.partition(" ")[2] for p in sorted(edge)) for edge in edges)
        tables[-1].outside += [(row, "below the table") for row in rows.some(range(body.stop, end))]
    for table, ats in zip(tables, bodies, strict=True):
        table.rows = rows.take(ats)
        table.fault = _fault(lines, [Row("", [header.text or None for header in table.headers])], table.rows)
    return tables


def _may_head(lines: Lines, at: int, header: range | None) -> bool:
    """Whether a row can be a header, and not data with a word like "women" in them."""
    if not at or (header and lines.rows[at].cells == lines.rows[header[-1]].cells):
        return True

    def is_value(cell: Any) -> bool:
        return is_numeric(cell) or (says(MISSING, cell) and cell != "x")

    pairs = [(column[at], column[at - 1]) for column in lines.rows.columns if is_value(column[at])]
    numbers = sum(not is_year(cell) for cell, _ in pairs)
    follows_data = any(is_value(before) for _, before in pairs) and (numbers or at not in lines.after_gap)
    return not (follows_data or (numbers and header and (at == header.stop or numbers > 2)))


def _end_of_table(lines: Lines, start: int, end: int) -> int:
    """Another table begins with a row of words, after a gap or a title, once there have been numbers."""
    seen = gap = False
    last = start - 1
    for at in lines.odd[bisect_left(lines.odd, start) : bisect_left(lines.odd, end)]:
        if at > last + 1:
            seen, gap = True, False
        cells, last = [cell for cell in lines.rows[at].cells if cell is not None], at
        gap = gap or at in lines.after_gap
        heads = seen and gap and len(cells) > 1 and all(is_words(c) and not age_readings(c) for c in cells)
        if heads and at + 1 < end and any(map(is_numeric, lines.rows[at + 1].cells)):
            return at
        if any(map(is_numeric, cells)):
            seen, gap = True, False
    return end


def bare_table(lines: Lines) -> Table:
    """A table whose columns are known by their letters. Whatever precedes its numbers is no part of it."""
    above = list(takewhile(lambda row: not any(map(is_numeric, row.cells)), lines.rows))
    headed = above and len(_filled(above[-1])) > 1
    top = _header_rows(lines, len(above) - 1).start if headed else len(above)
    headers = _headers(above[top:] or [Row("", [None] * len(lines.letters))], lines.letters)
    body = lines.rows.take(range(len(above), len(lines.rows)))
    outside, fault = [(row, _ABOVE) for row in above[:top]], _fault(lines, above[top:], body)
    return Table(lines.page, "", headers, body, outside, fault, lines.titles_above(top))


def _run_like_ages(cells: list[Any]) -> bool:
    """Bare numbers along a row are ages only if most go on by a usual step. Others are a row of data."""
    if not all(map(is_numeric, cells)):
        return True
    steps = [abs(b - a) for a, b in pairwise(age_readings(cell)[0].lower for cell in cells)]
    usual = sum(step in _STEPS or step == before > 0 for before, step in pairwise([0, *steps]))
    return usual > len(steps) / 2 or (
        len(set(steps)) == len(steps) < 6 and not age_readings(cells[0])[0].lower
    )


def wide_tables(lines: Lines, key: Wanted, is_name: Callable[[Any], bool]) -> Iterator[Table]:
    """A table with ages or years along its header and a row for each population or measure, made long."""
    for at, header in enumerate(islice(lines.rows, 50)):
        ages = [
            i
            for i, cell in enumerate(header.cells)
            if age_readings(cell) and (is_year(cell) if key.quantity.kind == "time" else not is_period(cell))
        ]
        if len(ages) < 3 or not ages[0] or not any(map(is_words, header.cells[: ages[0]])):
            continue
        if key.quantity.kind != "time" and not _run_like_ages([header.cells[i] for i in ages]):
            continue
        among = [
            cell for cell in header.cells[ages[0] : ages[-1]] if is_words(cell) and not age_readings(cell)
        ]
        if sum(not (says(TOTAL, cell) or says(NOT_STATED, cell)) for cell in among) >= len(ages) / 3:
            continue  # a row of data, with codes among its labels
        names = [i for i in range(ages[0]) if not says(TOTAL, header.cells[i])]
        names += [i for i in range(ages[-1], len(header.cells)) if result_named(header.cells[i])]
        spread = [
            i
            for i in _filled(header)
            if i not in names and (i <= ages[-1] or says(NOT_STATED, header.cells[i]))
        ]
        body = [
            row for row in islice(lines.rows, at + 1, None) if any(row.cells[i] is not None for i in ages)
        ]
        measure = next((i for i in names if any(is_name(row.cells[i]) for row in body)), None)
        names = [i for i in names if i != measure]
        measures: dict[str, str] = {}
        found: dict[tuple[Any, ...], list[dict[str, Row]]] = {}
        labels: tuple[Any, ...] = (None,) * len(names)
        for row in body:
            title = "value" if measure is None else text_of(row.cells[measure])
            measures.setdefault(title, row.place)
            labels = tuple(
                old if row.cells[i] is None and i < ages[0] else row.cells[i]
                for i, old in zip(names, labels, strict=True)
            )
            populations = found.setdefault(labels, [{}])
            if title in populations[-1]:
                populations.append({})
            populations[-1][title] = row
        headers = [
            Header(text_of(header.cells[i]), text_of(header.cells[i]), lines.letters[i]) for i in names
        ]
        headers += [
            Header(key.name, key.name, header.place),
            *(Header(t, t, place) for t, place in measures.items()),
        ]
        rows = [
            Row(
                f"{next(iter(own.values())).place}, {lines.letters[i]}",
                [*labels, header.cells[i], *(own[t].cells[i] if t in own else None for t in measures)],
            )
            for labels, populations in found.items()
            for own in populations
            for i in spread
        ]
        kept = {header.place, *(row.place for row in body)}
        outside = [(row, "no data") for row in lines.rows if row.place not in kept]
        fault, titles = _fault(lines, [header], Rows.of(body, len(lines.letters))), lines.titles_above(at)
        yield Table(lines.page, header.place, headers, Rows.of(rows, len(headers)), outside, fault, titles)
        return
