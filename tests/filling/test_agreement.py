"""A template's `results` and its workbook agree on the headlines, the result columns and every mistake."""

from dataclasses import replace

import numpy as np
import pytest

import demogxl
from demogxl.filling.combined import combined
from demogxl.filling.source import read_source, template_to_fill
from demogxl.filling.workbook import calculated
from demogxl.reading.options import Options
from demogxl.recalculation.workbook import Workbook
from demogxl.templates.books import find_template, template_names
from demogxl.templates.spec import Data
from tests.support import ROOT
from tests.templates.editing import as_in_example, entered, values_of
from tests.templates.mistakes import MISTAKES
from tests.templates.populations import case

NAMES = template_names()


def population(name, cells):
    """What is typed into a workbook, as the data that reading gives."""
    template = find_template(name)
    columns = {
        s.name: np.array(cells[s.name], object).tolist()
        for s in template.inputs
        if cells.get(s.name) is not None
    }
    for spec in template.inputs:
        if spec.kind == "matrix" and spec.name in columns:
            columns[spec.name] = [
                *np.array(cells[f"{spec.name}_headers"], object).tolist(),
                *columns[spec.name],
            ]
    settings = template.request.read_settings({s.name: cells.get(s.name) for s in template.settings})
    return Data(columns, settings, "")


def changed(name, cells, factor):
    """With its first input of amounts multiplied by factors that go from `factor` to 1."""
    inputs = [s for s in find_template(name).inputs if s.kind in ("number", "matrix")]
    filled = [s for s in inputs if cells.get(s.name) is not None]
    if name == "birth-histories" or not filled:  # its dates are whole months
        return cells
    key = min(filled, key=lambda s: s.quantity.kind in ("lived", "time")).name
    values = np.array(cells[key], float)
    values = (values.T * np.linspace(factor, 1, len(values))).T
    return cells | {key: np.where(np.isnan(values), None, values).tolist()}


def in_workbook(name, cells):
    """Its headlines, or None if it refuses the data."""
    status, headlines = entered(name, cells)
    return [None if native == "" else native for native, _ in headlines.values()] if status == "OK" else None


def in_block(name, typed):
    """Each population's headlines, or None if it is refused."""
    results = combined(find_template(name), [population(name, cells) for cells in typed], with_tables=True)
    rows = [[column[i] for column in results.headlines] for i in range(len(typed))]
    assert not any(value is not None for i in results.faults for value in rows[i])
    return [None if i in results.faults else row for i, row in enumerate(rows)]


def same(headlines):
    return headlines and [pytest.approx(v, rel=1e-7, abs=1e-9) if type(v) is float else v for v in headlines]


def numbers(cells):
    """Without blanks, and without zeros at the end: a workbook leaves the rows empty that nobody reaches."""
    cells = [cell for cell in cells if cell not in (None, "") and cell == cell]
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


@pytest.mark.parametrize("name", NAMES)
def test_the_headlines_and_result_columns_are_those_of_the_workbook(name):
    template = find_template(name)
    assert template.outputs
    for i in range(4):
        typed = [changed(name, case(name, i), 0.99), case(name, i)]
        results = combined(template, [population(name, cells) for cells in typed], with_tables=True)
        assert [column[1] for column in results.headlines] == same(in_workbook(name, typed[1])), i
        tables, at = next((tables, members.index(1)) for members, tables in results.tables if 1 in members)
        for output in template.outputs:
            table = tables.get(output.table, {})
            ours = table.get(f"result_{output.name}", table.get(output.name))
            native = numbers(np.array(values_of(name, output.defined_name), object).T.ravel())
            assert numbers([] if ours is None else ours[at].tolist()) == same(native), (
                i,
                output.name,
            )


@pytest.mark.parametrize("name", NAMES)
def test_every_mistake_is_refused_first_in_the_middle_and_last_among_sound_populations(name):
    template, example = find_template(name), as_in_example(name, {})
    amounts = [s for s in template.inputs if s.kind == "number" and example.get(s.name)]
    common = [
        {s.name: [*example[s.name][:1], value, *example[s.name][2:]]}
        for s in amounts
        for value in [None] * (not s.gaps) + [-1] * (s.quantity.least == 0)
    ]
    expected, wrong = in_workbook(name, example), []
    for cells in (*(cells for cells, _ in MISTAKES.get(name, ())), *common):
        bad = as_in_example(name, cells)
        assert in_workbook(name, bad) is None, cells
        if any(isinstance(cell, str) for s in amounts for cell in bad.get(s.name) or ()):
            continue  # text in place of a number stops at reading, which test_combined.py tries
        if any(s.default is not None and cells.get(s.name, 0) is None for s in template.settings):
            continue  # only in a cell can a setting be blank; left out, it has its default
        try:
            found = in_block(name, [bad, example, example, bad, example, bad])
        except demogxl.InputError:  # a setting, which is refused for all before any is calculated
            assert {s.name for s in template.settings} & set(cells), cells
            continue
        if found != [None, same(expected), same(expected), None, same(expected), None]:
            wrong.append(cells)
    assert not wrong


@pytest.mark.parametrize("name", NAMES)
def test_odd_numbers_get_the_same_verdict_in_a_block_as_in_a_workbook(name):
    """Zeros, another unit and a reversed column, each among populations that have the same labels."""
    example, odd = as_in_example(name, {}), []
    for spec in find_template(name).inputs:
        if spec.kind == "number" and (cells := example.get(spec.name)):
            scaled = [[cell and cell * factor for cell in cells] for factor in (0, 1e-3, 1e3)]
            odd += [
                example | {spec.name: new}
                for new in (*scaled, cells[::-1], [*cells[:-1], 0], [0, *cells[1:]])
            ]
    for cells, found in zip([*odd, example], in_block(name, [*odd, example]), strict=True):
        assert found == same(in_workbook(name, cells)), {k: v for k, v in cells.items() if v != example[k]}


def test_a_surveys_rates_agree_with_the_workbook_that_fill_writes():
    template, path = template_to_fill("birth-histories"), ROOT / "workbooks/examples/birth-histories.csv"
    sound = list(read_source(template, path, {}, Options(by=("v025",))).groups.values())
    columns = sound[0].columns
    bare = {key: cells[:1] if len(cells) < 7 else cells for key, cells in columns.items() if "_se" not in key}
    changes = ({"births": [2 * b for b in columns["births"]]}, {"period": [9] * len(columns["period"])})
    wrong = [replace(sound[0], columns=columns | change) for change in changes]
    populations = [wrong[0], *sound, wrong[1], replace(sound[0], columns=bare)]
    results = combined(template, populations, with_tables=True)
    assert set(results.faults) == {0, len(sound) + 1}
    books = [calculated(template, data) for data in populations]
    assert {i for i, filled in enumerate(books) if filled.fault} == set(results.faults)
    for members, tables in results.tables:
        for at, i in enumerate(members):
            assert [column[i] for column in results.headlines] == same(list(books[i].headlines.values()))
            workbook = Workbook(books[i].content)
            for output in template.outputs:
                ours = tables[output.table].get(output.name)
                native = numbers(cell for (cell,) in workbook.get(output.defined_name))
                assert numbers([] if ours is None else ours[at].tolist()) == same(native), output.name


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("migration-flows", {"flows": [[4, 1, 2], [3, 2, 4], [1, 1, 6]]}),  # the corner is a quarter of all
        ("fecundability", {"months": [*(f"{i} months" for i in range(1, 13)), "13+ months"]}),
        ("household-migrants", {"migrants": [f"{i} migrants" for i in range(9)]}),
    ],
)
def test_sound_data_that_look_odd_are_taken_by_both(name, cells):
    native = in_workbook(name, typed := as_in_example(name, cells))
    assert native and in_block(name, [typed, typed]) == [same(native)] * 2
