"""A population in a block gets the table, or the refusal, that it gets alone."""

import numpy as np
import pandas as pd
import pytest

import demogxl
from demogxl.cells.array_calls import dg
from demogxl.cells.catalogue import lookup
from demogxl.cells.cell_calls import call_cell
from tests.support import WEST_AFRICA_AGES as AGES
from tests.support import WEST_AFRICA_MX


class Own(list):
    """An argument that has a column for each of three populations."""


def scaled(values, *factors):
    return Own(np.multiply(values, factor) for factor in factors)


RNG = np.random.default_rng(0)
MX = scaled(WEST_AFRICA_MX, 1, 0.3, 0.5)
PEOPLE = Own(RNG.uniform(500, 5000, (3, 18)).round())
DEATHS = Own([MX[0] * PEOPLE[0], np.floor(MX[1] * PEOPLE[1] / np.linspace(20, 1, 18)), MX[2] * PEOPLE[2]])
QX = Own(demogxl.life_table(AGES, mx).nqx.to_numpy() for mx in MX)
DYING_OUT = Own([QX[0], np.append(QX[1][:-3], [1, 1, 1]), np.append(QX[2][:-2], [1, 1])])
LX = Own(radix * demogxl.lx(qx) for radix, qx in zip((1, 0.01, 3), QX, strict=True))
LAST_AX = Own(np.append([np.nan] * 17, last) for last in (4, 0, 7))
ROUGH = Own([PEOPLE[0], PEOPLE[1] * (np.arange(18) % 7 > 1), PEOPLE[2] ** 2])
MOTHERS, WOMEN = [15, 20, 25, 30], [2695, 2095, 1828, 1605]
BORN = scaled([278, 1380, 2395, 3097], 1, [1.2, 1, 1.1, 1], 1.3)
ALIVE = scaled([0.98, 0.96, 0.93, 0.9], 1, 0.9, [1.02, 1, 0.95, 0.9])
CALLS = [
    ("life_expectancy_ci", AGES, DEATHS, PEOPLE),
    ("life_expectancy_ci", AGES, DEATHS[0], PEOPLE),
    *(
        ("direct_std_ci", DEATHS, PEOPLE, "who", 0.9, 1000, AGES, m)
        for m in ("dobson", "fay-feuer", "tiwari")
    ),
    ("direct_std_ci", scaled(DEATHS[0], 1, 0, 2), PEOPLE[0], ROUGH, 0.9, 1000, None, "tiwari"),
    ("smr_ci", scaled(DEATHS[0], 1, 0, 2), PEOPLE, MX[0]),
    ("standard_population", "segi", list(range(15, 105, 5)), PEOPLE),
    ("kitagawa", MX, PEOPLE, MX[0], PEOPLE[0]),
    ("arriaga", AGES, MX[0], MX),
    ("cause_deleted", AGES, MX, MX[1] / 2),
    ("cause_deleted", AGES, MX[0], scaled(MX[0], 0, 0.2, 0.5)),
    ("healthy_life_expectancy", AGES, MX, np.linspace(0, 0.5, 18)),
    ("life_table_qx", AGES, QX, "male"),
    ("life_table_qx", AGES, DYING_OUT),
    ("life_table_qx", AGES, QX, "male", "un", 1, LAST_AX),
    ("life_table_qx", AGES, Own([DYING_OUT[1]] * 3), "male", "reed-merrell"),
    ("life_table_lx", AGES, LX),
    ("complete_life_table", AGES, LX),
    *(("graduate", AGES, ROUGH, m) for m in ("sprague", "monotone", "beers", "beers-modified", "karup-king")),
    ("graduate", list(range(3, 21)), ROUGH, "monotone"),
    *(
        ("smooth_ages", AGES, ROUGH, m)
        for m in ("arriaga", "carrier-farrag", "karup-king-newton", "united-nations", "strong")
    ),
    ("child_mortality", MOTHERS, WOMEN, BORN, [254, 1303, 2223, 2861], "north", 1976.7),
    ("child_mortality", MOTHERS, WOMEN, BORN[0], scaled(BORN[0], 0.9, [0, 1, 1, 1], 0.7)),
    *(("orphanhood", MOTHERS, ALIVE, 30, parent, 2000) for parent in ("mother", "father")),
]


def one_by_one(name, arguments):
    tables = [
        getattr(demogxl, name)(*(a[i] if isinstance(a, Own) else a for a in arguments)) for i in range(3)
    ]
    return pd.concat(tables, keys=[1, 2, 3]).droplevel(1)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call[0])
def test_a_block_gives_the_tables_one_under_another(call):
    name, *arguments = call
    expected = one_by_one(name, arguments)
    blocks = [np.transpose(a) if isinstance(a, Own) else a for a in arguments]
    cells = [np.reshape(a, (len(a), -1)).tolist() if np.ndim(a) else a for a in blocks]
    headers, *rows = call_cell(lookup(name), cells)
    in_cells = pd.DataFrame(
        [[np.nan if cell == "" else cell for cell in row] for row in rows], columns=headers
    )
    for found in (getattr(demogxl, name)(*blocks), in_cells):
        assert found.iloc[:, 0].tolist() == expected.index.tolist()
        pd.testing.assert_frame_equal(
            found.iloc[:, 1:], expected.reset_index(drop=True), check_dtype=False, rtol=1e-11, atol=1e-11
        )


def test_several_counts_get_their_own_limits_and_labels():
    counts = pd.Series([10, 0, 2.5], ["a", "b", "c"])
    expected = one_by_one("rate_ci", [Own(counts), 1000]).estimate.tolist()
    found = demogxl.rate_ci(counts, 1000)
    assert (found.population.tolist(), found.estimate.tolist()) == (list("aaabbbccc"), expected)
    for cells in ([[10, 0, 2.5]], [[10], [0], [2.5]]):
        assert [row[2] for row in call_cell(lookup("rate_ci"), [cells, [[1000] * 3]])[1:]] == expected
    with pytest.raises(demogxl.InputError, match="2 populations but events has 3"):
        demogxl.rate_ci(counts, [1000, 2000])


def test_rates_per_person_are_refused_among_rates_per_thousand():
    block = np.transpose([1000 * MX[0], MX[0], 1000 * MX[1]])
    with pytest.raises(demogxl.InputError, match="population 2: its highest rate") as refusal:
        demogxl.life_expectancy(AGES, block, per=1000)
    assert refusal.value.populations.tolist() == [False, True, False]


def test_a_refusal_names_its_population_where_the_tables_end_at_different_ages():
    block = np.transpose([DYING_OUT[1], np.where(np.arange(18) == 3, 1, QX[0])])
    with pytest.raises(demogxl.InputError, match="population 2: qx, age 10"):
        demogxl.life_table_qx(AGES, block)


def test_each_projected_population_has_its_own_open_group():
    """Ages that stop at 45 are closed if the last nLx is an ordinary one, and open if it is a Tx."""
    ages, asfr = list(range(0, 50, 5)), np.array([0, 0, 0, *[0.1] * 6, 0])
    nlx = np.array([[*np.linspace(4.9, 4.5, 9), last] for last in (4.4, 25)])
    women = np.array(PEOPLE)[:2, :10]
    found = dg.project_path(ages, women, asfr=asfr, female_nlx=nlx, steps=2, output="summary")
    for i in range(2):
        alone = demogxl.project(ages, women[i], nlx[i], asfr, 2, output="summary")
        for header in ("population", "births", "deaths"):
            np.testing.assert_allclose(found[header][i], alone[header], 1e-13)
    assert np.isnan(found["deaths"][:, 1]).tolist() == [True, False]
