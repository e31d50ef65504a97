"""Finding, among a file's pages, the one table that has the wanted columns."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from demogxl.core.errors import Fault, InputError, shown
from demogxl.core.quantities import YEAR
from demogxl.reading.options import Account, Options, listed, pasted
from demogxl.reading.pages.page import Page
from demogxl.reading.sights import saw_table
from demogxl.reading.tables.columns import Chooser
from demogxl.reading.tables.layouts import bare_table, headed_tables, wide_tables
from demogxl.reading.tables.lines import lines_of
from demogxl.reading.tables.measures import (
    ages_apart,
    bare_ages,
    by_measure,
    by_sex,
    has_bare_values,
    presumed,
    titled,
)
from demogxl.reading.tables.stacking import continued, melted, sectioned
from demogxl.reading.tables.table import Header, Table, numbers_the_columns
from demogxl.reading.text.cells import is_numeric, is_period, is_total_label, text_of
from demogxl.reading.text.words import sexes_of, squashed
from demogxl.xlsx.addresses import Area


def find_table(pages: list[Page], chooser: Chooser, options: Options) -> Table:
    area = Area.parse(options.cells.strip()) if options.cells else None
    if options.cells and not (area and 0 < area.top <= area.bottom and area.left <= area.right):
        raise InputError(f"--cells: found {shown(options.cells)}; give a range such as A3:D20")
    search = _Search(chooser, options, area)
    pages = _sheets(pages, options.sheet)
    tables = [table for page in pages for table in search.tables(page)]
    if not tables and not chooser.request.partial and any(map(has_bare_values, search.near)):
        last_resort = _Search(chooser, options, area, presuming=True)
        tables = [table for page in pages for table in last_resort.tables(page)]
    if (
        len(tables) > 1
        and len(own := [t for t in tables if chooser.sex and t.titled_sex == chooser.sex]) == 1
    ):
        tables = own
    if len(sheets := list(dict.fromkeys(table.page.name for table in tables))) > 1:
        cure = f"choose one, as in --sheet {pasted(sheets[0])}"
        raise InputError(f"the sheets {listed(list(map(shown, sheets)))} each hold such a table; {cure}")
    if len(tables) > 1:
        places, cure = (
            listed([table.place for table in tables]),
            f"choose one, as in --cells {tables[0].area}",
        )
        raise InputError(f"there are several such tables, headed in {places}; {cure}")
    if not tables:
        raise search.refusal(pages)
    if tables[0].fault:
        raise InputError(tables[0].fault)
    return tables[0]


def _sheets(pages: list[Page], sheet: str | int | None) -> list[Page]:
    if sheet is None:
        return [page for page in pages if not page.hidden]
    if not any(page.name for page in pages):
        raise InputError("it is not a workbook, and has no sheets; leave --sheet out")
    wanted = str(sheet).strip().casefold()
    found = [page for page in pages if page.name.strip().casefold() == wanted]
    if not (found := found or [page for number, page in enumerate(pages, 1) if str(number) == wanted]):
        names = listed([shown(page.name) for page in pages], 20)
        raise InputError(f"there is no sheet {shown(sheet)}; give --sheet one of {names}")
    return found


def _without_column_numbers(table: Table) -> Table:
    if not len(table.rows) or not numbers_the_columns(table.rows[0]):
        return table
    outside = [*table.outside, (table.rows[0], "the numbers of the columns")]
    return replace(table, rows=table.rows.take(range(1, len(table.rows))), outside=outside)


class _Search:
    def __init__(
        self, chooser: Chooser, options: Options, area: Area | None, presuming: bool = False
    ) -> None:
        self.presuming = presuming  # that bare values are the one input that is lacking
        self.chooser, self.options, self.area = chooser, options, area
        self.given = {squashed(text_of(header)) for header in chooser.given.values()} - {""}
        self.near: list[Table] = []  # tables that lack something
        self.asked = {*options.by, *options.where}

    def is_name(self, cell: Any) -> bool:
        if not isinstance(cell, str) or not any(map(str.isalpha, cell)):
            return False
        return squashed(cell) in self.given or bool(self.chooser.matcher.fits(Header(cell, cell, "")))

    def heads(self, cell: Any) -> bool:
        """Whether a cell can stand in a header, if only as the label of a block."""
        return self.is_name(cell) or (isinstance(cell, str) and len(cell) > 1 and bool(sexes_of([cell])))

    def _has_inputs(self, table: Table) -> bool:
        self.near.append(table)
        return len(table.rows) > 0 and not self.chooser.lacks(table)

    def suits(self, table: Table) -> bool:
        matrix = any(spec.kind == "matrix" for spec in self.chooser.request.inputs)
        if not matrix and any(
            is_numeric(part) and not is_period(part) for h in table.headers for part in h.parts
        ):
            return False  # a row of data with a name in it
        return self._has_inputs(table) or (len(table.rows) > 0 and self._has_inputs(self._reshaped(table)))

    def _reshaped(self, table: Table) -> Table:
        """The table with a row for each population and age, and a column for each measure."""
        matcher = self.chooser.matcher
        apart = self.chooser.request.names_sexes and "sex" not in map(squashed, self.asked)

        def kept() -> dict[int, Any]:
            return {i: self.options.where.get(name) for name in self.asked for i in table.named(name)}

        if (age := self.chooser.request.age) and age.name in self.chooser.lacks(table):
            table = ages_apart(table, matcher, mothers=self.chooser.request.childbearing)
        table = melted(table, matcher, with_sexes=not apart)
        table = by_measure(
            table, lambda name: bool(matcher.measures(name)) or squashed(name) in self.given, kept()
        )
        table = titled(table, matcher)
        if self.presuming and (lacking := self.chooser.one_lacking(table)):
            table = presumed(table, *lacking)
        return by_sex(table, matcher, kept()) if apart else table

    def _has_asked(self, table: Table) -> bool:
        return all(table.named(name) for name in self.asked)

    def _is_clear(self, table: Table) -> bool:
        try:
            self.chooser.choose(table, (), Account())
        except InputError:
            return False
        return True

    def _best_shape(self, table: Table) -> Table:
        """The table as it stands, unless reshaping it supplies or settles something."""
        matcher, request = self.chooser.matcher, self.chooser.request
        plain = sectioned(continued(bare_ages(_without_column_numbers(table)), matcher))
        enough = self._has_inputs(plain) and self._has_asked(plain)
        rows_by_sex = request.names_sexes and any(map(plain.holds_sexes, range(len(plain.headers))))
        if enough and not request.partial and not rows_by_sex and self._is_clear(plain):
            return plain
        long = self._reshaped(plain)
        if not self._has_inputs(long):
            return plain
        if not enough or request.tidy:
            return long
        # Where reshaping only moves one doubt, that is better told of the columns that the user sees.
        chosen = {i for name in (*self.asked, *["sex"] * bool(self.chooser.sex)) for i in long.named(name)}
        made = {i: set(long.column(i)) for i, h in enumerate(long.headers) if h.made and i not in chosen}
        doubtful = [
            i for i, labels in made.items() if len(labels) > 1 and not any(map(is_total_label, labels))
        ]
        if doubtful and (self.chooser.doubts(plain) < 2 or all(map(long.holds_sexes, doubtful))):
            return plain
        numbers = [long.column(i) for i, header in enumerate(long.headers) if matcher.measures(header.text)]
        gaps = [row.count(None) for row in zip(*numbers, strict=True) if row.count(None) < len(row)]
        return plain if sum(map(bool, gaps)) > len(gaps) / 5 and not request.partial else long

    def tables(self, page: Page) -> list[Table]:
        """The tables in the first layout that has any. One that lacks a --by column is the last resort."""
        fallback: list[Table] = []
        for found in self._layouts(page):
            found = [table for table in map(self._best_shape, found) if self._has_inputs(table)]
            if found and self._has_asked(found[0]):
                return found
            fallback = fallback or found
        return fallback

    def _layouts(self, page: Page) -> Iterator[list[Table]]:
        down = lines_of(page, self.area)
        yield headed_tables(down, self.heads, self.suits)
        if 0 < len(down.rows) < 1000:
            yield headed_tables(lines_of(page, self.area, across=True), self.is_name, self.suits)
        inputs = self.chooser.request.inputs
        if key := next((spec for spec in inputs if spec.kind == "age" or spec.quantity is YEAR), None):
            yield list(filter(self.suits, wide_tables(down, key, self.is_name)))
        if any(is_numeric(cell) for row in down.rows for cell in row.cells):
            yield list(filter(self.suits, [bare_table(down)]))

    def _distance(self, table: Table) -> tuple[Any, ...]:
        """The table to complain of lacks least, has most, and runs down the page."""
        named = {name for header in table.headers for name in self.chooser.matcher.fits(header)}
        bare = any(header.text == "value" for header in table.headers)
        return len(self.chooser.lacks(table)), -len(named), table.place.startswith("column"), not bare

    def refusal(self, pages: list[Page]) -> InputError:
        request = self.chooser.request
        wanted = ", or ".join(" and ".join(names) for names in request.needs)
        if request.partial:
            wanted = "age and one of " + ", ".join(name for _, name in request.needs)
        needs = f"{request.name} needs the columns {wanted}"
        near = [t for t in self.near if any(is_numeric(cell) for row in t.rows for cell in row.cells)]
        if not near:
            return InputError(
                "it has no rows of numbers under a header", cure=needs, fault=Fault.MISSING_COLUMN
            )
        saw_table(table := min(near, key=self._distance))
        for header in self.chooser.given.values():
            if header and not request.partial:
                table.index(header, "--column")
        sheet = f"sheet {shown(table.page.name)}" if len(pages) > 1 else "it"
        problem, cure = f"{needs}, and {sheet} has {table.listing()}", self.chooser.suggestion(table)
        return InputError(problem, cure=cure, fault=Fault.MISSING_COLUMN)
