"""One of our own workbooks as the next template's data."""

import io
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

import demogxl
from demogxl import InputError
from demogxl.filling.source import read_source
from demogxl.reading.options import Options
from demogxl.templates.books import find_template, template_names
from tests.released import FORMAT_1, FORMAT_2, RELEASED, released
from tests.support import ROOT, WEST_AFRICA_AGES, WEST_AFRICA_MX, soffice

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MOTHERS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
ASFR, PARITY = [0.09, 0.21, 0.22, 0.18, 0.12, 0.05, 0.01], [0.26, 1.35, 2.65, 3.85, 4.8, 5.4, 5.7]
BIRTHS = pd.DataFrame({"age": MOTHERS, "asfr": ASFR})
RATES = pd.DataFrame({"age": WEST_AFRICA_AGES, "mx": WEST_AFRICA_MX})
NRR = demogxl.nrr(MOTHERS, ASFR, demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, "female").nLx[4:11])


def ours(name):
    return ROOT / "workbooks" / f"{name}.xlsx"


def summary(template, data, **options):
    return demogxl.fill(template, data, combined=True, **options).iloc[0]


def stored(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    return next(book[sheet][cell].value for sheet, cell in book.defined_names[name].destinations)


@pytest.fixture
def filled(tmp_path):
    def fill(template, data, **options):
        demogxl.fill(template, data, path := tmp_path / f"{len(list(tmp_path.iterdir()))}.xlsx", **options)
        return path

    return fill


def test_a_corrected_result_passes_on_and_not_the_input(filled):
    first = filled("pf-ratio", BIRTHS.assign(asfr=np.multiply(ASFR, 1000), parity=PARITY), per=1000)
    adjusted = demogxl.pf_tfr(MOTHERS, ASFR, PARITY)
    assert summary("fertility", first).total_fertility == pytest.approx(adjusted)
    assert summary("fertility", first, per=1000).total_fertility == pytest.approx(adjusted)
    assert summary("fertility", first, sheet=1).total_fertility == pytest.approx(adjusted)
    assert 5 * demogxl.read(first).asfr.sum() == pytest.approx(adjusted)


def test_corrected_deaths_do_not_pass_on_as_counts():
    found = summary("life-table", ours("death-completeness"), method="linear")
    assert found.adult_mortality == pytest.approx(stored(ours("death-completeness"), "adult_mortality"))
    with pytest.raises(InputError, match=r"passes on mx, .* but mortality-rates needs"):
        summary("mortality-rates", ours("death-completeness"))


def test_rates_per_thousand_pass_on_per_person(filled):
    people = np.linspace(9000, 1000, 18)
    first = filled(
        "mortality-rates", RATES.drop(columns="mx").assign(deaths=people * WEST_AFRICA_MX, population=people)
    )
    assert summary("life-table", first, sex="male").life_expectancy == pytest.approx(25.001, abs=0.001)
    assert summary("small-area", first).person_years == pytest.approx(people.sum())


def test_person_years_pass_on_with_their_radix_and_their_sex(filled):
    found = summary("fertility", BIRTHS, join=filled("life-table", RATES, sex="female", radix=30_000))
    assert (found.net_reproduction, found.caution) == (pytest.approx(NRR), None)
    assert "must be of females" in summary("fertility", BIRTHS, join=filled("life-table", RATES)).caution
    with pytest.raises(InputError, match="for sex=male"):
        summary("fertility", BIRTHS, join=ours("life-table"))
    with pytest.raises(InputError, match="fertility needs"):  # its lx are not shares of those born
        summary("fertility", BIRTHS, join=filled("life-table", RATES[2:], sex="female"))


def test_the_sex_passes_on_and_another_is_refused():
    assert summary("complete-life-table", ours("life-table")).first_age_mortality == pytest.approx(
        stored(ours("life-table"), "first_age_mortality")
    )
    with pytest.raises(InputError, match="it has sex=male"):
        summary("complete-life-table", ours("life-table"), sex="female")


def test_each_sex_finds_its_own_input(filled):
    ages = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
    people = np.linspace(900, 100, 17)
    base = pd.DataFrame({"age": ages, "females": people, "males": people, "asfr": [0] * 3 + ASFR + [0] * 7})
    rates = {"male": np.array(WEST_AFRICA_MX), "female": np.multiply(WEST_AFRICA_MX, 0.5)}
    tables = [filled("life-table", RATES.assign(mx=mx), sex=sex) for sex, mx in rates.items()]
    men, women = (demogxl.life_table(WEST_AFRICA_AGES, mx, sex).nLx.to_numpy() for sex, mx in rates.items())
    expected = demogxl.project(
        ages, people, women, base.asfr.to_numpy(), 4, males=people, male_nlx=men
    ).step_4.sum()
    assert summary("projection", base, join=tables).final_population == pytest.approx(expected)


def test_a_result_can_be_named():
    example = find_template("age-smoothing").example.columns
    for method, columns in (("arriaga", {}), ("strong", {"population": "strong"})):
        expected = demogxl.smooth_ages(example["age"], example["population"], method).population
        found = demogxl.read(ours("age-smoothing"), "age-quality", columns=columns)
        assert (list(found.population), found.age.iloc[-1]) == (pytest.approx(list(expected)), "80+")


def test_a_caution_passes_on(filled):
    first = filled("life-table", RATES.rename(columns={"mx": "mx (5-year)"}))
    assert "spans 5 years" in stored(first, "caution")
    assert "spans 5 years" in stored(filled("complete-life-table", first), "caution")
    assert stored(ours("life-table"), "caution") in (None, "")


@pytest.mark.parametrize("name", template_names())
def test_the_same_template_gives_its_inputs_and_settings(name):
    template = find_template(name)
    found = summary(name, ours(name))
    assert found[template.headlines[0].name] == pytest.approx(stored(ours(name), template.headlines[0].name))
    if not template.rates:
        data = read_source(template, ours(name), {}, Options()).only
        assert data.settings == pytest.approx(template.request.read_settings(template.example.settings))
        assert data.columns.keys() == template.example.columns.keys()


def test_a_setting_that_is_given_wins_and_a_survey_s_rates_move_too(filled):
    expected = demogxl.life_expectancy(WEST_AFRICA_AGES, WEST_AFRICA_MX, "female")
    assert summary("life-table", ours("life-table"), sex="female").life_expectancy == pytest.approx(expected)
    rates = filled("birth-histories", ROOT / "workbooks/examples/birth-histories.csv", years=5)
    for template in ("birth-histories", "fertility"):
        assert summary(template, rates).total_fertility == pytest.approx(stored(rates, "total_fertility"))


@pytest.mark.parametrize("template", ["pf-ratio", "fertility"])
def test_a_workbook_that_is_not_sound_is_refused(template, tmp_path):
    openpyxl.load_workbook(ours("pf-ratio")).save(tmp_path / "empty.xlsx")
    demogxl.recalc(ours("pf-ratio"), tmp_path / "refusing.xlsx", set={"adjust_to": 30})
    for name, words in (("empty", "no stored value"), ("refusing", "status is not OK .*whole groups")):
        with pytest.raises(InputError, match=words) as refusal:
            summary(template, tmp_path / f"{name}.xlsx")
        assert refusal.value.fault == "unsound-workbook"


def test_a_table_of_the_user_s_own_in_our_workbook_can_be_chosen(tmp_path):
    book = openpyxl.load_workbook(ours("pf-ratio"))
    sheet = book.create_sheet("Mine")
    for row in (["age", "asfr"], *zip(MOTHERS, ASFR, strict=True)):
        sheet.append(row)
    book.save(path := tmp_path / "mine.xlsx")
    assert summary("fertility", path, sheet="Mine").total_fertility == pytest.approx(5 * sum(ASFR))


def test_saved_by_calc_it_is_still_known_or_else_refused(tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for kind in ("ods", "xls", "xlsx"):
        command = [soffice(), profile, "--headless", "--convert-to", kind, ours("pf-ratio")]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    expected = pytest.approx(stored(ours("pf-ratio"), "adjusted_fertility"))
    assert [summary("fertility", tmp_path / f"pf-ratio.{k}").total_fertility for k in ("ods", "xlsx")] == [
        expected
    ] * 2
    with pytest.raises(InputError, match="names are lost"):
        summary("fertility", tmp_path / "pf-ratio.xls")


def test_a_combined_workbook_passes_each_group_on(filled):
    parities = {"A": PARITY, "B": [300] * 7, "C": np.multiply(PARITY, 1.2)}
    frame = pd.concat(BIRTHS.assign(parity=parity, area=area) for area, parity in parities.items())
    first = filled("pf-ratio", frame, by="area", combined=True)
    found = demogxl.fill("fertility", first, by="area", combined=True).set_index("area")
    assert list(found.total_fertility[["A", "C"]]) == pytest.approx(
        [demogxl.pf_tfr(MOTHERS, ASFR, parities[a]) for a in "AC"]
    )
    assert "status is not OK" in found.status["B"]
    assert summary("fertility", first, where={"area": "C"}).total_fertility == pytest.approx(
        found.total_fertility["C"]
    )
    with pytest.raises(InputError, match="--by area"):
        summary("fertility", first)
    tables = filled(
        "life-table", pd.concat(RATES.assign(area=a) for a in "CA"), by="area", combined=True, sex="f"
    )
    joined = demogxl.fill("fertility", frame[frame.area != "B"], by="area", join=tables, combined=True)
    assert (list(joined.net_reproduction), list(joined.caution)) == (pytest.approx([NRR] * 2), [None] * 2)


@pytest.mark.parametrize(("commit", "name"), RELEASED)
def test_a_released_workbook_moves_to_today_s_template(commit, name, tmp_path):
    (path := tmp_path / "old.xlsx").write_bytes(released(commit, name))
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    found = summary(name, path)
    for headline in set(found.index) & set(book.defined_names):
        ((sheet, cell),) = book.defined_names[headline].destinations
        if type(old := book[sheet][cell].value) in (int, float):
            assert found[headline] == pytest.approx(old, rel=1e-6), headline


@pytest.mark.parametrize("commit", [FORMAT_1, FORMAT_2])
def test_a_released_workbook_passes_its_results_on(commit, tmp_path):
    (path := tmp_path / "old.xlsx").write_bytes(released(commit, "pf-ratio"))
    assert summary("fertility", path).total_fertility == pytest.approx(stored(path, "adjusted_fertility"))
    book = openpyxl.load_workbook(path, data_only=True)  # as if a formula had been typed over
    ((sheet, cell),) = book.defined_names["adjusted_fertility"].destinations
    book[sheet][cell] = 9.5
    book.save(path)
    with pytest.raises(InputError, match="cannot be confirmed"):
        summary("fertility", path)


def test_released_combined_workbooks_are_read_rightly_or_refused(tmp_path):
    for name in ("life-table", "pf-ratio"):
        (tmp_path / f"{name}.xlsx").write_bytes(content := released(FORMAT_2, f"combined-{name}"))
        old = pd.read_excel(io.BytesIO(content), None, engine="calamine")
        found = demogxl.fill(
            name, tmp_path / f"{name}.xlsx", tmp_path / "new.xlsx", by="area", combined=True, force=True
        )
        pd.testing.assert_frame_equal(found[old["Summary"].columns], old["Summary"], check_dtype=False)
        new = pd.read_excel(tmp_path / "new.xlsx", None, engine="calamine")
        assert list(new)[:3] == list(old)
        pd.testing.assert_frame_equal(new["Tables"][old["Tables"].columns], old["Tables"])
    with pytest.raises(InputError, match="fertility needs"):  # it holds only the uncorrected rates
        demogxl.fill("fertility", tmp_path / "pf-ratio.xlsx", by="area", combined=True)


def test_the_sex_ratio_at_birth_passes_on(filled):
    first = filled("fertility", BIRTHS.assign(nLx=4.5), srb=1.2)
    assert summary("intrinsic-growth", first).net_reproduction == pytest.approx(4.5 * sum(ASFR) / 2.2)


def test_a_lower_open_age_does_not_keep_the_years_left_at_the_old_one(filled):
    table = demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX)
    survivors = pd.DataFrame({"age": WEST_AFRICA_AGES, "lx": table.lx})
    first = filled("life-table", survivors, last_ex=1.3)
    expected = summary("life-table", survivors, open_age=75).life_expectancy
    assert summary("life-table", first, open_age=75).life_expectancy == pytest.approx(expected)


def test_one_sex_is_not_given_the_result_for_both():
    females = sum(find_template("age-quality").example.columns["females"])
    assert summary("age-smoothing", ours("age-quality"), sex="female").total_population == females


def test_the_general_fertility_rate_of_a_whole_population_is_over_women_15_to_49(filled):
    people = pd.DataFrame({"age": range(0, 85, 5), "women": 1000, "asfr": [0] * 3 + ASFR + [0] * 7})
    assert summary("fertility", people).general_fertility == pytest.approx(1000 * np.mean(ASFR))
    assert stored(filled("fertility", people), "general_fertility") == pytest.approx(1000 * np.mean(ASFR))
