"""One workbook: calculated, and its values written back."""

from collections.abc import Iterator, Mapping
from typing import Any

from demogxl.cells.refusals import CellError
from demogxl.core.errors import InputError
from demogxl.engine.calculation import Model
from demogxl.engine.formulas.syntax import Declined, tokens
from demogxl.engine.operations import Rows
from demogxl.recalculation.inputs import formula_for, placed, with_constants
from demogxl.recalculation.reasons import Reasons
from demogxl.recalculation.report import Change, Problem, Report
from demogxl.recalculation.storing import StoredSheet
from demogxl.xlsx.addresses import Place, cell_name, sheet_area
from demogxl.xlsx.charts import CHART_PART, Source, refreshed
from demogxl.xlsx.package import Package
from demogxl.xlsx.values import KEPT

UNCOMPUTED = CellError(KEPT, "its formula cannot be computed")


def public(value: Any) -> Any:
    """A value for a report: an error is its code, and what could not be computed is None."""
    return (None if value.code == KEPT else value.code) if isinstance(value, CellError) else value


class Workbook:
    """A calculated workbook, with `inputs` in the cells that they name. Raises `InputError`."""

    def __init__(self, content: bytes, inputs: Mapping[str, Any] | None = None) -> None:
        self.package = Package(content)
        self._model = Model(self.package)
        self._inputs: dict[Place, Any] = {}
        self.enter(inputs or {})

    def enter(self, inputs: Mapping[str, Any]) -> None:
        """Calculate it with these inputs. A cell that they do not name keeps any input that it was given."""
        known, new = self._inputs, placed(self._model, inputs)
        changed = {
            at: value for at, value in new.items() if at not in known or repr(known[at]) != repr(value)
        }
        self._model.set(changed)
        known |= changed
        self._model.calculate()

    def get(self, target: str) -> Rows:
        """The values of a defined name or of `Sheet!A1:B2`."""
        return target_values(self._model, target)

    def values(self, target: str) -> Rows | None:
        """As `get`, but None if the workbook has no such name or cell."""
        try:
            return self.get(target)
        except InputError:
            return None

    def stored(
        self, freeze: bool = False, list_stale: bool = False
    ) -> tuple[dict[str, bytes | None], Report]:
        """The parts that change when the values are stored, and what was found."""
        model, package = self._model, self.package
        sheets = {
            name: StoredSheet(model, sheet, {at[1:]: v for at, v in self._inputs.items() if at[0] == name})
            for name, sheet in model.sheets.items()
        }
        parts: dict[str, bytes | None] = {
            package.book_part: with_constants(package.parts[package.book_part], model.structure, self._inputs)
        }
        text_of = StoredSheet.text
        if freeze and any(sheet.ours for sheet in model.sheets.values()):
            from demogxl.recalculation.freezing import Freezer

            freezer = Freezer(sheets)
            freezer.other_parts(package, parts, [table.part for table in model.structure.tables.values()])
            text_of = freezer.text  # type: ignore[assignment]
        for name, stored in sheets.items():
            if text := text_of(stored):
                parts[package.sheets[name]] = text.encode(stored.sheet.xml.encoding)
        charts = list(filter(CHART_PART.fullmatch, package.parts))
        for part in charts:
            parts[part] = refreshed(package.part(part), lambda formula: self._source(formula, sheets))
        parts = {part: content for part, content in parts.items() if content != package.parts.get(part)}
        reasons = Reasons(model)
        report = Report(
            formulas=sum(len(sheet.xml) for sheet in model.sheets.values()),
            changed=sum(len(stored.changed) + len(stored.replaced) for stored in sheets.values()),
            errors=[problem for stored in sheets.values() for problem in self._problems(stored, reasons)],
        )
        if list_stale:
            report.stale_charts = [part for part in charts if part in parts]
            report.stale = [
                Change(name, cell_name(*at), public(old), public(new))
                for name, stored in sheets.items()
                for at, old, new in sorted(stored.changes(), key=lambda change: change[0])
            ]
        return parts, report

    def _source(self, formula: str, sheets: Mapping[str, StoredSheet]) -> Source | None:
        """What a chart's reference holds: an area, several in brackets, or a defined name."""
        try:
            found = [token for token in tokens(formula) if token.kind != "operator"]
        except Declined:
            return None
        if [token.kind for token in found] == ["name"]:
            own = self._model.structure.sheet(found[0].place.strip("'"))
            rows = self._model.formula_values(formula if own else found[0].text)
            touched = any(stored.touched for stored in sheets.values())
            return Source(rows, touched, False) if rows and rows != [[CellError("#NAME?")]] else None
        rows, touched, hidden = [], False, False
        for token in found:
            place = sheet_area(f"{token.place}!{token.text}")
            if not place or place[0] not in sheets or place[1].size > _LONGEST_SERIES:
                return None
            stored, area = sheets[place[0]], place[1]
            values = self._model.area_values(*place)
            rows += values if len(found) == 1 else [[value] for row in values for value in row]
            touched |= not stored.touched.isdisjoint(area.cells())
            hidden |= stored.sheet.xml.hides_rows or stored.sheet.xml.hides_columns
        return Source(rows, touched, hidden) if rows else None

    def _problems(self, stored: StoredSheet, reasons: Reasons) -> Iterator[Problem]:
        """Called last, since finding a reason calculates the cell again."""
        model, sheet = self._model, stored.sheet
        results = model.results[sheet.name]
        found = enumerate(results) if CellError in set(map(type, results)) else ()
        errors = {i: value.code for i, value in found if type(value) is CellError}
        for i, (_, rows) in model.arrays[sheet.name].items():
            for value in (value for row in rows for value in row if type(value) is CellError):
                errors.setdefault(i, value.code)
        for i, code in sorted((errors | dict.fromkeys(stored.kept, KEPT)).items()):
            place = (sheet.name, sheet.xml.rows[i], sheet.xml.columns[i])
            reason = model.kept[place] if code == KEPT else reasons.of(place, code)
            yield Problem(sheet.name, cell_name(*place[1:]), code, reason)


_LONGEST_SERIES = 1_000_000


def target_values(model: Model, target: str) -> Rows:
    rows = model.formula_values(formula_for(target, model.structure))
    return rows or [[UNCOMPUTED]]
