"""Projection along assumed paths of total fertility, life expectancy and net migrants."""

from typing import Annotated, Any, Literal

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.errors import out_of_range, require, wrong_kind
from demogxl.core.kinds import Ages, Mx, RatesPer, Schedule, SexRatio, SurvivalRadix, Table
from demogxl.core.model_schedules.migration import rogers_castro
from demogxl.core.model_tables.families import LIFE_EXPECTANCIES, Family, model_life_table
from demogxl.core.model_tables.old_age import AGES
from demogxl.core.mortality.ending import require_all_ages
from demogxl.core.mortality.regrouping import complete_life_table
from demogxl.core.mortality.table import from_mx
from demogxl.core.projection.cohorts import Cohorts, Nlx, NlxBySteps
from demogxl.core.projection.components import AsfrBySteps, Assumed, Migrants, Steps, no_males, projected
from demogxl.core.registry import cell_function

# Without a pattern, fertility at age x goes as (x − 15)^1.5 · (50 − x)^3, whose mean age is 28.5.
CHILDBEARING, FERTILITY_POWERS = (15, 50), (1.5, 3)
# A pattern of migrants whose net total is under this share of its gross total cannot be scaled.
LEAST_NET_SHARE = 0.05

_WIDEST = 6  # the logarithm of the greatest factor on death rates
_LOWEST, _HIGHEST = LIFE_EXPECTANCIES
TfrPath = Annotated[Array, Series(group=None, least=0, most=15, cure="give children per woman")]
E0Path = Annotated[Array, Series(group=None, least=_LOWEST, most=_HIGHEST)]
MigrantsPath = Annotated[Array, Series(group=None)]


def _held(path: Array, steps: int) -> Array:
    """A value for each step, as a column. The last one given goes on."""
    return path[..., np.minimum(np.arange(steps), path.shape[-1] - 1), None]


def _at_factor(years: Array, n: float, factor: Array) -> Array:
    """Person-years per birth once every survival ratio of the projection is raised to `factor`."""
    closed = n * np.minimum(years[..., :-1] / n, 1) ** factor
    staying = np.nan_to_num(years[..., -1:] / years[..., -2:].sum(-1, keepdims=True)) ** factor
    return np.append(closed, closed[..., -1:] * staying / (1 - staying), -1)


def _factor(cohorts: Cohorts, years: Array, e0: Array, argument: str) -> Array:
    """The factor that takes each row of `years` to its `e0`, by bisection of its logarithm."""
    require_all_ages(cohorts.groups, years, argument)

    def too_low(logarithm: Array | float) -> Array:
        return _at_factor(years, cohorts.n, np.exp(logarithm)).sum(-1, keepdims=True) > e0

    if (missed := ~too_low(-_WIDEST) | too_low(_WIDEST)).any():
        problem = f"no multiple of its death rates gives an e0 of {e0[missed][0]:g}"
        raise out_of_range(argument, f"{problem}; check the column").of(missed.any((-2, -1)))
    logarithm = np.zeros_like(e0)
    for reach in _WIDEST / 2.0 ** np.arange(1, 53):
        logarithm += np.where(too_low(logarithm), reach, -reach)
    return np.exp(logarithm)


def _model_years(cohorts: Cohorts, family: Family, sex: str, e0: float, argument: str) -> Array:
    """A model life table's person-years per birth, in the projection's groups."""
    ages = cohorts.groups
    if ages.closed_label and ages.upper[-1] < 95:
        cure = f"give all ages, or if it does hold everyone older, label it {ages.lower[-1]:g}+"
        raise out_of_range("ages", f"the last group ends at {ages.upper[-1]:g}; {cure}")
    if ages.lower[-1] > AGES.lower[-1] or cohorts.n % 1:
        problem = "the model life tables have whole years of age up to 100+"
        raise out_of_range("ages", f"{problem}; pool the others, or give {argument}")
    table = model_life_table(family, sex, e0, radix=1)  # type: ignore[arg-type]
    lower, years = AGES.lower, np.asarray(table["nLx"])
    if not np.isin(ages.lower, lower).all():
        single = complete_life_table(AGES, np.asarray(table["lx"]), sex, table["ex"][-1])  # type: ignore[arg-type]
        within = np.repeat(np.arange(len(AGES)), [*np.diff(lower).astype(int), 1])
        lower, split = np.asarray(single["age"]), np.asarray(single["nLx"])
        years = split * (years / np.bincount(within, split))[within]
    return np.add.reduceat(years, np.searchsorted(lower, ages.lower))


def _lived(ages: Ages, sex: str, nlx: Array | None, mx: Array | None, per: float) -> Array | None:
    """The nLx given, or those of the life table of `mx`."""
    if mx is not None and nlx is not None:
        raise wrong_kind(f"{sex}_mx", f"{sex}_nlx is given too; give only one of them")
    if mx is None:
        return nlx
    lived = from_mx(ages, mx / per, sex, radix=100_000, argument=f"{sex}_mx").nlx
    return lived if mx.ndim == 1 else lived[:, None]  # each population's, for all its steps


def _fertility(cohorts: Cohorts, asfr: Array | None, tfr: Array | None, steps: int) -> Array:
    if asfr is None:
        if tfr is None:
            raise wrong_kind("tfr", "it is blank or left out; give it, or asfr, or both")
        require(cohorts.n <= 10, "ages", cohorts.n, "groups this wide need their own asfr; give it")
        x, (rise, fall) = np.clip(cohorts.given.mid, *CHILDBEARING), FERTILITY_POWERS
        asfr = (x - CHILDBEARING[0]) ** rise * (CHILDBEARING[1] - x) ** fall
        end = cohorts.lower[-1]
        require(end >= 45, "ages", end, "the groups must go on through the childbearing ages; add them")
    births = cohorts.fertility(asfr, steps)
    if tfr is None:
        return births
    total = births.sum(-1, keepdims=True)
    require(
        total.min((-2, -1)) > 0, "asfr", 0, "there are no births to scale to tfr; give rates, or leave it out"
    )
    return births * _held(tfr, steps) / total


def _scaled_migrants(cohorts: Cohorts, sexes: list[Assumed], totals: Array) -> list[Assumed]:
    model = np.array([sex.people for sex in sexes])[..., None, :] * rogers_castro(cohorts.groups)
    # By sex, any populations, step and age.
    pattern = np.array([sex.migrants + np.zeros_like(totals) for sex in sexes])
    pattern = np.where(pattern.any((0, -1), keepdims=True), pattern, model)
    net, gross = pattern.sum((0, -1)), np.abs(pattern).sum((0, -1))
    cure = "the migrants by age all but cancel, so they cannot be scaled; give a pattern of one sign"
    require(np.abs(net) > LEAST_NET_SHARE * gross, "net_migrants", totals[..., 0], cure)
    moves = pattern * totals / net[..., None]
    return [Assumed(sex.people, sex.years, m, "net_migrants") for sex, m in zip(sexes, moves, strict=True)]


def _of_paths(_: Table, steps: int | None, **given: Any) -> cautions.Doubts:
    return cautions.of_paths(
        steps, *(given[path] for path in ("tfr", "female_e0", "male_e0", "net_migrants"))
    )


@cautions.judged(_of_paths)
@cell_function("Projection")
def project_path(
    ages: Ages,
    females: Schedule,
    males: Schedule | None = None,
    tfr: TfrPath | None = None,
    female_e0: E0Path | None = None,
    male_e0: E0Path | None = None,
    net_migrants: MigrantsPath | None = None,
    asfr: AsfrBySteps | None = None,
    female_nlx: NlxBySteps | None = None,
    male_nlx: NlxBySteps | None = None,
    female_migrants: Migrants | None = None,
    male_migrants: Migrants | None = None,
    steps: Steps | None = None,
    srb: SexRatio = 1.05,
    output: Literal["total", "female", "male", "summary"] = "total",
    family: Family = "west",
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
    female_mx: Mx | None = None,
    male_mx: Mx | None = None,
) -> Table:
    """DG_PROJECT from what an office assumes for each step: TFR, life expectancy by sex, and net migrants.

    A path has a value for each step, and its last value goes on. It sets the level of a pattern by age:

        path          with a pattern                             without one
        tfr           asfr, scaled                               (x − 15)^1.5 · (50 − x)^3
        e0            nLx, changed as in DG_MORTALITY_FACTOR     the family's model life table
        net_migrants  the migrants of both sexes, scaled alike   DG_ROGERS_CASTRO · the first population

    A pattern without a path is used as it is, so with no paths this is DG_PROJECT. Each pattern is one
    column, or has one for each step.

    Parameters
    ----------
    ages : Groups of one width from age 0, the last open. Rows for 0 and 1-4 are joined.
    females : Females in each group at the start.
    males : Males in each group at the start; leave it out to project females alone.
    tfr : The total fertility rate during each step.
    female_e0 : Female life expectancy at birth during each step, from 20 to 100.
    male_e0 : Male life expectancy, as female_e0.
    net_migrants : Net migrants of all ages and both sexes during each whole step, not a year.
    asfr : Births a year per woman, beside every age group; blank or 0 outside childbearing.
    male_nlx : The males' person-years, as female_nlx.
    female_migrants : Net female migrants in each group during a whole step.
    male_migrants : Net male migrants, as female_migrants.
    steps : How many steps to take; by default as many as the longest path or pattern has.
    output : Everyone projected by age, one sex by age, or each step's totals.
    female_mx : Female death rates in the unit of per, in place of female_nlx.
    male_mx : Male death rates, in place of male_nlx.

    Returns
    -------
    The tables of `DG_PROJECT`.

    Examples
    --------
    =DG_GET(DG_PROJECT_PATH({0; 20; 40}, {100; 80; 60}, , {4.1; 2.05}, , , , {0; 0.1; 0}, {18; 9; 6}),
        "step_1", 0)  ->  117

    References
    ----------
    Preston, Heuveline and Guillot (2001), Demography: Measuring and Modeling Population Processes.
    """
    female_nlx, male_nlx = (
        _lived(ages, "female", female_nlx, female_mx, per),
        _lived(ages, "male", male_nlx, male_mx, per),
    )
    if males is None and any(given is not None for given in (male_e0, male_nlx, male_migrants)):
        raise no_males()
    cohorts = Cohorts(ages)
    patterns = (asfr, female_nlx, male_nlx, female_migrants, male_migrants)
    lengths = [len(path) for path in (tfr, female_e0, male_e0, net_migrants) if path is not None]
    count = steps or max([1, *lengths, *(len(p) for p in patterns if p is not None and p.ndim == 2)])

    def years(sex: str, nlx: Array | None, e0: Array | None) -> Array:
        name = f"{sex}_nlx"
        if e0 is None:
            if nlx is None:
                raise wrong_kind(f"{sex}_e0", f"it is blank or left out; give it, or {name}, or both")
            return cohorts.years(nlx, radix, count, name)
        path = _held(e0, count)
        if nlx is None:
            levels, at = np.unique(path, return_inverse=True)
            tables = np.array([_model_years(cohorts, family, sex, level, name) for level in levels.tolist()])
            return tables[at.reshape(path.shape[:-1])]
        given = cohorts.years(nlx, radix, count, name)
        return _at_factor(given, cohorts.n, _factor(cohorts, given, path, name))

    def assumed(sex: str, people: Array, nlx: Array | None, e0: Array | None, moves: Array | None) -> Assumed:
        name = f"{sex}_migrants"
        return Assumed(
            cohorts.joined(people), years(sex, nlx, e0), cohorts.migrants(moves, count, name), name
        )

    sexes = [assumed("female", females, female_nlx, female_e0, female_migrants)]
    if males is not None:
        sexes.append(assumed("male", males, male_nlx, male_e0, male_migrants))
    if net_migrants is not None:
        sexes = _scaled_migrants(cohorts, sexes, _held(net_migrants, count))
    return projected(
        cohorts, sexes, _fertility(cohorts, None if asfr is None else asfr / per, tfr, count), srb, output
    )


@cell_function("Projection")
def mortality_factor(
    ages: Ages,
    nlx: Nlx,
    e0: Annotated[float, One(least=_LOWEST, most=_HIGHEST)],
    radix: SurvivalRadix | None = None,
) -> float:
    """The multiple k of the death rates at all ages that takes a life table to another life expectancy.

    Every survival ratio of a projection is raised to the power k, that of births and of the open group too:

        new L = n · l0 · (L / (n · l0))^k
        new T of the open group = new L before it · S^k / (1 − S^k), with S = T / (T + L before it)

    The new column sums to e0 · l0. DG_PROJECT_PATH follows a path of e0 in this way.

    Parameters
    ----------
    ages : Groups of one width from age 0, the last open. Rows for 0 and 1-4 are joined.
    nlx : Person-years nLx, ending with Tx of the open group; rows for 0 and 1-4 are summed.
    e0 : The life expectancy at birth to reach, from 20 to 100.

    Examples
    --------
    =DG_MORTALITY_FACTOR({0; 20; "40+"}, {12.8; 3.2; 1.066666667}, 32)  ->  0.500
    """
    cohorts = Cohorts(ages)
    return _factor(cohorts, cohorts.years(nlx, radix, 1, "nlx"), np.full((1, 1), float(e0)), "nlx").item()
