"""A survey's table with a row for each woman or each child, under the names of the DHS Program's recodes."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np

from demogxl.core import cautions
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import Series
from demogxl.core.arguments.grid import Array, Grid, is_blank
from demogxl.core.arguments.readers import Matrix, label
from demogxl.core.errors import out_of_range, require, wrong_kind
from demogxl.core.fitting.report import Estimate, fit_table
from demogxl.core.kinds import Table
from demogxl.core.registry import cell_function
from demogxl.core.surveys.child_mortality import RATES, check_deaths, child_rates
from demogxl.core.surveys.fertility import AGES, births_by_age, check_births, check_women, total_fertility
from demogxl.core.surveys.jackknife import Sample, Tally, with_limits
from demogxl.core.surveys.records import Months, Period

NEEDED = {
    "v005": "the weight; 1 if there is none",
    "v008": "the month of interview",
    "v011": "the woman's birth",
    "b3_01": "her latest child's birth",
}
_OF_BIRTHS = ("v005", "v008", "b3", "b7")  # what a file with a row for each child needs
CLUSTERS, ALL_WOMEN = ("v021", "v001"), "awfactt"
_OF_A_CHILD = re.compile(r"(b[357])[_$.]([0-9]{1,2})")
_MOST_ALL_ALIVE = 2000  # children; among more, the ages at death have been lost


def dhs_name(header: Any) -> str:
    """A header as the recode spells it: B3$1 is b3_01."""
    name = str(header).strip().lower()
    return f"{found[1]}_{found[2]:0>2}" if (found := _OF_A_CHILD.fullmatch(name)) else name


def is_of_births(names: Collection[str]) -> bool:
    return "b3" in names and "b3_01" not in names


def is_used(name: str, of_births: bool = False) -> bool:
    if of_births:
        return name in (*_OF_BIRTHS, *CLUSTERS, "b5")
    return name in (*NEEDED, *CLUSTERS, ALL_WOMEN) or bool(_OF_A_CHILD.fullmatch(name))


def check_names(names: Collection[str], of_births: bool = False) -> None:
    names = [name for name in names if is_used(name, of_births)]
    for name in (name for name in names if names.count(name) > 1):
        raise wrong_kind(name, "two columns have that name; keep one")
    if of_births:
        for name in (name for name in _OF_BIRTHS if name not in names):
            raise wrong_kind("records", f"there is no column {name}; give it, as in the DHS's BR file")
        return
    last = max((int(name[3:]) for name in names if name[0] == "b"), default=1)
    kinds = ["b3", *["b7"] * any(name.startswith("b7") for name in names)]
    wanted = dict.fromkeys([*NEEDED, *(f"{kind}_{i:02}" for kind in kinds for i in range(1, last + 1))])
    if lacking := [
        name + f" ({NEEDED.get(name)})" * (name in NEEDED) for name in wanted if name not in names
    ]:
        cure = "give a row for each woman, as in the DHS's IR file, with every b3 and either every b7 or none"
        raise wrong_kind("records", f"there is no column {', '.join(lacking[:5])}; {cure}")


def _numbers(name: str, cells: Any, reader: Series) -> Array:
    """A column that has a row for each woman, whatever its first cell holds and however many end it blank."""
    grid = Grid(cells, name)
    numbers = np.array(grid.numbers())
    for row in np.flatnonzero(np.isnan(numbers) & (not reader.gaps))[:1]:
        raise wrong_kind(grid.place(row), "it is blank; every woman needs one, so give it or drop her row")
    return reader.finish(numbers[:, 0], reader.check(numbers, grid, reader.gaps), name, Call(False))


def _clusters(name: str, cells: Any) -> Array | None:
    """Each woman's cluster, counted from 0; or None if the column tells none apart, as in early surveys."""
    grid = Grid(cells, name)
    if len(set(values := grid.cells[:, 0].tolist())) == 1 or all(map(is_blank, values)):
        return None
    for row in (row for row, value in enumerate(values) if is_blank(value)):
        raise wrong_kind(grid.place(row), "it is blank; give every woman's cluster, or leave the column out")
    names = {value: str(label(value, name)) for value in set(values)}
    return np.unique([names[value] for value in values], return_inverse=True)[1]


def _dead(name: str, cells: Any) -> Array:
    """From b5, which is 0 or no for a child who died."""
    cells = Grid(cells, name).cells[:, 0]
    return np.isin(cells, np.array([0, "0", "no", "No"], object)) if cells.dtype == object else cells == 0


class Histories(NamedTuple):
    """Arrays with a row for each woman, and from `mother` on with one for each child.

    A file of births has no women. Its `born` is None, and each child has a row of its own.
    """

    born: Array | None
    interview: Array
    weights: Array
    factors: Array  # all women for each one who could be interviewed
    clusters: Array | None
    cluster_name: str
    mother: Array
    child_born: Array
    died: Array | None  # months of age; infinite if that is not known

    @classmethod
    def of(cls, columns: Mapping[str, Any]) -> "Histories":
        """From the columns by their names, which have passed `check_names`."""
        born = None if "b3" in columns else _numbers("v011", columns["v011"], Months(""))
        interview = _numbers("v008", columns["v008"], Months(""))
        if born is not None:
            check_women("v011", born, interview)
        weights, factors = _numbers("v005", columns["v005"], Series(least=0)), np.ones(len(interview))
        if ALL_WOMEN in columns and any(cell not in (0, "0") for cell in columns[ALL_WOMEN]):
            percent = Series(least=100, gaps=True, cure="a percentage")
            factors = _numbers(ALL_WOMEN, columns[ALL_WOMEN], percent) / 100
            if np.isnan(factors).all():
                factors[:] = 1
            require(~np.isnan(factors), ALL_WOMEN, "", "give every woman's factor, or leave the column out")
        found = ((_clusters(name, columns[name]), name) for name in CLUSTERS if name in columns)
        clusters = next((pair for pair in found if pair[0] is not None), (None, ""))
        orders = sorted(name[2:] for name in columns if name.startswith("b3"))
        children = zip(*(_children(columns, order, born, interview) for order in orders), strict=True)
        mother, child_born, died = map(np.concatenate, children)
        has_deaths = "b7_01" in columns or "b7" in columns
        if has_deaths and len(died) > _MOST_ALL_ALIVE and np.isnan(died).all():
            raise out_of_range("b7", f"none of {len(died):,} children died; fill those columns, or drop them")
        weights = weights / 1e6 if weights.mean() > 1e4 else weights  # the recode has six decimal places
        dead = died if has_deaths else None
        return cls(born, interview, weights, factors, *clusters, mother, child_born, dead)

    def rates(self, years: float, child_years: float, kept: Array | None = None) -> Table:
        """The table of `survey_rates`, for the women `kept` or else for all."""
        kept = np.ones(len(self.interview), bool) if kept is None else kept
        theirs, sample = kept[self.mother], self._sample(kept)
        mother, born = self.mother[theirs], self.child_born[theirs]
        found, tally = [Estimate(name, None) for name in ("tfr", *RATES)], None
        if self.born is not None:
            rows = (np.cumsum(kept) - 1)[mother]
            by_age = births_by_age(self.born[kept], self.interview[kept], rows, born, years)
            tally = Tally.of(sample, ((births, lived * self.factors[kept]) for births, lived in by_age))
            found[0] = total_fertility("v011", tally, sample)
        if self.died is not None:
            since_birth, died = self.interview[mother] - born, self.died[theirs]
            for row in mother[np.isinf(died) & (since_birth <= 12 * child_years + 60)][:1]:
                cure = "impute it, or leave out the columns b5 to count such children as living"
                raise wrong_kind(f"b7, row {row + 1}", f"a child who died has no age at death; {cure}")
            found[1:] = child_rates(since_birth, died, child_years, self._sample(mother), ("b3", "b7"))
        if tally is None:
            return fit_table(found)
        each = zip(AGES, *tally.estimate(lambda rates: rates), strict=True)
        table = fit_table([*found, *(with_limits(f"asfr_{a:g}", rate, se, sample) for a, rate, se in each)])
        counts = {"births": tally.events.sum(0), "exposure": tally.exposure.sum(0)}
        return {**table, **{name: [None] * len(found) + sums.tolist() for name, sums in counts.items()}}

    def doubts(self, years: float, child_years: float, kept: Array | None = None) -> cautions.Doubts:
        """Mortality at age 4 needs the children who were born four years before its period."""
        kept = np.ones(len(self.interview), bool) if kept is None else kept
        theirs = kept[self.mother]
        needed = max(years * (self.born is not None), (child_years + 4) * (self.died is not None))
        found = cautions.of_births((self.interview[self.mother] - self.child_born)[theirs], needed)
        mothers = len(np.unique(self.mother[theirs]))
        if self.born is None:
            return found
        return (
            found | cautions.of_women(kept.sum(), mothers) | cautions.of_mothers(mothers, int(theirs.sum()))
        )

    def _sample(self, rows: Array) -> Sample:
        clusters = None if self.clusters is None else np.unique(self.clusters[rows], return_inverse=True)[1]
        return Sample(self.weights[rows], clusters)


def _children(
    columns: Mapping[str, Any], order: str, born: Array | None, interview: Array
) -> tuple[Array, ...]:
    """The mothers' rows, the births and the ages at death in the columns that end with `order`."""
    b3, b5, b7 = (kind + order for kind in ("b3", "b5", "b7"))
    births, died = _numbers(b3, columns[b3], Months("", gaps=True)), np.full(len(interview), np.nan)
    if born is None:
        require(
            births <= interview,
            b3,
            births,
            "it is blank, or after the interview; give a row for each child, as in the BR file",
        )
    else:
        check_births(b3, births, born, interview)
    there = ~np.isnan(births)
    if b7 in columns:
        months = Series(least=0, below=900, gaps=True, cure="give imputed months, not a code as in b6")
        died = _numbers(b7, columns[b7], months)
        require(there | np.isnan(died), b7, died, f"that child has no birth in {b3}; give the imputed date")
        check_deaths(b7, died, interview - births)
        if b5 in columns:
            dead = _dead(b5, columns[b5])
            require(dead | np.isnan(died), b7, died, f"{b5} does not say that the child died; correct either")
            died[dead & np.isnan(died)] = np.inf
    return np.flatnonzero(there), births[there], died[there]


class _Cells(Matrix):
    """The body gets the rectangle as it stands, less the empty rows at its end."""

    def read(self, value: Any, name: str, call: Call) -> Grid:
        grid = Grid(value, name)
        grid.trim()
        return grid


def _doubts(
    table: Table, records: Grid, years: float, child_years: float, headers: Grid | None
) -> cautions.Doubts:
    return _histories(records, headers).doubts(years, child_years) | cautions.of_tfr(table["value"][0])


@cautions.judged(_doubts)
@cell_function("Survey birth histories")
def survey_rates(
    records: Annotated[Grid, _Cells("A row for each woman, under a row of the DHS's names in any order.")],
    years: Period = 3,
    child_years: Period = 5,
    headers: Annotated[Grid, _Cells("The row of names, if it is not the first of `records`.")] | None = None,
) -> Table:
    """Fertility and child mortality from a survey's table of women, as the DHS Program's recode has it.

    It needs v005, v008, v011 and b3_01, b3_02, ...; takes mortality from b7_01, ..., and standard errors from
    v021 or v001; and multiplies the exposure of ever-married women by awfactt. Other columns are ignored. The
    methods and their assumptions are those of DG_SURVEY_TFR and DG_SURVEY_CHILD_MORTALITY.

    Parameters
    ----------
    years : The years before the month of interview in which fertility is counted.
    child_years : The same for mortality.

    Returns
    -------
    Columns `name`, `value`, `se`, `lower`, `upper`, `births`, `exposure`, with the rows `tfr`; `neonatal`,
    `post_neonatal`, `infant`, `child` and `under_five`, per 1,000; and `asfr_15` to `asfr_45`.

    Examples
    --------
    =DG_GET(DG_SURVEY_RATES({"v005", "v008", "v011", "b3_01"; 1, 1390, 790, 1300; 1, 1390, 1030, 1300}, 20),
        "tfr")  ->  2

    References
    ----------
    Croft, Marshall, Allen and others (2018), Guide to DHS Statistics.
    """
    return _histories(records, headers).rates(years, child_years)


def _histories(records: Grid, headers: Grid | None) -> Histories:
    if headers is not None:
        titles, cells = list(headers.cells.flat), records.cells
    elif records.columns is not None:
        titles, cells = list(records.columns), records.cells
    else:
        titles, cells = list(records.cells[:1].flat), records.cells[1:]
    check_names(names := list(map(dhs_name, titles)))
    if not len(cells):
        raise wrong_kind("records", "it holds no woman; enter a row for each")
    if len(names) != cells.shape[1]:
        raise wrong_kind("headers", f"found {len(names)} for {cells.shape[1]} columns; give one for each")
    return Histories.of({name: column for name, column in zip(names, cells.T, strict=True) if is_used(name)})
