"""What sums, neighbours and a file's own results settle or put in doubt.

Mortality follows Gompertz and Makeham's law, so that every column of a life table is known exactly.
"""

import numpy as np
import pytest

import demogxl
from demogxl.core.errors import InputError
from tests.reading.reading import COUNT_ROWS, columns, said, source

AGES = np.arange(106)


def alive(age):
    return np.exp(-0.0004 * age - 0.00003 / 0.095 * np.expm1(0.095 * age))


def left(age):
    return alive(np.arange(age + 0.005, 130, 0.01)).sum() * 0.01 / alive(age)


LX, QX, EX = 1e5 * alive(AGES), 1 - alive(AGES + 1) / alive(AGES), np.array([*map(left, AGES)])
MX = -np.log1p(-QX)
PEOPLE = [1000 - 7 * age for age in range(20)]
FERTILITY = "age,asfr\n15-19,0.021\n20-24,0.083\n25-29,0.117\n30-34,0.094\n35-39,0.038\n40-44,0.007\n"  # 1.8


def table(header, *numbers, ages=AGES):
    rows = (
        ",".join([str(age), *(f"{n:.7g}" for n in row)]) for age, *row in zip(ages, *numbers, strict=True)
    )
    return "\n".join([header, *rows, ""])


def e0(content, **options):
    found = columns("life-table", content, **options)
    build = demogxl.life_table_qx if "qx" in found else demogxl.life_table_lx
    return build(found["age"], found.get("qx") or found["lx"], method="linear")["ex"].iloc[0]


def test_commutation_columns_are_no_rates_and_no_counts():
    dx = LX / 1.03**AGES
    nx, mx = (np.cumsum(column[::-1])[::-1] for column in (dx, dx * QX / 1.03))
    content = table("x,q(x),l(x),Dx,Nx,Mx", QX, LX, dx, nx, mx)
    assert e0(content) == pytest.approx(EX[0], abs=0.01)
    assert '"Mx" (column F) does not agree' in said("life-table", content)
    assert "mx" in columns("life-table", content, columns={"mx": "Mx"})
    assert "does not agree" in source("life-table", table("x,qx,Mx", QX, mx / 1e6)).cautions[0]
    assert "qx" in columns("life-table", table("x,qx,Mx,ex", QX, mx, EX))


def test_columns_that_agree_keep_their_order_whatever_their_units():
    found = source("life-table", table("age,qx per 1000,mx,lx,ex", 1000 * QX, MX, LX, EX))
    assert "mx" in found.only.columns and not found.cautions and not found.account.notes


@pytest.mark.parametrize(
    "lead",
    [
        "Age reached during the year",
        "Âge atteint dans l'année",
        "Edad alcanzada en el año",
        "Età raggiunta nell'anno",
        "Idade atingida no ano",
        "Sterbetafel nach der Geburtsjahrmethode\n\nAlter",
        "Leeftijd op 31 december\n\nLeeftijd",
        "Ålder vid årets slut\n\nÅlder",
    ],
)
def test_ages_reached_become_completed_ages(lead):
    start = alive(np.maximum(AGES - 0.5, 0))
    assert e0(table(f"{lead},qx", 1 - alive(AGES + 0.5) / start)) == pytest.approx(EX[0], abs=0.02)
    assert e0(table(f"{lead},lx", start)) == pytest.approx(EX[0], abs=0.02)


def test_read_keeps_ages_reached_and_says_so(tmp_path):
    (tmp_path / "data.csv").write_text(table("Age reached during the year,qx", QX))
    with pytest.warns(UserWarning, match="half a year"):
        assert list(demogxl.read(tmp_path / "data.csv")["qx"]) == pytest.approx(QX)


def test_lines_of_results_in_another_language_are_no_ages():
    content = (
        table("Âge,qx", QX) + f"Espérance de vie à la naissance,{EX[0] + 1:.2f}\nÂge médian au décès,85\n"
    )
    assert "in the file's row 108" in source("life-table", content).cautions[0]


def test_ages_reached_that_cannot_be_converted():
    content = table("Age reached during the year,deaths,population", LX * MX, LX)
    with pytest.raises(InputError, match=r"reached during the year.*--column"):
        source("life-table", content)
    assert "half a year" in source("life-table", content, columns={"age": "A"}).cautions[0]
    assert "half a year" in source("mortality-rates", content).cautions[0]
    assert not source("age-quality", table("Age at the end of the year,population", LX)).cautions
    assert e0(table("Not by age reached during the year\n\nCompleted age,qx", QX)) == pytest.approx(
        EX[0], abs=0.01
    )


def test_fertility_by_age_reached_keeps_its_total_and_loses_half_a_year():
    rows = "".join(f"{kind},{age},0.1\n" for kind in ("COMPLET", "REACH") for age in range(20, 30))
    groups = source("fertility", f"agedef,age,asfr\n{rows}", by=["agedef"]).groups
    for kind, mean in (("COMPLET", 25), ("REACH", 24.5)):
        ages, rates = (np.array(groups[kind,].columns[name]) for name in ("age", "asfr"))
        assert (rates.sum(), rates @ (ages + 0.5)) == pytest.approx((1, mean))


@pytest.mark.parametrize("code", ["999", "-1", "99", "0", "Yhteensä"])
@pytest.mark.parametrize("first", [True, False])
def test_a_row_that_sums_the_others_is_a_total(code, first):
    head, *rows = table("age,population", PEOPLE, ages=range(0, 100, 5)).splitlines()
    rows.insert(0 if first else len(rows), f"{code},{sum(PEOPLE)}")
    assert columns("age-smoothing", "\n".join([head, *rows]))["population"] == PEOPLE


def test_a_row_that_is_no_sum_or_is_a_true_age_stays():
    with pytest.raises(InputError, match="Yhteensä"):
        source("age-smoothing", table("age,population", [*PEOPLE, 12345], ages=[*range(20), "Yhteensä"]))
    content = table("age,deaths,population", [20] * 7 + [140], PEOPLE[:8], ages=range(50, 90, 5))
    assert columns("mortality-rates", content)["deaths"][-1] == 140


def test_neighbours_explain_the_first_and_the_last_label():
    def ages(*labels):
        return columns("life-table", table("age,mx", MX[: len(labels)], ages=labels))["age"]

    assert ages("Newborn", "1-4", "5-9", "10-14", "15 tai yli") == [0, "1-4", "5-9", "10-14", "15+"]
    for labels in (
        ("First month", 1, 2, 3),
        ("Early", "Late", 1, 2, 3),
        ("Other", 0, 1, 2),
        (0, 1, 2, "9 x"),
    ):
        with pytest.raises(InputError, match="is not a label"):
            ages(*labels)


def test_the_rarest_ages_may_have_no_row():
    ages = [*range(101), 103]
    assert columns("age-quality", table("age,population", [9] * 102, ages=ages))["population"][-4:] == [
        9,
        0,
        0,
        9,
    ]
    with pytest.raises(InputError, match="followed by"):
        source("life-table", table("age,mx", MX[:102], ages=ages))


def test_years_at_the_ends_may_have_no_figure():
    found = columns("growth", "year,population\n1999,..\n2000,50\n2001,\n2002,52\n2003,\n")
    assert found == {"year": [2000, 2001, 2002], "population": [50, None, 52]}


@pytest.mark.parametrize(
    "head",
    ["Population\nAge,2021,2022,2023\n,Thousands,,\n", "Population\n,,,In thousands\nAge,2021,2022,2023\n"],
)
def test_one_unit_serves_a_row_of_years(head):
    found = columns("age-smoothing", f"{head}0-4,1,2,3\n5-9,4,5,6\n10+,7,8,9\n", where={"year": 2022})
    assert found["population"] == [2000, 5000, 8000]


def test_blocks_that_each_repeat_the_years():
    blocks = (
        "Male,,2020,2021\n,0-4,1,2\n,5-9,3,4\n,10+,5,6\nFemale,,2020,2021\n,0-4,7,8\n,5-9,9,10\n,10+,11,12\n"
    )
    found = columns("age-quality", f"Sex,Age,Year,\n{blocks}", where={"year": 2021})
    assert (found["males"], found["females"]) == ([2, 4, 6], [8, 10, 12])


def test_bare_values_are_what_is_lacking():
    bare = "age,value\n0-4,30\n5-9,20\n10+,10\n"
    for header in ("value", "Total"):
        assert "taken for population" in said("age-smoothing", bare.replace("value", header))
    assert columns("mortality-rates", "age,deaths,n\n0,1,30\n1-4,2,20\n5+,3,10\n")["population"] == [
        30,
        20,
        10,
    ]
    assert columns("fertility", FERTILITY.replace("asfr", "value"))["asfr"][0] == 0.021
    for template, content in (
        ("age-smoothing", f"Deaths by age\n\n{bare}"),
        ("age-smoothing", f"Table 1 (per 1000)\n\n{bare}"),
        ("age-smoothing", FERTILITY.replace("asfr", "value")),
        ("fertility", "age,value\n15-19,30\n20-24,200\n25-29,100\n"),
        ("life-table", table("age,value", QX)),
        ("mortality-rates", "age,deaths,male,female\n0,3,1,2\n1-4,5,2,3\n5+,7,3,4\n"),
        ("growth", "name,2000,2001,2002\nGDP (current US$),50,60,70\n"),
    ):
        with pytest.raises(InputError, match="needs the columns"):
            source(template, content)


def test_a_row_of_data_is_no_row_of_ages():
    with pytest.raises(InputError):
        source("age-smoothing", "Persons\nItem,A,B,C,D\nMean,6.2,7.3,9.8,12.1\nNorth,50,60,70,80\n")


def test_the_files_own_life_expectancy_checks_each_population():
    rows = [table("", MX * factor, EX.round(1)).split() for factor in (1, 0.9)]
    lines = [f"{name},{row}" for name, own in zip("AB", rows, strict=True) for row in own]
    groups = source("life-table", "\n".join(["area,age,mx,ex", *lines]), by=["area"]).groups
    assert not groups["A",].cautions
    assert f"but {EX[0]:.1f} in the file's" in groups["B",].cautions[0]
    assert source("life-table", table("age,mx", MX) + f"e0,{EX[0] + 0.5:.2f}\n").cautions
    assert not source("life-table", table("age,mx", MX) + f"e0,{EX[0]:.0f}\n").cautions


def test_rounding_the_open_group_and_the_other_sex_are_no_disagreement():
    assert not source("life-table", table("age,mx,ex", MX.round(3), EX)).cautions
    assert not source("life-table", table("age,qx,ex", QX[:86], EX[:86], ages=AGES[:86])).cautions
    content = table("age,male mx,female mx,female ex", MX, MX, EX + 5)
    assert [bool(source("life-table", content, {"sex": s}).cautions) for s in ("male", "female")] == [
        False,
        True,
    ]


@pytest.mark.parametrize("label", ["TFR", "Total fertility rate", "Indicateur conjoncturel de fécondité"])
@pytest.mark.parametrize(("stated", "doubted"), [(1.8, False), (1803, False), (2.1, True), (210, True)])
def test_the_files_own_tfr_checks_ours(label, stated, doubted):
    assert bool(source("fertility", f"{FERTILITY}{label},{stated}\n").cautions) == doubted


def test_a_tfr_for_each_row_or_column_and_a_total_for_each_group():
    def doubted(content, by):
        return [bool(p.cautions) for p in source("fertility", content, by=[by]).groups.values()]

    across = "area,15-19,20-24,25-29,TFR\nA,0.051,0.152,0.103,1.53\nB,0.051,0.152,0.103,1.93\n"
    assert doubted(across, "area") == [False, True]
    down = "age,2000,2001\n15-19,0.051,0.051\n20-24,0.152,0.152\n25-29,0.103,0.103\nTFR,1.93,1.53\n"
    assert doubted(down, "year") == [True, False]
    rows = [
        f"{a},{row}" for a, n in (("A", 500), ("B", 560)) for row in f"{COUNT_ROWS}Total,4000,{n}".split()
    ]
    assert doubted("\n".join(["area,age,women,births", *rows]), "area") == [False, True]


def test_a_total_of_rounded_counts_may_differ_by_their_rounding():
    rounded = [round(people, -1) for people in PEOPLE]
    content = table("age,population", rounded, ages=range(20))
    assert not source("age-smoothing", f"{content}Total,{sum(rounded) + 30}").cautions
    assert source("age-smoothing", f"{content}Total,{sum(rounded) + 300}").cautions
