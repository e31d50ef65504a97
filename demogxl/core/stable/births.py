"""The renewal equation: the births of a closed population under rates that stay the same."""

from typing import Annotated

import numpy as np

from demogxl.core.arguments.readers import One
from demogxl.core.errors import require
from demogxl.core.fertility.reproduction import mothers_years
from demogxl.core.kinds import Ages, LifetimeAsfr, RatesPer, SexRatio, SurvivalRadix, Table
from demogxl.core.registry import cell_function
from demogxl.core.stable.lotka import maternity_and_rate
from demogxl.core.stable.potential import Women, WomensYears, equivalent_births
from demogxl.core.stable.structure import require_from_birth


@cell_function("Stable populations")
def birth_sequence(
    ages: Ages,
    population: Women,
    asfr: LifetimeAsfr,
    nlx: WomensYears,
    srb: SexRatio = 1.05,
    years: Annotated[int, One(least=1, most=1000, whole=True)] = 100,
    per: RatesPer = 1,
    radix: SurvivalRadix | None = None,
) -> Table:
    """The girls born in each year to come if today's rates stay, and the exponential that they settle on.

        B(t) = F(t) + Σ B(t − a)·φ(a)

    F are the births to women now alive, and φ is the net maternity of DG_NRR. Both women and φ are spread
    evenly within each age group. The table may stop after the last age with births.

    Parameters
    ----------
    years : How many years to give.

    Returns
    -------
    Columns `year` (0 is the first twelve months), `births`, `initial` (F) and `stable`, which is
    Q0·exp(r·t) at mid-year, with Q0 the `births` of DG_STABLE_EQUIVALENT.

    Examples
    --------
    =DG_GET(DG_BIRTH_SEQUENCE({0; 20; 40}, {300; 100; 50}, {0; 0.05; 0}, {20; 20; 30}, 0, 12), "births", 9)
        ->  9.75

    References
    ----------
    The textbook, §4.5.1.
    """
    require_from_birth(ages)
    require(ages.upper % 1 == 0, "ages", ages.lower, "give groups of whole years")
    maternity, r = maternity_and_rate(ages, asfr, nlx, srb, per, radix, "nlx")
    lived = mothers_years(ages, asfr, nlx, radix, "nlx")
    widths = ages.n[: np.flatnonzero(maternity)[-1] + 1].astype(int)
    by_age, past = (
        np.repeat(yearly[: len(widths)], widths) for yearly in (maternity / ages.n, population / lived)
    )
    # Those born in one calendar year spend half of a later one at each of two ages.
    by_lag = np.convolve(by_age, [0.5, 0.5])
    require(by_lag[0] < 1, "asfr", asfr[0], "infants cannot bear that many; check the ages and the rates")
    initial = np.append(np.convolve(past[::-1], by_lag)[len(past) :], np.zeros(years))[:years]
    births = np.zeros(years)
    for t in range(years):
        earlier = births[:t][::-1][: len(past)]
        births[t] = (initial[t] + earlier @ by_lag[1 : len(earlier) + 1]) / (1 - by_lag[0])
    stable = equivalent_births(ages, population, maternity, lived, r) * np.exp(r * (np.arange(years) + 0.5))
    return {"year": range(years), "births": births, "initial": initial, "stable": stable}
