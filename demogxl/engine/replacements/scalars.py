"""Functions of single values: the engine's round on all 17 digits, and know only the letters of English."""

import math
import re
from collections.abc import Callable
from typing import Any

from demogxl.engine.operations import error, rows_of
from demogxl.engine.replacements.arguments import Functions, number_of, on_numbers, passing_errors

_WILDCARDS = {"*": ".*?", "?": "."}
_ERROR_TYPES = {
    "Null": 1,
    "Div": 2,
    "Value": 3,
    "Ref": 4,
    "Name": 5,
    "Num": 6,
    "Na": 7,
    "Spill": 9,
    "Calc": 14,
}


def _shown(number: float) -> float:
    """To 15 digits, so that 0.3/0.1 is 3."""
    return float(f"{number:.15g}") if number % 1 else number


def _multiple(number: float, step: float, whole: Callable[[float], int]) -> float:
    if number > 0 > step:
        raise ValueError
    return number and whole(_shown(number / step)) * step


def _math_multiple(whole: Callable[[float], int]) -> Callable[..., float]:
    def function(number: float, step: float = 1, mirrored: float = 0) -> float:
        sign = -1 if mirrored and number < 0 else 1
        return step and sign * _multiple(sign * number, abs(step), whole)

    return function


def _log(number: float, base: float = 10) -> float:
    return math.log2(number) if base == 2 else math.log10(number) / math.log10(base)


def _text(value: Any) -> str:
    """Numbers are text already."""
    value = rows_of(value)[0][0]
    return value if type(value) is str else "" if value is None else str(value).upper()


def _upper(text: str) -> str:
    """Letter for letter, so that ß stays."""
    return "".join(letter.upper() if len(letter.upper()) == 1 else letter for letter in text)


def _proper(text: Any) -> str:
    return re.sub(r"[^\W\d_]+", lambda word: _upper(word[0][0]) + word[0][1:].lower(), _text(text))


def _search(wanted: Any, within: Any, start: Any = 1.0) -> Any:
    if type(start := number_of(start)) is dict or not 1 <= start < len(_text(within)) + 2:
        return error("Value")
    pieces = re.findall(r"~[*?~]|.", _text(wanted), re.DOTALL)
    pattern = "".join(_WILDCARDS.get(piece) or re.escape(piece[-1]) for piece in pieces)
    text, at, starts = _text(within), int(start) - 1, []
    for part in pattern.split(".*?"):  # each is taken where it first fits, so nothing is tried twice
        if not (match := re.compile(part, re.IGNORECASE | re.DOTALL).search(text, at)):
            return error("Value")
        starts.append(match.start())
        at = match.end()
    return starts[0] + 1.0


def _error_type(value: Any) -> Any:
    value = rows_of(value)[0][0]
    return _ERROR_TYPES.get(value["kind"], value) if type(value) is dict else error("Na")


FUNCTIONS: Functions = {
    "CEILING": on_numbers(lambda number, step: step and _multiple(number, step, math.ceil)),
    "CEILING.MATH": on_numbers(_math_multiple(math.ceil)),
    "ERROR.TYPE": _error_type,
    "FLOOR": on_numbers(lambda number, step: _multiple(number, step, math.floor)),
    "FLOOR.MATH": on_numbers(_math_multiple(math.floor)),
    "INT": on_numbers(lambda number: math.floor(_shown(number))),
    "LOG": on_numbers(_log),
    "LOWER": passing_errors(lambda text: _text(text).lower()),
    "PROPER": passing_errors(_proper),
    "SEARCH": passing_errors(_search),
    "UPPER": passing_errors(lambda text: _upper(_text(text))),
}
