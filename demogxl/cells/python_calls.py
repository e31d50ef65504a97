"""Calling a function from Python: keywords, exceptions, and numpy or pandas results."""

import inspect
import warnings
from collections.abc import Callable, KeysView, Mapping, Set
from typing import Any

import numpy as np

from demogxl.cells.function import Function
from demogxl.cells.refusals import refused
from demogxl.cells.results import laid_out
from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Grid
from demogxl.core.arguments.signature import Form
from demogxl.core.cautions import JUDGES, Caution, Doubts, of_labels
from demogxl.core.errors import InputError


def python_function(function: Function) -> Callable[..., Any]:
    """The function as `demogxl` exports it."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature(
        [inspect.Parameter(p.name, kind, default=p.default) for p in function.parameters]
    )
    required = sum(not parameter.optional for parameter in function.parameters)

    def public(*arguments: Any, **keywords: Any) -> Any:
        if keywords or not required <= len(arguments) <= len(function.parameters):
            # Keywords ignore case, so that nLx can be written as demographers do.
            bound = signature.bind(*arguments, **{name.lower(): value for name, value in keywords.items()})
            arguments = tuple(bound.arguments.get(name) for name in signature.parameters)
        try:
            result, call = function.run(arguments)
        except InputError as refusal:
            # No reader takes a generator or a dict, or starts on one, so they cost other calls nothing.
            plain = [_plain(value) for value in arguments]
            if any(new is not old for new, old in zip(plain, arguments, strict=True)):
                return public(*plain)
            refused(refusal.code, str(refusal))
            raise
        _warn(function, result, call)
        return (
            result
            if isinstance(result, float | str)
            else _python_value(result, function.signature.form, call)
        )

    public.__name__ = public.__qualname__ = function.name
    public.__module__, public.__doc__ = "demogxl", function.body.__doc__
    public.__signature__ = signature  # type: ignore[attr-defined]
    return public


def _warn(function: Function, result: Any, call: Call) -> None:
    """A `Caution` for each doubt, with the populations of a block that it is about."""
    doubts: Doubts = {}
    for ages in (value for value in call.values.values() if isinstance(value, AgeGroups)):
        doubts |= of_labels(ages)
    if judge := JUDGES.get(function.name):
        with np.errstate(all="ignore"):
            doubts |= judge(result, **call.values)
    for doubt, holds in doubts.items():
        if holds is not False and np.any(holds):
            some = np.flatnonzero(holds) + 1
            which = f", population {some[0]}" + f" and {len(some) - 1} more" * (len(some) > 1)
            warnings.warn(Caution(f"{function.cell_name}{which * np.ndim(holds)}: {doubt}"), stacklevel=3)


def _plain(value: Any) -> Any:
    """Any ordered collection as one that the readers know: a dict as pandas takes it, others as lists."""
    if isinstance(value, Mapping):
        import pandas as pd

        try:
            return (pd.DataFrame if any(map(_is_collection, value.values())) else pd.Series)(dict(value))
        except (TypeError, ValueError):
            return value
    if isinstance(value, np.ndarray):
        return np.char.decode(value, errors="replace") if value.dtype.kind == "S" else value
    if not _is_collection(value) or hasattr(value, "to_numpy"):
        return value
    rows = value if isinstance(value, list | tuple) else list(value)
    if (
        rows
        and _is_collection(rows[0])
        and not isinstance(rows[0], list | tuple | range | np.ndarray | Mapping)
    ):
        return [list(row) if _is_collection(row) else row for row in rows]
    return rows


def _is_collection(value: Any) -> bool:
    """Several values in a known order. A set has none."""
    if isinstance(value, KeysView):
        return True
    return np.iterable(value) and not isinstance(value, str | bytes | Set)


def _column(cells: list[Any]) -> Any:
    return np.array(cells, object if any(isinstance(cell, str) for cell in cells) else float)


def _long_table(tables: dict[str, Any], block: Grid) -> Any:
    """The tables of a block one under another, after the block's own labels, or else numbers from 1."""
    import pandas as pd

    count, height = next(iter(tables.values())).shape
    labels = block.index if block.turned else block.columns
    labels = pd.RangeIndex(1, count + 1) if labels is None else labels
    numbered = labels.nlevels > 1 or "population" in tables
    names = [
        "population" + f"_{level + 1}" * numbered if name is None or name in tables else name
        for level, name in enumerate(labels.names)
    ]
    groups = {name: labels.get_level_values(level).repeat(height) for level, name in enumerate(names)}
    return pd.DataFrame(groups | {header: cells.ravel() for header, cells in tables.items()})


def _python_value(result: Any, form: Form, call: Call) -> Any:
    """A table is a DataFrame. An array keeps the labels of the pandas objects that it came from."""
    if form is Form.PART:
        return _column(result)
    if form is Form.ROWS:
        return result
    if form is Form.TABLE and call.populations and all(np.ndim(cells) == 2 for cells in result.values()):
        return _long_table(result, call.populations)
    if form is Form.TABLE:
        import pandas as pd

        return pd.DataFrame({header: _column(cells) for header, cells in result.items()})
    block = call.populations or next((grid for grid in call.cellwise if grid.ndim == 2), None)
    index, columns = call.index, block.columns if block else None
    if form is Form.VALUES:
        index = block.index if block and block.turned else columns
    elif result.ndim == 2:
        result = laid_out(result, form, call)
    if form is Form.MATRIX or index is None or len(index) != len(result):
        return result
    import pandas as pd

    if result.ndim == 1:
        return pd.Series(result, index)
    return pd.DataFrame(
        result, index, columns if columns is not None and len(columns) == result.shape[1] else None
    )
