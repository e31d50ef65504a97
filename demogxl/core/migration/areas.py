"""Areas by name, and the square table of people by origin and destination."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import Names
from demogxl.core.arguments.grid import Array, Grid, is_blank, is_header
from demogxl.core.arguments.readers import Matrix
from demogxl.core.errors import Fault, shown, wrong_kind

Name = str | float

_TOTALS = ("total", "totals", "all", "all areas", "sum")
_HEADING = re.compile(
    r"(?:area|name|place|region|state|province|district|county|country|city|town|zone|origin|destination"
    r"|from|to|birthplace|residence|location|label|title|header|code)s?(?: (?:names?|codes?|of .+))?"
)


class Flows(NamedTuple):
    """Origins by destinations. A blank on the diagonal is NaN."""

    people: Array
    headed: bool  # whether the range had a row of titles
    names: list[Name] | None  # those that stood both beside and above it


def _key(name: Name) -> str:
    """Names match as a spreadsheet's do, whatever their case; so do the code 7 and the text "7"."""
    return " ".join(name.split()).casefold() if isinstance(name, str) else f"{name:.15g}"


def numbered(*columns: Sequence[Name]) -> tuple[list[Name], list[Array]]:
    """The areas in the order in which they first appear, and each column as positions in that list."""
    areas: dict[str, tuple[int, Name]] = {}
    positions = [
        np.array([areas.setdefault(_key(name), (len(areas), name))[0] for name in column])
        for column in columns
    ]
    return [name for _, name in areas.values()], positions


def require_no_total(names: Sequence[Name], argument: str) -> None:
    """A row of totals would count everyone a second time, as the migrants of one more area."""
    if "total" in map(_key, names):
        raise wrong_kind(argument, "it has a row of totals; leave out that row, and any column of totals")


def require_same_areas(origins: Sequence[Name], destinations: Sequence[Name | None]) -> None:
    """Refuse a table whose headers are not its origins. The functions get the names only once."""
    if [_key(name) for name in origins] != [_key(name) for name in destinations if name is not None]:
        problem = "its headers must name the same areas as the origins, in the same order, with no total"
        raise wrong_kind("flows", problem, Fault.INCONSISTENT)


def _ends_in_totals(people: Array) -> bool:
    """Whether the last row and column sum the others, with the grand total or nothing where they meet."""
    inner, corner = np.nan_to_num(people[:-1, :-1]), people[-1, -1]
    margins = np.append(people[-1, :-1], people[:-1, -1])
    if not (inner.any() and np.allclose(margins, np.append(inner.sum(0), inner.sum(1)), rtol=1e-9, atol=0)):
        return False
    if np.isnan(corner):  # a blank diagonal explains a blank corner
        return not np.isnan(people.diagonal()).all()
    return bool(np.isclose(corner, inner.sum(), rtol=1e-9, atol=0))


class _Square(Matrix):
    """Origins by destinations, with or without their names around them."""

    def read(self, value: Any, name: str, call: Call) -> Flows:
        grid = Grid(value, name)
        across, down = grid.columns, grid.index
        if headed := grid.has_header():
            across = grid.cells[0]
            grid.drop_first()
        grid.trim()
        grid.turn()
        if headed and grid.cells.size and all(map(is_header, grid.cells[0])):
            across, down = across[1:], grid.cells[0]
            grid.drop_first()
        rows = grid.cells.shape[1]
        if len(grid.cells) > rows and all(map(is_blank, grid.cells[rows:].flat)):
            grid.cells = grid.cells[:rows]
        grid.turn()
        if not grid.cells.size:
            raise wrong_kind(name, "it holds no number; enter its values")
        people = grid.numbers()
        self.check(people, grid, True)
        if rows != (columns := people.shape[1]):
            cure = "give the same areas down and across, without totals"
            raise wrong_kind(name, f"found {rows} rows and {columns} columns; {cure}")
        for i, j in np.argwhere(np.isnan(people) & ~np.eye(rows, dtype=bool))[:1] + 1:
            raise wrong_kind(f"{name}, from area {i} to area {j}", "it is blank; enter 0 if nobody moved")
        if rows > 2 and _ends_in_totals(people):
            raise wrong_kind(name, "its last row and column are the totals of the others; leave them out")
        names = None if down is None or across is None else self._names(down[:rows], across[:rows], name)
        return Flows(people, headed, names)

    @staticmethod
    def _names(down: Any, across: Any, name: str) -> list[Name] | None:
        origins, destinations = ([_key(str(area)) for area in side] for side in (down, across))
        if origins != destinations and set(origins) == set(destinations):
            raise wrong_kind(name, "its rows and columns are in different orders; sort both alike")
        if origins[-1] in _TOTALS:
            raise wrong_kind(name, "its last row holds totals; leave out that row and its column")
        return [area.strip() for area in down] if all(map(is_header, down)) else None


FlowMatrix = Annotated[
    Flows,
    _Square(
        "People by origin (rows) and destination (columns), in the same order, without totals."
        " The names may stand above and beside them.",
        least=0,
    ),
]
AreaNames = Annotated[
    list[Name],
    Names("The areas' names, in the matrix's order; by default its own, or 1, 2, ...", group=None),
]


def area_names(flows: Flows, names: list[Name] | None) -> list[Name]:
    """A name for each area. A first name too many is a header only if something says so."""
    size, names = len(flows.people), names or flows.names
    if names is None:
        return list(range(1, size + 1))
    if len(names) == size + 1 and isinstance(names[0], str) and _key(names[-1]) not in _TOTALS:
        coded = not any(isinstance(name, str) for name in names[1:])
        if flows.headed or coded or _HEADING.fullmatch(_key(names[0])):
            names = names[1:]
    if len(names) != size:
        raise wrong_kind(
            "names", f"found {len(names)} for {size} areas; give one name for each, and no header"
        )
    require_no_total(names, "names")
    _, (positions,) = numbered(names)
    for i in np.flatnonzero(positions != np.arange(size))[:1]:
        raise wrong_kind("names", f"{shown(names[i])} is there twice; give each area its own name")
    return names
