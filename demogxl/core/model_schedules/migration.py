"""Rogers and Castro's schedule of migration by age."""

from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, require
from demogxl.core.fitting.curves import Model, fit_curve
from demogxl.core.fitting.parameters import Parameters, evaluated
from demogxl.core.fitting.report import Output
from demogxl.core.kinds import Ages, Column, RatesPer, Table
from demogxl.core.model_schedules.mortality import Exposure
from demogxl.core.registry import cell_function

Rates = Annotated[Array, Series(least=0, cure="fit those who arrive and those who leave apart")]

# The basic schedule that Rogers and Castro (1981) give as typical.
STANDARD = {"a1": 0.02, "alpha1": 0.1, "a2": 0.06, "alpha2": 0.1, "mu2": 20.0, "lambda2": 0.4, "c": 0.003}


def _peak(x: Array, a: Array, alpha: Array, mu: Array, lam: Array) -> Array:
    return a * np.exp(-alpha * (x - mu) - np.exp(-lam * (x - mu)))


def labour_peak_age(mu: Array, lam: Array, alpha: Array) -> Array:
    """The age at which the young adults' term is highest."""
    return mu + np.log(lam / alpha) / lam


def _basic(x: Array, *p: Array) -> Array:
    return p[0] * np.exp(-p[1] * x) + _peak(x, *p[2:6]) + p[6]


def _retirement(x: Array, *p: Array) -> Array:
    return _basic(x, *p[:7]) + _peak(x, *p[7:])


def _elderly(x: Array, *p: Array) -> Array:
    return _basic(x, *p[:7]) + p[7] * np.exp(p[8] * x)


def _basic_guesses(x: Array, rates: Array) -> list[list[float]]:
    top = np.argmax(rates * ((x > 12) & (x < 45)))
    floor = max(np.quantile(rates, 0.1), rates.max() / 100)
    child, height = max(rates[0] - floor, floor), max(rates[top] - floor, floor)
    shapes = ((1.8, 0.1, 3.5, 0.4), (2.7, 0.15, 0, 0.15))
    return [[child, 0.1, k * height, alpha, x[top] - lag, lam, floor] for k, alpha, lag, lam in shapes]


def _retirement_guesses(x: Array, rates: Array) -> list[list[float]]:
    first = _basic_guesses(x, rates)[0]
    return [[*first, first[6], steep, mu, steep] for mu, steep in ((58, 0.3), (65, 0.4), (72, 0.2))]


def _elderly_guesses(x: Array, rates: Array) -> list[list[float]]:
    guesses = zip(_basic_guesses(x, rates), (0.06, 0.12), strict=True)
    return [[*basic, basic[6] * np.exp(-rise * x[-1]), rise] for basic, rise in guesses]


_TERM, _FALL, _RISE = (0, np.inf), (0.005, 1), (0.03, 3)
_BOUNDS = dict(zip(STANDARD, (_TERM, _FALL, _TERM, _FALL, (10, 50), _RISE, _TERM), strict=True))
SCHEDULES = {
    "basic": Model(_basic, _BOUNDS, _basic_guesses),
    "retirement": Model(
        _retirement,
        _BOUNDS | {"a3": _TERM, "alpha3": _FALL, "mu3": (50, 90), "lambda3": _RISE},
        _retirement_guesses,
    ),
    "elderly": Model(_elderly, _BOUNDS | {"a4": (1e-30, 1e12), "lambda4": (0.01, 0.5)}, _elderly_guesses),
}


@cell_function("Model schedules")
def fit_rogers_castro(
    ages: Ages,
    rates: Rates,
    model: Literal["basic", "retirement", "elderly"] = "basic",
    exposure: Exposure | None = None,
    output: Output = "parameters",
    per: RatesPer = 1,
) -> Table:
    """Rogers and Castro's schedule fitted to migration rates by age, with no starting values to give.

    With x a group's midpoint:

        basic       a1·exp(−alpha1·x) + a2·exp(−alpha2·(x − mu2) − exp(−lambda2·(x − mu2))) + c
        retirement  adds a3·exp(−alpha3·(x − mu3) − exp(−lambda3·(x − mu3)))
        elderly     adds a4·exp(lambda4·x)

    The fit is by least squares, or with exposure by Poisson likelihood. A group labelled open, like 85+, is
    left out. Five-year groups say little about lambda2, the steepness of the rise.

    Parameters
    ----------
    rates : Moves per person in each group, in one direction. Without exposure, shares or any unit will do.
    model : The schedule.

    Returns
    -------
    A row for each parameter with its error and 95% limits, then the fit's statistics. A parameter on a
    bound has no error. With `expected`, the observed and fitted rates.

    Examples
    --------
    =DG_GET(DG_FIT_ROGERS_CASTRO({0; 5; 10; 15; 20; 25; 30; 35; 40; 45; 50},
        {0.018576; 0.012447; 0.00873; 0.011559; 0.037453; 0.031253; 0.02085; 0.013887; 0.009608; 0.007009;
        0.005431}), "mu2")  ->  20.0

    References
    ----------
    Rogers and Castro (1981), Model Migration Schedules.
    """
    needed = 40 if model == "basic" else 70
    if ages.lower[0] >= 10 or ages.upper[-1] < needed:
        found = f"they cover {ages.lower[0]:g} to {ages.upper[-1]:g}, too few for every part of the curve"
        raise out_of_range("ages", f"{found}; give ages from under 10 to {needed} or more")
    if exposure is not None:
        cure = "with exposure the rates need their unit; if they are per 1,000, pass per=1000"
        require(rates <= 2 * per, "rates", rates, cure, ages.lower)
    return fit_curve(SCHEDULES[model], ages, rates, "rates", output, per, exposure)


@cell_function("Model schedules")
def rogers_castro(ages: Ages, parameters: Parameters | None = None) -> Column:
    """The migration rates of a Rogers-Castro schedule at each group's midpoint.

    The equations are those of DG_FIT_ROGERS_CASTRO. An open group counts as wide as the one before.

    Parameters
    ----------
    parameters : The fit's whole table, or a1, alpha1, a2, alpha2, mu2, lambda2, c, and then a3, alpha3,
        mu3, lambda3 or a4, lambda4. By default the authors' typical 0.02, 0.1, 0.06, 0.1, 20, 0.4, 0.003.

    Examples
    --------
    =INDEX(DG_ROGERS_CASTRO({15; 25}, {0.02; 0.1; 0.06; 0.1; 20; 0.4; 0.003}), 1)  ->  0.02778

    References
    ----------
    Rogers and Castro (1981), Model Migration Schedules.
    """
    given = STANDARD if parameters is None else parameters
    if isinstance(given, Mapping):
        model = "retirement" if "a3" in given else "elderly" if "a4" in given else "basic"
    else:
        model = {11: "retirement", 9: "elderly"}.get(len(given), "basic")
    return evaluated(SCHEDULES[model], given, ages.mid)
