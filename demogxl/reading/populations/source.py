"""All the populations of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Account, Options, listed, pasted
from demogxl.reading.populations.batch import misspelt, other_ages
from demogxl.reading.populations.extraction import Extractor
from demogxl.reading.populations.groups import Labels, fill_down, grouped, matching, selected
from demogxl.reading.populations.ordering import NO_DATA
from demogxl.reading.populations.rows import without_remarks
from demogxl.reading.request import Population, Wanted
from demogxl.reading.sights import saw_table, saw_use
from demogxl.reading.tables.columns import Chooser, setting_columns
from demogxl.reading.tables.lines import line_of
from demogxl.reading.tables.meanings import check_meanings
from demogxl.reading.tables.measures import unit_columns
from demogxl.reading.tables.periods import Said
from demogxl.reading.tables.stacking import RESIDENCES
from demogxl.reading.tables.table import Row, Table, picked
from demogxl.reading.text.cells import TOTAL, age_readings, is_total_label, says, text_of
from demogxl.reading.text.heading import heading
from demogxl.reading.text.words import squashed

_AS_THEY_STAND = (
    "but no header does, so the numbers were taken as they stand; --scale NAME=FACTOR converts a column."
)


@dataclass(frozen=True)
class Source:
    """Each group's data, or the reason why it has none. Without --by there is one group, and it has data."""

    by: list[str]  # the headers of the groups' labels
    groups: dict[Labels, Population | str]
    account: Account
    facts: Mapping[str, str]  # the labels that all its rows share, by header
    checked: bool = False  # its data have been through a workbook, and are taken as they are
    said: Mapping[Wanted, Said] = field(default_factory=dict)  # of the columns of a part of a join

    @property
    def cautions(self) -> list[str]:
        """Those of any population, each once."""
        return list(
            dict.fromkeys(
                c for data in self.groups.values() if isinstance(data, Population) for c in data.cautions
            )
        )

    @property
    def only(self) -> Population:
        (data,) = self.groups.values()
        assert isinstance(data, Population)
        return data


def populations_of(
    table: Table,
    name: str,
    chooser: Chooser,
    given: dict[str, Any],
    options: Options,
    along: Mapping[str, str],
) -> Source:
    """`along` has the facts of the file that this one is joined to."""
    request, account = chooser.request, Account()
    if table.page.name:
        name += f", sheet {table.page.name}"
        account.used.append(f"Read the sheet {shown(table.page.name)}")
    saw_table(table, account)
    account.used += table.page.done
    for note in filter(None, (table.page.note, *table.notes)):
        account.note(note)
    by = list(dict.fromkeys(table.index(header, "--by") for header in options.by))
    asked = {h: label for h, label in options.where.items() if table.named(h) or squashed(str(h)) != "sex"}
    where = {table.index(header, "--where"): label for header, label in asked.items()}
    supplying = setting_columns(request, table)
    chosen = chooser.choose(table, {*by, *where, *supplying.values()}, account)
    for use, columns in (*((f"setting {s}", [i]) for s, i in supplying.items()), *chosen.items()):
        saw_use(table, columns, use)
    used = {i for columns in chosen.values() for i in columns}
    said = check_meanings(
        chooser.matcher, table, chosen, {*by, *where, *supplying.values()}, options, account
    )
    supplying = {setting: i for setting, i in supplying.items() if i not in used}
    account.used += [
        f"Used {table.headers[i]} for the setting {s}" for s, i in supplying.items() if s not in given
    ]
    extractor = Extractor(request, table, chosen, supplying, options, account)
    _outside(table, extractor)
    values = [column.index for column in extractor.values]
    table, results = without_remarks(table, extractor.key, extractor.aged, values, account)
    if not len(table.rows):
        raise InputError(NO_DATA)
    extractor.narrow(table)
    extractor.learn_marks()
    free = [i for i in range(len(table.headers)) if i not in {*used, *by, *where}]
    for i in (*by, *where):
        fill_down(table, i, account)
    for i, wanted in where.items():
        table = selected(table, i, wanted, account)
        name += f", {table.headers[i].text} {text_of(wanted)}"
    narrowed = list(where)
    for i in free:
        if (wanted := _implied(table, i, chooser, along, account)) is not None:
            narrowed.append(i)
            fill_down(table, i, account)
            table = selected(table, i, wanted, account)
            name += f", {table.headers[i].text} {text_of(wanted)}"
    extractor.narrow(table)
    others = [label for header, label in options.where.items() if header not in asked]
    _check_sex(extractor, others, along)
    _point_out_units(extractor)
    extractor.by = by
    by += extractor.splitting() if request.tidy else []
    extractor.keep_statements(results, [*narrowed, *by])
    saw_use(table, by, "groups")
    headers = [table.name_of(i) if not table.headers[i].text else table.headers[i].text for i in by]
    if by:
        groups = _groups(extractor, grouped(table, by, extractor.key), headers, given, name)
    else:
        groups = {(): extractor.whole(given, f"Data: {name}{_done(options)}")}
    facts = _facts(extractor, {*free, *where} - {*by}) if request.partial else {}
    said = {spec: own.among(facts) for spec, own in said.items()}
    return Source(headers, groups, account, facts, said=said)


def _fact_name(table: Table, i: int) -> str:
    return "sex" if table.holds_sexes(i) else "year" if table.holds_years(i) else table.headers[i].text


def _facts(extractor: Extractor, columns: set[int]) -> dict[str, str]:
    table = extractor.table
    constant = {i: min(labels) for i in columns if len(labels := set(table.column(i)) - {None}) == 1}
    facts = {_fact_name(table, i): text_of(label) for i, label in constant.items()}
    facts |= {"sex": extractor.said_sex[0]} if extractor.said_sex else {}
    return {
        name: label
        for name, label in facts.items()
        if name and not (name == "sex" and extractor.request.names_sexes)
    }


def _implied(table: Table, i: int, chooser: Chooser, along: Mapping[str, str], account: Account) -> Any:
    """The label that is meant in a column that no option names: the sex given, a partner's, or the total."""
    header, name = table.headers[i], _fact_name(table, i)
    residence = RESIDENCES & {squashed(cell) for cell in set(table.sample(i)) if isinstance(cell, str)}
    if not (name == "sex" or name in along or header.made or residence):
        return None
    labels = [label for label in dict.fromkeys(table.column(i)) if label is not None]
    if name == "sex" and chooser.sex and len(labels) > 1 and (header.made or matching(labels, chooser.sex)):
        return chooser.sex
    if name == "year" and name in along and len(labels) == 1 and _within(labels[0], along[name]):
        return None
    if name in along and (name in ("sex", "year") or matching(labels, along[name])):
        return along[name]
    if name in along and len(labels) == 1:
        account.note(f"{header} is {shown(labels[0])} here, but {shown(along[name])} in the first file.")
    totals = list(filter(is_total_label, labels))
    if len(totals) != 1 or len(labels) == 1 or chooser.request.tidy or not (header.made or residence):
        return None
    other = pasted(f"{table.name_of(i)}={next(label for label in labels if label not in totals)}")
    account.note(
        f"Of {listed(list(map(text_of, labels)))}, {totals[0]} was taken; for another, pass --where {other}."
    )
    return totals[0]


def _within(one: Any, other: Any) -> bool:
    """Whether one period lies in the other, as the year of a population does in those of its deaths."""
    a, b = (heading(text_of(label)).period.dates for label in (one, other))
    return bool(a and b) and (a[0] - b[0]) * (a[-1] - b[-1]) <= 0


def _check_sex(extractor: Extractor, asked: list[Any], along: Mapping[str, str]) -> None:
    """A table without a column for sex may still be of the wrong one. In a join it may say nothing."""
    said = extractor.said_sex
    for sex in (*asked, *filter(None, [along.get("sex")])):
        if said and not matching([said[0]], sex):
            raise InputError(
                f"{shown(sex)} is wanted, but {said[0]} stands in its {said[1]}; use another file"
            )
    if asked and not said and not extractor.request.partial:
        raise InputError(
            f"there is no column for sex, so leave that option out; there are {extractor.table.listing()}"
        )


def about(headers: Sequence[str], labels: Labels) -> str:
    """A group as it is named to the user: "place North, sex Female"."""
    return ", ".join(map(" ".join, zip(headers, labels, strict=True)))


def _point_out_units(extractor: Extractor) -> None:
    """A unit in a column of its own may differ from row to row."""
    table = extractor.table
    if extractor.options.scale or any(column.header.heading.unit for column in extractor.values):
        return
    for i in unit_columns(table):
        if units := sorted(
            cell for cell in set(table.column(i)) if isinstance(cell, str) and heading(cell).unit
        ):
            extractor.account.note(f"{table.headers[i]} says {shown(units[0])}, {_AS_THEY_STAND}")


def _outside(table: Table, extractor: Extractor) -> None:
    """Account for the rows round the table. A unit in a title cannot be pinned to a column."""
    account = extractor.account
    scaled = extractor.options.scale or any(column.header.heading.unit for column in extractor.values)
    for row, why in table.outside:
        account.skip(row.place, why)
    lone = table.rows.some(table.rows.lone(0))
    for row in () if scaled else (*(row for row, _ in table.outside), *lone):
        unit = heading(line_of(row.cells)).unit
        if unit and unit.kind in ("per", "in") and unit.size > 1 and isinstance(row.cells[0], str | None):
            account.note(f"{row.place.capitalize()} says {shown(unit.text)}, {_AS_THEY_STAND}")


def _done(options: Options) -> str:
    """What the workbook says of its data, so that its reader knows of what was done to them."""
    done = [f"{column} multiplied by {factor:g}" for column, factor in options.scale.items() if factor != 1]
    done += {"spread": ["any not stated spread in proportion"], "drop": ["any not stated left out"]}.get(
        options.not_stated or "", []
    )
    done += [f"ages pooled from {options.open_age:g}"] if options.open_age else []
    done += ["some rows left out"] * bool(options.skip_rows) + ["some labels renamed"] * bool(options.rename)
    return "".join(f"; {what}" for what in done)


def _groups(
    extractor: Extractor,
    groups: dict[Labels, Sequence[int]],
    headers: list[str],
    given: dict[str, Any],
    name: str,
) -> dict[Labels, Population | str]:
    found: dict[Labels, Population | str] = {}
    rows, done = extractor.table.rows, _done(extractor.options)
    for labels, ats in groups.items():
        if len(ats) == 1 and _is_grand_total(labels, rows[ats[0]], extractor.key):
            extractor.account.skip(rows[ats[0]].place, "a total")
            continue
        try:
            found[labels] = extractor.population(ats, given, f"Data: {name}, {about(headers, labels)}{done}")
        except InputError as refusal:
            found[labels] = str(refusal)
    if not any(isinstance(population, Population) for population in found.values()):
        raise InputError(str(next(iter(found.values()), NO_DATA)))
    for labels, caution in _unlike(extractor, groups, found) if extractor.aged else ():
        if isinstance(population := found[labels], Population):
            found[labels] = replace(population, cautions=(*population.cautions, caution))
    return found


def _unlike(
    extractor: Extractor, rows: dict[Labels, Sequence[int]], found: dict[Labels, Population | str]
) -> list[tuple[Labels, str]]:
    assert extractor.key_spec and extractor.key is not None
    key, cells = extractor.key_spec.key, extractor.table.column(extractor.key)
    ages = {
        labels: tuple(p.columns[key])
        for labels, p in found.items()
        if isinstance(p, Population) and key in p.columns
    }
    starts = {
        own: tuple(r.lower for label in own for r in age_readings(label)[:1]) for own in set(ages.values())
    }
    if len(starts) < 2 and len(ages) == len(found):
        return []
    return [
        *other_ages(ages, starts),
        *misspelt({labels: frozenset(picked(cells, rows[labels])) for labels in found}),
    ]


def _is_grand_total(labels: Labels, row: Row, key: int | None) -> bool:
    label = None if key is None else row.cells[key]
    return says(TOTAL, label) or (label is None and any(says(TOTAL, text) for text in labels))
