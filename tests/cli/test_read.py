"""`demogxl read`."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

import demogxl
from demogxl.cli import main
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LONG = "Place,Age,Women (thousands),Births,Remark\n" + "".join(
    f"{place},{row},x\n"
    for place in ("=1+1", "South")
    for row in ("15-19,1.0,50", "20-24,2.0,300", "Total,3.0,350")
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def command(line):
        status = main(shlex.split(line))
        return status, re.sub(" +", " ", "".join(capsys.readouterr()))

    monkeypatch.chdir(tmp_path)
    Path("my data.csv").write_text(LONG)
    return command


def test_it_shows_columns_groups_and_skipped_rows(run):
    status, out = run("read 'my data.csv' --template fertility --by A")
    assert status == 0
    assert "A Place groups" in out and "C Women (thousands) women thousands 1.0 | 2.0" in out
    assert "E Remark -" in out and "Place (2): =1+1 | South" in out and "row 4, row 7: a total" in out


def test_without_a_template_it_names_those_that_fit(run):
    status, out = run("read 'my data.csv'")
    assert status == 0 and "fertility" in out and "migration-flows" not in out and "parity" not in out


def test_a_refusal_of_fill_gives_the_command_that_shows_the_file(run):
    _, out = run(
        "fill life-table 'my data.csv' -o a.xlsx --where 'Place==1+1' --skip-rows 4 --rename 'Remark=A b'"
    )
    refusal, command = out.split("; to see how it was read, run: demogxl ")
    status, out = run(command)
    assert status == 2 and refusal in out
    assert "5 South 15-19" in out and "Births A b" in out and "\n4 " not in out
    assert "demogxl read" not in run("fill life-table absent.csv -o a.xlsx")[1]


def test_text_that_is_no_table_is_shown_by_its_lines(run):
    Path("a.csv").write_text('age,mx\n0,"0.1\n1,0.2\n5,0.3\n')
    status, out = run("read a.csv --template life-table")
    assert status == 2 and '2 0,"0.1' in out


def test_the_tidy_table_is_safe(run):
    status, out = run("read 'my data.csv' --template fertility -o a.xlsx")
    assert status == 1 and "fill would refuse" in out and "--by Place" in out
    cell = openpyxl.load_workbook("a.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert run("read 'my data.csv' -o a.csv")[0] == 0
    assert Path("a.csv").read_text("utf-8-sig").splitlines()[:2] == [
        "Place,age,women,births",
        "'=1+1,15-19,1000,50",
    ]
    for output in ("a.csv", "a.txt", "'my data.csv' --force"):
        assert run(f"read 'my data.csv' -o {output}")[0] == 2
    assert Path("my data.csv").read_text() == LONG


@pytest.mark.parametrize("output", ["a.csv", "a.xlsx"])
@pytest.mark.parametrize(
    "template", ["life-table", "growth", "migration-flows", "parity", "projection", None]
)
def test_the_tidy_table_gives_the_same_results(run, template, output):
    data = ROOT / f"workbooks/examples/{template}.csv"
    if not template:  # a sex in the title, a unit, and counts that could be thousands
        data, template = Path("b.csv"), "life-table"
        data.write_text("Males\nAge;Deaths;Population (thousands)\n0;2,2570;0,1\n1-4;754;90\n5+;120;2\n")
    assert run(f"read {shlex.quote(str(data))} --template {template} -o {output}")[0] == 0
    tidy, original = (demogxl.fill(template, file, combined=True) for file in (output, data))
    assert original.status[0] == "OK" and tidy.equals(original)
