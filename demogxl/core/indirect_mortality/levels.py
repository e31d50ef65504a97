"""A family of model life tables as a grid of levels, to turn one measure of mortality into another."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.model_tables.families import model_life_table
from demogxl.core.model_tables.old_age import AGES
from demogxl.core.mortality.separation import BOYS
from demogxl.core.mortality.table import sum_from_end

LEVELS = tuple(range(80, 15, -5))  # life expectancies at birth, so mortality rises down the grid

# Of the deaths between ages 1 and 5, the shares that come by 2 and by 3, at a life expectancy near 55.
# Coale and Demeny's are from United Nations (1990), Step-by-Step Guide to the Estimation of Child Mortality,
# annex I. The UN's follow from the curve ln(−ln p) = a + b·ln(x + c) through the groups 0, 1-4 and 5-9.
DEATHS_BY_2_AND_3 = {
    "west": (0.511, 0.739),
    "north": (0.409, 0.662),
    "east": (0.531, 0.754),
    "south": (0.543, 0.792),
    "latin-american": (0.495, 0.742),
    "chilean": (0.513, 0.751),
    "south-asian": (0.519, 0.764),
    "far-eastern": (0.476, 0.721),
    "general": (0.487, 0.732),
}


@cache
def _column(family: str, sex: str, header: str) -> Array:
    """lx or nLx per birth, with a row for each level."""
    if sex == "both":
        return BOYS * _column(family, "male", header) + (1 - BOYS) * _column(family, "female", header)
    return np.array([model_life_table(family, sex, e0, radix=1)[header] for e0 in LEVELS])  # type: ignore[arg-type]


def _alive(family: str, sex: str, age: float) -> Array:
    lx = _column(family, sex, "lx")
    if age in (2, 3):
        return lx[:, 1] - DEATHS_BY_2_AND_3[family][int(age) - 2] * (lx[:, 1] - lx[:, 2])
    return lx[:, AGES.index(age, "ages")]


def dying(family: str, sex: str, start: float, end: float) -> Array:
    """The chance of dying between two ages, at each level."""
    return 1 - _alive(family, sex, end) / _alive(family, sex, start)


def expectancy(family: str, sex: str, age: float) -> Array:
    """Life expectancy at an age, at each level."""
    return sum_from_end(_column(family, sex, "nLx"))[:, AGES.index(age, "ages")] / _alive(family, sex, age)


def translated(chances: Array, known: Iterable[Array], wanted: Array) -> Array:
    """For each group's chance, `wanted` at the level where that group's `known` equals it.

    It is linear between the levels, and beyond them towards 0 and 1.
    """
    groups = [np.interp(chances[..., i], [0, *own, 1], [0, *wanted, 1]) for i, own in enumerate(known)]
    return np.stack(groups, -1)
