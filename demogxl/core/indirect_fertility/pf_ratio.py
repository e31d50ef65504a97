"""Brass's P/F ratio: the age pattern of recent births, raised to the level of young women's parities."""

from typing import Annotated, Any, Literal

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.age_labels import label_readings
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array, Grid
from demogxl.core.arguments.readers import Choice
from demogxl.core.arguments.schedules import BirthRates
from demogxl.core.errors import require, shown, wrong_kind
from demogxl.core.fertility.schedule import require_births, tfr
from demogxl.core.kinds import Ages, Asfr, RatesPer, Table, Values
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_where

# United Nations (1983), Manual X, chapter II. A row for each group from 15-19.
# (a, b, c) of F, by whether the mother's age is that at the survey or at the birth.
INTERPOLATION = {
    "survey": (
        (2.531, -0.188, 0.0024),
        (3.321, -0.754, 0.0161),
        (3.265, -0.627, 0.0145),
        (3.442, -0.563, 0.0029),
        (3.518, -0.763, 0.0006),
        (3.862, -2.481, -0.0001),
        (3.828, 0.016, -0.0002),
    ),
    "birth": (
        (2.147, -0.244, 0.0034),
        (2.838, -0.758, 0.0162),
        (2.760, -0.594, 0.0133),
        (2.949, -0.566, 0.0025),
        (3.029, -0.823, 0.0006),
        (3.419, -2.966, -0.0001),
        (3.535, -0.007, -0.0002),
    ),
}
# (x, y, z) of the share of the next group's rate that belongs to this group.
AGE_SHIFT = (
    (0.031, 2.287, 0.114),
    (0.068, 0.999, -0.233),
    (0.094, 1.219, -0.977),
    (0.120, 1.139, -1.531),
    (0.162, 1.739, -3.592),
    (0.270, 3.454, -21.497),
)

_GROUPS = np.arange(15, 55, 5)  # the bounds of Manual X's seven


class _Parities(Series):
    """They may be blank where the rates may. A blank stays NaN."""

    def may_be_blank(self, ages: Ages | None) -> Array | bool:
        return BirthRates().may_be_blank(ages)


class _GroupStarts(Series):
    """Some age groups, not always neighbours, as lower bounds or as labels like 20-24."""

    def read(self, value: Any, name: str, call: Call) -> Array:
        ages, starts = call.values["ages"], Grid(value, name).cells.ravel().tolist()
        for i, cell in enumerate(starts):
            match label_readings(cell) if isinstance(cell, str) else []:
                case [("range", lower, last)]:
                    if ages.upper[ages.index(lower, name)] not in (last, last + 1):
                        cure = "list each group by itself, such as 20 and 25"
                        raise wrong_kind(name, f"{shown(cell)} is not one of the groups; {cure}")
                    starts[i] = lower
        return super().read(starts, name, call)


Parity = Annotated[
    Array,
    _Parities(
        "Mean number of children ever born to the women of each group.",
        least=0,
        most=20,
        cure="divide the children by the women",
    ),
]
PfMethod = Annotated[
    Literal["survey", "birth", "cumulative"],
    Choice(
        ("survey", "birth", "cumulative"),
        "survey or birth: Manual X, for rates by the mother's age at the survey or at the birth."
        " cumulative: F to each group's end, which overstates it.",
    ),
]
AdjustAges = Annotated[
    Array,
    _GroupStarts(
        "Lower bounds or labels of the groups whose mean P/F is the factor; by default 20, 25 and 30.",
        least=0,
        group=None,
        block=False,
    ),
]


def _seven(ages: Ages) -> slice:
    """Where the groups 15-19 to 45-49 lie."""
    first = int(np.searchsorted(ages.lower, 15))
    if not np.array_equal(ages.bounds[first : first + 8], _GROUPS):
        problem = "Manual X's coefficients are for the seven groups 15-19 to 45-49"
        raise wrong_kind("ages", f'{problem}; give those, or use the method "cumulative"')
    return slice(first, first + 7)


def _parity_equivalents(ages: Ages, rates: Array, method: str) -> Array:
    """F: the mean parity that these rates would give the women of each group."""
    cumulated = np.cumsum(ages.n * rates, -1)
    total = cumulated[..., -1:]
    require_births(total[..., 0])
    cure = "parities count births from the start of childbearing, so the rates must too; add 15-19"
    require((ages.lower[0] < 20) | (rates[..., :1] == 0), "asfr", rates[..., :1], cure, ages.lower)
    if method == "cumulative":
        return cumulated
    seven = _seven(ages)
    a, b, c = np.transpose(INTERPOLATION[method])
    own = rates[..., seven]
    within = ages.n * rates / 2  # outside the seven groups, fertility is taken to be level
    within[..., seven] = a * own + b * own[..., [1, 2, 3, 4, 5, 6, 5]] + c * total
    return cumulated - ages.n * rates + within


def _factor(ages: Ages, parity: Array, equivalents: Array, adjust_ages: Array | None) -> Array:
    """The mean P/F of the chosen groups."""
    starts = (20, 25, 30) if adjust_ages is None else adjust_ages
    chosen = sorted({ages.index(age, "adjust_ages") for age in starts})
    p, f, lower = parity[..., chosen], equivalents[..., chosen], ages.lower[chosen]
    require(f > 0, "asfr", f, "F must be above 0 for a P/F ratio; choose other adjust_ages", lower)
    require(p > 0, "parity", p, "it would adjust every rate to 0; choose other adjust_ages", lower)
    return np.mean(p / f, -1)


def _at_usual_ages(ages: Ages, rates: Array) -> Array:
    """Move rates by age at the survey, which are for ages 14.5-19.5 and so on, to 15-20. The sum is kept."""
    x, y, z = np.transpose(AGE_SHIFT)
    seven, shifted = _seven(ages), rates.copy()
    own = rates[seven]
    moved = own[1:] * (x + (y * own[:-1] + z * own[1:]) / tfr(ages, rates))
    shifted[seven] += np.append(moved, 0) - np.append(0, moved)
    cure = "the schedule is too uneven for Manual X's half-year shift; check the rates around this age"
    require(shifted >= 0, "asfr", rates, cure, ages.lower)
    return shifted


@cell_function("Cohort and indirect fertility")
def pf_ratio(
    ages: Ages,
    asfr: Asfr,
    parity: Parity,
    method: PfMethod = "survey",
    adjust_ages: AdjustAges | None = None,
    per: RatesPer = 1,
) -> Table:
    """Brass's P/F ratios, and fertility rates adjusted by them for births that were missed or misdated.

    P is the mean parity, and F the parity that the rates f would give. In Manual X,

        F(i) = 5·Σ f before group i + a·f(i) + b·f(i + 1) + c·TFR

    The rates are multiplied by the mean P/F of `adjust_ages`. With `survey` they are also moved to the usual
    age groups, since the mothers were half a year younger at the birth. Fertility must have been constant.

    Returns
    -------
    Columns `age`, `F`, `PF`, `asfr_adjusted` (in the unit of `asfr`). `F` and `PF` are empty where a steep
    rise of the rates takes the interpolation below 0.

    Examples
    --------
    =DG_GET(DG_PF_RATIO({15; 20; 25; 30; 35; 40; 45},
        {0.1063; 0.2296; 0.2154; 0.1825; 0.1339; 0.0644; 0.0336},
        {0.385; 1.847; 3.485; 4.917; 5.861; 6.194; 6.084}), "PF", 25)  ->  1.49

    References
    ----------
    United Nations (1983), Manual X: Indirect Techniques for Demographic Estimation. The textbook, §7.5.5.
    """
    equivalents = _parity_equivalents(ages, asfr / per, method)
    factor = _factor(ages, parity, equivalents, adjust_ages)
    return {
        "age": ages.lower,
        "F": blank_where(equivalents < 0, equivalents),
        "PF": blank_where((equivalents <= 0) | np.isnan(parity), parity / equivalents),
        "asfr_adjusted": factor * (_at_usual_ages(ages, asfr) if method == "survey" else asfr),
    }


@cautions.judged(cautions.of_tfr)
@cell_function("Cohort and indirect fertility")
def pf_tfr(
    ages: Ages,
    asfr: Asfr,
    parity: Parity,
    method: PfMethod = "survey",
    adjust_ages: AdjustAges | None = None,
    per: RatesPer = 1,
) -> Values:
    """Total fertility rate adjusted by Brass's P/F ratio: the reported TFR times the factor of DG_PF_RATIO.

    It covers only the ages given, which must start by 15-19.

    Examples
    --------
    =DG_PF_TFR({15; 20; 25; 30; 35; 40; 45}, {0.1063; 0.2296; 0.2154; 0.1825; 0.1339; 0.0644; 0.0336},
        {0.385; 1.847; 3.485; 4.917; 5.861; 6.194; 6.084})  ->  7.24

    References
    ----------
    United Nations (1983), Manual X: Indirect Techniques for Demographic Estimation. The textbook, §7.5.5.
    """
    equivalents = _parity_equivalents(ages, asfr / per, method)
    return tfr(ages, asfr, per) * _factor(ages, parity, equivalents, adjust_ages)
