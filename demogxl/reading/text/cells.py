"""What a single cell is: a number, a gap, a footnote, the word for a total."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from demogxl.core.arguments.age_labels import Reading, label_readings
from demogxl.core.arguments.grid import as_float, is_blank, is_number
from demogxl.core.arguments.numerals import readings
from demogxl.core.languages import pattern
from demogxl.reading.text.words import sexes_of

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x66B: ord("."), 0x66C: ord(",")}
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "nbsp": " ", "ndash": "-", "le": "≤", "ge": "≥"}
_ENTITY = re.compile(f"&({'|'.join(_ENTITIES)});")
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'(?!000)([-+<0-9].*)')
# A bare letter is a footnote mark only if it cannot be a multiplier: k, m, b and l are not.
_FOOTNOTE_MARK = re.compile(
    r"(?: ?(?:[*†‡§¶#@^⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠᵖʳ⁽⁾]"
    r"|[(\[](?:[a-eprEPR*]|[0-9]{1,2}|note [0-9]+)[)\]]|(?<= )[a-z0-9]/))+$"
    r"|(?<=[0-9]) ?[aeprPR]$|^[*†‡]+ ?(?=[0-9])"
)
DASH = re.compile(r"[-‐‑‒–—―−]{1,3}|nil", re.IGNORECASE)
# Letters after a number, such as p for provisional. Days and months are written so too, so no age has them.
_FLAGS = re.compile(r"(?<=[0-9:]) (?:[bcdefnprsuz]{1,4}|\(unreliable\))$", re.IGNORECASE)
MISSING = re.compile(
    rf"{pattern('rows', 'missing')}|\.{{1,4}}|…|:(?: ?@?[a-z]{{1,3}})?|\?|x|/|#\S+[!?]|#n/a", re.IGNORECASE
)
TOTAL, THE_REST = (re.compile(pattern("rows", key), re.IGNORECASE) for key in ("total", "the_rest"))
_AGE = pattern("rows", "age")
NOT_STATED = re.compile(rf"(?:{_AGE} )?\(?{pattern('rows', 'not_stated')}\)?(?: {_AGE})?", re.IGNORECASE)
_YEAR = "(?:1[6-9]|2[01])[0-9]{2}"
_DAY = re.compile(rf"[0-9]{{1,2}}[./][0-9]{{1,2}}[./]({_YEAR})|({_YEAR})-[0-9]{{2}}-[0-9]{{2}}")
_PERIOD = re.compile(rf"{_YEAR}(?: ?[-–/] ?(?:{_YEAR}|[0-9]{{2}}))?(?: \[\w+\])?|{_DAY.pattern}")
_ONES = str.maketrans("0123456789\1", "11111111110")
# How a line of results under a table begins, and how that or a note does.
RESULT = re.compile(pattern("rows", "result"), re.IGNORECASE)
REMARK = re.compile(rf"(?i)[*†‡¹²³©]|#(?!\S+[!?]$|n/a$)|(?:{pattern('rows', 'note')}|{RESULT.pattern})\b")


def cleaned(cell: Any) -> Any:
    """None for an empty cell, a float for a number, and text with plain spaces and digits."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).translate(_FULL_WIDTH))
            cell = re.sub(r"\d", lambda digit: str(int(digit[0])), cell)
        cell = " ".join(_ENTITY.sub(lambda code: _ENTITIES[code[1]], cell).split())
        kept = _KEPT_AS_TEXT.fullmatch(cell)
        return (kept[1] or kept[2] if kept else cell) or None
    if is_blank(cell):
        return None
    return as_float(cell) if is_number(cell) else cell


def cleaned_column(cells: Sequence[Any]) -> list[Any]:
    """Every cell `cleaned`. Long columns of a text file seldom need it, and that is seen at one look."""
    try:
        text = "\0".join(("", *cells, ""))
    except TypeError:
        return [cell if type(cell) is float and cell == cell else cleaned(cell) for cell in cells]
    spaced = " " in text and any(odd in text for odd in ("  ", " \0", "\0 "))
    if text.isascii() and not spaced and not any(odd in text for odd in "\n\t\v\f'=&"):
        return [cell or None for cell in cells] if not all(cells) else list(cells)
    return list(map({cell: cleaned(cell) for cell in set(cells)}.__getitem__, cells))


def shapes(cells: Sequence[Any]) -> list[str]:
    """Each cell's text with 1 for every digit but a leading 0. Numbers are many, but their shapes are few."""
    try:
        text = "\n".join(cells)
    except TypeError:
        text = "\n".join(
            c if type(c) is str else "0" if type(c) is float and c - c == 0 else "" for c in cells
        )
    text = f"\n{text}".replace("\n0", "\n\1").replace("\n-0", "\n-\1")
    return text.translate(_ONES).split("\n")[1:] if cells else []


def text_of(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.date):
        return str(cell).removesuffix(" 00:00:00")
    return "" if cell is None else str(cell)


def folded(cell: Any) -> str:
    return text_of(cell).casefold()


def unmarked(text: str) -> str:
    """Text without its footnote marks."""
    return _FOOTNOTE_MARK.sub("", text) or text


def numeral(text: str) -> str:
    """A number's text without its footnote marks and flags."""
    return unmarked(_FLAGS.sub("", text))


def says(form: re.Pattern[str], cell: Any) -> bool:
    return isinstance(cell, str) and bool(form.fullmatch(cell) or form.fullmatch(unmarked(cell).rstrip(":")))


@lru_cache(maxsize=4096)
def _is_numeral(text: str) -> bool:
    return bool(readings(numeral(text).rstrip("‰")))


def is_numeric(cell: Any) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and _is_numeral(cell))


def is_words(cell: Any) -> bool:
    """Text that is neither a number nor a sign for the lack of one."""
    return isinstance(cell, str) and not (
        _is_numeral(cell) or DASH.fullmatch(cell) or MISSING.fullmatch(cell)
    )


def is_year(cell: Any) -> bool:
    return bool(re.fullmatch(r"(?:1[89]|20)[0-9]{2}", text_of(cell)))


def is_period(cell: Any) -> bool:
    """A year, a span of years or a date."""
    return bool(_PERIOD.fullmatch(text_of(cell)))


def year_of(label: str) -> str:
    """A date's year. Any other label stays as it is."""
    return day[1] or day[2] if (day := _DAY.fullmatch(label)) else label


def is_total_label(label: Any) -> bool:
    """Whether a group's label stands for all groups, or for both sexes."""
    return isinstance(label, str) and (says(TOTAL, label) or sexes_of([label]).get(label) == "both")


def age_label(cell: Any) -> Any:
    """A cell of the age column without its footnote marks."""
    if not isinstance(cell, str) or label_readings(cell):
        return cell
    bare = unmarked(cell).lstrip("*†‡ ")
    return bare if label_readings(bare) else unmarked(cell)


def age_readings(cell: Any) -> list[Reading]:
    return _text_age_readings(cell) if isinstance(cell, str) else label_readings(cell)


@lru_cache(maxsize=4096)
def _text_age_readings(text: str) -> list[Reading]:
    return label_readings(age_label(text))
