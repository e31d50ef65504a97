"""First stage: text files, workbooks and DataFrames in, pages of cells out."""

import re
from dataclasses import replace
from typing import Any

from demogxl.core.arguments.grid import is_blank
from demogxl.core.errors import InputError
from demogxl.reading.pages.archives import unpacked
from demogxl.reading.pages.json_stat import is_json, json_stat_pages
from demogxl.reading.pages.others import refuse_other_formats
from demogxl.reading.pages.page import Page
from demogxl.reading.pages.pc_axis import is_pc_axis, pc_axis_pages
from demogxl.reading.pages.spss import is_spss, spss_pages
from demogxl.reading.pages.text import text_page
from demogxl.reading.pages.workbooks import is_workbook, workbook_pages

# For each format: whether some bytes are in it, and their pages. Any others are read as delimited text.
FORMATS = [
    (is_workbook, workbook_pages),
    (is_spss, spss_pages),
    (is_json, json_stat_pages),
    (is_pc_axis, pc_axis_pages),
]


def file_pages(content: bytes, encoding: str | None = None, separator: str | None = None) -> list[Page]:
    """The pages of a file, whose format is told by its content. An archive's files are like sheets."""
    members = unpacked(content)
    pages: list[Page] = []
    refusals: list[InputError] = []
    for name, member in members.items():
        read = next((read for is_one, read in FORMATS if is_one(member)), None)
        try:
            refuse_other_formats(member)
            found = read(member, encoding) if read else [text_page(member, encoding, separator)]
        except InputError as refusal:
            if len(members) == 1:
                raise
            refusals += [refusal.within(name)] * bool(read)
            continue  # an archive may also hold its documentation
        pages += [replace(p, name=f"{name} {p.name}".strip()) if len(members) > 1 else p for p in found]
    if refusals and not pages:
        raise refusals[0]
    if not pages:
        raise InputError("it holds no table that can be read; unpack it, and name the table's file")
    return list(map(_with_keys_apart, pages))


def _with_keys_apart(page: Page) -> Page:
    """Several keys may share the first column, joined by commas, under a header like "sex,age,geo"."""
    for at, row in enumerate(page.rows[:20]):
        if (
            len(row) > 1
            and isinstance(row[0], str)
            and re.fullmatch(r"[^\W\d]\w*(?:,[^\W\d]\w*)+(?:\\[\w ]+)? *", row[0])
        ):
            body, commas = page.rows[at:], row[0].count(",")
            if all(str(row[0]).count(",") == commas for row in body if any(row[1:])):
                apart = [[*str(row[0]).split(","), *row[1:]] if any(row[1:]) else row for row in body]
                return replace(page, rows=page.rows[:at] + apart)
    return page


def frame_page(frame: Any) -> Page:
    """A DataFrame under its header. Its index counts as columns, unless it only numbers the rows."""
    if any(name is not None for name in frame.index.names) or not _only_numbers_rows(frame.index):
        headers = list(frame.index.names)
        levels = [frame.index.get_level_values(i) for i in range(len(headers))]
        kept = [(h, level) for h, level in zip(headers, levels, strict=True) if h not in list(frame.columns)]
    else:
        kept = []
    kept += [(header, frame.iloc[:, i]) for i, header in enumerate(frame.columns)]
    columns = [[_header(header), *map(_plain, values.tolist())] for header, values in kept]
    return Page([list(row) for row in zip(*columns, strict=True)], first_row=0)


def _only_numbers_rows(index: Any) -> bool:
    """Whole numbers, and not the lower bounds of age groups."""
    return index.dtype.kind in "iu" and not (len(index) > 2 and all(n % 5 == 0 or n == 1 for n in index))


def _header(header: Any) -> Any:
    parts = header if isinstance(header, tuple) else (header,)
    named = [_plain(part) for part in parts if not str(part).startswith("Unnamed: ") and not is_blank(part)]
    return named[0] if len(named) == 1 else " ".join(map(str, named))


def _plain(value: Any) -> Any:
    if getattr(value, "closed", None) == "left":  # pandas.cut(..., right=False)
        return f"{value.left:g}+" if value.right == float("inf") else f"{value.left:g}-{value.right:g}"
    return None if is_blank(value) else value
