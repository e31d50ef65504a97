"""Rates of growth between counts, and five curves through them."""


import numpy as np

from demogxl.cells.array_calls import alike, dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.growth.rates import STEADY_MODELS
from demogxl.core.growth.s_curves import CURVES
from demogxl.templates.formats import COUNT, DECIMAL, ESTIMATE, TENTHS
from demogxl.templates.parts.ages import either, last
from demogxl.templates.parts.inputs import POPULATION, TEXTBOOK
from demogxl.templates.results import Results
from demogxl.templates.spec import (
    Chart,
    Check,
    Column,
    Formula,
    Headline,
    Input,
    Line,
    Output,
    Setting,
    Table,
    Template,
    Value,
)

_MODELS = (*STEADY_MODELS, *CURVES)
_POINTS = 41
_SIZE, _GROWTH = "[<10000]#,##0.00;#,##0", "0.000%"  # counts may be in millions
_P0, _PT, _YEARS = "[population:1]", last("population"), last("t")
_SPAN = "INDEX(population,1),INDEX(population,COUNT(year)),MAX(year)-MIN(year)"
_LATEST = ",".join(f"INDEX({name},COUNT(year){back})" for back in ("-1", "") for name in ("year", "population"))
# Each curve t years after the first count. The geometric one is the exponential.
_CURVES = {
    "exponential": "[start]*EXP([rate]*[t])",
    "arithmetic": "[level]+[increase]*[t]",
    "logistic": "[K?]/(1+EXP([a]+[b]*[t]))",
    "gompertz": "[G?]*[B]^([s]^[t])",
}


def _curves(t: str) -> list[Column]:
    """Each curve at the years in the column `t`, and the one chosen as [t_fitted]."""
    columns = [
        Column(f"{t}_{name}", curve.replace("[t]", f"[{t}]"), f"{name.capitalize()} curve|P(t)", _SIZE)
        for name, curve in _CURVES.items()
    ]
    keys = ",".join(f"[{column.key}]" for column in (columns[0], *columns))
    return [*columns, Column(f"{t}_fitted", f"CHOOSE([model],{keys})", "The curve chosen|P(t)", _SIZE)]


def _parameter(key: str, three_point: str, curve: str, row: str) -> Value:
    searched = f'DG_GET(DG_FIT_{curve.upper()}(year,population),"{row}")'
    formula = f'IFERROR(IF([method]=2,IF([{curve}_bends],{three_point},""),{searched}),"")'
    return Value(key, formula, f"{curve.capitalize()}: {row}", _SIZE if row == "K" else "0.00000")


def _rate(name: str, title: str, formula: str, model: str) -> Headline:
    return Headline(name, title, formula, f'DG_GROWTH_RATE({_SPAN},"{model}")', _GROWTH)


_ONWARD = ("*EXP({}*[ahead])", "*(1+{})^[ahead]", "*(1+{}*[ahead])")
_EACH = (
    Column("curve", _MODELS, "In the year wanted|curve"),
    Column("projected",
        [Formula(_CURVES.get(name, _CURVES["exponential"]).replace("[t]", "[until]")) for name in _MODELS],
        "On the fitted curve|P(t)", _SIZE),
    Column("onward", [Formula(_PT + on.format(last(name))) for on, name in zip(_ONWARD, STEADY_MODELS, strict=True)],
        "On from the last count|P(t)", _SIZE),
)
_SMOOTH = (
    Column("u", "[u-1]+[stride]", "Years since the first|t", DECIMAL, first="MIN(0,[until])"),
    Value("stride", f"(MAX({_YEARS},[until])-[u:1])/{_POINTS - 1}"),
    Column("u_year", "[year:1]+[u]", "Year|year", DECIMAL),
    *_curves("u"),
    Value("until", f'IF(target_year="",{_YEARS}+10,target_year-[year:1])', "Year wanted, as t", DECIMAL),
    Value("ahead", f"[until]-{_YEARS}", "Years after the last count", DECIMAL),
    Value("start", "EXP(INTERCEPT([log:],[t:]))", "Exponential: P0", _SIZE),
    Value("rate", "SLOPE([log:],[t:])", "Exponential: r", _GROWTH),
    Value("level", "INTERCEPT(population,[t:])", "Arithmetic: P0", _SIZE),
    Value("increase", "SLOPE(population,[t:])", "Arithmetic: increase a year", _SIZE),
    # Through three points: the steps of 1/P, or of ln P, from the first to the middle and on to the last.
    Value("P1", 'IF(COUNT([halfway:]),SUM([halfway:]),"")', "The count halfway", _SIZE),
    Value("d1", f"1/{_P0}-1/[P1?]"),
    Value("d2", f"1/[P1?]-1/{_PT}"),
    Value("g1", f"LN([P1?]/{_P0})"),
    Value("g2", f"LN({_PT}/[P1?])"),
    Value("logistic_bends", f"IFERROR(AND([d2]>0,[d2]<[d1],1/{_P0}-[d1]^2/([d1]-[d2])>0.001/MAX(population)),FALSE)"),
    Value("gompertz_bends", f"IFERROR(AND([g2]>0,[g2]<[g1],[g1]^2/([g1]-[g2])<LN(1000*MAX(population)/{_P0})),FALSE)"),
    _parameter("K", f"1/(1/{_P0}-[d1]^2/([d1]-[d2]))", "logistic", "K"),
    _parameter("a", f"LN([K]/{_P0}-1)", "logistic", "a"),
    _parameter("b", f"2*LN([d2]/[d1])/{_YEARS}", "logistic", "b"),
    _parameter("G", f"{_P0}*EXP([g1]^2/([g1]-[g2]))", "gompertz", "K"),
    _parameter("B", f"{_P0}/[G]", "gompertz", "B"),
    _parameter("s", f"([g2]/[g1])^(2/{_YEARS})", "gompertz", "s"),
)


def results(year: Array, population: Array, model: str, method: str, target_year: float | None) -> Results:
    target = year[..., -1] + 10 if target_year is None else np.full(year.shape[:-1], float(target_year))
    curve = dg.forecast(np.concatenate([year, target[..., None]], -1), year, population, model, method)
    table, found, gaps = {}, {}, np.diff(year)
    for name, headline in zip(STEADY_MODELS, ("growth_rate", "geometric_rate", "arithmetic_rate"), strict=True):
        rates = dg.growth_rate(population[..., :-1], population[..., 1:], gaps, name)
        table[f"{name}_rate"] = np.insert(np.reshape(rates, gaps.shape), 0, np.nan, -1)
        found[headline] = dg.growth_rate(population[..., 0], population[..., -1], gaps.sum(-1), name)
    if alike(population[..., 0] != population[..., -1]):
        found["doubling_time"] = dg.doubling_time(found["growth_rate"])
    if model in CURVES:
        found["upper_limit"] = row(getattr(dg, f"fit_{model}")(year, population, method), "K")
    latest = dg.population_at(target, year[..., -2], population[..., -2], year[..., -1], population[..., -1])
    return Results(table | {"expected": curve[..., :-1]}, projected_year=target, projected_population=curve[..., -1],
        projected_from_latest=latest, **found)


TEMPLATE = Template(
    name="growth",
    title="Population growth",
    summary="Rates of growth between two or more counts, and a curve through them to any year.",
    inputs=(Input(q.YEAR, "Year"), POPULATION),
    needs=(("year", "population"),),
    settings=(
        Setting("model", "Curve", "exponential", _MODELS, header="Curve"),
        Setting("method", "Fit of logistic and Gompertz", "least-squares", ("least-squares", "three-point")),
        Setting("target_year", "Year wanted (blank: 10 years on)", None, least=None),
    ),
    ways=either("[model]=4", curve=("LOGISTIC", "GOMPERTZ"))
    | either('target_year=""', target=("MAX(year)+10", "target_year")),
    steps=(
        Column("t", "[year?]-[year:1]", "Years since the first", DECIMAL),
        Column("years", "[t]-[t-1?]", "Years since the last|n", DECIMAL),
        Column("arithmetic", "([population]/[population-1]-1)/[years?]", "Arithmetic rate|r", _GROWTH),
        Column("geometric", "([population]/[population-1])^(1/[years?])-1", "Geometric rate|r", _GROWTH),
        Column("exponential", "LN([population]/[population-1])/[years?]", "Exponential rate|r", _GROWTH),
        Column("log", "LN([population])", "Logarithm of the count|ln P", ESTIMATE),
        *_curves("t"),
        Column("halfway", f'IF(ABS(2*[t]/{_YEARS}-1)<2E-9,[population],"")', "The count halfway|P1", _SIZE),
        Table(_EACH, len(_MODELS)),
        Table(_SMOOTH, _POINTS, "Curves"),
        Check("COUNT(year)=1", "A rate of growth needs two counts or more."),
        Check("([year+1]<=[year])", "the next year is not later; sort the rows, with each year once."),
        Check("MAX(year,N(target_year))>9999", "Give years such as 1971.25, not dates."),
        Check("([population]=0)", "population is 0; it must be above 0."),
        Check("AND([method]=2,[model]<4)",
            "Only the logistic and Gompertz curves are fitted through three points; choose least-squares."),
        Check('AND([method]=1,[t_fitted:1]="")',
            "This curve by least squares needs the add-in; choose three-point, which does not."),
        Check('AND([method]=2,[P1]="")',
            "Three points need a count halfway between the first and the last; leave out an end year."),
        Check('[t_fitted:1]=""', "These counts show no ceiling; choose the exponential curve."),
        Check("MIN([t_fitted:],[u_fitted:])<0", "The straight line passes below 0; choose the exponential curve."),
    ),
    headlines=(
        _rate("growth_rate", "Exponential rate, first to last count", f"LN({_PT}/{_P0})/{_YEARS}", "exponential"),
        _rate("geometric_rate", "Geometric rate", f"({_PT}/{_P0})^(1/{_YEARS})-1", "geometric"),
        _rate("arithmetic_rate", "Arithmetic rate", f"({_PT}/{_P0}-1)/{_YEARS}", "arithmetic"),
        Headline("doubling_time", "Years to double (minus: to halve)", f"{_YEARS}*LN(2)/LN({_PT}/{_P0})",
            "DG_DOUBLING_TIME(growth_rate)", TENTHS, unless=f"{_PT}={_P0}"),
        Headline("projected_year", "In the year", "[year:1]+[until]", "{target}"),
        Headline("projected_population", "the curve gives", "INDEX([projected:],[model])",
            "DG_FORECAST({target},year,population,model,method)", _SIZE),
        Headline("projected_from_latest", "and the latest rate gives", "[onward:1]",
            f"DG_POPULATION_AT({{target}},{_LATEST})", _SIZE),
        Headline("upper_limit", "The curve's ceiling (K)", "IF([model]=4,[K],[G])",
            'DG_GET(DG_FIT_{curve}(year,population,method),"K")', _SIZE, "[model]>3"),
    ),
    results=results,
    outputs=(*(Output(f"{name}_rate", name) for name in STEADY_MODELS), Output("expected", "t_fitted")),
    charts=(
        Chart("Counts and curve", "year", "Year",
            (Line("u_fitted", x="u_year", name="Curve"), Line("population", "points", name="Counted")), "Population",
            COUNT),
    ),
    notes="Give each count's date as a year with a fraction: 1 April 1971 is 1971.25. The curve is fitted to "
    "all the counts, so it need not pass through the last; the latest rate carries on exponentially "
    "from the last two. The logistic and Gompertz curves need three counts or more that show a "
    f"ceiling, and are empty in the table otherwise. See {TEXTBOOK}, §4.3.",
    source="Example: India's censuses of 1 April 1971 and 1 March 1981, in millions, from the textbook (§4.3.4).",
    example_settings={"target_year": 1991.16667},
)
