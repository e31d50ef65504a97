"""A header is parsed once, in any language, and nothing in it is dropped unreported."""

import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from demogxl import InputError
from demogxl.core import languages
from demogxl.core.arguments.age_labels import label_readings
from demogxl.filling.source import read_source
from demogxl.reading.options import Options
from demogxl.templates.books import find_template, template_names
from tests.reading.reading import columns, source
from tests.support import ROOT

ROWS = "\n0-39,6,2000\n40+,60,1000\n"


def deaths(header, **options):
    return source("mortality-rates", f"age,{header}{ROWS}", **options).only


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Population (k)", 1e3),
        ("Population in k", 1e3),
        ("Population (mn)", 1e6),
        ("População (mil)", 1e3),
        ("Población (en miles)", 1e3),
        ("Bevölkerung in Tsd.", 1e3),
        ("Popolazione (migliaia)", 1e3),
        ("जनसंख्या (लाख)", 1e5),
        ("जनसंख्या (हज़ार में)", 1e3),
        ("Population (P)", 1),
        ("Population (N)", 1),
        ("Population (2)", 1),
    ],
)
def test_a_unit_is_converted(header, factor):
    found = deaths(f"deaths,{header}")
    assert (found.columns["population"], found.cautions) == ([2000 * factor, 1000 * factor], ())


@pytest.mark.parametrize(
    "headers",
    [
        "Deaths (5-year total),population",
        "Three-year deaths,population",
        "deaths_2019_2021,population",
        "Deaths 2019-21,population",
        "Deaths 2019 to 2020,population",
        "Décès 2019-2021,population",
        "deaths,Population (5-year total)",
        "deaths,Population (bn)",
        "Cancer,\n,Deaths,Population",
    ],
)
def test_a_doubtful_header_is_cautioned(headers):
    assert deaths(headers.replace("Cancer,", "Cancer,All")).cautions


@pytest.mark.parametrize(
    "headers",
    [
        "Deaths 2019-2021,Population 2019-2021",
        "Deaths 2019-2021,Person-years",
        "Average annual deaths 2019-2021,Population 2020",
        "Deaths 2019-20,Population 2019",
        "Deaths 2020,Population 2020",
    ],
)
def test_a_sound_header_is_not(headers):
    assert deaths(headers).cautions == ()


@pytest.mark.parametrize(
    "headers",
    [
        "Deaths 2019-2021,Population 2020",
        "Deaths 2019-2021,Average population 2019-2021",
        "Deaths in the last 3 years,Population",
        "deaths,Population (mil)",
        "Monthly deaths,population",
    ],
)
def test_a_header_that_would_give_a_wrong_number_is_refused(headers):
    with pytest.raises(InputError):
        deaths(headers)


def test_an_option_settles_the_doubt():
    found = deaths("Deaths (5-year total),population", scale={"deaths": 0.2})
    assert (found.columns["deaths"], found.cautions) == ([1.2, 12], ())


def test_a_span_of_years_survives_reshaping():
    headers = "age,Male deaths 2019-2021,Female deaths 2019-2021,Male population,Female population"
    found = source("mortality-rates", f"{headers}\n0-39,6,5,2000,2000\n40+,60,50,900,1000\n", by=["sex"])
    assert all("3 years" in data.cautions[0] for data in found.groups.values())


def test_chances_follow_the_setting_per():
    assert columns("life-table", "age,qx (per 1000)\n0,50\n1,20\n5+,1000\n", {"per": 1000})["qx"] == [
        50,
        20,
        1000,
    ]


def test_italian():
    text = (
        "Classe di età;Decessi;Popolazione residente (migliaia);Sesso\n"
        "Meno di 1 anno;8;1,5;Femmine\nDa 1 a 39 anni;9;20,25;Femmine\n40 anni e oltre;300;10,5;Femmine\n"
        "Età ignota;0;0;Femmine\nTotale;317;32,25;Femmine\nFonte: esempio\n"
    )
    found = source("life-table", text).only
    assert found.columns == {
        "age": ["<1", "1-39", "40+"],
        "deaths": [8, 9, 300],
        "population": [1500, 20250, 10500],
    }
    assert found.settings["sex"] == "female"
    assert label_readings("mag-09") == [("range", 5, 9)]


def test_a_language_is_one_file(tmp_path):
    shutil.copytree(languages.FOLDER, tmp_path, dirs_exist_ok=True)
    czech = (
        '[words]\nage = "věk"\ndeath = "zemřelí"\npopulation = "obyvatelé"\n[multiples]\n1000 = "tisíce"\n'
    )
    czech += '[rows]\ntotal = "celkem"\n[ages]\nfiller = "let"\nand = "a"\nmore = "více"\n'
    (tmp_path / "cs.toml").write_text(czech, encoding="utf-8")
    table = "Věk,Zemřelí,Obyvatelé (tisíce)\n0-39 let,6,2\n40 let a více,60,1\nCelkem,66,3\n"
    (tmp_path / "data.csv").write_text(table, encoding="utf-8")
    code = (
        "import pathlib, demogxl, demogxl.core.languages as l; l.FOLDER = pathlib.Path(%r)\n"
        "print(demogxl.fill('mortality-rates', l.FOLDER / 'data.csv', combined=True).crude_death_rate[0])"
    )
    assert float(subprocess.check_output([sys.executable, "-c", code % str(tmp_path)], cwd=ROOT)) == 22


def test_every_key_of_a_language_is_one_that_english_explains():
    english = (languages.FOLDER / "en.toml").read_text(encoding="utf-8")
    for name, file in languages.languages().items():
        for section, keys in file.items():
            assert f"[{section}]" in english, name
            assert section == "words" or all(key in english for key in keys), (name, section)


@pytest.mark.parametrize("name", [name for name in template_names() if not find_template(name).rates])
def test_titles_formats_and_the_example_have_no_part_in_reading(name, monkeypatch):
    template, path = find_template(name), ROOT / f"workbooks/examples/{name}.csv"
    settings = template.example.settings
    expected = read_source(template, path, settings, Options())
    changed = replace(
        template,
        inputs=tuple(replace(s, title="Deaths per 1,000", number_format="0%") for s in template.inputs),
        settings=tuple(replace(s, title="age") for s in template.settings),
    )
    monkeypatch.setattr("demogxl.templates.spec.example_columns", None)
    found = read_source(changed, path, settings, Options())
    assert (found.only, found.account.lines()) == (expected.only, expected.account.lines())


@pytest.mark.parametrize(
    ("top", "doubtful"),
    [
        ("age,Average annual deaths 2019-2021,Person-years 2019-2021", True),
        ("age,Deaths 2020,Person-years 2019-2021", True),
        ("age,Deaths 2019-2021,Person-years 2020", True),
        ("age,Deaths,Person-years 2019-2021", False),
        ("age,Deaths 2019-2021,Person-years", False),
        ("Deaths 2019-2021 and population 2020\nage,Deaths,Population", True),
        ("Deaths 2019-2021\nage,Deaths,Population", True),
        ("Deaths and population 2019-2021\nage,Deaths,Population", False),
        ("Life table 2019-2021\nage,Deaths,Population", False),
    ],
)
def test_events_and_people_of_other_years_get_a_caution(top, doubtful):
    assert bool(source("mortality-rates", top + ROWS).only.cautions) == doubtful


@pytest.mark.parametrize(
    ("events", "people", "doubtful"),
    [
        ("Male deaths\n0-39,6\n40+,60", "Total population", True),
        ("Male deaths\n0-39,6\n40+,60", "Male population", False),
        ("Period,Deaths\n0-39,2019-2021,6\n40+,2019-2021,60", "Population", True),
        ("Deaths 2019-2021\n0-39,6\n40+,60", "Person-years 2019-2021", False),
        ("Deaths 2019-2021\n0-39,6\n40+,60", "Person-years", False),
    ],
)
def test_joined_files_are_held_against_each_other(tmp_path, events, people, doubtful):
    (other := tmp_path / "people.csv").write_text(f"age,{people}\n0-39,2000\n40+,1000\n")
    assert bool(source("life-table", f"age,{events}\n", join=[other]).only.cautions) == doubtful


def test_three_years_of_deaths_join_the_middle_year_once_scaled(tmp_path):
    (other := tmp_path / "people.csv").write_text("age,Population 2020\n0-39,2000\n40+,1000\n")
    events = "age,Deaths 2019-2021\n0-39,6\n40+,60\n"
    with pytest.raises(InputError, match="--scale population=3"):
        source("life-table", events, join=[other])
    assert columns("life-table", events, join=[other], scale={"population": 3})["population"] == [6000, 3000]
