"""DG_SUMMARY: --combined in a cell."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import demogxl
from demogxl.cells.catalogue import lookup
from demogxl.cells.cell_calls import call_cell
from demogxl.cells.refusals import CellError
from tests.support import ROOT, WEST_AFRICA_AGES, WEST_AFRICA_MX

FACTORS = {"=1+1": 1, "North": -1, "007": 0.5}
ROWS = [
    [area, float(age), 1000 * factor * mx]
    for area, factor in FACTORS.items()
    for age, mx in zip(WEST_AFRICA_AGES, WEST_AFRICA_MX, strict=True)
]
TABLE = [["District", "Age", "Death rate (per 1,000)"], *ROWS, [None, "", None]]
MALE = [["Setting", "Value"], ["sex", "male"], [None, None]]


def cell(*arguments):
    return call_cell(lookup("DG_SUMMARY"), arguments)


def test_each_population_gets_its_headlines_or_its_reason():
    headers, *rows = cell("life-table", TABLE, "district", MALE)
    assert (headers[:2], headers[-2:]) == (["District", "life_expectancy"], ["status", "caution"])
    half = demogxl.life_expectancy(WEST_AFRICA_AGES, np.divide(WEST_AFRICA_MX, 2), "male")
    assert [row[:2] for row in rows] == [
        ["=1+1", pytest.approx(25.001, abs=0.001)],
        ["North", ""],
        ["007", pytest.approx(half)],
    ]
    assert [row[-2] for row in rows] == ["OK", "mx, age 0: it is below 0; correct it", "OK"]


def test_the_tables_are_those_of_the_function():
    headers, *rows = cell("life-table", TABLE, [["District"]], MALE, "tables")
    expected = demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, "male")
    assert [row[headers.index("nLx")] for row in rows[:18]] == pytest.approx(list(expected.nLx))
    assert [row[0] for row in rows] == ["=1+1"] * 18 + ["007"] * 18


def test_a_doubtful_header_gives_a_caution():
    table = [["age", "Deaths (5-year total)", "population"], ["0-39", 5.0, 1000.0], ["40+", 50.0, 1000.0]]
    headers, row = cell("mortality-rates", table)
    assert "spans 5 years" in row[headers.index("caution")]


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("life-tables", TABLE), "#VALUE!", "there is no template"),
        (("life-table", TABLE), "#VALUE!", "several tables in one"),
        (("life-table", TABLE, "region"), "#VALUE!", "no column"),
        (("life-table", TABLE, "district", [["sexx", "male"]]), "#VALUE!", "no setting"),
        (("life-table", TABLE, "district", "male"), "#VALUE!", "two columns"),
        (("life-table", TABLE, "district", None, "charts"), "#VALUE!", "use one of summary, tables"),
        (("life-table", [TABLE[0], *ROWS[18:36]]), "#VALUE!", "below 0"),
        (("life-table", [*TABLE, ["x", 0.0, CellError("#DIV/0!")]], "district"), "#DIV/0!", "row 57"),
    ],
)
def test_refusals(arguments, code, words):
    found = cell(*arguments)
    assert (found.code, words in found.reason) == (code, True), found.reason


def test_python_gives_a_frame_and_a_survey_is_counted():
    frame = pd.DataFrame(ROWS, columns=TABLE[0])
    assert demogxl.summary("life-table", frame, ["District"], {"sex": "male"}).life_expectancy[
        0
    ] == pytest.approx(25.001, abs=0.001)
    women = pd.read_csv(ROOT / "workbooks/examples/birth-histories.csv")
    table = [list(women), *women.astype(object).where(women.notna(), None).to_numpy().tolist()]
    assert cell("birth-histories", table)[1][0] == pytest.approx(
        demogxl.get(demogxl.survey_rates(women), "tfr")
    )


def test_it_needs_nothing_that_a_browser_s_python_lacks():
    code = (
        "import sys; sys.modules |= dict.fromkeys('openpyxl formualizer python_calamine xlwings'.split())\n"
        "import demogxl; from demogxl.templates.books import *; [*map(find_template, template_names())]\n"
        "print(demogxl.summary('fertility', [['age', 'asfr'], [20, 0.1], [25, 0.2]]).total_fertility[0])"
    )
    assert float(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)) == pytest.approx(1.5)
