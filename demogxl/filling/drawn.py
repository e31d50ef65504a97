"""Workbooks kept in the engine. Drawing and loading one takes ten times as long as changing its values."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from demogxl.recalculation.workbook import Workbook
from demogxl.templates.kit.inputs import Shape
from demogxl.templates.kit.layout import build_workbook, own_cells
from demogxl.templates.spec import Data, Template

_MOST_KEPT = 4


class _Kept(threading.local):
    def __init__(self) -> None:
        self.books: dict[tuple[int, Shape], tuple[Template, Workbook]] = {}  # the latest used is last


_kept = _Kept()


@contextmanager
def holding(template: Template, data: Data) -> Iterator[Workbook]:
    """The calculated workbook of `data`. Its file was drawn empty, so it holds nobody else's values."""
    if data.columns is template.example.columns:
        yield Workbook(build_workbook(template, data))
        return
    shape, books = Shape.of(template, data), _kept.books
    key, cells = (id(template), shape), own_cells(template, data, shape)
    if key in books:
        workbook = books.pop(key)[1]  # one that fails is not put back
        workbook.enter(cells)
    else:
        workbook = Workbook(build_workbook(template, Data({}, {}, ""), shape), cells)
    yield workbook
    books[key] = template, workbook  # while the template is held, no other gets its id
    if len(books) > _MOST_KEPT:
        del books[next(iter(books))]
