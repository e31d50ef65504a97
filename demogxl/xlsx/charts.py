"""The copies of cell values that a chart stores, which previewers draw from."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from demogxl.cells.refusals import CellError
from demogxl.xlsx.sheet_xml import as_text
from demogxl.xlsx.values import KEPT, same
from demogxl.xlsx.xml_text import decoded, number_text, stored_text, unescaped

CHART_PART = re.compile(r"(?:.*/)?charts/chart(?!Ex)[^/]*\.xml")
_REFERENCE = re.compile(
    r"(<(\w+:|)(num|str|multiLvlStr)Ref>\s*<\2f>([^<]*)</\2f>)"
    r"([^<]*(?:<(?!/?\2\3Ref>)[^<]*)*)(?=</\2\3Ref>)"
)
_POINT = re.compile(r"""<(?:\w+:)?pt\s+idx=["']([0-9]{1,9})["'][^<>]*>\s*<(?:\w+:)?v>([^<]*)""")


class Source(NamedTuple):
    """The cells that a chart takes a series or its labels from."""

    rows: list[list[Any]]
    touched: bool  # whether any of their stored values has changed
    hidden: bool  # whether the chart may be leaving out hidden ones


def _point(value: Any, kind: str, old: str | None) -> str | None:
    """What to store for a value; `old` itself if that will do."""
    if isinstance(value, CellError):
        return old if value.code in (KEPT, old) else value.code if kind != "num" else None
    if value is None or value == "":
        return old if old == "" or (value == "" and old == "0") else None
    if isinstance(value, str) and kind == "num":
        return old if old in ("0", value) else None
    if isinstance(value, str):
        return old if old is not None and decoded(unescaped(old)) == value else stored_text(value)
    try:
        return old if same(float(old or ""), float(value)) else number_text(value)
    except ValueError:
        return number_text(value)


def _reference(match: re.Match[str], source: Source | None) -> str:
    opening, p, kind, _, inside = match.groups()
    levels = re.split(rf"<{p}lvl(?=[\s/>])", inside)[1:] if kind == "multiLvlStr" else [inside]
    old = [{int(i): text for i, text in _POINT.findall(level)} for level in levels]
    if source is None:
        return match[0]
    series = [[value for row in source.rows for value in row]]
    # Only a spreadsheet can tell how a label shows a number, so such labels wait for a change.
    known_form = kind == "num" or (kind == "str" and all(type(value) is str for value in series[0]))
    if any(old) and not source.touched and (source.hidden or not known_form):
        return match[0]
    if kind == "multiLvlStr":  # the innermost level comes first
        across = len(source.rows) == len(old) != len(source.rows[0]) or (
            not old and len(source.rows) < len(source.rows[0])
        )
        series = (source.rows if across else [list(column) for column in zip(*source.rows, strict=True)])[
            ::-1
        ]
    new = [
        {i: text for i, value in enumerate(values) if (text := _point(value, kind, known.get(i))) is not None}
        for values, known in zip(series, old + [{}] * len(series), strict=False)
    ]
    if new == old and f"{kind}Cache" in inside:
        return match[0]
    lists = [
        "".join(f'<{p}pt idx="{i}"><{p}v>{text}</{p}v></{p}pt>' for i, text in level.items()) for level in new
    ]
    points = "".join(f"<{p}lvl>{level}</{p}lvl>" for level in lists) if kind == "multiLvlStr" else lists[0]
    code = re.search(rf"<{p}formatCode>[^<]*</{p}formatCode>", inside)
    cache = f'{code[0] if code else ""}<{p}ptCount val="{len(series[0])}"/>{points}'
    rest = re.sub(rf"<{p}{kind}Cache(?:\s*/>|>.*</{p}{kind}Cache>)", "", inside, count=1, flags=re.DOTALL)
    return f"{opening}<{p}{kind}Cache>{cache}</{p}{kind}Cache>{rest}"


def refreshed(chart: bytes, source_of: Callable[[str], Source | None]) -> bytes:
    """A chart part with its caches up to date. `source_of` gives None for a reference to leave alone."""
    text, encoding = as_text(chart)
    return _REFERENCE.sub(lambda match: _reference(match, source_of(unescaped(match[4]))), text).encode(
        encoding
    )
