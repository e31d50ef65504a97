"""Small helpers for results that are tables."""

from typing import Any

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.kinds import Table


def named_values(**values: Any) -> Table:
    """A table `name, value` with a row for each keyword."""
    return {"name": list(values), "value": list(values.values())}


def blank_where(undefined: Array, values: Array) -> Any:
    """A column, or a block's, with empty cells where it has no meaning. Any other NaN is an error."""
    if np.ndim(values) > 1:
        return np.ma.masked_array(values, np.broadcast_to(undefined, values.shape))
    return np.where(undefined, None, values).tolist()  # type: ignore[call-overload]


def blank_nans(values: Array) -> Any:
    """A column in which NaN was put on purpose, for the cells that have no meaning."""
    return blank_where(np.isnan(values), values)
