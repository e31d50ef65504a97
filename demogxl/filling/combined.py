"""The results of many populations, from the template's `results`, without a workbook for any."""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from demogxl.cells.array_calls import LabelledAges
from demogxl.core.arguments.age_groups import read_age_groups
from demogxl.core.arguments.grid import Array
from demogxl.core.cautions import Doubt, Doubts, of_labels
from demogxl.core.errors import NUM, Fault, InputError
from demogxl.reading.text.cells import text_of
from demogxl.templates.results import MAIN
from demogxl.templates.spec import Data, Input, Template

_CELLS_A_BLOCK = 50_000  # more only take memory
_LONGEST = 1200  # months

Tables = dict[str, dict[str, Array]]  # by name and header, with a row for each population


@dataclass
class Combined:
    """By the position of each population: its headlines or its refusal. `tables` are in blocks, if wanted."""

    headlines: list[list[Any]]  # a list for each headline
    faults: dict[int, str] = field(default_factory=dict)
    cautions: dict[int, list[str]] = field(default_factory=dict)
    tables: list[tuple[list[int], Tables]] = field(default_factory=list)


def combined(
    template: Template, populations: Sequence[Data], with_tables: bool, progress: Callable[[int], Any] = int
) -> Combined:
    """A block that is refused is split, so each population gets what it would get alone."""
    found = Combined([[None] * len(populations) for _ in template.headlines])
    waiting = list(_alike(template, populations))[::-1]
    while waiting:
        members = waiting.pop()
        try:
            headlines, doubts, tables = _block(template, [populations[i] for i in members], with_tables)
        except InputError as refusal:
            if len(members) > 1:
                waiting += _parts(members, refusal.populations)
                continue
            found.faults[members[0]] = str(refusal)
        else:
            for column, values in zip(found.headlines, headlines, strict=True):
                for member, value in zip(members, values, strict=True):
                    column[member] = value
            for doubt in filter(doubts.__contains__, Doubt):
                for at in np.flatnonzero(np.broadcast_to(doubts[doubt], len(members))):
                    found.cautions.setdefault(members[at], []).append(doubt.value)
            found.tables += [(members, tables)] * with_tables
        progress(len(members))
    return found


def _alike(template: Template, populations: Sequence[Data]) -> Iterator[list[int]]:
    """The positions of populations that share their labels, their settings and the inputs that they fill."""
    blocks: dict[Any, list[int]] = {}
    kinds = [(spec.name, spec.kind) for spec in template.inputs]
    for i, population in enumerate(populations):
        shape: list[Any] = list(population.settings.values())
        for name, kind in kinds:
            cells = population.columns.get(name) or ()
            if kind == "number":
                shape.append(len(cells) if cells and cells[-1] is not None else _filled_length(cells))
            else:
                shape += (len(cells), *(cells[0] if cells and kind == "matrix" else cells))
        blocks.setdefault(tuple(shape), []).append(i)
    for members in blocks.values():
        size = max(_CELLS_A_BLOCK // max([1, *map(len, populations[members[0]].columns.values())]), 1)
        yield from (members[start : start + size] for start in range(0, len(members), size))


def _filled_length(cells: Sequence[Any]) -> int:
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell is not None), 0)


def _parts(members: list[int], suspects: Any) -> list[list[int]]:
    """The suspects and the others, or else two halves."""
    if suspects is None or len(suspects) != len(members) or not suspects.any():
        return [members[len(members) // 2 :], members[: len(members) // 2]]
    if suspects.all():
        return [[member] for member in members]
    return [np.array(members)[chosen].tolist() for chosen in (suspects, ~suspects)]


def _block(
    template: Template, populations: Sequence[Data], with_tables: bool
) -> tuple[list[list[Any]], Doubts, Tables]:
    inputs, count = _inputs(template, populations), len(populations)
    given = {spec.name: None for spec in template.inputs} | dict(populations[0].settings) | inputs
    try:
        with np.errstate(all="ignore"):
            assert template.results
            results = template.results(
                **{name: given.get(name) for name in inspect.signature(template.results).parameters}
            )
    except ArithmeticError:
        raise InputError(
            "these data give no finite result", NUM, cure="check their sizes and units"
        ) from None
    headlines = [_headline(h.name, results.headlines.get(h.name), count) for h in template.headlines]
    doubts = results.doubts
    for ages in (values for values in inputs.values() if isinstance(values, LabelledAges)):
        doubts = doubts | of_labels(ages)
    if not with_tables:
        return headlines, doubts, {}
    tables = {name: dict(table) for name, table in results.tables.items()}
    if not template.has_own_rows(MAIN):
        tables[MAIN] = _beside_inputs(template, given, tables[MAIN])
    return headlines, doubts, {name: _rectangle(table, count) for name, table in tables.items() if table}


def _headline(name: str, values: Any, count: int) -> list[Any]:
    values = np.broadcast_to(np.nan if values is None else values, count)
    if values.dtype.kind in "iuf" and np.isinf(values).any():
        raise InputError(f"these data give no finite {name}", NUM, cure="check them")
    return [value if value == value else None for value in values.tolist()]


def _inputs(template: Template, populations: Sequence[Data]) -> dict[str, Any]:
    """The inputs that are filled, each as long as its lead, after the checks that every workbook makes."""
    first = populations[0].columns
    lengths = {s.name: _filled_length(first.get(s.name, ())[s.kind == "matrix" :]) for s in template.inputs}
    found: dict[str, Any] = {}
    for spec in (spec for spec in template.inputs if lengths[spec.name]):
        name, lead = spec.name, spec.lead or template.inputs[0].name
        if lengths[name] > lengths[lead]:
            cure = f"add the {lead}, or leave the row out"
            raise InputError(f"it has more rows than {lead}", place=name, cure=cure, fault=Fault.INCONSISTENT)
        key = next((s for s in template.inputs if s.kind in ("age", "label") and lengths[s.name]), None)
        labels = first[key.name] if key and (key.lead or template.inputs[0].name) == lead else None
        found |= _input(spec, [p.columns[name] for p in populations], lengths[lead], key, labels)
    if not any(found.keys() >= set(need) for need in template.needs) and (found or not template.optional):
        sets = "; or ".join(map(", ".join, template.needs))
        raise InputError("a column is empty", cure=f"give {sets}", fault=Fault.MISSING_COLUMN)
    return found


def _input(
    spec: Input, columns: list[Sequence[Any]], length: int, key: Input | None, labels: Sequence[Any] | None
) -> dict[str, Any]:
    """One input of every population. The `labels` of the input `key` name its rows."""
    name, extra = spec.name, {}
    if spec.kind == "matrix":
        extra, columns = {f"{name}_headers": list(columns[0][0])}, [rows[1:] for rows in columns]

    def refuse(wrong: Array, problem: str, cure: str, fault: Fault) -> None:
        if wrong.any():
            at = np.argwhere(wrong)[0][1]
            where = (
                f"{key.name} {text_of(labels[at])}" if key and labels and spec is not key else f"row {at + 1}"
            )
            refusal = InputError(problem, place=f"{name}, {where}", cure=cure, fault=fault)
            refusal.populations = wrong.reshape(len(wrong), -1).any(1)
            raise refusal

    if spec.kind in ("age", "label"):
        values: Any = [*columns[0][:length], *[None] * (length - len(columns[0]))]
        refuse(np.array([[cell is None for cell in values]]), "it is blank", "fill in every row", Fault.BLANK)
    else:
        values = np.array([cells[:length] for cells in columns], float)
        short = [(0, 0), (0, length - values.shape[1]), *[(0, 0)] * (values.ndim - 2)]
        values = np.pad(values, short, constant_values=np.nan)
        if not spec.gaps:
            refuse(
                np.isnan(values), "it is blank", "fill in every row, with 0 if there are none", Fault.BLANK
            )
        if (least := spec.quantity.least) is not None:
            refuse(values < least, f"it is below {least:g}", "correct it", Fault.OUT_OF_RANGE)
    if spec.kind == "age":
        values = _ages(name, values)
    elif spec.kind != "label" and len(values) == 1:
        values = values[0]
    return {name: values, **extra}


def _ages(name: str, labels: list[Any]) -> LabelledAges:
    """As in a workbook, a label may hold its column's name: "3 months" is the class 3."""
    own = re.compile(rf"{name.removesuffix('s')}s?", re.IGNORECASE)
    plain = [own.sub("", x).strip() if isinstance(x, str) and name != "age" else x for x in labels]
    ages = read_age_groups(plain, lambda i: f"{name}, row {i + 1}", _LONGEST, open_last=True)
    return LabelledAges(ages.lower, ages.n, ages.open_label, ages.closed_label, ages.under_label, labels)


def _beside_inputs(template: Template, given: dict[str, Any], results: dict[str, Any]) -> dict[str, Any]:
    """A result that has an input's header is left out, unless that input is in another unit."""
    table: dict[str, Any] = {}
    for spec in (spec for spec in template.inputs if given[spec.name] is not None):
        values = given[spec.name]
        if spec.kind == "matrix":
            titles = enumerate(given[f"{spec.name}_headers"])
            table |= {f"{spec.name} {text_of(title)}": values[..., i] for i, title in titles}
        else:
            table[spec.name] = values.labels if spec.kind == "age" else values
        if spec.name in results and spec.quantity.is_per and given.get("per", 1) != 1:
            results[f"result_{spec.name}"] = results.pop(spec.name)
    return table | {header: values for header, values in results.items() if header not in table}


def _rectangle(table: dict[str, Any], count: int) -> dict[str, Array]:
    """Every column with a row for each population, and as long as the longest."""
    columns = {
        header: values if isinstance(values, np.ndarray) else np.array(values, object)
        for header, values in table.items()
        if values is not None
    }
    height = max(values.shape[-1] for values in columns.values())
    for header, values in columns.items():
        if values.shape[-1] < height:
            blanks = np.full((*values.shape[:-1], height - values.shape[-1]), np.nan)
            values = np.concatenate([values, blanks], -1)
        if values.dtype == float and np.isinf(values).any():
            raise InputError(f"these data give no finite {header}", NUM, cure="check them")
        columns[header] = np.broadcast_to(values, (count, height))
    return columns
