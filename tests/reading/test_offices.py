"""Made-up imitations of the kinds of table that statistical offices publish."""

import csv
import gzip
import io
import re
import shlex
import zipfile

import pytest

from demogxl import InputError
from demogxl.cli import main
from tests.reading.reading import COUNTS, RATES, columns, said, source
from tests.reading.spellings import as_text, as_workbook

AGES = ["0", "1-4", "5-9", "10+"]
MX = dict(zip(AGES, RATES["mx"], strict=True))
PEOPLE = {"age": RATES["age"], "males": [10, 40, 50, 900], "females": [11, 41, 51, 901]}


def lines(pattern, ages=AGES):
    """A line for each age, with its rate `mx`, and `m` males and `f` females."""
    rates = RATES["mx"] if ages[-1] != "85+" else [*RATES["mx"][:-1], 0.2]
    cells = zip(ages, rates, PEOPLE["males"], PEOPLE["females"], strict=True)
    return "".join(pattern.format(a=a, mx=mx, m=m, f=f, t=m + f) + "\n" for a, mx, m, f in cells)


SPACED = (
    "Utopia, Death rates (period 5x1), \tLast modified: 05 Sep 2024\n\n  Year  Age  Female  Male  Total\n"
)
SPACED += lines("  2000  {a}  0.5  0.6  0.7") + lines("  2010  {a}  {mx}  0.2  0.3")
MEASURES = "REF_DATE,GEO,Age group,Sex,Element,UOM,VECTOR,VALUE,STATUS\n" + "".join(
    lines(f"2019/2021,A,{{a}},{sex},{name},Number,v{sex}{name[:3]}{{m}},{value},")
    for sex in ("Both sexes", "Females")
    for name, value in [
        ("Number of deaths between age x and x+1 (dx)", "{m}"),
        ("Margin of error of the death rate (m.e.(mx))", "0.1"),
        ("Death rate at age x (mx)", "{mx}" if sex == "Females" else "0.3"),
    ]
)
KEYS = "freq,sex,age,geo\\TIME_PERIOD\t2020 \t2021 \n" + "".join(
    lines(f"A,{sex},{{a}},{geo}\t: \t{value} p", ["Y_LT1", "Y1-4", "Y5-9", "Y_GE10"])
    + f"A,{sex},TOTAL,{geo}\t: c\t0.1 \nA,{sex},UNK,{geo}\t: \t0 \n"
    for sex, geo, value in [("F", "AA", "{mx}"), ("M", "AA", "0.2"), ("F", "BB", "0.3")]
)
RESIDENCE = ",,Age returns by residence and sex,,,,\nArea,Age,Total,,,Rural,,\nName,,,,,,,\n"
RESIDENCE += ",,Persons,Males,Females,Persons,Males,Females\n,1,2,3,4,5,6,7\n"
RESIDENCE += lines("North (01),{a},{t},{m},{f},3,1,2") + lines("South (02),{a},9,4,5,3,1,2")
GERMAN = "Bevölkerung: Land, Stichtag;;;;\nBevölkerungsstand (Anzahl);;;;\n;;männlich;weiblich;Insgesamt\n"
for day, cells in [("31.12.2018", "1;2;3"), ("31.12.2019", "{m};{f};{t}")]:
    GERMAN += lines(
        f"{day};{{a}};{cells}", ["0-Jährige", "1 bis unter 5 Jahre", "5 bis 9", "10 Jahre und mehr"]
    )
SPANISH = "Provincia;Edad;Sexo;Periodo;Total\n" + "".join(
    lines(f"02 A;{{a}};{sex};2022;{n}", ["0 años", "De 1 a 4 años", "5-9 años", "10 años y más"])
    for sex, n in [("Total", "{t}"), ("Hombres", "{m}"), ("Mujeres", "{f}")]
)
SECTIONS = "POPULAÇÃO HOMENS\nGRUPO ETÁRIO,2010,2011\n" + lines("{a},1,{m}")
SECTIONS += "\nPOPULAÇÃO MULHERES\nGRUPO ETÁRIO,2010,2011\n" + lines("{a},1,{f}")
SIDE_BY_SIDE = "Males,,,,Females,,\nage,mx,dx,,age,mx,dx\n" + lines("{a},0.2,1,,{a},{mx},1")
FEMALE = {"sex": "female"}

KINDS = {
    "a title and a column for each sex": ("life-table", SPACED, FEMALE, {"where": {"year": 2010}}),
    "a row for each measure": ("life-table", MEASURES, FEMALE, {}),
    "keys in one column": (
        *("life-table", KEYS, FEMALE),
        {"where": {"geo": "AA", "TIME_PERIOD": 2021}, "columns": {"mx": "value"}},
    ),
    "blocks for each sex": ("life-table", SIDE_BY_SIDE, FEMALE, {}),
    "a title of three words": (
        "life-table",
        "Death rates\nAs of: 2020\nYear Age Total\n" + lines("2010 {a} {mx}"),
        {},
        {},
    ),
    "words in spaced columns": ("life-table", "Age group   Death rate\n" + lines("{a} years   {mx}"), {}, {}),
    "a second block": ("life-table", "x,mx,,x,mx\n0,0.05,,5-9,0.001\n1-4,0.004,,10+,0.02\n", {}, {}),
    "measures and sexes": (
        "life-table",
        ",,2019,2019\nIndicator,Age Group,Male,Female\n"
        + lines("nMx - age-specific death rate between ages x and x+n,{a},0.1,{mx}")
        + lines("ndx - number of people dying between ages x and x+n,{a},1,2"),
        *(FEMALE, {}),
    ),
    "a symbol among unknown words": (
        "life-table",
        "Ikä x,Kuolleisuus m(x),Kuolleet d(x)\n" + lines("{a},{mx},{m}"),
        {},
        {},
    ),
    "a label beside its code": (
        "life-table",
        "Age Group Code,Age Group,mx\n1,0,0.05\n"
        "1-4,1-4 years,0.004\n5-9,5-9 years,0.001\n10+,10+ years,0.02\n",
        *({}, {}),
    ),
    "French": (
        "life-table",
        "Âge;Sexe;Taux de mortalité\n" + lines("{a};H;0.1") + lines("{a};F;{mx}"),
        FEMALE,
        {},
    ),
    "M for mujeres": ("life-table", "Edad;Sexo;mx\n" + lines("{a};H;0.1") + lines("{a};M;{mx}"), FEMALE, {}),
    "Hindi": (
        "life-table",
        "आयु वर्ग,मृत्यु दर\n" + lines("{a},{mx}", ["०", "१ से ४ वर्ष", "5-9", "10 वर्ष और अधिक"]),
        {},
        {},
    ),
    "lines that name the sexes": (
        "life-table",
        "age,mx\nMales\n" + lines("{a},0.1") + "Females\n" + lines("{a},{mx}"),
        FEMALE,
        {},
    ),
    "codes for measures": (
        "life-table",
        "DATAFLOW,indic_de,sex,age,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + lines("X(1.0),DEATHRATE,F,{a},2020,{mx},")
        + lines("X(1.0),LIFEXP,F,{a},2020,80,p"),
        *({}, {}),
    ),
    "sections under blocks": (
        "life-table",
        "Age,Male,,Female,\n,nMx,ex,nMx,ex\nTotal\n"
        + lines("{a},0.2,70,{mx},70")
        + "Rural\n"
        + lines("{a},0.2,70,0.3,70"),
        *(FEMALE, {}),
    ),
    "total, rural and urban": ("age-quality", RESIDENCE, {}, {"where": {"Area Name": "North (01)"}}),
    "columns without headers": ("age-quality", GERMAN, {}, {"where": {"year": 2019}}),
    "a row for each sex": ("age-quality", SPANISH, {}, {}),
    "sections and years": ("age-quality", SECTIONS, {}, {"where": {"year": 2011}}),
}


def saved_again(text):
    """The same cells with other separators, encodings and line ends, and in archives."""
    separator = "\t" if "\\" in text else ";" if ";" in text else ","
    table = list(csv.reader(io.StringIO(text), delimiter=separator))
    if "  " in text or " Age " in text:
        table = [
            re.split(" {2,}|(?<=[0-9]) (?=[0-9])|(?<=[r+e]) (?=[AT0])", line.strip())
            for line in text.splitlines()
        ]
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", text)
        archive.writestr("table_MetaData.csv", "Title,Notes\nA table,None\n")
    yield from (text.encode(), text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.encode()))
    yield from (
        file.getvalue(),
        as_text(table, ";", "utf-8-sig", "\r\n"),
        as_text(table, "\t", "utf-16", "\r"),
    )
    yield from (as_text(table, quoting=csv.QUOTE_ALL), as_workbook(table))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_however_it_is_saved(kind):
    template, text, settings, options = KINDS[kind]
    for content in saved_again(text):
        found = columns(template, content, settings, **options)
        found["age"][0] = 0 if found["age"][0] == "<1" else found["age"][0]
        assert found == (RATES if template == "life-table" else PEOPLE)


def test_a_title_is_used_aloud():
    assert 'The title says "Death rates"' in said("life-table", SPACED, where={"year": 2010})
    assert "Of Female, Male, Total, Total was taken" in said("life-table", SPACED, where={"year": 2010})
    text = "Life table for females: Utopia\nage,mx\n" + lines("{a},{mx}")
    assert source("life-table", text).only.settings["sex"] == "female"
    assert "though female stands in the title" in said("life-table", text, {"sex": "male"})
    assert source("life-table", text.replace("females", "males and females")).only.settings["sex"] == "both"
    per_1000 = "Deaths per 1,000, by age\n\nAge;Total\n0;50\n1-4;4\n5-9;1\n10+;20\n"
    assert columns("life-table", per_1000) == RATES
    for title in ("Life expectancy", "Deaths and death rates", "Death rates; probability of dying"):
        with pytest.raises(InputError, match="--column"):
            columns("life-table", SPACED.replace("Death rates", title), where={"year": 2010})


def test_every_sex_and_year_of_the_headers():
    groups = source("life-table", SPACED, by=["year", "sex"]).groups
    assert [(g.settings["sex"], g.columns["mx"][0]) for g in groups.values()] == [
        *(("female", 0.5), ("female", 0.05), ("male", 0.6), ("male", 0.2), ("both", 0.7), ("both", 0.3))
    ]
    years = source(
        "life-table", KEYS, FEMALE, by=["year"], where={"geo": "BB"}, columns={"mx": "value"}
    ).groups
    assert (years["2021",].columns["mx"], "missing" in years["2020",]) == ([0.3] * 4, True)
    assert (
        columns("age-quality", RESIDENCE, where={"A": "North (01)", "residence": "rural"})["males"] == [1] * 4
    )


def test_a_sex_or_a_measure_that_is_not_there_is_not_made_up():
    with pytest.raises(InputError, match='no row has "female"'):
        columns("life-table", "Death rates\nage,Male,Total\n" + lines("{a},0.2,0.3"), FEMALE)
    with pytest.raises(InputError, match=r"column of population .* --join"):
        columns("life-table", SPACED.replace("Death rates", "Deaths"), FEMALE)


def test_the_numbers_of_the_columns_are_no_population():
    groups = source("age-quality", RESIDENCE, by=["Area Name", "residence"]).groups
    assert {area for area, _ in groups} == {"North (01)", "South (02)"}


def test_one_population_is_not_shared_among_the_sexes():
    text = "age,Male deaths,Female deaths,Population\n" + lines("{a},1,2,{t}")
    groups = source("life-table", text, by=["sex"]).groups
    assert set(groups["Male",].columns["population"]) == {None}


def test_a_sex_can_be_picked_for_a_template_without_that_setting():
    text = "age,sex,deaths,population\n" + lines("{a},M,1,{m}") + lines("{a},F,2,{f}")
    assert columns("mortality-rates", text, FEMALE)["population"] == PEOPLE["females"]
    with pytest.raises(InputError, match="no column for sex"):
        columns("mortality-rates", "age,deaths,population\n" + lines("{a},1,{m}"), FEMALE)


@pytest.mark.parametrize("sign", [":", ".", "..", "Suppressed", ": c", "..."])
def test_a_missing_number_is_never_zero(sign):
    with pytest.raises(InputError, match=r'row 3, "mx": found .* missing'):
        columns("life-table", "age\tmx\n" + lines("{a}\t{mx}").replace("0.004", sign))


def test_a_unit_beside_each_measure():
    text = "age,measure,unit,value\n" + lines("{a},Deaths,units,{m}") + lines("{a},Population,thousands,{f}")
    assert columns("life-table", text)["population"] == [1000 * n for n in PEOPLE["females"]]


def test_a_measure_is_one_in_any_case_unless_it_is_a_symbol():
    assert (
        columns("life-table", "age,item,value\n" + lines("{a},Death rate,{mx}").replace("Death", "DEATH", 1))
        == RATES
    )
    assert columns("life-table", "age,item,value\n0,Lx,95\n0,lx,100\n1,Lx,80\n1,lx,90\n")["lx"] == [100, 90]


def test_one_complete_set_of_ages():
    groups = "age,asfr\nY15-19,0.1\nY20-24,0.2\nY25-29,0.1\n"
    singles = "".join(f"Y{age},0.15\n" for age in range(15, 30))
    assert columns("fertility", groups + singles)["age"] == list(range(15, 30))
    for flawed in (singles.replace("Y22,0.15\n", ""), singles.replace("Y22,0.15", "Y22,:"), singles[:27]):
        assert columns("fertility", groups + flawed) == {"age": COUNTS["age"], "asfr": [0.1, 0.2, 0.1]}
    rest = "age,population\nY_LT1,5\nY1,4\nY2,:\nY_OPEN,9\n"
    assert columns("age-quality", rest) == {"age": ["<1", 1, "2+"], "population": [5, 4, 9]}


def test_the_open_ends_of_childbearing():
    text = "age,women,births\nUnder 20,9,1\n" + "".join(f"{a}-{a + 4},9,2\n" for a in range(20, 45, 5))
    text += "45 and over,9,1\n"
    assert columns("fertility", text)["age"][::6] == ["15-19", "45-49"]
    assert '"Under 20" were counted at 15-19' in said("fertility", text)
    singles = "age,asfr\n12-,0.001\n" + "".join(f"{age},0.05\n" for age in range(13, 55)) + "55+,0.001\n"
    assert columns("fertility", singles)["age"] == list(range(12, 56))


def old_ages(*tail, rate=0.7):
    rates = [0.01] * 85 + [rate] * 15 + list(tail)
    return "age,mx\n" + "".join(f"{age},{mx}\n" for age, mx in enumerate(rates))


def test_a_table_closes_before_the_noise_that_nobody_reaches():
    for noise in (".", 0, 2.4):
        found = columns("complete-life-table", old_ages(0.8, noise, 0.5, "."))
        assert (found["age"][-2:], found["mx"][-2:]) == ([99, "100+"], [0.7, 0.8])
    # Zeros would hold the survivors at 1.2 in 10,000 until the dot.
    assert columns("complete-life-table", old_ages(0.7, 0, 0, ".", rate=0.5))["age"][-1] == "100+"
    assert "closed at 100+" in said("complete-life-table", old_ages(0.8, "."))
    with pytest.raises(InputError, match="missing"):  # 1 in 50 are alive
        columns("complete-life-table", old_ages(0.8, ".", rate=0.2))
    per_1000 = "age,mx\n" + "".join(f"{age},{1.1**age / 30}\n" for age in range(101))
    assert len(columns("complete-life-table", per_1000)["mx"]) == 101


def test_an_open_age_pools_counts_and_keeps_life_expectancy():
    text = "age,deaths,population\n" + lines("{a},{m},{f}")
    assert columns("small-area", text, open_age=5) == {
        "age": [0, "1-4", "5+"], "deaths": [10, 40, 950], "population": [11, 41, 952]
    }  # fmt: skip
    assert columns("life-table", old_ages(0.7, "."), open_age=90)["mx"][89:] == pytest.approx([0.7, 0.7])


def test_archives_that_hold_no_one_table():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in ("a.csv", "b.csv"):
            archive.writestr(name, "age,mx\n" + lines("{a},{mx}"))
    with pytest.raises(InputError, match=r"as in --sheet a\.csv"):
        columns("life-table", file.getvalue())
    assert columns("life-table", file.getvalue(), sheet="b.csv") == RATES
    with pytest.raises(InputError, match="damaged"):
        columns("life-table", gzip.compress(SPACED.encode())[:-9])


def test_an_archive_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr("demogxl.reading.pages.archives.LARGEST_UNPACKED", 2_000_000)
    with pytest.raises(InputError, match="unpacks to over 2 MB"):
        columns("life-table", gzip.compress(b"0" * 3_000_000))


FULL = ["0", "1-4", "5-84", "85+"]
DOUBTS = {
    "years": "Year,Age,mx,ax\n" + lines("2000,{a},{mx},0.{m}", FULL) + lines("2001,{a},{mx},0.{f}", FULL),
    "codes and names": "LocID,Place name,SexID,Sex,age,mx\n"
    + "".join(
        lines(f"{len(p)},{p},{len(s)},{s},{{a}},{{mx}}", FULL)
        for p in ("A $1", "Bé")
        for s in ("Male", "Female")
    ),
    "sexes": SIDE_BY_SIDE.replace("5-9", "5-84").replace("10+", "85+").replace(",0.02,", ",0.2,"),
    "rivals": "age,mx 2010,mx 2011\n" + lines("{a},{mx},0.1", FULL),
    "years in the header": "Death rates\nage,2010,2011,2012\n" + lines("{a},{mx},0.1,0.1", FULL),
    "two measures": "age,item,value\n" + lines("{a},mx 2010,{mx}", FULL) + lines("{a},mx 2011,0.1", FULL),
    "unknown headers": "Ikä,Kuolleisuus\n" + lines("{a},{mx}", FULL),
    "no headers": lines("{a},{mx}", FULL),
    "two tables": "Death rates\nage,Total\n"
    + lines("{a},{mx}", FULL)
    + "\nAge group,mx\n"
    + lines("{a},0.1", FULL),
    "a code for sex": "sex,age,mx\n" + lines("2,{a},{mx}", FULL),
    "not stated": "age,deaths,population\n"
    + lines("{a},1,{f}", FULL).replace("+,1", "+,90")
    + "Not stated,1,1\n",
    "a decimal mark": "age;deaths;population\n" + lines("{a};1.000;9.{f}0", FULL).replace("9010", "901"),
    "the last ages": old_ages(0.8, ".", rate=0.2),
}
_OPTION = r"""--(?!combined)[a-z-]+(?: (?!(?:or|for|to|with|and) )(?:"[^"]*"|'[^']*'|[^\s;,"'-][^\s;,]*))+"""


@pytest.mark.parametrize("doubt", DOUBTS)
def test_every_option_that_a_refusal_suggests_works_when_pasted(doubt, tmp_path, capsys):
    (path := tmp_path / "data.csv").write_text(DOUBTS[doubt], encoding="utf-8")
    command = ["fill", "life-table", str(path), "--combined", "--force", "-o", str(tmp_path / "out.csv")]
    assert main(command) == 2
    refusal = capsys.readouterr().err.replace(" to share its", ";").replace(" to leave", ";").strip()
    suggestions = re.findall(rf"{_OPTION}(?: {_OPTION})*", refusal)
    assert suggestions, refusal
    for suggestion in suggestions:
        assert main([*command, *shlex.split(suggestion)]) == 0, (refusal, capsys.readouterr().err)


def test_a_note_on_when_people_were_counted_does_not_shift_the_deaths():
    qx = [0.004, *[0.001] * 9]
    text = "Age,qx\n" + "".join(f"{x},{q}\n" for x, q in enumerate(qx))
    assert columns("life-table", f"{text}\nPopulation is by age at the end of the year.")["qx"] == qx


def test_a_row_with_more_people_than_all_others_is_not_age_0():
    rows = "".join(f"{x}-{x + 4},5,1000\n" for x in range(5, 50, 5))
    with pytest.raises(InputError, match="Yhteensä"):
        columns("life-table", f"age,deaths,population\nYhteensä,60,11000\n1-4,5,800\n{rows}")


def test_a_unit_under_one_measure_is_not_that_of_the_next():
    text = "Age,Population,,Deaths,\n,2019,2020,2019,2020\n,thousands,,,\n0-39,2,3,6,7\n40+,1,1,60,70\n"
    found = columns("mortality-rates", text, where={"year": 2020})
    assert (found["population"], found["deaths"]) == ([3000, 1000], [7, 70])
