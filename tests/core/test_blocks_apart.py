"""A population in a block gets what it gets alone, where its neighbours are read in another way."""

import numpy as np
import pytest
from pytest import approx

import demogxl
from demogxl import InputError

AGES = [0, 15, 30, 45]
OPEN, CLOSED = [14000, 13500, 13000, 30000], [14000, 13500, 13000, 12000]  # the first ends with Tx
BARREN, FERTILE = [0, 0.15, 0.05, 0], [0, 0.15, 0.05, 0.01]


def block(*columns):
    return np.array(columns, float).T


@pytest.mark.parametrize("function", [demogxl.nrr, demogxl.intrinsic_rate, demogxl.fertility_cut])
def test_an_open_last_group_stands_beside_one_with_births(function):
    alone = [function(AGES, BARREN, OPEN), function(AGES, FERTILE, CLOSED)]
    assert function(AGES, block(BARREN, FERTILE), block(OPEN, CLOSED)) == approx(alone, rel=1e-13)


def test_net_reproduction_of_such_a_block_is_the_sum_by_hand():
    daughters = 0.15 * 13.5 + 0.05 * 13
    assert demogxl.nrr(AGES, block(BARREN, FERTILE), block(OPEN, CLOSED), 0) == approx(
        [daughters, daughters + 0.12]
    )


def test_the_population_at_fault_is_the_one_named():
    with pytest.raises(InputError, match="of population 2"):
        demogxl.nrr(AGES, block(BARREN, FERTILE), block(OPEN, OPEN))


def test_momentum_of_an_open_last_group_beside_one_with_births():
    people = [900, 800, 700, 600]
    alone = [
        demogxl.momentum(AGES, people, f, L, 1.05, 70, 4000) for f, L in ((BARREN, OPEN), (FERTILE, CLOSED))
    ]
    found = demogxl.momentum(AGES, people, block(BARREN, FERTILE), block(OPEN, CLOSED), 1.05, 70, 4000)
    assert found == approx(alone, rel=1e-13)


def test_the_slope_of_each_census_runs_to_its_own_last_group_with_people():
    mid = np.add(AGES, 7.5)
    whole, short = CLOSED * np.exp(-0.02 * mid) * [1, 1, 1, 0.5], CLOSED * np.exp(-0.01 * mid) * [1, 1, 1, 0]
    expected = [-np.polyfit(mid, np.log(whole / CLOSED), 1)[0], 0.01]
    assert demogxl.rate_from_ages(AGES, block(whole, short), CLOSED) == approx(expected)


def test_a_lone_group_is_as_wide_as_each_populations_own_survival_says():
    children, survival = [["a", "b"], [100, 100]], [["a", "b"], [480_000, 0.9]]
    assert np.ravel(demogxl.reverse_survival([5], children, survival)) == approx([100 / 4.8, 100 / 0.9])
