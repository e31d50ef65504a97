"""The command `read`."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from demogxl.cli.output import CELL_ERRORS, CLEAN, Commands, add_command, add_force, print_table, text_of
from demogxl.cli.reading import DATA_HELP, add_reading_options, reading_options

if TYPE_CHECKING:
    from demogxl.filling.understood import Understood
    from demogxl.reading.options import Account, Options
    from demogxl.reading.pages.page import Page
    from demogxl.reading.populations.source import Source
    from demogxl.reading.request import Request
    from demogxl.reading.sights import Sight

_VALUES, _ROWS, _COLUMNS, _SHEETS, _MOST_LINES = 4, 12, 10, 10, 60
_EXAMPLES = """\
download.xlsx
download.xlsx --template life-table --where year=2019
download.xlsx --template life-table --column mx=C --skip-rows 5,9-12 -o tidy.csv"""


def add_commands(commands: Commands) -> None:
    read = add_command(commands, "read", _read, "show how a file is understood", _EXAMPLES)
    read.add_argument("data", type=Path, metavar="DATA", help=DATA_HELP)
    read.add_argument("--template", metavar="NAME", help="read it as fill does for this template")
    read.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the tidy table, as .csv or .xlsx"
    )
    add_force(read)
    add_reading_options(read, "the columns that tell the groups apart")


def _read(options: argparse.Namespace) -> int:
    """Show a file's table as it is understood: its columns, its groups, and the rows that are skipped.

    The options are those of fill. Where fill would refuse, this shows how far the reading came, and why.
    The exit status is then 1 if the table could be read all the same, and else 2.
    """
    from demogxl.filling.outputs import check_table_output
    from demogxl.filling.tidy import write_tidy
    from demogxl.filling.understood import understand

    reading, output = reading_options(options), options.output
    if output:
        check_table_output(output, options.force, [options.data, *options.join])
    found = understand(options.data, options.template, dict(options.set), reading)
    _show(found, reading)
    sys.stdout.flush()
    if not found.source:
        assert found.refusal
        raise found.refusal
    if output:
        print(f"Wrote {output}, with {write_tidy(found.source, found.request, output, options.force):,} rows")
    faults = [f"fill would refuse: {found.refusal}"] * bool(found.refusal) + _faults(found.source)
    for line in (*(f"Caution: {caution}" for caution in found.source.cautions[:_ROWS]), *faults):
        print(line, file=sys.stderr)
    return CELL_ERRORS if faults else CLEAN


def _show(found: "Understood", options: "Options") -> None:
    for sight in found.sights:
        if sight.pages:
            print(sight.name)
        pages = [] if found.source else sight.pages_of_interest()
        for page in pages[:_SHEETS]:
            _show_page(page)
        if pages[_SHEETS:]:
            print("\nMore sheets:", ", ".join(_short(page.name, 40) for page in pages[_SHEETS:]))
        if sight.table:
            _show_columns(sight, found.request, options)
        if sight.account and not found.source:
            _show_account(sight.account)
    if found.source:
        _show_account(found.source.account)
        _show_source(found.source, found.request)
    if found.templates:
        print(f"\nTemplates that find their columns in it: {', '.join(found.templates)}")
        if found.request.name in found.templates:
            print(f"It is shown as for {found.request.name}; for another, pass --template.")


def _short(cell: Any, most: int = 24) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in text_of(cell)[:1000]).split())
    return text if len(text) <= most else text[: most - 3] + "..."


def _some(cells: Iterable[Any], most: int) -> str:
    first = list(islice(cells, most + 1))
    return " | ".join(map(_short, first[:most])) + " | ..." * (len(first) > most)


def _show_page(page: "Page") -> None:
    from demogxl.reading.sights import ROWS_KEPT
    from demogxl.xlsx.addresses import column_letters

    filled = [(n, row) for n, row in enumerate(page.rows, page.first_row) if any(map(text_of, row))]
    rows = filled[:_ROWS] + (filled[_ROWS:][-_VALUES:] if len(page.rows) < ROWS_KEPT else [])
    columns = sorted({i for _, row in rows for i, cell in enumerate(row) if text_of(cell)})
    title = f'Sheet "{_short(page.name, 80)}"' + " (hidden)" * page.hidden if page.name else "The file"
    more = f", which go on to column {column_letters(columns[-1] + 1)}" if columns[_COLUMNS:] else ""
    print(
        f"\n{title} has these rows{' among others' * (rows != filled)}{more}:"
        if rows
        else f"\n{title} is empty."
    )
    columns, most = columns[:_COLUMNS], max(100 // (len(columns) or 1), 24)
    cells = [[n, *(_short(row[i], most) if i < len(row) else "" for i in columns)] for n, row in rows]
    print_table([["", *(column_letters(i + 1) for i in columns)], *cells] if rows else [])


def _show_columns(sight: "Sight", request: "Request", options: "Options") -> None:
    from demogxl.reading.tables.headers import Matcher

    table, matcher = sight.table, Matcher(request)
    assert table
    rows = [["Column", "Header", "Taken for", "Unit", "First values"]]
    for i, header in enumerate(table.headers):
        if not (header.text or table.has_data(i)):
            continue
        named = [name for name, given in options.columns.items() if given and i in table.named(given)]
        could = "" if sight.uses else " or ".join(named or matcher.fits(header))
        use = sight.uses.get(header) or (f"{could}?" if could else "-")
        unit = header.heading.unit.text if header.heading.unit else ""
        cells = (cell for cell in table.column(i) if cell is not None)
        rows.append(
            [
                header.letter.replace("column ", ""),
                _short(header.text, 48),
                use,
                f"times {options.scale[use]}" if use in options.scale else unit,
                _some(cells if use in {s.name for s in request.inputs} else dict.fromkeys(cells), _VALUES),
            ]
        )
    sheet = f' on the sheet "{_short(table.page.name, 80)}"' * bool(table.page.name)
    headed = f", headed in {table.place}" * bool(table.place)
    print(f"\nThe {'' if sight.account else 'nearest '}table{sheet}{headed}:")
    print_table(rows[:_MOST_LINES])
    print(f"and {len(rows) - _MOST_LINES} more columns\n" * (len(rows) > _MOST_LINES))


def _show_account(account: "Account") -> None:
    """Without the lines on the columns, which their table says better."""
    lines = [line for line in account.lines() if not line.startswith(("Used ", "Not used: "))]
    for line in (*lines, *(f"Note: {note}" for note in account.notes)):
        print(line)


def _show_source(source: "Source", request: "Request") -> None:
    from demogxl.filling.tidy import tidy_table

    if source.by:
        print(f"\nGroups: {len(source.groups):,}")
    for name, labels in zip(source.by, zip(*source.groups, strict=True), strict=True):
        print(f"  {_short(name, 48)} ({len(set(labels)):,}): {_some(dict.fromkeys(labels), _COLUMNS)}")
    headers, rows = tidy_table(source, request)
    print(f"\nAs read, {len(rows):,} rows:")
    gap: Sequence[Any] = ["..."] * len(headers)
    some = rows if len(rows) < 9 else [*rows[:5], gap, *rows[-2:]]
    print_table(
        [[_short(c, 32) if isinstance(c, str) else c for c in row[:_ROWS]] for row in (headers, *some)], 10
    )


def _faults(source: "Source") -> list[str]:
    from demogxl.reading.populations.source import about

    faults = [
        f"Left out {about(source.by, labels)}: {found}"
        for labels, found in source.groups.items()
        if isinstance(found, str)
    ]
    return faults[:_ROWS] + [f"and {len(faults) - _ROWS:,} more groups"] * (len(faults) > _ROWS)
