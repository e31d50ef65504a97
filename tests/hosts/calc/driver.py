"""Runs in a Python that has `uno`, and works a running LibreOffice over a named pipe.

Each line of input is `[method, arguments]` in JSON, and gets one line back.
"""

import itertools
import json
import sys
import time
import traceback
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + 120
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager")
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def values(area):
    """Rows of values, with an error as a list that holds its text."""
    return [
        [[area.getCellByPosition(j, i).String] if value is None else value for j, value in enumerate(row)]
        for i, row in enumerate(area.DataArray)
    ]


class Driver:
    def __init__(self, pipe):
        self.services = connect(pipe)
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.book = None

    def open(self, path=None):
        if self.book:
            self.book.close(True)
        url = Path(path).as_uri() if path else "private:factory/scalc"
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True))

    def save(self, path):
        self.book.storeToURL(Path(path).as_uri(), options(FilterName=FILTERS[Path(path).suffix]))

    def area(self, reference):
        if self.book.NamedRanges.hasByName(reference):
            return self.book.NamedRanges.getByName(reference).ReferredCells
        return self.book.Sheets[0].getCellRangeByName(reference)

    def type(self, reference, text):
        """Enter text as a user does, into the first cell."""
        self.area(reference).getCellByPosition(0, 0).FormulaLocal = text

    def type_array(self, reference, formula):
        self.area(reference).ArrayFormula = formula

    def put(self, reference, rows):
        self.area(reference).DataArray = rows

    def enter(self, reference, rows):
        """As `put`, but None clears a cell, and nothing is calculated until `recalculate`."""
        area = self.area(reference)
        self.book.enableAutomaticCalculation(False)
        area.clearContents(7)  # numbers, dates and text
        for j, column in enumerate(zip(*rows, strict=True)):
            for blank, run in itertools.groupby(enumerate(column), lambda cell: cell[1] is None):
                if not blank:  # a run at once, since each call takes its time
                    places, cells = zip(*run, strict=True)
                    area.getCellRangeByPosition(j, places[0], j, places[-1]).DataArray = [
                        [cell if isinstance(cell, str) else float(cell)] for cell in cells
                    ]

    def insert_row(self, reference, row):
        self.area(reference).Rows.insertByIndex(row, 1)

    def delete_row(self, reference, row):
        self.area(reference).Rows.removeByIndex(row, 1)

    def cut_down(self, reference, row):
        """Move a cell onto the one below, and type its value again."""
        area = self.area(reference)
        cell, below = (area.getCellByPosition(0, i) for i in (row, row + 1))
        sheet, at, text, target = area.Spreadsheet, cell.CellAddress, cell.Formula, below.CellAddress
        sheet.moveRange(target, cell.RangeAddress)
        sheet.getCellByPosition(at.Column, at.Row).Formula = text

    def formula(self, reference):
        return self.area(reference).FormulaLocal

    def values(self, reference):
        return values(self.area(reference))

    def recalculate(self):
        """A hard recalculation, as by Ctrl+Shift+F9."""
        self.book.enableAutomaticCalculation(True)
        self.book.calculateAll()

    def sheets(self):
        found = {}
        for sheet in self.book.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(False)
            end = cursor.RangeAddress
            found[sheet.Name] = values(sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow))
        return found

    def wizard(self):
        """What the Function Wizard has: each DG_ function's description and its arguments'."""
        listed = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        found = {}
        for name in (name for name in listed.ElementNames if name.startswith("DG_")):
            entry = {field.Name: field.Value for field in listed.getByName(name)}
            arguments = [[argument.Name, argument.Description] for argument in entry["Arguments"] or ()]
            found[name] = [entry["Description"], arguments]
        return found

    def implementations(self, service):
        return [factory.ImplementationName for factory in self.services.createContentEnumeration(service)]

    def quit(self):
        if self.book:
            self.book.close(True)
        self.desktop.terminate()


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            answer = {"result": getattr(driver, method)(*arguments)}
        except Exception:
            answer = {"fault": traceback.format_exc()}
        print(json.dumps(answer), flush=True)
