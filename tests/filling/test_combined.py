"""--combined: many populations in one file, with the results that their own workbooks would have."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import demogxl
from demogxl.cli import main
from tests.filling.test_groups import TFR, long_table
from tests.support import WEST_AFRICA_AGES, WEST_AFRICA_MX


def test_a_refused_population_gets_its_reason_and_labels_stay_text(tmp_path, capsys):
    labels = ["=1+1", "007", "पटना", "@x", "<&>"]
    text = long_table("district,age,women,births", labels[:2]) + "Text,15-19,many,1\n"
    text += long_table("", ["Too many"], "15-19,9,1\n20-24,9,10\n25-29,9,1") + long_table("", labels[2:])
    (path := tmp_path / "data.csv").write_text(text, encoding="utf-8")
    command = ["fill", "fertility", str(path), "--by", "district", "--combined", "-o"]
    assert [main([*command, str(tmp_path / name)]) for name in ("a.xlsx", "a.csv", "a.csv", "a")] == [
        1,
        1,
        2,
        2,
    ]
    assert (
        "district Too many: births, age 20: found 10; the births exceed the women" in capsys.readouterr().err
    )
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.csv", "a.xlsx", "data.csv"]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    header, *rows = book["Summary"].values
    assert (header[:2], header[-2:]) == (("district", "total_fertility"), ("status", "caution"))
    assert [row[:2] for row in rows if row[-2] == "OK"] == [(label, pytest.approx(TFR)) for label in labels]
    assert [(row[1], 'found "many"' in row[-2]) for row in rows[2:4]] == [(None, True), (None, False)]
    assert {book[sheet]["A2"].data_type for sheet in ("Summary", "Tables")} == {"s"}
    assert book["Tables"].auto_filter.ref == "A1:E16"
    assert [cell.value for cell in book["Tables"][6]] == ["007", "20-24", 2000, 300, 0.15]
    summary = pd.read_csv(tmp_path / "a.csv", dtype={"district": str})
    assert list(summary.district[summary.status == "OK"]) == ["'=1+1", "007", "पटना", "'@x", "<&>"]


def test_the_functions_refuse_one_population_of_a_block():
    rates = np.outer(np.linspace(0.5, 1, 9), WEST_AFRICA_MX)
    rates[[2, 7], -1] = 0
    frame = pd.DataFrame({"id": np.arange(9).repeat(18), "age": [*WEST_AFRICA_AGES] * 9, "mx": rates.ravel()})
    with pytest.warns(UserWarning, match="id [27]: .*open"):
        summary = demogxl.fill(
            "life-table", frame.sample(frac=1, random_state=1), by="id", combined=True, sex="m"
        )
    summary = summary.set_index("id").sort_index()
    assert list(summary.index[summary.status != "OK"]) == [2, 7]
    assert summary.life_expectancy[8] == pytest.approx(25, abs=0.002)
    sound = [0, 1, 3, 4, 5, 6]
    expected = [demogxl.life_expectancy(WEST_AFRICA_AGES, rates[i], "m") for i in sound]
    assert list(summary.life_expectancy[sound]) == pytest.approx(expected)


def test_past_the_rows_of_a_sheet_csv_is_offered(tmp_path, monkeypatch):
    monkeypatch.setattr("demogxl.filling.summary.MOST_ROWS", 6)
    frame = pd.read_csv(io.StringIO(long_table("area,age,women,births", "ab")))
    with pytest.raises(demogxl.InputError, match=r"need 7 rows.* -o .*a\.csv"):
        demogxl.fill("fertility", frame, tmp_path / "a.xlsx", by="area", combined=True)
    assert not list(tmp_path.iterdir())
    with pytest.raises(demogxl.InputError, match="combined=True"):
        demogxl.fill("fertility", frame, by="area")


def test_progress_is_shown_on_a_terminal_only(tmp_path, monkeypatch, capsys):
    (path := tmp_path / "data.csv").write_text(long_table("area,age,women,births", "ab"))
    command = [
        "fill",
        "fertility",
        str(path),
        "--by",
        "area",
        "--combined",
        "--force",
        "-o",
        str(tmp_path / "a.csv"),
    ]
    assert (main(command), capsys.readouterr().err) == (0, "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    main(command)
    assert "populations" in capsys.readouterr().err


def test_the_life_tables_of_a_wide_frame_come_one_under_another():
    wide = pd.DataFrame({"A": WEST_AFRICA_MX, "B": np.divide(WEST_AFRICA_MX, 2)}, index=WEST_AFRICA_AGES)
    each = [demogxl.life_table(wide.index, wide[name], "male").assign(population=name) for name in wide]
    expected = pd.concat(each, ignore_index=True)
    for block in (wide, wide.T):
        pd.testing.assert_frame_equal(
            demogxl.life_table(wide.index, block, "male"), expected, check_like=True
        )
    assert list(demogxl.life_table(WEST_AFRICA_AGES, wide.to_numpy()).population[17:19]) == [1, 2]
    wide.columns = pd.MultiIndex.from_tuples([("A", 2001), ("B", 2011)], names=["place", "year"])
    assert list(demogxl.life_table(wide.index, wide).iloc[-1][["place", "year", "age"]]) == ["B", 2011, 80]
