"""A caution where our results and the file's own differ by more than rounding and method explain."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.quantities import ASFR, DEATHS, EX, MX, QX, TFR
from demogxl.filling.combined import combined
from demogxl.reading.populations.ends import ages_of
from demogxl.reading.populations.numbers import rounding_step
from demogxl.reading.populations.source import Source
from demogxl.reading.request import PER, Stated
from demogxl.templates.results import MAIN
from demogxl.templates.spec import Data, Template

# For each result, the headline that is ours, and an input of the templates that find it as an office does.
_OURS = {EX: ("life_expectancy", DEATHS), TFR: ("total_fertility", ASFR)}
_YEARS = 0.25  # that the ways of finding a(x), and of smoothing, move a life expectancy
_OPEN_GROUP = 0.3  # the share of its own life expectancy that the ways of closing a table move
_BIRTHS = 0.02  # the share of a TFR that grouping the ages, or leaving out the rarest, moves
_CURE = "check the columns, their units and the rows that were read."


def with_disagreements(template: Template, source: Source) -> Source:
    headlines, inputs = [h.name for h in template.headlines], {spec.quantity for spec in template.inputs}
    quantity = next(
        (q for q, (name, needed) in _OURS.items() if name in headlines and needed in inputs), None
    )
    stating = [(g, p) for g, p in source.groups.items() if isinstance(p, Data) and quantity in p.stated]
    if quantity is None or not stating:
        return source
    results = combined(template, [data for _, data in stating], with_tables=quantity is EX)
    tables = {i: (found[MAIN], row) for members, found in results.tables for row, i in enumerate(members)}
    groups = dict(source.groups)
    for i, ours in enumerate(results.headlines[headlines.index(_OURS[quantity][0])]):
        labels, data = stating[i]
        if i in tables:
            table, row = tables[i]
            doubt = _of_life(
                template, data, {name: table[name][row] for name in ("ex", "lx") if name in table}
            )
        else:
            doubt = _of_fertility(template, data, ours) if ours is not None else ""
        if doubt:
            groups[labels] = replace(data, cautions=(*data.cautions, doubt))
    return replace(source, groups=groups)


def _rounding(template: Template, data: Data) -> float:
    """What the rates or chances that were read are rounded to, per person."""
    names = [s.name for s in template.inputs if s.quantity in (MX, QX, ASFR) and s.name in data.columns]
    numbers = [number for name in names for number in data.columns[name] if number]
    return rounding_step(numbers) / (data.settings.get(PER) or 1) if numbers else 0


def _ages(template: Template, data: Data) -> Array:
    assert template.request.age
    return ages_of(
        replace(data, columns={template.request.age.key: data.columns[template.request.age.name]})
    ).lower


def _of_fertility(template: Template, data: Data, ours: float) -> str:
    stated, ages = data.stated[TFR], _ages(template, data)
    number = theirs = stated.values[None]
    if number > 15:  # for 100 women or more
        sizes = [number / per for per in (100, 1000, 10_000) if 0.5 < number / per < 15]
        theirs = min(sizes, key=lambda size: abs(size - ours), default=number)
    noise = _rounding(template, data) * float(np.sqrt((np.diff(ages) ** 2).sum()))
    if abs(ours - theirs) <= _BIRTHS * theirs + rounding_step([number]) * theirs / number / 2 + noise:
        return ""
    return f"The TFR is {ours:.3g} here, but {number:g} in the file's {stated.place}; {_CURE}"


def _of_life(template: Template, data: Data, table: Mapping[str, Array]) -> str:
    stated: Stated = data.stated[EX]
    ages = _ages(template, data)
    ex = np.array(table["ex"][: len(ages)], float)
    theirs = np.array([stated.values.get(age, np.nan) for age in ages.tolist()])
    if None in stated.values and ages[0] == 0:
        theirs[0] = stated.values[None]
    gaps = np.abs(ex - theirs)
    doubtful = [i for i in (0, *np.flatnonzero(ages[:-1] == 65)) if gaps[i] > _YEARS]
    if not doubtful or not (ex > 0).any():
        return ""
    ages, ex, gaps = ages[ex > 0], ex[ex > 0], gaps[ex > 0]
    widths = np.diff(ages)
    # Survivors follow from ex, since T = l·e and T' = -T / e.
    rough = np.exp(-np.append(0, np.cumsum(2 * widths / (ex[1:] + ex[:-1])))) / ex
    lx = table["lx"][: len(ages)] if "lx" in table else rough
    closing = np.fmin(gaps[-1], _OPEN_GROUP * ex[-1])
    for i in (i for i in doubtful if i < len(ages)):
        alive = lx[i:] / lx[i]
        children = 1 - np.interp(5, ages[i:], alive)  # their a(x) matters with the square of those who die
        noise = _rounding(template, data) * np.linalg.norm((alive * ex[i:])[:-1] * widths[i:])
        rounded = rounding_step(list(stated.values.values())) / 2
        if gaps[i] > _YEARS + 10 * children**2 + alive[-1] * closing + noise + rounded:
            return (
                f"Life expectancy at age {ages[i]:g} is {ex[i]:.2f} here, but {theirs[i]:.4g} in the file's "
                f"{stated.place}; {_CURE}"
            )
    return ""
