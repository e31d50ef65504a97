"""A workbook for each group of a long table, and a summary of them all, in one folder."""

import io
import os
import re
import tempfile
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from demogxl.cells.refusals import CellError
from demogxl.files.atomic import check_output, check_writable, make_folder, write_file
from demogxl.files.errors import os_refusal, unusable
from demogxl.files.locks import held
from demogxl.files.pool import Lost, cores, results
from demogxl.filling.outputs import check_free
from demogxl.filling.sheets import write_xlsx
from demogxl.filling.source import template_to_fill
from demogxl.filling.summary import OK, Summary
from demogxl.filling.workbook import Filled, calculated
from demogxl.reading.options import listed
from demogxl.reading.populations.groups import Labels
from demogxl.reading.populations.source import Source
from demogxl.templates.spec import Data, Template

SUMMARY = "summary.xlsx"
_DEVICES = re.compile(r"con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]", re.IGNORECASE)  # no file's name on Windows
_LONGEST_NAME = 120  # bytes
_WORKBOOKS_PER_PROCESS = 12  # fewer do not repay starting it


def _name_part(label: str) -> str:
    """A label's letters and digits, so that it can neither leave the folder nor upset a file system."""
    kept = (letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in label)
    return "-".join("".join(kept).split()) or "blank"


def file_names(groups: Iterable[Labels]) -> list[str]:
    """A name for each group's workbook. They differ even where case is ignored."""
    taken, names = {SUMMARY}, []
    for labels in groups:
        stem = "_".join(map(_name_part, labels)).encode()[:_LONGEST_NAME].decode(errors="ignore")
        name, copy = f"{stem}.xlsx", 1
        while name.casefold() in taken or _DEVICES.fullmatch(name.removesuffix(".xlsx")):
            copy += 1
            name = f"{stem}~{copy}.xlsx"
        taken.add(name.casefold())
        names.append(name)
    return names


def _filled(name: str, data: Data) -> Filled:
    """A worker is sent the template's name, since a copy's quantities would be no longer the same."""
    return calculated(template_to_fill(name), data)


def write_groups(
    template: Template, source: Source, files: Sequence[Any], folder: Path, force: bool
) -> Summary:
    """Write the workbooks and their summary. If any may not be replaced, none is written.

    The folder changes only once all are calculated, and has no summary while it does.
    """
    names = dict(zip(source.groups, file_names(source.groups), strict=True))
    _make_folder(folder)
    with held(folder), tempfile.TemporaryDirectory(prefix="demogxl-") as drafts:
        check_writable(folder / SUMMARY)
        for name in (SUMMARY, *names.values()):
            check_free(folder / name, force, files)
        summary = _drafted(template, source, names, folder, Path(drafts))
        drafted = [name for name in (*names.values(), SUMMARY) if Path(drafts, name).exists()]
        for name in drafted:
            check_output(folder / name, force)
        try:
            (folder / SUMMARY).resolve().unlink(missing_ok=True)
        except OSError as error:
            raise os_refusal(folder / SUMMARY, error, "write") from None
        for name in drafted:
            write_file(folder / name, Path(drafts, name).read_bytes(), force)
        if others := sorted({path.name for path in folder.glob("[!~]*.xlsx")} - {SUMMARY, *names.values()}):
            summary.cautions.append(
                f"The summary does not cover {listed(others)}, which are not of this run."
            )
    return summary


def _drafted(
    template: Template, source: Source, names: dict[Labels, str], folder: Path, drafts: Path
) -> Summary:
    tasks = [
        (labels, template.name, data) for labels, data in source.groups.items() if isinstance(data, Data)
    ]
    outcomes: dict[Labels, Any] = dict(source.groups)  # what a group's workbook gives, or why it has no file
    for labels, filled in results(_filled, tasks, min(cores(), len(tasks) // _WORKBOOKS_PER_PROCESS)):
        if not isinstance(filled, Lost):
            write_file(drafts / names[labels], filled.content, False)
        outcomes[labels] = filled.reason if isinstance(filled, Lost) else filled._replace(content=b"")
    for labels, outcome in outcomes.items():
        if isinstance(outcome, str):
            stale = f" ({names[labels]} is from an earlier run)" * os.path.lexists(folder / names[labels])
            outcomes[labels] = [*[None] * len(template.headlines), outcome + stale, None, None]
        else:
            values = [None if isinstance(value, CellError) else value for value in outcome.headlines.values()]
            outcomes[labels] = [*values, outcome.fault or OK, outcome.caution or None, names[labels]]
    summary, file = Summary.of(template, source, outcomes, "file"), io.BytesIO()
    write_xlsx(file, summary.sheets(template, source))
    write_file(drafts / SUMMARY, file.getvalue(), False)
    return summary


def _make_folder(folder: Path) -> None:
    if not os.path.isdir(folder) and (os.path.lexists(folder) or folder.suffix.lower() == ".xlsx"):
        cure = "name a folder for them, or pass --combined for one"
        raise unusable(folder, f"--by writes several workbooks; {cure}")
    make_folder(folder)
