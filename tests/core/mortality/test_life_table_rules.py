"""Identities of every method, and each method's own formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demogxl
from tests.support import WEST_AFRICA_AGES, WEST_AFRICA_MX

METHODS = ["un", "hmd", "linear", "constant", "greville", "reed-merrell"]
every_method = pytest.mark.parametrize("method", METHODS)
GROUPINGS = [
    WEST_AFRICA_AGES,
    list(range(12)),
    [0, 5, 10, 15, 20],
    [0, 1, 5, 15, 25, 65],
    [45, 50, 55, 60],
    [1, 5, 10],
]


@st.composite
def schedules(draw):
    ages = draw(st.sampled_from(GROUPINGS))
    rate = st.just(0.0) | st.floats(1e-9, 1)
    return ages, [
        *draw(st.lists(rate, min_size=len(ages) - 1, max_size=len(ages) - 1)),
        draw(st.floats(0.025, 3)),
    ]


@every_method
@given(schedule=schedules(), sex=st.sampled_from(["f", "m", "b"]))
def test_identities(method, schedule, sex):
    ages, mx = schedule
    table = demogxl.life_table(ages, mx, sex, method)
    closed = table[:-1]
    assert table.nqx.between(0, 1).all()
    assert (table.lx.diff()[1:] <= 0).all()
    assert table.ndx.sum() == pytest.approx(100_000)
    assert closed.nax.between(0, closed.n).all()
    assert (closed.nLx <= closed.n * closed.lx * (1 + 1e-12)).all()
    np.testing.assert_allclose(closed.nqx, closed.n * closed.nMx / (1 + (closed.n - closed.nax) * closed.nMx))
    np.testing.assert_allclose(table.ex * table.lx, table.Tx, atol=1e-200)
    np.testing.assert_allclose(demogxl.life_table(ages, mx, sex, method, 1).ex, table.ex)


@every_method
@given(schedule=schedules())
def test_a_block_equals_its_columns(method, schedule):
    ages, mx = schedule
    block = np.outer(mx, [1, 0.5, 0.01])
    block[-1] += 0.025  # an open group does not live for ever
    alone = [demogxl.life_expectancy(ages, column, "m", ages[1], method) for column in block.T]
    np.testing.assert_allclose(demogxl.life_expectancy(ages, block, "m", ages[1], method), alone, rtol=1e-12)


@every_method
@pytest.mark.parametrize("level", [0.1, 0.3, 1, 2])
def test_tables_from_mx_qx_and_lx_agree(method, level):
    table = demogxl.life_table(WEST_AFRICA_AGES, level * np.array(WEST_AFRICA_MX), "male", method)
    last_ex = table.ex.iloc[-1]
    np.testing.assert_allclose(
        demogxl.life_table_qx(table.age, table.nqx, "male", method, last_ex=last_ex), table
    )
    np.testing.assert_allclose(
        demogxl.life_table_lx(table.age, table.lx, "male", method, last_ex=last_ex), table
    )


def test_the_column_functions_rebuild_the_table():
    table = demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, "male")
    lx = demogxl.lx(table.nqx)
    nlx = demogxl.nlx(table.age, lx, table.nax)
    np.testing.assert_allclose(demogxl.dx(lx), table.ndx)
    np.testing.assert_allclose(demogxl.ex(demogxl.tx(nlx), lx), table.ex)


@pytest.mark.parametrize(
    ("method", "formula"),
    [
        ("linear", lambda m, n: 2 * n * m / (2 + n * m)),
        ("constant", lambda m, n: -np.expm1(-n * m)),
        ("greville", lambda m, n: m / (1 / n + m * (1 / 2 + n / 12 * (m - 0.095)))),
        ("reed-merrell", lambda m, n: -np.expm1(-n * m - 0.008 * n**3 * m**2)),
    ],
)
def test_q_from_m_and_back(method, formula):
    m, n = np.array([[0], [1e-9], [1e-4], [0.01], [0.19]]), np.array([[1, 4, 5, 10]])
    np.testing.assert_allclose(demogxl.qx(m, n, method), formula(m, n), rtol=1e-12)
    np.testing.assert_allclose(demogxl.mx(formula(m, n), n, method), m + 0 * n, rtol=1e-10)
    assert demogxl.mx(demogxl.qx(0.1, 5, method), 5, method) == pytest.approx(0.1)


def test_a_constant_hazard_gives_the_exponential_distribution():
    np.testing.assert_allclose(demogxl.life_table(WEST_AFRICA_AGES, [0.02] * 18, method="constant").ex, 50)


def test_reed_merrell_person_years():
    table = demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, method="reed-merrell").set_index("age")
    l, d = table.lx, table.ndx
    assert table.nLx[0] == pytest.approx(0.276 * l[0] + 0.724 * l[1])
    assert table.nLx[1] == pytest.approx(0.034 * l[0] + 1.184 * l[1] + 2.782 * l[5])
    assert table.nLx[5] == pytest.approx(-0.003 * l[0] + 2.242 * l[5] + 2.761 * l[10])
    assert table.nLx[40] == pytest.approx(2.5 * (l[40] + l[45]) + 5 / 24 * (d[45] - d[35]))


def test_a_given_ax_wins_cell_by_cell():
    table = demogxl.life_table(
        [0, 1, 5, 10], [0.02, 0.001, 0.001, 0.02], "female", ax=[None, 1.9, None, None]
    )
    assert table.nax.tolist() == pytest.approx([0.053 + 2.8 * 0.02, 1.9, 2.5, 50])


def test_a_table_of_the_open_group_alone():
    assert demogxl.life_expectancy(["85+"], [0.2]) == 5
    assert demogxl.life_table(85, 0.2).Tx.tolist() == [500_000]
    assert demogxl.life_table_lx([85], [100], last_ex=5).Tx.tolist() == [500]
    assert demogxl.life_expectancy_ci([85], [100], [500]).upper[0] == pytest.approx(5 + 1.959964 * 0.5)


def test_survivors_may_reach_zero():
    ages, lx = [0, 1, 2, 3, 4], [100, 50, 20, 0, 0]
    for table in (
        demogxl.life_table_lx(ages, lx, method="linear"),
        demogxl.life_table_qx(ages, [0.5, 0.6, 1, 1, 1], method="linear", radix=100),
    ):
        np.testing.assert_allclose(table.nLx, [75, 35, 10, 0, 0])
        np.testing.assert_allclose(table.ex, [1.2, 0.9, 0.5, np.nan, np.nan])
    np.testing.assert_allclose(demogxl.nlx(ages, lx, [None, None, 0.3, None, None]), [75, 35, 6, 0, 0])
    block = demogxl.nlx([0, 5, 10], [[10, 10], [4, 4], [0, 2]], last_ex=3)
    np.testing.assert_allclose(block, [[35, 35], [10, 15], [0, 6]])


def test_both_sexes_weigh_boys_at_105():
    male, female, both = (demogxl.life_table([0, 1, 5], [0.05, 0.01, 0.02], sex).nax[:2] for sex in "mfb")
    np.testing.assert_allclose(both, (1.05 * male + female) / 2.05)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: demogxl.life_table(WEST_AFRICA_AGES, 1000 * np.array(WEST_AFRICA_MX)), "pass per=1000"),
        (lambda: demogxl.life_table(WEST_AFRICA_AGES[:10], [3, 0.2, 0.1, 0.1, *[0.5] * 6]), "pass per=1000"),
        (lambda: demogxl.life_table([0, 1, 5], [6, 1.5, 0.9]), "pass per=1000"),
        (lambda: demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, per=1000), "leave per out"),
        (lambda: demogxl.life_table([0, 1, 5], [0.1, 0.1, 0.1], ax=[0.3, 5, 1]), "ax, age 1"),
        (lambda: demogxl.life_table_qx([0, 1, 5, 10], [0.1, 1, 0.1, 1]), "qx, age 1"),
        (lambda: demogxl.life_table_lx([0, 1], [0, 0]), "nobody is alive"),
        (lambda: demogxl.life_table_lx([0, 1, 2], [9, 5, 0], ax=[0.5, 2, 1]), "ax, age 1"),
        (lambda: demogxl.life_table(WEST_AFRICA_AGES, WEST_AFRICA_MX, ax=[0.1] + [0.5] * 17), "widths"),
        (lambda: demogxl.life_table_qx([0, 1, 5], [0.1, 0, 1]), "give last_ex"),
        (lambda: demogxl.life_table_lx([0, 1, 5], [100, 90, 95]), "lx, age 5.*cannot rise"),
        (lambda: demogxl.dx([100, 90, 95]), "value 3.*cannot rise"),
        (lambda: demogxl.life_expectancy([0, 1, 5], [0.1, 0.1, 0.1], at_age=3), "no group starts at 3"),
        (lambda: demogxl.life_expectancy([0, 1], [[0.1, 0.1], [0.1, 0]]), "age 1 of population 2"),
        (lambda: demogxl.survival([0, 1, 5], [100, 90, 80], 5, 1), "earlier age first"),
        (lambda: demogxl.life_table_king([0, 1, 5, 10], [0.1] * 4), "five years apart"),
    ],
)
def test_refusals(call, reason):
    with pytest.raises(demogxl.InputError, match=reason):
        call()
