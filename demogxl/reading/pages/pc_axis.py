"""A PC-Axis file as a page."""

import codecs
import contextlib
import math
import re
from collections.abc import Sequence
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.pages.cubes import Cube, Dimension
from demogxl.reading.pages.page import Page
from demogxl.reading.pages.text import decoded

_ENTRY = re.compile(r'(?:"[^"]*"|[^";])*;')
_KEY = re.compile(r'\s*([\w.-]+)\s*(?:\[([\w-]+)\])?\s*(?:\(((?:"[^"]*"|[^")])*)\))?\s*=')
_STRING = re.compile(r'"([^"]*)"')
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_MEND = "download it again"
Entries = dict[tuple[str, ...], str]  # the text after "=", by keyword, language and the names in brackets


def is_pc_axis(content: bytes) -> bool:
    head = content[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return bool(re.match(r'\s*[A-Z][A-Z-]+(?:\[[\w-]+\])? *= *(?:"[^"]*"\s*["; ,]|[\w.]+ *;)', head))


def pc_axis_pages(content: bytes, encoding: str | None = None) -> list[Page]:
    """In English if it has that, since a language that we lack would stop the later stages."""
    text, note = decoded(content, encoding)
    if note and (page := re.search(r'CODEPAGE *= *"([\w-]+)"', text)):
        with contextlib.suppress(LookupError, UnicodeError):  # Windows-1252 is often declared as Latin-1
            name = codecs.lookup(page[1]).name
            text, note = text if name == "iso8859-1" else content.decode(name), ""
    entries, data = _entries(text.lstrip("\ufeff"))
    names, english = _variables(entries, ""), _variables(entries, "en")
    in_english = len(english) == len(names) and all(("VALUES", "en", name) in entries for name in english)
    cube = _cube(entries, "en" if in_english else "")
    tokens = _DATUM.findall(data)
    if keyed := [name for name in names if ("KEYS", "", name) in entries]:
        if keyed != names[: len(keyed)]:
            raise InputError(f"only some of its rows' variables have KEYS; {_MEND}")
        return [cube.page(_keyed(tokens, [_keys(entries, name) for name in keyed], cube.size), note=note)]
    return [cube.page(list(map(_value, tokens)), note=note)]


def _entries(text: str) -> tuple[Entries, str]:
    """Those before DATA, and the data. Some offices end every line of these with a semicolon."""
    entries: Entries = {}
    at = 0
    while key := _KEY.match(text, at):
        if key[1].upper() == "DATA":
            return entries, text[key.end() :].rstrip("\x1a\0")
        if not (entry := _ENTRY.match(text, key.end())):
            break
        entries[key[1].upper(), (key[2] or "").lower(), *_strings(key[3] or "")] = entry[0][:-1]
        at = entry.end()
    line = text.count("\n", 0, at) + 1
    raise InputError(f"it is a PC-Axis file that is damaged or cut short after line {line}; {_MEND}")


def _strings(text: str) -> list[str]:
    """A list's items. Strings with no comma between them are one."""
    return ["".join(_STRING.findall(item)).strip() for item in re.findall(r'(?:"[^"]*"\s*)+', text)]


def _variables(entries: Entries, language: str) -> list[str]:
    return [name for side in ("STUB", "HEADING") for name in _strings(entries.get((side, language), ""))]


def _cube(entries: Entries, language: str) -> Cube:
    def said(keyword: str, *of: str) -> str:
        return " ".join(_strings(entries.get((keyword, language, *of), ""))).replace("#", " ")

    names = _variables(entries, language)
    dimensions = [Dimension(name, _strings(entries.get(("VALUES", language, name), ""))) for name in names]
    for dimension in (dimension for dimension in dimensions if not dimension.labels):
        raise InputError(f"it has no VALUES for {shown(dimension.name)}; {_MEND}")
    own = _variables(entries, "")
    measures = next((own.index(n) for n in _strings(entries.get(("CONTVARIABLE", ""), "")) if n in own), None)
    labels = () if measures is None else dimensions[measures].labels
    units = {label: unit for label in labels if (unit := said("UNITS", label))}
    unit = said("UNITS") or " ".join(_strings(entries.get(("UNITS", ""), "")))
    return Cube(dimensions, [said("TITLE") or said("DESCRIPTION")], said("CONTENTS"), measures, unit, units)


def _value(token: str) -> Any:
    """One to six dots all mean that there is no figure. A dash is left for --dash to settle."""
    text = token.strip('"')
    return float(text) if _NUMBER.fullmatch(text) else text if text.strip(".") else ".."


def _keys(entries: Entries, name: str) -> list[str]:
    kind = "CODES" if "CODES" in entries["KEYS", "", name].upper() else "VALUES"
    return _strings(entries.get((kind, "", name), ""))


def _keyed(tokens: list[str], keys: Sequence[list[str]], size: int) -> list[Any]:
    """Each row begins with its keys. One that is left out may hold zeros or nothing, like a dash."""
    values: list[Any] = ["-"] * size
    width = size // (math.prod(map(len, keys)) or 1)
    places = [{key: i for i, key in enumerate(own)} for own in keys]
    for start in range(0, len(tokens), len(keys) + width):
        row, at = tokens[start : start + len(keys) + width], 0
        found = [own.get(token.strip('"').strip()) for own, token in zip(places, row, strict=False)]
        if len(row) < len(keys) + width or None in found:
            raise InputError(f"its row of data at {shown(' '.join(row[:4]))} does not fit its KEYS; {_MEND}")
        for own, i in zip(keys, found, strict=True):
            at = at * len(own) + (i or 0)
        values[at * width : (at + 1) * width] = map(_value, row[len(keys) :])
    return values
