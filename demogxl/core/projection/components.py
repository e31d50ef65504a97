"""Cohort-component projection, and its matrix."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import One
from demogxl.core.arguments.schedules import LifetimeBirthRates
from demogxl.core.errors import InputError, out_of_range, require, wrong_kind
from demogxl.core.kinds import Ages, Block, LifetimeAsfr, RatesPer, Schedule, SexRatio, SurvivalRadix, Table
from demogxl.core.projection.cohorts import Cohorts, Nlx, NlxBySteps, Survivorship
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_where

Steps = Annotated[int, One(least=1, most=1000, whole=True)]
AsfrBySteps = Annotated[Array, LifetimeBirthRates(block=True)]
Migrants = Annotated[Array, Series(block=True)]


class Assumed(NamedTuple):
    """One sex at the start, and its person-years per birth and net migrants with a row for each step."""

    people: Array
    years: Array
    migrants: Array
    migrants_argument: str


def _births(fertility: Array, women: Array, survivors: Array) -> Array:
    """A step's births, to the mean of the women at its start and at its end."""
    return np.sum((women + survivors) * fertility, -1) / 2


@dataclass(eq=False)
class _Sex:
    """One sex as it is projected: `people` and `births` grow by an entry a step."""

    cohorts: Cohorts
    survivorship: Survivorship
    share_of_births: float
    migrants: Array
    migrants_argument: str
    people: list[Array]
    births: list[Array]

    def cohort_ends(self, step: int) -> tuple[Array, Array]:
        """Those who start the step, with half its migrants, and their survivors."""
        start = self._with_half_the_migrants(self.people[step], step)
        return start, self.survivorship.aged(start, step)

    def advance(self, step: int, all_births: Array) -> None:
        end = self.cohort_ends(step)[1]
        self.births.append(self.share_of_births * all_births)
        end[..., 0] = self.births[step] * self.survivorship.newborn[..., step]
        self.people.append(self._with_half_the_migrants(end, step))

    def _with_half_the_migrants(self, people: Array, step: int) -> Array:
        migrants = self.migrants[..., step, :]
        moved = people + migrants / 2
        cure = f"in step {step + 1} more would leave than live there; lower it, and check its unit"
        require(~(moved < 0), self.migrants_argument, migrants, cure, self.cohorts.lower)
        return moved


def _after_each_step(flows: Array, known: Any = np.True_) -> Any:
    """A column that is empty at the start, and throughout unless it is `known`."""
    column = np.insert(flows, 0, 0, -1)
    return blank_where((np.arange(column.shape[-1]) == 0) | ~known[..., None], column)


def _summary(sexes: list[_Sex]) -> Table:
    by_sex = [np.stack(sex.people, -2).sum(-1) for sex in sexes]
    total = np.sum(by_sex, 0)
    births = np.sum([np.stack(sex.births, -1) for sex in sexes], 0)
    migrants = sum((sex.migrants.sum(-1) for sex in sexes), np.zeros_like(births))
    whole_lives = np.all([sex.survivorship.open_last for sex in sexes], 0)
    steps = np.arange(total.shape[-1])
    return {
        "step": steps,
        "years": steps * sexes[0].cohorts.n,
        "population": total,
        "females": by_sex[0],
        "males": by_sex[1] if len(sexes) > 1 else [None] * len(steps),
        "births": _after_each_step(births),
        "deaths": _after_each_step(births + migrants - np.diff(total), whole_lives),
        "net_migrants": _after_each_step(migrants),
    }


def projected(cohorts: Cohorts, assumed: list[Assumed], fertility: Array, srb: float, output: str) -> Table:
    """The projection of females, and of males if they follow, for as many steps as `fertility` has rows.

    Every array may have an axis of populations in front.
    """
    if len(assumed) == 1 and output == "male":
        raise no_males()
    if len(assumed) == 2 and srb == 0:
        raise out_of_range("srb", "found 0, so no boy would be born; give rates of all births, and their srb")
    sexes = [
        _Sex(cohorts, cohorts.survivorship(years), share / (1 + srb), migrants, argument, [people], [])
        for (people, years, migrants, argument), share in zip(assumed, (1, srb), strict=False)
    ]
    for step in range(fertility.shape[-2]):
        births = _births(fertility[..., step, :], *sexes[0].cohort_ends(step))
        for each in sexes:
            each.advance(step, births)
    if output == "summary":
        return _summary(sexes)
    chosen = {"total": sexes, "female": sexes[:1], "male": sexes[1:]}[output]
    people = np.sum([each.people for each in chosen], 0)
    return {"age": cohorts.lower} | {f"step_{step}": column for step, column in enumerate(people)}


def no_males() -> InputError:
    """The refusal of figures for males who are not there."""
    return wrong_kind("males", "it is blank or left out; give the males in each group to project them")


@cell_function("Projection")
def project(
    ages: Ages,
    population: Schedule,
    nlx: NlxBySteps,
    asfr: AsfrBySteps,
    steps: Steps | None = None,
    srb: SexRatio = 1.05,
    males: Schedule | None = None,
    male_nlx: NlxBySteps | None = None,
    migrants: Migrants | None = None,
    male_migrants: Migrants | None = None,
    output: Literal["total", "female", "male", "summary"] = "total",
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Table:
    """Cohort-component projection of women, or of both sexes, in steps as long as an age group is wide.

        next group  = group · L next / L
        open group  = (the last two groups) · T open / T of the group before
        births      = n · Σ asfr · (women at the start + women at the end) / 2
        first group = births of that sex · L first / (n · l0)

    Half of a step's migrants arrive at its start, and then age, die and give birth like the rest. The
    other half arrive at its end.

    Parameters
    ----------
    ages : Groups of one width from age 0, the last open. Rows for 0 and 1-4 are joined.
    population : Females in each group at the start.
    asfr : Births a year per woman, beside every age group; blank or 0 outside childbearing. One column, or
        one for each step.
    steps : How many steps to take; by default 1, or as many as the rates have columns.
    males : Males in each group at the start.
    male_nlx : The males' person-years, as nlx.
    migrants : Net female migrants in each group during a whole step, not a year; negative if more leave.
        One column, or one for each step.
    male_migrants : Net male migrants, as migrants.
    output : Everyone projected by age, one sex by age, or each step's totals.

    Returns
    -------
    Columns `age`, `step_0`, `step_1` and so on. The summary has a row for each step, with `step`, `years`,
    `population`, `females`, `males`, and the `births`, `deaths` and `net_migrants` since the row before.
    Without males, these count females alone.

    Examples
    --------
    =DG_GET(DG_PROJECT({0; 20; 40}, {100; 80; 60}, {18; 9; 6}, {0; 0.1; 0}, 2, 1), "step_1", 0)  ->  58.5

    References
    ----------
    Preston, Heuveline and Guillot (2001), Demography: Measuring and Modeling Population Processes, ch. 6.
    """
    if males is None and (male_nlx is not None or male_migrants is not None):
        raise no_males()
    if males is not None and male_nlx is None:
        raise wrong_kind("male_nlx", "it is blank or left out; give the males' person-years nLx")
    cohorts = Cohorts(ages)
    blocks = [len(b) for b in (nlx, asfr, male_nlx, migrants, male_migrants) if b is not None and b.ndim == 2]
    count = steps or max(blocks, default=1)

    def sex(people: Array, years: Array, moves: Array | None, prefix: str) -> Assumed:
        name = f"{prefix}migrants"
        years = cohorts.years(years, radix, count, f"{prefix}nlx")
        return Assumed(cohorts.joined(people), years, cohorts.migrants(moves, count, name), name)

    sexes = [sex(population, nlx, migrants, "")]
    if males is not None and male_nlx is not None:
        sexes.append(sex(males, male_nlx, male_migrants, "male_"))
    return projected(cohorts, sexes, cohorts.fertility(asfr / per, count), srb, output)


@cell_function("Projection")
def leslie(
    ages: Ages,
    nlx: Nlx,
    asfr: LifetimeAsfr,
    srb: SexRatio = 1.05,
    output: Literal["matrix", "lambda", "r"] = "matrix",
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Block:
    """The Leslie matrix: multiplied by the women in each age group, it gives one step of DG_PROJECT.

    Survival ratios S lie under the diagonal, and in the last cell for the open group. The first row is

        L first / (2·l0) · (asfr + S · asfr next) / (1 + srb)

    Parameters
    ----------
    ages : Groups of one width from age 0, the last open. Rows for 0 and 1-4 are joined.
    asfr : Births a year per woman, beside every age group; blank or 0 outside childbearing.
    output : The matrix; lambda, its leading eigenvalue, which is the growth factor of a step in the long
        run; or r, the yearly rate ln(lambda) / n.

    Returns
    -------
    A square of numbers without a header, ready for MMULT, or one number.

    Examples
    --------
    =INDEX(DG_LESLIE({0; 20; 40}, {18; 9; 6}, {0; 0.1; 0}, 1), 1, 1)  ->  0.225

    References
    ----------
    Leslie (1945), On the Use of Matrices in Certain Population Mathematics.
    """
    cohorts = Cohorts(ages)
    survivorship = cohorts.survivorship(cohorts.years(nlx, radix, 1, "nlx"))
    women = np.eye(len(cohorts.lower))  # one in each group in turn
    after = survivorship.aged(women, 0)
    births = _births(cohorts.fertility(asfr / per, 1)[0], women, after)
    after[:, 0] = births / (1 + srb) * survivorship.newborn[0]
    if output == "matrix":
        return after.T
    require(births.any(), "asfr", 0, "nobody gives birth, so there is no stable growth; check the rates")
    growth = np.abs(np.linalg.eigvals(after)).max()
    return growth if output == "lambda" else np.log(growth) / cohorts.n
