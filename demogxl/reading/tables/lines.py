"""The rows of a page that are not empty, cleaned, and which of them are worth a closer look."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count, takewhile, zip_longest
from typing import Any

from demogxl.reading.pages.page import Page
from demogxl.reading.tables.table import (
    SAMPLE,
    Rows,
    picked,
    spread_over,
)
from demogxl.reading.text.cells import (
    age_readings,
    cleaned,
    cleaned_column,
    is_numeric,
    is_period,
    is_words,
    shapes,
    text_of,
)
from demogxl.xlsx.addresses import Area, column_letters


@dataclass
class Lines:
    """The rows of a page that are not empty, or its columns, all equally long."""

    page: Page
    rows: Rows
    letters: list[str]  # where each cell of a row stands
    after_gap: set[int]  # those that follow an empty one
    odd: Sequence[int]  # those that may be anything but data; in a long table they are few
    titles: list[str]  # the lines just above the cells that the user named
    across: bool = False

    def titles_above(self, top: int) -> list[str]:
        """The lines of prose above a row, back to any earlier table."""
        above = self.rows.some(range(top - 1, max(top - 30, -1), -1))
        prose = list(
            takewhile(
                lambda row: bool(age_readings(row.cells[0])) + sum(map(_is_value, row.cells[1:])) < 2, above
            )
        )
        return [*self.titles, *(line_of(row.cells) for row in reversed(prose))]


def _is_value(cell: Any) -> bool:
    return is_numeric(cell) and not is_period(cell)


def line_of(cells: Sequence[Any]) -> str:
    """A row of prose as it stood before its commas split it."""
    return ",".join(text_of(cell) for cell in cells if cell is not None)[:300]


def lines_of(page: Page, area: Area | None, across: bool = False) -> Lines:
    top, left = (area.top, area.left) if area else (1, 1)
    rows = [row[left - 1 : area.right] for row in page.rows[top - 1 : area.bottom]] if area else page.rows
    columns = [cleaned_column(column) for column in zip_longest(*rows, fillvalue="")]
    first, height = page.first_row + top - 1, len(rows)
    letters = [f"column {column_letters(left + i)}" for i in range(len(columns))]
    lines = Rows(columns, lambda at, _: f"row {first + at}")
    if across:
        places, letters = letters, [f"row {first + at}" for at in range(height)]
        lines = Rows([row.cells for row in lines], lambda at, _: places[at])
    empty = lines.lone(-1)
    after_gap = {at - before for before, at in enumerate(empty)}
    if gone := set(empty):
        lines = lines.take([at for at in range(len(lines)) if at not in gone])
    if not across and (again := _lower_the_labels(lines)):
        lines = lines.take([at for at in range(len(lines)) if at not in again])
        after_gap = {at - sum(other < at for other in again) for at in after_gap}
    above = [[*map(cleaned, row[left - 1 : area.right])] for row in page.rows[: top - 1][-6:]] if area else []
    prose = takewhile(lambda cells: not any(map(is_numeric, cells)), reversed(above))
    titles = [line for cells in prose if (line := line_of(cells))][::-1]
    return Lines(page, lines, letters, after_gap, _odd_rows(lines, after_gap), titles, across)


def _lower_the_labels(rows: Rows) -> set[int]:
    """Where each block's name stands beside its own row of years, move it down to the block's first row.

    Gives the rows that then only repeat the years.
    """
    top = rows.some(range(min(len(rows) - 1, 30)))
    first = next((row for row in top if sum(map(is_period, row.cells)) > 1), None)
    filled = [i for i, cell in enumerate(first.cells) if cell is not None] if first else []
    if not first or not is_words(first.cells[left := filled[0]]) or filled[1] == left + 1:
        return set()
    names, year = rows.columns[left], first.cells[filled[1]]
    alike = (at for at, cell in enumerate(rows.columns[filled[1]][:-1]) if cell == year)
    heads = [at for at in alike if rows[at].cells[left + 1 :] == first.cells[left + 1 :]]
    if len({names[at] for at in heads}) < 2 or any(names[at + 1] is not None for at in heads):
        return set()
    for at in heads:
        names[at], names[at + 1] = None, names[at]
    return set(heads[1:])


def _odd_rows(rows: Rows, after_gap: set[int]) -> Sequence[int]:
    """The first rows, and those at or after a break in the column that is fullest of numbers."""
    if len(rows) < 2 * SAMPLE:
        return range(len(rows))
    sample = spread_over(range(len(rows)))[::5]
    forms = shapes(max(rows.columns[::-1], key=lambda column: sum(map(is_numeric, picked(column, sample)))))
    others = {form for form in set(forms) if not is_numeric(form)}
    breaks = list(compress(count(), map(others.__contains__, forms if others else ())))
    return sorted({*range(50), *after_gap, *breaks, *(at + 1 for at in breaks)} - {len(rows)})
