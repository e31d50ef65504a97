"""Tables whose survivors reach 0 before the last row, as printed ones often do."""

from dataclasses import replace

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import InputError, require
from demogxl.core.kinds import Table
from demogxl.core.mortality.table import LifeTable, from_qx
from demogxl.core.tables import blank_where


def chances(lx: Array) -> Array:
    """q from survivors. It is 1 in the last group, and where nobody is left."""
    require(lx[..., 0] > 0, "lx", lx[..., 0], "nobody is alive at the first age; give the survivors")
    return np.where(lx > 0, -np.diff(lx, append=0) / lx, 1)


def to_the_end(
    ages: AgeGroups,
    qx: Array,
    sex: str,
    method: str,
    radix: float | Array,
    ax: Array | None,
    last_ex: float | None,
    argument: str,
) -> LifeTable:
    """The table as `from_qx` makes it, except that its last closed groups may have a q of 1.

    Those who enter such a group live `ax` of it, or else half.
    """
    if ax is not None:
        qx, ax = np.broadcast_arrays(qx, ax)
    # The rows with survivors.
    reached = np.where(qx[..., :-1] < 1, np.arange(len(ages) - 1), -1).max(-1, initial=-1) + 2
    if np.ptp(reached):
        tables = []
        for i, own in enumerate(qx):
            try:
                tables.append(
                    to_the_end(ages, own, sex, method, 1, None if ax is None else ax[i], last_ex, argument)
                )
            except InputError as refusal:
                raise refusal.within(f"population {i + 1}").of(np.arange(len(qx)) == i) from None
        mx, a, q, lived = np.stack([(t.mx, t.ax, t.qx, t.lived) for t in tables], 1)
        return LifeTable(ages, mx, a, q, lived, radix)
    if (alive := reached.max()) == len(ages):
        return replace(from_qx(ages, qx, sex, method, 1, ax, last_ex, argument), radix=radix)
    width, younger = ages.n[alive - 1], AgeGroups(ages.lower[:alive], ages.n[:alive])
    ax = None if ax is None else ax[..., :alive]
    years = np.full(1, width / 2) if ax is None else np.nan_to_num(ax[..., -1:], nan=width / 2)
    cure = f"all who are left die in this group, so it must be above 0 and at most {width:g}"
    require((years > 0) & (years <= width), "ax", years, cure, younger.lower[-1:])
    table = from_qx(younger, qx[..., :alive], sex, method, 1, ax, years[..., 0], argument)
    rows = np.minimum(np.arange(len(ages)), alive - 1)
    mx, a, q, lived = (column[..., rows] for column in (table.mx, table.ax, table.qx, table.lived))
    return LifeTable(ages, mx, a, q, lived, radix)


def columns_of_the_living(table: LifeTable) -> Table:
    """The table's columns, with no rates and no life expectancy in the rows that nobody reaches."""
    columns = dict(table.columns())
    nobody = np.insert(table.qx[..., :-1] == 1, 0, False, -1)
    for header in ("nMx", "nax", "nqx", "npx", "ex"):
        columns[header] = blank_where(nobody, np.asarray(columns[header]))
    return columns
