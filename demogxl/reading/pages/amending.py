"""Pages as the user overrules them: rows left out, and labels renamed."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from demogxl.core.errors import Fault, InputError, shown
from demogxl.reading.options import Options, listed, pasted
from demogxl.reading.pages.page import Page
from demogxl.reading.text.cells import cleaned, is_numeric, text_of
from demogxl.xlsx.addresses import column_letters

_SPAN = re.compile(r"([0-9]{1,9})(?:(-)([0-9]{1,9})?)?")
_PLACED = re.compile(r"([A-Z]{1,3})([0-9]{1,9})?:(.*)", re.DOTALL)
Cell = tuple[int, int]  # its row and its column, from 0


def amended(pages: list[Page], options: Options) -> list[Page]:
    """Every row keeps its number. Of files that are joined, only some may have a label."""
    spans = _spans(options.skip_rows)
    if not (spans or options.rename):
        return pages
    sheet = str(options.sheet).strip().casefold()
    chosen = [i for i, page in enumerate(pages) if page.name.strip().casefold() == sheet]
    chosen = chosen or [i for i in range(len(pages)) if str(i + 1) == sheet] or list(range(len(pages)))
    last = max(pages[i].first_row + len(pages[i].rows) - 1 for i in chosen)
    if beyond := [first for first, _ in spans if first > last]:
        raise InputError(f"--skip-rows: there is no row {beyond[0]}; the last is {last}")
    pages, unmet = list(pages), set(options.rename)
    for i in chosen:
        pages[i] = _without(pages[i], spans)
        found = {
            old: cells for old in options.rename if (cells := _cells(pages[i], old, options.rename[old]))
        }
        pages[i] = _renamed(pages[i], found, options)
        unmet -= set(found)
    if unmet and not options.join:
        problem = f"--rename: no cell says {shown(min(map(text_of, unmet)))}"
        raise InputError(problem, cure="give the whole text of one cell")
    return pages


def _spans(rows: Any) -> list[tuple[int, int | None]]:
    """From "5,9-12,40-", a number, or a list of these."""
    items = rows if isinstance(rows, Iterable) and not isinstance(rows, str) else [rows]
    spans = []
    for text in filter(None, (part.strip() for item in items for part in text_of(item).split(","))):
        span = _SPAN.fullmatch(re.sub(" *- *", "-", text))
        if not span or int(span[3] or span[1]) < int(span[1]):
            raise InputError(f"--skip-rows: found {shown(text)}; give rows' numbers, as in 5,9-12")
        spans.append((int(span[1]), None if span[2] and not span[3] else int(span[3] or span[1])))
    return spans


def _without(page: Page, spans: list[tuple[int, int | None]]) -> Page:
    if not spans:
        return page
    rows, end = list(page.rows), page.first_row + len(page.rows)
    for first, last in spans:
        for number in range(max(first, page.first_row), end if last is None else min(last + 1, end)):
            rows[number - page.first_row] = []
    named = [str(first) if first == last else f"{first}-{last or end - 1}" for first, last in spans]
    plural = "s" * (len(spans) > 1 or "-" in named[0])
    return replace(page, rows=rows, done=(*page.done, f"Skipped row{plural} {listed(named)}: as asked"))


def _label(cell: Any) -> str:
    return text_of(cleaned(cell))


def _saying(page: Page, label: str) -> list[Cell]:
    """The cells that say it, or else those that do in another case: lx is not Lx."""
    texts = {cell: _label(cell) for cell in {cell for row in page.rows for cell in row}}
    same = {cell for cell, text in texts.items() if text == label}
    same = same or {cell for cell, text in texts.items() if text.casefold() == label.casefold()}
    return [(at, i) for at, row in enumerate(page.rows) for i, cell in enumerate(row) if cell in same]


def _address(page: Page, cell: Cell) -> str:
    return f"{column_letters(cell[1] + 1)}{cell[0] + page.first_row}"


def _cells(page: Page, old: Any, new: Any) -> list[Cell]:
    """Those that `old` names: a label anywhere, "A:label" in a column, or "A7:label" in one cell."""
    label = _label(old)
    cells = _saying(page, label) if label else []
    if not cells and (placed := _PLACED.fullmatch(label)):
        return [
            (at, i)
            for at, i in _saying(page, placed[3].strip())
            if column_letters(i + 1) == placed[1] and (not placed[2] or int(placed[2]) == at + page.first_row)
        ]
    if is_numeric(label) and len({i for _, i in cells}) > 1:
        first = min(cells, key=lambda cell: cell[1])
        meant = pasted(f"{column_letters(first[1] + 1)}:{label}={text_of(new)}")
        places = listed([_address(page, cell) for cell in cells], 4)
        raise InputError(
            f"--rename: {label} stands in {places}, and may be data",
            cure=f"name its column, as in --rename {meant}",
            fault=Fault.AMBIGUOUS,
        )
    return cells


def _renamed(page: Page, found: dict[Any, list[Cell]], options: Options) -> Page:
    """All at once, so that two labels can change places."""
    rows, done = list(page.rows), list(page.done)
    for old, cells in found.items():
        new = text_of(options.rename[old])
        for at, i in cells:
            rows[at] = [*rows[at][:i], new, *rows[at][i + 1 :]]
        places = listed([_address(page, cell) for cell in cells], 3)
        done.append(f"Read {shown(text_of(old))} as {shown(new)} in {places}")
    return replace(page, rows=rows, done=tuple(done))
