"""`DG_SUMMARY`. The catalogue loads this module, so what it needs is imported when it is called."""

from collections.abc import Mapping
from typing import Annotated, Any

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Grid, is_blank, is_number
from demogxl.core.arguments.readers import Name, Reader, plain_word
from demogxl.core.errors import InputError, shown, wrong_kind
from demogxl.core.kinds import Table
from demogxl.core.registry import cell_function


class Cells(Reader):
    """A range, less its empty rows at the end. A DataFrame stays one, and a dict is two columns."""

    def read(self, value: Any, name: str, call: Call) -> Any:
        if hasattr(value, "columns") and hasattr(value, "iloc"):
            return value
        grid = Grid(list(value.items()) if isinstance(value, Mapping) else value, name)
        grid.trim()
        for i, cell in enumerate(grid.cells.flat):
            if not (
                isinstance(cell, str | float | bool)
                or is_blank(cell)
                or is_number(cell)
                or hasattr(cell, "year")
            ):
                raise wrong_kind(
                    grid.place(*divmod(i, grid.cells.shape[1])), f"found {shown(cell)}; mend that first"
                )
        return [[None if is_blank(cell) else cell for cell in row] for row in grid.cells.tolist()]


Range = Annotated[Any, Cells()]
Word = Annotated[str | float, Name()]


def _rows(cells: Any) -> list[list[Any]]:
    return cells.to_numpy().tolist() if hasattr(cells, "iloc") else cells or []


def _pairs(cells: Any, name: str) -> dict[Any, Any]:
    rows = [row for row in _rows(cells) if any(cell is not None for cell in row)]
    if any(len(row) != 2 or row[0] is None for row in rows):
        raise wrong_kind(name, "it is not two columns; give each name, with what it stands for beside it")
    return dict(rows)


def _settings(cells: Any) -> dict[str, Any]:
    rows = [row for row in _rows(cells) if any(cell is not None for cell in row)]
    if any(len(row) != 2 or not isinstance(row[0], str) for row in rows):
        raise wrong_kind(
            "settings", "it is not two columns; give each setting's name, with its value beside it"
        )
    return dict(rows[1:] if rows and plain_word(rows[0][0]) in ("name", "setting", "settings") else rows)


@cell_function("Basics")
def summary(
    template: Word,
    table: Range,
    by: Range | None = None,
    settings: Range | None = None,
    output: Word = "summary",
    columns: Range | None = None,
    rename: Range | None = None,
    skip_rows: Range | None = None,
) -> Table:
    """A template's results for every population of a long table.

    It is `demogxl fill --combined` in a cell, and finds the table's columns by their headers in the same way.
    A population that is refused gets its reason under `status`, and the others keep their results.

    Parameters
    ----------
    template : A template's name, such as life-table or small-area.
    table : The data with their headers: a row for each population and age.
    by : The headers of the columns that tell the populations apart, such as district and sex.
    settings : Two columns: the name of each of the template's settings, and its value.
    output : summary, or tables for the result columns. A template with several tables also takes their names.
    columns : Two columns: the name of one of the template's columns, and its header or letter in the table.
    rename : Two columns: a label or a header of the table, and what to read it as.
    skip_rows : The rows to leave out, such as "5,9-12". The table's first cell counts as A1.

    Returns
    -------
    A row for each population, with the columns of `by`, the template's headlines, `status` and `caution`.
    With `tables`, a row for each population and age; a population that is refused has none.

    Examples
    --------
    =DG_GET(DG_SUMMARY("fertility", {"area","age","asfr"; "A",20,0.1; "A",25,0.2; "B",20,0.2; "B",25,0.3},
        "area"), "total_fertility", "B")  ->  2.5
    """
    from demogxl.filling.source import read_source, template_to_fill
    from demogxl.filling.summary import summarised
    from demogxl.reading.options import Options
    from demogxl.reading.pages.page import Page
    from demogxl.reading.text.cells import text_of

    spec, wanted = template_to_fill(str(template)), plain_word(str(output))
    groups = [text_of(cell) for row in _rows(by) for cell in row if cell is not None]
    data = table if hasattr(table, "iloc") else Page(table)
    options = Options(
        by=groups,
        columns={text_of(name): header for name, header in _pairs(columns, "columns").items()},
        rename=_pairs(rename, "rename"),
        skip_rows=[cell for row in _rows(skip_rows) for cell in row if cell is not None],
    )
    source = read_source(spec, data, _settings(settings), options)
    found, tables = summarised(spec, source, with_tables=wanted != "summary")
    if len(found.faults) == len(found.rows) and (wanted != "summary" or not groups):
        raise InputError(found.faults[0].rstrip("."))
    sheets = {"summary": (found.headers, found.rows)} | {
        plain_word(t.name): (t.headers, t.rows) for t in tables
    }
    if wanted not in sheets:
        raise wrong_kind("output", f"found {shown(output)}; use one of {', '.join(sheets)}")
    headers, rows = sheets[wanted]
    results = zip(*rows, strict=True)
    return {h: [c if c == c else None for c in cells] for h, cells in zip(headers, results, strict=True)}
