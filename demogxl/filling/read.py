"""`demogxl.read`."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from demogxl.core.cautions import Caution
from demogxl.core.errors import Fault, InputError
from demogxl.core.quantities import NLX, NUMBER
from demogxl.filling.passing import own_source
from demogxl.filling.source import tell
from demogxl.reading.options import Options
from demogxl.reading.populations.groups import label_value
from demogxl.reading.populations.source import Source, about
from demogxl.reading.request import Request, Wanted
from demogxl.reading.stages import read_populations
from demogxl.templates.books import find_template

_VALUE = Wanted("value", NUMBER)


def read(
    data: Any,
    template: str | None = None,
    *,
    sheet: str | int | None = None,
    cells: str | None = None,
    columns: Mapping[str, Any] | None = None,
    scale: Mapping[str, float] | None = None,
    where: Mapping[str, Any] | None = None,
    by: str | Sequence[str] = (),
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dash: str | None = None,
    not_stated: str | None = None,
    join: Any = (),
    open_age: float | None = None,
    rename: Mapping[Any, Any] | None = None,
    skip_rows: str | int | Sequence[str | int] = (),
    **settings: Any,
) -> Any:
    """Read a file or a DataFrame as `fill` does. The result has a row for each population and age.

    First come the columns that tell the populations apart: those of `by`, and any others that are needed.
    Then come `age`, and those that the table has of `mx`, `deaths`, `population`, `qx`, `lx`, `nLx`, `women`,
    `births` and `asfr`, or else `value`. With `template`, they are that template's columns. A missing number
    is NaN. A population that cannot be read is left out, with a warning. `sex="female"` picks a sex.
    """
    options = Options.of(locals())
    requests = [find_template(template).request] if template else usual_requests()
    refusals = []
    for request in requests:
        try:
            source = read_populations(whole(request), data, settings, options, own_source)
        except InputError as refusal:
            refusals.append(refusal)
        else:
            tell(source)
            for caution in source.cautions:
                warnings.warn(Caution(caution), stacklevel=2)
            return _frame(source, request)
    raise next(
        (refusal for refusal in refusals if refusal.fault != Fault.MISSING_COLUMN),
        refusals[len(refusals) // 2],
    )


def whole(request: Request) -> Request:
    """For every population that there is, whatever settings and numbers are lacking."""
    optional = tuple(replace(setting, required=False) for setting in request.settings)
    return replace(request, tidy=True, settings=optional)


def usual_requests() -> list[Request]:
    """For births, for anything else that is known by age, and for bare values."""
    births, deaths = (find_template(name).request for name in ("fertility", "life-table"))
    counted = replace(births, name="read", settings=(), needs=(*births.needs, ("age", "births")))
    years = (Wanted("nLx", NLX.special("nLx", "", symbol=NLX.symbol)),)
    settings = tuple(setting for setting in deaths.settings if setting.name == "sex")
    known = Request("read", deaths.inputs + years, (), settings).in_part()
    return [counted, known, Request("read", (deaths.inputs[0], _VALUE), (("age", "value"),), settings)]


def _frame(source: Source, request: Request) -> Any:
    import pandas as pd

    found: dict[str, list[Any]] = {}
    for labels, population in source.groups.items():
        if isinstance(population, str):
            warnings.warn(f"{about(source.by, labels)}: {population}", stacklevel=3)
            continue
        columns: dict[str, Any] = {}
        for spec in (spec for spec in request.inputs if spec.name in population.columns):
            cells = population.columns[spec.name]
            if spec.kind == "matrix":
                columns |= {title: column for title, *column in zip(*cells, strict=True)}
            else:
                columns[spec.name] = [
                    f"{c:g}" if spec.kind == "age" and isinstance(c, float) else c for c in cells
                ]
        height = max(map(len, columns.values()))
        groups = {name: [label_value(label)] * height for name, label in zip(source.by, labels, strict=True)}
        for name, cells in (groups | columns).items():
            found.setdefault(name, []).extend([*cells, *[None] * (height - len(cells))])
    numbers = [spec.name for spec in request.inputs if spec.kind == "number" and spec.name in found]
    return pd.DataFrame(found).astype(dict.fromkeys(numbers, float))
