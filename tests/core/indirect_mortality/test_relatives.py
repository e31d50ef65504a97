"""Child mortality from mothers' reports, and adult mortality from orphanhood."""

import itertools

import numpy as np
import pytest

import demogxl
from demogxl import InputError
from demogxl.core.model_tables.families import FAMILIES
from tests.core.indirect_mortality.made_up import AGE, fertility, grouped, model_survival

MOTHERS = np.arange(15, 50, 5)
# United Nations (1983), Manual X, chapter III: Panama 1976. Women, sons born, sons alive.
PANAMA = np.array(
    [
        [2695, 2095, 1828, 1605, 1362, 1128, 930],
        [278, 1380, 2395, 3097, 3444, 3274, 2682],
        [254, 1303, 2223, 2861, 3096, 2880, 2328],
    ]
)
# Moultrie and others (2013), Tools for Demographic Estimation: Malawi's census of 2008, both sexes.
MALAWI = [
    [635927, 678071, 566350, 405602, 298004, 221274, 174875],
    [180178, 1038556, 1613374, 1697566, 1553676, 1335242, 1128423],
    [161541, 919584, 1398776, 1426516, 1266514, 1043357, 851048],
]
# The same manual's workbook for Iraq 1997: men aged 5-9 to 45-49 whose mother is alive.
IRAQ = [0.9918, 0.9819, 0.9665, 0.9415, 0.9005, 0.8374, 0.7678, 0.6380, 0.4941]


def test_panama_as_in_manual_x():
    table = demogxl.child_mortality(MOTHERS, *PANAMA, "west", 1976.7, "male")
    assert table.qx.round(4).tolist() == [0.0952, 0.0580, 0.0707, 0.0757, 0.1021, 0.1201, 0.1308]
    # The R package u5mr, which interpolates in the printed tables.
    assert table.year.round(1).tolist() == [1975.7, 1974.4, 1972.3, 1969.8, 1967.1, 1964.3, 1961.3]
    u5mr = [0.13193, 0.06560, 0.07601, 0.07574, 0.09379, 0.10404, 0.10386]
    np.testing.assert_allclose(table["5q0"], u5mr, atol=0.0011)


def test_malawi_as_in_the_iussp_manual():
    table = demogxl.child_mortality(MOTHERS, *MALAWI, "north", 2008.46)
    assert table.qx.round(4).tolist() == [0.1063, 0.1105, 0.1222, 0.1528, 0.1885, 0.2205, 0.2441]
    assert table.years_ago.round(2).tolist() == [1.05, 2.43, 4.44, 6.81, 9.44, 12.23, 15.12]
    # It shifts the logits of the one table with an e0 of 60, where we move along the family.
    shifted = [0.1612, 0.1405, 0.1396, 0.1528, 0.1650, 0.1809, 0.1850]
    np.testing.assert_allclose(table["5q0"][1:], shifted[1:], atol=0.005)


def test_palloni_and_heligman_as_in_mortpak():
    """The sample of MORTPAK's QFIVE."""
    born = [0.154, 1.129, 2.562, 4.008, 5.237, 5.956, 6.243]
    alive = [0.138, 0.999, 2.240, 3.477, 4.432, 4.946, 5.013]
    table = demogxl.child_mortality(MOTHERS, 1, born, alive, "latin-american", 1974.04, mean_age=26)
    np.testing.assert_allclose(table.year, [1973, 1971.9, 1970.3, 1968.2, 1965.8, 1962.9, 1959.4], atol=0.1)
    infant = [0.1058, 0.0976, 0.0918, 0.0873, 0.0924, 0.0932, 0.1010]
    np.testing.assert_allclose(table["1q0"], infant, atol=0.001)


def children(alive):
    """Children born and alive to each group's women, if `alive` is the share who have reached each age."""
    births = fertility(AGE)
    return [grouped(np.convolve(births, s)[: len(AGE)], 50)[3:10] / 500 for s in (AGE * 0 + 1, alive)]


@pytest.mark.parametrize("family", FAMILIES)
def test_constant_child_mortality_is_recovered(family):
    survival = model_survival(family, "female", 50)
    mean_age = np.average(AGE, weights=fertility(AGE) * np.exp(-0.03 * AGE))
    table = demogxl.child_mortality(MOTHERS, 1, *children(survival(AGE)), family, None, "f", mean_age)
    np.testing.assert_allclose(table["5q0"][1:], 1 - survival(5), rtol=0.05)
    np.testing.assert_allclose(table["1q0"][1:], 1 - survival(1), rtol=0.05)
    assert table.year.isna().all()


def test_falling_child_mortality_is_dated():
    hazard = -np.diff(np.log(model_survival("west", "female", 60)(AGE - 0.05)), append=np.nan)
    # Mortality was 4% higher for each year in the past.
    alive = np.exp(-np.convolve(np.nan_to_num(hazard), 1 + 0.04 * AGE)[: len(AGE)])
    table = demogxl.child_mortality(MOTHERS, 1, *children(alive), sex="f")
    true = 1 - np.exp(-hazard[:50].sum() * (1 + 0.04 * table.years_ago))
    np.testing.assert_allclose(table["5q0"][1:], true[1:], rtol=0.07)


def test_other_groups_are_ignored_and_older_ones_may_be_left_out():
    whole = demogxl.child_mortality(MOTHERS, *PANAMA)
    labels = ["12-14", *(f"{age}-{age + 4}" for age in MOTHERS), "50+"]
    assert demogxl.child_mortality(labels, *np.pad(PANAMA, [(0, 0), (1, 1)], "edge")).equals(whole)
    assert demogxl.child_mortality(MOTHERS[:4], *PANAMA[:, :4]).equals(whole[:4])


def test_a_group_without_deaths_or_without_children():
    assert demogxl.child_mortality(MOTHERS[:3], 100, [10, 80, 170], [10, 78, 165])["5q0"][0] == 0
    table = demogxl.child_mortality(MOTHERS[:3], 100, [0, 80, 170], [0, 78, 165])
    assert table["5q0"].isna().tolist() == [True, False, False]


WOMEN, BORN, ALIVE = PANAMA
OMITTED = np.array([1, 1, 1, 1, 1, 1, 0.7])


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((MOTHERS, WOMEN, ALIVE, BORN), "more children are alive than were born"),
        ((MOTHERS, WOMEN, BORN, BORN - ALIVE), "not those dead"),
        ((MOTHERS, WOMEN, BORN * OMITTED, ALIVE * OMITTED), "age 45.*falls steeply"),
        ((MOTHERS, BORN, BORN, ALIVE), "must rise"),
        ((MOTHERS, WOMEN / 1000, BORN, ALIVE), "too many"),
        ((MOTHERS, WOMEN, BORN / WOMEN, ALIVE / WOMEN), "age 25.*too few"),
        ((MOTHERS + 5, *PANAMA), "from 15-19"),
        ((MOTHERS, *PANAMA, "chilean"), "mean age of childbearing"),
    ],
)
def test_children_that_break_the_method(arguments, reason):
    with pytest.raises(InputError, match=reason):
        demogxl.child_mortality(*arguments)


def test_iraq_as_in_the_iussp_workbook():
    table = demogxl.orphanhood(range(5, 50, 5), IRAQ, 28.2807, "mother", 1997.79)
    assert table.year[:7].round(1).tolist() == [1994.2, 1992.1, 1990.1, 1988.5, 1987.0, 1985.9, 1985.5]
    published = [0.072, 0.085, 0.096, 0.110, 0.126, 0.143, 0.137, 0.159, 0.167]
    # It shifts the logits of this standard, at 15, 20, ..., 75. The same shift gives its figures from ours.
    standard = [0.8868, 0.8763, 0.8621, 0.8467, 0.8296, 0.8094, 0.7845, 0.7527, 0.7096, 0.6515, 0.5724, 0.47]
    odds = 1 / np.array([*standard, 0.3443]) - 1
    shift = (1 - table.survival) / (table.survival * odds[4:] - odds[2])
    np.testing.assert_allclose(1 - (1 + shift * odds[0]) / (1 + shift * odds[9]), published, atol=0.001)
    np.testing.assert_allclose(table["45q15"], published, atol=0.031)


def parents_alive(alive, parent, survival):
    """Each group's share with that parent alive, and the parents' mean age, in a population growing by 2%."""
    births = fertility(AGE) if parent == "mother" else fertility(AGE, 17, 5.7, 75)
    births = births * survival(AGE) * np.exp(-0.02 * AGE)
    gestation, at = 0.75 * (parent == "father"), AGE[100:750:5]
    shares = [
        np.average(alive(at - gestation, years + gestation), weights=births[100:750:5])
        for years in np.arange(5.5, 50)
    ]
    return np.reshape(shares, (9, 5)).mean(1), np.average(AGE, weights=births)


@pytest.mark.parametrize("e0", [45, 60, 70])
@pytest.mark.parametrize(("parent", "sex"), [("mother", "female"), ("father", "male")])
def test_constant_adult_mortality_is_recovered(parent, sex, e0):
    survival = model_survival("west", sex, e0)
    shares, mean_age = parents_alive(
        lambda age, years: survival(age + years) / survival(age), parent, survival
    )
    table = demogxl.orphanhood(range(5, 50, 5), shares, mean_age, parent)
    assert len(table) == (9 if parent == "mother" else 7)
    np.testing.assert_allclose(table.survival, survival(table.to_age) / survival(table.from_age), atol=0.03)
    np.testing.assert_allclose(table["45q15"][1:], 1 - survival(60) / survival(15), atol=0.035)


@pytest.mark.slow
def test_the_youngest_fathers_row_is_nearer_the_truth_than_that_of_the_iussp():
    errors = []
    for family, e0 in itertools.product(FAMILIES, (40, 50, 60, 70)):
        lx = model_survival(family, "male", e0)
        shares, mean_age = parents_alive(lambda age, years, lx=lx: lx(age + years) / lx(age), "father", lx)
        ours = demogxl.orphanhood(range(5, 50, 5), shares, mean_age, "father").survival[0]
        theirs = np.dot([-0.5578, 0.00040, 1.4708, 0.0698], [1, mean_age, *shares[:2]])
        errors.append(np.array([ours, theirs]) - lx(45) / lx(35))
    ours, theirs = np.transpose(errors)
    assert np.abs(ours).mean() < 0.01 < -theirs.max()


@pytest.mark.parametrize(("parent", "sex"), [("mother", "female"), ("father", "male")])
def test_falling_adult_mortality_is_dated(parent, sex):
    survival = model_survival("west", sex, 60)

    def alive(age, years):
        """Mortality was 2% higher for each year in the past."""
        steps = np.linspace(0, years, 41)
        hazard = -np.diff(np.log(survival(age[:, None] + steps)))
        return np.exp(-hazard @ (1 + 0.02 * (years - (steps[1:] + steps[:-1]) / 2)))

    table = demogxl.orphanhood(range(5, 50, 5), *parents_alive(alive, parent, survival), parent).dropna(
        subset="years_ago"
    )
    true = (survival(table.to_age) / survival(table.from_age)) ** (1 + 0.02 * table.years_ago)
    np.testing.assert_allclose(table.survival, true, atol=0.035)


def test_each_group_keeps_its_coefficients_in_a_shorter_table():
    for parent, rows in (("mother", 3), ("father", 2)):
        whole = demogxl.orphanhood(range(5, 50, 5), IRAQ, 30, parent)
        part = demogxl.orphanhood([20, 25, 30], IRAQ[3:6], 30, parent)
        np.testing.assert_array_equal(part, whole[3 : 3 + rows])


@pytest.mark.parametrize(
    ("shares", "mean_age", "reason"),
    [
        (1 - np.array(IRAQ), 28, "not dead"),
        ([*IRAQ[:-1], 0.8], 28, "age 45.*more than in the group before"),
        (100 * np.array(IRAQ), 28, "not percentages"),
        (IRAQ, 40, "from 20 to 35"),
    ],
)
def test_orphans_that_break_the_method(shares, mean_age, reason):
    with pytest.raises(InputError, match=reason):
        demogxl.orphanhood(range(5, 50, 5), shares, mean_age)
