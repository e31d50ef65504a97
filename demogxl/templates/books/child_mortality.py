"""Brass's estimates of child mortality and its trend, from children ever born and surviving."""

from dataclasses import replace

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.indirect_mortality.child_coefficients import CHILD_AGES, MULTIPLIERS, YEARS_AGO
from demogxl.core.indirect_mortality.children import (
    LEAST_CHILDREN,
    MOST_CHILDREN,
    MOST_DEAD,
    STEEPEST_FALL,
    require_born,
)
from demogxl.core.indirect_mortality.levels import dying
from demogxl.core.indirect_mortality.reports import require_estimate
from demogxl.core.kinds import SEXES
from demogxl.core.model_tables.families import FAMILIES
from demogxl.templates.formats import COUNT, DECIMAL, ESTIMATE, TENTHS
from demogxl.templates.parts import levels
from demogxl.templates.parts.ages import above_zero, either, filled, optional
from demogxl.templates.parts.inputs import MOTHERS_AGE, SEX, WOMEN
from demogxl.templates.results import Ages, Filled, Results, beside
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_OPTIONS = f"family,{levels.YEAR},child_sex,{optional('mean_age')}"
_TABLE = f"DG_CHILD_MORTALITY(age,{{women}},children_born,children_surviving,{_OPTIONS})"
_COEFFICIENTS = [[x for family in FAMILIES for x in (*MULTIPLIERS[family], *YEARS_AGO[family])[i]] for i in range(7)]
_CHANCES = {
    f"Dying before {x}|{x}q0": levels.Stacked(dying, [(f, sex, 0, x) for f in FAMILIES for sex in SEXES], (0, 1))
    for x in CHILD_AGES
}
_FAMILY = [
    Column("group", "[#]", "Mothers' group|i"),
    *(Column(key, f"INDEX([every_{key}:],7*[family]-7+[group])", "Coefficient", ESTIMATE) for key in "abcdefg"),
]
_OF = "INDEX([{}:],[i])".format


def _shown(name: str, title: str, key: str, header: str, per: str = "", when: str = "") -> Headline:
    call = f'{per}DG_GET({_TABLE},"{header}",shown_age)'
    return Headline(name, title, f"{per}SUMIF([x:],shown_age,[{key}:])", call, TENTHS, when)


def results(
    age: Ages, women: Filled, children_born: Array, children_surviving: Array, family: str, survey_year: float | None,
    child_sex: str, mean_age: float | None, shown_age: float,
) -> Results:
    require_born(age.lower, children_born, children_surviving)
    table = dg.child_mortality(
        age, 1 if women is None else women, children_born, children_surviving, family, survey_year, child_sex, mean_age
    )
    require_estimate(shown_age, row(table, shown_age, "qx"))
    return Results(
        beside(age.lower, table),
        under_five_mortality=1000 * row(table, shown_age, "5q0"),
        infant_mortality=1000 * row(table, shown_age, "1q0"),
        years_ago=row(table, shown_age, "years_ago"),
        reference_year=row(table, shown_age, "year"),
    )


TEMPLATE = Template(
    name="child-mortality",
    title="Child mortality",
    summary="Infant and under-five mortality over some 15 years, from children ever born and children surviving.",
    inputs=(
        MOTHERS_AGE,
        replace(WOMEN, title="All women (none: means)"),
        Input(q.CHILDREN_BORN, "Children ever born", COUNT),
        Input(q.CHILDREN_SURVIVING, "Children alive", COUNT),
    ),
    needs=(("age", "women", "children_born", "children_surviving"), ("age", "children_born", "children_surviving")),
    rows=12,
    settings=(
        levels.FAMILY,
        levels.SURVEY_YEAR,
        replace(SEX, name="child_sex", title="The children's sex"),  # `sex` would be taken from the header "women"
        Setting("mean_age", "UN families: mean age of mothers", None, least=18, most=40),
        Setting("shown_age", "Results for mothers from age", 25, least=15, most=45, whole=True),
    ),
    ways=either(filled("women"), women=("women", "1")),
    steps=(
        Column("x", 'IF(AND([lower]>=15,[lower]<50,NOT([open])),[lower],"")', "Mothers from age"),
        Column("i", "[x]/5-2", "Their group"),
        Column("P", "[children_born]/IF(COUNT(women),[women],1)", "Mean parity|P(i)", ESTIMATE),
        Column("D", 'IF([children_born]>0,1-[children_surviving]/[children_born],"")', "Share dead|D(i)", ESTIMATE),
        Column("k", f"{_OF('on_parities')}+{_OF('d')}*N(mean_age)", "Multiplier|k(i)", ESTIMATE),
        Column("child", f"CHOOSE([i],{','.join(map(str, CHILD_AGES))})", "Child's age|x"),
        Column("q", 'IF(AND([k]*[D?]>=0,[k]*[D]<1),[k]*[D],"")', "Chance of dying by then|q(x) = k·D", ESTIMATE),
        Column("t", f"MAX({_OF('dated')},0)", "Years ago|t(x)", DECIMAL),
        Column("year", "N(survey_year)-[t]", "Date", "0.0"),
        levels.CALENDAR_YEAR,
        *levels.located("[q?]", "[i]", 6),
        Column("q1", levels.at_level(0), "Infant mortality|1q0", ESTIMATE),
        Column("q5", levels.at_level(3), "Under-five mortality|5q0", ESTIMATE),
        Column("trust", 'IF([i]=1,"unreliable","")', "Caution| "),
        Column("trend", 'IF([i?]>1,[q5],"")'),
        Column("youngest", 'IF([i?]=1,[q5],"")'),
        Value("early", "SUMIF([i:],1,[P:])/SUMIF([i:],2,[P:])", "P(1) / P(2)", ESTIMATE),
        Value("later", "SUMIF([i:],2,[P:])/SUMIF([i:],3,[P:])", "P(2) / P(3)", ESTIMATE),
        Table(
            (
                *_FAMILY,
                Column("on_parities", "[a]+[b]*[early]+[c]*[later]", "a + b·P1/P2 + c·P2/P3|k(i)", ESTIMATE),
                Column("dated", "[e]+[f]*[early]+[g]*[later]", "e + f·P1/P2 + g·P2/P3|t(x)", DECIMAL),
            ),
            7,
            "Levels",
        ),
        *levels.grid("3*[family]+[child_sex]-4", _CHANCES),
        Table([*map(Column, (f"every_{key}" for key in "abcdefg"), _COEFFICIENTS)], 7 * len(FAMILIES), guarded=False),
        above_zero("women"),
        Check("([children_surviving]>[children_born])", "more children are alive than were born; check the columns."),
        Check("([lower]>=15)*([lower]<50)*([width]<>5)", "the mothers must be in five-year groups."),
        Check("AND([groups],COUNTIF([lower:],15)*COUNTIF([lower:],25)=0)",
            "Give mothers from 15-19 to at least 25-29."),
        Check('AND([family]>4,mean_age="")', "The UN's families need the mean age of childbearing; enter mean_age."),
        Check(f"([D]>{MOST_DEAD})*([i]>1)", "most of the children would be dead; give those alive, not those dead."),
        Check(f"([P]>{MOST_CHILDREN})", "that is too many children per woman; check the columns and their units."),
        Check(f"([i]=3)*([P]<{LEAST_CHILDREN})", "that is too few children per woman; if they are means, clear women."),
        Check("([i]<3)*([P+1]<=[P])", "the children per woman must rise from 15-19 to 25-29; check the columns."),
        Column("least_next", f"{STEEPEST_FALL}*[P?]"),
        Check("([P+1]<[least_next])", "the children per woman fall steeply in the next group; end the table here."),
        Check('COUNTIFS([x:],shown_age,[q:],">=0")=0', "There is no estimate for shown_age; enter an age such as 25."),
    ),
    headlines=(
        _shown("under_five_mortality", "Dying before 5, per 1,000", "q5", "5q0", "1000*"),
        _shown("infant_mortality", "Dying before 1, per 1,000", "q1", "1q0", "1000*"),
        _shown("years_ago", "Years before the survey", "t", "years_ago"),
        replace(_shown("reference_year", "That is, in", "year", "year", when='survey_year<>""'), number_format="0.0"),
    ),
    results=results,
    outputs=(
        Output("parity", "P", q.MEAN_PARITY),
        Output("dead_share", "D"),
        Output("child_age", "child"),
        Output("qx", "q"),
        Output("years_ago", "t"),
        Output("year", "calendar_year"),
        Output("1q0", "q1"),
        Output("5q0", "q5"),
    ),
    charts=(
        Chart("Under-five mortality", "year", "Date",
            (Line("trend", "both", name="Mothers 20+"), Line("youngest", "points", name="15-19: unreliable")), "5q0",
            "0.00"),
    ),
    notes="The share dead among each group's children, times a multiplier that allows for the ages at which women "
    "bear them, is the chance of dying by a certain age, some years ago. The family's model tables turn that into 1q0 "
    "and 5q0. Without the survey's date, the dates count back from 0.\n"
    "Distrust the mothers aged 15-19, whose children die more than others, and all groups where AIDS is common. See "
    "United Nations (1983), Manual X, chapter III.",
    source="Example: sons in Panama's survey of 1976. United Nations (1983), Manual X, chapter III.",
    example_settings={"survey_year": 1976.7, "child_sex": "male"},
)
