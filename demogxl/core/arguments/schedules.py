"""Readers that know some demography: birth rates, death rates and the sex ratio at birth."""

from functools import lru_cache
from typing import Any

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import MAIN, AgeColumn, Series
from demogxl.core.arguments.grid import Array, Grid
from demogxl.core.arguments.readers import One
from demogxl.core.errors import out_of_range, require, shown

# No group a year or more wide has a death rate near this, while per 1,000 every open group passes it.
HIGHEST_DEATH_RATE = 10


def _ages(call: Call, group: str | None) -> AgeGroups | None:
    lead = call.leads.get(group or MAIN)
    return lead.ages if lead else None


def _unit_cure(per: float, largest: float) -> str:
    if per == 1:
        return "if the rates are per 1,000, pass per=1000" + " (or per=100000)" * bool(largest > 2000)
    return f"check the rates and their unit, per={per:g}"


@lru_cache(maxsize=64)
def _outside_childbearing(ages: AgeGroups) -> Array:
    return ((ages.upper <= 15) | (ages.lower >= 50))[:, None]


def require_starts(ages: AgeGroups, argument: str) -> None:
    """Refuse midpoints such as 17.5 and 22.5, which would pass for starts and put ages 2.5 years late."""
    halfway = (ages.lower % 5 == 2.5) & (ages.n == 5)
    if halfway.sum() >= 3 and not (ages.closed_label or ages.open_label):
        found = ages.lower[halfway][0]
        cure = f"give the age at which each group starts, such as {found - 2.5:g}"
        raise out_of_range(argument, f"found {found:g}, which looks like a midpoint; {cure}")


class GroupStarts(AgeColumn):
    """Age groups that are not given by their midpoints."""

    def _read(self, grid: Grid) -> tuple[AgeGroups, bool]:
        ages, header = super()._read(grid)
        require_starts(ages, grid.name)
        return ages, header


class BirthRates(Series):
    """Fertility rates by age, in the unit of the function's `per`. Outside ages 15 to 49 a blank is 0."""

    def __init__(self, help: str = "", **options: Any) -> None:
        super().__init__(help, least=0, **options)

    def may_be_blank(self, ages: AgeGroups | None) -> Array | bool:
        return False if ages is None else _outside_childbearing(ages)

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        values = np.fmax(values, 0.0)  # blanks, which are NaN, become 0
        ages, per = _ages(call, self.group), call.values.get("per", 1)
        if largest > per:
            cure = f"that is more than one birth a woman a year; {_unit_cure(per, 0)}"
            require(values <= per, name, values, cure, None if ages is None else ages.lower)
        if ages is not None and ages.under_label and values[..., 0].any():
            end = ages.upper[0]
            cure = f"label it with the ages of the women it counts, such as {max(end - 5, 0):g}-{end - 1:g}"
            raise out_of_range(
                name, f"the group under {end:g} has births, and would count from age 0; {cure}"
            ).of(values[..., 0] > 0)
        return values


class LifetimeBirthRates(BirthRates):
    """Fertility rates for a result that needs all the ages of childbearing.

    Under four groups, or groups wider than five years, are a model that is taken at its word.
    """

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        values, ages = super().finish(values, largest, name, call), _ages(call, self.group)
        if ages is None or len(ages) < 4 or ages.n[-1] > 5:
            return values
        cure = "but the result needs all the ages of childbearing; add them, with 0 where there are no births"
        if (start := ages.lower[0]) >= 20 and values[..., 0].any():
            raise out_of_range(name, f"the rates start at {start:g}, {cure}").of(values[..., 0] > 0)
        if 25 <= (end := ages.upper[-1]) <= 40 and not ages.open_label and values[..., -1].any():
            raise out_of_range(name, f"the rates stop at {end:g}, {cure}").of(values[..., -1] > 0)
        return values


def require_unit(ages: AgeGroups, mx: Array, per: float, largest: float, argument: str) -> None:
    """Refuse each population whose death rates cannot be for `per` people. `largest` is the top rate."""
    if largest > per:
        cure = f"no death rate is that high per person; {_unit_cure(per, largest)}"
        require(~(mx * np.minimum(ages.n, 1) > HIGHEST_DEATH_RATE * per), argument, mx, cure, ages.lower)
        # One or two rates above 1 occur in tiny groups and among the very old, but not at most ages.
        young = mx[..., ages.lower < 80]
        if (high := young > per).any():
            mostly = high.mean(-1, keepdims=True) > 0.5
            # Per 1,000, a table that stops in middle age has few of them, but no low rate either.
            prime = mx[..., (ages.lower >= 5) & (ages.lower < 40)]
            mostly |= (prime > 0.03 * per).all(-1, keepdims=True) & (prime.shape[-1] >= 6)
            require(~(high & mostly), argument, young, cure, ages.lower)
    if per >= 100 and ages.lower[-1] >= 60:
        highest = np.fmax.reduce(mx, -1)
        if (low := highest < 0.002 * per).any():
            place = argument + f", population {low.argmax() + 1}" * low.ndim
            problem = f"its highest rate is {shown(highest[low][0])} per {per:g}, which no population has"
            raise out_of_range(place, f"{problem}; if the rates are per person, leave per out").of(low)


class DeathRates(Series):
    """Death rates by age, in the unit of the function's `per`."""

    def __init__(self, help: str = "", **options: Any) -> None:
        super().__init__(help, least=0, **options)

    def finish(self, values: Array, largest: float, name: str, call: Call) -> Array:
        if (ages := _ages(call, self.group)) is not None:
            require_unit(ages, values, call.values.get("per", 1), largest, name)
        return values


class BoysPerGirl(One):
    """The sex ratio at birth as boys per girl, or per 100 girls; 0 for rates that count daughters only."""

    def read(self, value: Any, name: str, call: Call) -> float:
        ratio = super().read(value, name, call)
        if ratio == 0 or 0.8 <= ratio <= 1.3:
            return ratio
        if 80 <= ratio <= 130:
            return ratio / 100
        if 750 <= ratio <= 1300:
            cure = f"if that is girls per 1,000 boys, pass 1000/{ratio:g} = {1000 / ratio:.3f}"
            cure += f"; if boys per 1,000 girls, {ratio / 1000:.3f}"
        elif 0.4 <= ratio <= 0.6 or 40 <= ratio <= 60:
            share = ratio if ratio < 1 else ratio / 100
            cure = f"if that is the share of girls, pass (1-{share:g})/{share:g} = {(1 - share) / share:.3f}"
            cure += f"; if of boys, {share / (1 - share):.3f}"
        else:
            cure = "pass 0.8 to 1.3, or 80 to 130, or 0 if the rates count daughters only"
        raise out_of_range(name, f"found {shown(ratio)}, which is not boys per girl; {cure}")
