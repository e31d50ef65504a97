"""Standard populations, and their weights for any grouping of ages."""

from typing import Annotated, Any

import numpy as np

from demogxl.core.arguments.age_groups import AgeGroups
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.columns import MAIN, Series
from demogxl.core.arguments.grid import Array, Grid, is_header
from demogxl.core.arguments.readers import Choice
from demogxl.core.errors import out_of_range, require, wrong_kind
from demogxl.core.kinds import Ages, Schedule, Tables
from demogxl.core.registry import cell_function

# Five-year groups from age 0; the last is open.
# fmt: off
STANDARDS = {
    # Ahmad and others (2001), Age Standardization of Rates: A New WHO Standard; per million.
    "who": (88569, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877, 60379, 53681, 45484, 37187, 29590,
            22092, 15195, 9097, 6348),
    # Segi (1960), Cancer Mortality for Selected Sites in 24 Countries; per million.
    "segi": (120000, 100000, 90000, 90000, 80000, 80000, 60000, 60000, 60000, 60000, 50000, 40000, 40000,
             30000, 20000, 10000, 5000, 5000),
    # Eurostat (2013), Revision of the European Standard Population; per 100,000.
    "european-2013": (5000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500,
                      5000, 4000, 2500, 1500, 1000),
    # National Center for Health Statistics, the year 2000 US standard million.
    "us-2000": (69135, 72533, 73032, 72169, 66478, 64529, 71044, 80762, 81851, 72118, 62716, 48454, 38793,
                34264, 31773, 26999, 17842, 15508),
}
# fmt: on
# The same publications' five-year groups within the open one: from 85 to 100+, and 90-94 and 95+.
OLDEST_GROUPS = {"who": (4398, 1500, 400, 50), "european-2013": (800, 200)}

_NAME = Choice(
    STANDARDS, "The standard population.", {"esp2013": "european-2013", "esp-2013": "european-2013"}
)


def named_weights(name: str, ages: AgeGroups | None) -> Array:
    """A standard's people in each of `ages`. Its own groups are split evenly where `ages` cut them."""
    weights = np.array(STANDARDS[name], float)
    if ages is None:
        return weights
    weights = np.append(weights[:-1], OLDEST_GROUPS.get(name, weights[-1]))
    bounds = 5.0 * np.arange(len(weights))
    if ages.lower[-1] > bounds[-1] or (ages.closed_label and ages.upper[-1] > bounds[-1]):
        top = f"{bounds[-1]:g}+"
        raise out_of_range(
            "ages", f"they go past {top}, the last group of {name}; pool the oldest groups into {top}"
        )
    younger = np.cumsum(weights) - weights
    end = np.interp(ages.upper[-1], bounds, younger) if ages.closed_label else weights.sum()
    return np.diff(np.interp(ages.lower, bounds, younger), append=end)


class StandardWeights(Series):
    """A standard population as a column, or by name. The body gets its people in each group."""

    stage = 3

    def read(self, value: Any, name: str, call: Call) -> Array:
        cells = Grid(value, name).cells
        if cells.size > 1 or not is_header(cells[0, 0]):
            weights = super().read(value, name, call)
            require(weights.sum(-1) > 0, name, 0, "the standard holds nobody; give its people in each group")
            return weights
        standard, lead = _NAME.read(value, name, call), call.leads[MAIN]
        weights = named_weights(standard, lead.ages)
        if len(weights) != lead.length:
            groups = (
                f"{len(weights)} groups, 0-4 to {5 * len(weights) - 5}+, but {lead.name} has {lead.length}"
            )
            raise wrong_kind(name, f"{standard} has {groups}; pass ages, and it is regrouped to them")
        return weights


Standard = Annotated[
    Array,
    StandardWeights(
        "The standard's people in each group, or who, segi, european-2013 or us-2000. With a name, give "
        "ages too, unless the groups are 0-4, 5-9 and so on to 85+ (90+ for european-2013).",
        least=0,
    ),
]


@cell_function("Standardisation")
def standard_population(
    name: Annotated[str, _NAME], ages: Ages | None = None, population: Schedule | None = None
) -> Tables:
    """A published standard population, in its own groups or regrouped to yours.

    The last of `ages` takes everyone older unless it is labelled as closed, like 60-64. Where `ages` cut
    one of the standard's groups, as 0 and 1-4 do, that group is split evenly by year. They may go up to 100+
    for `who`, 95+ for `european-2013` and 85+ for the others.

    Parameters
    ----------
    population : Your people in each group. With it, `ages` may go to any age: those in the standard's last
        group (85+, or 90+ for `european-2013`) share its weight as they share their people, as if pooled.

    Returns
    -------
    Columns `age` and `weight`, per million (per 100,000 for `european-2013`).
    Given a block of populations, their tables come one under another.

    Examples
    --------
    =DG_GET(DG_STANDARD_POPULATION("european-2013", {0; 1; 5; 65}), "weight", 65)  ->  19500
    """
    top = 5 * (len(STANDARDS[name]) - 1)
    if ages is not None and population is not None and ages.lower[0] <= top < ages.lower[-1]:
        kept = int(np.count_nonzero(ages.lower <= top))
        weights = named_weights(name, AgeGroups(ages.lower[:kept], ages.n[:kept]))
        is_old = np.arange(len(ages)) >= kept - 1
        oldest = population[..., is_old].sum(-1)
        require(oldest > 0, "population", 0, f"nobody is aged {top} or more; leave those groups out")
        weights = np.pad(weights, (0, len(ages) - kept), "edge")
        return {
            "age": ages.lower,
            "weight": np.where(is_old, weights * population / oldest[..., None], weights),
        }
    weights = named_weights(name, ages)
    return {"age": 5.0 * np.arange(len(weights)) if ages is None else ages.lower, "weight": weights}
