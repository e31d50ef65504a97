"""Migration as a census counts it: people by where they were and where they are."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.columns import Names, Series
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range, wrong_kind
from demogxl.core.kinds import Cells, Numbers, Per, Positives, Table
from demogxl.core.migration.areas import AreaNames, FlowMatrix, Name, area_names, numbered, require_no_total
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_nans

Places = Annotated[list[Name], Names()]
Persons = Annotated[Array, Series("The people in each row; rows that repeat are added up.", least=0)]


def _moves(matrix: Array) -> Array:
    return np.where(np.eye(len(matrix), dtype=bool), 0, matrix)


def _balance(areas: list[Name], arrived: Array, left: Array, stayed: Array) -> Table:
    return {
        "area": areas,
        "in": arrived,
        "out": left,
        "net": arrived - left,
        "gross": arrived + left,
        "non_migrants": blank_nans(stayed),
    }


@cell_function("Migration")
def migration_rate(migrants: Numbers, population: Positives, per: Per = 1000) -> Cells:
    """A rate of in-, out-, gross or net migration: migrants over the population exposed.

    Parameters
    ----------
    migrants : Migrants in the period; a net count may be negative.
    population : The population exposed, usually that at the middle of the period.

    Examples
    --------
    =DG_MIGRATION_RATE(-300, 75000)  ->  -4
    """
    return per * migrants / population


@cell_function("Migration")
def migration_flows(matrix: FlowMatrix, names: AreaNames | None = None) -> Table:
    """In-, out-, net and gross migrants of each area, from a table of origins by destinations.

    The origin may be the place of birth, of last residence, or of residence at a fixed date. The diagonal
    holds those who did not move, and may be blank.

    Returns
    -------
    Columns `area`, `in`, `out`, `net`, `gross` and `non_migrants`.

    Examples
    --------
    =DG_GET(DG_MIGRATION_FLOWS({104338,2522,939; 2836,372612,4210; 1551,4213,460074}, {"A"; "B"; "C"}),
        "net", "A")  ->  926

    References
    ----------
    The textbook, §1.9.1.
    """
    moves = _moves(matrix.people)
    return _balance(area_names(matrix, names), moves.sum(0), moves.sum(1), matrix.people.diagonal())


@cell_function("Migration")
def migration_totals(origin: Places, destination: Places, persons: Persons) -> Table:
    """The table of DG_MIGRATION_FLOWS from a list, with a row for each origin and destination.

    Parameters
    ----------
    origin : Where each row's people were born, or lived before.
    destination : Where they live now.

    Returns
    -------
    Columns `area`, `in`, `out`, `net`, `gross` and `non_migrants`, with the areas in the order in which
    they first appear.

    Examples
    --------
    =DG_GET(DG_MIGRATION_TOTALS({"A"; "B"; "B"}, {"B"; "A"; "B"}, {30; 50; 900}), "net", "A")  ->  20
    """
    require_no_total(origin, "origin")
    require_no_total(destination, "destination")
    areas, (before, now) = numbered(origin, destination)
    moved, size = persons * (before != now), len(areas)
    stayed = np.bincount(now, persons - moved, size)
    return _balance(areas, np.bincount(now, moved, size), np.bincount(before, moved, size), stayed)


@cell_function("Migration")
def migration_streams(matrix: FlowMatrix, names: AreaNames | None = None) -> Table:
    """Each stream between two areas beside its counterstream, from a table of origins by destinations.

    Returns
    -------
    Columns `origin`, `destination`, `stream`, `counterstream`, `net` (the destination's gain), `gross` and
    `share` (the stream over all migrants), with a row for each ordered pair of different areas.

    Examples
    --------
    =INDEX(DG_MIGRATION_STREAMS({900,30; 10,500}, {"Rural"; "Urban"}), 2, 7)  ->  0.75

    References
    ----------
    The textbook, §1.5.11.
    """
    areas = area_names(matrix, names)
    if len(areas) < 2:
        raise wrong_kind("matrix", "it has one area; give two or more")
    origins, destinations = np.nonzero(~np.eye(len(areas), dtype=bool))
    stream, counterstream = matrix.people[origins, destinations], matrix.people[destinations, origins]
    return {
        "origin": [areas[i] for i in origins],
        "destination": [areas[j] for j in destinations],
        "stream": stream,
        "counterstream": counterstream,
        "net": stream - counterstream,
        "gross": stream + counterstream,
        "share": stream / stream.sum() if stream.any() else [None] * len(stream),
    }


@cell_function("Migration")
def migrant_percent(matrix: FlowMatrix) -> float:
    """The percentage of all people who live outside their area of origin, such as lifetime migrants.

    Examples
    --------
    =DG_MIGRANT_PERCENT({104338,2522,939; 2836,372612,4210; 1551,4213,460074})  ->  1.7068

    References
    ----------
    The textbook, §1.9.1.2.
    """
    people = matrix.people
    if np.isnan(people).any() or not people.diagonal().any():
        raise out_of_range("matrix", "its diagonal lacks those who did not move; enter them")
    return float(100 * _moves(people).sum() / people.sum())


@cell_function("Migration")
def migrant_types(birthplace: Places, previous: Places, current: Places, persons: Persons) -> Table:
    """Primary, secondary and return migrants of each area, from three places for each group of people.

    A migrant's previous and current areas differ. A primary migrant left the area of birth, a return
    migrant went back to it, and a secondary migrant moved between two other areas.

    Parameters
    ----------
    birthplace : Where each row's people were born.
    previous : Where they lived at the earlier date.
    current : Where they live now.

    Returns
    -------
    Columns `area`, `primary_in`, `secondary_in`, `return_in`, `primary_out`, `secondary_out` and
    `return_out`, with the areas in the order in which they first appear.

    Examples
    --------
    =DG_GET(DG_MIGRANT_TYPES({"A"; "A"; "B"}, {"B"; "C"; "B"}, {"A"; "A"; "A"}, {4984; 1098; 2134}),
        "return_in", "A")  ->  6082

    References
    ----------
    The textbook, §1.9.1.5.
    """
    areas, (born, before, now) = numbered(birthplace, previous, current)
    moved = persons * (before != now)
    kinds = {"primary": born == before, "secondary": (born != before) & (born != now), "return": born == now}
    counts = {
        f"{kind}_{direction}": np.bincount(area, moved * is_kind, len(areas))
        for direction, area in (("in", now), ("out", before))
        for kind, is_kind in kinds.items()
    }
    return {"area": areas, **counts}
