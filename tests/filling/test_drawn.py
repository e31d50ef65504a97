"""A workbook that was drawn once for its shape is, for each population, the one drawn for it alone."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

from demogxl.filling import drawn
from demogxl.filling.source import read_source, template_to_fill
from demogxl.filling.workbook import calculated
from demogxl.reading.options import Options
from demogxl.recalculation.workbook import Workbook
from demogxl.templates.kit.layout import build_workbook
from demogxl.templates.spec import Data
from demogxl.xlsx.package import Package
from demogxl.xlsx.values import read_value, rich_text
from tests.filling.test_agreement import population
from tests.support import ROOT
from tests.templates.populations import case

CELL = re.compile(r'<c r="(\w+)"([^<>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
POINT = re.compile(r"(?<=<v>)([^<]*)")


def alone(template, data):
    workbook = Workbook(
        build_workbook(template, replace(data, settings=template.request.read_settings(data.settings)))
    )
    return workbook.package.packed(workbook.stored()[0])


def rounded(value):
    """A file that is drawn with its inputs holds them to 16 digits."""
    return pytest.approx(value, rel=1e-6, abs=1e-9) if type(value) is float else value


def contents(content):
    """Each cell's style, formula and value, each chart's points, and all the rest as it is written."""
    package, found = Package(content), {}
    shared = list(
        map(rich_text, re.findall("<si>(.*?)</si>", package.parts.get("xl/sharedStrings.xml", b"").decode()))
    )
    for name, part in package.parts.items():
        if name in package.sheets.values():
            found[name] = CELL.sub("", text := part.decode())
            for cell, attributes, inside in CELL.findall(text):
                found[name, cell, "form"] = re.findall(r' s="\d+"|<f.*</f>', attributes + inside)
                found[name, cell] = read_value(attributes, inside, shared.__getitem__)
        elif "charts/chart" in name:
            for i, piece in enumerate(POINT.split(part.decode())):
                found[name, i] = float(piece) if re.fullmatch(r"-?[0-9.]+(e[-+]\d+)?", piece) else piece
        elif name not in ("xl/sharedStrings.xml", "docProps/core.xml"):
            found[name] = part
    return found


def differences(ours, theirs):
    ours, theirs = contents(ours), contents(theirs)
    unequal = (key for key in ours | theirs if ours.get(key) != theirs.get(key))
    return {
        key: (ours.get(key), theirs.get(key)) for key in unequal if ours.get(key) != rounded(theirs.get(key))
    }


def samples(name):
    """Two sound populations, and the second with a negative number and with nothing but zeros."""
    template = template_to_fill(name)
    if name == "birth-histories":
        first, second = read_source(
            template, ROOT / f"workbooks/examples/{name}.csv", {}, Options(by=("v025",))
        ).groups.values()
    else:
        first, second = (
            population(name, case(name, 1)),
            replace(template.example, columns=dict(template.example.columns)),
        )
    key = next(
        s.name
        for s in template.inputs[::-1]
        if s.kind != "label" and s.quantity.least == 0 and second.columns.get(s.name)
    )
    cells = second.columns[key]
    if isinstance(cells[0], list):
        wrong = [[cells[0], *([value] * len(row) for row in cells[1:])] for value in (-1, 0)]
    else:
        wrong = [[value] * len(cells) for value in (-1, 0)]
    return (
        template,
        replace(first, source="Data: first"),
        second,
        *(replace(second, columns={**second.columns, key: w}) for w in wrong),
    )


# Between them they have every kind of input, chart and side table.
KINDS = "life-table fertility open-interval migration-flows projection birth-histories standardisation growth"


@pytest.mark.parametrize("name", KINDS.split())
def test_each_file_is_as_if_drawn_alone_whatever_came_before(name):
    template, first, second, negative, zeros = samples(name)
    template = replace(template)  # a copy has no workbook yet
    order = (zeros, first, negative, second, zeros, second, negative, first)
    filled = [calculated(template, data) for data in order]
    assert not (filled[1].fault or filled[3].fault) and filled[2].fault
    for earlier, later in ((0, 4), (1, 7), (2, 6), (3, 5)):
        assert filled[earlier] == filled[later], earlier
    assert not differences(filled[5].content, alone(template, second))


def flows(names, source, *cautions):
    persons = [10.0 + i for i in range(len(names))]
    return Data(
        {"origin": names, "destination": names[1:] + names[:1], "persons": persons}, {}, source, cautions
    )


def test_text_stays_text_and_nothing_is_left_of_the_population_before():
    template, names = (
        template_to_fill("migration-flows"),
        ["=1+1", "007", "#N/A", "TRUE", "<a> & b", "x\x01y"],
    )
    calculated(template, flows([f"Secret {i}" for i in range(12)], "Secret file", "Secret doubt."))
    filled = calculated(template, data := flows(names, "=SUM(1)", "Few people.", "Old data."))
    assert not filled.fault and not differences(filled.content, alone(template, data))
    assert not any(b"Secret" in part for part in Package(filled.content).parts.values())
    book = openpyxl.load_workbook(io.BytesIO(filled.content))
    texts = {cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "s"}
    assert texts >= {*names[:-1], "x y", "=SUM(1)", "Few people. Old data."}


def test_a_workbook_is_drawn_once_for_each_shape(monkeypatch):
    template, shapes = replace(template_to_fill("migration-flows")), []

    def counted(template, data, shape):
        shapes.append(shape)
        return build_workbook(template, data, shape)

    monkeypatch.setattr(drawn, "build_workbook", counted)
    names = [f"Area {i}" for i in range(41)]
    populations = [flows(names[:3], ""), flows(names[:5], "", "Doubt."), flows(names, "")]
    found = [calculated(template, data) for data in (*populations, flows(names[:40], ""), *populations)]
    assert shapes == [(40, 40), (51, 40)]
    assert found[:3] == found[4:] and not differences(found[6].content, alone(template, populations[2]))


def test_labels_that_a_spreadsheet_would_make_dates_stay_as_they_are():
    template = template_to_fill("life-table")
    data = Data({"age": ["0", "1-4", "5-9", "10-14", "15+"], "mx": [0.03, 0.002, 0.001, 0.001, 0.02]}, {}, "")
    filled = calculated(template, data)
    assert not filled.fault and Workbook(filled.content).get("age")[:5] == [[x] for x in data.columns["age"]]
