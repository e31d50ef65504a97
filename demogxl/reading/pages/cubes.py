"""A value for each combination of labels, as PC-Axis and JSON-stat hold them, as a long table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import listed
from demogxl.reading.pages.page import MOST_CELLS, Page
from demogxl.reading.text.heading import heading
from demogxl.reading.text.words import word_set, words

_PLAIN_UNITS = word_set("headers", "harmless") | word_set("headers", "grammar")
_PLAIN_UNITS |= {"person", "people", "population", "death", "birth", "year", "unit", "nr"}


class Dimension(NamedTuple):
    name: str
    labels: Sequence[str]


@dataclass(frozen=True)
class Cube:
    """The last dimension runs fastest. The labels of the one numbered `measures` say what is measured."""

    dimensions: Sequence[Dimension]
    titles: Sequence[str]
    contents: str = ""  # what is measured, if no dimension says so
    measures: int | None = None
    unit: str = ""
    units: Mapping[str, str] = field(default_factory=dict)  # of single measures

    @property
    def size(self) -> int:
        size = math.prod(len(dimension.labels) for dimension in self.dimensions)
        if size * (len(self.dimensions) + 1) > MOST_CELLS:
            raise InputError(f"it spans over {MOST_CELLS:,} cells; download a smaller selection")
        return size

    def page(self, values: Sequence[Any], name: str = "", note: str = "") -> Page:
        """The titles, a header, and a column for each measure."""
        if len(values) != self.size or not values:
            raise InputError(
                f"it has {len(values):,} values, but labels for {self.size:,}; download it again"
            )
        at = self.measures
        keys = [dimension for i, dimension in enumerate(self.dimensions) if i != at]
        measures = [self.contents] if at is None else list(self.dimensions[at].labels)
        units = [self.units.get(measure, self.unit).strip() for measure in measures]
        step = 1 if at is None else math.prod(len(later.labels) for later in self.dimensions[at + 1 :])
        span = step * len(measures)
        starts = (block + i for block in range(0, len(values), span) for i in range(step))
        rows = [
            [*labels, *values[start : start + span : step]]
            for labels, start in zip(product(*(key.labels for key in keys)), starts, strict=True)
        ]
        alone = at is None
        header = [
            *(key.name for key in keys),
            *(_header(m, u, alone) for m, u in zip(measures, units, strict=True)),
        ]
        titles = dict.fromkeys(" ".join(title.split()) for title in (*self.titles, self.contents * alone))
        above: list[list[Any]] = [[title] for title in titles if title]
        return Page([*above, [], header, *rows], name, note=f"{note} {_doubt(units)}".strip())


def _header(measure: str, unit: str, alone: bool) -> str:
    """Contents of the whole table may say much else, so they are left to the titles, except a rate's."""
    stated = heading(unit).unit or heading(measure).unit
    name = "value" if not measure or (alone and not (stated and stated.kind == "per")) else measure
    return f"{name} ({stated.text})" if stated and stated != heading(name).unit else name


def _doubt(units: Sequence[str]) -> str:
    unknown = [u for u in dict.fromkeys(units) if not heading(u).unit and set(words(u)) - _PLAIN_UNITS]
    said = f"It gives the unit {listed(list(map(shown, unknown)))}, and the numbers were taken as they stand"
    return f"{said}; --scale NAME=FACTOR converts a column." if unknown else ""
