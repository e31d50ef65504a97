"""The one catalogue of functions. Hosts, add-ins, help and the reference are all generated from it."""

import importlib
import os
import re
from collections.abc import Mapping
from functools import cache

import demogxl.cells.basics  # noqa: F401  (marks the functions that are of no subject)
import demogxl.core as core
from demogxl.cells.function import ELSEWHERE, Function, all_marked, marked, python_name
from demogxl.core.registry import MARKED

_DEFINITION = re.compile(rb"@cell_function\(.*\n+def (\w+)")


@cache
def catalogue() -> Mapping[str, Function]:
    """Every function by its Python name, in the order of the categories."""
    return all_marked()


def find(name: str) -> Function | None:
    """A function by its cell name or its Python name, in any case."""
    return catalogue().get(python_name(name))


@cache
def _homes() -> dict[str, str]:
    """The module of each function, as far as a glance at the sources tells."""
    package = os.path.dirname(core.__path__[0])
    homes = dict(ELSEWHERE)
    for folder, _, names in os.walk(core.__path__[0]):
        for source in (os.path.join(folder, name) for name in names if name.endswith(".py")):
            module = "demogxl" + source[len(package) : -3].replace(os.sep, ".")
            with open(source, "rb") as file:
                homes |= {name.decode(): module for name in _DEFINITION.findall(file.read())}
    return homes


def lookup(cell_name: str) -> Function | None:
    """As `find`, but it imports only that function's module, for a process that needs few and is short."""
    name = python_name(cell_name)
    if name not in MARKED and name in _homes():
        importlib.import_module(_homes()[name])
    return marked(name) if name in MARKED else find(cell_name)
