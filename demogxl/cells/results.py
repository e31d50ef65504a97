"""A function's result, checked and laid out as cell values."""

import math
from typing import Any

import numpy as np

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import MAIN
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.signature import Form

Scalar = float | str
CellValue = Scalar | list[list[Scalar]]


def _scalar(value: Any) -> Scalar | None:
    if value is None or isinstance(value, str):
        return value
    if not math.isfinite(value):
        raise FloatingPointError
    return float(value) + 0.0  # no negative zero


def checked(result: Any, form: Form) -> Any:
    """The result as a plain value, a float array, or lists of plain values. NaN and infinity are raised."""
    if isinstance(result, float | int | str):
        return _scalar(result)
    if form is Form.TABLE:
        return {header: [_scalar(cell) for cell in column] for header, column in result.items()}
    if form is Form.PART:
        return [_scalar(cell) for cell in result]
    if form is Form.ROWS:
        return [[_scalar(cell) for cell in row] for row in result]
    array = np.asarray(result, float)
    if not np.isfinite(array).all():
        raise FloatingPointError
    return array + 0.0 if array.ndim else _scalar(array)


def _checked_column(cells: Any) -> Array:
    """With NaN for an empty cell, which is None or masked. Any other NaN is raised."""
    if isinstance(cells, np.ndarray) and cells.dtype != object:
        if not np.isfinite(np.ma.filled(cells, 0)).all():
            raise FloatingPointError
        return np.ma.filled(cells.astype(float, copy=False), np.nan) + 0.0
    plain = [_scalar(cell) for cell in cells]
    return np.array(plain, object if any(isinstance(cell, str) for cell in plain) else float)


def checked_tables(result: Any, count: int) -> dict[str, Array]:
    """The tables of a block, as an array for each header with a row for each of `count` populations."""
    columns = {header: _checked_column(cells) for header, cells in result.items()}
    return {header: np.broadcast_to(cells, (count, cells.shape[-1])) for header, cells in columns.items()}


def long_table(tables: dict[str, Array]) -> dict[str, Array]:
    """The tables of a block one under another, after the number of each one's population."""
    count, height = next(iter(tables.values())).shape
    numbers = np.arange(1.0, count + 1).repeat(height)
    header = "population_1" if "population" in tables else "population"
    return {header: numbers} | {name: cells.ravel() for name, cells in tables.items()}


def laid_out(result: Array, form: Form, call: Call) -> Array:
    """An array in two dimensions, lying the way its arguments did."""
    if form is Form.VALUES:
        return result[:, None] if call.populations and call.populations.turned else result[None, :]
    if form is Form.COLUMN:
        lead = call.leads.get(MAIN)
        across = call.populations.turned if call.populations else bool(lead and lead.across)
        return np.atleast_2d(result) if across else np.atleast_2d(result).T
    return result if result.ndim == 2 else result[:, None]


def cell_value(result: Any, form: Form, call: Call) -> CellValue:
    """A checked result for a host: one value, or rows of values in which an empty cell is ""."""
    if isinstance(result, float | str):
        return result
    if form is Form.TABLE:
        if np.ndim(next(iter(result.values()))[0]):
            columns = long_table(result).items()
            result = {
                header: [cell if cell == cell else None for cell in cells.tolist()]
                for header, cells in columns
            }
        result = [list(result), *zip(*result.values(), strict=True)]
    elif form is Form.PART:
        result = [[cell] for cell in result]
    elif form is not Form.ROWS:
        return result.item() if result.size == 1 else laid_out(result, form, call).tolist()
    return [["" if cell is None else cell for cell in row] for row in result]
