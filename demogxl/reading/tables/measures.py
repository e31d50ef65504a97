"""What a column of bare values measures, as a column of names or the table's title says."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from demogxl.core.arguments.numerals import readings
from demogxl.core.errors import shown
from demogxl.core.languages import pattern
from demogxl.reading.options import listed
from demogxl.reading.request import Wanted
from demogxl.reading.tables.headers import Matcher
from demogxl.reading.tables.stacking import RESIDENCES, holds_numbers
from demogxl.reading.tables.table import Header, Rows, Table, filled_down, picked
from demogxl.reading.text.cells import age_readings, folded, is_period, numeral, text_of
from demogxl.reading.text.heading import Heading, heading
from demogxl.reading.text.words import SEX_WORDS, sexes_of, word_set, words

_FILLERS = {"value", "obs", "numeric", "fact", "count", "number", "estimate", "n", "sex"}
_BARE = {*_FILLERS, *RESIDENCES, *SEX_WORDS}
_CLAUSES = re.compile(rf"(?i)[,;:()\t]|\s[-–]\s|\.\s|\s{pattern('headers', 'clause')}\s")
_PEOPLE = {"male": "Males", "female": "Females", "both": "Total"}
_MEASURES = word_set("headers", "measures")
_MOST_MEASURES = 200


def _is_bare(head: Heading) -> bool:
    return set(head.words) <= _BARE and not head.period.dates and not (head.unit and head.unit.kind == "per")


def _bare_columns(table: Table) -> list[int]:
    """Columns of numbers whose headers name no measure: "value", or a sex."""
    bare = [i for i, h in enumerate(table.headers) if h.text and _is_bare(h.heading)]
    return [i for i in bare if holds_numbers(table, i)]


def unit_columns(table: Table) -> list[int]:
    return [i for i, header in enumerate(table.headers) if "unit" in header.heading.words]


def _renamed(header: Header, measure: str) -> Header:
    kept = " ".join(w for w in header.text.split() if not set(words(w) or "?") <= _FILLERS)
    text = f"{measure} {kept}".strip()
    return Header(text, text, header.letter)


def titled(table: Table, matcher: Matcher) -> Table:
    """Bare values under a title that names one measure, such as "Sweden, Deaths (period 5x1)"."""
    if not (bare := _bare_columns(table)):
        return table
    units = [u.text for line in table.titles if (u := heading(line).unit) and u.kind != "either"]
    unit = units[0] if len(set(units)) == 1 and not table.headers[bare[0]].heading.unit else ""
    found: dict[frozenset[Wanted], str] = {}
    for line in table.titles:
        for clause in _CLAUSES.split(line.replace(unit, " ") if unit else line):
            kept = (w for w in clause.split() if not is_period(w) and not sexes_of([w]))
            name = " ".join(kept)
            if name and (measures := matcher.measures(f"{name} {unit}".strip())):
                found.setdefault(frozenset(measures), f"{name} {unit}".strip())
    named = {name for i, h in enumerate(table.headers) if i not in bare for name in matcher.measures(h.text)}
    if len(found) != 1 or named & min(found):
        return table
    (measure,) = found.values()
    years = max(heading(line).period.years for line in table.titles)
    if years > 1 and matcher.counts(measure) and not any(map(table.holds_years, range(len(table.headers)))):
        measure += f" ({years} years)" * (heading(measure).period.years == 1)
    headers = [_renamed(h, measure) if i in bare else h for i, h in enumerate(table.headers)]
    note = f"The title says {shown(measure)}, so the numbers were taken for that."
    return replace(table, headers=headers, notes=(*table.notes, note))


def has_bare_values(table: Table) -> bool:
    return bool(_bare_columns(table))


def presumed(table: Table, spec: Wanted, alone: bool) -> Table:
    """Bare values as the one input that is lacking, unless words or the numbers themselves say otherwise.

    Unless they are `alone`, columns for each sex or year may only be the parts of another input.
    """
    fillers = _FILLERS - {"sex"} | ({"total"} if alone else set())
    bare = [i for i in _bare_columns(table) if set(table.headers[i].heading.words) <= fillers]
    bare = [i for i in bare if table.headers[i].heading.words != ("total",)] or bare
    if len(bare) != 1 or not (alone or table.headers[bare[0]].parts):
        return table
    header, quantity = table.headers[bare[0]], spec.quantity
    labels = [set(table.sample(i)) for i in range(len(table.headers)) if i not in bare]
    texts = [table.page.name, *table.titles, *(c for cells in labels for c in cells if isinstance(c, str))]
    texts += [h.text for i, h in enumerate(table.headers) if alone or not holds_numbers(table, i)]
    own = set(words(f"{quantity.name} {quantity.aliases}"))
    if any((_MEASURES - own).intersection(words(text)) for text in texts):
        return table
    numbers = [found for cell in table.sample(bare[0]) if (found := readings(numeral(text_of(cell))))]
    whole = all(any(number % 1 == 0 for number in found) for found in numbers)
    small = all(min(found) <= 1 for found in numbers)
    units = [unit for text in table.titles if (unit := heading(text).unit)]
    if quantity.is_count and (small or any(unit.is_per for unit in units)):
        return table
    if not quantity.is_count and whole and not small:
        return table
    headers = [_renamed(h, spec.name) if h is header else h for h in table.headers]
    note = f"Nothing says what the numbers in {header.letter} are, so they were taken for {spec.name}."
    return replace(table, headers=headers, notes=(*table.notes, note))


def bare_ages(table: Table) -> Table:
    """Labels without the header that each repeats, as in "Age at death, 1 to 4 years"."""
    columns = list(table.rows.columns)
    for i, header in enumerate(table.headers):
        lead = f"{header.text}, "
        if "age" in words(lead) and all(text_of(cell).startswith(lead) for cell in table.sample(i)[:3]):
            columns[i] = [cell.removeprefix(lead) if isinstance(cell, str) else cell for cell in columns[i]]
    return replace(table, rows=Rows(columns, table.rows.place))


def _before_an_age(label: str) -> str:
    """All that precedes the age group with which a label ends."""
    starts = (gap.end() for gap in re.finditer(" ", label[:200]))
    return next((label[:at] for at in starts if age_readings(label[at:])), "")


def ages_apart(table: Table, matcher: Matcher, mothers: bool) -> Table:
    """Names like "Fertility rate, females 15 to 19 years" as a column of measures and one of ages."""
    whose = r"(?i)[,:;–-]? (?:(?:of |for )?(?:females|women|mothers) )?$" if mothers else r"[,:;–-]? $"
    for i in range(len(table.headers)) if _bare_columns(table) else ():
        if len(distinct := set(table.sample(i))) > _MOST_MEASURES:
            continue
        leads = Counter(_before_an_age(cell) for cell in distinct if isinstance(cell, str))
        names = {lead: re.sub(whose, "", lead) for lead, times in leads.items() if lead and times > 2}
        names = {lead: name for lead, name in names.items() if matcher.measures(name)}
        if not names:
            continue
        parts = {
            cell: (names[lead], cell.removeprefix(lead))
            for cell in set(table.column(i))
            for lead in sorted(names, key=len)
            if isinstance(cell, str) and cell.startswith(lead) and _before_an_age(cell) in (lead, "")
        }
        rows = table.rows.take([at for at, cell in enumerate(table.column(i)) if cell in parts])
        measures, ages = map(list, zip(*map(parts.__getitem__, rows.columns[i]), strict=True))
        columns = [*rows.columns[:i], measures, *rows.columns[i + 1 :], ages]
        headers = [*table.headers, Header("age", "age", table.headers[i].letter)]
        left = [shown(text_of(c)) for c in dict.fromkeys(table.column(i)) if c is not None and c not in parts]
        note = f"The ages were taken from the names in {table.headers[i]}" + (
            f", without the rows for {listed(left, 4)}." if left else "."
        )
        return replace(table, headers=headers, rows=Rows(columns, rows.place), notes=(*table.notes, note))
    return table


def by_measure(table: Table, is_measure: Callable[[str], bool], kept: dict[int, Any]) -> Table:
    """A row for each age and measure becomes a row for each age, and a column for each measure.

    `kept` has the columns that options name, each with the label that it must have, or None.
    """
    if not (values := _bare_columns(table)):
        return table
    for i in range(len(table.headers)):
        if i in values or table.holds_sexes(i) or len(set(table.sample(i))) > _MOST_MEASURES:
            continue
        beside = compress(table.column(i), (cell is not None for cell in table.column(values[0])))
        names = [name for name in dict.fromkeys(beside) if isinstance(name, str)]
        wanted = [name for name in names[:_MOST_MEASURES] if not sexes_of([name]) and is_measure(name)]
        if (
            wanted and sum(bool(age_readings(name)) for name in set(table.sample(i))) < 3
        ):  # "Total men" among ages
            names = [name for name in names if kept.get(i) is None or folded(name) == folded(kept[i])]
            names = names if len(names) <= 20 else [name for name in names if name in wanted]
            firsts: dict[str, str] = {}  # case matters in a symbol such as Lx, but not in a word
            titles = {
                name: firsts.setdefault(name.casefold().strip("*. ") if len(name) > 5 else name, name)
                for name in names
            }
            return _spread(table, i, titles, values, kept) if names else table
    return table


def by_sex(table: Table, matcher: Matcher, kept: dict[int, Any]) -> Table:
    """A row for each age and sex becomes a row for each age, and columns for each sex."""
    found = [i for i in range(len(table.headers)) if table.holds_sexes(i) and i not in kept]
    values = [i for i, h in enumerate(table.headers) if matcher.measures(h.text) and holds_numbers(table, i)]
    values = sorted({*values, *_bare_columns(table)})
    if not found or not values:
        return table
    sexes = sexes_of(cell for cell in dict.fromkeys(table.column(found[0])) if isinstance(cell, str))
    if not sexes:
        return table  # codes, which the user must choose among
    return _spread(table, found[0], {label: _PEOPLE[sex] for label, sex in sexes.items()}, values, kept)


def _spread(table: Table, by: int, names: dict[str, str], values: list[int], kept: Iterable[int]) -> Table:
    """The `values` in a column for each label of the column `by`. Rows with no label among `names` go."""
    columns = [cells if i in values else filled_down(cells) for i, cells in enumerate(table.rows.columns)]
    labels = columns[by]
    ats = [at for at, label in enumerate(labels) if label in names]
    rows, labels = Rows(columns, table.rows.place).take(ats), [names[labels[at]] for at in ats]
    others = [i for i in range(len(table.headers)) if i not in values and (i != by or i in kept)]
    stub = _identifying(table, rows, labels, others, set(kept))
    found: dict[tuple[Any, ...], dict[str, int]] = {}
    for at, (label, *cells) in enumerate(zip(labels, *(rows.columns[i] for i in stub), strict=True)):
        key = tuple(cells)
        while label in (partners := found.setdefault(key, {})):
            key += (None,)  # a repeat stays one, and is refused later
        partners[label] = at
    partners_of = list(found.values())
    firsts = [next(iter(partners.values())) for partners in partners_of]
    made = [(label, i) for label in dict.fromkeys(names.values()) for i in values]
    columns = [picked(rows.columns[i], firsts) for i in stub]
    columns += [[rows.columns[i][p[label]] if label in p else None for p in partners_of] for label, i in made]
    headers = [table.headers[i] for i in stub]
    stated = [set(zip(labels, rows.columns[i], strict=True)) for i in unit_columns(table)]
    for label, i in made:
        each = ({heading(text_of(cell)).unit for of, cell in pairs if of == label} for pairs in stated)
        unit = " ".join(unit.text for units in each if len(units) == 1 for unit in units if unit)
        headers.append(_renamed(table.headers[i], f"{label} {unit}".strip()))

    def place(at: int, column: int | None) -> str:
        label = (
            made[column - len(stub)][0] if column is not None and len(stub) <= column < len(headers) else ""
        )
        return rows.place(partners_of[at].get(label, firsts[at]), None)

    return replace(table, headers=headers, rows=Rows(columns, place))


def _identifying(
    table: Table, rows: Rows, labels: Sequence[str], others: list[int], kept: set[int]
) -> list[int]:
    """The columns that say which rows belong together, and not those about one measure or one cell."""
    chosen: list[int] = []
    keys, told_apart = [0] * len(rows), len(set(labels))
    for i in sorted(others, key=lambda i: i not in kept):
        column = rows.columns[i]
        distinct = set(column)
        shared = len(set(zip(column, labels, strict=True))) > len(distinct) or len(set(labels)) == 1
        numbered: dict[Any, int] = {}
        finer = [numbered.setdefault(pair, len(numbered)) for pair in zip(keys, column, strict=True)]
        apart = len(set(zip(finer, labels, strict=True)))
        ages = any(
            isinstance(cell, str) and not cell.isdigit() and age_readings(cell) for cell in column[:50]
        )
        sure = i in kept or ages or table.holds_sexes(i) or table.holds_years(i)
        if sure or (shared and apart > told_apart) or len(numbered) == len(set(keys)):
            chosen, keys, told_apart = [*chosen, i], finer, apart
    return sorted(chosen)
