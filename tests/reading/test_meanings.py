"""Headers as analysts write them, where a careless match would give a plausible wrong number."""

import pytest

from demogxl import InputError
from tests.reading.reading import columns, said

MOTHERS = ["15-19", "20-24", "25-29"]
MOTHER = {"parent": "mother", "mean_age": 27}


def table(header, *values, ages=MOTHERS):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(ages, *values, strict=True))


def test_the_parent_that_is_set_picks_the_column():
    text = table("Age,Total,Father alive,Mother living", [100] * 3, [90, 80, 70], [97, 94, 90])
    assert columns("orphanhood", text, MOTHER)["alive"] == [97, 94, 90]
    assert columns("orphanhood", text, MOTHER | {"parent": "father"})["alive"] == [90, 80, 70]


def test_fathers_are_not_taken_for_mothers():
    text = table("Age,Total,Father alive", [100] * 3, [90, 80, 70])
    with pytest.raises(InputError, match=r"--set parent=father.*--column alive=C"):
        columns("orphanhood", text, MOTHER)
    assert columns("orphanhood", text, MOTHER, columns={"alive": "C"})["alive"] == [90, 80, 70]


def test_a_total_beside_those_who_do_not_know():
    text = table("Age,Mother alive,Don't know,Total", [90, 80, 70], [5] * 3, [100] * 3)
    with pytest.raises(InputError, match=r"may include.*--column respondents=D"):
        columns("orphanhood", text, MOTHER)
    assert columns("orphanhood", text, MOTHER, columns={"respondents": "D"})["respondents"] == [100] * 3


@pytest.mark.parametrize("header", ["Average CEB,Average CS", "Mean children born alive,Mean still living"])
def test_means_are_not_divided_by_the_women_again(header):
    born, alive = [0.1, 0.7, 1.3], [0.09, 0.6, 1.2]
    found = columns("child-mortality", table(f"Age,Women,{header}", [900, 800, 700], born, alive))
    assert found == {"age": MOTHERS, "children_born": born, "children_surviving": alive}


@pytest.mark.parametrize("header", ["Average children ever born", "Mean number of children ever born"])
def test_a_mean_of_children_is_a_parity(header):
    text = table(f"Age,Women,Births,{header}", [900] * 3, [90] * 3, [0.1, 0.7, 1.3])
    assert columns("pf-ratio", text)["parity"] == [0.1, 0.7, 1.3]


def test_the_later_census_is_the_second():
    text = table("Age,Population 2011,Population 2001,Deaths", [120] * 3, [100] * 3, [1] * 3)
    found = columns("death-completeness", text, {"years": 10})
    assert (found["population1"], found["population2"]) == ([100] * 3, [120] * 3)


def test_a_column_like_an_absent_input_is_pointed_out():
    text = table("Age,Population 2001,Census 2011,Deaths", [100] * 3, [120] * 3, [1] * 3)
    assert 'without population2; if that is in "Census 2011"' in said("death-completeness", text)
    assert "without" not in said("death-completeness", text.replace("Census 2011", "Area code"))


def test_the_inputs_of_each_sex_in_any_words():
    header = "Age,Females,Males,ASFR,ASDR (men),Female mortality rate,Net migrants (M),Net migration women"
    found = columns("projection", table(header, *([n] * 3 for n in (90, 80, 0.1, 0.02, 0.01, 7, 5))))
    firsts = [found[name][0] for name in ("male_mx", "female_mx", "male_migrants", "female_migrants")]
    assert firsts == [0.02, 0.01, 7, 5]


def test_the_deaths_of_several_years_are_pointed_out():
    text = table("Age,Deaths 2019-2021,Population 2020", [3] * 3, [100] * 3)
    with pytest.raises(InputError, match=r"--scale deaths=0\.333333"):
        columns("mortality-rates", text)
    assert "--scale deaths=0.333333" in said("mortality-rates", text.replace(" 2020", ""))
    assert "--scale" not in said("mortality-rates", text.replace("Population 2020", "Person-years"))


def test_ages_in_the_names_of_measures():
    names = [f"Age-specific fertility rate, females {a} to {a + 4} years" for a in (15, 20, 25)]
    rows = zip(["Total fertility rate", *names], [1.5, 0.05, 0.15, 0.1], strict=True)
    text = "REF_DATE,GEO,Characteristics,UOM_ID,SCALAR_FACTOR,SCALAR_ID,VECTOR,COORDINATE,VALUE\n" + "".join(
        f'2022,A,"{name}",1,units,0,v{i},1.{i},{rate}\n' for i, (name, rate) in enumerate(rows)
    )
    assert columns("fertility", text) == {"age": MOTHERS, "asfr": [0.05, 0.15, 0.1]}


def test_ages_that_repeat_their_header():
    ages = [f'"Age at time of death, {a} to {a + 4} years"' for a in (15, 20, 25)]
    text = table("Age at time of death,Deaths,Population moyenne", [1, 2, 3], [100] * 3, ages=ages)
    assert columns("mortality-rates", text) == {"age": MOTHERS, "deaths": [1, 2, 3], "population": [100] * 3}


def test_labels_are_taken_before_their_codes():
    ages = ["Under 15 years,15", *(f"{age} years,{age}" for age in MOTHERS)]
    text = table("Age of Mother 9,Age of Mother 9 Code,Births,Women", [1, 2, 3, 4], [100] * 4, ages=ages)
    assert columns("fertility", text)["age"] == ["10-14", *MOTHERS]


def test_hindi_headers_with_grammar():
    text = table("आयु वर्ग,महिलाओं की संख्या,जीवित जन्मों की संख्या", [100] * 3, [1, 2, 3])
    assert columns("fertility", text) == {"age": MOTHERS, "women": [100] * 3, "births": [1, 2, 3]}


def test_the_total_of_residences_far_down_a_table():
    rows = [f"{area},{age},{n}\n" for area, n in (("Total", 9), ("Urban", 4)) for age in range(70)]
    assert columns("age-quality", "Area,Age,Population\n" + "".join(rows))["population"] == [9] * 70


def test_whole_numbers_in_a_join_are_not_offered_as_rates():
    with pytest.raises(InputError, match="--column deaths=value"):
        columns("life-table", table("age,value", [310, 420, 530]), join=["people.csv"])


def test_girls_whose_number_is_not_given_are_left_out_aloud():
    text = table("Age,Births,Women", [1, 2, 3, 4], ["Not Available", 90, 80, 70], ages=["Under 15", *MOTHERS])
    assert columns("fertility", text) == {"age": MOTHERS, "women": [90, 80, 70], "births": [2, 3, 4]}
    assert "leave those ages out" in said("fertility", text)


def test_both_sexes_are_not_offered_as_women():
    rows = [f"{sex},{age},5,100\n" for sex in ("Both sexes", "Male", "Female") for age in MOTHERS]
    with pytest.raises(InputError, match="--where Sex=Female"):
        columns("fertility", "Sex,Age,Births,N\n" + "".join(rows), columns={"women": "N"})
