"""Refusals: input that cannot give a sound result is turned down with its place and its cure."""

from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

VALUE = "#VALUE!"
NUM = "#NUM!"


class Fault(StrEnum):
    """What is wrong. Code that must tell refusals apart looks at this, and never at their words."""

    WRONG_KIND = "wrong-kind"
    OUT_OF_RANGE = "out-of-range"
    BLANK = "blank"
    INCONSISTENT = "inconsistent"  # each is possible, but not together
    MISSING_COLUMN = "missing-column"
    AMBIGUOUS = "ambiguous"
    UNSOUND_WORKBOOK = "unsound-workbook"


class InputError(ValueError):
    """The input cannot be used. Its sentence is `place: problem; cure`.

    `code` is the error value that a cell shows for it, and `fault` says what is wrong. Of a block,
    `populations` may mark those at fault.
    """

    populations: Any = None

    def __init__(
        self, reason: str, code: str = VALUE, *, place: str = "", cure: str = "", fault: Fault | None = None
    ) -> None:
        super().__init__(f"{place}: " * bool(place) + reason + f"; {cure}" * bool(cure))
        self.code, self.place, self.problem, self.cure = code, place, reason, cure
        self.fault = fault or (Fault.OUT_OF_RANGE if code == NUM else Fault.WRONG_KIND)

    def of(self, populations: Any) -> "InputError":
        """The same refusal, with a flag for each population of a block that is at fault."""
        self.populations = populations if np.ndim(populations) == 1 else None
        return self

    def within(self, place: str, end: str = "") -> "InputError":
        """The same refusal, met in a function or a file."""
        outer = InputError(f"{place}: {self}{end}", self.code)
        vars(outer).update(vars(self))
        return outer


def wrong_kind(argument: str, problem: str, fault: Fault | None = None) -> InputError:
    """#VALUE!: the wrong kind or shape of input. `problem` says what was found and what to do."""
    return InputError(problem, VALUE, place=argument, fault=fault)


def out_of_range(argument: str, problem: str, fault: Fault | None = None) -> InputError:
    """#NUM!: a value out of range, or no solution. `problem` says what was found and what to do."""
    return InputError(problem, NUM, place=argument, fault=fault)


def shown(value: Any) -> str:
    """A value as a reason quotes it."""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float | np.floating):
        return f"{value:.10g}"
    text = " ".join(str(value).split())
    text = text if len(text) <= 40 else text[:37] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def require(
    ok: ArrayLike,
    argument: str,
    found: ArrayLike,
    cure: str,
    ages: ArrayLike | None = None,
    fault: Fault | None = None,
) -> None:
    """Refuse with #NUM! at the first place where `ok` is false, quoting `found` there.

    With `ages` (the groups' lower bounds), the last axis is age and the axis before it is the population.
    """
    ok = np.asarray(ok)
    if ok.all():
        return
    ok, found = np.broadcast_arrays(ok, found)
    at = np.unravel_index(np.argmin(ok), ok.shape)
    if ages is not None and ok.ndim:
        place = f", age {shown(np.asarray(ages)[at[-1]])}"
        place += f" of population {at[0] + 1}" if ok.ndim == 2 else ""
    elif ok.ndim == 2 and min(ok.shape) > 1:
        place = f", row {at[0] + 1}, column {at[1] + 1}"
    else:
        place = f", value {max(at) + 1}" if ok.size > 1 else ""
    refusal = InputError(f"found {shown(found[at])}", NUM, place=argument + place, cure=cure, fault=fault)
    refusal.populations = ~ok.reshape(len(ok), -1).all(1) if ok.ndim else None
    raise refusal
