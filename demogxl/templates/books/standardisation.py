"""Direct and indirect standardisation of a death rate."""

from dataclasses import replace

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.consistency import (
    death_rates,
    require_death_rates,
    require_given,
    require_one_of,
    require_people,
    require_true_ages,
)
from demogxl.core.decomposition.differences import kitagawa_terms
from demogxl.templates.formats import COUNT, DECIMAL, GENERAL, PERCENT, TENTHS, THOUSANDTHS
from demogxl.templates.parts import deaths, doubts
from demogxl.templates.parts.ages import AGES, above_zero, either, filled, only_one
from demogxl.templates.parts.inputs import AGE, DEATHS, MX, PER, POPULATION, TEXTBOOK
from demogxl.templates.parts.standards import NAMED, NAMED_WEIGHTS, STANDARDS
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Template, Value

_RATES, _PEOPLE, _STANDARD_RATES = (
    filled("deaths", "mx"),
    filled("population"),
    filled("standard_deaths", "standard_mx"),
)
_BOTH = f"AND({_PEOPLE},{_STANDARD_RATES})"
_WEIGHTS = 'OR(standard<>"",COUNT(standard_population)>0)'
_ALL = f"AND({_BOTH},{_WEIGHTS})"


def _kitagawa(name: str, title: str, key: str, row: str) -> Headline:
    call = f'DG_GET(DG_KITAGAWA({{m}},population,{{ms}},{{Ps}}),"{row}")'
    return Headline(name, title, f"SUM([{key}:])", call, when=f"AND({_ALL},{_RATES})")


def _per_1000(age: Ages, deaths: Filled, people: Filled, mx: Filled, per: float, whose: str = "") -> Filled:
    """Death rates from whichever is filled. A standard's deaths may exceed its people, who may be shares."""
    require_one_of(f"{whose}deaths or {whose}mx", deaths, mx)
    if deaths is not None:
        require_given(f"{whose}population", people, "the deaths need it, so fill it in")
        require_people(age, people, f"{whose}population")
        return 1000 * (deaths / people if whose else death_rates(age, deaths, people))
    if mx is None:
        return None
    require_death_rates(age, mx, per, f"{whose}mx")
    return 1000 * mx / per


def results(
    age: Ages, population: Filled, deaths: Filled, mx: Filled, standard_population: Filled, standard_deaths: Filled,
    standard_mx: Filled, standard: str | None, per: float, deaths_all_ages: float | None,
) -> Results:
    require_true_ages(age)
    m = _per_1000(age, deaths, population, mx, per)
    ms = _per_1000(age, standard_deaths, standard_population, standard_mx, per, "standard_")
    require_one_of("deaths or death rates by age, or the setting deaths_all_ages", m, deaths_all_ages)
    require_one_of("the standard's population or a named standard", standard_population, standard)
    weight = dg.standard_population(standard, age, population)["weight"] if standard else standard_population
    indirect = population is not None and ms is not None
    if m is None:
        require_given("deaths", deaths_all_ages, "give deaths or death rates by age, or the setting deaths_all_ages")
        require_given("standard_mx", ms, "with deaths_all_ages, the indirect method needs the standard's death rates")
    elif not indirect:
        require_given("standard_population", weight, "fill it in, or choose a standard with the setting standard")
    table, found = {"rate": m, "standard_rate": ms, "weight": weight}, {}
    if weight is not None:
        rates = {"direct_rate": m, "standard_crude_rate": ms}
        found = {name: dg.direct_std(rate, weight) for name, rate in rates.items() if rate is not None}
        table["standardised_deaths"] = None if m is None else m * weight / 1000
    if population is not None:
        people = population.sum(-1)
        observed = np.full_like(people, deaths_all_ages) if m is None else (m * population).sum(-1) / 1000
        found["crude_rate"] = dg.cdr(observed, people)
    if indirect:
        table["expected_deaths"] = ms * population / 1000
        found["mortality_ratio"] = dg.smr([np.ravel(observed).tolist()], population, ms, 1000)  # a row of totals
    if indirect and weight is not None:
        found["indirect_rate"] = found["mortality_ratio"] * found["standard_crude_rate"]
        if m is not None:
            terms = kitagawa_terms(m, population, ms, weight)
            table |= {"rates_effect": terms["rates"], "structure_effect": terms["composition"]}
            found |= {name: table[name].sum(-1) for name in ("rates_effect", "structure_effect")}
    found["doubts"] = {} if deaths is None else cautions.of_deaths(deaths)
    # Readers of summaries rely on these headers too. They number the rates in the order of their use.
    given = (rate for rate in (None if weight is None else m, ms) if rate is not None)
    return Results(table | dict(zip(("asdr", f"asdr ({3 if standard else 2})"), given, strict=False)), **found)


TEMPLATE = Template(
    name="standardisation",
    title="Standardised death rates",
    summary="A death rate freed of age structure, directly and indirectly, on your standard or a named one.",
    inputs=(
        AGE,
        POPULATION,
        DEATHS,
        replace(MX, title="Or: death rate", number_format=GENERAL),
        Input(q.STANDARD_POPULATION, "Standard's population", COUNT),
        Input(q.STANDARD_DEATHS, "Standard's deaths", COUNT),
        Input(q.STANDARD_MX, "Or: its death rate"),
    ),
    needs=(("age", "deaths", "population"), ("age", "mx", "population"), ("age", "mx"), ("age", "population")),
    settings=(
        Setting("standard", "Or: a named standard", None, STANDARDS),
        PER,
        Setting("deaths_all_ages", "Or: deaths at all ages together", None, number_format=COUNT),
    ),
    ways={
        **either(filled("deaths"), m=("DG_ASDR(deaths,population,1000)", "DG_ASDR(mx,per,1000)")),
        **either(filled("standard_deaths"),
            ms=("DG_ASDR(standard_deaths,standard_population,1000)", "DG_ASDR(standard_mx,per,1000)")),
        **either('standard=""', Ps=("standard_population", NAMED)),
        "D": [
            (filled("deaths"), "SUM(deaths)"),
            (filled("mx"), "SUMPRODUCT(mx,population)/per"),
            ("", "deaths_all_ages"),
        ],
    },
    steps=(
        *AGES,
        Column("m", 'IF(COUNT(deaths),1000*[deaths]/[population],IF(COUNT(mx),1000*[mx]/per,""))',
            "Rate per 1,000|M(i,x)", DECIMAL),
        Column(
            "ms",
            'IF([standard_deaths]="",IF([standard_mx]="","",1000*[standard_mx]/per),1000*[standard_deaths]/[standard_population])',
            "Standard's rate per 1,000|M(i,s)",
            DECIMAL,
        ),
        Column("Ps", 'IF(standard<>"",[named],IF([standard_population]="","",[standard_population]))',
            "Standard's population|P(i,s)", COUNT, True),
        Column("D", "[m?]*[population?]/1000", "Deaths|O(x)", TENTHS, True),
        Column("direct", "[m?]*[Ps?]/1000", "Standard's deaths at these rates|P(i,s)·M(i,x)", TENTHS, True),
        Column("indirect", "[ms?]*[population?]/1000", "Deaths at the standard's rates|E(x)", TENTHS, True),
        Column("c", "[population?]/SUM(population)", "Share of the population", PERCENT),
        Column("cs", "[Ps?]/SUM([Ps:])", "Share of the standard", PERCENT),
        Column("by_rates", "([m?]-[ms?])*([c?]+[cs?])/2", "Difference due to rates|Δm·mean c", DECIMAL, True),
        Column("by_age", "([c?]-[cs?])*([m?]+[ms?])/2", "Difference due to age|Δc·mean m", DECIMAL, True),
        Value("O", 'IF(deaths_all_ages="",SUM([D:]),deaths_all_ages)', "Observed deaths, O(x)", TENTHS),
        Value("Ms", 'IF(COUNT([ms:])*SUM([Ps:]),SUMPRODUCT([ms:],[cs:]),"")', "The standard's crude rate, M(s)",
            DECIMAL),
        only_one(("deaths", "mx"), "deaths or death rates"),
        Check(f'({_RATES})=(deaths_all_ages<>"")',
            "Give either deaths or death rates by age, or the setting deaths_all_ages: one of them, not both."),
        Check(f'AND(deaths_all_ages<>"",NOT({_BOTH}))',
            "With deaths_all_ages, the indirect method needs your population and the standard's death rates."),
        only_one(("standard_deaths", "standard_mx"), "the standard's deaths or its death rates"),
        Check(f'AND(standard<>"",{filled("standard_population")})',
            "Give the standard's population or choose a named standard, not both: clear one."),
        Check(f"NOT(OR({_WEIGHTS},{_BOTH}))",
            "There is no standard; fill in standard_population, or choose one with the setting standard."),
        Check("AND(COUNT(standard_deaths),COUNT(standard_population)=0)",
            "The standard's deaths need its population; fill in standard_population."),
        Check("([population]=0)*([deaths]>=0)", above_zero("population").message),
        Check("([standard_population]=0)*([standard_deaths]>=0)", above_zero("standard_population").message),
        deaths.COUNTED[1],
        *deaths.death_rates("mx"),
        *deaths.death_rates("standard_mx"),
        *NAMED_WEIGHTS,
        doubts.FEW_DEATHS,
    ),
    headlines=(
        Headline("crude_rate", "Crude rate, per 1,000", "1000*[O]/SUM(population)", "DG_CDR({D},SUM(population))",
            when=_PEOPLE),
        Headline("direct_rate", "Directly standardised rate", "1000*SUM([direct:])/SUM([Ps:])",
            "DG_DIRECT_STD({m},{Ps})", when=f"AND({_RATES},{_WEIGHTS})"),
        Headline("indirect_rate", "Indirectly standardised rate", "[O]/SUM([indirect:])*[Ms]",
            "DG_INDIRECT_STD({D},population,{ms},{Ps},1000)", when=_ALL),
        Headline("mortality_ratio", "Standardised mortality ratio (SMR)", "[O]/SUM([indirect:])",
            "DG_SMR({D},population,{ms},1000)", THOUSANDTHS, _BOTH),
        Headline("standard_crude_rate", "The standard's crude rate", "SUMPRODUCT([ms:],[cs:])",
            "DG_DIRECT_STD({ms},{Ps})", when=f"AND({_STANDARD_RATES},{_WEIGHTS})"),
        _kitagawa("rates_effect", "Crude rates differ by: rates", "by_rates", "rates"),
        _kitagawa("structure_effect", "and by: age structure", "by_age", "composition"),
    ),
    results=results,
    outputs=(
        Output("rate", "m", q.MX, 1000),
        Output("standard_rate", "ms", per=1000),
        Output("weight", "Ps"),
        Output("standardised_deaths", "direct"),
        Output("expected_deaths", "indirect"),
        Output("rates_effect", "by_rates"),
        Output("structure_effect", "by_age"),
    ),
    charts=(
        Chart("Death rates by age", "middle", "Age",
            (Line("m", "both", name="Yours"), Line("ms", name="The standard's")), "Deaths per 1,000"),
    ),
    notes="The direct rate is what the standard population would have at your rates: Σ P(i,s)·M(i,x) / "
    "P(s). The SMR is your deaths O over those expected at the standard's rates E, and the indirect "
    "rate is the SMR times the standard's crude rate. Kitagawa's method splits your crude rate less "
    "the standard's into two parts.\n"
    "The rates cover only the ages given. Ages beyond a named standard's last group are pooled. See "
    f"{TEXTBOOK}, §9.4.",
    source="Example: the textbook's hypothetical population B, with its population A as the standard (§9.4.2).",
)
