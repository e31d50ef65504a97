"""A column of cells as numbers, in the unit that is wanted."""

import calendar
import datetime as dt
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from demogxl.core.arguments.numerals import decimal_mark, read_as
from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import YEAR
from demogxl.reading.options import DECIMAL_MARKS, Account, Options
from demogxl.reading.pages.page import NoValue
from demogxl.reading.request import PER, Wanted
from demogxl.reading.tables.table import Row, Table
from demogxl.reading.text.cells import DASH, MISSING, numeral, shapes, text_of
from demogxl.reading.text.units import Unit

_SIGNS = {"%": Unit("percent", 100, "%"), "‰": Unit("per", 1000, "‰")}


_PLAIN = {
    mark: re.compile("-?[01]{1,30}" + (rf"(?:\{mark}1+)?(?:[eE][-+]?1{{1,2}})?" if mark else ""))
    for mark in (".", ",", None)
}


class Missing(float):
    """In place of a number that is not known. Unless its row can be spared, `reason` refuses it."""

    reason: str

    def __new__(cls, reason: str) -> "Missing":
        missing = super().__new__(cls, "nan")
        missing.reason = reason
        return missing


def _numeral(text: str) -> str:
    return numeral(text).rstrip("%‰ ")


def _decimal_year(cell: Any) -> float | None:
    if not (day := re.fullmatch(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?:[ T]00:00:00)?", text_of(cell))):
        return None
    try:
        date = dt.date.fromisoformat(day[1])
    except ValueError:
        return None
    return date.year + (date.timetuple().tm_yday - 1) / (365 + calendar.isleap(date.year))


def proven_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that numbers written as text prove."""
    return decimal_mark(map(_numeral, texts))


def rounding_step(numbers: Sequence[float]) -> float:
    """What the numbers seem to be rounded to: 100, 5, 0.01, or 0 if they have many decimals."""
    for scale in (10**digits for digits in range(7)):
        if all(
            abs(number * scale) < 1e15 and abs(math.remainder(number * scale, 1)) < 1e-6 for number in numbers
        ):
            common = math.gcd(*(round(number * scale) for number in numbers))
            # A few round numbers are round by chance, or made up.
            return (common if scale == 1 and len(set(numbers)) > 5 else 1) / scale
    return 0


class NumberColumn:
    """Reads one column."""

    def __init__(self, spec: Wanted, table: Table, index: int, options: Options, account: Account) -> None:
        self.spec, self.table, self.index, self.options, self.account = spec, table, index, options, account
        self.header = table.headers[index]
        self.counts = spec.quantity.is_count
        self.mark = DECIMAL_MARKS.get(options.decimal or "")
        self.assumed = False

    def learn_mark(self, texts: set[str], neighbours: str | None) -> None:
        """Settle what "1,234" and "1.234" mean here, from the `texts` of the whole column."""
        self.mark, separator = self.mark or proven_mark(texts), self.table.page.separator
        if not self.mark and neighbours:
            # Counts like 2.257 beside 754 may be grouped, whatever the other columns do.
            whole = any(re.fullmatch("[1-9][0-9]{0,2}", text) for text in texts)
            if not (self.counts and whole and any(neighbours in text for text in texts)):
                self.mark = neighbours
            return
        commas, points = ([text for text in texts if mark in text] for mark in ",.")
        if self.mark or (commas and points):
            return
        if commas:  # only a count in thousands has three decimals; semicolons go with decimal commas
            whole = self.counts or self.spec.quantity.kind in ("lived", "survivors")
            self.assumed = whole and separator != ";" and not self.header.heading.unit
            self.mark = "." if self.assumed else None
        elif separator != ";" and (not self.counts or (separator == "," and len(points) == len(texts))):
            self.mark = "."

    def _place(self, row: Row) -> str:
        name = shown(self.header.text) if self.header.text else self.header.letter
        return f"{self.table.rows.place(row.at, self.index)}, {name}"

    def plain_numbers(self) -> list[float | None]:
        """The whole column at once, with None for each cell that needs the care of `number`."""
        cells = self.table.column(self.index)
        forms = shapes(cells)
        odd = {form for form in set(forms) if not _PLAIN[self.mark].fullmatch(form)}
        if self.mark == ",":
            cells = [cell.replace(",", ".") if type(cell) is str else cell for cell in cells]
        if not odd:
            return list(map(float, cells))
        return [None if form in odd else float(cell) for cell, form in zip(cells, forms, strict=True)]

    def known(self, row: Row) -> float | None:
        """As `number`, where no row can be spared."""
        if isinstance(number := self.number(row), Missing):
            raise InputError(number.reason)
        return number

    def number(self, row: Row) -> float | None:
        """The number in a row as it is written, or None for an empty cell."""
        cell = row.cells[self.index]
        if cell is None or (isinstance(cell, float) and math.isfinite(cell)):
            return cell
        if isinstance(cell, NoValue):
            raise InputError(f"{self._place(row)}: {cell.reason}")
        if self.spec.quantity is YEAR and (year := _decimal_year(cell)):
            self.account.note(f"Dates in {self.header} were read as years with a fraction.")
            return year
        if not isinstance(cell, str):
            raise InputError(f"{self._place(row)}: found {shown(text_of(cell))}; enter a number")
        found = f"{self._place(row)}: found {shown(cell)}"
        if DASH.fullmatch(cell):
            if self.options.dash is None:
                return Missing(f"{found}, which can mean none or not known; pass --dash zero or --dash blank")
            return 0.0 if self.options.dash == "zero" else None
        meanings = {mark: read_as(_numeral(cell), mark) for mark in ".,"}
        numbers = {n for n in meanings.values() if n is not None and math.isfinite(n)}
        if not numbers and MISSING.fullmatch(cell):
            return Missing(f"{found}, which means that the number is missing; enter it")
        if not numbers:
            raise InputError(f"{found}; enter a number")
        if self.options.decimal and meanings[self.mark or "."] is None:
            raise InputError(f"{found}, which is no number with --decimal {self.options.decimal}; correct it")
        if len(numbers) > 1 and not self.mark:
            either = f"{shown(meanings['.'])} or {shown(meanings[','])}"
            raise InputError(f"{found}, which could be {either}; pass --decimal point or --decimal comma")
        if len(numbers) > 1 and self.assumed:
            self.account.note(f"Commas in {self.header} group thousands; if not, pass --decimal comma.")
        if numeral(cell) != cell:
            self.account.note(f"Footnote marks and flags in {self.header} were left out.")
        return numbers.pop() if len(numbers) == 1 else meanings[self.mark or "."]

    def factor(
        self, rows: Sequence[Row], values: Sequence[float | None], settings: Mapping[str, Any]
    ) -> float:
        """What turns the column's numbers into the unit of its input. `settings` has those given alone."""
        name = self.spec.name
        if name in self.options.scale:
            return float(self.options.scale[name])
        numbers = [value for value in values if value and value == value]
        in_cells = self._unit_in_cells(
            [row for row, value in zip(rows, values, strict=True) if value and value == value]
        )
        unit = in_cells or (self.header.heading.unit if self.spec.kind == "number" else None)
        if unit is None or not numbers:
            return 1
        per = settings.get(PER) if self.spec.quantity.is_per else None
        factor = unit.factor(self.counts) * (per or 1)
        says = f"{self.header} says {shown(unit.text)}"
        as_is = f"--scale {name}=1 to take its numbers as they stand"
        if self.counts and unit.is_per:
            raise InputError(f"{says}, but {name} is a count; choose another column, or pass {as_is}")
        if unit.kind == "percent" and self.spec.quantity.kind == "rate" and abs(sum(numbers) - 100) < 0.5:
            cure = f"pass --scale {name}=FACTOR with the factor that makes rates of them"
            raise InputError(f"{says} and adds up to 100, like shares of a total; {cure}")
        if unit.kind == "percent" and not in_cells and max(map(abs, numbers)) <= 1:
            cure = f"pass --scale {name}={factor:g} for percentages, or {name}={100 * factor:g} for shares"
            raise InputError(f"{says}, but no number in it is above 1; {cure}")
        if not math.isclose(factor, 1):
            change = f"multiplied by {factor:,g}" if factor > 1 else f"divided by {1 / factor:,g}"
            self.account.note(f"{says}, so it was {change}; pass {as_is}.")
        return factor

    def _unit_in_cells(self, rows: Sequence[Row]) -> Unit | None:
        signs = [_SIGNS.get(numeral(text_of(row.cells[self.index]))[-1:]) for row in rows]
        for row, sign in zip(rows, signs, strict=True):
            if sign != signs[0]:
                raise InputError(f"{self._place(row)}: only some numbers have % or ‰; write them all alike")
        return signs[0] if signs else None
