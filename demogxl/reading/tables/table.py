"""A table as it stands in a file, and its columns as the user names them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from demogxl.core.errors import Fault, InputError, shown
from demogxl.reading.options import listed, pasted
from demogxl.reading.pages.page import Page
from demogxl.reading.text.cells import is_period, text_of
from demogxl.reading.text.heading import Heading, heading
from demogxl.reading.text.units import split_unit
from demogxl.reading.text.words import names_years, sex_among, sexes_of, squashed, words

SAMPLE = 500  # rows enough to show what a column holds


class Header(NamedTuple):
    """A column's title. `own` is its lowest part, and `text` has what stands over that too."""

    text: str
    own: str
    letter: str  # where it stands
    parts: tuple[str, ...] = ()  # from each row of the header
    made: bool = False  # it holds labels that stood in the headers, and not in a column

    @property
    def short(self) -> str:
        """What names it in an option: its letter, if it has one."""
        return self.letter.partition(" ")[2] if re.fullmatch(r"\w+ \w+", self.letter) else self.text

    @property
    def heading(self) -> Heading:
        return heading(self.text)

    def __str__(self) -> str:
        return f'"{self.text[:60]}" ({self.letter})' if self.text else self.letter


class Row(NamedTuple):
    """`place` is "row 7", or "column G" in a table that runs across. It is row `at` of its table."""

    place: str
    cells: list[Any]
    at: int = 0


class Rows:
    """Rows kept by column, since a long table is read by column. `place` names a row, or a cell of it."""

    def __init__(self, columns: list[list[Any]], place: Callable[[int, int | None], str]) -> None:
        self.columns, self.place = columns, place

    @classmethod
    def of(cls, rows: Sequence[Row], width: int) -> "Rows":
        return cls([[row.cells[i] for row in rows] for i in range(width)], lambda at, _: rows[at].place)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def __getitem__(self, at: int) -> Row:
        return Row(self.place(at, None), [column[at] for column in self.columns], at)

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def some(self, ats: Iterable[int]) -> list[Row]:
        return [self[at] for at in ats]

    def lone(self, last: int) -> Sequence[int]:
        """The rows that are empty after the column `last`."""
        found: Sequence[int] = range(len(self))
        for column in self.columns[last + 1 :]:
            found = [at for at in found if column[at] is None] if found and None in column else []
        return found

    def take(self, ats: Sequence[int]) -> "Rows":
        place = self.place
        if ats == range(len(self)):
            return Rows(list(self.columns), place)
        return Rows([picked(column, ats) for column in self.columns], lambda at, i: place(ats[at], i))


def picked(column: list[Any], ats: Sequence[int]) -> list[Any]:
    if isinstance(ats, range):
        return column[ats.start : ats.stop : ats.step]
    return list(map(column.__getitem__, ats))


def filled_down(cells: list[Any]) -> list[Any]:
    """A column that names each group on its first row only, as merged cells do, with the names repeated."""
    if None not in cells or cells[0] is None or any(a is not None and a == b for a, b in pairwise(cells)):
        return cells
    return list(accumulate(cells, lambda above, cell: above if cell is None else cell))


def spread_over(ats: range) -> list[int]:
    """The first of these rows, and some from all over."""
    return [*ats[:50], *ats[50 :: len(ats) // SAMPLE | 1]]


def numbers_the_columns(row: Row) -> bool:
    """The row "(1) (2) (3)" that official tables have under their headers."""
    texts = [text_of(cell) for cell in row.cells if cell is not None]
    bracketed = all(re.fullmatch(r"\([0-9]+\)", text) for text in texts)
    counted = [text.strip("()-") for text in texts] == [str(i + 1) for i in range(len(texts))]
    return len(texts) > 1 and (bracketed or (counted and len(texts) > 2))


@dataclass
class Table:
    """Rows as wide as the headers, none of them empty. `outside` are those above and below, and why."""

    page: Page
    place: str  # of the header
    headers: list[Header]
    rows: Rows
    outside: list[tuple[Row, str]] = field(default_factory=list)
    fault: str = ""  # what makes it unusable, should it be the table that is wanted
    titles: Sequence[str] = ()  # the lines above it
    area: str = ""  # its cells, as --cells takes them
    notes: tuple[str, ...] = ()  # what was assumed in reshaping it

    def column(self, index: int) -> list[Any]:
        return self.rows.columns[index]

    def sample(self, index: int) -> list[Any]:
        """Cells from all over a column, none of them empty."""
        return [c for c in picked(self.column(index), spread_over(range(len(self.rows)))) if c is not None]

    def has_data(self, index: int) -> bool:
        return any(cell is not None for cell in self.column(index))

    def holds_sexes(self, index: int) -> bool:
        if squashed(self.headers[index].text) == "sex":
            return True
        labels = set(self.sample(index))
        if not 0 < len(labels) < 5 or not all(isinstance(label, str) for label in labels):
            return False
        sexes = sexes_of(labels)
        return len(sexes) == len(labels) and {"male", "female"} <= set(sexes.values())

    def holds_years(self, index: int) -> bool:
        text = self.headers[index].text
        return names_years(text) or (not text and set(map(is_period, self.sample(index)[:50])) == {True})

    @property
    def titled_sex(self) -> str | None:
        """The one sex that the lines above the table speak of."""
        sexes = {
            sex_among(words(word), letters=False)
            for line in self.titles
            for word in re.split(r"[\s/,]", split_unit(line)[0])
        }
        return min(one) if len(one := {str(sex) for sex in sexes - {None, "both"}}) == 1 else None

    def named(self, name: Any) -> list[int]:
        """The columns that `name` can mean: by header, by letter, by what they hold, or by number from 1."""
        text, headers = " ".join(text_of(name).split()), self.headers
        tests: tuple[Callable[[int], Any], ...] = (
            lambda i: text == headers[i].text,
            lambda i: text.casefold() == headers[i].text.casefold(),
            lambda i: squashed(text) and squashed(text) in map(squashed, headers[i][:2]),
            lambda i: text.upper() in (headers[i].short, headers[i].letter.upper()),
            lambda i: squashed(text) == "sex" and self.holds_sexes(i),
            lambda i: names_years(text) and self.holds_years(i),
        )
        for test in tests:
            if found := list(filter(test, range(len(headers)))):
                return found
        return [int(text) - 1] if re.fullmatch("[1-9][0-9]{0,4}", text) and int(text) <= len(headers) else []

    def letter_of(self, index: int) -> str:
        """Its letter, unless several columns were made of one."""
        short = self.headers[index].short
        return short if self.named(short) == [index] else self.headers[index].text

    def name_of(self, index: int) -> str:
        """What names this column alone in an option."""
        header = self.headers[index]
        names = [header.text] * ("=" not in header.text) + ["year"] * self.holds_years(index)
        return next((name for name in names if name and self.named(name) == [index]), header.short)

    def index(self, name: Any, flag: str) -> int:
        """The one column that the user means by `name`, which was given with `flag`."""
        found = self.named(name)
        if len(found) > 1:
            rivals = listed([str(self.headers[i]) for i in found])
            example = pasted(self.headers[found[0]].short)
            cure = f"give {flag} a letter, such as {example}"
            raise InputError(f"{shown(name)} could be {rivals}", cure=cure, fault=Fault.AMBIGUOUS)
        if not found:
            raise InputError(f"{flag}: there is no column {shown(name)}; there are {self.listing()}")
        return found[0]

    def listing(self) -> str:
        named = [(i, header.text) for i, header in enumerate(self.headers) if header.text]
        return listed([shown(t) + " (empty)" * (not self.has_data(i)) for i, t in named], 12) or "no headers"
