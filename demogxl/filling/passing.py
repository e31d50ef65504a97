"""One of our own workbooks as data. Its results pass on by their quantity, and never by how they look."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

from demogxl.core.cautions import Doubt
from demogxl.core.errors import Fault, InputError, shown
from demogxl.core.quantities import AGE, LX, Quantity
from demogxl.filling.stored import OwnWorkbook, Stored, own_workbook, with_results
from demogxl.reading.options import Account, Options, listed, pasted
from demogxl.reading.pages.page import Page
from demogxl.reading.populations.ends import ages_of, labels_of
from demogxl.reading.populations.groups import Labels, matching
from demogxl.reading.populations.source import Source, about
from demogxl.reading.request import PER, SEX, SRB, Request, Wanted
from demogxl.reading.text.cells import age_readings, text_of
from demogxl.reading.text.words import sexes_of, squashed
from demogxl.templates.results import MAIN
from demogxl.templates.spec import Data, Template
from demogxl.xlsx.addresses import column_letters

_RADIX = 100_000
_SEXES = ("female", "male")


class Offer(NamedTuple):
    """A column that a workbook can give, per person."""

    name: str
    quantity: Quantity
    cells: list[Any]
    is_result: bool


def own_source(
    pages: Sequence[Page],
    name: str,
    request: Request,
    given: Mapping[str, Any],
    options: Options,
    sex: str | None,
) -> Source | None:
    """None if it is not ours, or if the user has chosen another table in it. `sex` is the one wanted."""
    sheet = str(options.sheet).strip().casefold()
    chosen = [page for i, page in enumerate(pages, 1) if sheet in (page.name.casefold(), str(i))]
    if options.cells or (any(page.names for page in pages) and chosen and not chosen[0].names):
        return None
    if (workbook := own_workbook(pages)) is None:
        return None
    account, groups = Account(), dict[Labels, Data | str]()
    by, selected = _selected(workbook, request, options)
    for labels, (own_labels, stored) in selected.items():
        if isinstance(stored, str):
            groups[labels] = stored
            continue
        said = [
            sexes_of([label]).get(label)
            for h, label in zip(workbook.by, own_labels, strict=True)
            if squashed(h) == SEX
        ]
        passing = _Passing(
            request, given, options, account, sex, stored.data.settings.get(SEX) or next(iter(said), None)
        )
        try:
            data = passing.data(workbook, stored)
            source = ", ".join(filter(None, (f"Data: {name}", data.source, about(workbook.by, own_labels))))
            groups[labels] = replace(data, source=source, cautions=data.cautions)
        except InputError as refusal:
            if not by:
                raise
            groups[labels] = str(refusal)
    if all(isinstance(found, str) for found in groups.values()):
        raise InputError(str(next(iter(groups.values()))), fault=Fault.UNSOUND_WORKBOOK)
    known = not by and not request.names_sexes and passing.sex in _SEXES
    return Source(by, groups, account, {SEX: str(passing.sex)} if known else {}, checked=True)


def _selected(
    workbook: OwnWorkbook, request: Request, options: Options
) -> tuple[list[str], dict[Labels, tuple[Labels, Stored | str]]]:
    """The group columns that are asked for, and the groups by their labels there."""
    headers, groups = list(map(squashed, workbook.by)), workbook.groups

    def position(name: str, flag: str) -> int:
        letters = [column_letters(i + 1) for i in range(len(headers))]
        if squashed(name) not in headers and str(name).upper() in letters:
            return letters.index(str(name).upper())
        if squashed(name) not in headers:
            there = (
                f"it has {listed(workbook.by)}" if headers else "it holds one population, so leave that out"
            )
            raise InputError(f"{flag}: there is no group column {shown(name)}", cure=there)
        return headers.index(squashed(name))

    for name, wanted in options.where.items():
        if squashed(name) in headers or not (options.join or squashed(name) == SEX):
            at = position(name, "--where")
            if not (found := matching((labels[at] for labels in groups), wanted)):
                there = listed(list(dict.fromkeys(shown(labels[at]) for labels in groups)))
                raise InputError(f"no group has {shown(text_of(wanted))} in {name}", cure=f"it has {there}")
            groups = {labels: stored for labels, stored in groups.items() if labels[at] in found}
    by = [position(name, "--by") for name in options.by if squashed(name) in headers or not options.join]
    by = list(dict.fromkeys([*by, *range(len(headers) * request.tidy)]))
    selected = {tuple(labels[i] for i in by): (labels, stored) for labels, stored in groups.items()}
    if len(selected) < len(groups):
        one = " ".join(
            f"--where {pasted(f'{h}={label}')}" for h, label in zip(workbook.by, min(groups), strict=True)
        )
        cure = f"pick one, as in {one}; or pass --by {' '.join(map(pasted, workbook.by))}"
        raise InputError("it holds several populations", cure=cure, fault=Fault.AMBIGUOUS)
    return [workbook.by[i] for i in by], selected


@dataclass
class _Passing:
    """One stored population, of the sex `sex` if that is known, as the data of a request."""

    request: Request
    given: Mapping[str, Any]
    options: Options
    account: Account
    wanted_sex: str | None
    sex: str | None
    sexes_apart: bool = False  # it has people of each sex, so its other columns are of both

    def data(self, workbook: OwnWorkbook, stored: Stored) -> Data:
        if any(template.name == self.request.name for template in workbook.templates):
            return self._again(stored.data, workbook.is_combined)
        template, stored = with_results(workbook.templates, stored)
        if self.sex in _SEXES and self.wanted_sex and not matching([self.sex], self.wanted_sex):
            problem = f"{shown(self.wanted_sex)} is wanted, but it has {SEX}={self.sex}"
            raise InputError(problem, cure="use a workbook of that sex", fault=Fault.INCONSISTENT)
        sexes = {s.quantity.sex for s in template.inputs if s.name in stored.data.columns}
        tables, self.sexes_apart = _tables(template, stored), sexes >= {*_SEXES}
        taken = max(map(self._taken, tables), key=self._merit, default={})
        if not self._suffices(taken):
            has = listed(list(dict.fromkeys(o.name for table in tables for o in table[1:])), 12) or "nothing"
            wanted = ", or ".join(map(" and ".join, self.request.needs))
            problem = f"it is a workbook of {template.name}, which passes on {has}"
            problem += f" for {SEX}={self.sex}" if self.sex else ""
            problem += f", but {self.request.name} needs {wanted}"
            cure = "add a file with --join, name a result with --column, or name a table's cells with --cells"
            if any(o.quantity and o.quantity.kind == "lived" for o in template.outputs) and "nLx" not in has:
                cure = "start its table at age 0, without which nLx has no radix"
            elif self.request.names_sexes and self.sex:
                cure = f"fill it for the sex that is needed, with --set {SEX}=female or {SEX}=male; or {cure}"
            raise InputError(problem, cure=cure, fault=Fault.MISSING_COLUMN)
        data = self._from(template, taken, stored.data.settings)
        inherited = tuple(f"In the {template.name} workbook: {caution}" for caution in stored.data.cautions)
        return replace(data, cautions=inherited + data.cautions)

    def _again(self, data: Data, is_combined: bool) -> Data:
        """The same template's inputs and settings. A combined workbook has results among them."""
        spare = self.request.spare(self.request.best_needs(data.columns, ())) if is_combined else set()
        spare |= {name for name, header in self.options.columns.items() if not header}
        specs = [spec for spec in self.request.inputs if spec.name in data.columns.keys() - spare]
        if is_combined and not self._suffices(specs):
            raise InputError(
                "it holds results, and not their inputs", cure="use the file that it was made from"
            )
        self.account.use(
            f"Took the inputs and settings of its {self.request.name}: {', '.join(s.name for s in specs)}"
        )
        kept = (
            reduce(lambda text, doubt: text.replace(doubt, ""), Doubt, c).strip() for c in data.cautions
        )  # the rest is judged again
        columns = {spec.key: self._scaled(spec, data.columns[spec.name], 1) for spec in specs}
        return Data(
            columns,
            self.request.read_settings({**data.settings, **self.given}),
            "",
            tuple(filter(None, kept)),
        )

    def _scaled(self, spec: Wanted, cells: Sequence[Any], factor: float) -> Sequence[Any]:
        factor *= self.options.scale.get(spec.name, 1)
        return cells if factor == 1 or spec.kind != "number" else [cell and cell * factor for cell in cells]

    def _suffices(self, specs: Any) -> bool:
        return any({spec.name for spec in specs} >= set(need) for need in self.request.needs)

    def _merit(self, taken: dict[Wanted, Offer]) -> tuple[bool, int]:
        return self._suffices(taken), sum(offer.is_result for offer in taken.values())

    def _taken(self, table: list[Offer]) -> dict[Wanted, Offer]:
        """The column of a table for each input. Of alternatives, only the preferred are taken."""
        key, *others = table
        specs = [spec for spec in self.request.inputs if spec.quantity.root is key.quantity.root]
        found: dict[Wanted, Offer] = {}
        for spec in self.request.inputs if specs else ():
            if offer := self._offer(spec, [offer for offer in others if offer not in found.values()]):
                found[spec] = offer
        names = {spec.name for spec in (*specs, *found)}
        named = names & {name for name, header in self.options.columns.items() if header}
        needs = self.request.whole_needs or self.request.needs
        best = max(needs, key=lambda need: (len(named & {*need}), {*need} <= names, len(names & {*need})))
        spare = {name for need in needs for name in need} - {*best} - named
        return dict.fromkeys(specs[:1], key) | {
            spec: offer for spec, offer in found.items() if spec.name not in spare
        }

    def _offer(self, spec: Wanted, offers: list[Offer]) -> Offer | None:
        if (header := self.options.columns.get(spec.name)) is not None:
            return next(
                (offer for offer in offers if offer.name == text_of(header).removeprefix("result_")), None
            )
        wanted = spec.quantity
        sex = wanted.sex or next(
            (s for s in _SEXES if self.wanted_sex and matching([s], self.wanted_sex)), None
        )
        fitting = [o for o in offers if o.quantity.root is wanted.root]
        fitting = [o for o in fitting if o.is_result or o.quantity.sex in (wanted.sex, sex)]
        own = [
            offer
            for offer in fitting
            if (offer.quantity.sex or self.sex) == sex or not (sex or offer.quantity.sex)
        ]
        other_sex = any(
            s.quantity.root is wanted.root and s.quantity.sex not in (None, sex) for s in self.request.inputs
        )
        if (
            own
            or (sex and self.sexes_apart and wanted.is_count)
            or (wanted.sex and (other_sex or wanted.is_count))
        ):
            return next(iter(own), None)
        return next((o for o in fitting if (o.quantity.sex or self.sex) not in _SEXES), None)

    def _from(self, template: Template, taken: dict[Wanted, Offer], stored: Mapping[str, Any]) -> Data:
        sexes = {offer.quantity.sex for offer in list(taken.values())[1:]}
        self.sex = self.sex or (sexes.pop() if len(sexes) == 1 else None)
        found = {SEX: self.sex} if self.request.by_sex and self.sex in _SEXES else {}
        found |= {s.name: stored[SRB] for s in self.request.settings if s.name == SRB and SRB in stored}
        if self.wanted_sex and not self.sex:
            self.account.note(f"The workbook does not say its sex, and was taken for {self.wanted_sex}.")
        settings = self.request.read_settings({**found, **self.given})
        (key, labels), *others = taken.items()
        height = max(len(offer.cells) for _, offer in others)
        columns: dict[Quantity, Any] = {key.key: labels.cells[:height]}
        cautions = []
        if key.key is AGE and height < len(labels.cells) and not self.request.childbearing:  # nobody is older
            columns[AGE][-1] = f"{age_readings(columns[AGE][-1])[0].lower:g}+"
        for spec, offer in others:
            per = (settings.get(PER) or 1) if spec.quantity.is_per else 1
            columns[spec.key] = self._scaled(spec, [*offer.cells, *[None] * (height - len(offer.cells))], per)
            if spec.quantity.sex and not offer.quantity.sex and self.sex != spec.quantity.sex:
                stated = f"has {SEX}={self.sex}" if self.sex else "does not say its sex"
                if spec.name not in self.options.columns:
                    cautions.append(
                        f"{spec.name} must be of {spec.quantity.sex}s, but the workbook {stated}; "
                        f"fill that with {spec.quantity.sex}s' data and --set {SEX}={spec.quantity.sex}."
                    )
        what = (f"{spec.name} from its {'result' if o.is_result else 'input'} {o.name}" for spec, o in others)
        sex = f"; {SEX}={self.sex}" * (self.sex in _SEXES)
        self.account.use(f"It is a workbook of {template.name}. Took {'; '.join(what)}{sex}")
        return Data(columns, settings, f"from {template.name}", tuple(cautions))


def _tables(template: Template, stored: Stored) -> list[list[Offer]]:
    """Its tables, each led by what its rows are about. An input that a result corrects is in none."""
    results = {output: cells for output, cells in (stored.results or {}).items() if cells}
    corrected = {name for output in template.outputs for name in output.corrects}
    per, columns = stored.data.settings.get(PER) or 1, stored.data.columns
    inputs = [
        Offer(s.name, s.quantity, [c and c / per for c in cells] if s.quantity.is_per else list(cells), False)
        for s in template.inputs
        if (cells := columns.get(s.name)) and s.kind != "matrix" and not s.lead and s.name not in corrected
    ]
    tables = []
    for name in dict.fromkeys([*(o.table for o in template.outputs if o.table != MAIN), MAIN]):
        own = [
            Offer(o.name, o.quantity, cells if o.per == 1 else [c and c / o.per for c in cells], True)
            for o, cells in results.items()
            if o.table == name and o.quantity
        ]
        if not template.has_own_rows(name):
            tables.append(_per_birth([*inputs[:1], *own, *inputs[1:]]))
        elif own and sum(offer.quantity.is_key for offer in own) == 1:
            tables.append(_per_birth([_labelled(own[0], inputs), *own[1:]]))
    tables += [inputs] * template.has_own_rows(MAIN)
    return [table for table in tables if len(table) > 1 and table[0].quantity.is_key]


def _labelled(key: Offer, inputs: list[Offer]) -> Offer:
    """Lower bounds as labels. The last group is open, unless that of the input is closed."""
    if (
        key.quantity.root is not AGE
        or not all(type(cell) is float for cell in key.cells)
        or len(key.cells) < 2
    ):
        return key
    given = (
        ages_of(Data({AGE: inputs[0].cells}, {}, "")) if inputs and inputs[0].quantity.root is AGE else None
    )
    closed = given and given.closed_label and not key.quantity.of_mothers
    end = given.upper[-1] if given and closed else float("inf")
    return (
        key
        if key.quantity.of_mothers or key.quantity.exact
        else key._replace(cells=labels_of([*key.cells, end]))
    )


def _per_birth(table: list[Offer]) -> list[Offer]:
    """Person-years on a radix that the next template can tell. A table that starts after 0 has none."""
    survivors = next((offer for offer in table if offer.quantity is LX and offer.is_result), None)
    if survivors is None:
        return table
    from_birth = [reading.lower for reading in age_readings(table[0].cells[0])][:1] == [0]
    return [
        offer._replace(cells=[c and c * _RADIX / survivors.cells[0] for c in offer.cells]) if lived else offer
        for offer in table
        if not (lived := offer.quantity.kind == "lived") or from_birth
    ]
