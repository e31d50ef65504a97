"""The yellow columns, and the checks that the data are still inside them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from demogxl.templates.formats import COUNT
from demogxl.templates.kit import styles
from demogxl.templates.kit.labels import readable
from demogxl.templates.kit.places import Place
from demogxl.templates.kit.sheet import Sheet, storable
from demogxl.templates.kit.tables import Tables
from demogxl.templates.kit.validation import allow_numbers
from demogxl.templates.spec import Check, Data, Formula, Step, Template, Value
from demogxl.xlsx.addresses import Area, column_letters

_MORE = "demogxl fill makes room for any number."


Cells = dict[str, list[list[Any]]]  # by defined name


class Shape(NamedTuple):
    """All that a workbook's layout takes from its data."""

    rows: int  # of yellow cells
    columns: int  # of the last input

    @classmethod
    def of(cls, template: Template, data: Data) -> "Shape":
        longest = max(len(data.columns.get(spec.name, ())) - (spec.kind == "matrix") for spec in template.inputs)
        last = template.inputs[-1]
        matrix = data.columns.get(last.name, ()) if last.kind == "matrix" else ()
        return cls(template.room(longest), max([last.columns, *map(len, matrix)]))


def _block(rows: Sequence[Sequence[Any]], height: int, width: int) -> list[list[Any]]:
    filled = [[storable(value) for value in row] for row in rows]
    return [row + [None] * (width - len(row)) for row in filled + [[]] * (height - len(rows))]


def input_cells(template: Template, data: Data, shape: Shape) -> Cells:
    """What every yellow cell under the top holds."""
    cells = {}
    for spec in template.inputs:
        values = data.columns.get(spec.name, ())
        if spec.kind == "matrix":
            cells[f"{spec.name}_headers"] = _block(values[:1], 1, shape.columns)
            cells[spec.name] = _block(values[1:], shape.rows, shape.columns)
        else:
            values = readable(spec.name, values) if spec.kind == "age" else values
            cells[spec.name] = _block([[value] for value in values], shape.rows, 1)
    return cells


def _write(sheet: Sheet, area: Area, rows: Sequence[Sequence[Any]], *style: Any) -> None:
    for row, column in area.cells():
        sheet.value(row, column, rows[row - area.top][column - area.left], *style)


def write_inputs(template: Template, cells: Cells, tables: Tables) -> Iterator[Step]:
    """Write them on the first page. They bring the value [top], the sheet's row for the first of the data."""
    page, rows = tables.pages[""], tables.rows
    sheet, left = page.sheet, page.take(sum(len(cells[spec.name][0]) for spec in template.inputs), rows)
    for column, spec in enumerate(template.inputs, left):
        area = Area(page.top, column, page.top + rows - 1, column)
        tables.places.add(spec.name, Place(sheet.name, column, page.top, rows))
        page.head(column, spec.title, spec.name)
        if spec.kind == "matrix":
            area = area._replace(right=page.right)
            title = f"{spec.title} ({spec.name}). Its headers go in the first yellow row."
            sheet.value(page.titles, column, title, styles.WIDE_HEADING, across=area.shape[1])
            headers = area._replace(top=page.top - 1, bottom=page.top - 1)
            _write(sheet, headers, cells[f"{spec.name}_headers"], styles.INPUT_HEADER, "@")
            sheet.define(f"{spec.name}_headers", headers)
            beside = Area(page.top - 1, page.right + 1, area.bottom, page.right + 1)
            yield Check(f"COUNTA({sheet.reference(beside)})>0", f"There are data beyond the yellow columns; {_MORE}")
        elif page.totals and spec.number_format == COUNT:
            tables.total(page, spec.name, COUNT)
        # In a text cell, a spreadsheet leaves 1-4 as typed and makes no date of it.
        text = spec.kind in ("age", "label")
        _write(sheet, area, cells[spec.name], styles.INPUT, "@" if text else spec.number_format)
        sheet.define(spec.name, area)
        if not text:
            allow_numbers(sheet, area, spec.quantity.least)
    names = [spec.name for spec in template.inputs]
    below = sheet.reference(Area(page.top, left, page.top + rows + 999, page.right))
    yield Value("top", f"ROW({sheet.reference(Area(page.titles, 1, page.titles, 1))})+{page.top - page.titles}")
    yield Check(f"COUNTA({below})>COUNTA({','.join(names)})", f"There are data below the {rows} yellow rows; {_MORE}")


def shape_checks(template: Template, tables: Tables, spare: int) -> list[Check]:
    """Formulas miss a row that is inserted, and follow cells that are cut. The column `spare` watches for that."""
    message = "Rows or cells were inserted, deleted or cut; undo that, and copy the values up or down instead."
    page = tables.pages[""]
    tests = [f"OR(ROW(INDEX({s.name},1,1))<>[top],ROWS({s.name})<>{tables.rows})" for s in template.inputs]
    firsts = [block.partition("~")[0] for block in tables.blocks]
    shown = [key for key in firsts if tables.places[key].sheet != "Working"]
    tests += [f"ROWS([{key}:])<>{tables.places[key].rows}" for key in shown]
    rows = "+".join(f"ROW([{spec.name}])" for spec in template.inputs)
    for row in range(tables.rows):
        tables.put(
            page, (page.top + row, spare), Formula(f"{rows}<>{len(template.inputs)}*ROW()"), styles.PLAIN, row=row
        )
    page.sheet.worksheet.column_dimensions[column_letters(spare)].hidden = True
    tables.places.add("was_cut", Place(page.sheet.name, spare, page.top, tables.rows))
    return [Check(f"IFERROR({test},TRUE)", message) for test in (*tests, "OR([was_cut:])")]
