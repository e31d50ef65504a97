"""Life expectancy and a standardised death rate for a small area, with their confidence limits."""

from dataclasses import replace

from demogxl.cells.array_calls import dg, row
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.cautions import Doubt
from demogxl.core.consistency import (
    death_rates,
)
from demogxl.templates.formats import COUNT, DECIMAL, PERCENT, RATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import deaths, doubts, life_tables
from demogxl.templates.parts.ages import LAST, TRUE_AGES, X
from demogxl.templates.parts.inputs import AGE, DEATHS, POPULATION
from demogxl.templates.parts.standards import NAMED, NAMED_WEIGHTS, STANDARDS
from demogxl.templates.results import Ages, Results, at_age
from demogxl.templates.spec import Chart, Check, Column, Doubtful, Headline, Line, Output, Setting, Template, Value

_LIMITS = "DG_LIFE_EXPECTANCY_CI(age,deaths,population,level)"
_RATE = f"DG_DIRECT_STD_CI(deaths,population,{NAMED},level,100000)"


def _expectancy(name: str, title: str, key: str, header: str) -> Headline:
    return Headline(name, title, f"[{key}:1]", f'INDEX(DG_GET({_LIMITS},"{header}"),1,1)')


def _standardised(name: str, title: str, row: str, count: str = "") -> Headline:
    formula = f"MAX(SUM([part:])+[spread]*([{count}]-SUM(deaths)),0)" if count else "SUM([part:])"
    return Headline(name, title, formula, f'DG_GET({_RATE},"{row}")', TENTHS)


def results(age: Ages, deaths: Array, population: Array, standard: str, level: float) -> Results:
    mx = death_rates(age, deaths, population)
    life = dg.life_expectancy_ci(age, deaths, population, level)
    weight = dg.standard_population(standard, age, population)["weight"]
    rate = dg.direct_std_ci(deaths, population, weight, level, 100_000)
    return Results(
        life | {"weight": weight, "nMx": mx},
        doubts=cautions.of_small_area(life, population) | cautions.of_deaths(deaths),
        life_expectancy=life["ex"][..., 0],
        life_expectancy_lower=life["lower"][..., 0],
        life_expectancy_upper=life["upper"][..., 0],
        life_expectancy_65=at_age(age.lower, life["ex"], 65),
        standardised_rate=row(rate, "value"),
        standardised_rate_lower=row(rate, "lower"),
        standardised_rate_upper=row(rate, "upper"),
        total_deaths=deaths.sum(-1),
        person_years=population.sum(-1),
    )


TEMPLATE = Template(
    name="small-area",
    title="Small-area mortality",
    summary="Life expectancy and a standardised death rate, each with its confidence limits.",
    inputs=(AGE, DEATHS, replace(POPULATION, title="Person-years")),
    needs=(("age", "deaths", "population"),),
    settings=(
        Setting("standard", "Standard population", "european-2013", STANDARDS),
        Setting("level", "Confidence level", 0.95, least=0.5, most=99.99, header="Confidence level"),
    ),
    steps=(
        X,
        life_tables.WIDTH,
        Column("m", "[deaths]/[population]", "Death rate|nMx", RATE),
        Column("half", "IF(AND([x]=0,[n?]=1),0.1,[n]/2)", "Usual years lived|nax", THOUSANDTHS),
        Column("a", "IF([half?]*[m]<1,[half],1/[m]-[n]/(EXP([n]*[m])-1))", "Years lived by those dying|nax",
            THOUSANDTHS),
        *(column for column in life_tables.survivors("100000") if column.key != "p"),
        Column("v", f"IF({LAST},[L]^2/[deaths],IF([q]=0,0,([d]*([n]-[a]+[e+1]))^2*(1-[q])/[deaths]))",
            "Part of the variance of Tx", "0.00E+00"),
        Column("se", "SQRT(SUM([v>=]))/[l]", "Standard error of ex", THOUSANDTHS),
        Column("least", "MAX([e]-[z]*[se],0)", "Lower limit|ex − z·se", DECIMAL),
        Column("most", "[e]+[z]*[se]", "Upper limit|ex + z·se", DECIMAL),
        Column("w", "[named]/SUM([named:])", "Standard's share", PERCENT, total=True),
        Column("part", "100000*[m]*[w]", "Part of the standardised rate|m·w", TENTHS, total=True),
        Column("variance", "[part]*100000*[w]/[population]", "Its variance|(m·w)² / D", TENTHS, total=True),
        Value("tail", "(1-IF(level<1,level,level/100))/2", "Chance of each tail", THOUSANDTHS),
        Value("z", 'IFERROR(-NORMSINV([tail]),"")', "Normal deviate, z", THOUSANDTHS),
        Value("D_least", 'IFERROR(GAMMAINV([tail],SUM(deaths),1),"")', "Lower limit of all deaths", TENTHS),
        Value("D_most", 'IFERROR(GAMMAINV(1-[tail],SUM(deaths)+1,1),"")', "Upper limit of all deaths", TENTHS),
        Value("spread", "SQRT(SUM([variance:])/SUM(deaths))", "The rate's change for each death", THOUSANDTHS),
        Check("AND(level>=1,level<50)", "The setting level is no confidence level; enter a share such as 0.95, or 95."),
        *TRUE_AGES,
        *deaths.COUNTED,
        *deaths.open_end("m", "TRUE"),
        *deaths.human("MAX([e:])"),
        *NAMED_WEIGHTS,
        *doubts.LIFE_TABLE,
        doubts.FEW_DEATHS,
        Doubtful(f"[most:1]-[least:1]>{cautions.WIDEST_LIMITS}", Doubt.WIDE_LIMITS),
    ),
    headlines=(
        _expectancy("life_expectancy", "Life expectancy at the first age", "e", "ex"),
        _expectancy("life_expectancy_lower", "its lower limit", "least", "lower"),
        _expectancy("life_expectancy_upper", "its upper limit", "most", "upper"),
        life_tables.headlines(table=_LIMITS)[1],
        _standardised("standardised_rate", "Standardised rate, per 100,000", "value"),
        _standardised("standardised_rate_lower", "its lower limit", "lower", "D_least"),
        _standardised("standardised_rate_upper", "its upper limit", "upper", "D_most"),
        Headline("total_deaths", "Deaths", "SUM(deaths)", "SUM(deaths)", COUNT),
        Headline("person_years", "Person-years", "SUM(population)", "SUM(population)", COUNT),
    ),
    results=results,
    outputs=(
        Output("ex", "e"),
        Output("lower", "least"),
        Output("upper", "most"),
        Output("weight", "named"),
        Output("nMx", "m", q.MX),
    ),
    charts=(
        Chart("Life expectancy and its limits", "x", "Exact age", ("e", "least", "most"), "Years left"),
        Chart("Death rates above 0", "x", "Age", (Line("m", "points"),), "Per person (log scale)", log=True),
    ),
    notes="Ages beyond the standard's last group are pooled for the rate. If the deaths are of several "
    "years, add up those years' populations too. A group may have no deaths, except the last, which is "
    "open. Life expectancy has the variance of Chiang (1984), The Life Table and Its Applications, "
    "with a term for the open group, as Public Health England computes it; the rate has the limits of "
    "Dobson and others (1991). Under about 5,000 person-years life expectancy is too high on average, "
    "and with under 10 deaths the rate's limits are rough.",
    source="Example: made up, for a district of some 8,000 people over five years.",
)
