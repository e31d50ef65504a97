"""Readers of one value, of cell-by-cell numbers and of whole rectangles. See also `columns`."""

import math
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Array, Grid, is_blank, is_number
from demogxl.core.errors import Fault, out_of_range, shown, wrong_kind


class Reader:
    """Turns what a caller gave into what a function's body takes, or refuses it.

    `help` describes the argument wherever the function's docstring does not.
    """

    stage = 0  # lower stages are read first, so a column can depend on `per` and on `ages`
    help = ""

    def __init__(self, help: str = "") -> None:
        self.help = help

    def read(self, value: Any, name: str, call: Call) -> Any:
        raise NotImplementedError


def one_cell(value: Any, name: str) -> Grid:
    """An argument that must be a single value."""
    grid = Grid(value, name)
    if grid.cells.size > 1:
        raise wrong_kind(name, f"found {grid.cells.size} values; give one")
    grid.ndim = 0
    return grid


class Numeric(Reader):
    """Finite numbers within bounds: `least` and `most` are allowed, `above` and `below` are not."""

    def __init__(
        self,
        help: str = "",
        *,
        least: float | None = None,
        above: float | None = None,
        most: float | None = None,
        below: float | None = None,
        whole: bool = False,
        cure: str = "",
    ) -> None:
        self.help, self.whole = help, whole
        self.low, self.high = -sys.float_info.max, sys.float_info.max
        limits = ["a whole number"] if whole else []
        if least is not None:
            self.low, limits = least, [*limits, f"{least:g} or more"]
        if above is not None:
            self.low, limits = math.nextafter(above, math.inf), [*limits, f"above {above:g}"]
        if most is not None:
            self.high, limits = most, [*limits, f"at most {most:g}"]
        if below is not None:
            self.high, limits = math.nextafter(below, -math.inf), [*limits, f"below {below:g}"]
        self.rule = f"it must be {' and '.join(limits) or 'a finite number'}" + (f" ({cure})" if cure else "")

    def check(self, numbers: Array, grid: Grid, may_be_blank: Array | bool = False) -> float:
        """Refuse the first blank or number out of bounds. Returns the largest number."""
        if numbers.size <= 32:  # for a few values Python is quicker than numpy
            listed = numbers.ravel().tolist()
            smallest, largest = (
                (math.nan, math.nan) if math.isnan(sum(listed)) else (min(listed), max(listed))
            )
        else:
            smallest, largest = numbers.min(), numbers.max()
        if self.low <= smallest and largest <= self.high and not self.whole:
            return largest
        blank = np.isnan(numbers)
        ok = (numbers >= self.low) & (numbers <= self.high) & (not self.whole or numbers == np.floor(numbers))
        for at in np.argwhere(~(ok | (blank & may_be_blank)))[:1]:
            if blank[tuple(at)]:
                raise wrong_kind(
                    grid.place(*at), "it is blank; enter a number (0 if there is none)", Fault.BLANK
                )
            raise out_of_range(grid.place(*at), f"found {shown(numbers[tuple(at)])}; {self.rule}")
        return np.max(numbers, where=~blank, initial=self.low)


class One(Numeric):
    """A single number. The body gets a float, or an int if it is `whole`."""

    def read(self, value: Any, name: str, call: Call) -> float:
        if type(value) is not float or self.whole or not self.low <= value <= self.high:
            grid = one_cell(value, name)
            value = self.check(grid.numbers(), grid)
        return int(value) if self.whole else float(value)


class Each(Numeric):
    """Numbers taken cell by cell. The body gets arrays that broadcast together."""

    stage = 2

    def read(self, value: Any, name: str, call: Call) -> Array:
        grid = Grid(value, name)
        given = grid.cells
        if grid.is_row:
            grid.turn()
        if grid.has_header():
            grid.drop_first()
        grid.trim()
        if not grid.cells.size:
            raise wrong_kind(name, "it holds no number; enter one")
        numbers = grid.numbers()
        self.check(numbers, grid)
        if grid.turned:
            numbers = numbers.T
        grid.cells, grid.turned = given, False
        call.cellwise += (grid,)
        return numbers if grid.ndim == 2 else numbers.reshape((-1,) * grid.ndim)


class Matrix(Numeric):
    """A rectangle of numbers of any size, as it stands, less a header row and empty rows at its end.

    With `blank` set, that number stands for an empty cell.
    """

    stage = 2

    def __init__(self, help: str = "", *, blank: float | None = None, **bounds: Any) -> None:
        super().__init__(help, **bounds)
        self.blank = blank

    def read(self, value: Any, name: str, call: Call) -> Any:
        grid = Grid(value, name)
        if grid.has_header():
            grid.drop_first()
        grid.trim()
        if self.blank is None:  # and empty columns
            grid.turn()
            grid.trim()
            grid.turn()
        if not grid.cells.size:
            raise wrong_kind(name, "it holds no number; enter its values")
        numbers = grid.numbers()
        self.check(numbers, grid, self.blank is not None)
        return numbers if self.blank is None else np.where(np.isnan(numbers), self.blank, numbers)


def plain_word(text: str) -> str:
    """An option word without case, outer spaces, or the difference between a space and a hyphen."""
    return re.sub(r"[\s_–-]+", "-", text.strip().lower())


class Choice(Reader):
    """One of some option words. A `Literal` hint makes one; `aliases` maps other spellings to them."""

    def __init__(
        self, words: Iterable[str], help: str = "", aliases: Mapping[str, str] | None = None
    ) -> None:
        self.words, self.help = tuple(words), help
        self._meanings = {plain_word(word): word for word in self.words} | dict(aliases or {})

    def read(self, value: Any, name: str, call: Call) -> str:
        word = value if type(value) is str else one_cell(value, name).cells[0, 0]
        if isinstance(word, str) and (
            meant := self._meanings.get(word) or self._meanings.get(plain_word(word))
        ):
            return meant
        raise wrong_kind(name, f"found {shown(word)}; use one of {', '.join(self.words)}")


class Flag(Reader):
    """TRUE or FALSE, also as 1 or 0, which is how Calc passes them. A `bool` hint makes one."""

    def read(self, value: Any, name: str, call: Call) -> bool:
        flag = one_cell(value, name).cells[0, 0]
        if isinstance(flag, str) and plain_word(flag) in ("true", "false"):
            return plain_word(flag) == "true"
        if isinstance(flag, bool | np.bool_) or (is_number(flag) and flag in (0, 1)):
            return bool(flag)
        raise wrong_kind(name, f"found {shown(flag)}; use TRUE or FALSE")


def label(cell: Any, place: str) -> str | float:
    """A name: text without its outer spaces, or a number such as an area's code."""
    if is_blank(cell):
        raise wrong_kind(place, "it is blank; enter a name")
    if isinstance(cell, str):
        return cell.strip()
    if is_number(cell) and abs(cell) <= sys.float_info.max:
        return float(cell)
    raise wrong_kind(place, f"found {shown(cell)}; enter a name or a number")


class Name(Reader):
    """One name: text or a number."""

    def read(self, value: Any, name: str, call: Call) -> str | float:
        return label(one_cell(value, name).cells[0, 0], name)


def _labels_rows(frame: Any) -> bool:
    """Whether a DataFrame's index is its first column, as after `set_index`, rather than row numbers."""
    index = frame.index
    meant = index.name is not None or index.dtype.kind not in "iu"
    return meant and not any(title in frame.columns for title in index.names)


class Rows(Reader):
    """A whole table with its header row. The body gets rows of text and floats, with None for a blank."""

    stage = 2

    def read(self, value: Any, name: str, call: Call) -> list[list[Any]]:
        if hasattr(value, "columns") and hasattr(value, "reset_index") and _labels_rows(value):
            value = value.reset_index()
        grid = Grid(value, name)
        grid.trim()

        def plain(cell: Any, i: int, j: int) -> str | float | None:
            if type(cell) is float and cell - cell == 0:  # nearly every cell, and naming its place is slow
                return cell
            return None if is_blank(cell) else label(cell, "" if type(cell) is str else grid.place(i, j))

        rows = [
            [plain(cell, i, j) for j, cell in enumerate(row)] for i, row in enumerate(grid.cells.tolist())
        ]
        if grid.columns is not None:
            rows.insert(0, [title if is_number(title) else str(title) for title in grid.columns])
        return rows
