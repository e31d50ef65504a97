"""The unit that a header states: "per 1,000", "%", "in thousands"."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from demogxl.core.languages import any_of, meanings, pattern, phrases
from demogxl.reading.text.words import languages_of


class Unit(NamedTuple):
    """The numbers are "per" `size`, or "in" units of `size`. A bare "× 1,000" is "either"."""

    kind: Literal["per", "percent", "in", "either"]
    size: float
    text: str

    @property
    def is_per(self) -> bool:
        return self.kind in ("per", "percent")

    def factor(self, counts: bool) -> float:
        """What turns such numbers into plain ones."""
        return self.size if self.kind == "in" or (self.kind == "either" and counts) else 1 / self.size


_SIZES = {
    name: float(size) for part in ("per", "multiples", "abbreviations") for name, size in meanings(part)
}
_PER, _IN = rf"(?:{pattern('units', 'per', whole=True)}|/)", pattern("units", "in", whole=True)
_POWER = r"1[0,.' ]*00(?![0-9k])"
_WHOM = rf"(?: (?:{pattern('units', 'whose')} )?{pattern('units', 'whom')}s?(?!\w))?"
_MULTIPLE, _SHORT = (any_of(name for name, _ in meanings(part)) for part in ("multiples", "abbreviations"))
_SIZE = any_of(name for part in ("per", "multiples") for name, _ in meanings(part))
_SCALED = rf"(?<![0-9,.])'?(?:00[,']?)?000'?s?\b|(?<!\w){_MULTIPLE}s?(?!\w)|(?<=in ){_POWER}s?"
_FORMS: tuple[tuple[Literal["per", "percent", "in", "either"], str], ...] = (
    ("percent", rf"(?:{_IN} )?(%|{pattern('units', 'percent', whole=True)})"),
    (
        "per",
        rf"{_PER} ?({_POWER}|{_SIZE}s?(?!\w)|'?000){_WHOM}(?:[- ]years?)?",
    ),
    ("per", rf"(?:{_IN} )?(‰)"),
    ("in", rf"(?:{_IN} )?({_SCALED})"),
    ("in", rf"(?:{_IN} |(?<=[(\[]))({_SHORT})(?=[)\]]|$)"),
    ("either", rf"(?:[×*]|\bx)? ?(?<![0-9])({_POWER})s?"),
)


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """A header without its unit, and the unit."""
    text = re.sub(r"(?i)(?<=[a-z])(?=per ?1)", " ", header.replace("_", " ").replace("’", "'"))
    for kind, form in _FORMS:
        if (match := re.search(form, text, re.IGNORECASE)) and (kind != "in" or _is_clear(match[1], text)):
            rest = f"{text[: match.start()]} {text[match.end() :]}"
            return rest, Unit(kind, 100 if kind == "percent" else _size(match[1].lower()), match[0].strip())
    return text, None


def _is_clear(multiple: str, text: str) -> bool:
    """A thousand is meant in "População (mil)", but perhaps a million in "Population (mil)"."""
    return multiple.lower() not in phrases("units", "ambiguous") or any(
        multiple.lower() in dict(meanings("multiples", language)) for language in languages_of(text)
    )


def _size(text: str) -> float:
    named = (size for name, size in _SIZES.items() if re.fullmatch(f"{any_of([name])}s?", text))
    return 1000 if text == "‰" else next(named, 10.0 ** text.count("0"))
