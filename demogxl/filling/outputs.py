"""Outputs that are not to be had are refused before any work."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from demogxl.files.atomic import check_output, check_writable
from demogxl.files.errors import unusable


def check_free(output: Path, force: bool, files: Sequence[Any]) -> None:
    """Not even `force` replaces one of the `files` of data."""
    for data in files:
        paths = (data, output) if isinstance(data, str | os.PathLike) else ()
        if paths and all(map(os.path.exists, paths)) and os.path.samefile(data, output):
            raise unusable(output, "it is the data file itself; choose another name")
    check_output(output, force)


def check_table_output(output: Path, force: bool, files: Sequence[Any]) -> None:
    check_free(output, force, files)
    if output.suffix.lower() not in (".xlsx", ".csv"):
        raise unusable(output, "a table is written as .csv or .xlsx; end the name with one of them")


def check_workbook_output(
    output: Path, force: bool, files: Sequence[Any] = (), combined: bool = False
) -> None:
    check_free(output, force, files)
    check_writable(output)
    if combined and output.suffix.lower() not in (".xlsx", ".csv"):
        raise unusable(output, "--combined writes one file; end its name with .xlsx or .csv")
    if not combined and output.suffix.lower() != ".xlsx":
        raise unusable(output, "a template is an .xlsx workbook; end the name with .xlsx")
