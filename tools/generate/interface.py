"""The public interface, one fact a line. The snapshot only grows: a line that was released must stay true."""

import argparse
import contextlib
import inspect
import io
import json
from collections.abc import Iterator
from typing import Any, cast

import demogxl
from demogxl.cells.catalogue import catalogue
from demogxl.cells.cell_calls import call_cell
from demogxl.cells.function import Function
from demogxl.cli import build_parser, main, output
from demogxl.core.arguments.readers import Choice
from demogxl.core.arguments.signature import Form
from demogxl.recalculation.report import Change, Problem, Report
from demogxl.templates.books import find_template, template_names
from demogxl.templates.spec import CAUTION, TEMPLATE
from tools.examples import example_arguments
from tools.generate import ROOT

SNAPSHOT = "tests/interface.txt"


def function_facts(function: Function) -> Iterator[str]:
    name = function.cell_name
    yield f"{name} exists"
    for i, parameter in enumerate(function.parameters, 1):
        yield f"{name} argument {i} is {parameter.name}"
        if parameter.optional:
            yield f"{name} {parameter.name} defaults to {parameter.default}"
        if isinstance(parameter.reader, Choice):
            yield from (f"{name} {parameter.name} takes {word}" for word in parameter.reader.words)
    yield f"{name} needs {sum(not parameter.optional for parameter in function.parameters)} arguments"
    if function.signature.form is Form.TABLE:
        for arguments in example_arguments(function):
            headers, *rows = cast(list[list[Any]], call_cell(function, arguments))
            yield from (f"{name} column {i} is {header}" for i, header in enumerate(headers, 1))
            yield from (f"{name} has row {row[0]}" for row in rows if headers[0] == "name")


def command_facts(parser: argparse.ArgumentParser, command: str) -> Iterator[str]:
    positionals = 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from command_facts(subparser, f"{command} {name}")
        elif action.option_strings:
            yield from (f"{command} takes {flag}" for flag in action.option_strings)
        else:
            positionals += 1
            yield f"{command} takes operand {positionals}"


def report_facts() -> Iterator[str]:
    for command, *rest in (
        ["functions"],
        ["templates"],
        ["recalc", "--check", str(ROOT / "workbooks/growth.xlsx")],
    ):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main([command, "--json", *rest])
        yield from (
            f"command demogxl {command} --json gives {key}" for key in json.loads(printed.getvalue())[0]
        )
    yield from (f"report has {name}" for name in dir(Report()) if not name.startswith("_"))
    for entry, kind in (("errors", Problem), ("stale", Change)):
        yield from (f"report {entry} field {i} is {name}" for i, name in enumerate(kind._fields, 1))


def facts() -> set[str]:
    found = {fact for function in catalogue().values() for fact in function_facts(function)}
    found |= set(command_facts(build_parser(), "command demogxl")) | set(report_facts())
    found |= {f"exit {name} is {getattr(output, name)}" for name in ("CLEAN", "CELL_ERRORS", "UNUSABLE")}
    for name in vars(demogxl)["_HOMES"]:
        found.add(f"python demogxl.{name} exists")
        for i, parameter in enumerate(inspect.signature(getattr(demogxl, name)).parameters.values(), 1):
            place = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else f"argument {i}"
            found.add(f"python demogxl.{name} {place} is {parameter.name}")
    for name in template_names():
        template = find_template(name)
        found |= {f"template {name} defines {each}" for each in ("status", CAUTION, TEMPLATE)}
        found |= {f"template {name} defines {output.defined_name}" for output in template.outputs}
        for parts in (template.inputs, template.settings, template.headlines):
            found |= {f"template {name} defines {part.name}" for part in parts}
    return found


def released() -> set[str]:
    path = ROOT / SNAPSHOT
    return set(path.read_text(encoding="utf-8").splitlines()) if path.exists() else set()


def files() -> dict[str, bytes]:
    return {SNAPSHOT: "".join(f"{fact}\n" for fact in sorted(released() | facts())).encode()}
