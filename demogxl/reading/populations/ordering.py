"""Which rows of one population are data, and in what order."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.core.quantities import YEAR
from demogxl.reading.options import Account
from demogxl.reading.populations.ages import RepeatedKey, in_age_order
from demogxl.reading.populations.numbers import NumberColumn
from demogxl.reading.populations.rows import Sorted, label_by_neighbours, no_age, unlisted_oldest
from demogxl.reading.populations.totals import (
    coded_total,
    is_total,
    may_be_total,
)
from demogxl.reading.request import Wanted
from demogxl.reading.tables.table import Row
from demogxl.reading.text.cells import (
    MISSING,
    age_readings,
    is_words,
    says,
    text_of,
)

NO_DATA = "there are no rows of data under the header; add them"


@dataclass(frozen=True)
class Ordering:
    """`key` is the column that says what each row is about. It is `aged` if it has labels like ages."""

    key_spec: Wanted | None
    key: int | None
    aged: bool
    by_age: bool  # they are ages proper, and not durations or parities
    columns: list[NumberColumn]
    values: list[NumberColumn]  # the columns but for the key
    labels: list[int]
    keeps_gaps: bool
    account: Account

    def labelled(self, found: Sorted, rows: Sequence[Row]) -> list[tuple[Any, Row]]:
        """The rows of data in order, with their keys. Sums and neighbours settle what labels do not."""
        key = self.key or 0
        if found.unknown and self.by_age:
            label_by_neighbours(
                found, rows, key, lambda row: may_be_total(row, found.data, self.values), self.account
            )
        if not found.data:
            raise no_age(found.unknown[0], key) if found.unknown else InputError(NO_DATA)
        unknown = list(found.unknown)
        if self.by_age:
            self._without_a_coded_total(found, spare=False)
        try:
            return self._in_order(self._without_a_named_total(found))
        except (InputError, RepeatedKey) as refusal:
            if unknown:
                raise no_age(unknown[0], key) from None
            with contextlib.suppress(InputError, RepeatedKey):
                if self.aged and self._mended(found):
                    return self._in_order(found.data)
            raise refusal from None

    def _mended(self, found: Sorted) -> bool:
        """Whether ages that made no sense had a total among them, or lacked the rarest."""
        had_total = self._without_a_coded_total(found, spare=True)
        counts = [column.index for column in self.values if column.counts]
        unlisted = unlisted_oldest(found.data, self.key or 0, counts) if self.by_age else []
        if not unlisted or len(counts) < len(self.values):
            return had_total
        self.account.note("Some ages from 100 on have no row, and were taken to have nobody.")
        for row in found.data:  # one sex may have an age that the other lacks
            for i in (
                counts if any(age.lower >= 100 for age in age_readings(row.cells[self.key or 0])) else ()
            ):
                row.cells[i] = 0.0 if row.cells[i] is None else row.cells[i]
        found.data += unlisted
        return True

    def _without_a_coded_total(self, found: Sorted, spare: bool) -> bool:
        try:
            total = coded_total(found.data, self.key or 0, found.not_stated, self.values, spare)
        except InputError:
            return False  # a number that cannot be read is refused in its turn
        if total:
            found.data.remove(total)
            found.unknown.append(total)
        return total is not None

    def _without_a_named_total(self, found: Sorted) -> list[Row]:
        """In a table of districts, the first or the last row may be the whole country."""
        rows = found.data
        if self.labels == [self.key] and self.key is not None and not self.aged and len(rows) > 3:
            for row, others in ((rows[0], rows[1:]), (rows[-1], rows[:-1])):
                label = row.cells[self.key]
                if is_words(label) and not re.search("[0-9]", label) and is_total(row, others, self.values):
                    self.account.note(
                        f"{shown(label)} in {row.place} is the sum of the other rows, and was left out."
                    )
                    return others
        return rows

    def _in_order(self, rows: list[Row]) -> list[tuple[Any, Row]]:
        """Each row with its key."""
        spec, key = self.key_spec, self.key
        if spec is None or key is None:
            return [(None, row) for row in rows]
        if self.aged:
            return in_age_order(rows, key, self.account, not spec.quantity.exact, self._is_empty)
        if spec.kind == "number":
            column = next(column for column in self.columns if column.index == key)
            labelled = sorted(((column.known(row) or 0, row) for row in rows), key=lambda pair: pair[0])
        else:
            labelled = [(as_label(row.cells[key]), row) for row in rows]
        seen: dict[tuple[Any, ...], Row] = {}
        for label, row in labelled:
            if (first := seen.setdefault((label, *(row.cells[i] for i in self.labels)), row)) is not row:
                raise RepeatedKey(first, row)
        return self._without_empty_ends(labelled) if spec.quantity is YEAR else list(labelled)

    def _without_empty_ends(self, labelled: list[tuple[Any, Row]]) -> list[tuple[Any, Row]]:
        """A series may begin later than its table, and its latest years may have no figure yet."""
        filled = [i for i, (_, row) in enumerate(labelled) if not self._is_empty(row)]
        if not filled or self.keeps_gaps:
            return labelled
        for _, row in labelled[: filled[0]] + labelled[filled[-1] + 1 :]:
            self.account.skip(row.place, "a year with no figure")
        return labelled[filled[0] : filled[-1] + 1]

    def _is_empty(self, row: Row) -> bool:
        return all(row.cells[c.index] is None or says(MISSING, row.cells[c.index]) for c in self.values)


def as_label(cell: Any) -> Any:
    return cell if cell is None or isinstance(cell, str | float) else text_of(cell)
