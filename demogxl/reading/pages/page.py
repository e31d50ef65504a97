"""A sheet of cells, before anything is known of the table on it."""

from dataclasses import dataclass, field
from typing import Any

from demogxl.xlsx.addresses import Area

MOST_CELLS = 50_000_000


@dataclass(frozen=True)
class NoValue:
    """A cell that is not empty and yet has no value. `reason` says why, and what to do."""

    reason: str

    def __str__(self) -> str:
        return ""


@dataclass(frozen=True)
class Page:
    """Rows of cells from A1 on, which may differ in length. An empty cell is None or empty text."""

    rows: list[list[Any]]
    name: str = ""  # of a workbook's sheet
    hidden: bool = False
    separator: str = ""  # of a text file; a space stands for any run of them
    note: str = ""  # what had to be assumed in order to read it
    first_row: int = 1  # the number by which the user knows the first row
    names: dict[str, Area] = field(default_factory=dict)  # the workbook's defined names on it, in lower case
    done: tuple[str, ...] = ()  # what was done to it, which is reported
