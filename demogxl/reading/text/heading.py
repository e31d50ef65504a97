"""A header, parsed once: its unit, its period, its sex, and the words that say what it measures."""

import re
from functools import lru_cache
from typing import NamedTuple

from demogxl.reading.text.cells import is_year, unmarked
from demogxl.reading.text.units import Unit, split_unit
from demogxl.reading.text.words import sex_among, spelled, words

# A life table's symbol, as in "nqx", "q(x)", "q x" or "Q (X, N)".
_SYMBOL = re.compile(
    r"(?<![^\W\d_])n? ?([adelmpqstADELMPQST])[ _]?"
    r"(?:\( ?[xX] ?(?:[,;] ?\w(?: ?\+ ?\w)? ?)?\)|[xX])(?![^\W\d_])"
)
_AGE_CLAUSE = re.compile(r"(?i)\b(?:between|at|from) (?:exact )?ages? x(?: (?:and|to) x ?\+ ?\w)?")
_MARK = re.compile(r"(?<!\b\w)\((?![mfMF]\))(\w{1,2})(\(x\))?\)")  # but not the "(x)" of "m(x)"
_SHORT_SPAN = re.compile(r"(?<![0-9])((?:1[89]|20)[0-9]{2}) ?(?:[-–/ ]|to) ?([0-9]{2})(?![0-9])")
_NUMBERS = "one two three four five six seven eight nine ten"
_LENGTHS = {word: n for n, name in enumerate(_NUMBERS.split(), 1) for word in (name, str(n))}


class Period(NamedTuple):
    """When the numbers are of. `dates` are the years named, and `years` how many they span, or else 1."""

    dates: tuple[int, ...] = ()
    years: int = 1
    yearly: bool = False  # an average year of them
    recalled: bool = False  # those just before a census or a survey
    lived: bool = False  # people are counted in each of them


class Heading(NamedTuple):
    """`words` are in English and without unit, period or footnote. `plain` also lack the brackets.

    `marks` are the letters in brackets that are neither a footnote nor a symbol of the header's own words.
    """

    words: tuple[str, ...]
    plain: tuple[str, ...]
    unit: Unit | None
    period: Period
    sex: str | None
    symbols: tuple[str, ...]  # of a life table, as written but without their brackets
    marks: tuple[str, ...]

    @property
    def names_something(self) -> bool:
        """Whether it is more than a unit."""
        return bool(set(self.words) - {"rate"} or self.period.dates)


def _dated(found: tuple[str, ...]) -> tuple[tuple[str, ...], Period]:
    """The words without those of the period, and the period."""
    dates = tuple(sorted({int(word) for word in found if is_year(word)}))
    years, rest = dates[-1] - dates[0] + 1 if dates else 1, [word for word in found if not is_year(word)]
    lengths = (i for i, word in enumerate(rest[:-1]) if word in _LENGTHS and rest[i + 1] == "year")
    at = next((i for i in lengths if not (i and rest[i - 1].isdigit())), None)  # 5-9 years are ages
    if at is not None:
        years, rest[at : at + 2] = _LENGTHS[rest[at]], []
    text = f" {' '.join(rest)} "

    def has(*phrases: str) -> bool:
        return any(f" {phrase} " in text for phrase in phrases)

    yearly = has("average", "annual", "yearly", "annum", "per year", "mid", "midyear")
    lived = has("exposure", "person year", "women year")
    return tuple(rest), Period(dates, years, yearly, at is not None and has("last", "past"), lived)


def _whole_years(span: re.Match[str]) -> str:
    """2019-21 is three years, but 2019-20 is one that does not start in January."""
    first, later = int(span[1]), (int(span[2]) - int(span[1])) % 100
    return span[1] if later == 1 else f"{first} {first + later}" if later <= 30 else span[0]


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    text, unit = split_unit(header[:200])
    text = _SHORT_SPAN.sub(_whole_years, _AGE_CLAUSE.sub(" ", text))
    bare = text if re.fullmatch(r"\w\(\w\)", text.strip()) else unmarked(text.strip())  # m(a) has no footnote
    found, period = _dated(words(bare))
    initials = {word[0] for word in (*spelled(_MARK.sub(" ", bare)), *words(_MARK.sub(" ", bare)), "n", "x")}
    marks = (
        mark[0]
        for mark in _MARK.finditer(bare)
        if not (mark[2] or mark[1].isdigit() or mark[1][-1] in "xX" or mark[1].lower() in initials)
    )
    return Heading(
        found,
        _dated(words(_MARK.sub(" ", bare)))[0],
        unit,
        period,
        sex_among(words(re.sub(r"(?i)[mf]\W?[(_]? ?x", " ", text))),  # the m of "m(x)" is no sex
        tuple(re.sub(r"[\W_]|^n", "", symbol[0].strip()) for symbol in _SYMBOL.finditer(text)),
        tuple(marks),
    )
