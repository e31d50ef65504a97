"""`demogxl.fill`."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from demogxl.core.cautions import Caution
from demogxl.core.errors import InputError
from demogxl.files.atomic import write_file
from demogxl.files.errors import unusable
from demogxl.filling.outputs import check_workbook_output
from demogxl.filling.source import read_source, tell, template_to_fill
from demogxl.filling.summary import Summary, write_combined
from demogxl.reading.options import Options


def fill(
    template: str,
    data: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    force: bool = False,
    sheet: str | int | None = None,
    cells: str | None = None,
    columns: Mapping[str, Any] | None = None,
    scale: Mapping[str, float] | None = None,
    where: Mapping[str, Any] | None = None,
    by: str | Sequence[str] = (),
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dash: str | None = None,
    not_stated: str | None = None,
    join: Any = (),
    open_age: float | None = None,
    combined: bool = False,
    rename: Mapping[Any, Any] | None = None,
    skip_rows: str | int | Sequence[str | int] = (),
    **settings: Any,
) -> Any:
    """Write the workbook `template` with `data`, a file's path or a DataFrame, and return its headlines.

    The result is a dict by defined name, with None for a headline that does not apply. The keywords are the
    flags of `demogxl fill`, and any others are the template's settings, such as `sex="male"`. Data that
    cannot be read, or that the workbook refuses, raise `InputError`, and nothing is written. What had to be
    assumed is a `UserWarning`, and a doubtful result a `Caution`; the columns used
    and the rows skipped go to the logger "demogxl" as INFO.

    With `by`, `output` is a folder, and the result is the summary as a DataFrame. With `combined`
    no workbook is made for any group: `output` is one .xlsx or .csv file, or is left out.
    """
    options, spec = Options.of(locals()), template_to_fill(template)
    files, target = [data, *options.join], None if output is None else Path(output)
    if target is None and not combined:
        raise InputError("output: it is left out; name the workbook, or pass combined=True for results alone")
    if target and (combined or not options.by):
        check_workbook_output(target, force, files, combined)
    source = read_source(spec, data, settings, options)
    tell(source)
    if combined or target is None:
        return _frame(write_combined(spec, source, target, force))
    from demogxl.filling.folders import write_groups  # these load the formula engine
    from demogxl.filling.workbook import calculated

    if options.by:
        return _frame(write_groups(spec, source, files, target, force))
    filled = calculated(spec, source.only)
    if filled.fault:
        raise unusable(data if isinstance(data, str | os.PathLike) else "data", filled.fault)
    write_file(target, filled.content, force)
    if filled.caution:
        warnings.warn(Caution(filled.caution), stacklevel=2)
    return filled.headlines


def _frame(summary: Summary) -> Any:
    import pandas as pd

    for fault in summary.faults:
        warnings.warn(fault, stacklevel=3)
    for caution in summary.few_cautions():
        warnings.warn(Caution(caution), stacklevel=3)
    return pd.DataFrame(summary.rows, columns=summary.headers)
