"""Changing a template's cells as a user does, and reading what it then calculates."""

import io
from functools import cache, cached_property

import openpyxl

from demogxl.engine.calculation import Model
from demogxl.recalculation.inputs import placed
from demogxl.recalculation.workbook import Workbook, target_values
from demogxl.templates.books import find_template
from demogxl.templates.kit.layout import SETTING, build_workbook
from demogxl.templates.spec import Data
from demogxl.xlsx.addresses import sheet_area
from demogxl.xlsx.package import Package


class Book:
    """A calculated workbook. `book[name]` is a defined name's value."""

    def __init__(self, name, content):
        self.template, self.content = find_template(name), content

    @cached_property
    def workbook(self):
        return Workbook(self.content)

    def __getitem__(self, name):
        return self.workbook.values(name)[0][0]

    def rows(self, sheet=None):
        sheet = sheet or next(iter(self.workbook.package.sheets))
        return self.workbook.values(f"'{sheet}'!A1:AZ200")

    def column(self, title, sheet=None):
        """What a page shows in its last column with this title or symbol, less its total and empty cells."""
        rows = self.rows(sheet)
        top = int(self.sheets[sheet or self.sheets.sheetnames[0]].freeze_panes[1:]) - 1
        j = max(j for row in rows[top - 3 : top] for j, cell in enumerate(row) if cell == title)
        return [row[j] for row in rows[top:] if row[j] not in (None, "")]

    @cached_property
    def sheets(self):
        return openpyxl.load_workbook(io.BytesIO(self.content))

    @property
    def source(self):
        return self.rows()[0][SETTING - 1]


@cache
def example(name):
    template = find_template(name)
    return Book(name, build_workbook(template, template.example))


def built(name, settings=None, **columns):
    """A new workbook with only these data, as `demogxl fill` writes it."""
    columns = {key: list(values) for key, values in columns.items()}
    return Book(name, build_workbook(find_template(name), Data(columns, settings or {}, "Data: a test")))


def edited(name, **cells):
    """The example's file, with each of these defined names cleared and then typed over."""
    book = openpyxl.load_workbook(io.BytesIO(example(name).content))
    for defined, values in cells.items():
        sheet, area = sheet_area(book.defined_names[defined].attr_text)
        values = [values] if values is None or isinstance(values, str | int | float) else list(values)
        for row, column in area.cells():
            book[sheet].cell(row, column).value = None
        for i, row in enumerate(values):
            for j, value in enumerate(row if isinstance(row, list) else [row]):
                book[sheet].cell(area.top + i, area.left + j).value = value
    file = io.BytesIO()
    book.save(file)
    return Book(name, file.getvalue())


def steps(size, width=5, first=0):
    return list(range(first, first + width * size, width))


def typed_over(name, cells):
    """The values for every yellow cell, by defined name: these, and otherwise blanks and the defaults."""
    template, names = find_template(name), _loaded(name).structure
    wanted = {setting.name: setting.default for setting in template.settings}
    wanted |= {
        spec.name + end: []
        for spec in template.inputs
        for end in ("", "_headers")[: 1 + (spec.kind == "matrix")]
    }
    found = {}
    for defined, values in (wanted | cells).items():
        height, width = sheet_area(names.name(defined, "").formula)[1].shape
        values = [values] if values is None or isinstance(values, str | int | float) else values
        rows = [row if isinstance(row, list) else [row] for row in values]
        rows += [[]] * (height - len(rows))
        found[defined] = [row + [None] * (width - len(row)) for row in rows]
    return found


def as_in_example(name, cells):
    """The example's cells, with these in their place."""
    template = find_template(name)
    found = {key: list(values) for key, values in template.example.columns.items()}
    for spec in template.inputs:
        if spec.kind == "matrix":
            found[f"{spec.name}_headers"], found[spec.name] = found[spec.name][:1], found[spec.name][1:]
    return found | dict(template.example.settings) | cells


_typed = {}


@cache
def _loaded(name):
    return Model(Package(example(name).content))


def entered(name, cells):
    """The status and, for each headline, its native value and its function's, after typing in our engine."""
    model = _loaded(name)
    (known, typed), wanted = _typed.setdefault(name, ({}, {})), typed_over(name, cells)
    values = placed(model, {key: rows for key, rows in wanted.items() if typed.get(key) != rows})
    model.set({at: value for at, value in values.items() if at not in known or known[at] != value})
    known |= values
    typed |= wanted
    model.calculate()
    return outcome(name, lambda target: target_values(model, target), f"'{next(iter(model.sheets))}'!")


def values_of(name, target):
    """What a defined name holds, after `entered`."""
    return target_values(_loaded(name), target)


def outcome(name, values, front=""):
    headlines = find_template(name).headlines
    rows = values(f"{front}D4:E{3 + len(headlines)}")
    return values("status")[0][0], {h.name: tuple(row) for h, row in zip(headlines, rows, strict=True)}
