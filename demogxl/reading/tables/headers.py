"""Which of the wanted inputs a header names.

A header must hold one of the quantity's names whole, and every other word in it must be harmless. So "No. of
live births" names the births, while "Female births" and "Births per 1,000" do not. Where other words are let
pass, they are `left`, and are reported.
"""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from demogxl.core.languages import pattern
from demogxl.reading.request import Request, Wanted
from demogxl.reading.tables.table import Header
from demogxl.reading.text.heading import Heading, heading
from demogxl.reading.text.words import SEX_WORDS, word_set, words

_GRAMMAR = word_set("headers", "grammar")
_HARMLESS = _GRAMMAR | word_set("headers", "harmless")
_IN_RATES = word_set("headers", "in_rates")
_IN_AGES = word_set("headers", "in_ages")
_ALSO_HARMLESS = {
    "age": _IN_AGES,
    "class": _IN_AGES,
    "rate": _IN_RATES,
    "chance": _IN_RATES,
    "share": _IN_RATES,
}
_ABOUT_A_NUMBER = re.compile(rf"(?i)\b{pattern('headers', 'about')}s?\b")


class Fit(IntEnum):
    """How well a header names an input. Of two columns, the one with the better fit is taken."""

    AMONG_OTHER_WORDS = 1  # "Deaths" under "Kerala", or a symbol among unknown words
    QUALIFIED = 2  # "Deaths, 2011"
    PLAIN = 3


class Naming(NamedTuple):
    fit: Fit
    left: tuple[str, ...] = ()


def _with_rate(head: Heading, found: tuple[str, ...]) -> tuple[str, ...]:
    """Deaths per 1,000 are a death rate."""
    return (*found, "rate") if head.unit and head.unit.kind == "per" and "rate" not in found else found


@lru_cache(maxsize=256)
class _Names:
    """The names of one input. With `by_sex`, a header may also say which sex its numbers are of."""

    def __init__(self, spec: Wanted, by_sex: bool) -> None:
        self.quantity, self.by_sex = (quantity := spec.quantity), by_sex
        names = [spec.name, *quantity.names]
        if quantity.sex and quantity.general and quantity.kind != "people":
            sexes = [word for word, sex in SEX_WORDS.items() if sex == quantity.sex]
            names += [
                f"{word} {name}"
                for word in sexes
                for name in quantity.general.names
                if word not in words(name)
            ]
        spelt = [_with_rate(head, head.words) for head in map(heading, names)]
        self.own, self.whole = "".join(spelt[0]), set(map("".join, spelt))
        self.sets = [set(name) - _GRAMMAR or set(name) for name in spelt]
        self.harmless = _HARMLESS.union(*self.sets, _ALSO_HARMLESS.get(quantity.kind, ()))
        self.harmless |= {"average", "past"} if quantity.is_count else set()

    def naming(self, head: Heading) -> Naming | None:
        quantity, per = self.quantity, head.unit is not None and head.unit.is_per
        if (per and quantity.is_count) or self._is_another_symbol(head):
            return None
        if quantity.is_count and quantity.sex and head.sex == "both":
            return None  # a population may be the women's, but a total population is not
        if head.symbols == (quantity.symbol,) and "".join(head.words) == quantity.symbol.lower():
            return Naming(Fit.PLAIN)
        dated = bool(head.period.dates) or (head.period.years > 1 and quantity.kind != "age")
        for found, left in ((head.words, ()), (head.plain, head.marks)):
            others = self._others(_with_rate(head, found) if quantity.kind == "rate" else found)
            if others is not None and all(self.by_sex and word in SEX_WORDS for word in others):
                return Naming(Fit.QUALIFIED if others or dated else Fit.PLAIN, left)
        return None

    def _is_another_symbol(self, head: Heading) -> bool:
        """A life table's dx and px are not the deaths Dx and the population Px, nor is its Lx its lx."""
        if not head.symbols:
            return False
        symbol, kind = head.symbols[0], self.quantity.kind
        if kind in ("age", "class"):
            return "age" not in head.words
        if kind == "survivors":
            return symbol[:2] == "Lx" or symbol[:3].upper() == "LXN"
        lower_case = symbol.lower() in ("dx", "px") and not symbol.istitle()
        return self.quantity.is_count and (bool(symbol[2:]) or lower_case)

    def _others(self, found: tuple[str, ...]) -> list[str] | None:
        """The words beside its name that are not harmless, or None if it is not named."""
        named, others, at = any(name <= set(found) for name in self.sets), [], 0
        while at < len(found):  # "m(x)" and "n_M_x" are several words that make one name
            ends = range(min(at + 6, len(found)), at, -1)
            if end := next((end for end in ends if "".join(found[at:end]) in self.whole), None):
                named, at = True, end
            else:
                others += [found[at]] * (found[at] not in self.harmless)
                at += 1
        return others if named else None

    def by_symbol(self, text: str, head: Heading) -> Naming | None:
        """Among words of any language, the symbol of a life table's column names it."""
        symbols = [symbol[0].replace("Q", "q").replace("M", "m") + "x" for symbol in head.symbols]
        if symbols != [self.quantity.symbol] or _ABOUT_A_NUMBER.search(text.replace("_", " ")):
            return None
        any_sex = self.by_sex or (self.quantity.kind == "lived" and not self.quantity.sex)
        if not (any_sex or head.sex in (None, "both", self.quantity.sex)):
            return None
        known = self.harmless.union(SEX_WORDS)
        left = [
            word for word in re.findall(r"[^\W\d_]{3,}", text) if set(words(word)) & set(head.words) - known
        ]
        return Naming(Fit.AMONG_OTHER_WORDS, tuple(left))


class Matcher:
    """Tells which inputs of one request a header names."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self._names = {spec: _Names(spec, request.by_sex) for spec in request.inputs if spec.kind != "matrix"}
        self._known: dict[str, dict[Wanted, Naming]] = {}

    def _of_text(self, text: str) -> dict[Wanted, Naming]:
        if text not in self._known:
            head, every = heading(text), self._names.items()
            found = {spec: naming for spec, names in every if (naming := names.naming(head))}
            plain = "".join(_with_rate(head, head.words)) * (not head.period.dates)
            exact = [spec for spec, names in every if plain == names.own]
            exact = exact or [spec for spec, names in every if plain in names.whole]
            found = {spec: found[spec] for spec in exact if spec in found} or found
            if "average" in head.words:  # of births to a woman, say, and not their count
                found = {spec: found[spec] for spec in found if not spec.quantity.is_count} or found
            found = found or {
                spec: naming for spec, names in every if (naming := names.by_symbol(text, head))
            }
            self._known[text] = found
        return self._known[text]

    def namings(self, header: Header) -> dict[Wanted, Naming]:
        if (found := self._of_text(header.text)) or header.own == header.text:
            return found
        text = header.text.replace(header.own, " ").strip()
        above = heading(text)
        left = (text,) * bool(set(above.words) - _HARMLESS - set(SEX_WORDS))
        return {
            spec: Naming(Fit.AMONG_OTHER_WORDS, left + naming.left)
            for spec, naming in self._of_text(header.own).items()
            if not (spec.quantity.is_count and above.unit and above.unit.is_per)
            and (self._names[spec].by_sex or above.sex in (None, "both"))
        }

    def fits(self, header: Header) -> dict[str, Fit]:
        return {spec.name: naming.fit for spec, naming in self.namings(header).items()}

    def is_age(self, header: Header) -> bool:
        return [spec.quantity.kind for spec in self.namings(header)] == ["age"]

    def measures(self, text: str) -> set[Wanted]:
        """The inputs of numbers that a text names."""
        return {spec for spec in self._of_text(text) if spec.kind == "number"}

    def counts(self, text: str) -> bool:
        return any(spec.quantity.is_count for spec in self.measures(text))
