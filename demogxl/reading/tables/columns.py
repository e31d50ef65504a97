"""Which column of a table goes into each input that is wanted."""

import contextlib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from demogxl.core.arguments.numerals import readings
from demogxl.core.arguments.readers import plain_word
from demogxl.core.errors import Fault, InputError, shown
from demogxl.core.quantities import AGE, MX, Quantity
from demogxl.reading.options import Account, Options, listed, pasted
from demogxl.reading.pages.page import NoValue
from demogxl.reading.request import SEX, Request, Wanted
from demogxl.reading.tables.agreement import discord, other_level
from demogxl.reading.tables.headers import Fit, Matcher
from demogxl.reading.tables.statements import stating_columns
from demogxl.reading.tables.table import Header, Table
from demogxl.reading.text.cells import (
    TOTAL,
    age_readings,
    is_numeric,
    is_period,
    is_words,
    says,
    text_of,
)
from demogxl.reading.text.words import squashed, words


def by_input(request: Request, given: Mapping[str, Any], flag: str) -> dict[str, Any]:
    """An option's values under the proper names of the inputs that they are for."""
    names = [spec.name for spec in request.inputs]
    found = {}
    for name, value in given.items():
        meant = (
            [name] if name in names else [known for known in names if squashed(known) == squashed(str(name))]
        )
        if not meant:
            raise InputError(f"{flag}: {request.name} has no column {shown(name)}; it has {', '.join(names)}")
        found[meant[0]] = value
    return found


class Chooser:
    """`given` maps inputs to the headers that the user named; an empty one leaves its input out."""

    def __init__(self, request: Request, options: Options, settings: Mapping[str, Any]) -> None:
        self.request, self.matcher, self.sex = request, Matcher(request), settings.get(SEX)
        self.settings = settings
        given = by_input(request, options.columns, "--column")
        self.given = {name: text_of(header) for name, header in given.items()}
        self.grouping = (*options.by, *options.where)

    def _candidates(self, table: Table) -> dict[str, dict[int, Fit]]:
        """For each input that has any, the columns that could be it."""
        found = {
            name: dict.fromkeys(table.named(header) if header else (), Fit.PLAIN)
            for name, header in self.given.items()
        }
        if self.request.partial:  # each column serves once, and another file may have the rest
            age = self.request.key()
            owners = {tuple(columns): name for name, columns in reversed(found.items())}
            found = {
                name: c if owners[tuple(c)] == name else {}
                for name, c in found.items()
                if c or not age or name != age.name
            }
        named = set(found)
        taken = {i for columns in found.values() for i in columns}
        # "Total deaths" may be a setting or the deaths by age. A setting does not change from row to row.
        taken |= {
            i
            for i in setting_columns(self.request, table).values()
            if len(set(table.column(i)[:3]) - {None}) < 2
        }
        taken |= {i for name in self.grouping for i in table.named(name)}
        free = [
            i
            for i in range(len(table.headers))
            if i not in taken and table.has_data(i) and not table.headers[i].made
        ]
        for i in free:
            for name, fit in self.matcher.fits(table.headers[i]).items():
                if name not in named:
                    found.setdefault(name, {})[i] = fit
        for spec in self.request.inputs:
            first = next((s.name for s in self.request.inputs if s.quantity.later is spec.quantity), "")
            if spec.name not in found and first not in named:
                dated = {
                    year: i for i in found.get(first, ()) if (year := table.headers[i].heading.period.dates)
                }
                if len(dated) == len(found.get(first, ())) == 2:
                    found[first], found[spec.name] = ({dated[year]: Fit.PLAIN} for year in sorted(dated))
            if spec.name in found:
                continue
            if spec.kind == "matrix":
                # Its columns may be named like inputs that are not used with it.
                beside = {name for names in self.request.needs if spec.name not in names for name in names}
                beside -= {name for names in self.request.needs if spec.name in names for name in names}
                others = {i for name, columns in found.items() if name not in beside for i in columns}
                rest = [i for i in free if i not in others and _is_matrix_column(table, i)]
                found[spec.name] = dict.fromkeys(rest if len(rest) > 1 else (), Fit.PLAIN)
            elif spec is self.request.key() and spec.kind != "number":
                unnamed = [i for i in free if not any(i in columns for columns in found.values())]
                found[spec.name] = dict.fromkeys(_known_by_content(table, spec, unnamed), Fit.PLAIN)
        return {name: columns for name, columns in found.items() if columns}

    def _needs(self, candidates: Mapping[str, Any]) -> tuple[str, ...]:
        named = {name for name, header in self.given.items() if header}
        return self.request.best_needs(candidates, named & set(candidates) if self.request.partial else named)

    def doubts(self, table: Table) -> int:
        """How many columns too many could be the inputs of numbers."""
        found = self._candidates(table)
        return sum(len(found.get(s.name, [0])) - 1 for s in self.request.inputs if s.kind == "number")

    def suggestion(self, table: Table) -> str:
        """How to supply what a table lacks. The columns in the example are the likeliest of those left."""
        taken = {i for columns in self._candidates(table).values() for i in columns}
        taken |= {i for name in self.grouping for i in table.named(name)}
        free = [
            i
            for i in range(len(table.headers))
            if i not in taken and not table.holds_years(i) and not table.headers[i].made
        ]
        pairs = []
        for spec in (spec for spec in self.request.inputs if spec.name in self.lacks(table)):
            test = {"age": age_readings, "label": is_words}.get(spec.kind, is_numeric)
            fit = [i for i in free if 2 * sum(bool(test(c)) for c in table.sample(i)) > len(table.sample(i))]
            fit.sort(
                key=lambda i: (
                    spec.kind == "number" and squashed(table.headers[i].text) not in ("value", "total"),
                    spec.kind == "number" and 4 * len(set(table.sample(i))) < len(table.sample(i)),  # codes
                )
            )
            if not fit or (
                spec.quantity.is_count and any(map(self.matcher.counts, (h.text for h in table.headers)))
            ):
                return f"name the column of {spec.name} with --column, or the file that has it with --join"
            free.remove(fit[0])
            name = spec.name
            if self.request.partial and spec.kind == "number" and _are_whole(table.sample(fit[0])):
                name = next(
                    (s.name for s in self.request.inputs if s.quantity.is_count and s.name not in self.given),
                    name,
                )
            pairs.append(f"--column {pasted(f'{name}={table.name_of(fit[0])}')}")
        return f"say which column holds what, as in {' '.join(pairs)}"

    def lacks(self, table: Table) -> list[str]:
        """The inputs for which the table has no column."""
        candidates = self._candidates(table)
        named = [name for name, header in self.given.items() if header and not self.request.partial]
        wanted = [*self._needs(candidates), *named]
        return [name for name in dict.fromkeys(wanted) if name not in candidates]

    def one_lacking(self, table: Table) -> tuple[Wanted, bool] | None:
        """The one input of numbers that would complete a table, and whether the table has no other."""
        present = set(self._candidates(table))
        lacking = {
            name for need in self.request.needs if len(rest := set(need) - present) == 1 for name in rest
        }
        numbers = [spec for spec in self.request.inputs if spec.kind == "number" and not spec.quantity.is_key]
        found = [spec for spec in numbers if {spec.name} == lacking - set(self.given)]
        if not found or not self.lacks(table):
            return None
        return found[0], not any(spec.name in present for spec in numbers)

    def choose(self, table: Table, reserved: Iterable[int], account: Account) -> dict[str, list[int]]:
        """The column of each input, or the columns of a matrix. `reserved` ones have another use."""
        candidates = self._candidates(table)
        if not self.request.partial:
            candidates = self._in_agreement(table, candidates, account)
        needs = self._needs(candidates)
        spare = self.request.spare(needs) - set(self.given)
        chosen = {}
        for spec in self.request.inputs:
            if spec.name not in candidates or spec.name in spare:
                continue
            fits = candidates[spec.name]
            chosen[spec.name] = list(fits) if spec.kind == "matrix" else [self._one(table, spec, fits)]
        self._without_a_divisor(table, chosen, needs, account)
        self._check_apart(table, chosen, candidates)
        self._check_corner(table, chosen)
        described = [
            f"{name} from {listed([str(table.headers[i]) for i in columns], 3)}"
            for name, columns in chosen.items()
        ]
        account.used.append("Used " + "; ".join(described))
        used = {*reserved, *(i for columns in chosen.values() for i in columns)}
        if unused := [
            str(h)
            for i, h in enumerate(table.headers)
            if i not in used and h.text and not h.made and table.has_data(i)
        ]:
            account.used.append(f"Not used: {listed(unused)}")
        return chosen

    def _in_agreement(
        self, table: Table, candidates: dict[str, dict[int, Fit]], account: Account
    ) -> dict[str, dict[int, Fit]]:
        """Without preferred inputs that others contradict, if those agree and would serve."""
        specs = {s.key: s for s in self.request.inputs if s.name in candidates and s.kind != "matrix"}
        if AGE not in specs or sum(set(need) <= set(candidates) for need in self.request.needs) < 2:
            return candidates
        columns: dict[Quantity, int] = {}
        for quantity, spec in specs.items():
            with contextlib.suppress(InputError):
                columns[quantity] = self._one(table, spec, candidates[spec.name])
        if (age := columns.pop(AGE, None)) is None:
            return candidates
        columns |= stating_columns(table, [table.headers[i] for i in columns.values()], columns.values())
        opposed, agreed = discord(table, age, columns)
        opposed &= set(specs)
        while wrong := [
            q for q in opposed if specs[q].name in set(self._needs(candidates)) - set(self.given)
        ]:
            name, header = specs[wrong[0]].name, table.headers[columns[wrong[0]]]
            rest = {other: fits for other, fits in candidates.items() if other != name}
            others = listed(
                [str(table.headers[i]) for q, i in columns.items() if q in (agreed or opposed - {*wrong})]
            )
            if not agreed:
                account.caution(
                    f"{header} was taken for {name}, but does not agree with {others}; pass --column "
                    f"{name}= to leave it out, or --column {name}={pasted(header.short)} if it is right."
                )
                break
            if not set(self._needs(rest)) <= set(rest):
                break
            account.note(f"{header} does not agree with {others}, and was not taken for {name}.")
            candidates = rest
        plain = not any(table.headers[i].heading.unit for i in columns.values())
        taken = MX in specs and specs[MX].name in set(self._needs(candidates)) - set(self.given)
        if plain and taken and not opposed and (other := other_level(table, age, columns)):
            name, header = specs[MX].name, table.headers[columns[MX]]
            account.caution(
                f"{header} was taken for {name}, but its level is not that of "
                f"{table.headers[columns[other]]}; pass --column {name}= to leave it out, "
                f"or --column {name}={pasted(header.short)} if it is right."
            )
        return candidates

    def _without_a_divisor(
        self, table: Table, chosen: dict[str, list[int]], needs: tuple[str, ...], account: Account
    ) -> None:
        """Where an input may be a total or a mean, a mean is not divided by the people again."""
        for spec in (s for s in self.request.inputs if s.quantity.is_count and s.name in chosen):
            header = table.headers[chosen[spec.name][0]]
            if "average" not in {*header.heading.words} & {*words(spec.quantity.aliases)}:
                continue
            if all(text_of(cell).isdigit() for cell in table.sample(chosen[spec.name][0])):
                continue  # totals, whatever the header says
            fewer = next((n for n in self.request.needs if spec.name in n and {*n} < {*needs}), needs)
            for name in ({*needs} - {*fewer}) & set(chosen):
                if name in self.given:
                    raise InputError(f"{header} holds means, which need no {name}; pass --column {name}=")
                account.note(f"{header} holds means, so the {name} are not needed.")
                del chosen[name]

    def _as_set(self, table: Table, spec: Wanted, fits: dict[int, Fit]) -> dict[int, Fit]:
        """The columns that agree with the settings: for parent=mother, not "Father alive"."""
        for setting in self.request.settings if spec.kind == "number" else ():
            wanted = self.settings.get(setting.name)
            if wanted not in setting.options or not {*setting.options} <= {*words(spec.quantity.aliases)}:
                continue  # the input is not named after each of its options
            others = {*setting.options} - {wanted}
            said = {i: others & {*table.headers[i].heading.words} for i in fits}
            if all(said.values()):
                i = min(said)
                meant = pasted(f"{spec.name}={table.letter_of(i)}")
                raise InputError(
                    f"{table.headers[i]} is not for {setting.name}={wanted}; pass --set "
                    f"{setting.name}={min(said[i])}, or if the header is wrong, --column {meant}"
                )
            fits = {i: fit for i, fit in fits.items() if not said[i]}
        return fits

    def _one(self, table: Table, spec: Wanted, fits: dict[int, Fit]) -> int:
        if spec.name in self.given and table.named(self.given[spec.name]):
            return table.index(self.given[spec.name], "--column")
        fits = self._as_set(table, spec, fits)
        sex = spec.quantity.sex if spec.quantity.is_count and not self.sex else self.sex
        rivals = [i for i in fits if sex and table.headers[i].heading.sex == sex] or list(fits)
        best = max(fits[i] for i in rivals)
        rivals = [i for i in rivals if fits[i] == best]
        if spec.kind == "age":  # lower bounds beside labels, which say more
            rivals.sort(key=lambda i: all(map(is_numeric, table.sample(i))))
        if not all(_agree(spec, table.column(rivals[0]), table.column(i)) for i in rivals[1:]):
            cure = f"choose one, as in --column {spec.name}={pasted(table.letter_of(rivals[0]))}"
            if not sex and {"male", "female"} <= {table.headers[i].heading.sex for i in rivals}:
                cure = "choose a sex, as in --set sex=female, or take them all with --by sex"
            raise InputError(
                f"{spec.name} could be {listed([str(table.headers[i]) for i in rivals])}",
                cure=cure,
                fault=Fault.AMBIGUOUS,
            )
        return rivals[0]

    def _check_corner(self, table: Table, chosen: dict[str, list[int]]) -> None:
        """A matrix headed "Destination / origin" runs the other way."""
        for spec in self.request.inputs:
            if spec.kind != "label" or spec.name not in chosen or spec.name in self.given:
                continue
            header = table.headers[chosen[spec.name][0]]
            first = re.split(r"[/\\]", header.text)[0]
            if first != header.text and set(self.matcher.fits(Header(first, first, ""))) - {spec.name}:
                cure = f"turn the table round, or pass --column {spec.name}={header.short}"
                raise InputError(f"{header} suggests that the rows are not the {spec.name}; {cure}")

    def _check_apart(self, table: Table, chosen: dict[str, list[int]], candidates: dict[str, Any]) -> None:
        """Refuse one column for two inputs, and one sex's events with another's population."""
        owners: dict[int, str] = {}
        for name, (i, *_) in chosen.items():
            if (other := owners.setdefault(i, name)) != name and not {name, other} <= set(self.given):
                short = pasted(table.letter_of(i))
                cure = f"say which, with --column {other}={short} or --column {name}={short}"
                raise InputError(
                    f"{table.headers[i]} could be {other} or {name}", cure=cure, fault=Fault.AMBIGUOUS
                )
        if not self.request.by_sex:
            return
        numbers = [s.name for s in self.request.inputs if s.kind == "number" and s.name in chosen]
        sexes = {name: table.headers[chosen[name][0]].heading.sex for name in numbers}
        for name in set(numbers) - set(self.given):
            for other in numbers:
                offered = {table.headers[i].heading.sex for i in candidates[name]}
                if sexes[other] in ("male", "female") and sexes[name] != sexes[other] and offered != {None}:
                    pair = " and ".join(str(table.headers[chosen[n][0]]) for n in (name, other))
                    meant = f"--column {name}={pasted(table.letter_of(chosen[name][0]))}"
                    raise InputError(f"{pair} are not of the same sex; if that is meant, pass {meant}")


def setting_columns(request: Request, table: Table) -> dict[str, int]:
    """The columns named like a setting. The name must be exact: a column "year" is not the setting years.

    Where an input has that name too, as with "standard", a column of numbers is the input.
    """
    found: dict[str, int] = {}
    inputs = {plain_word(alias) for spec in request.inputs for alias in spec.quantity.names}
    for i, header in enumerate(table.headers):
        name = SEX if table.holds_sexes(i) else plain_word(header.text)
        numbers = name in inputs and any(readings(text_of(cell)) for cell in table.sample(i))
        for setting in request.settings:
            named = name in (plain_word(setting.name), plain_word(setting.header or setting.name))
            if named and not (numbers and setting.options):
                found.setdefault(setting.name, i)
    return found


def _known_by_content(table: Table, spec: Wanted, free: list[int]) -> list[int]:
    """Columns of labels with an unknown header: groups like 15-19, or what stands first."""
    first = [i for i in free[:1] if not any(table.has_data(j) for j in range(i))]
    if spec.kind == "age":
        found = [i for i in free if _holds_age_groups(table.sample(i))]
        found = [i for i in found if "code" not in table.headers[i].heading.words] or found
        return found or [
            i for i in first if not table.headers[i].text and _holds_bounds(table.column(i)[:50])
        ]
    return [i for i in first if not table.headers[i].text or all(map(is_words, table.column(i)[:2]))]


def _are_whole(cells: list[Any]) -> bool:
    """Whether numbers look like counts: none has a fraction, unless its mark may group thousands."""
    return not any(re.search(r"^0[.,]|[.,](?![0-9]{3}\b)[0-9]", text_of(cell)) for cell in cells)


def _is_matrix_column(table: Table, i: int) -> bool:
    header = table.headers[i]
    holds_numbers = any(is_numeric(cell) or isinstance(cell, NoValue) for cell in table.column(i))
    return bool(header.text) and not says(TOTAL, header.own) and holds_numbers


def _holds_age_groups(cells: list[Any]) -> bool:
    ranges = [
        cell
        for cell in cells
        if isinstance(cell, str)
        and not is_period(cell)
        and not is_numeric(cell)
        and any(max(r[1:]) < 125 for r in age_readings(cell))
    ]
    return len(set(ranges)) >= 3 and len(ranges) > sum(cell is not None for cell in cells) / 2


def _holds_bounds(cells: list[Any]) -> bool:
    """Lower bounds of age groups, and not the numbers of the rows."""
    lowers = [found[0].lower for cell in cells if (found := age_readings(cell))]
    return len(lowers) >= 3 and all(age % 5 == 0 or age == 1 for age in lowers) and max(lowers) < 125


def _agree(spec: Wanted, these: list[Any], those: list[Any]) -> bool:
    """Whether two columns say the same, so that it does not matter which is taken."""
    if spec.kind != "age":
        return these == those
    pairs = [(age_readings(a), age_readings(b)) for a, b in set(zip(these, those, strict=True))]
    both = [{r.lower for r in a} & {r.lower for r in b} for a, b in pairs if a and b]
    return len(both) > len(pairs) / 2 and all(both)
