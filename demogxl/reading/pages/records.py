"""A table with a row for each person, too large for a page: its headers, and then only the columns wanted."""

import contextlib
import csv
import os
import re
import struct
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from demogxl.core.errors import InputError, shown
from demogxl.reading.options import Options
from demogxl.reading.pages import file_pages
from demogxl.reading.pages.others import STATA
from demogxl.reading.pages.page import Page
from demogxl.reading.pages.spss import is_spss, read_spss

_LARGEST_PAGE = 1_000_000  # bytes of text that are read like any other table
_CELLS_A_CHUNK, _ROWS_A_CHUNK = 100_000_000, 100_000  # pandas unpacks all of a Stata file's columns
_BLANKS = ("", ".", "NA", "NaN", "nan", *(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"))


class Records(NamedTuple):
    """`read` gives the columns at some positions as pandas Series, and `labels` a column's value labels."""

    headers: list[Any]
    read: Callable[[list[int]], Mapping[int, Any]]
    labels: Callable[[int], Mapping[Any, str]] = lambda _: {}


def open_records(data: Any, key: str, options: Options) -> Records:
    """A DataFrame or a file. Its headers are in the first row that has `key`, or else in its first."""
    if hasattr(data, "columns") and hasattr(data, "iloc"):
        return _frame(data.reset_index() if {*data.index.names} - {None, *data.columns} else data)
    if isinstance(data, Page):
        return _page([data], key, options)
    if not isinstance(data, str | os.PathLike):
        raise InputError(f"found a {type(data).__name__}; give a file's path or a pandas DataFrame")
    with _refusing(), open(data, "rb") as file:
        head = file.read(_LARGEST_PAGE)
        if is_spss(head):
            return _spss(Path(data), options.encoding)
        if STATA.match(head):
            return _stata(Path(data))
        if len(head) == _LARGEST_PAGE and (large := _text(Path(data), head, key, options)):
            return large
        content = head + file.read()
    return _page(file_pages(content, options.encoding, options.separator), key, options)


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # pandas', on encodings and on columns of mixed types
            yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            f"cannot read it ({(error.strerror or str(error)).lower()}); check the name"
        ) from None
    except (ValueError, LookupError, struct.error, csv.Error) as error:
        raise InputError(f"it is damaged or cut short ({shown(error)}); save or download it again") from None


def _by_position(frame: Any, positions: list[int]) -> dict[int, Any]:
    if not len(frame):
        raise InputError("it has no rows under its headers")
    return {i: frame.iloc[:, j] for j, i in enumerate(positions)}


def _frame(frame: Any) -> Records:
    return Records(list(frame.columns), lambda positions: _by_position(frame.iloc[:, positions], positions))


def _stata(path: Path) -> Records:
    import pandas as pd

    with pd.read_stata(path, iterator=True) as reader:
        headers = list(reader.variable_labels())

    def read(positions: list[int]) -> dict[int, Any]:
        columns, rows = [headers[i] for i in positions], min(_CELLS_A_CHUNK // len(headers), _ROWS_A_CHUNK)
        with (
            _refusing(),
            pd.read_stata(path, convert_categoricals=False, columns=columns, chunksize=rows) as parts,
        ):
            return _by_position(pd.concat([*parts] or [pd.DataFrame()], ignore_index=True), positions)

    def labels(position: int) -> Mapping[Any, str]:
        """Those named like their variable, as the DHS's and pandas' are."""
        with _refusing(), pd.read_stata(path, iterator=True) as reader:
            found = {name.lower(): texts for name, texts in reader.value_labels().items()}
        return {int(code): text for code, text in found.get(headers[position].lower(), {}).items()}

    return Records(headers, read, labels)


def _spss(path: Path, encoding: str | None) -> Records:
    _, about = read_spss(path, encoding, metadataonly=True)
    headers = list(about.column_names)

    def read(positions: list[int]) -> dict[int, Any]:
        columns = [headers[i] for i in positions]
        return _by_position(read_spss(path, encoding, usecols=columns)[0][columns], positions)

    return Records(headers, read, lambda position: about.variable_value_labels.get(headers[position], {}))


def _text(path: Path, head: bytes, key: str, options: Options) -> Records | None:
    """None if the head is not that of a plain delimited file."""
    import pandas as pd

    if head.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf")):
        return None
    encoding = options.encoding or ("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    if not options.encoding and "\ufffd" in head.decode(encoding, "replace")[:-1]:
        encoding = "cp1252"
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, "replace"))[:-1]
    pattern = re.compile(rf'(?:^|[,;\t|])[" ]*{re.escape(key)}[" ]*(?:$|[,;\t|])', re.IGNORECASE)
    top = next((i for i, line in enumerate(lines) if pattern.search(line)), 0)
    separator = max(",;\t|", key=lines[top].count) if lines else ""
    if not lines or separator not in lines[top] or "\0" in lines[top]:
        return None
    headers = next(csv.reader([lines[top]], delimiter=separator, skipinitialspace=True))
    if any(len(row) > len(headers) and row[-1] for row in csv.reader(lines[top + 1 :], delimiter=separator)):
        raise InputError("its rows have more cells than its header; give every column a name")

    def read(positions: list[int]) -> dict[int, Any]:
        with _refusing():
            frame = pd.read_csv(
                path, sep=separator, skiprows=top, usecols=positions, index_col=False, encoding=encoding,
                encoding_errors="replace", skipinitialspace=True, na_values=_BLANKS, keep_default_na=False,
                compression=None,
            )  # fmt: skip
        return _by_position(frame.dropna(how="all"), positions)

    return Records(headers, read)


def _page(pages: list[Page], key: str, options: Options) -> Records:
    import pandas as pd

    if options.sheet is not None:
        wanted = str(options.sheet).casefold()
        if not (pages := [p for i, p in enumerate(pages, 1) if wanted in (p.name.casefold(), str(i))]):
            raise InputError(f"it has no sheet {shown(options.sheet)}; give its name, or its number from 1")
    tables = [
        page.rows[i:]
        for page in pages
        for i, row in enumerate(page.rows[:100])
        if key in (str(cell).strip().lower() for cell in row)
    ]
    if len(tables) > 1:
        raise InputError(f"{len(tables)} tables have a column {key}; keep one, or choose it with --sheet")
    headers, *rows = tables[0] if tables else pages[0].rows or [[]]
    if tables and any(cell not in (None, "") for row in rows for cell in row[len(headers) :]):
        raise InputError("its rows have more cells than its header; give every column a name")

    def read(positions: list[int]) -> dict[int, Any]:
        cells = [[_cell(row[i]) if i < len(row) else None for i in positions] for row in rows]
        return _by_position(pd.DataFrame(cells, dtype=object).dropna(how="all"), positions)

    return Records(list(headers), read)


def _cell(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    return (
        None if text in _BLANKS else float(text) if re.fullmatch(r"(?:0|[1-9][0-9]*)(?:\.0)?", text) else text
    )
