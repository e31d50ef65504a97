"""What Bridge.bas does on Windows: xlwings' real library starts the server, and COM carries each request.

Values are built as VBA holds them, and not by pywin32, which cannot send an error value. As a script, it
prints what the add-in that is installed for this user answers to DG_CBR(15, 1000).
"""

import ctypes
from ctypes import POINTER, byref, c_long, c_uint, c_void_p
from pathlib import Path

from demogxl.hosts.excel import registry, xlam

MISSING = -2147352572  # how COM passes an omitted argument; like error values, it is a negative integer here
NULL = "VBA's Null"
_EMPTY, _NULL, _LONG, _DOUBLE, _TEXT, _OBJECT, _ERROR, _BOOLEAN, _VARIANT = 0, 1, 3, 5, 8, 9, 10, 11, 12
_ARRAY = 0x2000 | _VARIANT
_FIELDS = {_LONG: "long", _DOUBLE: "double", _ERROR: "long"}


class Variant(ctypes.Structure):
    class Value(ctypes.Union):
        _fields_ = (("long", c_long), ("double", ctypes.c_double), ("pointer", c_void_p), ("_", c_void_p * 2))

    _anonymous_ = ("value",)
    _fields_ = (("kind", ctypes.c_ushort), ("_reserved", ctypes.c_ushort * 3), ("value", Value))


class Arguments(ctypes.Structure):
    _fields_ = (("values", POINTER(Variant)), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


class Fault(ctypes.Structure):
    _fields_ = (("code", c_uint), ("source", c_void_p), ("text", ctypes.c_wchar_p), ("_", c_void_p * 5))


def _automation(name, *arguments):
    function = ctypes.windll.oleaut32[name]
    function.restype = c_void_p
    return function(*arguments)


def _array(cells, *bounds):
    """`cells` by their indexes, and the size and first index of each dimension."""
    variant = Variant(_ARRAY)
    variant.pointer = _automation("SafeArrayCreate", _VARIANT, len(bounds) // 2, (c_long * 4)(*bounds))
    for index, cell in cells.items():
        _automation("SafeArrayPutElement", c_void_p(variant.pointer), (c_long * 2)(*index), byref(cell))
    return variant


def _list(values):
    return _array({(i,): _variant(value) for i, value in enumerate(values)}, len(values), 0)


def _variant(value):
    if isinstance(value, list | tuple) and isinstance(value[0], list | tuple):  # as Range.Value2 gives it
        cells = {(r, c): _variant(cell) for r, row in enumerate(value, 1) for c, cell in enumerate(row, 1)}
        return _array(cells, len(value), 1, len(value[0]), 1)
    if isinstance(value, list | tuple):
        return _list(value)
    variant = Variant()
    if isinstance(value, str):
        variant.kind, variant.pointer = _TEXT, _automation("SysAllocString", value)
    elif isinstance(value, bool):
        variant.kind, variant.long = _BOOLEAN, -value
    elif isinstance(value, int):
        variant.kind, variant.long = _ERROR if value < 0 else _LONG, value
    elif value is not None:
        variant.kind, variant.double = _DOUBLE, value
    return variant


def _elements(array, index=()):
    if len(index) == ctypes.windll.oleaut32.SafeArrayGetDim(array):
        _automation("SafeArrayGetElement", array, (c_long * 2)(*index), byref(cell := Variant()))
        return _value(cell)
    _automation("SafeArrayGetLBound", array, len(index) + 1, byref(first := c_long()))
    _automation("SafeArrayGetUBound", array, len(index) + 1, byref(last := c_long()))
    return [_elements(array, (*index, i)) for i in range(first.value, last.value + 1)]


def _value(variant):
    if variant.kind == _ARRAY:
        return _elements(c_void_p(variant.pointer))
    if variant.kind == _TEXT:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    if variant.kind in _FIELDS:
        return getattr(variant, _FIELDS[variant.kind])
    return {_EMPTY: None, _NULL: NULL, _OBJECT: variant, _BOOLEAN: bool(variant.long & 1)}[variant.kind]


def _method(server, slot, *arguments):
    table = ctypes.cast(server, POINTER(POINTER(c_void_p)))[0]
    return ctypes.WINFUNCTYPE(c_long, *[c_void_p] * (len(arguments) + 1))(table[slot])(server, *arguments)


def _invoke(server, name, *arguments):
    """IDispatch's GetIDsOfNames and Invoke."""
    no_id, member, result, fault = (c_long * 4)(), c_long(), Variant(), Fault()
    assert _method(server, 5, no_id, byref(ctypes.c_wchar_p(name)), 1, 0, byref(member)) == 0
    given = Arguments((Variant * len(arguments))(*reversed(arguments)), None, len(arguments), 0)
    status = _method(server, 6, member.value, no_id, 0, 1, byref(given), byref(result), byref(fault), None)
    if status:
        raise ValueError(f"{status & 0xFFFFFFFF:#x} {fault.text}")
    return _value(result)


class Bridge:
    def __init__(self, settings):
        ctypes.windll.ole32.CoInitialize(None)
        self.command = settings["Command"].encode("mbcs")
        self.library = ctypes.WinDLL(str(Path(settings["Libraries"], next(iter(xlam.libraries())))))

    def _controlled(self, action):
        status = self.library.XLPyDLLActivateAuto(byref(server := Variant()), self.command, action)
        assert status == 0, _value(server)
        return server.pointer

    def call_udf(self, module, name, request):
        return _invoke(self._controlled(1), "CallUDF", _variant(module), _variant(name), _list(request))

    def ask(self, *request):
        return self.call_udf("__main__", "ask", request)

    def evaluate(self, expression):
        """In the server, by methods of xlwings' that the add-in does not use."""
        server = self._controlled(1)
        return _invoke(server, "Var", _invoke(server, "Eval", _variant(expression)))

    def before_its_end(self):
        """Windows forgets the COM class of a process that dies. Wine would lead us to it again."""
        if hasattr(ctypes.windll.ntdll, "wine_get_version"):
            self.evaluate("__import__('pythoncom').CoRevokeClassObject(1)")

    def stop(self):
        self.before_its_end()
        self._controlled(-1)


if __name__ == "__main__":
    print(Bridge(registry.settings()).ask("DG_CBR", 15.0, 1000.0))
