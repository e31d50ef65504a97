"""The sheets of an xlsx, xls or ods workbook as pages."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.pages.archives import ZIP, check_size
from demogxl.reading.pages.names import defined_names
from demogxl.reading.pages.page import MOST_CELLS, NoValue, Page

_OLE = b"\xd0\xcf\x11\xe0"
_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[\s>/]|\st=["']e["']""")
_NOT_STORED = NoValue(
    "its formula has no stored value; open the file in a spreadsheet and save it, or run demogxl recalc"
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, _OLE))


def workbook_pages(content: bytes, encoding: str | None = None) -> list[Page]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        look_closer = content.startswith(ZIP) and _has_formulas_or_errors(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        pages = {
            sheet.name: Page(
                _rows(book, sheet.name), sheet.name, hidden=sheet.visible != SheetVisibleEnum.Visible
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        for name, (sheet, area) in defined_names(content).items() if content.startswith(ZIP) else ():
            if sheet in pages:
                pages[sheet].names[name] = area
        for name, row, column, cell in _cells_without_values(content) if look_closer else ():
            rows = pages[name].rows
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [None] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = cell
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage shows as any exception at all, and in calamine also as a panic
        raise InputError(
            "it is damaged, has a password, or is no workbook; save it as .xlsx without a password"
        ) from None
    return list(pages.values())


def _rows(book: Any, name: str) -> list[list[Any]]:
    """Every cell from A1 to the last one takes memory, even an empty one."""
    from python_calamine import CalamineError

    try:
        sheet = book.get_sheet_by_name(name)
        bottom, right = sheet.end or (0, 0)
        if (bottom + 1) * (right + 1) <= MOST_CELLS:
            return sheet.to_python(skip_empty_area=False)
    except CalamineError as error:
        if "limit exceeded" not in str(error):
            raise
    cure = "find its last cell with Ctrl+End and delete what is stray, or copy the table to a new file"
    raise InputError(f"the sheet {shown(name)} spans over {MOST_CELLS:,} cells; {cure}")


def _has_formulas_or_errors(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()))
        sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
        return any(_FORMULA_OR_ERROR.search(archive.read(name)) for name in sheets)


def _cells_without_values(content: bytes) -> Iterator[tuple[str, int, int, NoValue]]:
    """The errors and the formulas never calculated in an xlsx file, which calamine gives as empty or 0."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about parts that openpyxl would drop if it saved
        written, stored = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)
            for only in (False, True)
        )
        formulas: list[tuple[str, Any]] = []
        for sheet in written.worksheets:
            for cell, value in zip(_cells(sheet), _cells(stored[sheet.title]), strict=True):
                if value.data_type == "e":
                    error = NoValue(f"it holds the error {value.value}; correct it")
                    yield sheet.title, cell.row, cell.column, error
                elif cell.data_type == "f":
                    formulas.append((sheet.title, value))
    # Some programs store 0 for every formula, and ask the spreadsheet to calculate on opening.
    on_opening = written.calculation and written.calculation.fullCalcOnLoad
    all_zero = on_opening and len(formulas) > 1 and all(cell.value == 0 for _, cell in formulas)
    for name, cell in formulas:
        if all_zero or (cell.value is None and cell.data_type == "n"):
            yield name, cell.row, cell.column, _NOT_STORED


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the size that a file declares may be wrong
    return (cell for row in sheet.iter_rows() for cell in row)
