"""Demography as spreadsheet functions: `DG_TFR(ages, asfr)` in a cell is `demogxl.tfr(ages, asfr)` here.

The names in this namespace are the public interface. Everything in a submodule is private.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

__version__ = "0.1.0"

# Names that are not cell functions. All load on first use, so that importing the package costs nothing.
_HOMES = {
    "Caution": "demogxl.core.cautions",
    "InputError": "demogxl.core.errors",
    "fill": "demogxl.filling.fill",
    "read": "demogxl.filling.read",
    "recalc": "demogxl.recalculation.one_file",
    "recalc_all": "demogxl.recalculation.batch",
    "sweep": "demogxl.recalculation.scenarios",
}


def _public() -> list[str]:
    return sorted([*_HOMES, *_import_module("demogxl.cells.catalogue").catalogue()])


def __getattr__(name: str) -> _Any:
    if name == "__all__":
        return _public()
    if name in _HOMES:
        value = getattr(_import_module(_HOMES[name]), name)
    elif not name.startswith("_") and name in (
        found := _import_module("demogxl.cells.catalogue").catalogue()
    ):
        value = _import_module("demogxl.cells.python_calls").python_function(found[name])
    else:
        raise AttributeError(f"module 'demogxl' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return _public()
