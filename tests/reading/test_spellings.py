"""Every template's example gives the same results however its table is written."""

import csv
import subprocess

import pandas as pd
import pytest

import demogxl
from demogxl.core.arguments.age_labels import label_readings
from demogxl.filling.source import read_source
from demogxl.filling.workbook import calculated
from demogxl.reading.options import Options
from demogxl.templates.books import find_template, template_names
from demogxl.templates.parts.inputs import AGE
from tests.reading import spellings
from tests.support import ROOT, shared, soffice

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# A survey's records are written by programs, without totals or footnotes: see tests/filling/test_surveys.py.
TABLES = [name for name in template_names() if not find_template(name).rates]


def example_table(name):
    with open(ROOT / f"workbooks/examples/{name}.csv", encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def meaning(columns):
    """Columns without what may differ: how an age is spelled, empty cells at the end, the order of places."""

    def cell(value):
        if isinstance(value, list):
            return list(map(cell, value))
        return label_readings(value)[0] if isinstance(value, str) and label_readings(value) else value

    def trimmed(values):
        return trimmed(values[:-1]) if values[-1] is None else values

    found = {name: [cell(value) for value in trimmed(list(values))] for name, values in columns.items()}
    if "flows" in found:
        titles, *rows = found["flows"]
        assert titles == found["origin"]
        return {
            (a, b): n for a, row in zip(titles, rows, strict=True) for b, n in zip(titles, row, strict=True)
        }
    return found


def read(template, path):
    return meaning(read_source(template, path, template.example.settings, Options()).only.columns)


@pytest.mark.parametrize("name", TABLES)
def test_every_spelling_reads_like_the_clean_file(name, tmp_path):
    template, table, path = find_template(name), example_table(name), tmp_path / "data"
    clean = read(template, ROOT / f"workbooks/examples/{name}.csv")
    wrong = {}
    for spelling, write in spellings.SPELLINGS.items():
        if name == "migration-flows" and ("across" in spelling or spelling == "capitals"):
            continue  # turned round, its flows go the other way
        path.write_bytes(write(table))
        try:
            if read(template, path) != clean:
                wrong[spelling] = "other data"
        except demogxl.InputError as refusal:
            wrong[spelling] = str(refusal)
    assert not wrong, str(wrong)


@pytest.mark.parametrize("name", TABLES)
def test_an_untidy_file_fills_to_the_examples_headlines(name, tmp_path):
    template, path = find_template(name), tmp_path / "data.csv"
    table = spellings.report(spellings.shuffled(spellings.ranges(example_table(name), spellings.date_text)))
    path.write_bytes(spellings.as_text(spellings.commas(table), ";", "utf-16"))
    headlines = demogxl.fill(name, path, tmp_path / "out.xlsx", **template.example.settings)
    assert headlines == pytest.approx(calculated(template, template.example).headlines)


@pytest.mark.parametrize("name", template_names())
def test_a_dataframe_reads_like_its_file(name):
    template, path = find_template(name), ROOT / f"workbooks/examples/{name}.csv"
    frame = pd.read_csv(path, engine="python")  # it keeps the last digit
    assert read(template, frame) == read(template, frame.set_index(frame.columns[0])) == read(template, path)


@pytest.mark.parametrize("name", template_names())
def test_every_alias_names_its_input(name, tmp_path):
    template, table, path = find_template(name), example_table(name), tmp_path / "data.csv"
    clean = read(template, ROOT / f"workbooks/examples/{name}.csv")
    for spec in template.inputs:
        if spec is AGE and name not in ("life-table", "stable-population"):
            continue  # the same in all
        for alias in spec.quantity.names if spec.name in table[0] else ():
            if "father" in alias:
                continue  # the example is of mothers, so it is rightly refused
            headers = [alias if header == spec.name else header for header in table[0]]
            path.write_bytes(spellings.as_text([headers, *table[1:]]))
            assert read(template, path) == clean, alias


def test_xls_and_ods_as_libreoffice_saves_them(tmp_path):
    template, table = find_template("life-table"), example_table("life-table")
    dated = spellings.ranges(table, lambda first, second: spellings.typed_date(first, second, True))
    (tmp_path / "data.xlsx").write_bytes(
        spellings.as_workbook([["Table 1"], [], *dated], (2, 2), True, ["Notes"])
    )
    for kind in ("xls", "ods"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [soffice(), profile, "--headless", "--convert-to", kind, "data.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
        assert read(template, tmp_path / f"data.{kind}") == read(
            template, ROOT / "workbooks/examples/life-table.csv"
        )


def test_the_sample_files_give_their_stated_results(tmp_path):
    paths = [path for path in shared("inputs").iterdir() if path.suffix != ".md"]
    assert len(paths) >= 7
    for path in paths:
        if path.name.startswith("fertility"):
            found = demogxl.fill("fertility", path, tmp_path / "out.xlsx", force=True)
            assert found["total_fertility"] == pytest.approx(1.826143, abs=1e-6), path
        else:
            found = demogxl.fill("life-table", path, tmp_path / "out.xlsx", force=True, sex="male")
            assert found["life_expectancy"] == pytest.approx(25.001, abs=0.0005), path
