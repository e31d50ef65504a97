"""Filling `birth-histories`. The example's rates are those of the R package DHS.rates."""

import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import demogxl
from benchmarks.surveys import survey
from demogxl import InputError
from demogxl.cli import main
from tests.hosts.calc.office import Calc, Profile
from tests.support import ROOT
from tests.templates.editing import Book

NAME = "birth-histories"
EXAMPLE = ROOT / f"workbooks/examples/{NAME}.csv"
WOMEN = pd.read_csv(EXAMPLE)
RATES = {"total_fertility": 3.667, "total_fertility_upper": 4.385, "under_five_mortality": 99.50}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def rates(data, **options):
    return demogxl.fill(NAME, data, combined=True, **options)


def are_the_examples(found):
    return {name: found[name] for name in RATES} == approx(RATES, rel=2e-4)


def with_b5(women=WOMEN):
    orders = [name[2:] for name in women.filter(like="b3")]
    return women.assign(
        **{f"b5{i}": women[f"b7{i}"].isna().where(women[f"b3{i}"].notna()) * 1.0 for i in orders}
    )


def changed(column, row, value, women=WOMEN):
    return women.assign(**{column: women[column].astype(object).mask(women.index == row, value)})


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("survey") / "rates.xlsx"
    assert main(["fill", NAME, str(EXAMPLE), "-o", str(path)]) == 0
    return path


def test_the_workbook_has_the_rates_and_no_record(workbook):
    book = Book(NAME, workbook.read_bytes())
    assert book["status"] == "OK" and are_the_examples(book)
    printed = [34.091, 167.598, 264.874, 135.443, 106.849, 8.358, 16.188]
    assert book.column("Births per woman-year") == approx(np.divide(printed, 1000), abs=1e-6)
    assert np.round(book.column("Weighted woman-years")).tolist() == [106, 65, 90, 94, 72, 69, 54]
    cells = {cell for sheet in openpyxl.load_workbook(workbook) for row in sheet.values for cell in row}
    assert not cells & {*WOMEN.v011, *WOMEN.v005, *WOMEN.b3_01}


def test_it_recalculates_without_the_add_in_and_notices_changes(workbook, tmp_path):
    with Calc(Profile(tmp_path)) as calc:
        calc.do("open", workbook)
        calc.do("recalculate")
        assert calc.value("status") == "OK" and are_the_examples({name: calc.value(name) for name in RATES})
        calc.do("type", "births", "9")
        assert "no longer add up" in calc.value("status")
        calc.do("type", "child_years", "10")
        assert "counted for other years" in calc.value("status")


def as_text(women, **options):
    return women.to_csv(index=False, float_format="%g", **options)


FILES = {
    "capitals": lambda women: as_text(women.rename(columns=str.upper)).encode(),
    "SPSS": lambda women: as_text(women.rename(columns=lambda h: h.replace("_", "$")), na_rep=" ").encode(),
    "R": lambda women: as_text(women.rename(columns={"v021": "v001"}), na_rep="NA", sep="\t").encode(
        "utf-16"
    ),
    "a title": lambda women: ("Enquête\n\n" + as_text(women, sep=";", na_rep=".")).encode("cp1252"),
    "gzip": lambda women: gzip.compress(as_text(women).encode()),
}


@pytest.mark.parametrize("largest", [10**6, 2000], ids=["small", "large"])
@pytest.mark.parametrize("write", FILES.values(), ids=FILES)
def test_text_files(write, largest, tmp_path, monkeypatch):
    monkeypatch.setattr("demogxl.reading.pages.records._LARGEST_PAGE", largest)
    (path := tmp_path / "women.csv").write_bytes(write(with_b5().assign(name="a; b, c")))
    assert are_the_examples(rates(path).iloc[0])


@pytest.mark.parametrize("version", [114, 118])
def test_a_stata_file_with_value_labels(version, tmp_path, monkeypatch):
    monkeypatch.setattr("demogxl.reading.pages.records._ROWS_A_CHUNK", 64)
    labels = {"v025": {1: "urban", 2: "rural"}, "b7_01": {0: "first month"}, "b5_01": {0: "no", 1: "yes"}}
    women = with_b5().astype(float).assign(caseid="  1  2")
    women.to_stata(path := tmp_path / "women.dta", version=version, value_labels=labels)
    assert are_the_examples(rates(path).iloc[0])
    groups = rates(path, by="V025").set_index("v025").total_fertility
    assert groups.to_dict() == approx({"urban": 3.783, "rural": 3.726}, abs=5e-4)
    for urban in (1, "1", "Urban"):
        found = rates(path, where={"v025": urban}).iloc[0]
        # The standard error is that of running DHS.rates without each cluster in turn.
        assert found.total_fertility_upper == approx(3.783 + 1.96 * 0.5502, abs=2e-3)
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(InputError, match="cut short"):
        rates(path)


def test_groups_get_workbooks_and_one_that_is_too_small_its_reason(tmp_path):
    women = changed("v025", 0, 9)
    summary = demogxl.fill(NAME, women, tmp_path, by="v025").set_index("v025")
    assert "no woman was aged" in summary.status[9]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["1.xlsx", "2.xlsx", "summary.xlsx"]
    assert summary.total_fertility[2] == approx(3.726, abs=5e-4)
    together = rates(women, by="v025").set_index("v025")
    pd.testing.assert_frame_equal(together, summary.drop(columns="file"))


def test_the_periods_and_other_headers():
    found = rates(
        WOMEN.rename(columns={"v005": "Weight"}), columns={"v005": "weight", "v021": ""}, child_years=10
    )
    assert found.under_five_mortality[0] == approx(111.13, abs=5e-3)
    assert found.total_fertility_lower[0] is None
    expected = demogxl.survey_tfr(WOMEN.v011, WOMEN.v008, WOMEN.filter(like="b3"), WOMEN.v005, 5)
    assert rates(WOMEN, years=5).total_fertility[0] == approx(expected.estimate[0])


def test_without_ages_at_death_there_is_fertility_alone(tmp_path):
    with pytest.warns(UserWarning, match="no child mortality"):
        found = demogxl.fill(NAME, WOMEN.filter(regex="^(?!b7)"), tmp_path / "rates.xlsx")
    assert [value for value in found.values() if value is not None] == approx([3.667, 2.949, 4.385], abs=5e-4)


def test_all_women_factors():
    factors = 100 + 10 * np.maximum(30 - (WOMEN.v008 - WOMEN.v011) // 12, 0)
    women = WOMEN.assign(awfactt=factors, awfactu=200)
    found = rates(women).iloc[0]
    assert [found.total_fertility, found.total_fertility_upper] == approx([3.079, 3.677], abs=5e-4)
    assert list(rates(women, by="v025").total_fertility) == approx([3.783 / 2, 3.726 / 2], abs=5e-4)
    with pytest.warns(UserWarning, match="whole sample's all-women factors"):
        rates(women.drop(columns="awfactu"), by="v025")


def test_a_known_truth():
    table = demogxl.survey_rates(survey(30_000, 500)).set_index("name")
    truth = pd.Series({"tfr": 4.625, "neonatal": 35, "infant": 75, "under_five": 120})
    assert ((table.value - truth).abs() / table.se).max() < 3


REFUSED = [
    (WOMEN.drop(columns=["v005", "v008"]), {}, "no column v005 .*, v008"),
    (WOMEN.drop(columns="b3_04"), {}, "no column b3_04"),
    (WOMEN.drop(columns="b7_11"), {}, "no column b7_11"),
    (WOMEN.filter(regex="v0|_01").rename(columns=lambda h: h.removesuffix("_01")), {}, "BR file"),
    (WOMEN.assign(V008=1), {}, "two columns"),
    (WOMEN[:0], {}, "no rows"),
    (changed("v011", 2, 9998), {}, "v011, value 3: found 9998; that is a code"),
    (changed("b3_01", 0, 9999), {}, "b3_01, value 1: found 9999; that is a code"),
    (changed("b3_01", 0, 0), {}, "b3_01, row 1: found 0"),
    (changed("b7_01", 1, 998), {}, "b7_01, row 2: found 998"),
    (changed("b7_01", 0, 99), {}, "would not have been that old"),
    (changed("b7_01", 2, 5), {}, "no birth in b3_01"),
    (changed("v005", 199, None), {}, "v005, row 200: it is blank"),
    (changed("v021", 4, None), {}, "v021, row 5: it is blank"),
    (changed("b5_01", 0, "no", with_b5()), {}, "row 1: a child who died has no age at death"),
    (changed("b7_01", 0, 0, with_b5()), {}, "b5_01 does not say"),
    (WOMEN, {"where": {"v025": 3}}, 'it has "1", "2"'),
    (WOMEN, {"by": "v024"}, 'no column "v024"'),
    (WOMEN, {"columns": {"age": "v011"}}, "is not used"),
    (WOMEN, {"open_age": 45}, "--open-age is not for"),
]


@pytest.mark.parametrize(("women", "options", "reason"), REFUSED, ids=[reason for *_, reason in REFUSED])
def test_refusals(women, options, reason):
    with pytest.raises(InputError, match=reason):
        rates(women, **options)


def births_of(women):
    found = pd.wide_to_long(women.reset_index(), ["b3", "b7"], "index", "order", sep="_")
    return found.dropna(subset="b3").reset_index(drop=True)


def test_a_file_of_births_gives_the_same_child_mortality_and_no_fertility(tmp_path):
    found = demogxl.fill(NAME, births_of(WOMEN), tmp_path / "deaths.xlsx")
    (row,) = rates(births_of(WOMEN).drop(columns="v011")).to_dict("records")
    assert [found["under_five_mortality"], row["under_five_mortality"]] == approx([99.50] * 2, rel=2e-4)
    assert found["total_fertility"] is None and pd.isna(row["total_fertility"]) and pd.isna(row["caution"])


def test_an_all_women_factor_of_0_throughout_is_100():
    assert are_the_examples(rates(WOMEN.assign(awfactt=0)).iloc[0])


def test_mothers_alone_and_recent_births_alone_get_a_caution():
    assert "childless" in rates(WOMEN.dropna(subset="b3_01")).caution[0]
    assert "begin too late" in rates(births_of(WOMEN).query("v008 - b3 < 60")).caution[0]
    assert "second child" in rates(WOMEN.filter(regex="^v|_01$")).caution[0]
    with pytest.warns(demogxl.Caution, match="childless"):
        demogxl.survey_rates(WOMEN.dropna(subset="b3_01"))


def test_parts_of_a_survey_are_told_of_the_reports_ten_years():
    with pytest.warns(UserWarning, match="child_years=10"):
        rates(WOMEN.assign(v024=WOMEN.index % 2), by="v024")
