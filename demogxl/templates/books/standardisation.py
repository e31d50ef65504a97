"""Direct and indirect standardisation of a death rate."""

from dataclasses import replace

from demogxl.core import quantities as q
from demogxl.templates.formats import COUNT, DECIMAL, GENERAL, PERCENT, TENTHS, THOUSANDTHS
from demogxl.templates.parts import deaths
from demogxl.templates.parts.ages import AGES, above_zero, either, filled, only_one
from demogxl.templates.parts.inputs import AGE, DEATHS, MX, PER, POPULATION, TEXTBOOK
from demogxl.templates.parts.standards import NAMED, NAMED_WEIGHTS, STANDARDS
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Setting, Template, Value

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
