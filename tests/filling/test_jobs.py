"""Whole jobs on small files, each of which must give its stated result."""

import json
import shutil

import openpyxl
import pandas as pd
import pytest

from demogxl.cli import main
from tests.support import shared


def looked_up(path, case):
    """The value, the status and the caution in a summary or a workbook."""
    names = (case["name"], "status", "caution")
    if path.suffix == ".csv":
        frame = pd.read_csv(path, keep_default_na=False)
        for header, label in case.get("row", {}).items():
            frame = frame[frame[header].astype(str) == str(label)]
        return [frame[name].item() for name in names]
    book = openpyxl.load_workbook(path, data_only=True)
    return [
        book[sheet][cell].value for name in names for sheet, cell in book.defined_names[name].destinations
    ]


def holds(case, folder):
    for command in case["commands"]:
        main(command)
    if not (path := folder / case["commands"][-1][-1]).exists():
        return bool({"refused", "flagged"} & set(case["expect"]))
    value, status, caution = looked_up(path, case)
    if status != "OK" or (caution and "flagged" in case["expect"]):
        return bool({"refused", "flagged"} & set(case["expect"]))
    return not (caution and case.get("quiet")) and any(
        value == wanted
        if isinstance(wanted, str)
        else float(value) == pytest.approx(wanted, rel=1e-6, abs=case["tolerance"])
        for wanted in case["expect"]
    )


@pytest.mark.parametrize("job", ["meanings", "cautions", "offices"])
def test_every_case_of_a_job(job, tmp_path, monkeypatch):
    wrong = []
    for i, case in enumerate(json.loads(shared(f"jobs/{job}/manifest.json").read_text(encoding="utf-8"))):
        (folder := tmp_path / str(i)).mkdir()
        for file in shared(f"jobs/{job}").iterdir():
            shutil.copyfile(file, folder / file.name)
        monkeypatch.chdir(folder)
        wrong += [] if holds(case, folder) else [case["about"]]
    assert not wrong
