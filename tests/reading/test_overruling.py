"""Letters, --rename and --skip-rows."""

import json
import shlex

import openpyxl
import pandas as pd
import pytest

import demogxl
from demogxl import InputError
from demogxl.cli import main
from tests.reading.reading import COUNT_ROWS, COUNTS, columns, said
from tests.support import shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEAD = "age,women,births\n"
OFFICES = {
    "commutation.csv": "--column age=A --column qx=B --set sex=male",
    "unit-row.csv": "--skip-rows 1-4,6-7,26- --column age=A --column population=C",
    "code-for-all.csv": "--rename A:999=Total --column age=A --column population=B",
    "empty-last-year.csv": "--cells A1:E3 --where A=North --column population=2",
    "header-in-steps.xlsx": "--skip-rows 1-4,107,210- --rename K5:=Population --column age=B "
    "--column 'males=Males Population' --column 'females=Females Population'",
    "first-year.csv": "--rename 'During the first year=0' --column age=A --column mx=B --set sex=male",
    "italian.csv": "--skip-rows 1 --column age=A --column qx=D --scale qx=0.001 --set sex=male",
    "table.px": "--skip-rows 1-2 --where A=South --column age=B --column population=C",
    "bare-values.xlsx": "--skip-rows 1 --where B=North --column population=value",
}


@pytest.mark.parametrize("name", OFFICES)
def test_an_offices_file_is_read_with_no_guess(name, tmp_path, capsys):
    cases = json.loads(shared("jobs/offices/manifest.json").read_text(encoding="utf-8"))
    (case,) = (case for case in cases if name in case["commands"][0])
    data, output = shared(f"jobs/offices/{name}"), tmp_path / "a.csv"
    options = [*shlex.split(OFFICES[name]), "--combined", "-o", str(output)]
    assert main(["fill", case["commands"][0][1], str(data), *options]) == 0
    assert "Note:" not in capsys.readouterr().out
    assert pd.read_csv(output)[case["name"]][0] == pytest.approx(case["expect"][0], abs=case["tolerance"])


def test_an_offices_probabilities_are_taken_as_they_stand_without_their_titles():
    data = shared("jobs/offices/age-reached.xlsx")
    options = {"skip_rows": "1-3", "where": {"A": 2010}, "columns": {"qx": "value"}, "scale": {"qx": 1e-5}}
    cells = [cell.value / 1e5 for cell in openpyxl.load_workbook(data).active[6][1:91]]
    assert columns("complete-life-table", data.read_bytes(), **options)["qx"][:90] == pytest.approx(cells)


def test_rows_keep_their_numbers():
    text = f"{HEAD}junk,1,1\n{COUNT_ROWS}30-34,x,1\nmore,2,2\n"
    assert (
        columns("fertility", text, skip_rows="2, 6-")
        == columns("fertility", text, skip_rows=[2, "6-7"])
        == COUNTS
    )
    assert "Skipped rows 2, 6-7: as asked" in said("fertility", text, skip_rows="2,6-")
    with pytest.raises(InputError, match="row 6"):
        columns("fertility", text, skip_rows="2,7")


def test_headers_can_change_places():
    text = f"age,Births,Women\n{COUNT_ROWS}"
    assert columns("fertility", text, rename={"births": "women", "women": "births"}) == COUNTS


def test_a_number_that_may_be_data_needs_its_column():
    text = f"{HEAD}{COUNT_ROWS}300,4000,500\n"
    with pytest.raises(InputError, match='--rename "A:300=Total"'):
        columns("fertility", text, rename={300: "Total"})
    for old in ("A:300", "A5:300"):
        assert columns("fertility", text, rename={old: "Total"}) == COUNTS


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"skip_rows": "9"}, "no row 9"),
        ({"skip_rows": "4-2"}, "5,9-12"),
        ({"skip_rows": 2.5}, "5,9-12"),
        ({"rename": {"15": "x"}}, "no cell"),
        ({"rename": {"B:age": "x"}}, "no cell"),
        ({"rename": "age"}, "dict"),
    ],
)
def test_an_option_that_does_nothing_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        columns("fertility", HEAD + COUNT_ROWS, **options)


def test_a_header_comes_before_a_letter():
    text = f"age,C,B\n{COUNT_ROWS}"
    assert columns("fertility", text, columns={"women": "C", "births": "column C"}) == COUNTS


def test_in_python_and_in_a_cell():
    rows = [["N", "teens", 0.1], ["N", "20-24", 0.2], ["N", "mean", 9]]
    frame, options = pd.DataFrame(rows, columns=["p", "q", "r"]), {"rename": {"teens": "15-19"}, "by": "A"}
    options["columns"] = {"age": "B", "asfr": "C"}
    for found in (
        demogxl.fill("fertility", frame, combined=True, skip_rows=3, **options),
        demogxl.summary("fertility", frame, skip_rows=3, **options),
        demogxl.summary("fertility", [list(frame), *rows], skip_rows="4-", **options),
    ):
        assert found.total_fertility[0] == pytest.approx(5 * (0.1 + 0.2))
    assert demogxl.read(frame, "fertility", skip_rows=3, **options).asfr.tolist() == [0.1, 0.2]
