"""PC-Axis, JSON-stat and SPSS. The tables are made up, and each cell's value spells its place."""

import gzip
import json
import sys

import pandas as pd
import pyreadstat
import pytest

import demogxl
from demogxl import InputError
from demogxl.reading.pages import file_pages
from tests.reading.reading import columns, said
from tests.support import ROOT

AGES = ["0-4", "5-9", "10+"]
PX = """CHARSET="ANSI";
TITLE="Population; by region "
"and age";
CONTENTS="Population";
UNITS="persons";
STUB="region";
HEADING="age";
VALUES("region")="North","South; "
"coast";
VALUES("age")="0-4","5-9",
"10+";
DATA=
11 12 13
21 22 23;
"""
SOUTH = {"where": {"region": "South; coast"}}
CUBE = {
    "id": ["what", "region", "age"],
    "size": [2, 2, 3],
    "role": {"metric": ["what"]},
    "dimension": {
        "age": {"category": {"index": {"10+": 2, "0-4": 0, "5-9": 1}}},
        "region": {"category": {"index": ["N", "S"], "label": {"S": "South", "N": "North"}}},
        "what": {
            "category": {
                "index": ["D", "P"],
                "label": {"D": "Deaths", "P": "Population"},
                "unit": {"P": {"label": "thousands"}},
            }
        },
    },
    "value": [111, 112, 113, 121, 122, 123, 211, 212, 213, 221, 222, 223],
}


def people(content, **options):
    return columns("age-smoothing", content, **options)["population"]


def test_the_last_variable_runs_fastest():
    assert people(PX, **SOUTH) == people(gzip.compress(PX.encode()), **SOUTH) == [21, 22, 23]
    turned = PX.replace('STUB="region"', 'STUB="age"').replace('HEADING="age"', 'HEADING="region"')
    assert people(turned, **SOUTH) == [12, 21, 23]


def test_units_are_converted_or_pointed_out():
    assert people(PX.replace('"persons"', '"Miles de personas"'), **SOUTH) == [21_000, 22_000, 23_000]
    assert '"tusental"' in said("age-smoothing", PX.replace("persons", "tusental"), **SOUTH)
    rates = PX.replace("Population", "Death rate").replace("persons", "per 1,000")
    assert columns("life-table", rates, **SOUTH)["mx"] == [0.021, 0.022, 0.023]


def test_the_measure_that_is_declared_overrules_the_title():
    text = PX.replace(
        'STUB="region";', 'STUB="what","region";CONTVARIABLE="what";VALUES("what")="Emigrants";'
    )
    with pytest.raises(InputError, match="Emigrants"):
        people(text, **SOUTH)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" 22 ", ' "......" ', "missing"),
        (" 22 ", ' "-" ', "--dash"),
        (" 23;", ";", "5 values, but labels for 6"),
        ("DATA=", "", "cut short"),
        ('VALUES("age")', 'VALUES("Age")', "no VALUES"),
    ],
)
def test_what_a_pc_axis_file_lacks_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        people(PX.replace(old, new), **SOUTH)


def test_keys_place_the_rows():
    head = PX.partition("DATA=")[0] + 'CODES("region")="N","S";KEYS("region")=CODES;DATA=\n'
    assert people(head + '"S",21 22 23\n"N",11 12 13;', **SOUTH) == [21, 22, 23]
    assert people(head + '"N",11 12 13;', dash="zero", columns={"population": "C"}, **SOUTH) == [0, 0, 0]


def test_code_pages_and_languages():
    text = PX.replace('CHARSET="ANSI"', 'CODEPAGE="windows-1251"').replace("North", "Север")
    assert people(text.encode("cp1251"), where={"region": "Север"}) == [11, 12, 13]
    finnish = PX.replace("Population", "Väestö").replace("region", "alue").replace('"age"', '"ikä"')
    english = PX.partition("DATA=")[0].replace("=", "[en]=").replace(")[en]", ")").replace("S(", "S[en](")
    assert people(finnish.replace("DATA=", english + "DATA="), **SOUTH) == [21, 22, 23]


def test_json_stat_of_each_version():
    shape = {key: CUBE[key] for key in ("id", "size", "role")}
    first = {"dataset": {"dimension": CUBE["dimension"] | shape, "value": CUBE["value"]}}
    sparse = CUBE | {"value": {str(i): v for i, v in reversed(list(enumerate(CUBE["value"]))) if i != 1}}
    for content in (CUBE, first, sparse, {"class": "collection", "link": {"item": [CUBE]}}):
        found = columns("mortality-rates", json.dumps(content), where={"region": "South"})
        assert found == {"age": AGES, "deaths": [121, 122, 123], "population": [221_000, 222_000, 223_000]}
    with pytest.raises(InputError, match="missing"):
        columns("mortality-rates", json.dumps(sparse), where={"region": "North"})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps(CUBE | {"size": [2, 3, 2]}).encode(), "damaged"),
        (json.dumps(CUBE | {"value": {"-1": 5}}).encode(), "damaged"),
        (json.dumps(CUBE).encode()[:-9], "damaged"),
        (b'[{"age": 0, "mx": 0.1}]', "no JSON-stat"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"<?xml version='1.0'?><a/>", "XML"),
        (b"<stata_dta>", "Stata"),
        (b"$FL2 and no more", "SPSS"),
    ],
)
def test_a_file_that_is_not_read_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        file_pages(content)


def test_an_spss_table(tmp_path, monkeypatch):
    frame = pd.DataFrame(
        {"area": [1, 1, 1, 2, 2, 2], "age": AGES * 2, "population": [11, 12, 13, 21, 999, 23]}
    )
    labels, gaps = {"area": {1: "North", 2: "South"}}, {"population": [999]}
    pyreadstat.write_sav(frame, path := tmp_path / "a.sav", variable_value_labels=labels, missing_ranges=gaps)
    assert people(path.read_bytes(), where={"area": "North"}) == [11, 12, 13]
    with pytest.raises(InputError, match=r"row 5.*missing"):
        people(path.read_bytes(), where={"area": "South"})
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(InputError, match=r'pip install "demogxl\[spss\]"'):
        people(path.read_bytes())


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_survey_in_spss_gives_what_its_csv_does(tmp_path):
    def rates(data, **options):
        return demogxl.fill("birth-histories", data, combined=True, **options)

    women = pd.read_csv(example := ROOT / "workbooks/examples/birth-histories.csv")
    spelt = women.rename(columns=lambda name: name.upper().replace("_", "$"))
    pyreadstat.write_sav(spelt, path := tmp_path / "a.sav", variable_value_labels={"V025": {1: "Urban"}})
    assert rates(path).total_fertility[0] == pytest.approx(
        3.667, rel=2e-4
    )  # as the R package DHS.rates has it
    assert rates(path, where={"E": "Urban"}).equals(rates(example, where={"v025": 1}))
    spelt.loc[spelt["B3$01"].first_valid_index(), "B3$01"] = 9998
    pyreadstat.write_sav(spelt, path, missing_ranges={"B3$01": [9998]})
    with pytest.raises(InputError, match="9998"):
        rates(path)
