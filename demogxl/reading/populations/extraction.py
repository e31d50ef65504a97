"""The rows of one population as named columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import AGE, Quantity
from demogxl.reading.options import Account, Options, pasted
from demogxl.reading.populations.ages import RepeatedKey
from demogxl.reading.populations.groups import column_settings, splitting
from demogxl.reading.populations.matrices import blank_the_diagonal, matrix_data
from demogxl.reading.populations.numbers import NumberColumn, proven_mark
from demogxl.reading.populations.ordering import Ordering, as_label
from demogxl.reading.populations.reached import in_completed_years, says_reached, titled_reached
from demogxl.reading.populations.rows import Sorted, no_age, sort_out
from demogxl.reading.populations.stated import Statements
from demogxl.reading.populations.totals import (
    doubts_of_total,
    is_total,
    settle_not_stated,
)
from demogxl.reading.request import SEX, Population, Request
from demogxl.reading.tables.table import Row, Table, filled_down, picked
from demogxl.reading.text.cells import (
    TOTAL,
    age_readings,
    folded,
    is_total_label,
    says,
    shapes,
    text_of,
)
from demogxl.reading.text.words import sexes_of

_OF_EVENTS = ("events", "rate", "chance", "survivors")


class Extractor:
    """`chosen` has each input's columns, and `supplying` the column of each setting that has one."""

    def __init__(
        self,
        request: Request,
        table: Table,
        chosen: Mapping[str, list[int]],
        supplying: Mapping[str, int],
        options: Options,
        account: Account,
    ) -> None:
        self.request, self.table, self.chosen, self.supplying = request, table, chosen, supplying
        self.options, self.account = options, account
        self.key_spec = request.key(chosen)
        self.key = chosen[self.key_spec.name][0] if self.key_spec else None
        self.aged = self.key_spec is not None and self.key_spec.kind == "age"
        self.columns = [
            NumberColumn(spec, table, i, options, account)
            for spec in request.inputs
            for i in chosen.get(spec.name, ())
            if spec.kind in ("number", "matrix")
        ]
        self.values = [column for column in self.columns if column.index != self.key]
        self.labels = [chosen[s.name][0] for s in request.inputs if s.kind == "label" and s.name in chosen]
        self._by_age = self.key_spec is not None and self.key_spec is request.age  # and not by duration
        self._order = Ordering(
            self.key_spec,
            self.key,
            self.aged,
            self._by_age,
            self.columns,
            self.values,
            self.labels,
            request.tidy,
            account,
        )
        self.sexes: dict[str, str] = {}  # what the labels of the column for sex mean
        self.by: list[int] = []
        self._taken: list[Row] = []  # the rows of the latest population, and its columns' factors
        self._factors: list[float] = []
        self._plans: dict[Any, tuple[list[int], list[float], Population]] = {}
        self._statements: Statements | None = None
        # People are counted on a day, when the age that they have reached is their completed age.
        dated = self._by_age and any(c.spec.quantity.kind in _OF_EVENTS for c in self.values)
        headers = [table.headers[i] for columns in chosen.values() for i in columns]
        self._reached = dated and titled_reached(table, headers)
        others = range(len(table.headers)) if dated else ()
        self._age_definitions = [i for i in others if any(map(says_reached, set(table.sample(i))))]
        tables = request.separate_tables(chosen)
        self.parts = [
            Extractor(request, table, {name: chosen[name] for name in names}, supplying, options, account)
            for names in tables
            if len(tables) > 1
        ]

    def learn_marks(self) -> None:
        texts = {
            c: set(shapes([x for x in self.table.column(c.index) if type(x) is str])) for c in self.columns
        }
        neighbours = proven_mark(set().union(*texts.values()))
        for column in self.columns:
            column.learn_mark(texts[column], neighbours)
        for part in self.parts:
            part.learn_marks()
        if SEX in self.supplying:
            self.sexes = sexes_of(
                c for c in set(self.table.column(self.supplying[SEX])) if isinstance(c, str)
            )

    def narrow(self, table: Table) -> None:
        """Go on with some of the rows."""
        self.table = table
        for column in self.columns:
            column.table = table
        for part in self.parts:
            part.narrow(table)

    @cached_property
    def _plain(self) -> list[list[float | None]]:
        return [column.plain_numbers() for column in self.columns]

    @cached_property
    def _ranks(self) -> list[int]:
        """For each row, how early its key first occurs."""
        keys = self.table.column(self.key or 0)
        return list(map({key: i for i, key in enumerate(dict.fromkeys(keys))}.__getitem__, keys))

    def keep_statements(self, results: Sequence[Row], labels: Sequence[int]) -> None:
        """`results` are lines of the table as it was, and the columns `labels` tell whose each is."""
        if self._by_age and self.key is not None and not self.request.tidy:
            self._statements = Statements(self.table, self.key, self.values, self.options, results, labels)

    def population(self, ats: Sequence[int], given: Mapping[str, Any], source: str) -> Population:
        return self._finished(self._of_rows(ats, given, source), ats)

    def whole(self, given: Mapping[str, Any], source: str) -> Population:
        return self._finished(self.data(self._all_rows(), given, source), range(len(self.table.rows)))

    def _finished(self, found: Population, ats: Sequence[int]) -> Population:
        """With what the file states of it, and by completed age."""
        if self._statements and (stated := self._statements.of(ats)):
            found = replace(found, stated=stated)
        reached = self._reached or any(
            says_reached(self.table.column(i)[ats[0]]) for i in self._age_definitions
        )
        if not reached:
            return found
        insisted = self.request.name_of(AGE) in self.options.columns
        return in_completed_years(
            found, self.request, self.table.name_of(self.key or 0), insisted, self.account
        )

    def _of_rows(self, ats: Sequence[int], given: Mapping[str, Any], source: str) -> Population:
        """The rows `ats`. Plain numbers beside the labels of an earlier population are read as that was."""
        if self.key is None or not self._is_simple:
            return self.data(self.table.rows.some(ats), given, source)
        if not isinstance(ats, range):  # scattered rows come in any order
            ats = sorted(ats, key=self._ranks.__getitem__)
        labels = tuple(tuple(picked(self.table.column(i), ats)) for i in (self.key, *self.supplying.values()))
        numbers = [picked(column, ats) for column in self._plain]
        plain = not any(None in column for column in numbers)
        if plain and (plan := self._plans.get(labels)):
            order, factors, like = plan
            columns = dict(like.columns)
            for column, values, factor in zip(self.columns, numbers, factors, strict=True):
                values = picked(values, order) if order else values
                columns[column.spec.key] = values if factor == 1 else [_tidy(v, factor) for v in values]
            return Population(columns, like.settings, source)
        rows = self.table.rows.some(ats)
        found = self.data(rows, given, source)
        as_listed = len(self._taken) == len(rows) == len({row.at for row in self._taken})
        if plain and as_listed and all(map(any, numbers)):
            position = {at: i for i, at in enumerate(ats)}
            order = [position[row.at] for row in self._taken]
            self._plans[labels] = order if order != sorted(order) else [], self._factors, found
        return found

    @cached_property
    def _is_simple(self) -> bool:
        """Ages and columns of numbers, whose unit does not depend on what they add up to."""
        units = [column.header.heading.unit for column in self.columns]
        lists = not (self.parts or self.labels or any(c.spec.kind == "matrix" for c in self.columns))
        return self.aged and lists and not any(unit and unit.kind == "percent" for unit in units)

    def _all_rows(self) -> list[Row]:
        """The table as one population. One far too long for that is refused before its rows are made."""
        rows, first = self.table.rows, dict[Any, int]()
        for at, label in enumerate(
            rows.columns[self.key or 0] if self._is_simple and len(rows) > 5000 else ()
        ):
            if age_readings(label) and first.setdefault(label, at) != at:
                raise self._long_table(rows[first[label]], rows[at])
        return list(rows)

    def data(self, rows: Sequence[Row], given: Mapping[str, Any], source: str) -> Population:
        if self.parts:
            each = [part.data(part._own(rows), given, source) for part in self.parts]
            return Population(
                {n: c for data in each for n, c in data.columns.items()},
                each[0].settings,
                source,
                tuple(caution for data in each for caution in data.cautions),
            )
        found = sort_out(rows, self.key, self.aged, self.labels)
        try:
            labelled = self._order.labelled(found, rows)
        except RepeatedKey as repeat:
            raise self._long_table(*repeat.rows) from None
        rows = self._taken = [row for _, row in labelled]
        settings = self._settings(rows, given)
        if self.key is not None and not self.aged:
            blank_the_diagonal(rows, self.key, [c for c in self.columns if c.spec.kind == "matrix"])
        # A total that was left out by name may have a column of the matrix too.
        gone = {folded(row.cells[self.key or 0]) for row in found.data} - {folded(k) for k, _ in labelled}
        kept = [
            c
            for c in self.columns
            if self.aged or c.spec.kind != "matrix" or folded(c.header.own) not in gone
        ]
        numbers = {
            c: list(map(c.number if self._by_age and c.spec.kind == "number" else c.known, rows))
            for c in kept
        }
        cautions = self._totals(found, [*rows, *found.not_stated])
        if found.not_stated and self.key is not None:
            settle_not_stated(found.not_stated, self.key, numbers, self.options.not_stated, self.account)
        self._factors = [column.factor(rows, values, settings) for column, values in numbers.items()]
        for values, factor in zip(numbers.values(), self._factors, strict=True):
            values[:] = [_tidy(value, factor) for value in values]
        columns: dict[Quantity, Any] = {}
        for spec in self.request.inputs:
            own = {column.header: values for column, values in numbers.items() if column.spec is spec}
            if spec.name not in self.chosen:
                continue
            if spec.kind == "matrix":
                columns[spec.key] = matrix_data(spec, own, [label for label, _ in labelled], self.account)
            elif spec.kind == "number":
                (columns[spec.key],) = own.values()
            elif spec is self.key_spec:
                columns[spec.key] = [label for label, _ in labelled]
            else:
                columns[spec.key] = [as_label(row.cells[self.chosen[spec.name][0]]) for row in rows]
        return Population(columns, settings, source, tuple(cautions))

    def _own(self, rows: Sequence[Row]) -> list[Row]:
        """The rows of one of two tables side by side. The word for a total may stand in the other."""
        indices = [i for columns in self.chosen.values() for i in columns]
        own = [row for row in rows if any(row.cells[i] is not None for i in indices)]
        plain = [row for row in own if not any(says(TOTAL, cell) for cell in row.cells)]
        return [
            row
            for row in own
            if row in plain or says(TOTAL, row.cells[self.key or 0]) or not is_total(row, plain, self.values)
        ]

    def splitting(self) -> list[int]:
        """The columns, beyond those of --by, that tell populations apart."""
        used = {i for columns in self.chosen.values() for i in columns}
        return [] if self.key is None else splitting(self.table, self.key, [*self.by, *self.labels], used)

    @cached_property
    def _splitting(self) -> list[int]:
        return self.splitting()

    def _long_table(self, first: Row, second: Row) -> InputError:
        """Name the columns that tell the repeated rows apart."""
        repeat = (
            f"{shown(text_of(first.cells[self.key or 0]))} is in {first.place} and again in {second.place}"
        )
        if all(first.cells[i] == second.cells[i] for i in self._splitting):
            return InputError(f"{repeat}; remove one, or name the table's cells with --cells")
        return InputError(f"{repeat}, so there are several tables in one; {self._ways_to_split}")

    @cached_property
    def _ways_to_split(self) -> str:
        table = self.table
        by = " ".join(pasted(table.name_of(i)) for i in (*self.by, *self._splitting))
        rows, where = table.rows, []
        for i in self._splitting:  # a population that exists, and a total where there is one
            cells = filled_down(rows.columns[i])
            label = next(filter(is_total_label, dict.fromkeys(cells)), cells[0])
            if table.holds_sexes(i):  # women are not to be taken from the rows for both sexes
                own = {column.spec.quantity.sex for column in self.values}
                sexes = sexes_of(cell for cell in dict.fromkeys(cells) if isinstance(cell, str))
                label = next((cell for cell, sex in sexes.items() if own - {None} == {sex}), label)
            rows = rows.take([at for at, cell in enumerate(cells) if cell == label])
            where.append(f"--where {pasted(f'{table.name_of(i)}={text_of(label)}')}")
        return f"pick one, as in {' '.join(where)}; or pass --by {by} for a workbook each, in the folder -o"

    @cached_property
    def said_sex(self) -> tuple[str, str] | None:
        """The one sex that the headers or the title speak of, and which of them does."""
        sexes = {column.header.heading.sex for column in self.values} - {None, "both"}
        if len(sexes) == 1:
            return str(*sexes), "headers"
        no_column = not sexes and not any(map(self.table.holds_sexes, range(len(self.table.headers))))
        return (self.table.titled_sex, "title") if no_column and self.table.titled_sex else None

    def _settings(self, rows: Sequence[Row], given: Mapping[str, Any]) -> dict[str, Any]:
        found = column_settings(
            self.request, self.table, rows, self.supplying, self.sexes, given, self.account
        )
        if self.request.by_sex and self.said_sex:
            sex, where = self.said_sex
            if (used := {**found, **given}.get(SEX)) is None:
                found[SEX] = sex
                self.account.note(f"sex={sex} was taken from the {where}.")
            elif used != sex:
                self.account.note(f"sex={used} was used, though {sex} stands in the {where}.")
        return self.request.read_settings({**found, **given})

    def _totals(self, found: Sorted, parts: list[Row]) -> list[str]:
        """Set the totals aside, and give the cautions that they call for."""
        for row in found.results:
            self.account.skip(row.place, "a result")
        for row in found.unknown:
            if not is_total(row, parts, self.values):
                raise no_age(row, self.key or 0)
            label = shown(text_of(row.cells[self.key or 0]))
            self.account.note(f"The row for {label} is the sum of the others, and was left out.")
        for row in found.unlabelled:
            if not is_total(row, parts, self.values):
                what = self.key_spec.name if self.key_spec else "label"
                cure = "enter it, or name the table's cells with --cells"
                raise InputError(f"{row.place} has numbers but no {what}; {cure}")
        for row in (*found.totals, *found.unlabelled, *found.unknown):
            self.account.skip(row.place, "a total")
        if len(found.totals) != 1 or re.search("[0-9]-[0-9]", text_of(found.totals[0].cells[self.key or 0])):
            return []  # "Total 15-64" is of some rows only
        return doubts_of_total(found.totals[0], parts, self.values)


def _tidy(value: float | None, factor: float) -> float | None:
    """Scaled, without the noise that would show 300.78 / 1000 as 0.30077999999999994."""
    return value if value is None or factor == 1 or value != value else float(f"{value * factor:.15g}")
