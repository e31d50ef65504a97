"""--join, and demogxl.read."""

import pandas as pd
import pytest

import demogxl
from demogxl import InputError
from tests.reading.reading import COUNTS, columns, said, source
from tests.reading.test_offices import KEYS, SPACED

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DEATHS = "age,deaths\n0,1\n1-4,2\n5+,3\n"
BOTH = {"age": [0, "1-4", "5+"], "deaths": [1, 2, 3], "population": [10, 40, 30]}
SINGLE = pd.DataFrame({"age": [*range(7), "7+"], "population": 10})


def test_finer_groups_are_added_up():
    assert columns("life-table", DEATHS, join=[SINGLE]) == BOTH
    assert "finer age groups of a DataFrame were added up" in said("life-table", DEATHS, join=[SINGLE])
    with pytest.raises(InputError, match="mx cannot be added up"):
        columns("standardisation", SINGLE.set_axis(["age", "mx"], axis=1).to_csv(), join=[pd.DataFrame(BOTH)])


def test_ages_without_a_partner_are_named():
    with pytest.raises(InputError, match="ages 0 of data have no partner"):
        columns("life-table", DEATHS, join=[SINGLE[1:]])
    with pytest.raises(InputError, match=r"ages 5\+ of data have no partner"):
        columns("life-table", DEATHS, join=[SINGLE[:7]])


def test_births_find_their_mothers_in_a_whole_population():
    births = "Births by sex of child\nage,Female,Total\n15-19,1,50\n20-24,1,300\n25-29,1,150\n"
    people = pd.DataFrame(
        {"age": ["0-14", *COUNTS["age"], "30+"], "Male": 7, "Female": [1, *COUNTS["women"], 1]}
    )
    assert columns("fertility", births, join=[people]) == COUNTS
    assert "ages 0-14, 30+ of a DataFrame have no partner" in said("fertility", births, join=[people])


def test_groups_are_matched_by_what_their_labels_mean():
    deaths = "area,sexo,age,deaths\n" + "".join(
        f"{group},{row}\n" for group in ("a,Mujeres", "a,Hombres", "b,Mujeres") for row in DEATHS.split()[1:]
    )
    people = pd.concat(SINGLE[["age"]].assign(Area=area, Male=20, Female=10) for area in "Ac")
    found = source("life-table", deaths, by=["area", "sex"], join=[people], columns={"population": "value"})
    assert (found.groups["a", "Mujeres"].columns, found.groups["a", "Hombres"].columns["population"][0]) == (
        BOTH,
        20,
    )
    assert "no rows for this group" in found.groups["b", "Mujeres"]
    assert '"Area c, sex Male"' in "".join(found.account.notes)
    with pytest.raises(InputError, match="would serve every group"):
        source("life-table", deaths, by=["area", "sex"], join=[SINGLE])


def test_files_of_different_years_or_sexes_are_not_joined():
    deaths = "year,age,Male deaths\n" + "".join(f"2011,{row}\n" for row in DEATHS.split()[1:])
    years = pd.concat([SINGLE.assign(year=2010, population=1), SINGLE.assign(year=2011)])
    assert columns("life-table", deaths, join=[years]) == BOTH
    sexes = SINGLE[["age"]].assign(**{"Total population": 21, "Male population": 10, "Female population": 11})
    assert columns("life-table", deaths, join=[sexes]) == BOTH
    for other in (SINGLE.assign(year=2010), SINGLE.assign(sex="F"), sexes.iloc[:, [0, 3]]):
        with pytest.raises(InputError, match=r'(?i)"2011"|"male"'):
            columns("life-table", deaths, join=[other])


def test_one_header_serves_each_file_in_turn():
    people = SINGLE.set_axis(["age", "value"], axis=1)
    named = {"deaths": "value", "population": "value"}
    assert columns("life-table", DEATHS.replace("deaths", "value"), join=[people], columns=named) == BOTH


def test_a_joined_file_is_never_the_output(tmp_path):
    SINGLE.to_excel(path := tmp_path / "people.xlsx")
    with pytest.raises(InputError, match="the data file itself"):
        demogxl.fill("life-table", pd.DataFrame(BOTH), path, join=path, force=True)


def test_read_gives_every_population(tmp_path):
    (path := tmp_path / "rates.txt").write_text(SPACED)
    frame = demogxl.read(path)
    assert (list(frame), len(frame)) == (["Year", "sex", "age", "mx"], 24)
    assert frame.set_index(["Year", "sex", "age"]).mx[2010, "Female", "1-4"] == 0.004
    one = demogxl.read(path, where={"year": 2010}, sex="female")
    assert one.to_dict("list") == {"age": ["0", "1-4", "5-9", "10+"], "mx": [0.05, 0.004, 0.001, 0.02]}
    path.write_text(KEYS)
    assert demogxl.read(path).groupby("TIME_PERIOD").value.count().to_dict() == {2020: 0, 2021: 12}
    assert demogxl.read(pd.DataFrame(COUNTS)).to_dict("list") == COUNTS
    assert list(demogxl.read(pd.DataFrame(BOTH)[["age", "deaths"]], join=SINGLE).population) == [10, 40, 30]
    flows = demogxl.read(pd.DataFrame({"origin": ["A", "B"], "A": [1, 3], "B": [2, 4]}), "migration-flows")
    assert flows.to_dict("list") == {"origin": ["A", "B"], "A": [1, 3], "B": [2, 4]}
