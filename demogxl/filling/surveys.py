"""A survey's file in, and for each group of its women the rates that a workbook may show."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.errors import InputError, shown
from demogxl.core.surveys.fertility import AGE_GROUPS
from demogxl.core.surveys.histories import (
    ALL_WOMEN,
    CLUSTERS,
    Histories,
    check_names,
    dhs_name,
    is_of_births,
    is_used,
)
from demogxl.files.atomic import read_file
from demogxl.filling.stored import Stored, own_workbook
from demogxl.reading.options import Account, Options, listed
from demogxl.reading.pages import file_pages
from demogxl.reading.pages.page import Page
from demogxl.reading.pages.records import open_records
from demogxl.reading.populations.groups import Labels, matching
from demogxl.reading.populations.source import Source
from demogxl.reading.sights import saw_file, saw_pages
from demogxl.reading.stages import name_of, place_of
from demogxl.reading.text.cells import text_of
from demogxl.templates.spec import Data, Template
from demogxl.xlsx.addresses import column_letters

_FLAGS = ("columns", "where", "by", "encoding", "separator", "sheet")
# A sample of ever-married women has other all-women factors within these groups.
_FACTORS = {"v024": "awfactr", "v101": "awfactr", "v025": "awfactu", "v102": "awfactu"}
_FACTORS |= {"v106": "awfacte", "v190": "awfactw"}
_MOST_GROUPS = 5000
_TEN_YEARS = (
    "Child mortality is for 5 years, but the DHS's reports use 10 by region, education or wealth; "
    "to match them, pass --set child_years=10."
)


def read_survey(template: Template, data: Any, settings: Mapping[str, Any], options: Options) -> Source:
    for flag in fields(options):
        if flag.name not in _FLAGS and getattr(options, flag.name):
            raise InputError(f"--{flag.name.replace('_', '-')} is not for a survey's records; leave it out")
    name, place, request = name_of(data), place_of(data), template.request
    settings = request.given_settings(settings)
    is_workbook = isinstance(data, str | os.PathLike) and Path(data).suffix.lower() in (".xlsx", ".ods")
    content = read_file(Path(data)) if is_workbook else b""
    try:
        own = own_workbook(file_pages(content)) if content else None
        if (
            own
            and own.templates[0].name == template.name
            and isinstance(stored := own.groups.get(()), Stored)
        ):
            settings = {**stored.data.settings, **settings}
            if not own.templates[0].rates:  # it holds the rates, and no records
                return Source(
                    [], {(): replace(stored.data, settings=settings, source=f"Data: {name}")}, Account(), {}
                )
            data = Page(list(stored.data.columns[own.templates[0].inputs[0].name]))
        source = _source(data, name, request.read_settings(settings), options)
        if _is_of_parts(source, options) and "child_years" not in settings:
            source.account.note(_TEN_YEARS)
        return source
    except InputError as refusal:
        if refusal.place == "records":  # the functions' name for what is here the file
            refusal = InputError(refusal.problem, refusal.code, cure=refusal.cure, fault=refusal.fault)
        raise refusal.within(place) from None


def _is_of_parts(source: Source, options: Options) -> bool:
    """Whether it has the child mortality of a part of the survey."""
    found = (data for data in source.groups.values() if isinstance(data, Data))
    return bool(options.by or options.where) and any(len(data.columns["rate"]) > 1 for data in found)


def _source(data: Any, name: str, settings: Mapping[str, Any], options: Options) -> Source:
    given = {dhs_name(variable): dhs_name(header or "") for variable, header in options.columns.items()}
    records = open_records(data, given.get("v008") or "v008", options)
    saw_file(name)
    saw_pages([Page([records.headers])])
    names = list(map(dhs_name, records.headers))
    lettered = {column_letters(i + 1).lower(): n for i, n in enumerate(names)} | {n: n for n in names}

    def meant(header: Any) -> str:
        return lettered.get(dhs_name(header), dhs_name(header))

    account, where = Account(), {meant(header): value for header, value in options.where.items()}
    by = list(dict.fromkeys(map(meant, options.by)))
    given = {variable: meant(header) for variable, header in given.items()}
    of_births = is_of_births([*names, *given])
    factor = _FACTORS.get(grouping[0]) if len(grouping := list({*by, *where})) == 1 else None
    places = _places(
        names, ({ALL_WOMEN: factor} if factor in names and not of_births else {}) | given, grouping
    )
    cells = records.read(sorted({*places.values(), *map(names.index, grouping)}))
    women = Histories.of({variable: cells[i] for variable, i in places.items()})
    _describe(account, women, {variable: records.headers[i] for variable, i in places.items()})
    if grouping and women.factors.max() > 1 and names[places[ALL_WOMEN]] == ALL_WOMEN:
        cure = f"name the groups' own with --column {ALL_WOMEN}=HEADER"
        account.note(f"The whole sample's all-women factors were used, which may bias fertility; {cure}.")

    rows = "births" if of_births else "women"

    def labelled(variable: str) -> tuple[Array, list[str], list[str]]:
        """Each woman's place among the column's values, and those values as codes and as labels."""
        import pandas as pd

        i = names.index(variable)
        at, values = pd.factorize(cells[i], use_na_sentinel=False)
        codes = ["" if pd.isna(value) else text_of(value) for value in values.tolist()]
        labels = {text_of(code): text for code, text in records.labels(i).items()}
        twice = [text for text in labels.values() if list(labels.values()).count(text) > 1]
        return at, codes, [c if labels.get(c, "") in ("", *twice) else labels[c] for c in codes]

    kept = np.ones(len(women.interview), bool)
    cautions = tuple(
        d.value for d, holds in women.doubts(settings["years"], settings["child_years"]).items() if holds
    )
    for variable, wanted in where.items():
        at, codes, labels = labelled(variable)
        same = matching(codes, wanted) or matching(labels, wanted)
        kept &= np.isin(at, [i for i, code in enumerate(codes) if code in same or labels[i] in same])
        if not kept.any():
            problem = f"no woman has {shown(text_of(wanted))} in {variable}"
            raise InputError(f"{problem}; it has {listed(list(map(shown, labels)))}")
        account.used.append(f"Kept the {kept.sum():,} {rows} with {shown(text_of(wanted))} in {variable}")
    groups: dict[Labels, Data | str] = {}
    for group, members in _groups(kept, [labelled(variable)[::2] for variable in by]):
        about = "".join(f", {v} {text_of(x)}" for v, x in (*where.items(), *zip(by, group, strict=True)))
        try:
            table = women.rates(settings["years"], settings["child_years"], members)
            doubts = women.doubts(settings["years"], settings["child_years"], members)
            cautions = tuple(doubt.value for doubt, holds in doubts.items() if holds)
            groups[group] = Data(
                _columns(table, settings),
                settings,
                f"Data: {name}{about}; {members.sum():,} {rows}",
                cautions,
            )
        except InputError as refusal:
            groups[group] = str(refusal)
    if all(isinstance(found, str) for found in groups.values()):
        raise InputError(str(next(iter(groups.values()))))
    return Source([str(records.headers[names.index(variable)]) for variable in by], groups, account, {})


def _places(names: list[str], given: Mapping[str, Any], grouping: list[str]) -> dict[str, int]:
    """The position of each variable's column. One that is `given` no header is left out."""
    of_births = is_of_births([*names, *given])
    for variable in (variable for variable in given if not is_used(variable, of_births)):
        raise InputError(f"--column: {shown(variable)} is not used; name a variable like v005, v021 or b3_01")
    for header in (header for header in (*given.values(), *grouping) if header and header not in names):
        raise InputError(f"there is no column {shown(header)}; it has {listed(names)}")
    own = [name for name in names if is_used(name, of_births) and name not in given]
    headers = {name: name for name in own} | {variable: h for variable, h in given.items() if h}
    check_names([*own, *(variable for variable in given if given[variable])], of_births)
    return {variable: names.index(header) for variable, header in headers.items()}


def _describe(account: Account, women: Histories, headers: Mapping[str, Any]) -> None:
    used = [name for name in headers if name[0] == "v" and name not in CLUSTERS]
    used += [women.cluster_name] * bool(women.cluster_name) + [ALL_WOMEN] * bool(women.factors.max() > 1)
    shown = [str(headers[name]) for name in used]
    for kind in ("b3", "b5", "b7") if women.died is not None else ("b3",):
        ends = sorted(name for name in headers if name.startswith(kind))
        shown += [" to ".join(dict.fromkeys(str(headers[ends[i]]) for i in (0, -1)))] if ends else []
    mothers = "" if women.born is None else f"{len(women.born):,} women and "
    account.used.append(f"Read {mothers}{len(women.mother):,} births from {', '.join(shown)}")
    if women.born is None:
        account.note("The file has a row for each child, and no childless women, so there is no fertility.")
    if women.died is None:
        account.note("There are no columns b7_01, ..., so there is no child mortality.")
    if women.clusters is None:
        account.note("Neither v021 nor v001 gives clusters, so there are no standard errors.")


def _groups(kept: Array, columns: list[tuple[Array, list[str]]]) -> Iterator[tuple[Labels, Array]]:
    """Each group's labels and its women, in the order of the file."""
    numbers = np.zeros(len(kept), int)
    for at, labels in columns:
        numbers = np.unique(numbers * len(labels) + at, return_inverse=True)[1]
    firsts = np.flatnonzero(kept)[np.sort(np.unique(numbers[kept], return_index=True)[1])]
    if len(firsts) > _MOST_GROUPS:
        raise InputError(f"--by makes {len(firsts):,} groups, too small for rates; choose a coarser column")
    for first in firsts:
        yield tuple(labels[at[first]] for at, labels in columns), kept & (numbers == numbers[first])


def _columns(table: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The inputs of the workbook of rates."""
    ages = [i for i, births in enumerate(table.get("births", ())) if births is not None]
    rates = [i for i, value in enumerate(table["value"]) if i not in ages and (value is not None or not i)]
    parts = (
        {"births": ("births", ages), "exposure": ("exposure", ages), "asfr_se": ("se", ages)} if ages else {}
    )
    parts |= {"rate": ("name", rates), "estimate": ("value", rates), "estimate_se": ("se", rates)}
    found = {name: [table[header][i] for i in rows] for name, (header, rows) in parts.items()}
    found["age"] = list(AGE_GROUPS) if ages else []
    found["period"] = [settings["child_years" if i else "years"] for i in rates]
    return {name: np.array(cells).tolist() for name, cells in found.items() if cells.count(None) < len(cells)}
