"""Adult mortality and its trend, from the shares of people whose mother or father is alive."""

import numpy as np

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.consistency import (
    require_one_of,
    require_people,
)
from demogxl.core.indirect_mortality.levels import dying
from demogxl.core.indirect_mortality.orphans import COEFFICIENTS, GESTATION, MEAN_AGES, OLDEST_DATED, STEEPEST_RISE
from demogxl.core.indirect_mortality.reports import require_estimate
from demogxl.core.model_tables.families import FAMILIES
from demogxl.templates.formats import COUNT, DECIMAL, ESTIMATE, TENTHS
from demogxl.templates.parts import levels
from demogxl.templates.parts.ages import above_zero, either, filled, only_one
from demogxl.templates.parts.inputs import AGE
from demogxl.templates.results import Ages, Filled, Results, beside
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_TABLE = f"DG_ORPHANHOOD(age,{{share}},mean_age,parent,{levels.YEAR},family)"
_PARENTS = (("female", 25), ("male", 35))
_CHANCES = {
    **{
        f"Dying within {n} years|q": levels.Stacked(
            dying, [(f, sex, x, x + n) for f in FAMILIES for sex, x in _PARENTS], (0, 1)
        )
        for n in range(10, 55, 5)
    },
    "Dying from 15 to 60|45q15": levels.Stacked(
        dying, [(f, sex, 15, 60) for f in FAMILIES for sex, _ in _PARENTS], (0, 1)
    ),
}
_ROWS = [*COEFFICIENTS["mother"], *COEFFICIENTS["father"]]
_LOW, _HIGH = (f"CHOOSE([parent],{mother},{father})" for mother, father in zip(*MEAN_AGES.values(), strict=True))


def results(
    age: Ages, share_alive: Filled, alive: Filled, respondents: Filled, parent: str, mean_age: float,
    survey_year: float | None, family: str, shown_age: float,
) -> Results:
    require_one_of("shares or counts", share_alive, (alive, respondents))
    if share_alive is None:
        require_people(age, respondents, "respondents")
        share_alive = alive / respondents
    table = dg.orphanhood(age, share_alive, mean_age, parent, survey_year, family)
    adult, years_ago = (row(table, shown_age, header) for header in ("45q15", "years_ago"))
    require_estimate(shown_age, adult + years_ago)
    return Results(
        beside(age.lower, table),
        adult_mortality=1000 * adult,
        years_ago=years_ago,
        reference_year=row(table, shown_age, "year"),
        mean_adult_mortality=1000 * np.nanmean(table["45q15"], -1),
    )


TEMPLATE = Template(
    name="orphanhood",
    title="Orphanhood",
    summary="Adult mortality over some 15 years, from the share of each age group whose mother or father is alive.",
    inputs=(
        AGE,
        Input(q.SHARE_ALIVE, "Share with the parent alive", ESTIMATE),
        Input(q.PARENT_ALIVE, "Or: parent alive", COUNT),
        Input(q.RESPONDENTS, "of those who know", COUNT),
    ),
    needs=(("age", "share_alive"), ("age", "alive", "respondents")),
    rows=20,
    settings=(
        Setting("parent", "Parent: mother or father", None, tuple(COEFFICIENTS), required=True),
        Setting("mean_age", "Parents' mean age at a birth", None, required=True),
        levels.SURVEY_YEAR,
        levels.FAMILY,
        Setting("shown_age", "Results for those from age", 15, least=5, most=45, whole=True),
    ),
    ways=either(filled("share_alive"), share=("share_alive", 'IF(alive="","",alive/respondents)')),
    steps=(
        Column("x", 'IF(AND([lower]>=5,[lower]<55-5*[parent],NOT([open])),[lower],"")', "From age|n − 5"),
        Column("S", "IF(COUNT(alive),[alive]/[respondents],[share_alive])", "Share with the parent alive", ESTIMATE),
        Column("i", 'IF(AND([parent]=2,[S+1]=""),"",[x]/5)', "Group"),
        *(Column(key, f"INDEX([every_{key}:],[i?]+9*([parent]-1))", "Coefficient", "0.00000") for key in "abcd"),
        Column("sum", "[a?]+[b]*mean_age+[c]*[S]+[d]*N([S+1])", "a + b·M + c·S + d·next S|p", ESTIMATE),
        Column("to", "[from]+5*[i?]+5", "Parent surviving to age|y"),
        Column("q", 'IF(AND([sum?]>0,[sum]<=1),1-[sum],"")', "Chance of dying by then|1 − p", ESTIMATE),
        Column("N", f"5*[i?]+IF([parent]=1,2.5,5+{GESTATION})", "Years at risk", DECIMAL),
        Column("C", f'IF([M]+[N?]<{OLDEST_DATED},LN(IF([parent]=1,[S],SQRT([S]*[S+1]))*(80-[M])/(80-[M]-[N]))/3,"")',
            "Correction of the date", ESTIMATE),
        Column("t", "[N]/2*(1-[C?])", "Years ago", DECIMAL),
        Column("year", "N(survey_year)-[t?]", "Date", "0.0"),
        levels.CALENDAR_YEAR,
        Column("survival", "1-[q?]"),
        *levels.located("[q?]", "[i]", 8),
        Column("adult", levels.at_level(9), "Dying from 15 to 60|45q15", ESTIMATE),
        Column("trend", 'IF([year]="","",[adult])'),
        Value("from", "15+10*[parent]", "Parents surviving from age"),
        Value("M", f"N(mean_age)-{GESTATION}*([parent]=2)", "Their age when last known alive", DECIMAL),
        *levels.grid("2*[family]+[parent]-3", _CHANCES),
        Table([*map(Column, (f"every_{key}" for key in "abcd"), zip(*_ROWS, strict=True))], len(_ROWS), guarded=False),
        only_one(("share_alive", "alive,respondents"), "shares or counts"),
        above_zero("respondents"),
        Check("(([share_alive?]>1)*ISNUMBER(share_alive)+([alive?]>[respondents?])>0)",
            "over all would have the parent alive; give shares, not percentages."),
        Check("([lower]>=5)*([lower]<55-5*[parent])*([width]<>5)", "the respondents must be in five-year groups."),
        Check(f"OR(mean_age<{_LOW},mean_age>{_HIGH})",
            "The equations hold for a mean_age of 20 to 35 for mothers, and 25 to 45 for fathers."),
        Column("most_next", f"[S?]+{STEEPEST_RISE}"),
        Check("(([S]<=0.5)*([x]<20)+([S]=0)>0)", "that is too few for this age; give the share alive, not dead."),
        Check("([S+1]>[most_next])", "more have the parent alive in the next group; give the share alive, not dead."),
        Check('COUNTIFS([x:],shown_age,[q:],">=0",[t:],">-99")=0',
            "There is no estimate for shown_age; enter an age such as 15."),
    ),
    headlines=(
        Headline("adult_mortality", "Dying from 15 to 60, per 1,000", "1000*SUMIF([x:],shown_age,[adult:])",
            f'1000*DG_GET({_TABLE},"45q15",shown_age)', TENTHS),
        Headline("years_ago", "Years before the survey", "SUMIF([x:],shown_age,[t:])",
            f'DG_GET({_TABLE},"years_ago",shown_age)', TENTHS),
        Headline("reference_year", "That is, in", "SUMIF([x:],shown_age,[year:])", "survey_year-years_ago", "0.0",
            'survey_year<>""'),
        Headline("mean_adult_mortality", "Mean of all groups, per 1,000", "1000*AVERAGE([adult:])",
            f'1000*AVERAGE(DG_GET({_TABLE},"45q15"))', TENTHS),
    ),
    results=results,
    outputs=(
        Output("to_age", "to"),
        Output("survival", "survival"),
        Output("years_ago", "t"),
        Output("year", "calendar_year"),
        Output("45q15", "adult"),
    ),
    charts=(Chart("Adult mortality", "year", "Date", (Line("trend", "both", name="45q15"),), "45q15", "0.00"),),
    notes="Each group's share gives the chance that a mother survives from 25, or a father from 35, for some years. "
    "The family's model tables turn that into 45q15, which is dated by Brass and Bamgboye's rule. Without the "
    "survey's date, the dates count back from 0.\n"
    "Young orphans are often reported as a foster parent's children, which makes the latest mortality too low. See "
    "Timæus (1992), Estimation of Adult Mortality from Paternal Orphanhood.",
    source="Example: men's mothers, Iraq, 1997. Moultrie and others (2013), Tools for Demographic Estimation.",
    example_settings={"parent": "mother", "mean_age": 28.2807, "survey_year": 1997.79},
)
