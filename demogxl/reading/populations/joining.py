"""The columns of two files side by side, matched by group and by age."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import AGE, Quantity
from demogxl.reading.options import Account, listed
from demogxl.reading.populations.ends import added, ages_of, labels_of
from demogxl.reading.populations.groups import Labels, meanings
from demogxl.reading.populations.source import Source, about
from demogxl.reading.request import Population, Request
from demogxl.reading.text.cells import text_of


def joined(
    first: Source, second: Source, shared: list[int], names: tuple[str, str], request: Request
) -> Source:
    """`shared` are the positions, among the first's group columns, of those that the second has."""
    account = first.account
    account.used += [f"{names[1]}: {line}" for line in second.account.lines()]
    account.notes |= {f"{names[1]}: {note}": None for note in second.account.notes}
    account.cautions |= {f"{names[1]}: {caution}": None for caution in second.account.cautions}
    ours = _keys([tuple(labels[i] for i in shared) for labels in first.groups])
    theirs: dict[Labels, Population | str] = {}
    for key, other in zip(_keys(list(second.groups)), second.groups.values(), strict=True):
        theirs[key] = f"several of its groups are {' '.join(key)}; keep one" if key in theirs else other
    groups: dict[Labels, Population | str] = {}
    for (labels, own), key in zip(first.groups.items(), ours, strict=True):
        other = theirs.get(key, "it has no rows for this group; add them")
        if isinstance(own, str) or isinstance(other, str):
            groups[labels] = own if isinstance(own, str) else f"{names[1]}: {other}"
            continue
        try:
            groups[labels] = _side_by_side((own, other), names, request, account)
        except InputError as refusal:
            groups[labels] = str(refusal)
    found = set(ours)
    if left := [
        about(second.by, g)
        for g, key in zip(second.groups, _keys(list(second.groups)), strict=True)
        if key not in found
    ]:
        account.note(f"{listed(list(map(shown, left)))} of {names[1]} had no partner in {names[0]}.")
    said = {spec: own._replace(place=f"{own.place} in {names[1]}") for spec, own in second.said.items()}
    return replace(first, groups=groups, checked=False, said=said | dict(first.said))


def _keys(groups: list[Labels]) -> list[Labels]:
    """Labels as what they mean, so that "Mujeres" finds "Female"."""
    meant = [meanings(column) for column in zip(*groups, strict=True)]
    return [tuple(known[label] for known, label in zip(meant, labels, strict=True)) for labels in groups]


def _bounds(population: Population) -> list[float]:
    ages = ages_of(population)
    return [*ages.lower.tolist(), math.inf if ages.open_label else float(ages.upper[-1])]


def _side_by_side(
    both: tuple[Population, Population], names: tuple[str, str], request: Request, account: Account
) -> Population:
    settings = dict(both[0].settings)
    for setting in request.settings:
        ours, theirs = (population.settings[setting.name] for population in both)
        if ours != theirs and setting.default not in (ours, theirs):
            raise InputError(
                f"{setting.name} is {ours} in {names[0]}, but {theirs} in {names[1]}; use files that agree"
            )
        settings[setting.name] = theirs if ours == setting.default else ours
    source, cautions = f"{both[0].source}; joined with {names[1]}", both[0].cautions + both[1].cautions
    stated = {**both[1].stated, **both[0].stated}
    if both[0].columns[AGE] == both[1].columns[AGE]:
        return Population({**both[1].columns, **both[0].columns}, settings, source, cautions, stated)
    bounds = list(map(_bounds, both))
    if bounds[0][-2] == bounds[1][-2]:  # the last group ends where a label says, and else as late as it can
        ages = list(map(ages_of, both))
        ends = [own[-1] for own, groups in zip(bounds, ages, strict=True) if groups.closed_label]
        for own, groups in zip(bounds, ages, strict=True):
            own[-1] = (
                own[-1] if groups.closed_label else ends[0] if ends else max(bounds[0][-1], bounds[1][-1])
            )
    common = sorted(set(bounds[0]) & set(bounds[1]))
    if len(common) < 2:
        raise InputError(f"{names[0]} and {names[1]} have no age group in common; use files that have")
    mothers = [any(quantity.of_mothers for quantity in population.columns) for population in both]
    kept = list(common)
    for own, population, name, births, of_mothers in zip(
        bounds, both, names, mothers, mothers[::-1], strict=True
    ):
        labels = population.columns[AGE]
        lone = [i for i in range(len(labels)) if not common[0] <= own[i] < common[-1]]
        named = (
            f"ages {listed([text_of(labels[i]) for i in lone])} of {name} have no partner in the other file"
        )
        no_births = births and not any(
            c[i] for quantity, c in population.columns.items() if quantity.of_mothers for i in lone
        )
        if not lone:
            continue
        if request.childbearing and (no_births or (of_mothers and not births)):
            account.note(f"The {named}, and were left out.")
        elif (
            of_mothers
            and not births
            and all(q.of_mothers for q in both[population is both[0]].columns if q is not AGE)
        ):
            kept = sorted({*kept, *(own[i] for i in lone), *(own[i + 1] for i in lone)})
            account.note(f"The {named}, so they have no births.")
        else:
            raise InputError(f"the {named}; give both files the same first and last ages")
    columns: dict[Quantity, Any] = {AGE: labels_of(kept)}
    for own, population, name in zip(bounds, both, names, strict=True):
        columns = _regrouped(population, own, kept, name, request, account) | columns
    return Population(columns, settings, source, cautions, stated)


def _regrouped(
    population: Population, own: list[float], kept: list[float], file: str, request: Request, account: Account
) -> dict[Quantity, Any]:
    """Its numbers in the groups between the bounds `kept`. Outside its `own` bounds it has none."""
    position = {bound: i for i, bound in enumerate(own)}
    spans = [
        (position[a], position[b]) if a in position and b in position else (0, 0) for a, b in pairwise(kept)
    ]
    specs = [spec for spec in request.inputs if spec.key in population.columns and spec.key is not AGE]
    if any(stop > start + 1 for start, stop in spans):
        if rates := [spec.name for spec in specs if spec.quantity.pooling.ages != "sum"]:
            cure = "give counts, or both files the same groups"
            raise InputError(f"{listed(rates)} cannot be added up from its finer age groups; {cure}")
        account.note(f"The finer age groups of {file} were added up to match the other file's.")
    return {spec.key: [added(population.columns[spec.key][a:b]) for a, b in spans] for spec in specs}
