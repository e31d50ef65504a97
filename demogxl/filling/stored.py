"""What one of our own workbooks has stored: found by its defined names, or if combined by its headers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from demogxl.core.arguments.numerals import readings
from demogxl.core.errors import Fault, InputError, shown
from demogxl.filling.combined import combined
from demogxl.filling.summary import OK, SETTINGS, SUMMARY
from demogxl.reading.pages.page import NoValue, Page
from demogxl.reading.populations.groups import Labels
from demogxl.reading.text.cells import text_of
from demogxl.templates.books import find_template, template_names
from demogxl.templates.results import MAIN
from demogxl.templates.spec import CAUTION, TEMPLATE, Data, Output, Template

_RECALCULATE = "open it in a spreadsheet and save it, or run demogxl recalc"


@dataclass(frozen=True)
class Stored:
    """One population. `results` is None in a workbook that was made before results had names."""

    data: Data
    results: Mapping[Output, list[Any]] | None
    headlines: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class OwnWorkbook:
    """`templates` are those that it may be of, which define the same names. A refused group has a reason."""

    templates: list[Template]
    by: list[str]
    groups: dict[Labels, Stored | str]
    is_combined: bool = False


def unsound(problem: str, cure: str) -> InputError:
    return InputError(problem, cure=cure, fault=Fault.UNSOUND_WORKBOOK)


def own_workbook(pages: Sequence[Page]) -> OwnWorkbook | None:
    """None if the pages are not those of one of our workbooks."""
    names = {name: page for page in pages for name in page.names}
    sheets = {page.name: page for page in pages}
    if "status" in names and (templates := _templates(names)):
        return OwnWorkbook(templates, [], {(): _named(templates[0], names)})
    if "Working" in sheets and any(row[:1] == ["input_problem"] for row in sheets["Working"].rows):
        raise unsound(
            "it is one of our workbooks, but its names are lost", "save it as .xlsx, or start from a new copy"
        )
    return _combined(sheets) if {SUMMARY, MAIN} <= sheets.keys() else None


def _every_template() -> list[Template]:
    templates = list(map(find_template, template_names()))
    return templates + [template.rates for template in templates if template.rates]


def _cells(names: Mapping[str, Page], name: str) -> list[list[Any]]:
    """Rows of values, with None for an empty cell. A name that the workbook lacks has none."""
    if (page := names.get(name.lower())) is None:
        return []
    area = page.names[name.lower()]
    rows = [row[area.left - 1 : area.right] for row in page.rows[area.top - 1 : area.bottom]]
    if lost := next((cell for row in rows for cell in row if isinstance(cell, NoValue)), None):
        raise InputError(lost.reason, place=name, fault=Fault.UNSOUND_WORKBOOK)
    return [[*map(_value, row), *[None] * (area.shape[1] - len(row))] for row in rows]


def _value(cell: Any) -> Any:
    return None if cell == "" else float(cell) if type(cell) is int else cell


def _trimmed(cells: Sequence[Any]) -> list[Any]:
    return list(cells[: max((i + 1 for i, cell in enumerate(cells) if cell is not None), default=0)])


def _column(names: Mapping[str, Page], name: str) -> list[Any]:
    return _trimmed([row[0] for row in _cells(names, name)])


def _one(names: Mapping[str, Page], name: str) -> Any:
    return next(iter(_column(names, name)), None)


def _templates(names: Mapping[str, Page]) -> list[Template]:
    """Those whose names it has. A released workbook does not say its template, and may lack later names."""

    def unlike(template: Template) -> int:
        parts: tuple[Any, ...] = (*template.inputs, *template.settings, *template.headlines)
        return len({part.name.lower() for part in parts} ^ names.keys())

    said = _one(names, TEMPLATE) if TEMPLATE in names else None
    fitting = [
        template
        for template in _every_template()
        if said in (None, template.name)
        and template.headlines[0].name in names
        and any({name.lower() for name in need} <= names.keys() for need in template.needs)
    ]
    return [template for template in fitting if unlike(template) == min(map(unlike, fitting))]


def _number(cell: Any, name: str) -> float | None:
    if cell is None or type(cell) is float:
        return cell
    if isinstance(cell, str) and len(numbers := readings(cell)) == 1:
        return numbers[0]
    raise unsound(f"{name} holds {shown(text_of(cell))}", "enter a number")


def _named(template: Template, names: Mapping[str, Page]) -> Stored:
    if (status := _one(names, "status")) != OK:
        if status is None:
            raise unsound("its values are missing", _RECALCULATE)
        raise unsound(f"its status is not OK ({text_of(status).rstrip('.')})", "mend that workbook first")
    columns: dict[str, Any] = {}
    cells: list[Any]
    for spec in template.inputs:
        if spec.kind == "matrix":
            headers = _trimmed(next(iter(_cells(names, f"{spec.name}_headers")), []))
            rows = [
                [_number(cell, spec.name) for cell in row[: len(headers)]] for row in _cells(names, spec.name)
            ]
            rows = _trimmed([row if row.count(None) < len(row) else None for row in rows])
            cells = [headers, *(row or [None] * len(headers) for row in rows)] if rows else []
        else:
            cells = _column(names, spec.name)
            cells = [_number(cell, spec.name) for cell in cells] if spec.kind == "number" else cells
        columns |= {spec.name: cells} if cells else {}
    settings = {setting.name: _one(names, setting.name) for setting in template.settings}
    caution = _one(names, CAUTION)
    data = Data(columns, template.request.read_settings(settings), "", (text_of(caution),) * bool(caution))
    results = {o: _column(names, o.defined_name) for o in template.outputs} if TEMPLATE in names else None
    return Stored(data, results, {h.name: _one(names, h.name) for h in template.headlines if h.name in names})


def with_results(templates: Sequence[Template], stored: Stored) -> tuple[Template, Stored]:
    """A released workbook's results, worked out again from its inputs, if those give its headlines."""
    for template in templates:
        if stored.results is not None:
            return template, stored
        found = combined(template, [stored.data], with_tables=True)
        pairs = [
            (stored.headlines.get(h.name), ours)
            for h, (ours,) in zip(template.headlines, found.headlines, strict=True)
        ]
        numbers = [(old, new) for old, new in pairs if type(old) is float and type(new) is float]
        if numbers and all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in numbers):
            tables = {
                name: {h: cells[0].tolist() for h, cells in t.items()}
                for name, t in found.tables[0][1].items()
            }
            return template, replace(stored, results=_results(template, tables))
    cure = f"move it to today's template first, with demogxl fill {templates[0].name}"
    raise unsound("it was made by an earlier release, and its results cannot be confirmed", cure)


def _results(template: Template, tables: Mapping[str, Mapping[str, list[Any]]]) -> dict[Output, list[Any]]:
    found = {}
    for output in template.outputs:
        table = tables.get(output.table, {})
        columns = (table.get(header, ()) for header in (f"result_{output.name}", output.name))
        found[output] = max((_trimmed([c if c == c else None for c in cells]) for cells in columns), key=bool)
    return found


def _by_group(page: Page | None, groups: int) -> dict[Labels, dict[str, list[Any]]]:
    """Each group's columns in a sheet that starts with so many columns of labels."""
    headers, *rows = page.rows if page and page.rows else [[]]
    found: dict[Labels, dict[str, list[Any]]] = {}
    for row in rows:
        columns = found.setdefault(tuple(map(text_of, row[:groups])), {h: [] for h in headers[groups:]})
        for cells, cell in zip(columns.values(), row[groups:], strict=False):
            cells.append(_value(cell))
    return found


def _combined(sheets: Mapping[str, Page]) -> OwnWorkbook | None:
    """Its summary has the groups' labels, and then a template's headlines up to the status."""
    headers = next(iter(sheets[SUMMARY].rows), [])
    end = headers.index("status") if "status" in headers else 0
    templates = [
        t for t in _every_template() if [h.name for h in t.headlines] == headers[:end][-len(t.headlines) :]
    ]
    if not templates:
        return None
    size = end - len(templates[0].headlines)
    tables = {name: _by_group(page, size) for name, page in sheets.items()}
    template = max(
        templates,
        key=lambda t: sum(o.name in sheets[o.table].rows[0] for o in t.outputs if o.table in sheets),
    )
    groups: dict[Labels, Stored | str] = {}
    for labels, summary in tables[SUMMARY].items():
        own = {name: table.get(labels, {}) for name, table in tables.items()}
        beside = {} if template.has_own_rows(MAIN) else own[MAIN]
        columns = {s.name: cells for s in template.inputs if (cells := _trimmed(beside.get(s.name, ())))}
        settings = {name: value for name, (value, *_) in own.get(SETTINGS, {}).items()}
        data = Data(columns, settings, "", tuple(filter(None, summary.get(CAUTION, ()))))
        status = summary["status"][0]
        groups[labels] = (
            Stored(data, _results(template, own)) if status == OK else f"its status is not OK ({status})"
        )
    by = [text_of(header).removesuffix(" (group)") for header in headers[:size]]
    return OwnWorkbook([template, *(t for t in templates if t is not template)], by, groups, is_combined=True)
