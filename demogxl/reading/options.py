"""What the user says about a file, and what is said back about how it was read."""

import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from demogxl.core.errors import InputError, shown

DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
DASH_MEANINGS = ("zero", "blank")
NOT_STATED_CURES = ("spread", "drop")
_MOST_LISTED = 8


@dataclass(frozen=True)
class Options:
    """Each is a flag of `demogxl fill` and a keyword of `demogxl.fill`."""

    sheet: str | int | None = None
    cells: str | None = None
    columns: Mapping[str, Any] = field(default_factory=dict)
    scale: Mapping[str, Any] = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    by: Sequence[str] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dash: str | None = None
    not_stated: str | None = None
    join: Sequence[Any] = ()
    open_age: Any = None
    rename: Mapping[Any, Any] = field(default_factory=dict)
    skip_rows: Any = ()

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Options":
        """From a caller's keywords, where None is the default and one name or file may stand for a list."""
        given = {f.name: keywords[f.name] for f in fields(cls) if keywords.get(f.name) is not None}
        for name in {"by", "join"} & set(given):
            one = (
                isinstance(given[name], str)
                or hasattr(given[name], "iloc")
                or not isinstance(given[name], Iterable)
            )
            given[name] = [given[name]] if one else list(given[name])
        if isinstance(rows := given.get("skip_rows"), Iterable) and not isinstance(rows, str):
            given["skip_rows"] = list(rows)
        return cls(**given)

    def __post_init__(self) -> None:
        choices = {"decimal": DECIMAL_MARKS, "dash": DASH_MEANINGS, "not_stated": NOT_STATED_CURES}
        for name, words in choices.items():
            if (given := getattr(self, name)) not in (None, *words):
                raise InputError(f"{name}: found {shown(given)}; use {' or '.join(map(shown, words))}")
        for name in ("columns", "scale", "where", "rename"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"{name}: found {shown(getattr(self, name))}; give a dict")


def listed(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def pasted(text: str) -> str:
    """An argument as it can be pasted into a shell."""
    if re.fullmatch(r"[\w./=+-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


class Account:
    """How a table was read. `notes` are what was assumed, and `cautions` what makes the results doubtful."""

    def __init__(self) -> None:
        self.used: list[str] = []
        self.notes: dict[str, None] = {}
        self.cautions: dict[str, None] = {}
        self._skipped: dict[str, dict[str, None]] = defaultdict(dict)

    def use(self, text: str) -> None:
        self.used += [text] * (text not in self.used)

    def note(self, text: str) -> None:
        self.notes[text] = None

    def caution(self, text: str) -> None:
        self.cautions[text] = None

    def skip(self, place: str, why: str) -> None:
        self._skipped[why][place.partition(" (")[0]] = None  # without the labels of its block

    def lines(self) -> list[str]:
        """What was used and what was skipped."""
        return [
            *self.used,
            *(f"Skipped {listed(_runs(list(places)))}: {why}" for why, places in self._skipped.items()),
        ]


def _runs(places: list[str]) -> list[str]:
    """Consecutive rows as one item: "rows 3-7"."""
    runs: list[str] = []
    for place in places:
        run = re.fullmatch(r"rows? ([0-9]+)(?:-([0-9]+))?", runs[-1]) if runs else None
        if run and place == f"row {int(run[2] or run[1]) + 1}":
            runs[-1] = f"rows {run[1]}-{place[4:]}"
        else:
            runs.append(place)
    return runs
