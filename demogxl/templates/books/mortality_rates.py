"""Crude, age-specific, infant and maternal death rates."""

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.consistency import (
    death_rates,
    require_given,
    require_true_ages,
)
from demogxl.core.errors import Fault, require
from demogxl.core.uncertainty.rates import count_and_limits
from demogxl.templates.formats import COUNT, DECIMAL, PERCENT, TENTHS
from demogxl.templates.parts import deaths
from demogxl.templates.parts.ages import AGES, MID, given
from demogxl.templates.parts.inputs import AGE, DEATHS, POPULATION, TEXTBOOK
from demogxl.templates.results import Ages, Results, at_age
from demogxl.templates.spec import Chart, Check, Column, Headline, Line, Output, Setting, Template

_AT_1 = 'MATCH(1,DG_GET(DG_AGES(age),"age"),0)'
_EVENTS = {
    "live_births": "Live births",
    "infant_deaths": "Deaths under 1 year",
    "neonatal_deaths": "Deaths under 28 days",
    "stillbirths": "Stillbirths",
    "maternal_deaths": "Maternal deaths",
}


def _of_births(name: str, title: str, function: str, *events: str, formula: str = "1000*({})/live_births") -> Headline:
    count = "-".join(events)
    return Headline(name, title, formula.format(count), f"{function}({count},live_births)", TENTHS, given(*events))


def results(
    age: Ages, deaths: Array, population: Array, live_births: float | None, infant_deaths: float | None,
    neonatal_deaths: float | None, stillbirths: float | None, maternal_deaths: float | None,
) -> Results:
    require_true_ages(age)
    asdr = 1000 * death_rates(age, deaths, population)
    _, lower, upper = 1000 * count_and_limits(deaths, 0.95) / population
    later_deaths = None
    if infant_deaths is not None and neonatal_deaths is not None:
        later_deaths = infant_deaths - neonatal_deaths
        cure = "they are among the infant deaths, so cannot be more; correct either"
        require(later_deaths >= 0, "neonatal_deaths", neonatal_deaths, cure, fault=Fault.INCONSISTENT)
    if {live_births, infant_deaths, neonatal_deaths, stillbirths, maternal_deaths} != {None}:
        require_given("live_births", live_births or None, "infant and maternal rates need the year's live births")
    of_births = {
        "infant_mortality": (dg.imr, infant_deaths),
        "neonatal_mortality": (dg.nmr, neonatal_deaths),
        "post_neonatal_mortality": (dg.pnmr, later_deaths),
        "stillbirth_rate": (dg.stillbirth_rate, stillbirths),
        "maternal_mortality": (dg.mmr, maternal_deaths),
    }
    shares = {
        "death_share": np.nan_to_num(deaths / deaths.sum(-1, keepdims=True)),
        "population_share": population / population.sum(-1, keepdims=True),
    }
    return Results(
        {"asdr": asdr, "lower": lower, "upper": upper, **shares},
        crude_death_rate=dg.cdr(deaths.sum(-1), population.sum(-1)),
        child_mortality=at_age(age.lower, np.where(age.n == 4, asdr, np.nan), 1),
        **{name: rate(count, live_births) for name, (rate, count) in of_births.items() if count is not None},
    )


TEMPLATE = Template(
    name="mortality-rates",
    title="Mortality rates",
    summary="Crude and age-specific death rates; with live births, infant and maternal mortality too.",
    inputs=(AGE, DEATHS, POPULATION),
    needs=(("age", "deaths", "population"),),
    settings=tuple(Setting(name, f"{title} (optional)", None, number_format=COUNT) for name, title in _EVENTS.items()),
    steps=(
        *AGES,
        MID,
        Column("ASDR", "1000*[deaths]/[population]", "Deaths per 1,000", DECIMAL),
        Column("least", "IF([deaths]=0,0,1000*GAMMAINV(0.025,[deaths],1)/[population])", "Lower 95% limit|lower",
            DECIMAL),
        Column("most", "1000*GAMMAINV(0.975,[deaths]+1,1)/[population]", "Upper 95% limit|upper", DECIMAL),
        Column("death_share", "[deaths]/MAX(SUM(deaths),1E-9)", "Share of the deaths|D / ΣD", PERCENT, total=True),
        Column("share", "[population]/SUM(population)", "Share of the population|P / ΣP", PERCENT, total=True),
        *deaths.COUNTED,
        Check(f"AND(N(live_births)=0,COUNT({','.join(_EVENTS)})>0)",
            "Infant and maternal rates need the year's live births; enter the setting live_births."),
        Check(f"AND({given('infant_deaths', 'neonatal_deaths')},neonatal_deaths>infant_deaths)",
            "The deaths under 28 days pass those under 1 year, which include them; correct either."),
    ),
    headlines=(
        Headline("crude_death_rate", "Crude death rate, per 1,000", "1000*SUM(deaths)/SUM(population)",
            "DG_CDR(SUM(deaths),SUM(population))"),
        Headline("child_mortality", "Death rate at 1-4, per 1,000", "SUMIF([x:],1,[ASDR:])",
            f"DG_CMR(INDEX(deaths,{_AT_1}),INDEX(population,{_AT_1}))", when="SUMIF([lower:],1,[width:])=4"),
        _of_births("infant_mortality", "Infant mortality, per 1,000 births", "DG_IMR", "infant_deaths"),
        _of_births("neonatal_mortality", "Neonatal, per 1,000 births", "DG_NMR", "neonatal_deaths"),
        _of_births("post_neonatal_mortality", "Post-neonatal, per 1,000 births", "DG_PNMR", "infant_deaths",
            "neonatal_deaths"),
        _of_births("stillbirth_rate", "Stillbirths, per 1,000 of all births", "DG_STILLBIRTH_RATE", "stillbirths",
            formula="1000*{0}/({0}+live_births)"),
        _of_births("maternal_mortality", "Maternal, per 100,000 births", "DG_MMR", "maternal_deaths",
            formula="100000*{}/live_births"),
    ),
    results=results,
    outputs=(
        Output("asdr", "ASDR", q.MX, 1000),
        Output("lower", "least"),
        Output("upper", "most"),
        Output("death_share", "death_share"),
        Output("population_share", "share"),
    ),
    charts=(Chart("Death rates by age", "mid", "Age", (Line("ASDR", "both"),), "Deaths per 1,000"),),
    notes="A death rate is a year's deaths over the mid-year population. Its limits are exact, for a Poisson "
    "count. Infant and maternal deaths are set against the year's live births, and stillbirths against "
    f"all births. To compare populations, use the template standardisation. See {TEXTBOOK}, §9.3.",
    source="Example: the textbook's hypothetical population A (§9.4.2), and its births, neonatal and maternal "
    "deaths (§9.3). The infant deaths and stillbirths are made up.",
    example_settings=dict(zip(_EVENTS, (10000, 130, 100, 120, 25), strict=True)),
)
