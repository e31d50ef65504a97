"""Five-year age groups smoothed by each method of the US Census Bureau's AGESMTH sheet."""

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import quantities as q
from demogxl.core.age_data.groups import regrouped
from demogxl.core.age_data.smoothing import STRONG_UNTIL
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.templates.formats import COUNT
from demogxl.templates.parts.ages import TRUE_AGES
from demogxl.templates.parts.inputs import AGE, POPULATION
from demogxl.templates.results import Ages, Results, at_age
from demogxl.templates.spec import Chart, Check, Column, Headline, Line, Output, Setting, Table, Template, Value

_METHODS = {
    "arriaga": "Arriaga",
    "carrier_farrag": "Carrier-Farrag",
    "karup_king_newton": "Karup-King-Newton",
    "united_nations": "United Nations",
    "strong": "Strong",
}


def _arriaga(key: str, d: str, title: str) -> Column:
    """A decade's younger half, from the column `d` of the decades' totals."""
    inner = f'IF([{d}+1]="",8*[{d}]+5*[{d}-1]-[{d}-2],[{d}-1]+13*[{d}]-2*[{d}+1])/24'
    return Column(key, inner, title, COUNT, first=f"(16*[{d}]-5*[{d}+1]+[{d}+2])/24")


def _split(method: str, d: str = "D", otherwise: str = "[P]") -> Column:
    """A group's half of its decade, unless either half would be negative or is unknown."""
    half, whole = f"INDEX([{method}_half:],[j])", f"INDEX([{d}:],[j])"
    formula = f'IF([j]="",[P],IF(MEDIAN(0,N({half}),{whole})={half},ABS([older]*{whole}-{half}),{otherwise}))'
    return Column(method, formula, _METHODS[method] + "|Px", COUNT, total=True)


_FIVES = (
    Column("x", 'IF([x-1?]+5>[oldest],"",[x-1]+5)', "From age", first="[lower:1]"),
    Column("P", 'SUMIFS(population,[lower:],">="&[x],[lower:],"<"&IF([x+1]="",999,[x+1]))', "Reported|Px", COUNT, True),
    _split("arriaga"),
    _split("carrier_farrag"),
    _split("karup_king_newton"),
    Column("united_nations", 'IF(N([average])>=0,IF([average]="",[P],[average]),[P])', "United Nations|Px", COUNT,
        True),
    _split("strong", "E", "[in_proportion]"),
    Column("j", 'IFERROR(MATCH(10*INT([x]/10),[decade:],0),"")', "Its decade"),
    Column("older", "MOD([x],10)/5", "The older half|1 = yes"),
    Column("average", 'IF([x]+15>[closed],"",IFERROR((4*([P-1]+[P+1])+10*[P]-[P-2]-[P+2])/16,""))', "Moving average|Px",
        COUNT),
    Column("in_proportion", "INDEX([E:],[j?])*IFERROR([P]/INDEX([D:],[j]),0.5)", "Strong, split as reported|Px", COUNT),
    Column("is_bound", "COUNTIF([lower:],[x])"),
    Column("drawn", 'IF([x?]+5>[closed],"",[x]+2.5)'),
)
_DECADES = (
    Column("decade", 'IF([decade-1?]+20>[closed],"",[decade-1]+10)', "Decade from|x", first="0-10*INT(-[lower:1]/10)"),
    Column("D", "SUMIF([j:],[#],[P:])", "Its people", COUNT, total=True),
    _arriaga("arriaga_half", "D", "Younger half: Arriaga|5Px"),
    Column("carrier_farrag_half", 'IF([D-1?]*[D+1?]>0,[D]/(1+([D+1]/[D-1])^0.25),"")', "Carrier-Farrag|5Px", COUNT),
    Column("karup_king_newton_half", "[D]/2+([D-1?]-[D+1?])/16", "Karup-King-Newton|5Px", COUNT),
    Column("A", f'IF([decade]<{STRONG_UNTIL},([D-1?]+2*[D]+[D+1?])/4,"")', "Strong: averaged", COUNT, total=True),
    Column("E", 'IF(N([A])>0,[A]*SUMIF([A:],">0",[D:])/SUM([A:]),[D])', "With their total kept|D′", COUNT, total=True),
    _arriaga("strong_half", "E", "Its younger half|5Px"),
)
_AT = "SUMIF([x:],shown_age,[{}:])".format


def results(age: Ages, population: Array, shown_age: float) -> Results:
    tables = {key: dg.smooth_ages(age, population, key.replace("_", "-")) for key in _METHODS}
    lower = np.atleast_2d(tables["arriaga"]["age"])[0]
    require(shown_age in lower, "shown_age", shown_age, "no five-year group starts at that age; choose one such as 25")
    smoothed = {key: table["population"] for key, table in tables.items()}
    return Results(
        {"age": lower, "population": regrouped(age, population, lower), **smoothed},
        **{key: at_age(lower, people, shown_age) for key, people in smoothed.items()},
        total_population=population.sum(-1),
    )


TEMPLATE = Template(
    name="age-smoothing",
    title="Smoothing of ages",
    summary="A population in five-year groups, smoothed by five methods side by side.",
    inputs=(AGE, POPULATION),
    needs=(("age", "population"),),
    rows=121,
    settings=(Setting("shown_age", "Results for the group from age", 25, most=150, whole=True),),
    steps=(
        Table(_FIVES, 31),
        Table(_DECADES, 16),
        Value("closed", "[oldest]+[closed_label]*[last_n]"),
        *TRUE_AGES,
        Check("[closed]+10*INT(-N([lower:1])/10)<30",
            "Smoothing needs three closed decades, such as 0 to 29; give more ages."),
        Check("OR(MOD([x:1],5)>0,MIN([is_bound:])=0,MAX([width:])>5)",
            "Give single years or five-year groups, from an age such as 0 or 5."),
        Check("COUNTIF([x:],shown_age)=0", "No five-year group starts at shown_age; enter an age such as 25."),
    ),
    headlines=(
        *(
            Headline(key, title, _AT(key),
                f'DG_GET(DG_SMOOTH_AGES(age,population,"{key.replace("_", "-")}"),"population",shown_age)', COUNT)
            for key, title in _METHODS.items()
        ),
        Headline("total_population", "Population of all ages", "SUM([P:])", "SUM(population)", COUNT),
    ),
    results=results,
    outputs=(
        Output("age", "x", q.AGE),
        Output("population", "P"),
        *(Output(key, key, q.POPULATION, corrects=("population",)) for key in _METHODS),
    ),
    charts=(
        Chart("Reported and smoothed", "drawn", "Age", ("arriaga", "strong", Line("P", "points")), "People", COUNT),
        Chart("The other methods", "drawn", "Age", (*list(_METHODS)[1:4], Line("P", "points")), "People", COUNT),
    ),
    notes="Give one sex, by single years or five-year groups. The first three methods keep each decade's total and "
    "split it anew. The United Nations' is a moving average. Strong first averages the decades under 70, and suits "
    "only very rough data. A group that a method cannot reach stays as reported.\n"
    "Smoothing also removes true bulges, as from a war or migration. See Arriaga (1994), Population Analysis with "
    "Microcomputers.",
    source="Example: males in the US Census Bureau's example for its sheet AGESMTH.",
)
