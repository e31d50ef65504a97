"""A family of model life tables as a grid of levels, to turn one chance of dying into another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from demogxl.core.indirect_mortality.levels import LEVELS
from demogxl.core.model_tables.families import FAMILIES
from demogxl.templates.formats import ESTIMATE
from demogxl.templates.parts.ages import optional
from demogxl.templates.spec import Column, Setting, Step, Table

FAMILY = Setting("family", "Family of model tables", "west", FAMILIES)
SURVEY_YEAR = Setting("survey_year", "Date of the survey, such as 2008.5", None, least=1500, most=2200)
YEAR = optional("survey_year")
CALENDAR_YEAR = Column("calendar_year", 'IF(survey_year="","",[year])')  # [year] may count back from 0
_ROWS = len(LEVELS) + 2  # with the ends, where nobody dies and where all do


@dataclass(frozen=True)
class Stacked:
    """The levels of each case, one case under another. They are calculated only when a workbook is built."""

    levels: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    ends: tuple[float, ...] = ()

    def __iter__(self) -> Iterator[float]:
        for case in self.cases:
            with np.errstate(all="ignore"):
                levels = self.levels(*case).round(13).tolist()
            yield from (*self.ends[:1], *levels, *self.ends[1:])


def grid(case: str, chances: dict[str, Stacked]) -> tuple[Step, ...]:
    """The sheet Levels, with the columns [level0], [level1], ... of the case with this number, from 0."""
    shown = [
        Column(f"level{i}", f"INDEX([all{i}:],{_ROWS}*({case})+[level_row])", title, ESTIMATE)
        for i, title in enumerate(chances)
    ]
    rows = _ROWS * len(next(iter(chances.values())).cases)
    labels = (Column("level_row", "[#]", "Level|j"), Column("level_e0", [None, *LEVELS], "Life expectancy|e0"))
    every = [Column(f"all{i}", cells) for i, cells in enumerate(chances.values())]
    return Table((*labels, *shown), _ROWS, "Levels"), Table(every, rows, guarded=False)


def located(q: str, column: str, last: int) -> tuple[Column, ...]:
    """The level [j], and the share [w] of the way to the next, where this column of the grid has the chance `q`."""
    block = f"[level0~level{last}:]"
    return (
        Column("j", f"MATCH({q},INDEX({block},0,{column}))", "Model level below"),
        Column("below", f"INDEX({block},[j?],{column})", "Its chance|q(j)", ESTIMATE),
        Column("w", f"({q}-[below?])/(INDEX({block},[j]+1,{column})-[below])", "Share of the way to the next",
            ESTIMATE),
    )


def at_level(i: int) -> str:
    return f"(1-[w?])*INDEX([level{i}:],[j])+[w]*INDEX([level{i}:],[j]+1)"
