"""The workbooks of earlier releases. A few are kept here, and git's history has the others."""

import subprocess

import pytest

from tests.support import ROOT

FORMAT_1, FORMAT_2 = "3aa5f57", "c91f32f"
KEPT = {FORMAT_1: ROOT / "tests/recalculation/format_1", FORMAT_2: ROOT / "tests/recalculation/format_2"}
_FIRST = """age-quality bongaarts closed-interval complete-life-table fecundability fertility growth
household-migrants intrinsic-growth life-table migration-flows model-life-table mortality-rates net-migration
open-interval own-children parity pf-ratio projection small-area stable-population standardisation"""
_LATER = """age-smoothing birth-histories child-mortality death-completeness migration-schedule
mortality-law orphanhood"""
RELEASED = [(FORMAT_1, name) for name in _FIRST.split()] + [
    (FORMAT_2, name) for name in f"{_FIRST} {_LATER}".split()
]


def released(commit, name):
    if (kept := KEPT[commit] / f"{name}.xlsx").exists():
        return kept.read_bytes()
    try:
        command = ["git", "show", f"{commit}:workbooks/{name}.xlsx"]
        return subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"git has no commit {commit} here")
