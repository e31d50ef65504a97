"""Workbooks that a release has made recalculate to the results stored in them, in every later release."""

import openpyxl
import pytest

import demogxl
from tests.released import RELEASED, released


def close(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-6, abs=1e-9)


def stored(path):
    sheets = openpyxl.load_workbook(path, data_only=True)
    return {(sheet.title, c.coordinate): c.value for sheet in sheets for row in sheet for c in row if c.value}


@pytest.mark.parametrize(("commit", "name"), RELEASED)
def test_a_released_template_gives_its_stored_results(commit, name, tmp_path):
    old, new = tmp_path / "old.xlsx", tmp_path / "new.xlsx"
    old.write_bytes(released(commit, name))
    report = demogxl.recalc(old, new, get="status")
    assert (report.errors, report.values) == ([], {"status": "OK"})
    assert stored(new) == {at: close(value) for at, value in stored(old).items()}
