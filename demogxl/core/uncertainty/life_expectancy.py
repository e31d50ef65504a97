"""Limits of life expectancy."""

from statistics import NormalDist

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.schedules import HIGHEST_DEATH_RATE
from demogxl.core.errors import require
from demogxl.core.kinds import OpenAges, Tables
from demogxl.core.mortality.table import LifeTable, from_mx, sum_from_end
from demogxl.core.registry import cell_function
from demogxl.core.uncertainty.level import Level
from demogxl.core.uncertainty.rates import Deaths, Exposure

_INFANT_AX = 0.1


def _variance(table: LifeTable, deaths: Array) -> Array:
    """Chiang's variance of ex, with the open group's own term."""
    qx, ex = table.qx[..., :-1], table.ex
    variance_qx = np.where(qx > 0, qx**2 * (1 - qx) / deaths[..., :-1], 0)
    lost_by_a_death = (table.ages.n - table.ax)[..., :-1] + ex[..., 1:]
    terms = np.append(lost_by_a_death**2 * variance_qx, ex[..., -1:] ** 2 / deaths[..., -1:], -1)
    return sum_from_end(table.lx**2 * terms) / table.lx**2


@cautions.judged(cautions.of_small_area)
@cell_function("Life tables")
def life_expectancy_ci(ages: OpenAges, deaths: Deaths, population: Exposure, level: Level = 0.95) -> Tables:
    """Life expectancy at each age with its confidence limits, as Public Health England computes them.

    Those who die live 0.1 of the first year of life, and half of any other group, so ex differs a little
    from DG_LIFE_EXPECTANCY's. A group without deaths adds no variance. The last group is open, at any
    age, and needs deaths. With D the deaths, the limits are ex ± z·√variance, and not below 0:

        variance = [Σ l²·(n − a + e next)²·q²·(1 − q) / D  +  l² / (D·m²) of the open group] / lx²

    Under about 5,000 person-years, the estimate is too high on average and the limits too narrow.

    Returns
    -------
    Columns `age`, `ex`, `lower`, `upper`. Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_LIFE_EXPECTANCY_CI({80; 85; 90}, {1605; 1936; 1937}, {23306; 11936; 11936}),
        "lower", 80)  ->  8.4511

    References
    ----------
    Chiang (1984), The Life Table and Its Applications. Silcocks, Jenner and Reza (2001), Life Expectancy
    as a Summary of Mortality in a Population.
    """
    mx = deaths / population
    # A tiny group can have more deaths than person-years, but most groups cannot.
    unsound = (mx >= HIGHEST_DEATH_RATE) | ((mx > 1) & (np.mean(mx > 1, -1, keepdims=True) > 0.5))
    cure = "that is more than the population can have; give deaths first, and both as persons, not thousands"
    require(~unsound, "deaths", deaths, cure, ages.lower)
    ax = np.where((ages.lower == 0) & (ages.n == 1), _INFANT_AX, np.nan)
    table = from_mx(ages, mx, method="linear", ax=ax, argument="deaths")
    margin = -NormalDist().inv_cdf((1 - level) / 2) * np.sqrt(_variance(table, deaths))
    ex = table.ex
    return {"age": ages.lower, "ex": ex, "lower": np.maximum(ex - margin, 0), "upper": ex + margin}
