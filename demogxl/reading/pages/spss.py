"""An SPSS file, which pyreadstat reads."""

import io
from pathlib import Path
from typing import Any

from demogxl.core.errors import InputError, shown
from demogxl.reading.pages.page import MOST_CELLS, Page


def is_spss(content: bytes) -> bool:
    return content.startswith((b"$FL2", b"$FL3"))


def read_spss(file: Path | bytes, encoding: str | None, **wanted: Any) -> tuple[Any, Any]:
    """Its values as a DataFrame, and what it says of them. Codes that it declares missing stay codes."""
    try:
        import pyreadstat
    except ImportError:
        raise InputError(
            'it is an SPSS file, which needs an extra; run pip install "demogxl[spss]"'
        ) from None
    try:
        with io.BytesIO(file) if isinstance(file, bytes) else open(file, "rb") as opened:
            return pyreadstat.read_sav(opened, encoding=encoding, user_missing=True, **wanted)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
        cure = "download it again, or name its encoding with --encoding"
        raise InputError(f"it is an SPSS file that cannot be read ({shown(error)}); {cure}") from None


def spss_pages(content: bytes, encoding: str | None = None) -> list[Page]:
    """The variables' names over their values, or over those values' labels."""
    _, about = read_spss(content, encoding, metadataonly=True)
    if (about.number_rows or 0) * about.number_columns > MOST_CELLS:
        raise InputError(f"it spans over {MOST_CELLS:,} cells; save only the variables that are needed")
    frame, about = read_spss(content, encoding)
    columns = []
    for name in frame.columns:
        values = frame[name].tolist()
        labels, gaps = about.variable_value_labels.get(name, {}), about.missing_ranges.get(name, ())
        meant = {value: _meaning(value, labels, gaps) for value in set(values) if value == value}
        columns.append([name, *(meant.get(value, ".") for value in values)])  # as SPSS shows an empty cell
    return [Page([list(row) for row in zip(*columns, strict=True)], first_row=0)]


def _meaning(value: Any, labels: dict[Any, str], gaps: list[dict[str, Any]]) -> Any:
    """A code for a missing value is never taken for a number."""
    if any(gap["lo"] <= value <= gap["hi"] for gap in gaps):
        return labels.get(value) or ".."
    return labels.get(value) or value
