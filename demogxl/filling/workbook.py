"""Writing a template with data in it and its values stored."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from demogxl.files.atomic import write_file
from demogxl.filling.outputs import check_workbook_output
from demogxl.recalculation.report import Problem
from demogxl.templates.books import find_template
from demogxl.templates.spec import CAUTION, Data, Template


class Filled(NamedTuple):
    """A calculated template. A headline is None where it does not apply, and a `CellError` where refused."""

    content: bytes
    headlines: dict[str, Any]
    settings: dict[str, Any]
    errors: list[Problem]
    fault: str  # why there are errors, or empty
    caution: str


def calculated(template: Template, data: Data) -> Filled:
    """Build the workbook and store its values."""
    from demogxl.filling.drawn import holding  # a process that only hands out the work needs no engine

    settings, headlines = template.request.read_settings(data.settings), {}
    with holding(template, replace(data, settings=settings)) as workbook:
        for headline in template.headlines:
            ((value,),) = workbook.values(headline.name) or [[None]]
            headlines[headline.name] = None if value == "" else value
        ((status,),) = workbook.values("status") or [["OK"]]
        ((caution,),) = workbook.get(CAUTION)
        parts, report = workbook.stored()
    fault = status if isinstance(status, str) and status != "OK" else next(map(str, report.errors), "")
    return Filled(
        workbook.package.packed(parts), headlines, settings, report.errors, fault, "" if fault else caution
    )


def write_template(template: Template, data: Data, output: Path, force: bool) -> Filled:
    """Write the workbook, even if cells in it hold errors."""
    check_workbook_output(output, force)
    filled = calculated(template, data)
    write_file(output, filled.content, force)
    return filled


def write_example(name: str, output: Path, force: bool) -> Filled:
    """A template with its example data."""
    template = find_template(name)
    return write_template(template, template.example, output, force)
