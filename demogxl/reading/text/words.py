"""The words of a text, in one spelling and one language."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from demogxl.core.languages import languages, meanings, phrases

CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_BROKEN = re.compile(r"[^\W\d_]+(?:- ?[^\W\d_]+)+")  # over lines


def spelled(text: str) -> tuple[str, ...]:
    """Words in lower case, singular, and without accents or punctuation."""
    text = CAMEL.sub(" ", unicodedata.normalize("NFKD", text)).casefold()
    if not text.isascii():
        text = "".join(letter for letter in text if not unicodedata.category(letter).startswith("M"))
    found = re.findall(r"[^\W\d_]+|\d+", text)
    return tuple(word[:-1] if len(word) > 3 and word[-1] == "s" != word[-2] else word for word in found)


def word_set(section: str, key: str) -> frozenset[str]:
    return frozenset(word for phrase in phrases(section, key) for word in spelled(phrase))


_ENGLISH = {spelled(phrase): spelled(english) for phrase, english in meanings("words")}
_LONGEST = max(map(len, _ENGLISH))
SEX_WORDS = {word: sex for sex in ("male", "female", "both") for word in word_set("sexes", sex)}
_SEX_LABELS = SEX_WORDS | dict(meanings("sex_codes"))
_INITIALS = phrases("sexes", "initials")
SEX_INITIALS = sorted(set(zip(_INITIALS[::2], _INITIALS[1::2], strict=True)))
_NO_SEX, _AND = word_set("sexes", "filler") | {"sex"}, word_set("sexes", "and")
_YEAR_NAMES = {"year", "time", "period", "timeperiod", "refdate", "date", "calendaryear"}


def _mended(broken: re.Match[str]) -> str:
    whole = re.sub("- ?", "", broken[0])
    return whole if spelled(whole) in _ENGLISH else broken[0]


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a text, in English where they are known. The longest phrase is translated first."""
    left, found = spelled(_BROKEN.sub(_mended, text[:1000])), list[str]()
    while left:
        size = next((n for n in range(_LONGEST, 1, -1) if left[:n] in _ENGLISH), 1)
        found += _ENGLISH.get(left[:size], left[:1])
        left = left[size:]
    return tuple(found)


def languages_of(text: str) -> set[str]:
    """The languages that have one of its words."""
    found = set(spelled(text))
    return {
        name
        for name in languages()
        for phrase, _ in (*meanings("words", name), *meanings("headers", name))
        if (own := spelled(phrase)) and found >= set(own)
    }


def squashed(text: str) -> str:
    return "".join(words(text))


def names_years(header: str) -> bool:
    return squashed(header) in _YEAR_NAMES


def sex_among(found: Iterable[str], letters: bool = True) -> str | None:
    """The sex that some English words name, if they name one."""
    sexes = {SEX_WORDS[word] for word in found if word in SEX_WORDS and (letters or len(word) > 1)}
    sexes = sexes - {"both"} or sexes
    return sexes.pop() if len(sexes) == 1 else None


def sexes_of(labels: Iterable[str]) -> dict[str, str]:
    """Those of a column's labels that are nothing but a sex. Beside H for hombres, M stands for mujeres."""
    found, known = {label: set(words(label)) - _NO_SEX for label in labels}, dict(_SEX_LABELS)
    for male, female in SEX_INITIALS:
        if {male} in found.values() and known.get(male) != "female":
            known |= {male: "male", female: "female"}
    meant = {label: {known.get(word, "") for word in own - _AND} for label, own in found.items()}
    meant = {label: {"both"} if own - {"both"} == {"male", "female"} else own for label, own in meant.items()}
    return {label: min(sexes) for label, sexes in meant.items() if len(sexes) == 1 and "" not in sexes}
