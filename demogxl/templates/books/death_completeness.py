"""The completeness of death registration, by growth balance and by extinct generations."""

from functools import partial

from demogxl.cells.array_calls import dg, row
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.cautions import Doubt
from demogxl.core.consistency import require_given
from demogxl.core.errors import require
from demogxl.core.indirect_mortality.censuses import in_fives
from demogxl.core.indirect_mortality.completeness import COMPLETENESS, COVERAGE
from demogxl.core.indirect_mortality.levels import LEVELS, dying, expectancy
from demogxl.templates.formats import COUNT, DECIMAL, ESTIMATE, RATE, THOUSANDTHS
from demogxl.templates.parts.ages import either, filled, optional
from demogxl.templates.parts.inputs import AGE, DEATHS
from demogxl.templates.parts.levels import Stacked
from demogxl.templates.results import Ages, Filled, Results, beside
from demogxl.templates.spec import (
    Chart,
    Check,
    Column,
    Doubtful,
    Headline,
    Input,
    Line,
    Output,
    Setting,
    Table,
    Template,
    Value,
)

_TWO = filled("population2")
_CALLS = (
    f"DG_DEATH_COMPLETENESS(age,population1,population2,deaths,years,method,first_age,last_age,{optional('last_ex')})",
    "DG_GROWTH_BALANCE(age,population1,deaths,first_age,last_age)",
)
_IN_FIVE = 'SUMIFS({},[lower:],">="&[x],[lower:],"<"&IF([x+1]="",999,[x+1]))'.format
_SURVIVING = "LN((1-2.5*MIN({0},0.4))/(1+2.5*MIN({0},0.4))+1E-300)".format
_OPEN_AGES = range(60, 105, 5)
_BALANCE = (
    Column("x", 'IF([x-1?]+5>[oldest],"",[x-1]+5)', "From age", first="5*([lower:1]>0)"),
    Column("N1", _IN_FIVE("population1"), "First census|5N1x", COUNT, total=True),
    Column("N2", f"IF({_TWO},{_IN_FIVE('population2')},[N1])", "Second census|5N2x", COUNT, total=True),
    Column("D", _IN_FIVE("deaths"), "Deaths a year|5Dx", COUNT, total=True),
    Column("people", "SQRT(SUM([N1>=])*SUM([N2>=]))", "People this old or older|N(x+)", COUNT),
    Column("b", "SQRT([N1-1?]*[N2])/5/[people]", "Their entry rate|b(x+)", RATE),
    Column("r", "(SUM([N2>=])-SUM([N1>=]))/[T]/[people]", "Their growth rate|r(x+)", RATE),
    Column("d", 'IF(OR([b]="",[x+1]=""),"",SUM([D>=])/[people])', "Their death rate|d(x+)", RATE),
    Column("y", "IF([d?]>=0,[b]-[r])", "Entry less growth|b − r", RATE),
    Column("d_used", 'IF(AND([x]>=first_age,[x]<=last_age),[d?],"")', "Fitted ages|d(x+)", RATE),
    Column("y_used", "IF([d_used?]>=0,[y])", "Fitted ages|b − r", RATE),
    Column("y_left", 'IF([d_used]="",[y?],"")'),
    Column("line", "[a]+[slope]*[d?]", "On the line|a + b·d", RATE),
    Column("is_bound", "COUNTIF([lower:],[x])"),
    Value("T", f"IF({_TWO},N(years),1)"),
    Value("slope", "SIGN(SLOPE([y_used:],[d_used:]))*STDEV([y_used:])/STDEV([d_used:])", "Slope of the line, b",
        ESTIMATE),
    Value("a", "AVERAGE([y_used:])-[slope]*AVERAGE([d_used:])", "Its intercept, a", RATE),
    Value("k", f"IF({_TWO},EXP([a]*[T]),1)", "First census over second, k1 / k2", ESTIMATE),
    Value("coverage", "IF([method]=2,1,[k])", "The coverage allowed for", ESTIMATE),
    Value("shortfall", "SQRT(MIN([coverage],1/[coverage]))"),
    Value("c", f"IF(AND({_TWO},[method]>1),AVERAGE([ratio_used:]),[shortfall]/[slope])", "Completeness, c", ESTIMATE),
)
_EXTINCT = (
    Column("x_", "[x]", "From age|x"),
    Column("counted", "SQRT([N1]*[N2])/[shortfall]", "People in the censuses|5Nx", COUNT),
    Column("growth", "LN([N2]/[N1]*[coverage])/[T]", "Their growth rate|5rx", RATE),
    Column("N", 'IF([x_+1]="",[D]*[ahead],[N+1]*EXP(5*[growth])+[D]*EXP(2.5*[growth]))',
        "Birthdays, from the deaths|N(x)", COUNT),
    Column("ahead", "EXP([growth]*[open_ex])-([growth]*[open_ex])^2/6", "If the group is open|N / D", ESTIMATE),
    Column("ratio", f'IF({_TWO},2.5*([N]+[N+1?])/[counted],"")', "Implied over counted|c(x)", THOUSANDTHS, first='""'),
    Column("ratio_used", 'IF([d_used]="","",[ratio])', "Fitted ages|c(x)", THOUSANDTHS),
    Column("mx", "[D]/[c]/[counted]", "Corrected death rate|5mx", RATE),
    Column("log_p", _SURVIVING("[mx]"), "Log of surviving|ln 5px", RATE),
    Column("balanced", "MAX([D]*[slope]/[shortfall]/[counted],0)", "Rate by the line|5mx", RATE),
    Column("log_balanced", _SURVIVING("[balanced]"), "Log of surviving|ln 5px", RATE),
    Value("open_age", "MIN(MAX([x_:]),100)"),
    Value("late_q", '1-EXP(SUMIFS([log_balanced:],[x_:],">="&[open_age]-20,[x_:],"<"&[open_age]))',
        "Dying in the 20 years before the open age", ESTIMATE),
    Value("within", "MEDIAN([late_q],[west_q:1],MAX([west_q:]))"),
    Value("j", f"MIN(MATCH([within],[west_q:]),{len(LEVELS) - 1})"),
    Value("w", "([within]-INDEX([west_q:],[j]))/(INDEX([west_q:],[j]+1)-INDEX([west_q:],[j]))"),
    Value("open_ex", 'IF(last_ex="",(1-[w])*INDEX([west_e:],[j])+[w]*INDEX([west_e:],[j]+1),last_ex)',
        "Years left at the open age", DECIMAL),
)
_WEST = (
    Column("level", f"{len(LEVELS)}*([open_age]/5-12)+[#]"),
    Column("west_q", "INDEX([every_q:],[level])"),
    Column("west_e", "INDEX([every_e:],[level])"),
)
_EVERY = (
    Column("every_q", Stacked(dying, [("west", "both", age - 20, age) for age in _OPEN_AGES])),
    Column("every_e", Stacked(expectancy, [("west", "both", age) for age in _OPEN_AGES])),
)


def results(
    age: Ages, population1: Array, population2: Filled, deaths: Array, years: float | None, method: str,
    first_age: float, last_age: float, last_ex: float | None,
) -> Results:
    require(age.lower[-1] <= 120, "age", age.lower[-1], "there is room up to 120+; pool the oldest")
    counts = {"population1": population1, "population2": population2, "deaths": deaths}
    counts = {name: column for name, column in counts.items() if column is not None}
    lower, *in_groups = in_fives(age, **counts)
    table = dict(zip(counts, in_groups, strict=True))
    if population2 is None:
        if years:
            require_given("population2", population2, "give the second census, or clear years")
        estimate = partial(dg.growth_balance, age, population1, deaths, first_age, last_age)
        summary, points = estimate(), estimate("points")
        points["entry_less_growth"] = points.pop("entry_rate")  # one census shows no growth
        table["mx"] = table["deaths"] / row(summary, "completeness")[..., None] / table["population1"]
    else:
        estimate = partial(dg.death_completeness, age, *counts.values(), years, method, first_age, last_age, last_ex)
        summary, points = estimate(), estimate("points")
        table["mx"] = estimate("rates")["mx"]
    return Results(
        {"age": lower, **table, **beside(lower, points)},
        doubts=cautions.of_completeness(summary),
        adult_mortality=1000 * row(summary, "45q15"),
        **{name: row(summary, name) for name in ("completeness", "census_coverage", "growth_rate")},
    )


TEMPLATE = Template(
    name="death-completeness",
    title="Completeness of deaths",
    summary="The share of adults' deaths that are registered, from one census or two, and corrected death rates.",
    inputs=(
        AGE,
        Input(q.FIRST_CENSUS, "First census", COUNT),
        Input(q.SECOND_CENSUS, "Second census (optional)", COUNT),
        DEATHS,
    ),
    needs=(("age", "population1", "population2", "deaths"), ("age", "population1", "deaths")),
    settings=(
        Setting("years", "Years between the censuses", None, most=30,
            header="Years between the censuses"),
        Setting("method", "Method, with two censuses", "ggb", ("ggb", "seg", "ggb-seg")),
        Setting("first_age", "Fit the ages from", 5, most=150),
        Setting("last_age", "to", 65, most=150),
        Setting("last_ex", "Years left at the open age (optional)", None, least=0.1, most=40),
    ),
    ways=either(_TWO, table=_CALLS),
    steps=(
        Table(_BALANCE, 25),
        Table(_EXTINCT, 25, "Extinct"),
        Table(_WEST, len(LEVELS)),
        Table(_EVERY, len(LEVELS) * len(_OPEN_AGES), guarded=False),
        Check(f"AND({_TWO},N(years)=0)", "Two censuses need the years between them; enter the setting years."),
        Check(f"AND(NOT({_TWO}),N(years)>0)", "There is no second census; give population2, or clear years."),
        Check("AND([groups],OR([closed_label],[lower:1]>5,[oldest]<60,[oldest]>120))",
            "Give all ages from 0 or 5, with an open last group from 60+ to 120+."),
        Check("([width]>5)*([lower+1]>0)", "this group is too wide; give single years or five-year groups."),
        Check("MIN([is_bound:])=0", "The groups must start at 0 or 5, 10, 15 and so on."),
        Check("MIN([N1:],[N2:])=0", "Every group needs people; lower the open age."),
        Check("COUNT([d_used:])<3", "The fit needs three groups; lower first_age, or raise last_age."),
        Check(f"OR([k]<{COVERAGE[0]},[k]>{COVERAGE[1]})",
            "The censuses differ too much in coverage; check their order, their units, years and migration."),
        Check(f"OR([c]<{COMPLETENESS[0]},[c]>{COMPLETENESS[1]})",
            "No register has that completeness; give a year's deaths, in the population's unit."),
        Doubtful(f"[c]>{cautions.MOST_COMPLETENESS}", Doubt.COMPLETENESS),
    ),
    headlines=(
        Headline("completeness", "Share of deaths registered", "[c]", 'DG_GET({table},"completeness")', THOUSANDTHS),
        Headline("census_coverage", "First census relative to the second", "[coverage]",
            f'DG_GET({_CALLS[0]},"census_coverage")', THOUSANDTHS, _TWO),
        Headline("adult_mortality", "Dying from 15 to 60, per 1,000",
            '1000*(1-EXP(SUMIFS([log_p:],[x_:],">=15",[x_:],"<60")))', f'1000*DG_GET({_CALLS[0]},"45q15")', "0.0",
            _TWO),
        Headline("growth_rate", "One census: growth a year", "[a]", f'DG_GET({_CALLS[1]},"growth_rate")', ESTIMATE,
            f"NOT({_TWO})"),
    ),
    results=results,
    outputs=(
        Output("age", "x", q.AGE),
        Output("mx", "mx", q.MX, corrects=("deaths",)),
        Output("death_rate", "d"),
        Output("entry_less_growth", "y"),
        Output("fitted", "line"),
        Output("ratio", "ratio"),
    ),
    charts=(
        Chart(
            "Growth balance",
            "d",
            "Death rate at x and over",
            (
                Line("line", name="Line"),
                Line("y_used", "points", name="Fitted ages"),
                Line("y_left", "points", name="Left out"),
            ),
            "Entry less growth",
            "0.00",
        ),
        Chart("Completeness by age", "x_", "Age",
            (Line("ratio", name="All ages"), Line("ratio_used", "points")), "Implied over counted", "0.0"),
    ),
    notes="Give one sex, and an average year's deaths. Among those aged x and over, entries less growth must equal "
    "the true death rate. So the points lie on a line whose slope is 1 over the completeness (ggb). Or the deaths at "
    "older ages imply each group's size, as on the sheet Extinct (seg); ggb-seg first evens out the censuses.\n"
    "Leave out the ages that bend away from the line, as migration makes those of young adults do. One census serves "
    "only if the population is stable. See Moultrie and others (2013), Tools for Demographic Estimation.",
    source="Example: South African males, 2001 and 2007. Moultrie and others (2013), Tools for Demographic Estimation.",
    example_settings={"years": 5.353425},
)
