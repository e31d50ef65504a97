"""A text file, in whatever encoding and with whatever separator, as a page."""

import codecs
import csv
import io
import re
from itertools import pairwise

from demogxl.core.arguments.numerals import readings
from demogxl.core.errors import InputError, shown
from demogxl.reading.pages.page import MOST_CELLS, Page
from demogxl.reading.text.cells import is_numeric, is_period, is_words

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_SAMPLE_LINES = 300
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_NOT_A_TABLE = "it is not a table that can be read; save it as CSV, xlsx, xls or ods"


def text_page(content: bytes, encoding: str | None = None, separator: str | None = None) -> Page:
    text, note = decoded(content, encoding)
    text = re.sub(r"\r+\n?", "\n", text.replace("\ufeff", "")) if "\r" in text else text.replace("\ufeff", "")
    text = text.rstrip("\x1a\0")
    if any(chr(code) in text for code in range(9)) or re.match(r"\s*(?:<[!?a-zA-Z]|%PDF)", text):
        raise InputError(_NOT_A_TABLE)
    if hint := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text):  # a line that tells Excel the separator
        text, separator = text[hint.end() :], separator or hint[1]
    separator = _SEPARATOR_NAMES.get(separator.lower(), separator) if separator else _separator(text)
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(f"{shown(separator)} cannot be a separator; give one character, or tab or space")
    too_large = InputError(f"it spans over {MOST_CELLS:,} cells; split it")
    if text.count("\n") + (separator != " " and text.count(separator)) > MOST_CELLS:
        raise too_large
    rows = _lined_up(text) if separator == " " else _split(text, separator)
    if len(rows) * max(map(len, rows), default=0) > MOST_CELLS:
        raise too_large
    if '"' in text and len(rows) < text.count("\n") + (not text.endswith("\n")):
        _check_quotes(rows, separator)
    return Page(rows, separator=separator, note=note)


def decoded(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a note if its encoding is a guess."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), ""
    except LookupError:
        raise InputError(f"there is no encoding {shown(encoding)}; use one like utf-8 or cp1251") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"it is not text in {encoding}; name its encoding with --encoding") from None
    note = "It is not UTF-8, and was read as Windows-1252; if names look wrong, pass --encoding."
    return content.decode("cp1252", "replace"), note


def _split(text: str, separator: str) -> list[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{_NOT_A_TABLE}, and check that every quotation mark is closed") from None


def _lined_up(text: str) -> list[list[str]]:
    """Columns lined up with spaces. Lines of prose above their header are not split into words."""
    lines, rows = text.split("\n"), _split(text, " ")
    filled = [i for i, row in enumerate(rows[:_SAMPLE_LINES]) if row]
    data = [i for i in filled if len(rows[i]) > 1 and not (is_words(rows[i][-1]) or is_period(rows[i][-1]))]
    first = next((i for i, after in pairwise(filled) if i in data and after in data), 0)
    if len(lines) - len(rows) > 1 or not (above := [i for i in filled if i < first]):
        return rows
    data = [i for i in data if i >= first]
    widths = {len(_WIDE_GAP.split(lines[i].strip())) for i in (above[-1], *data)}
    if len(widths) == 1 and widths != {1} and len({len(rows[i]) for i in (above[-1], *data)}) > 1:
        rows = [_WIDE_GAP.split(line.strip()) for line in lines]  # headers or labels of several words
    for i in above[:-1]:
        if not len(_WIDE_GAP.split(lines[i].strip())) == len(rows[i]) == len(rows[above[-1]]):
            rows[i] = [lines[i]]
    return rows


def _separator(text: str) -> str:
    """The separator that sets numbers apart. Commas and spaces also occur in numbers, so they come last."""
    sample = "\n".join(text[:300_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    spaced = len(re.findall(r"(?m)^[^\t;|\n]*?[0-9+] {2,}[0-9.]", sample)) > sample.count("\n") / 2
    lines = {
        separator: sum(len(row) > 1 and any(map(is_numeric, row)) for row in _split(sample, separator))
        for separator in ("\t;| ," if spaced else "\t;|, ")
    }
    enough = max(lines.values()) / 2
    return next((separator for separator, count in lines.items() if count and count >= enough), ",")


def _check_quotes(rows: list[list[str]], separator: str) -> None:
    """A quotation mark left open swallows the lines after it, and their data would be lost unseen."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            for line in cell.split("\n")[1:] if separator != " " else ():
                fields = line.split(separator)
                if len(fields) >= max(len(row) - 1, 2) and any(map(readings, fields)):
                    raise InputError(f"row {number}: a quotation mark is not closed; close it or remove it")
