"""What the stages saw and decided, for whoever watches. It outlasts a refusal."""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from demogxl.reading.options import Account
from demogxl.reading.pages.page import Page
from demogxl.reading.tables.table import Header, Table

ROWS_KEPT = 2000


@dataclass
class Sight:
    """One file, as far as the stages came with it."""

    name: str
    pages: list[Page] = field(default_factory=list)  # their first rows
    table: Table | None = None  # the one that was found, or else the nearest
    account: Account | None = None
    uses: dict[Header, str] = field(default_factory=dict)

    def pages_of_interest(self) -> list[Page]:
        """That of the table if it was found, and else all."""
        name = self.table.page.name if self.table and self.account else None
        return [page for page in self.pages if name in (None, page.name)]


_WATCHED: ContextVar[list[Sight] | None] = ContextVar("sights", default=None)


@contextlib.contextmanager
def watching() -> Iterator[list[Sight]]:
    """A list that gains a sight for each file that is read."""
    sights: list[Sight] = []
    token = _WATCHED.set(sights)
    try:
        yield sights
    finally:
        _WATCHED.reset(token)


def saw_file(name: str, content: bytes = b"") -> None:
    """Until it has pages, a file of text is known by its lines."""
    if (sights := _WATCHED.get()) is not None:
        head = content[:10_000]
        is_text = head and b"\0" not in head and not head.startswith(b"%PDF")
        lines = [[line] for line in head.decode("utf-8-sig", "replace").splitlines()]
        sights.append(Sight(name, [Page(lines)] if is_text else []))


def saw_pages(pages: Iterable[Page]) -> None:
    if sights := _WATCHED.get():
        sights[-1].pages = [replace(page, rows=page.rows[:ROWS_KEPT]) for page in pages]


def saw_table(table: Table, account: Account | None = None) -> None:
    if sights := _WATCHED.get():
        sights[-1].table, sights[-1].account = table, account


def saw_use(table: Table, columns: Iterable[int], use: str) -> None:
    if sights := _WATCHED.get():
        sights[-1].uses |= {table.headers[i]: use for i in columns}
