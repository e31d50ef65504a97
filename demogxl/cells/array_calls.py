"""Calling a function on arrays, with the checks that a cell gets: `dg.tfr(age, asfr)`.

Arguments and results are as a function's body has them: age on the last axis, and any populations on the
axis before. A table is a dict of arrays, in which NaN is an empty cell. A function that takes no blocks is
called for each population in turn.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from demogxl.cells.catalogue import lookup
from demogxl.cells.function import Function
from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Each, Matrix, Reader
from demogxl.core.arguments.signature import Form
from demogxl.core.errors import InputError
from demogxl.core.kinds import Table


@dataclass(frozen=True, eq=False)
class LabelledAges(AgeGroups):
    """Age groups that keep their labels, so that each function reads them in its own way."""

    labels: Sequence[Any] = ()


def mixed(populations: Any = None) -> InputError:
    """The populations of a block must go different ways. It never reaches a user: the block is split."""
    refusal = InputError("these populations cannot be worked out together")
    refusal.populations = populations
    return refusal


def alike(condition: Any) -> bool:
    """A condition on each population, for an `if`. A block in which it differs is split."""
    condition = np.asarray(condition)
    if condition.any() != condition.all():
        raise mixed(condition if 2 * condition.sum() < condition.size else ~condition)
    return bool(condition.all())


def _is_own(reader: Reader, value: Any) -> bool:
    """Whether an argument has a value for each population."""
    axes = 2 if isinstance(reader, Matrix) else int(isinstance(reader, Series))
    return isinstance(value, np.ndarray) and value.dtype == float and value.ndim > axes


def _array(cells: Any) -> Any:
    if not isinstance(cells, list):
        return cells
    if any(isinstance(cell, str) for cell in cells):
        return np.array(cells, object)
    return np.array(cells, float)


def _run(function: Function, arguments: Sequence[Any]) -> Any:
    result, _ = function.run(arguments)
    return {header: _array(cells) for header, cells in result.items()} if isinstance(result, dict) else result


def _stacked(results: list[Any]) -> Any:
    if isinstance(results[0], dict):
        if any(list(table) != list(results[0]) for table in results):
            raise mixed()
        return {header: _stacked([table[header] for table in results]) for header in results[0]}
    if len(set(map(np.shape, results))) > 1:
        raise mixed()
    return np.array(results)


# In a cell their blocks are schedules for the steps. Their bodies also take an axis of populations in front.
_BY_STEPS = ("project_path",)


@cache
def _for_populations(function: Function) -> Function:
    """One of `_BY_STEPS`, which reads a block as a schedule for each population and all its steps."""
    stepwise = [p.name for p in function.parameters if isinstance(p.reader, Series) and p.reader.block]

    def body(**values: Any) -> Any:
        blocks = {name: values[name][:, None] for name in stepwise if np.ndim(values[name]) == 2}
        return function.body(**values | blocks)

    widened = copy(function)
    widened.body, widened.signature = body, copy(function.signature)
    widened.signature.takes_blocks = widened.signature.tables_of_blocks = True
    return widened


def _call(function: Function, *given: Any, **named: Any) -> Any:
    parameters, signature = function.parameters, function.signature
    values = [*given, *(named.pop(parameter.name, None) for parameter in parameters[len(given) :])]
    if named:
        raise TypeError(f"{function.name} has no argument {min(named)}")
    values = [list(value.labels) if isinstance(value, LabelledAges) else value for value in values]
    if signature.form is Form.CELLS:
        cellwise = [
            i for i, p in enumerate(parameters) if isinstance(p.reader, Each) and values[i] is not None
        ]
        for i, cells in zip(cellwise, np.broadcast_arrays(*(values[i] for i in cellwise)), strict=True):
            values[i] = cells
    else:
        cellwise = []
    own = [i for i, p in enumerate(parameters) if i not in cellwise and _is_own(p.reader, values[i])]
    if not own:
        return _run(function, values)
    readers = [parameters[i].reader for i in own]
    if by_steps := function.name in _BY_STEPS:
        function = _for_populations(function)
    if by_steps or (
        signature.takes_blocks and all(isinstance(r, Series) and r.block is None for r in readers)
    ):
        if any(values[i].shape[-1] == 1 for i in own):  # one row would be read as one population
            raise mixed()
        return _run(function, [value.T if i in own else value for i, value in enumerate(values)])
    results, refusals = [], {}
    for at in range(count := len(values[own[0]])):
        try:
            own_values = [value[at] if i in own or i in cellwise else value for i, value in enumerate(values)]
            results.append(_run(function, own_values))
        except InputError as refusal:
            refusals[at] = refusal
    if refusals:
        raise refusals[min(refusals)].of(np.isin(np.arange(count), list(refusals)))
    return _stacked(results)


class _Functions:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or (function := lookup(name)) is None:
            raise AttributeError(name)
        return partial(_call, function)


dg = _Functions()


def arrays(table: Table) -> dict[str, Array]:
    """A table from a function of `core`, as `dg` gives it."""
    return {
        header: np.ma.filled(cells, np.nan) if isinstance(cells, np.ndarray) else _array(list(cells))
        for header, cells in table.items()
    }


def row(table: dict[str, Array], label: Any, header: str | None = None) -> Any:
    """Each population's cell in the row that starts with `label`, by default its second, or NaN."""
    labels, second, *_ = table.values()
    found = labels == label
    cells = np.broadcast_to(second if header is None else table[header], found.shape)
    return np.where(found.any(-1), np.take_along_axis(cells, found.argmax(-1)[..., None], -1)[..., 0], np.nan)
