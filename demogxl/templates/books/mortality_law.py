"""A law of mortality fitted to death rates by age."""

import numpy as np

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.consistency import (
    death_rates,
    require_death_rates,
    require_one_of,
)
from demogxl.core.model_schedules.mortality import LAWS
from demogxl.templates.formats import RATE, THOUSANDTHS
from demogxl.templates.parts import curves, deaths, fits
from demogxl.templates.parts.ages import either, filled
from demogxl.templates.parts.inputs import AGE, DEATHS, MX, PER, POPULATION
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Column, Headline, Output, Setting, Template, Value

_FITS = (
    "DG_FIT_MORTALITY(age,DG_ASDR(deaths,population),model,population)",
    'DG_FIT_MORTALITY(age,mx,model,"","",per)',
)
_TERMS = (
    Column("child",
        "IF([model]=4,[value:1?]*EXP(-[value:2]*[mid]),IF([model]=5,[value:1]^(([y]+[value:2])^[value:3]),0))",
        "Childhood|term", RATE),
    Column("y", "MAX([mid]-0.5,0)", "Start of the year of age", "0.0"),
    Column("hump", "IF(AND([model]=5,[y]>0),[value:4]*EXP(-[value:5]*LN([y]/[value:6])^2),0*[child?])",
        "Young adults' hump|term", RATE),
    Column("constant", "IF(OR([model]=2,[model]=4),[value:3],0*[child?])", "At all ages|c", RATE),
    Column("ageing", "[level?]*EXP([slope]*IF([model]=5,[y],[mid]))", "Ageing|a·exp(b·x)", RATE),
    Column("sum", "[child?]+[hump]+[constant]+[ageing]", "Their sum|S", RATE),
    Column("fitted", "IF([model]=3,[sum?]/(1+[sum]),IF([model]=5,LN(1+[sum]),[sum]))", "Fitted|m", RATE),
    Column("log", 'IF([observed?]>0,LN([observed]),"")', "Its logarithm|ln m", THOUSANDTHS),
    Column("error", "[log?]-LN([fitted?])", "Error of the logarithm|e", THOUSANDTHS),
)
_ROWS = [("[model]<4", "b"), ("[model]=4", "b2"), ("", "H")]


def results(age: Ages, mx: Filled, deaths: Filled, population: Filled, model: str, per: float) -> Results:
    require_one_of("rates, or deaths and population", mx, (deaths, population))
    if mx is None:
        observed = death_rates(age, deaths, population)
        fit = dg.fit_mortality(age, observed, model, population)
        table, goodness = {"asdr": observed}, {"chi_square": row(fit, "chi2"), "p_value": row(fit, "p_value")}
    else:
        require_death_rates(age, mx, per)
        observed, fit = mx / per, dg.fit_mortality(age, mx, model, per=per)
        table, goodness = {}, {"r_squared": row(fit, "r_squared")}
    if len(age) - age.open_label <= len(LAWS[model].bounds):
        goodness = {}
    values = {name: row(fit, name) for name in LAWS[model].bounds}
    slope = np.log(values["H"]) if "H" in values else values["b2" if "b2" in values else "b"]
    fitted = LAWS[model].equation(age.mid, *(value[..., None] for value in values.values()))
    is_open = age.open_label & (age.lower == age.lower[-1])
    table |= {
        "fitted": fitted,
        "residual": np.where(is_open, np.nan, observed / fitted - 1),
        "smoothed": np.where(is_open, observed, fitted),
    }
    parameters = {fits.PARAMETERS: fits.estimates(fit, list(values))}
    return Results(table, parameters, rate_of_ageing=slope, doubling_time=dg.doubling_time(slope), **goodness)


TEMPLATE = Template(
    name="mortality-law",
    title="Law of mortality",
    summary="Gompertz's, Makeham's, Kannisto's, Siler's or Heligman and Pollard's curve through death rates.",
    inputs=(AGE, MX, DEATHS, POPULATION),
    needs=(("age", "deaths", "population"), ("age", "mx")),
    rows=111,
    settings=(Setting("model", "Law", "gompertz", tuple(LAWS), header="Law"), PER),
    ways={
        **either(filled("deaths"), fit=_FITS),
        "slope": [(when, 'LN(DG_GET({fit},"H"))' if row == "H" else f'DG_GET({{fit}},"{row}")') for when, row in _ROWS],
    },
    steps=(
        *curves.steps(_FITS, LAWS, "mx", "deaths", *_TERMS),
        Value("level", "INDEX([value:],CHOOSE([model],1,1,1,4,7))", "Level of the ageing term, a", "0.000E+00"),
        Value("slope", "IF([model]=5,LN([value:8]),IF([model]=4,[value:5],[value:2?]))", "Its slope, b", RATE),
        # The law at an open group's middle is not that group's rate, so a life table needs the observed one.
        Column("smoothed", 'IF([observed]="",IF(COUNT(deaths),[deaths]/[population],[mx]/per),[fitted])'),
        deaths.COUNTED[1],
        *deaths.death_rates("mx"),
    ),
    headlines=(
        Headline("rate_of_ageing", "Rise of the ageing term a year (b)", "[slope]", "{slope}", RATE),
        Headline("doubling_time", "Years in which it doubles", "LN(2)/[slope]", "DG_DOUBLING_TIME(rate_of_ageing)"),
        *curves.goodness("deaths", "error", "log"),
    ),
    results=results,
    outputs=(
        Output("fitted", "fitted"),
        Output("residual", "residual"),
        Output("smoothed", "smoothed", q.MX, corrects=("mx", "deaths")),
        *fits.PARAMETER_OUTPUTS,
    ),
    charts=curves.charts("Deaths per person (log scale)", log=True),
    notes="Give only the ages to fit: adults for gompertz and makeham, the oldest for kannisto, and all for siler and "
    "heligman-pollard. A group labelled open is left out. Deaths and population are fitted by Poisson likelihood, and "
    "rates by least squares on their logarithms.\n"
    "The fitted rate is the sum S of the terms at the group's middle; for kannisto it is S / (1 + S), and for "
    "heligman-pollard ln(1 + S). See Heligman and Pollard (1980), The Age Pattern of Mortality, and Siler (1979), A "
    "Competing-Risk Model for Animal Mortality.",
    source="Example: West African males. United Nations (1982), Model Life Tables for Developing Countries.",
    example_settings={"model": "siler"},
)
