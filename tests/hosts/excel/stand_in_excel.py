"""The built add-in, running in pyopenvba's VBA interpreter and its model of Excel.

The interpreter cannot call a library, so `Windows` takes its calls. It hands each request to server.py: on
Windows through xlwings' real library and COM (bridge.py), and elsewhere directly.
"""

import runpy

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._model import Application, Workbook
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method

from demogxl.cells.refusals import CellError
from demogxl.hosts.addins import source
from tests.hosts.excel.bridge import MISSING

# The numbers of Excel's XlCVError.
ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!"}

_SYSTEM = """
Public standIn As Object
Public Function GetSetting(program, section, key, otherwise)
    GetSetting = standIn.Setting(program & "/" & section & "/" & key)
End Function
Public Function StrPtr(text)
    StrPtr = text
End Function
Public Function LoadLibraryW(path)
    LoadLibraryW = standIn.Load(path)
End Function
Public Function XLPyDLLActivateAuto(ByRef result, ByVal commandLine, ByVal mode)
    result = standIn.Activate(commandLine, mode)
    If result = "" Then Set result = standIn Else XLPyDLLActivateAuto = 1
End Function
"""


def plain_server():
    """server.py in this process, where there is no COM. Arguments come to it as rows, as from xlwings."""
    ask = runpy.run_path(str(source("excel/server.py")))["ask"]

    def rows(value):
        if value == MISSING:
            return None
        lines = value if isinstance(value, tuple) else (value,)
        return [list(line) for line in lines] if isinstance(lines[0], tuple) else [list(lines)]

    def call_udf(module, name, request):
        assert (module, name) == ("__main__", "ask")
        result = ask(request[0], *map(rows, request[1:]))
        if isinstance(result, list) and len(result) == 1:  # xlwings unwraps one row, and one cell
            return result[0] if len(result[0]) > 1 else result[0][0]
        return result

    return call_udf


def to_vba(value):
    """As pywin32 converts a result, and as Excel passes a value."""
    if isinstance(value, CellError):
        return vba.VBAErrorValue({code: number for number, code in ERRORS.items()}[value.code])
    if isinstance(value, list) and isinstance(value[0], list):
        items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, list):
        return vba.VBAArray([(0, len(value) - 1)], items=[to_vba(cell) for cell in value])
    return vba.VBAInt(value, "Long") if type(value) is int else vba.EMPTY if value is None else value


def _plain(value, error, sequence):
    if isinstance(value, vba.VBAErrorValue):
        return error(value.number)
    if isinstance(value, vba.VBAArray):
        items = [_plain(item, error, sequence) for item in value.items]
        if value.dimensions == 1:
            return sequence(items)
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return sequence(sequence(items[row::height]) for row in range(height))
    assert not isinstance(value, VBAObject), "no object may reach Python"
    if value is vba.MISSING:
        return MISSING
    return None if value is vba.EMPTY else int(value) if isinstance(value, vba.VBAInt) else value


class Windows(VBAObject):
    def __init__(self, server):
        self.server, self.loaded, self.activations = server, [], []
        self.settings = {"demogxl/Excel/Command": "the command", "demogxl/Excel/Libraries": r"C:\Python"}
        self.has_library, self.start_fault, self.call_fault = True, "", ""

    @method
    def Setting(self, key):
        return self.settings.get(key, "")

    @method
    def Load(self, path):
        self.loaded.append(path)
        return vba.VBAInt(self.has_library)

    @method
    def Activate(self, command, mode):
        self.activations.append((command, int(mode)))
        return self.start_fault if mode == 1 else ""

    @method
    def CallUDF(self, module, name, arguments):
        if self.call_fault:
            raise vba.error(462, self.call_fault)
        return to_vba(self.server(module, name, _plain(arguments, lambda n: n - 2146828288, tuple)))


class Control(VBAObject):
    """A button of the ribbon."""

    def __init__(self, tag=""):
        self.tag = tag

    @method
    def Tag(self):
        return self.tag


class Excel:
    def __init__(self, addin, server, monkeypatch):
        self.app, self.windows, self.monkeypatch = ExcelApplication.open(addin), Windows(server), monkeypatch
        self.vba = self.app.interpreter
        self.app.add_module(_SYSTEM, name="System")
        self.vba.initialise()
        self.vba.module("Bridge").declares.clear()
        self.vba.module("System").variables["standin"].set(self.windows)
        self.supply(Workbook, "LinkSources", lambda book, kind: vba.EMPTY, "Type")
        self.supply(Application, "CalculateFull", lambda application: vba.EMPTY)
        self.book = self.app.add_workbook()

    def supply(self, owner, name, getter, *parameters, setter=None):
        """Give the model a member of Excel's that it lacks."""
        spec = MemberSpec(name, "property" if setter else "method", getter, setter, parameters=parameters)
        self.monkeypatch.setitem(owner._vba_members, name.lower(), spec)

    def call(self, name, *arguments):
        """Run a procedure. `...` is an omitted argument, and an error value comes back as a `CellError`."""
        result = self.vba.run(name, [vba.MISSING if value is ... else to_vba(value) for value in arguments])
        return _plain(result, lambda number: CellError(ERRORS[number]), list)

    def do(self, code):
        """Run statements."""
        self.app.add_module(f"Sub Scratch()\n{code}\nEnd Sub", name="Scratchpad")
        self.vba.run("Scratch")

    def value(self, expression):
        self.app.add_module(f"Function Scratch()\nScratch = {expression}\nEnd Function", name="Scratchpad")
        return self.call("Scratch")

    def press(self, callback, tag=""):
        """Press a button, and return the messages shown."""
        self.app.dialogs.clear()
        self.vba.run(callback, [Control(tag)])
        return [dialog[1] for dialog in self.app.dialogs]
