"""Long tables: --by, --where, and settings from columns."""

import os
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import demogxl
from demogxl.cli import main
from demogxl.files.locks import held
from demogxl.filling.folders import file_names
from demogxl.filling.workbook import calculated
from demogxl.templates.books import find_template
from tests.reading.reading import COUNT_ROWS, COUNTS, RATE_ROWS, RATES, columns, said, source
from tests.support import ROOT, data, shared

TFR = 5 * (50 / 1000 + 300 / 2000 + 150 / 1000)


def long_table(header, labels, rows=COUNT_ROWS):
    return header + "\n" + "".join(f"{label},{row}\n" for label in labels for row in rows.split())


def test_the_un_tables_in_one_run(tmp_path):
    by, path = ["country_code", "year", "sex"], str(shared("data/wpp2019_mx.csv"))
    assert (
        main(["fill", "life-table", path, "-o", str(tmp_path / "all.xlsx"), "--combined", "--by", *by]) == 0
    )
    summary, tables = pd.read_excel(tmp_path / "all.xlsx", [0, 1], engine="openpyxl").values()
    both = summary.merge(data("wpp2019_e0"), on=by)
    assert list(summary.columns[:4]) == [*by, "life_expectancy"]
    assert len(both) == 336
    assert (both.life_expectancy - both.e0).abs().max() < 0.01
    assert list(tables.groupby(by, sort=False).ex.first()) == pytest.approx(list(summary.life_expectancy))


def test_bad_groups_and_odd_labels_do_not_disturb_the_rest(tmp_path, capsys):
    labels = ["=1+1", "../x", "/x", "Summary", "North", "north", "007", "पटना"]
    text = long_table("district,age,women,births", labels) + "Text,15-19,many,1\n"
    text += "Negative,15-19,9,-1\nNegative,20-24,9,1\nTotal,,99,9\nSource: made up\n"
    (tmp_path / "data.csv").write_text(text, encoding="utf-8")
    folder = tmp_path / "out"
    assert main(["fill", "fertility", str(tmp_path / "data.csv"), "-o", str(folder), "--by", "district"]) == 1
    errors = capsys.readouterr().err.splitlines()
    assert ['row 26, "women": found "many"' in errors[0], "found -1" in errors[1], len(errors)] == [
        True,
        True,
        2,
    ]
    summary = pd.read_excel(folder / "summary.xlsx", engine="openpyxl", dtype={"district": str})
    assert list(summary.district) == [*labels, "Text", "Negative"]
    assert list(summary.total_fertility[:-2]) == pytest.approx([TFR] * len(labels))
    assert summary.total_fertility[-2:].isna().all()
    assert list(summary.status == "OK") == [True] * len(labels) + [False] * 2
    assert {path.name for path in folder.iterdir()} == {"summary.xlsx", *summary.file.dropna()}
    assert {path.name for path in tmp_path.iterdir()} == {"data.csv", "out"}
    assert openpyxl.load_workbook(folder / "summary.xlsx").active["A2"].data_type == "s"


def test_file_names_are_safe_and_distinct_on_any_system():
    groups = [("../x",), ("x",), ("X",), ("CON",), ("summary",), ("",), ("C:\\a", "2011"), ("é" * 300,)]
    assert file_names(groups) == [
        *("x.xlsx", "x~2.xlsx", "X~3.xlsx", "CON~2.xlsx", "summary~2.xlsx", "blank.xlsx", "C-a_2011.xlsx"),
        "é" * 60 + ".xlsx",
    ]


def test_nothing_in_the_folder_is_replaced_unasked(tmp_path):
    frame = pd.concat(pd.DataFrame(COUNTS).assign(area=area) for area in "ab")
    (tmp_path / "b.xlsx").write_text("mine")
    with pytest.raises(demogxl.InputError, match=r"b.xlsx: it exists"):
        demogxl.fill("fertility", frame, tmp_path, by="area")
    assert [path.name for path in tmp_path.iterdir()] == ["b.xlsx"]
    assert list(
        demogxl.fill("fertility", frame, tmp_path, by="area", force=True).total_fertility
    ) == pytest.approx([TFR] * 2)
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    with pytest.raises(demogxl.InputError, match="the data file itself"):
        demogxl.fill("fertility", tmp_path / "a.xlsx", tmp_path, by="area", force=True)


def test_a_long_table_without_by_is_refused_with_its_group_columns():
    text = long_table("area,year,unit,age,women,births", ["a,2001,x", "a,2011,x", "b,2001,x"])
    with pytest.raises(demogxl.InputError, match="pass --by area year for a workbook each"):
        columns("fertility", text)
    with pytest.raises(demogxl.InputError, match="--by"):
        source("fertility", text, where={"area": "a"})
    assert columns("fertility", text, where={"area": "A", "year": 2011}) == COUNTS
    with pytest.raises(demogxl.InputError, match=r'no row has "c".* it has "a", "b"'):
        columns("fertility", text, where={"area": "c"})


def test_labels_on_a_groups_first_row_or_in_mixed_case():
    text = "area,age,women,births\n" + "".join(
        f"{label},{row}\n"
        for label, row in zip(["a", "", "", "b", "", ""], COUNT_ROWS.split() * 2, strict=True)
    )
    for spelled in (text, text.replace("\n,", "\nA,", 2).replace("\n,", "\nB ,")):
        groups = source("fertility", spelled, by=["area"]).groups
        assert {labels: found.columns for labels, found in groups.items()} == {("a",): COUNTS, ("b",): COUNTS}


def test_a_group_that_has_lost_its_last_row_is_pointed_out():
    text = long_table("area,age,women,births", "abc").removesuffix("c,25-29,1000,150\n")
    found = source("fertility", text, by=["area"]).groups
    assert [bool(population.cautions) for population in found.values()] == [False, False, True]


def test_an_interrupted_rerun_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    frame = pd.concat(pd.DataFrame(COUNTS).assign(area=area) for area in "ab")
    demogxl.fill("fertility", frame, tmp_path, by="area")
    before, done = {path: path.read_bytes() for path in tmp_path.iterdir()}, []

    def only_once(name, data):
        if done:
            raise KeyboardInterrupt
        done.append(calculated(find_template(name), data))
        return done[0]

    monkeypatch.setattr("demogxl.filling.folders._filled", only_once)
    with pytest.raises(KeyboardInterrupt):
        demogxl.fill("fertility", frame.assign(births=10), tmp_path, by="area", force=True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_second_run_into_a_folder_is_refused(tmp_path):
    with held(tmp_path), pytest.raises(demogxl.InputError, match="another run"):
        demogxl.fill("fertility", pd.DataFrame(COUNTS).assign(area="a"), tmp_path, by="area", force=True)
    assert not list(tmp_path.iterdir())


def test_too_many_rows_are_found_before_the_calculation(tmp_path, monkeypatch):
    monkeypatch.setattr("demogxl.filling.summary.MOST_ROWS", 2000)
    monkeypatch.setattr("demogxl.filling.summary.summarised", None)
    example = pd.DataFrame(
        {name: pd.Series(c) for name, c in find_template("projection").example.columns.items()}
    )
    frame = pd.concat(example.assign(area=area) for area in range(60))
    with pytest.raises(demogxl.InputError, match=r"a sheet in Excel.*all\.csv"):
        demogxl.fill("projection", frame, tmp_path / "all.xlsx", by="area", combined=True)


def test_columns_supply_settings():
    text = long_table("Gender,radix,age,mx", ["F,1000", "Persons,10", "1,10"], RATE_ROWS)
    groups = source("life-table", text, by=["gender"]).groups
    assert [(groups[g,].settings["sex"], groups[g,].settings["radix"]) for g in ("F", "Persons")] == [
        ("female", 1000),
        ("both", 10),
    ]
    assert "use one of female, male, both, or pass --set sex=" in groups["1",]
    constant = long_table("sex,age,mx", ["M"], RATE_ROWS)
    found = source("life-table", constant).only
    assert (found.columns, found.settings["sex"]) == (RATES, "male")
    assert source("life-table", constant, {"sex": "both"}).only.settings["sex"] == "both"
    assert "sex=both was used as given" in said("life-table", constant, {"sex": "both"})


def test_a_required_setting_is_never_taken_from_a_column_of_nearly_its_name():
    text = "year,age,start,end,survival\n2011,0-9,9,9,0.9\n2011,10+,9,9,0.9\n"
    with pytest.raises(demogxl.InputError, match=r"needs years .*--set years="):
        source("net-migration", text)
    assert (
        source("net-migration", text.replace("year", "years").replace("2011", "10")).only.settings["years"]
        == 10
    )


def test_a_code_page_is_assumed_aloud_and_can_be_named():
    content = long_table("area,age,women,births", ["Тверь"]).replace(",", ":").encode("cp1251")
    assert "--encoding" in said("fertility", content, separator=":")
    assert list(source("fertility", content, by=["area"], encoding="cp1251", separator=":").groups) == [
        ("Тверь",)
    ]


def test_one_measure_from_a_table_of_many():
    text = long_table("measure,age,value", ["rate"], RATE_ROWS) + "deaths,0,12\n"
    assert columns("life-table", text, where={"measure": "rate"}, columns={"mx": "value"}) == RATES


def test_a_column_called_standard_is_its_people_or_its_name():
    rows = "age,deaths,population,standard\n0,1,100,{}\n40,9,100,{}\n"
    assert columns("standardisation", rows.format(70, 30))["standard_population"] == [70, 30]
    assert source("standardisation", rows.format("who", "who")).only.settings["standard"] == "who"


def fatal_for_seven_births(name, table):
    return os._exit(9) if table.columns["births"][0] == 7 else calculated(find_template(name), table)


def test_a_dead_worker_costs_only_its_own_group(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("demogxl.filling.folders._filled", fatal_for_seven_births)
    monkeypatch.setattr("demogxl.filling.folders.cores", lambda: 2)
    text = long_table("district,age,women,births", range(24)).replace(",50\n", ",7\n", 1)
    (path := tmp_path / "long.csv").write_text(text)
    assert main(["fill", "fertility", str(path), "-o", str(tmp_path / "out"), "--by", "district"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "district 0: the worker that had it died" in line
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {"summary", *map(str, range(1, 24))}


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (tmp_path / "long.csv").write_text(long_table("district,age,women,births", range(24)))
    (tmp_path / "script.py").write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r}); import demogxl, demogxl.filling.folders as folders\n"
        "folders.cores = lambda: 2; print('started', file=sys.stderr)\n"
        "print(demogxl.fill('fertility', 'long.csv', 'out', by='district').total_fertility.sum())"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stderr, float(done.stdout)) == ("started\n", pytest.approx(24 * TFR))
