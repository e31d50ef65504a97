"""How the cohorts of one sex move through a step of a projection, which is as long as a group is wide."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import MAIN, Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import InputError, out_of_range, require
from demogxl.core.mortality.person_years import person_years


class PersonYears(Series):
    """nLx. Beside ages 0, 5, 10 it may be an abridged table's column, whose 0 and 1-4 are then summed."""

    def read(self, value: Any, name: str, call: Call) -> Array:
        lead = call.leads[MAIN]
        try:
            return super().read(value, name, call)
        except InputError as refusal:
            if lead.ages.lower[:2].tolist() != [0, 5]:
                raise
            longer = call.leads[MAIN] = copy(lead)
            longer.length, longer.height, longer.ages = lead.length + 1, lead.height + 1, None
            try:
                nlx = super().read(value, name, call)
            except InputError:
                raise refusal from None
            finally:
                call.leads[MAIN] = lead
            if not np.all(nlx[..., 0] < nlx[..., 1] / 2):  # one year beside four
                raise
            return _first_two_summed(nlx)


_NLX_HELP = "Women's person-years nLx, ending with Tx of the open group; rows for 0 and 1-4 are summed."
Nlx = Annotated[Array, PersonYears(_NLX_HELP, least=0)]
NlxBySteps = Annotated[
    Array, PersonYears(f"{_NLX_HELP} One column, or one for each step.", least=0, block=True)
]


def _first_two_summed(values: Array) -> Array:
    return np.concatenate([values[..., :2].sum(-1, keepdims=True), values[..., 2:]], -1)


@dataclass(frozen=True, eq=False)
class Survivorship:
    """The shares that reach the end of a step. The axes are any populations, the step and age."""

    newborn: Array  # of those born during it
    onward: Array  # of each group; those of the last stay in it
    open_last: Array  # for each population

    def aged(self, population: Array, step: int) -> Array:
        """The survivors in their new groups, with the first group empty."""
        alive = population * self.onward[..., step, :]
        moved = np.zeros_like(alive)
        moved[..., 1:] = alive[..., :-1]
        moved[..., -1] += alive[..., -1]
        return moved


class Cohorts:
    """The groups of a projection: from age 0 and equally wide, once 0 and 1-4 are joined."""

    def __init__(self, ages: AgeGroups) -> None:
        self.given = ages
        self._abridged = ages.lower[:3].tolist() == [0, 1, 5]
        self.lower = np.delete(ages.lower, 1) if self._abridged else ages.lower
        if len(self.lower) < 3 or self.lower[0] != 0:
            raise out_of_range("ages", "births must have a group to enter; give three or more, from age 0")
        self.n = float(self.lower[1])
        self.groups = replace(ages, lower=self.lower, n=self.joined(ages.n))
        widths = np.diff(self.lower)
        cure = (
            f"every group must be as wide as the first, {self.n:g}; pool them, or split them with DG_GRADUATE"
        )
        require(np.isclose(widths, self.n), "ages", widths, cure, self.lower)

    def joined(self, counts: Array) -> Array:
        """Counts by the ages given, in the projection's groups."""
        return _first_two_summed(counts) if self._abridged else counts

    def migrants(self, moves: Array | None, steps: int, argument: str) -> Array:
        """Net migrants with a row for each step; none if none are given."""
        return by_step(self.joined(np.zeros(len(self.given)) if moves is None else moves), steps, argument)

    def fertility(self, asfr: Array, steps: int) -> Array:
        """A woman's births in a whole step at each group's rate, with a row for each step."""
        births = self.joined(asfr) * self.n
        cure = "those born in a step cannot give birth in it; line the rates up with their ages"
        require(births[..., :1] == 0, "asfr", births[..., :1] / self.n, cure, self.lower)
        return by_step(births, steps, "asfr")

    def years(self, nlx: Array, radix: float | None, steps: int, argument: str) -> Array:
        """Person-years per birth with a row for each step, from a column of nLx or one for each step."""
        most = nlx[..., :-1].max(-1)
        if self.n > 1:
            require(most > 1, argument, most, "these are chances, not years; give the life table's nLx")
        if self.given.lower[1] == 5:
            cure = "that looks like age 0 alone, so the table ends too soon; close it at the last of ages"
            require(nlx[..., :1] >= nlx[..., 1:2] / 2, argument, nlx[..., :1], cure, self.lower)
        years = self.joined(person_years(self.given, nlx, radix, open_last=True, argument=argument))
        return by_step(years, steps, argument)

    def survivorship(self, years: Array) -> Survivorship:
        """The survival ratios of those person-years."""
        onward = np.zeros_like(years)
        onward[..., :-1] = years[..., 1:] / years[..., :-1]
        open_last = self._ends_open(years)
        staying = years[..., -1:] / years[..., -2:].sum(
            -1, keepdims=True
        )  # its T over that of the group before
        onward[..., -2:] = np.where(open_last[..., None, None], staying, onward[..., -2:])
        return Survivorship(years[..., 0] / self.n, np.nan_to_num(onward, nan=0, posinf=0), open_last)

    def _ends_open(self, years: Array) -> Array:
        """The last group is open, unless the table plainly stops short, as it may after childbearing."""
        ages = self.given
        may_be_closed = ages.closed_label or (
            not ages.open_label and self.n <= 5 and 40 <= ages.lower[-1] <= 55
        )
        return np.asarray(~(may_be_closed & np.all(years[..., -1] <= years[..., -2] * 1.005, -1)))


def by_step(values: Array, steps: int, argument: str) -> Array:
    """A row for each step, from one schedule for all or from a block with at least that many.

    Several populations come on an axis before that of the steps, with one schedule each.
    """
    if values.ndim != 2:
        return np.broadcast_to(values, (*values.shape[:-2], steps, values.shape[-1]))
    if len(values) < steps:
        cure = "give one for each step, or one for all"
        raise out_of_range(argument, f"it has {len(values)} schedules but there are {steps} steps; {cure}")
    return values[:steps]
