"""The helper functions that rewritten formulas call.

They get and give the engine's own values: None for a blank, a dict for an error, and lists of rows.
"""

import random
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from demogxl.engine.formulas.terms import (
    ACCENTED,
    AS_TEXT,
    BLANKS,
    COMPARE,
    COMPARE_ALL,
    DRAW,
    FIT,
    MINUS,
    ORDERS,
    ROOM,
    ROWS,
    SCALED,
    TEXTS,
    UNSIGNED,
)

Rows = list[list[Any]]


def error(kind: str) -> dict[str, str]:
    return {"type": "Error", "kind": kind}


def rows_of(value: Any) -> Rows:
    return value if type(value) is list else [[value]]


def cell_of(rows: Rows, i: int, j: int) -> Any:
    """A cell of an array stretched to a larger size: one row or column repeats, and the rest is #N/A."""
    i, j = i * (len(rows) > 1), j * (len(rows[0]) > 1)
    return rows[i][j] if i < len(rows) and j < len(rows[0]) else error("Na")


def _fit(value: Any, height: float, width: float) -> Any:
    """A legacy array formula's result in its fixed area."""
    rows = rows_of(value)
    if height == width == 1:
        return rows[0][0]
    return [[cell_of(rows, i, j) for j in range(int(width))] for i in range(int(height))]


def _room(value: Any, obstacles: Any) -> Any:
    """A result that spills, unless it reaches an obstacle, so many rows down and columns across."""
    rows = rows_of(value)
    blocked = any(len(rows) > down and len(rows[0]) > across for down, across in obstacles)
    return error("Spill") if blocked else value


def _near(a: float, b: float) -> bool:
    """Whether two numbers are equal to the 15 digits that Excel compares."""
    return a == b or (abs(a - b) < 1e-14 * abs(a) and f"{a:.14e}" == f"{b:.14e}")


_SYMBOLS = ' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>'  # before the digits, in this order
_SPELT = dict(zip("ßæœøđðłħıþ", ("ss", "ae", "oe", "o", "d", "d", "l", "h", "i", "th"), strict=True))
_ORDER = str.maketrans(_SPELT | {s: chr(i) for i, s in enumerate(_SYMBOLS)} | dict.fromkeys("-'–—", ""))


def alphabetical(text: str) -> tuple[str, int, str]:
    """A key for Excel's order in English: case is ignored, and accents and hyphens only break ties."""
    text = plain = text.lower()
    if not text.isascii():
        plain = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return plain.translate(_ORDER), len(text), text


def compare(a: Any, b: Any) -> Any:
    """Below, at or above 0 as `a` is to `b`. Numbers come before text, and text before truth values."""
    if type(a) is float and type(b) is float:
        return 0.0 if _near(a, b) else 1.0 if a > b else -1.0
    a, b = rows_of(a)[0][0], rows_of(b)[0][0]
    if type(a) is dict or type(b) is dict:
        return a if type(a) is dict else b
    if a is None or b is None:  # a blank is the 0, the empty text or the FALSE that the other calls for
        blank = type(0 if a is b else b if a is None else a)()
        a, b = blank if a is None else a, blank if b is None else b
    first, second = ({str: 1, bool: 2}.get(type(value), 0) for value in (a, b))
    if first != second:
        return first - second
    if first != 1:
        return compare(float(a), float(b))
    a, b = alphabetical(a), alphabetical(b)
    return (a > b) - (a < b)


def _compare_all(first: Any, second: Any) -> Rows:
    a, b = rows_of(first), rows_of(second)
    height, width = max(len(a), len(b)), max(len(a[0]), len(b[0]))
    return [[compare(cell_of(a, i, j), cell_of(b, i, j)) for j in range(width)] for i in range(height)]


def _accented(value: Any) -> bool:
    """Whether there are letters whose capitals the engine does not know."""
    return any(type(cell) is str and not cell.isascii() for row in rows_of(value) for cell in row)


def _texts(value: Any) -> bool:
    return any(str in map(type, row) for row in rows_of(value))


def orders_text(criteria: Any) -> bool:
    """Whether there is a criterion such as ">m"."""
    cells = (cell for row in rows_of(criteria) for cell in row)
    return any(
        type(cell) is str and re.fullmatch(r"(?s)(?!<>)[<>](?!=?[-+0-9.E ]*$).*", cell) for cell in cells
    )


def _scaled(value: Any) -> Any:
    """Numbers in the same order and proportion, but far apart. A blank stays no number."""
    if type(value) is list:
        return [["" if cell is None else _scaled(cell) for cell in row] for row in value]
    return value * 2.0**200 if type(value) in (float, int) else value


def _unsigned(value: Any) -> Any:
    """Without negative zeros, which Excel does not have."""
    return (
        list(map(_unsigned, value)) if type(value) is list else value + 0.0 if type(value) is float else value
    )


def _blanks(*criteria: Any) -> bool:
    """Whether empty cells meet all of these criteria."""
    firsts = (rows_of(criterion)[0][0] for criterion in criteria)
    return all(type(text) is str and re.fullmatch("(?s)=?|<>.+", text) for text in firsts)


def _draw(seed: float, number: float) -> float:
    """Another random number. The engine gives every RAND of a formula the same one."""
    return random.Random(f"{seed} {number}").random()


def _minus(a: Any, b: Any) -> Any:
    """A formula's last subtraction, which gives exactly 0 for numbers that compare as equal."""
    if type(a) is dict or type(b) is dict:
        return a if type(a) is dict else b
    a, b = rows_of(a)[0][0], rows_of(b)[0][0]
    return 0.0 if _near(a, b) else a - b


def _as_text(value: Any) -> Any:
    if type(value) is list:
        return [[_as_text(cell) for cell in row] for row in value]
    if type(value) is not float:
        return "" if value is None else value
    text = f"{value + 0.0:.15G}"
    if "E" not in text:
        return text
    plain = np.format_float_positional(float(text), trim="-")
    return plain if len(plain.lstrip("-")) <= 20 else text


HELPERS: dict[str, Callable[..., Any]] = {
    ACCENTED: _accented,
    BLANKS: _blanks,
    COMPARE_ALL: _compare_all,
    DRAW: _draw,
    ORDERS: orders_text,
    ROWS: rows_of,
    SCALED: _scaled,
    TEXTS: _texts,
    UNSIGNED: _unsigned,
    FIT: _fit,
    ROOM: _room,
    COMPARE: compare,
    MINUS: _minus,
    AS_TEXT: _as_text,
}

_LITERAL = r'"[^"]*"|[ ()$+-]'
_NUMBER = rf"(?:{_LITERAL})*(?:#,##0|#,###|0+|#)(?:\.0+#*|\.#+)?%?(?:{_LITERAL})*"
_FORMATS = rf"{_NUMBER}(?:;{_NUMBER}){{0,2}}|(?i:(?:yy|[mdhs/ .,:-])+)"


def is_safe_format(code: Any) -> bool:
    """Whether the engine's TEXT is right for a format. It ignores exponents, fractions and conditions."""
    return type(code) is dict or bool(re.fullmatch(_FORMATS, str(_as_text(code))))
