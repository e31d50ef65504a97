"""The own-children method: past fertility from children matched to their mothers in one census."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.readers import Matrix, One
from demogxl.core.errors import Fault, out_of_range, require, shown, wrong_kind
from demogxl.core.indirect_fertility.reverse_survival import children_per_birth
from demogxl.core.kinds import Ages, Number, PositiveSchedule, Schedule, SurvivalRadix, Table
from demogxl.core.mortality.person_years import person_years
from demogxl.core.registry import cell_function
from demogxl.core.tables import blank_nans

_CHILD_AGES = "children"
Years = Annotated[int, One(least=1, most=100, whole=True)]


def _by_mother_and_child(children: Array, mothers: int, years: int) -> Array:
    """The matrix with a row for each mother's age, less a header row of the children's ages."""
    if children.shape == (mothers + 1, years) and np.array_equal(children[0], np.arange(years)):
        return children[1:]
    if children.shape == (mothers, years):
        return children
    if children.shape == (years, mothers):
        return children.T
    found = "found {} rows by {} columns".format(*children.shape)
    wanted = f"a row for each of the {mothers} ages and a column for each of the {years} in child_survival"
    raise wrong_kind("children", f"{found}; give {wanted}, with no labels, totals or unmatched children")


def _with_unmatched(children: Array, unmatched: Array) -> Array:
    """Share out each age's unmatched children in proportion to the matched ones."""
    matched = children.sum(0)
    cure = (
        "no child of this age is matched, so these cannot be shared out; leave out this age and those above"
    )
    require((matched > 0) | (unmatched == 0), "unmatched", unmatched, cure, np.arange(len(matched)))
    return children * np.where(matched > 0, 1 + unmatched / matched, 1)


def _back_in_time(by_census_age: Array, rows: Array) -> Array:
    """From age at the census to age x to x + 1 years before it, for each column x; NaN if not covered.

    The women aged y in that year are now y + x or y + x + 1, in equal parts.
    """
    size, years = by_census_age.shape
    padded = np.vstack([by_census_age, np.full(years, np.nan)])
    x = np.arange(years)
    younger = rows[:, None] + x
    return (padded[np.minimum(younger, size), x] + padded[np.minimum(younger + 1, size), x]) / 2


def require_childrens_ages(headers: Sequence[Any], columns: int, years: int) -> None:
    """Refuse columns of children that are not headed by their single ages, or lack their survival.

    A header may have words around its age, and the first may read like <1.
    """
    texts = ["" if header is None else shown(header).strip('"') for header in headers]
    headed = all(str(age) in text or (age == 0 and len(text) > 1) for age, text in enumerate(texts))
    if not headed or len(texts) != columns:
        raise wrong_kind(
            "children", "the headers of its columns must be the single ages 0, 1, 2, ..., in order"
        )
    if columns != years:
        problem = f"it has {columns} columns for {years} ages of child_nLx; give one for each"
        raise wrong_kind("children", problem, Fault.INCONSISTENT)


def require_latest_period(tfr: Array) -> None:
    """Refuse a table without one whole period. The function leaves such rows empty."""
    if np.isnan(tfr[..., 0]).any():
        raise out_of_range("period", "the latest period needs older women; add them, or pool fewer years")


@cell_function("Cohort and indirect fertility")
def own_children(
    ages: Ages,
    women: Schedule,
    children: Annotated[Array, Matrix(least=0)],
    child_survival: Annotated[Array, Series(above=0, group=_CHILD_AGES)],
    women_survival: PositiveSchedule,
    unmatched: Annotated[Array, Series(least=0, group=_CHILD_AGES)] | None = None,
    year: Number = 0,
    age_width: Years = 5,
    period: Years = 1,
    first_age: Years = 15,
    last_age: Years = 49,
    radix: SurvivalRadix | None = None,
) -> Table:
    """Own-children method: ASFR, GFR and TFR for each year before a census, from children by mother's age.

    Children aged x were born x to x + 1 years ago. With C the children of mothers now aged a, K all children
    over the matched ones, and W the women, those aged y in that year had

        births = K(x)·(C(y + x, x) + C(y + x + 1, x)) / 2 / (L(x) / l0)
        women = Lf(y)·(W(y + x) / Lf(y + x) + W(y + x + 1) / Lf(y + x + 1)) / 2

    Births and women are each summed over an age group and a period before they are divided.

    Parameters
    ----------
    ages : The women's single ages at the census. Fifteen years of rates need ages 15 to 64.
    women : All women of each age, mothers or not.
    children : Matched children: a row for each mother's age, and a column for each child's age 0, 1, 2, ...
    child_survival : Person-years Lx of both sexes at each child's age, or chances of living to its middle.
    women_survival : Women's person-years Lx at each of their ages, on any radix.
    unmatched : Children of each age with no mother in the household; by default none.
    year : The date of the census, such as 1978.5; by default dates are counted from it.
    age_width : Years in each age group of the rates; 1 for single ages.
    period : Years pooled in each row.
    first_age : The youngest age at which births are counted.
    last_age : The oldest age at which births are counted.
    radix : The births behind child_survival; by default the smallest power of ten that can hold it.

    Returns
    -------
    A row for each period, latest first. Columns `child_age` (the youngest), `year` (the period's middle),
    `births` and `women` (yearly means), `gfr` (per 1,000), `tfr`, and the rates per woman `asfr_15`,
    `asfr_20`, ... A cell is empty if it needs women older than those given, or a group has none.

    Examples
    --------
    =DG_GET(DG_OWN_CHILDREN({20; 21; 22; 23}, {100; 100; 100; 100}, {18, 8; 18, 16; 18, 16; 9, 16},
        {0.9; 0.8}, {0.7; 0.7; 0.7; 0.7}, {7; 14}, 2020, 1, 1, 20, 21), "tfr", 1)  ->  0.5

    References
    ----------
    The textbook, §7.5.3. United Nations (1983), Manual X: Indirect Techniques for Demographic Estimation.
    """
    single = (np.diff(ages.lower) == 1) & (ages.lower[1:] % 1 == 0)
    cure = "give single years of age, and pass unmatched children as their own argument"
    require(np.append(True, single), "ages", ages.lower, cure)
    require(ages.n[-1] == 1, "ages", ages.lower[-1], f"this group is wider than a year; {cure}")
    require(last_age >= first_age, "last_age", last_age, f"it cannot be under first_age, {first_age}")
    years, closed = len(child_survival), len(ages) - ages.open_label
    youngest, oldest = ages.lower[0], ages.lower[0] + closed - 1
    if youngest > first_age:
        problem = f"they start at {youngest:g}; give women from age {first_age}, or raise first_age"
        raise out_of_range("ages", problem)
    if oldest <= last_age:
        problem = f"births at {last_age} need women to age {last_age + 1}, and a year more for each year back"
        raise out_of_range("ages", f"they end at {oldest:g}, but {problem}; give them, or lower last_age")

    children = _by_mother_and_child(children, len(ages), years)
    cure = "these women would average more than one child of the same age; give all women, in the same unit"
    require(children.sum(1) <= women * years + (women > 0) * 2, "women", women, cure, ages.lower)
    require(children.sum() <= women.sum() * years, "women", women.sum(), cure, fault=Fault.INCONSISTENT)
    if unmatched is not None:
        children = _with_unmatched(children, unmatched)
    child_ages = AgeGroups(np.arange(years, dtype=float), np.ones(years))
    born = children / children_per_birth(child_ages, child_survival, radix, "child_survival")
    alive = person_years(ages, women_survival, open_last=ages.open_label, argument="women_survival")

    rows = np.arange(first_age, last_age + 1) - int(youngest)
    births = _back_in_time(born[:closed], rows)
    exposed = alive[rows, None] * _back_in_time(np.tile((women / alive)[:closed, None], years), rows)

    groups, periods = np.arange(0, len(rows), age_width), np.arange(0, years, period)
    widths, lengths = np.diff(groups, append=len(rows)), np.diff(periods, append=years)
    births, exposed = (
        np.add.reduceat(np.add.reduceat(part, groups, 0), periods, 1) / lengths for part in (births, exposed)
    )
    rates = births / exposed
    estimates = {
        "births": births.sum(0),
        "women": exposed.sum(0),
        "gfr": 1000 * births.sum(0) / exposed.sum(0),
        "tfr": widths @ rates,
        **{f"asfr_{first_age + start}": rate for start, rate in zip(groups, rates, strict=True)},
    }
    return {
        "child_age": periods,
        "year": year - periods - lengths / 2,
        **{name: blank_nans(column) for name, column in estimates.items()},
    }
