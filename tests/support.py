"""What the tests share."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")

# United Nations (1982), Model Life Tables for Developing Countries: West African males, e0 = 25.
WEST_AFRICA_AGES = [0, 1, *range(5, 85, 5)]
WEST_AFRICA_MX = [
    0.30078, 0.14122, 0.01335, 0.0045, 0.00381, 0.00568, 0.00649, 0.00819, 0.01123,
    0.01375, 0.01808, 0.02393, 0.03196, 0.04834, 0.06766, 0.09894, 0.12093, 0.17645,
]  # fmt: skip


def missing(what):
    """Skip a test for want of something, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing, and CI must have it")
    pytest.skip(f"{what} is missing")


def shared(name):
    """A file of the reference material that lies beside the checkout."""
    if not (SHARED / name).exists():
        missing(f"../shared/{name}")
    return SHARED / name


def data(name):
    return pd.read_csv(shared(f"data/{name}.csv"))


def published(example, quantity):
    return data("ex_published_answers").set_index(["example", "quantity"]).value[example, quantity]


def soffice():
    return shutil.which("soffice") or missing("LibreOffice")
