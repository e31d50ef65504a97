"""Doubtful results keep their numbers, and get the same caution in a workbook, a summary and Python."""

import warnings

import numpy as np
import pandas as pd
import pytest

import demogxl
from demogxl.cli import main
from demogxl.core.cautions import Doubt
from demogxl.filling.combined import combined
from demogxl.templates.books import find_template, template_names
from demogxl.templates.kit.tables import flat
from demogxl.templates.spec import Doubtful
from tests.filling.test_agreement import population
from tests.reading.reading import source
from tests.support import WEST_AFRICA_AGES, WEST_AFRICA_MX, shared
from tests.templates.editing import as_in_example, entered, steps, values_of
from tests.templates.mistakes import changed


def scaled(name, *columns, by):
    example = find_template(name).example.columns
    return {column: [cell and cell * by for cell in example[column]] for column in columns}


LONG_LIVES = {"age": [0, 50, 100], "mx": [1e-4, 1e-3, 0.3]}
_WOMEN = find_template("birth-histories").example.columns["records"]
DOUBTS = [
    ("life-table", LONG_LIVES, [Doubt.E0]),
    ("life-table", changed("life-table", "mx", 17, 0.04), [Doubt.OPEN_GROUP]),
    ("life-table", {"mx": None, "deaths": [5] * 17 + [30], "population": [200] * 18}, [Doubt.FEW_PEOPLE]),
    ("complete-life-table", LONG_LIVES | {"age": [1, 50, 100], "qx": None, "last_ex": None}, []),
    ("small-area", scaled("small-area", "deaths", "population", by=0.1), [Doubt.FEW_PEOPLE]),
    (
        "small-area",
        scaled("small-area", "deaths", "population", by=0.01),
        [Doubt.FEW_PEOPLE, Doubt.WIDE_LIMITS, Doubt.FEW_DEATHS],
    ),
    ("standardisation", {"deaths": [1] * 5}, [Doubt.FEW_DEATHS]),
    ("fertility", {"births": None, "asfr": [0.1] * 7, "per": 1000}, [Doubt.TFR]),
    ("fertility", {"births": None, "asfr": [0.5] * 7}, [Doubt.TFR]),
    ("fertility", {"age": [15, 20], "women": None, "births": None, "nLx": None, "asfr": [0.001] * 2}, []),
    (
        "fertility",
        {"age": [*(f"{x}-{x + 5}" for x in steps(6, first=15)), "45-49"], "nLx": None},
        [Doubt.LAST_LABEL],
    ),
    (
        "fertility",
        {"age": [*(f"{x}-{x + 4}" for x in steps(6, first=15)), "45-50"], "nLx": None},
        [Doubt.LAST_LABEL],
    ),
    ("pf-ratio", scaled("pf-ratio", "parity", by=0.001), [Doubt.TFR]),
    (
        "birth-histories",
        {"records": [row for row in _WOMEN[1:] if row[5]]},
        [Doubt.ALL_MOTHERS],
    ),
    ("bongaarts", {"per": 1000}, [Doubt.TFR]),
    ("intrinsic-growth", {"per": 1000}, [Doubt.TFR]),
    ("stable-population", {"per": 100}, [Doubt.TFR]),
    ("own-children", scaled("own-children", "women", by=1000), [Doubt.TFR]),
    ("projection", {"per": 1000}, [Doubt.TFR]),
    ("projection", {"tfr_path": [2] * 7}, [Doubt.UNUSED_PATH]),
    ("death-completeness", scaled("death-completeness", "deaths", by=1.2), [Doubt.COMPLETENESS]),
    (
        "age-quality",
        {"age": steps(9), "males": None, "females": None, "population": [900, 900, 5, 900, 900, 5, 5, 5, 5]},
        [Doubt.NEGATIVE],
    ),
]


def in_workbook(name, cells):
    assert entered(name, cells)[0] == "OK"
    return values_of(name, "caution")[0][0]


@pytest.mark.parametrize(("name", "cells", "doubts"), DOUBTS)
def test_a_workbook_and_a_summary_give_the_same_caution(name, cells, doubts):
    example, doubtful = as_in_example(name, {}), as_in_example(name, cells)
    assert in_workbook(name, doubtful).replace(Doubt.EXAMPLE, "").strip() == " ".join(doubts)
    found = combined(find_template(name), [population(name, c) for c in (example, doubtful, example)], False)
    assert (found.faults, found.cautions) == ({}, {1: doubts} if doubts else {})


def test_every_doubt_of_a_template_has_its_case():
    declared = {
        s.doubt
        for name in template_names()
        for s in flat(find_template(name).steps)
        if isinstance(s, Doubtful)
    }
    assert declared | {Doubt.LAST_LABEL} == {doubt for *_, doubts in DOUBTS for doubt in doubts}


@pytest.mark.parametrize("name", template_names())
def test_an_example_gets_none(name):
    assert in_workbook(name, as_in_example(name, {})) == ""


def test_an_example_that_shows_through_is_noticed():
    males = list(find_template("age-quality").example.columns["males"])
    assert in_workbook(
        "age-quality", as_in_example("age-quality", {"males": [5000] * 70 + males[70:]})
    ).endswith(Doubt.EXAMPLE)
    assert (
        in_workbook("age-quality", as_in_example("age-quality", {"males": [males[0] + 1, *males[1:]]})) == ""
    )


def test_a_refusal_has_no_caution():
    entered("fertility", as_in_example("fertility", {"births": None, "asfr": [0.5] * 7, "srb": 0.2}))
    assert values_of("fertility", "caution") == [[""]]


@pytest.mark.parametrize(
    ("function", "arguments", "doubt"),
    [
        ("tfr", (steps(7, first=15), [0.1] * 7, 1000), Doubt.TFR),
        ("tfr", (["15-20", "20-25", "25-29"], [0.1] * 3), Doubt.LAST_LABEL),
        ("life_expectancy", LONG_LIVES.values(), Doubt.E0),
        ("life_table", ([0, 85], [0.005, 0.05]), Doubt.OPEN_GROUP),
        ("life_table_qx", ([0, 85], [0.5, 1], None, None, None, None, 20), Doubt.OPEN_GROUP),
        ("life_expectancy_ci", ([80, 85, 90], [60, 90, 90], [900, 600, 300]), Doubt.FEW_PEOPLE),
        ("direct_std_ci", ([2, 7], [600, 400], [60, 40]), Doubt.FEW_DEATHS),
        ("graduate", (steps(9), [900, 900, 5, 900, 900, 5, 5, 5, 5]), Doubt.NEGATIVE),
    ],
)
def test_python_warns(function, arguments, doubt):
    with pytest.warns(demogxl.Caution) as caught:
        assert getattr(demogxl, function)(*arguments) is not None
    assert [(warning.message.doubt, warning.filename) for warning in caught] == [(doubt, __file__)]


def test_python_names_the_population_of_a_block():
    with pytest.warns(UserWarning, match="population 2 and 1 more: No population"):
        demogxl.tfr(steps(7, first=15), np.outer(np.ones(7), [0.1, 0.0001, 0.5]))


@pytest.mark.parametrize(
    ("ages", "mx", "words"),
    [
        ([0], [0.03], "only age 0"),
        ([0, 85], [0.02, 0.007], "nobody has"),
        ([0, 85], [1e-4, 0.02], "nobody"),
    ],
)
def test_what_cannot_be_true_is_refused(ages, mx, words):
    for rates in (mx, np.column_stack([[0.05] * len(mx), mx])):
        with pytest.raises(demogxl.InputError, match=words):
            demogxl.life_expectancy(ages, rates if len(mx) > 1 else mx)
    assert demogxl.life_expectancy(["0+"], [0.02]) == 50


def test_the_command_says_it_on_standard_error_and_still_succeeds(tmp_path, capsys):
    rows = [
        f"{area},{age},{rate}" for area, rate in (("A", 0.1), ("B", 0.0001)) for age in steps(7, first=15)
    ]
    (data := tmp_path / "data.csv").write_text("\n".join(["area,age,asfr", *rows]))
    ways = {
        "a.csv": ["--by", "area", "--combined"],
        "folder": ["--by", "area"],
        "a.xlsx": ["--where", "area=B"],
    }
    for output, options in ways.items():
        assert main(["fill", "fertility", str(data), *options, "-o", str(tmp_path / output)]) == 0
        (line,) = capsys.readouterr().err.splitlines()
        assert "Caution: " in line and line.endswith(Doubt.TFR)
    for summary in (
        pd.read_csv(tmp_path / "a.csv"),
        pd.read_excel(tmp_path / "folder/summary.xlsx", engine="calamine"),
    ):
        assert list(summary.caution.fillna("")) == ["", Doubt.TFR]
    with pytest.warns(demogxl.Caution, match="area B"):
        demogxl.fill("fertility", data, by="area", combined=True)


def test_groups_that_are_unlike_the_others():
    sound = pd.DataFrame({"age": WEST_AFRICA_AGES, "mx": WEST_AFRICA_MX})
    parts = {"North": sound, "South": sound, "Nord": sound, "Area 1": sound[:17], "Area 2": sound[17:]}
    parts |= {"Eastfield": sound[1:], "Eastfeild": sound[:1], "West": sound, "Mid": sound}
    frame = pd.concat(part.assign(area=area) for area, part in parts.items())
    with pytest.warns(UserWarning):
        found = demogxl.fill("life-table", frame, by="area", combined=True).set_index("area").caution.dropna()
    assert list(found.index) == ["Area 1", "Area 2", "Eastfield"]
    assert all("not those of most (18 rows, from 0 to 80)" in caution for caution in found)
    assert ["may be one group" in caution for caution in found] == [False, False, True]


def test_none_of_the_un_s_and_the_hmd_s_tables_gets_one():
    """The limit is under 1% of them."""
    mortality = pd.read_csv(shared("data/wpp2019_mx.csv"))
    usa = pd.read_csv(shared("data/hmd_usa_life_tables.csv"))[["year", "sex", "age", "mx"]]
    shares, levels = (
        pd.read_csv(shared(f"data/wpp2019_{n}.csv")) for n in ("percent_asfr", "tfr_srb_migration")
    )
    births = shares.merge(levels).eval("asfr = percent_asfr * tfr / 500")[
        ["country_code", "year", "age", "asfr"]
    ]
    for template, frame in (("life-table", mortality), ("complete-life-table", usa), ("fertility", births)):
        with warnings.catch_warnings(action="ignore"):
            found = demogxl.fill(template, frame, by=list(frame.columns[:-2]), combined=True)
        assert len(found) >= 18 and set(found.status) == {"OK"}
        assert not found.caution.notna().any()


def west_africa(**columns):
    table = demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX)
    people = {"deaths": table.ndx * 10, "population": table.nLx * 10, "qx": table.nqx}
    return pd.DataFrame({"age": WEST_AFRICA_AGES} | {n: people.get(n, c) for n, c in columns.items()})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("others", [("deaths", "population"), ("qx",)])
@pytest.mark.parametrize(("factor", "doubtful"), [(1, False), (0.5, True), (0.1, True)])
def test_rates_at_another_level_than_the_columns_beside_them(others, factor, doubtful):
    frame = west_africa(mx=np.multiply(WEST_AFRICA_MX, factor), **dict.fromkeys(others))
    assert ("its level" in str(demogxl.fill("life-table", frame, combined=True).caution[0])) == doubtful


def test_of_two_groups_the_shorter_is_doubted():
    text = "area,age,asfr\n" + "".join(
        f"{a},{x},0.1\n" for a, n in (("a", 7), ("b", 4)) for x in steps(n, first=15)
    )
    assert [bool(found.cautions) for found in source("fertility", text, by=["area"]).groups.values()] == [
        False,
        True,
    ]
