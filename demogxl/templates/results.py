"""A template's answer in Python, which `--combined`, `DG_SUMMARY` and the tests of the native formulas use.

A template's `results` names, as its parameters, the inputs and settings that it needs. An input that is not
filled is None. Ages are `Ages`, names are lists, and numbers are arrays with NaN for a blank. With several
populations, which share their labels and settings, each array has an axis of populations in front.

It refuses what the workbook refuses, through the functions of `core`. What every template checks is done before it
is called: blanks, numbers below their quantity's least, columns of different lengths, and a set of `needs`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from demogxl.cells.array_calls import LabelledAges
from demogxl.core.arguments.grid import Array
from demogxl.core.cautions import Doubts

MAIN = "Tables"
Columns = Mapping[str, Any]
Ages = LabelledAges
Filled = Any  # an input that may be left empty: an array, or None


class Results:
    """The main table of results, any `others` by name, what is doubtful, and the headlines.

    A headline that does not apply is left out, None or NaN. A column that all populations share needs no axis for
    them. The inputs are put in front of a main table that has their rows.
    """

    def __init__(
        self,
        table: Columns | None = None,
        others: Mapping[str, Columns] | None = None,
        /,
        doubts: Any = None,
        **headlines: Any,
    ) -> None:
        self.doubts: Doubts = doubts or {}
        self.tables: dict[str, Columns] = {MAIN: table or {}, **(others or {})}
        self.headlines = headlines


def beside(ages: Array, table: Columns) -> dict[str, Array]:
    """The columns of a table by `age`, moved to the rows of `ages`, with NaN in those that it lacks."""
    found = np.atleast_2d(table["age"])[0] == ages[:, None]
    rows, known = found.argmax(1), found.any(1)
    return {header: np.where(known, cells[..., rows], np.nan) for header, cells in table.items() if header != "age"}


def at_age(ages: Array, values: Array, age: float) -> Array:
    """Each population's value in the row that starts at `age`, or NaN if there is none."""
    found = ages == age
    return np.where(found.any(-1), np.where(found, values, 0).sum(-1), np.nan)
