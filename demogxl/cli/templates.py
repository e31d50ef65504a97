"""The commands `templates`, `new` and `fill`."""

import argparse
import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from demogxl.cli.output import (
    CLEAN,
    Commands,
    add_command,
    add_force,
    print_table,
    report_errors,
    text_of,
)
from demogxl.cli.reading import DATA_HELP, add_reading_options, pointing_to_read, reading_options

if TYPE_CHECKING:
    from demogxl.filling.workbook import Filled
    from demogxl.templates.spec import Setting, Template

_MOST_SHOWN = 20
_FILL_EXAMPLES = """\
life-table rates.csv -o life-table.xlsx --set sex=male
fertility report.xlsx -o fertility.xlsx --sheet "Table 3" --column women=Females
life-table districts.csv -o tables --by district year sex
life-table deaths.txt --join exposures.txt -o all.xlsx --by Year sex --combined"""


def add_commands(commands: Commands) -> None:
    listing = add_command(commands, "templates", _templates, "list the templates", "\n--json")
    listing.add_argument("--json", action="store_true", help="print a list of objects")
    new = add_command(
        commands, "new", _new, "write a template with its example data", "life-table -o life-table.xlsx"
    )
    fill = add_command(commands, "fill", _fill, "write a template with your data", _FILL_EXAMPLES)
    for parser in (new, fill):
        parser.add_argument("template", metavar="TEMPLATE", help="such as life-table; see demogxl templates")
    fill.add_argument("data", type=Path, metavar="DATA", help=DATA_HELP)
    for parser, output in (
        (new, "the .xlsx to write"),
        (fill, "the .xlsx to write; with --by alone, a folder"),
    ):
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=output)
        add_force(parser)
    long = add_reading_options(fill, "write a workbook for each group, and summary.xlsx")
    long.add_argument(
        "--combined",
        action="store_true",
        help="write one .xlsx with every group's results and table, or a .csv of the results",
    )


def _templates(options: argparse.Namespace) -> int:
    """List the template workbooks, with the columns that they take, their settings and their results."""
    from demogxl.templates.books import find_template, template_names

    templates = [find_template(name) for name in template_names()]
    if options.json:
        print(json.dumps([_as_json(template) for template in templates], indent=2))
    else:
        print("\n\n".join(map(_as_text, templates)))
    return CLEAN


def _as_json(template: "Template") -> dict[str, Any]:
    def described(parts: Any, *fields: str) -> list[dict[str, Any]]:
        return [{field: getattr(part, field) for field in ("name", "title", *fields)} for part in parts]

    return {
        "name": template.name,
        "title": template.title,
        "summary": template.summary,
        "columns": [
            column | {"aliases": spec.quantity.names}
            for spec, column in zip(template.inputs, described(template.inputs, "kind"), strict=True)
        ],
        "needs": template.needs,
        "settings": described(template.settings, "default", "options", "required"),
        "headlines": described(template.headlines),
        "result_columns": [output.defined_name for output in template.outputs],
    }


def _as_text(template: "Template") -> str:
    names = {
        spec.name: spec.name + " (all other columns)" * (spec.kind == "matrix") for spec in template.inputs
    }
    columns = "; or ".join(", ".join(names[name] for name in needs) for needs in template.needs)
    optional = [names[name] for name in names if not any(name in needs for needs in template.needs)]
    lines = (
        f"{template.name}: {template.summary}",
        f"  columns:   {columns}" + f"; optional {', '.join(optional)}" * bool(optional),
        f"  settings:  {', '.join(map(_setting_text, template.settings)) or 'none'}",
        f"  results:   {', '.join(headline.name for headline in template.headlines)}",
    )
    return "\n".join(lines)


def _setting_text(setting: "Setting") -> str:
    text = (
        setting.name
        if setting.required or setting.default is None
        else f"{setting.name}={text_of(setting.default)}"
    )
    remarks = ["required"] * setting.required + ["|".join(setting.options)] * bool(setting.options)
    return text + f" ({'; '.join(remarks)})" * bool(remarks)


def _new(options: argparse.Namespace) -> int:
    """Write a template workbook that holds its example data, and print its headline results."""
    from demogxl.filling.workbook import write_example

    return _show(write_example(options.template, options.output, options.force), options.output)


def _fill(options: argparse.Namespace) -> int:
    """Put your data into a template workbook, calculate it, and print its headline results.

    The table is found in the file, and its columns by their usual headers. What was used and what was skipped
    is printed. Where the file could mean two things, nothing is written, and the option to pass is named.
    """
    from demogxl.filling.outputs import check_workbook_output
    from demogxl.filling.source import read_source, template_to_fill

    template, output, files = (
        template_to_fill(options.template),
        options.output,
        [options.data, *options.join],
    )
    reading = reading_options(options)
    if options.combined or not options.by:
        check_workbook_output(output, options.force, files, options.combined)
    with pointing_to_read(options):
        source = read_source(template, options.data, dict(options.set), reading)
    notes = [*source.account.lines(), *(f"Note: {note}" for note in source.account.notes), ""]
    if options.combined:
        from demogxl.filling.summary import write_combined

        with _progress(len(source.groups)) as progress:
            summary = write_combined(template, source, output, options.force, progress)
        table = [row[:-2] for row in (summary.headers, *summary.rows[:_MOST_SHOWN])]
        sound = len(summary.rows) - len(summary.faults)
        done = f"Wrote {output}, with results for {sound:,} of {len(summary.rows):,} populations"
    elif options.by:
        from demogxl.filling.folders import SUMMARY, write_groups

        summary = write_groups(template, source, files, output, options.force)
        table = [row[:-3] for row in (summary.headers, *summary.rows)]
        written = sum(row[-1] is not None for row in summary.rows)
        done = f"Wrote {written} of {len(summary.rows)} workbooks, and {output / SUMMARY}"
    else:
        from demogxl.filling.workbook import write_template

        filled = write_template(template, source.only, output, options.force)
        print("\n".join(notes))
        return _show(filled, output)
    print("\n".join(notes))
    print_table(table)
    print("...\n" * (len(table) <= len(summary.rows)) + done)
    for caution in summary.few_cautions():
        print(f"{options.data}: Caution: {caution}", file=sys.stderr)
    return report_errors(summary.faults, f"{options.data}: ")


@contextlib.contextmanager
def _progress(total: int) -> Iterator[Callable[[int], Any]]:
    if not sys.stderr.isatty():
        yield int
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=" populations", leave=False) as bar:
        yield bar.update


def _show(filled: "Filled", output: Path) -> int:
    print_table([(name, value) for name, value in filled.headlines.items() if value is not None])
    if settings := [
        f"{name}={text_of(value)}" for name, value in filled.settings.items() if value is not None
    ]:
        print("Settings:", ", ".join(settings))
    print(f"Wrote {output}")
    if filled.caution:
        print(f"{output}: Caution: {filled.caution}", file=sys.stderr)
    if filled.fault and not filled.errors:
        print(f"{output}: {filled.fault}", file=sys.stderr)
    return report_errors(filled.errors, f"{output}: ")
