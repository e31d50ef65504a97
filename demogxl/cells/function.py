"""A marked function as the hosts see it: its names, its help, and running it."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, get_args

import numpy as np

import demogxl.core as core
from demogxl.cells.docstrings import Docstring, parse_docstring
from demogxl.cells.results import checked, checked_tables
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.readers import Choice
from demogxl.core.arguments.signature import Parameter, Signature
from demogxl.core.errors import NUM, InputError, shown
from demogxl.core.registry import MARKED, Category

PREFIX = "DG_"
ELSEWHERE = {"summary": "demogxl.filling.cell"}  # the functions that need more than `core`, and their modules
CATEGORIES: tuple[Category, ...] = get_args(Category)


class Function:
    """One public function. Its hints and its docstring are read when first needed."""

    def __init__(self, body: Callable[..., Any], category: Category) -> None:
        self.body, self.category = body, category
        self.name = body.__name__
        self.cell_name = PREFIX + self.name.upper()

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.body)

    @cached_property
    def doc(self) -> Docstring:
        return parse_docstring(self.body.__doc__ or "")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.signature.parameters

    @property
    def volatile(self) -> bool:
        """Whether a host must recalculate it although no argument has changed."""
        return self.name == "why"

    @property
    def usage(self) -> str:
        """Such as `DG_TFR(ages, asfr, [per])`."""
        return (
            f"{self.cell_name}({', '.join(f'[{p.name}]' if p.optional else p.name for p in self.parameters)})"
        )

    def help_on(self, parameter: Parameter) -> str:
        """An argument's description, with its option words and its default."""
        text = self.doc.parameters.get(parameter.name) or parameter.reader.help
        if isinstance(parameter.reader, Choice) and not all(word in text for word in parameter.reader.words):
            text += f" One of {', '.join(parameter.reader.words)}."
        if parameter.optional and parameter.default is not None:
            default = parameter.default
            several = isinstance(default, tuple | np.ndarray)
            text += f" Default {', '.join(map(shown, default)) if several else shown(default)}."
        return text

    def run(self, arguments: Sequence[Any]) -> tuple[Any, Call]:
        """Read the arguments, compute, and check that the result is finite. Raises `InputError`."""
        try:
            with np.errstate(all="ignore"):
                call = self.signature.read(arguments)
                if call.populations and self.signature.tables_of_blocks:
                    return checked_tables(self.body(**call.values), call.populations.cells.shape[1]), call
                return checked(self.body(**call.values), self.signature.form), call
        except InputError as refusal:
            raise refusal.within(self.cell_name, ".") from None
        except (ArithmeticError, np.linalg.LinAlgError):
            reason = "these inputs have no finite result; check their sizes and units"
            raise InputError(f"{self.cell_name}: {reason}.", NUM) from None


@cache
def marked(name: str) -> Function:
    category, body = MARKED[name]
    return Function(body, category)


def all_marked() -> Mapping[str, Function]:
    """The functions of every subject, and any others marked so far, in the order of the categories."""
    import pkgutil

    for module in pkgutil.walk_packages(core.__path__, f"{core.__name__}."):
        importlib.import_module(module.name)
    for name in ELSEWHERE.values():
        importlib.import_module(name)
    functions = sorted(map(marked, MARKED), key=lambda f: (CATEGORIES.index(f.category), f.name))
    return {function.name: function for function in functions}


def python_name(name: str) -> str:
    """The Python name for a cell name or a Python name, in any case."""
    return name.strip().upper().removeprefix(PREFIX).lower()
