"""Populations that are unlike the others of their table."""

from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import combinations
from typing import Any

from demogxl.core.errors import shown
from demogxl.reading.populations.groups import Labels
from demogxl.reading.text.cells import text_of

_MOST_COMPARED = 500  # groups, each with each


def _span(ages: tuple[Any, ...]) -> str:
    return f"{len(ages)} row{'s' * (len(ages) > 1)}, from {text_of(ages[0])} to {text_of(ages[-1])}"


def other_ages(
    ages: Mapping[Labels, tuple[Any, ...]], meanings: Mapping[Any, Any]
) -> Iterator[tuple[Labels, str]]:
    """A caution for each group whose ages are not those of most. `meanings` makes like labels equal."""
    counts = Counter(meanings[own] for own in ages.values())
    usual, times = counts.most_common(1)[0]
    usual, whose = (usual, "most") if 2 * times > len(ages) else (max(counts, key=len), "the fullest group")
    like = next(own for own in ages.values() if meanings[own] == usual)
    for labels, own in ages.items():
        if meanings[own] != usual:
            problem = f"Its ages ({_span(own)}) are not those of {whose} ({_span(like)})"
            yield labels, f"{problem}; check for lost rows before comparing."


def _nearly(one: str, other: str) -> bool:
    """Whether two labels differ by a letter or two, and not by a number."""
    changes = [
        (one[a:b], other[c:d])
        for kind, a, b, c, d in SequenceMatcher(None, one, other).get_opcodes()
        if kind != "equal"
    ]
    digits = any(letter.isdigit() for pair in changes for letter in "".join(pair))
    return not digits and sum(max(map(len, pair)) for pair in changes) <= min(2, len(one) // 2)


def misspelt(keys: Mapping[Labels, frozenset[Any]]) -> Iterator[tuple[Labels, str]]:
    """A caution for each of two groups that have much the same label and none of the same `keys`."""
    fullest = max(map(len, keys.values()))
    short = [labels for labels, own in keys.items() if len(own) < fullest or len(keys) == 2]
    for pair in combinations(short[:_MOST_COMPARED], 2):
        names = [" ".join(labels) for labels in pair]
        if keys[pair[0]].isdisjoint(keys[pair[1]]) and _nearly(*map(str.casefold, names)):
            sentence = (
                f"{shown(names[0])} and {shown(names[1])} may be one group; if so, spell its label one way."
            )
            yield from ((labels, sentence) for labels in pair)
