"""Writing cells. Text and formulas go in by different doors, so that no text can become a formula."""

import re
from copy import copy
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from demogxl.templates.kit.styles import Style
from demogxl.xlsx.addresses import Area, on_sheet

_LONGEST_TEXT = 32_767


def storable(value: Any) -> Any:
    """A user's value as a cell can hold it."""
    if not isinstance(value, str):
        return value
    return ILLEGAL_CHARACTERS_RE.sub(" ", value[:_LONGEST_TEXT]).encode(errors="replace").decode() or None


class Sheet:
    """An openpyxl worksheet."""

    def __init__(self, worksheet: Any) -> None:
        self.worksheet = worksheet
        self._styles: dict[tuple[int, str], Any] = {}

    def style(self, row: int, column: int, style: Style, number_format: str = "General") -> Any:
        cell = self.worksheet.cell(row, column)
        if known := self._styles.get((id(style), number_format)):
            cell._style = copy(known)  # openpyxl takes ten times as long to look the parts up again
            return cell
        for part, value in style.items():
            setattr(cell, part, value)
        cell.number_format = number_format
        self._styles[id(style), number_format] = copy(cell._style)
        return cell

    @property
    def name(self) -> str:
        return self.worksheet.title

    def value(
        self, row: int, column: int, value: Any, style: Style, number_format: str = "General", across: int = 1
    ) -> None:
        cell = self.style(row, column, style, number_format)
        if isinstance(value, str):
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
            cell.data_type = "s"
        else:
            cell.value = value
        if across > 1:
            self.worksheet.merge_cells(str(Area(row, column, row, column + across - 1)))

    def formula(
        self, row: int, column: int, formula: str, style: Style, number_format: str = "General", across: int = 1
    ) -> None:
        """In braces, it is an array formula."""
        self.value(row, column, None, style, number_format, across)
        cell = self.worksheet.cell(row, column)
        cell.value = ArrayFormula(cell.coordinate, "=" + formula[1:-1]) if formula[0] == "{" else "=" + formula

    def paragraph(self, row: int, right: int, text: str, style: Style) -> None:
        """A line of text across the first `right` columns."""
        self.value(row, 1, text, style, across=right)

    def height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = points

    def reference(self, area: Area) -> str:
        return on_sheet(self.worksheet.title, area)

    def define(self, name: str, area: Area) -> None:
        names = self.worksheet.parent.defined_names
        taken = name.lower() in map(str.lower, names)
        if taken or re.fullmatch(r"[a-z]{1,3}[0-9]+|r[0-9]*(c[0-9]*)?|c[0-9]*", name.lower()):
            raise ValueError(f"{name} cannot be a defined name: it is taken, or reads as a cell")
        names[name] = DefinedName(name, attr_text=self.reference(area))
