"""Populations as one plain table, which reads back as they are."""

import io
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from demogxl.core.errors import InputError
from demogxl.files.atomic import write_file
from demogxl.files.errors import unusable
from demogxl.filling.passing import own_source
from demogxl.filling.sheets import MOST_ROWS, PlainSheet, write_csv, write_xlsx
from demogxl.reading.options import Options
from demogxl.reading.pages import file_pages
from demogxl.reading.populations.groups import label_value
from demogxl.reading.populations.source import Source
from demogxl.reading.request import Population, Request
from demogxl.reading.stages import read_populations
from demogxl.reading.text.cells import text_of
from demogxl.reading.text.words import squashed
from demogxl.templates.books import find_template, template_names

Columns = dict[str, list[Any]]


def columns_of(population: Population, request: Request) -> Columns:
    """Its inputs, equally long. A matrix is a column for each of its own, and a missing number is ".."."""
    columns: Columns = {}
    for spec in (spec for spec in request.inputs if spec.name in population.columns):
        cells = population.columns[spec.name]
        if spec.kind == "matrix":
            columns |= {text_of(title): column for title, *column in zip(*cells, strict=True)}
        else:
            columns[spec.name] = list(cells)
    height = max(map(len, columns.values()))
    return {
        name: [".." if cell != cell else cell for cell in cells] + [None] * (height - len(cells))
        for name, cells in columns.items()
    }


def tidy_table(source: Source, request: Request) -> tuple[list[str], list[list[Any]]]:
    """The groups' labels, the inputs, and the settings that are not at their defaults."""
    groups = {labels: found for labels, found in source.groups.items() if isinstance(found, Population)}
    settings = [
        setting.name
        for setting in request.settings
        if squashed(setting.name) not in map(squashed, source.by)
        and any(found.settings.get(setting.name) not in (None, setting.default) for found in groups.values())
    ]
    tables = [columns_of(found, request) for found in groups.values()]
    names = list(dict.fromkeys(name for table in tables for name in table))
    rows = []
    for (labels, found), table in zip(groups.items(), tables, strict=True):
        before, after = list(map(label_value, labels)), list(map(found.settings.get, settings))
        empty = [None] * len(next(iter(table.values())))
        rows += [[*before, *row, *after] for row in zip(*(table.get(n, empty) for n in names), strict=True)]
    by = [f"{name} (group)" if name in names else name for name in source.by]
    return [*by, *names, *settings], rows


def write_tidy(source: Source, request: Request, output: Path, force: bool) -> int:
    """Write it as CSV or xlsx, once it has been read back. The result is its number of rows."""
    if request.name in template_names() and find_template(request.name).rates:
        raise unusable(output, "a survey's records have no tidy table; leave -o out")
    (headers, rows), file = tidy_table(source, request), io.BytesIO()
    if output.suffix.lower() == ".csv":
        write_csv(file, headers, (list(map(_unmistakable, row)) for row in rows))
    elif len(rows) < MOST_ROWS:
        write_xlsx(
            file, [PlainSheet("Data", headers, [""] * len(headers), [8] * len(headers), rows, len(rows))]
        )
    else:
        raise unusable(
            output, f"the table has {len(rows):,} rows, too many for Excel; end the name with .csv"
        )
    try:
        (page,) = file_pages(file.getvalue())
        back = read_populations(request, page, {}, Options(by=headers[: len(source.by)]), own_source)
        difference = "" if _numbers(back, request) == _numbers(source, request) else "its numbers differ"
    except InputError as refusal:
        difference = refusal.problem
    if difference:
        raise unusable(
            output, f"the table would not read back as it is ({difference}); fill from the file itself"
        )
    write_file(output, file.getvalue(), force)
    return len(rows)


def _unmistakable(cell: Any) -> Any:
    """2.257 could be thousands, and 2.2570 cannot."""
    if not isinstance(cell, float):
        return cell
    text = repr(float(cell)).removesuffix(".0")
    return Decimal(text + "0" * (text[-4:-3] == "." and "e" not in text))


def _numbers(source: Source, request: Request) -> list[Any]:
    def rounded(cells: Sequence[Any]) -> list[str]:
        return [f"{cell:.12g}" if isinstance(cell, float) else text_of(cell).lstrip("'") for cell in cells]

    return [
        (
            list(map(rounded, columns_of(found, request).values())),
            rounded([found.settings.get(setting.name, setting.default) for setting in request.settings]),
        )
        for found in source.groups.values()
        if isinstance(found, Population)
    ]
