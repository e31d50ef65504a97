"""The workbook. The top of its first sheet stays in view: the status, headlines, settings and first chart.

Under that stand the tables, and beside them the notes, the steps between the tables and any other charts.
"""

import io
import math
from typing import Any

import openpyxl
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from demogxl.templates.kit import styles
from demogxl.templates.kit.chart_data import chart_data
from demogxl.templates.kit.charts import build_chart
from demogxl.templates.kit.checks import common_checks, needs_check
from demogxl.templates.kit.headlines import calls, disagreements, front_cells, headline_steps
from demogxl.templates.kit.inputs import Shape, input_cells, shape_checks, write_inputs
from demogxl.templates.kit.places import literal
from demogxl.templates.kit.provenance import example_line, showing_through
from demogxl.templates.kit.sheet import Sheet, storable
from demogxl.templates.kit.status import (
    INPUT_PROBLEM,
    OF_READING,
    PROBLEM,
    STATUS,
    VERDICTS,
    caution_steps,
    first_fault,
)
from demogxl.templates.kit.tables import VALUE_TITLE, WORKING, Page, Tables, flat
from demogxl.templates.kit.validation import allow_numbers, allow_words
from demogxl.templates.spec import CAUTION, TEMPLATE, Check, Column, Data, Doubtful, Formula, Table, Template, Value
from demogxl.xlsx.addresses import Area, on_sheet

# The first column of each part of the top. All columns are as wide, so that any table fits below.
RESULT, ANSWER, CALL, SETTING, CHOICE, CHART, END = 4, 5, 6, 11, 14, 15, 21
COLUMN_WIDTH, LETTERS = 9, 12  # of a note, in one column
FIRST_ROW, LEAST_ROWS, MARGIN, CHART_ROWS = 4, 7, 6, 14
HOW = "Type or paste values over the yellow cells, and clear any old ones that are left."


def _front_sheet(template: Template) -> str:
    return template.title.replace("/", "-")[:31]


class _Book:
    def __init__(self, template: Template, data: Data, shape: Shape) -> None:
        self.template, self.data, self.shape, self.book = template, data, shape, openpyxl.Workbook()
        self.book.active.title = _front_sheet(template)
        self.main = Table(template.steps)
        inner = [step for step in template.steps if isinstance(step, Table)]
        pages = {}
        for name in dict.fromkeys(["", *(table.sheet for table in inner)]):
            steps = [step for table in (self.main, *inner) if table.sheet == name for step in table.steps]
            totals = any(isinstance(step, Column) and step.total for step in steps)
            above = max(len(template.headlines), len(template.settings), LEAST_ROWS) + 1
            top = 5 + totals + (0 if name else above)
            pages[name] = Page(Sheet(self.book.create_sheet(name) if name else self.book.active), top, totals)
        pages[WORKING] = Page(Sheet(self.book.create_sheet(WORKING)), 5, right=2)
        self.front, self.tables = pages[""], Tables(pages, shape.rows)

    def write(self) -> None:
        template, tables, places = self.template, self.tables, self.tables.places
        for table in template.steps:
            if isinstance(table, Table) and table.before_inputs:
                tables.place(table)
        cells = input_cells(template, self.data, self.shape)
        first = [*write_inputs(template, cells, tables), *common_checks(template)]
        tables.place(self.main, gap=False)
        tables.place(Table(first))
        tables.place(Table(list(headline_steps(template))))
        checks = [step for step in flat([*first, *template.steps]) if isinstance(step, Check)]
        self._status(
            [*shape_checks(template, tables, max(self.front.right + 2 + MARGIN, END)), *checks, needs_check(template)]
        )
        titles = {column.key: column.title.partition("|")[0] for column, _, _ in tables.columns}
        for i, chart in enumerate(template.charts):
            tables.place(Table(list(chart_data(f"chart{i}", chart, places, titles))))
        if is_example := self.data.columns is template.example.columns:
            tables.place(example_line(template))
        doubts = [step for step in flat([*first, *template.steps]) if isinstance(step, Doubtful)]
        doubts += showing_through(template) if is_example else ()
        cautions = caution_steps(doubts, " ".join(self.data.cautions), places, template.inputs[0].name)
        tables.place(Table([Value(TEMPLATE, literal(template.name)), *cautions]))
        charts_top, left = self._margins()
        tables.write({step.key for step in flat(template.steps) if isinstance(step, Value)})
        self._top(Formula("[source]") if is_example else self.data.source)
        self._names()
        self._charts(charts_top, left)
        for name, page in tables.pages.items():
            self._finish(name, page)
        self.book.properties.creator, self.book.properties.title = "demogxl", template.title
        # Calculating on opening would lose the stored values of a fit where there is no add-in.
        self.book.calculation.fullCalcOnLoad, self.book.calculation.calcId = False, 191029

    def _status(self, checks: list[Check]) -> None:
        tables = self.tables
        groups: dict[str, list[Check]] = {INPUT_PROBLEM: [], "late": []}
        for check in checks:
            groups["late" if tables.is_late(check.condition) else INPUT_PROBLEM].append(check)
        broken = "A cell cannot be calculated; look for a 0 in the data, or undo any cutting and pasting."
        shown = [f"[{key}]" for key, (value, _) in tables.values.items() if value.title]
        for cells in (*(f"[{block}:]" for block in tables.blocks), *shown):
            groups["late"].append(Check(f"SUMPRODUCT(--ISERROR({cells}))>0", broken))
        groups["disagreement"] = disagreements(self.template)
        for key, some in groups.items():
            tables.place(Table(list(first_fault(key, some, tables.places, self.template.inputs[0].name))))
        tables.place(Table(VERDICTS))

    def _margins(self) -> tuple[int, int]:
        """Write the notes, and place the values. Returns the cell of the first page where charts may follow."""
        page, left = self.front, self.front.right + 2
        page.right = max(left + MARGIN, END) - 1
        row = page.top
        for text in (f"{self.template.summary} {HOW}", *self.template.notes.split("\n")):
            lines = math.ceil(len(text) / (LETTERS * (page.right - left + 1)) * 0.9 + 0.3)
            page.sheet.value(row, left, text, styles.NOTE)
            page.sheet.worksheet.merge_cells(str(Area(row, left, row + lines - 1, page.right)))
            row += lines
        for name, other in self.tables.pages.items():
            if name == WORKING:
                self.tables.list_values(other, other.top, 1)
            elif other.values:
                top, column = (other.top, other.take(VALUE_TITLE + 1, 0)) if name else (row, left)
                other.sheet.value(top, column, "Steps", styles.BAND, across=VALUE_TITLE + 1)
                self.tables.list_values(other, top + 1, column)
        return row + (len(page.values) + 2) * bool(page.values), left

    def _top(self, source: str) -> None:
        template, page, put, sheet = self.template, self.front, self.tables.put, self.front.sheet
        put(page, (1, 1), template.title, styles.TITLE, across=RESULT)
        self._status_line(page, Formula("[verdict]"), Area(1, ANSWER, 1, SETTING - 1))
        sheet.define(STATUS, Area(1, ANSWER, 1, ANSWER))
        put(page, (1, SETTING), source, styles.SMALL, across=CHART - SETTING)
        self._in_red(sheet, cell := Area(1, SETTING, 1, SETTING), f'LEFT({cell},5)="Still"')
        put(page, (2, 1), Formula("[cautions]"), styles.CAUTION, across=CHART - 1)
        sheet.define(CAUTION, cell := Area(2, 1, 2, 1))
        sheet.height(2, 25)
        rule = FormulaRule(formula=[f'{cell}<>""'], fill=styles.CAUTION_FILL)
        sheet.worksheet.conditional_formatting.add(str(cell), rule)
        bands = ("Results", "The same in one formula, with the add-in", "Settings" * bool(template.settings))
        for text, left, end in zip(bands, (1, ANSWER, SETTING), (ANSWER, SETTING, CHART), strict=True):
            put(page, (FIRST_ROW - 1, left), text, styles.BAND, across=end - left)
        for row, headline in enumerate(template.headlines, FIRST_ROW):
            result, answer, text = front_cells(template, row - FIRST_ROW)
            put(page, (row, 1), headline.title, styles.LABEL, across=RESULT - 1)
            put(page, (row, RESULT), result, styles.HEADLINE, headline.number_format)
            put(page, (row, ANSWER), answer, styles.QUIET, headline.number_format)
            put(page, (row, CALL), text, styles.CALL, across=SETTING - CALL)
            sheet.define(headline.name, Area(row, RESULT, row, RESULT))
            sheet.height(row, 22 if len(calls(template, headline)[0][0]) > 60 else 16)
        sheet.define("calls", Area(FIRST_ROW, CALL, FIRST_ROW + len(template.headlines) - 1, CALL))
        for row, setting in enumerate(template.settings, FIRST_ROW):
            put(page, (row, SETTING), setting.title, styles.LABEL, across=CHOICE - SETTING)
            value = self.data.settings.get(setting.name, setting.default)
            sheet.value(row, CHOICE, value, styles.INPUT, setting.number_format)
            sheet.define(setting.name, cell := Area(row, CHOICE, row, CHOICE))
            if setting.options:
                allow_words(sheet, cell, setting.options)
            else:
                allow_numbers(sheet, cell, setting.least, setting.most, setting.whole)

    def _names(self) -> None:
        """The names of the result columns and of the values that programs read."""
        sheets, places = {page.sheet.name: page.sheet for page in self.tables.pages.values()}, self.tables.places
        keys = {name: name for name in (INPUT_PROBLEM, PROBLEM, TEMPLATE, OF_READING)}
        for name, key in (keys | {output.defined_name: output.key for output in self.template.outputs}).items():
            first, last = places[key.partition("~")[0]], places[key.rpartition("~")[2]]
            area = Area(first.top, first.column, first.top + max(first.rows - 1, 0), last.column)
            sheets[first.sheet].define(name, area)

    def _status_line(self, page: Page, formula: Formula, area: Area) -> None:
        self.tables.put(page, area[:2], formula, styles.STATUS, '"Status: "@', across=area.shape[1])
        self._in_red(page.sheet, cell := area._replace(right=area.left), f'{cell}<>"OK"')

    @staticmethod
    def _in_red(sheet: Sheet, cell: Area, condition: str) -> None:
        rule = FormulaRule(formula=[condition], font=Font(color=styles.RED, bold=True))
        sheet.worksheet.conditional_formatting.add(str(cell), rule)

    def _charts(self, top: int, left: int) -> None:
        page = self.front
        for i, spec in enumerate(self.template.charts):
            area = Area(top, left, top + CHART_ROWS - 1, left + MARGIN - 1)
            if i:
                top, page.bottom = area.bottom + 2, max(page.bottom, area.bottom)
            else:
                area = Area(1, CHART, page.titles - 1, END - 1)
            chart = build_chart(f"chart{i}", spec, self.tables.places)
            start = AnchorMarker(col=area.left - 1, colOff=60_000, row=area.top - 1)
            chart.anchor = TwoCellAnchor("oneCell", start, AnchorMarker(col=area.right, row=area.bottom))
            page.sheet.worksheet.add_chart(chart)

    def _finish(self, name: str, page: Page) -> None:
        """The headers stay in view, and a page prints as wide as the paper."""
        sheet, worksheet = page.sheet, page.sheet.worksheet
        worksheet.freeze_panes = f"A{page.top}"
        sheet.height(page.titles, 35)
        if name == WORKING:
            sheet.value(
                1, 1, "Labels, checks, coefficients and charts' data. Nothing here needs editing.", styles.PLAIN
            )
            worksheet.sheet_format.defaultColWidth, worksheet.print_area = 14, "A1:F2"
            return
        if name:
            page.right = max(page.right, 10)
            sheet.value(1, 1, f"{self.template.title}: {name}", styles.TITLE, across=10)
            self._status_line(page, Formula(STATUS), Area(2, 1, 2, 10))
        sheet.height(1, 26 if name else 38)
        columns = worksheet.column_dimensions["A"]
        columns.width, columns.min, columns.max = COLUMN_WIDTH, 1, page.right
        worksheet.sheet_view.showGridLines = False
        worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        setup, margins = worksheet.page_setup, worksheet.page_margins
        setup.paperSize, setup.orientation = worksheet.PAPERSIZE_A4, "landscape"
        setup.fitToWidth, setup.fitToHeight = 1, 0
        margins.left = margins.right = margins.top = margins.bottom = 0.4
        worksheet.print_area = str(Area(1, 1, page.bottom, page.right))
        worksheet.print_title_rows = f"{page.titles}:{page.titles + 1}"


def build_workbook(template: Template, data: Data, shape: Shape | None = None) -> bytes:
    """The .xlsx file of a template holding `data`, not yet calculated. It may have the `shape` of other data."""
    book = _Book(template, data, shape or Shape.of(template, data))
    book.write()
    file = io.BytesIO()
    book.book.save(file)
    return file.getvalue()


def own_cells(template: Template, data: Data, shape: Shape) -> dict[str, Any]:
    """The values, by name or address, in which two workbooks of one shape differ. The example's differs in more."""
    lines = {on_sheet(_front_sheet(template), Area(1, SETTING, 1, SETTING)): data.source}
    lines[OF_READING] = " ".join(data.cautions)
    settings = {setting.name: data.settings.get(setting.name, setting.default) for setting in template.settings}
    return input_cells(template, data, shape) | {name: storable(v) for name, v in (settings | lines).items()}
