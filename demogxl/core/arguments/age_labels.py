"""What one age label can mean: "15-19", "<1", "85+", or a date that a spreadsheet made of "1-4"."""

import datetime as dt
import re
import unicodedata
from functools import cache, partial
from typing import Any, Literal, NamedTuple

from demogxl.core.arguments.grid import as_float, is_number
from demogxl.core.arguments.numerals import readings
from demogxl.core.languages import pattern, phrases


class Reading(NamedTuple):
    """One meaning of a label. `last` is the second number of a range, or the bound of "under"."""

    form: Literal["bound", "range", "under", "open"]
    lower: float
    last: float = 0


# Serial number 0 in a workbook's two date systems, and the serial numbers of the years 1927 to 2119.
EPOCHS = (dt.date(1899, 12, 30), dt.date(1904, 1, 1))
_SERIALS = range(10_000, 80_000)

_N = r"([0-9]{1,4}(?:[.,][0-9]{1,4})?)"
_PLAINEST = re.compile(r"([0-9]{1,3})(?:(\+)|-([0-9]{1,3}))?")
_CODE = re.compile(r"^(?:y|age|years)_?(?=[0-9]|[lg][te]_?[0-9])")  # Y_LT1, Y15-19, Y_GE85, AGELT1
_INTERVAL = r"\[([0-9]{1,4}(?:\.[0-9]+)?), ?([0-9]{1,4}(?:\.[0-9]+)?)\)"
_LOOSE_END = rf"{_N} ?-"
_PUNCTUATION = str.maketrans(dict.fromkeys("‐‑‒–—―−~～〜", "-") | {"’": "'"})
_DIGIT = r"\d"

_DATE_PART = re.compile(r"[0-9]+|[^\W\d_]+")
_MIDNIGHT = re.compile(r"[ t]0?0:00(?::00(?:\.0+)?)?$")


@cache
def _forms() -> dict[str, re.Pattern[str]]:
    """The forms of a label in every language. Most labels are too plain to need them, so they wait."""
    word = partial(pattern, "ages")
    under, more, less = word("under"), rf"(?:{word('more')}|\+)", word("less")
    filler = (
        rf"(?!{word('and')} (?:{more}|{less})){word('filler', whole=True)}\.?"  # the y of "85 y más" stays
    )
    forms = {
        "filler": rf"{filler}|^'|^{word('from')} (?=[0-9])",
        "one": rf"(?<![^\W\d_]){word('one')}(?= |$)",
        "range": rf"{_N} ?(?:-+|_|{word('to')}) ?{_N}(?: {word('to_end')})?",
        "until": rf"{_N} ?(?:(?:-|{word('to')}) ?(?:<|{under})|{word('until')}) ?{_N}",
        "under": rf"(?:<|lt_?|{under}) ?{_N}|{_N} ?{word('under_after')}",
        "infants": word("infants"),
        "at_most": rf"(?:<=|≤|le_?) ?{_N}|{_N} ?(?:{word('and')} ?{less}|{word('at_most_after')})",
        "up_to": rf"{word('up_to')} ?{_N}",
        "open": rf"{_N}[ _]?(?:\+|{word('plus')}|{word('and')} ?{more})"
        rf"|(?:>=|≥|ge_?|{word('at_least')}) ?{_N}",
        "above": rf"(?:>|gt_?|{word('above')}) ?{_N}|{_N} ?{word('above_after')}",
    }
    return {name: re.compile(form) for name, form in forms.items()}


def label_readings(label: Any, epoch: dt.date = EPOCHS[0]) -> list[Reading]:
    """Every meaning that `label` can have on its own; none if it is no age label."""
    if isinstance(label, dt.date):
        return _date_readings(label.day, label.month, label.year)
    if is_number(label):
        number = as_float(label)
        if number.is_integer() and int(number) in _SERIALS:
            return label_readings(epoch + dt.timedelta(number))
        return [Reading("bound", number)]
    if getattr(label, "closed", None) in ("left", "both"):  # as from pandas.cut(..., right=False)
        return label_readings(
            f"{label.left}+" if label.right == float("inf") else f"{label.left}-{label.right}"
        )
    if not isinstance(label, str) or len(label) > 60:
        return []
    if match := _PLAINEST.fullmatch(label):
        form: Any = "open" if match[2] else "range" if match[3] else "bound"
        return [Reading(form, float(match[1]), float(match[3] or 0))]
    text = unicodedata.normalize("NFC", label).lower().replace("&lt;", "<").replace("&gt;", ">")
    text = re.sub(
        _DIGIT, lambda digit: str(int(digit[0])), text.replace("&amp;", "&").translate(_PUNCTUATION)
    )
    forms = _forms()
    text = " ".join(forms["filler"].sub(" ", _CODE.sub("", text.strip())).split())
    text = text if text.isalpha() else forms["one"].sub("1", text)
    if len(numbers := readings(text)) == 1 and "%" not in text:
        return label_readings(numbers[0], epoch)
    if match := forms["range"].fullmatch(text) or re.fullmatch(_INTERVAL, text):
        return [Reading("range", *_numbers(match))]
    if match := forms["until"].fullmatch(text):
        lower, end = _numbers(match)
        whole = lower.is_integer() and end.is_integer()
        return [Reading("bound", lower) if end == lower + 1 else Reading("range", lower, end - whole)]
    if match := re.fullmatch(_LOOSE_END, text):  # "12-" heads a column, and "85-" ends one
        (age,) = _numbers(match)
        return [Reading("open", age), Reading("under", 0, age + 1)]
    if match := forms["under"].fullmatch(text):
        return [Reading("under", 0, *_numbers(match))]
    if forms["infants"].fullmatch(text):
        return [Reading("under", 0, 1)]
    if match := forms["at_most"].fullmatch(text):
        return [Reading("under", 0, _numbers(match)[0] + 1)]
    if match := forms["up_to"].fullmatch(text):
        return [Reading("under", 0, bound) for bound in _this_or_next(match)]
    if match := forms["open"].fullmatch(text):
        return [Reading("open", *_numbers(match))]
    if match := forms["above"].fullmatch(text):  # "Above 60" follows "55-59" as readily as "56-60"
        return [Reading("open", bound) for bound in _this_or_next(match)]
    return _date_text_readings(text)


def _this_or_next(match: re.Match[str]) -> list[float]:
    """A bound that may or may not include its own age, the likelier first: "Over 59" starts at 60."""
    (age,) = _numbers(match)
    return [age + 1, age] if age % 5 == 4 else [age, age + 1]


def _numbers(match: re.Match[str]) -> list[float]:
    return [float(group.replace(",", ".")) for group in match.groups() if group]


def _date_readings(day: int | None, month: int, year: int | None) -> list[Reading]:
    """The ranges behind a date: day and month in either order, or month and year on the 1st."""
    ranges = [(min(day, month), max(day, month))] if day else []
    if year is not None and day in (None, 1):
        ranges.append((month, year % 100))
    return [Reading("range", lower, last) for lower, last in dict.fromkeys(ranges) if lower < last]


def _date_text_readings(text: str) -> list[Reading]:
    """Dates as a spreadsheet writes them to a text file: 01-Apr, Oct-14, 4/1/2026, 2026-01-04."""
    text = _MIDNIGHT.sub("", text)
    parts = _DATE_PART.findall(text)
    if _DATE_PART.sub("", text).strip("-/., "):
        return []
    numbers = [int(part) for part in parts if part.isascii() and part.isdigit()]
    months = [
        month
        for part in parts
        for month in range(1, 13)
        if len(part) < 11 and part.startswith(tuple(phrases("months", str(month))))
    ]
    if len(months) + len(numbers) != len(parts) or len(months) > 1:
        return []
    if months and len(numbers) == 1:
        as_day = _date_readings(numbers[0], months[0], None) if numbers[0] <= 31 else []
        return as_day or _date_readings(None, months[0], numbers[0])
    if months and len(numbers) == 2:
        return _date_readings(numbers[0], months[0], numbers[1])
    if len(numbers) != 3:
        return []
    first, second, year = numbers[::-1] if numbers[0] > 31 else numbers
    orders = [
        (day, month) for day, month in ((first, second), (second, first)) if 0 < month <= 12 and day <= 31
    ]
    return list(
        dict.fromkeys(reading for day, month in orders for reading in _date_readings(day, month, year))
    )
