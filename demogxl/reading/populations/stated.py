"""What a file states of each population's results, kept as a check on our reading of the rest."""

from collections.abc import Sequence
from itertools import compress, count
from typing import Any

from demogxl.core.errors import InputError
from demogxl.core.quantities import EX, Quantity
from demogxl.reading.options import Account, Options
from demogxl.reading.populations.numbers import NumberColumn, proven_mark
from demogxl.reading.request import Stated, Wanted
from demogxl.reading.tables.statements import result_named, stating_columns
from demogxl.reading.tables.table import Row, Table, picked
from demogxl.reading.text.cells import age_readings, is_numeric, shapes, text_of


class Statements:
    """Of a table whose ages are in the column `key`.

    `rows` are the lines of results that were set aside, and the columns `labels` tell whose each is.
    """

    def __init__(
        self,
        table: Table,
        key: int,
        inputs: Sequence[NumberColumn],
        options: Options,
        rows: Sequence[Row],
        labels: Sequence[int],
    ) -> None:
        self.table, self.key, self.inputs, self.options, self.labels = table, key, inputs, options, labels
        self.columns = stating_columns(table, [c.header for c in inputs], {key, *(c.index for c in inputs)})
        self._lines: dict[tuple[Any, ...], dict[Quantity, Stated | None]] = {}
        self._numbers = {quantity: self._read(quantity, table, i) for quantity, i in self.columns.items()}
        ages = {label: age_readings(label) for label in set(table.column(key))}
        self._ages = {label: read[0].lower for label, read in ages.items() if read}
        named = {label for label, read in ages.items() if not read and result_named(label)}
        within = compress(count(), map(named.__contains__, table.column(key))) if named else ()
        for row in (*rows, *table.rows.some(within)):
            if quantity := result_named(row.cells[self.key]):
                lines = self._lines.setdefault(tuple(row.cells[i] for i in labels), {})
                lines[quantity] = None if quantity in lines else self._line(row)

    def of(self, ats: Sequence[int]) -> dict[Quantity, Stated]:
        """What is stated of the population in these rows."""
        if not (self._numbers or self._lines):
            return {}
        lines = self._lines.get(tuple(self.table.column(i)[ats[0]] for i in self.labels), {})
        found = {quantity: stated for quantity, stated in lines.items() if stated}
        ages = list(map(self._ages.get, picked(self.table.column(self.key), ats)))
        for quantity, numbers in self._numbers.items():
            pairs = zip(ages, picked(numbers, ats), strict=True)
            by_age = {age: number for age, number in pairs if number and age is not None}
            place = str(self.table.headers[self.columns[quantity]])
            distinct = set(by_age.values())
            if len(distinct) == 1 and (len(by_age) > 1 or quantity is not EX):  # one for the whole table
                found[quantity] = Stated(place, {None: distinct.pop()})
            elif by_age and quantity is EX:
                found[quantity] = Stated(place, dict(by_age.items()))
        return found

    def _line(self, row: Row) -> Stated | None:
        filled = [i for i, cell in enumerate(row.cells) if i not in self.labels and is_numeric(cell)]
        if len(filled) > 1 or len(self.inputs) == 1:  # other columns may be other populations'
            filled = [column.index for column in self.inputs if column.index in filled]
        if len(filled) != 1:
            return None
        try:
            number = float(text_of(row.cells[filled[0]]).replace(",", "."))
        except ValueError:
            return None
        return Stated(row.place, {None: number}) if number > 0 else None

    def _read(self, quantity: Quantity, table: Table, i: int) -> list[float | None]:
        """A column's numbers. One that cannot be read is not needed, and so is no reason to stop."""
        column = NumberColumn(Wanted(quantity.name, quantity), table, i, self.options, Account())
        texts = set(shapes([cell for cell in table.column(i) if type(cell) is str]))
        column.learn_mark(
            texts, proven_mark(texts) or next(filter(None, (c.mark for c in self.inputs)), None)
        )
        numbers = column.plain_numbers()
        for at, cell in enumerate(table.column(i)) if None in numbers else ():
            if numbers[at] is None and is_numeric(cell):
                try:
                    numbers[at] = column.known(table.rows[at])
                except InputError:
                    continue
        return numbers
