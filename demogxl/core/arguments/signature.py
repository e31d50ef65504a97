"""A function's type hints as the readers of its arguments and the form of its result."""

import enum
import inspect
import types
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Grid, is_blank
from demogxl.core.arguments.readers import Choice, Flag, Reader
from demogxl.core.errors import wrong_kind

REQUIRED = inspect.Parameter.empty
OF_BLOCKS = "a table for each population"


class Form(enum.Enum):
    """The form of a result."""

    ONE = "one value"
    VALUES = "a number for each population"
    CELLS = "a number for each cell"
    COLUMN = "a column"
    TABLE = "a table"
    MATRIX = "a rectangle of numbers"
    PART = "a value or a column"
    ROWS = "rows of numbers and text"


class Parameter(NamedTuple):
    """One argument of a cell function."""

    name: str
    reader: Reader
    default: Any

    @property
    def optional(self) -> bool:
        return self.default is not REQUIRED


class Signature:
    """Reads a call's arguments for one function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        hints = get_type_hints(function, include_extras=True)
        self.parameters = tuple(
            Parameter(name, _reader(hints[name]), parameter.default)
            for name, parameter in inspect.signature(function).parameters.items()
        )
        marks = get_args(hints["return"])
        self.form: Form = marks[-1] if marks and isinstance(marks[-1], Form) else Form.ONE
        self.tables_of_blocks = OF_BLOCKS in marks
        self.takes_blocks = self.tables_of_blocks or self.form in (Form.VALUES, Form.COLUMN)
        self._in_order = [
            (i, *p) for i, p in sorted(enumerate(self.parameters), key=lambda e: e[1].reader.stage)
        ]

    def read(self, arguments: Sequence[Any]) -> Call:
        """Read and check the arguments. One that is blank or left out takes its default."""
        given = len(arguments)
        if given > len(self.parameters):
            raise wrong_kind("arguments", f"found {given}; give at most {len(self.parameters)}")
        call = Call(self.takes_blocks)
        values = call.values
        for i, name, reader, default in self._in_order:
            value = arguments[i] if i < given else None
            if default is not REQUIRED and (value is None or _all_blank(value, name)):
                values[name] = default
            elif value is None:
                raise wrong_kind(name, "it is blank or left out; give it")
            else:
                values[name] = reader.read(value, name, call)
        if call.cellwise:
            call.broadcast()
        return call


def _all_blank(value: Any, name: str) -> bool:
    if isinstance(value, list | tuple | np.ndarray) or hasattr(value, "to_numpy"):
        return all(map(is_blank, Grid(value, name).cells.flat))
    return is_blank(value)


def _reader(hint: Any) -> Reader:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return parts[-1]
    if origin in (Union, types.UnionType) and len(parts) == 2 and type(None) in parts:
        return _reader(parts[1 - parts.index(type(None))])
    if origin is Literal:
        return Choice(parts)
    if hint is bool:
        return Flag()
    raise TypeError(f"{hint} is no kind of argument; see demogxl.core.kinds")
