"""Fertility in the years before a census, from children matched to their mothers."""

from dataclasses import replace
from typing import Any

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import require
from demogxl.core.indirect_fertility.own_children import require_childrens_ages, require_latest_period
from demogxl.templates.formats import COUNT, ESTIMATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import doubts
from demogxl.templates.parts.ages import above_zero
from demogxl.templates.parts.inputs import AGE, TEXTBOOK, WOMEN
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_YEARS, _GROUPS = 25, range(15, 50, 5)
_HALVES = "{1;2;2;2;2;1}"
_TABLE = "DG_OWN_CHILDREN(age,women,children,child_nLx,women_nLx,unmatched,census_year,5,period)"


def _from(cells: str, a: int, rows: int, column: str = "") -> str:
    """The rows of the women who were then from age `a`."""
    return ":".join(f"INDEX({cells},[now]+{a - 15 + i}{column})" for i in (0, rows - 1))


# Mothers who were a years old x to x + 1 years ago are now a + x or a + x + 1, half of them each.
_BACK = (
    Column("back", 'IF([#]>COUNT(child_nLx),"",[#]-1)', "Children's age|x"),
    Column("col", "[back]+1", "Their column|x + 1"),
    Column("matched", "SUM(INDEX(children,0,[col]))", "Matched to a mother|Cx", COUNT, total=True),
    Column("raised", "IFERROR(1+N([unmatched])/[matched],1*(N([unmatched])=0))", "With the unmatched, times|Ux",
        ESTIMATE),
    Column("revived", "[raised]*[l0]/[child_nLx]", "Births for each child|Ux·l0/Lx", ESTIMATE),
    Column("pool", "INT([back]/period)", "Period|p"),
    Column("now", "16+[back]-[lower:1]", "Row of the mothers then 15|row"),
    *(
        Column(f"B{a}",
            f'IF([now]+{a - 10}>[closed],"",[revived]*SUMPRODUCT({_from("children", a, 6, ",[col]")},{_HALVES})/2)',
            f"Births at {a}-{a + 4}|B", COUNT)
        for a in _GROUPS
    ),
    *(
        Column(f"W{a}", f'IF([B{a}]="","",SUMPRODUCT([alive:{a - 14}]:[alive:{a - 10}],{_from("[girls:]", a, 5)}))',
            f"Women then {a}-{a + 4}|W", COUNT)
        for a in _GROUPS
    ),
    Column("B", "IF([B45?]>=0,SUM([B15~B45]))", "Births at 15-49", COUNT),
    Column("W", "IF([B45?]>=0,SUM([W15~W45]))", "Women then 15-49", COUNT),
    Value("l0", "IF(MAX(child_nLx)>1,10^-INT(1E-12-LOG10(MAX(child_nLx))),1)", "Births behind child_nLx, l0", COUNT),
    Value("closed", "[groups]-[open_label]", "Rows of single ages"),
)
_GIRLS = (
    Column("mother", "[lower]", "Woman's age|a"),
    Column("born", "[women]/[women_nLx]", "Her cohort at birth|Wa / La", TENTHS),
    Column("girls", "([born]+[born+1?])/2", "Mean with the next|W / L", TENTHS),
)


def _pooled(key: str) -> str:
    return f"SUMIF([pool:],[p],[{key}:])"


_PERIODS = (
    Column("p", 'IF([#]>MAX([pool:])+1,"",[#]-1)', "Period"),
    Column("length", "COUNTIF([pool:],[p])", "Its years|n"),
    Column("year", "census_year-[p]*period-[length]/2", "Middle of the period", "0.0"),
    *(
        Column(f"f{a}", f'IF(INDEX([B{a}:],[p]*period+[length])="","",{_pooled(f"B{a}")}/{_pooled(f"W{a}")})',
            f"Births per woman, {a}-{a + 4}|f", THOUSANDTHS)
        for a in _GROUPS
    ),
    Column("births", f"IF([f45?]>=0,{_pooled('B')}/[length])", "Births a year|B", COUNT),
    Column("GFR", f"1000*[births?]*[length]/{_pooled('W')}", "General fertility rate", TENTHS),
    Column("TFR", "IF([f45?]>=0,5*SUM([f15~f45]))", "Total fertility rate", THOUSANDTHS),
)
_LATEST = (Column("mid", [a + 2.5 for a in _GROUPS]), Column("latest", "INDEX([f15~f45:],1,[#])"))
_HEADED = "SUMPRODUCT(--ISNUMBER(FIND(COLUMN(children)-COLUMN([children:1]),children_headers)))"


def results(
    age: Ages, women: Array, women_nLx: Array, child_nLx: Array, unmatched: Filled, children: Array,
    children_headers: list[Any], census_year: float, period: float,
) -> Results:
    require_childrens_ages(children_headers, children.shape[-1], years := child_nLx.shape[-1])
    require(years <= _YEARS, "child_nLx", years, f"give no more than {_YEARS} ages of children")
    table = dg.own_children(age, women, children, child_nLx, women_nLx, unmatched, census_year, 5, period)
    require_latest_period(tfr := table["tfr"])
    return Results(table, total_fertility=tfr[..., 0], general_fertility=table["gfr"][..., 0],
        mean_total_fertility=np.nanmean(tfr, -1), doubts=cautions.of_tfr(tfr[..., 0]))


TEMPLATE = Template(
    name="own-children",
    title="Own-children method",
    summary="Fertility in each year before a census, from children by their own and their mother's age.",
    inputs=(
        replace(AGE, title="Woman's single age"),
        WOMEN,
        Input(q.MOTHERS_NLX, "Her Lx"),
        Input(q.CHILD_NLX, "Child's Lx, from age 0", lead="child_nLx"),
        Input(q.UNMATCHED_CHILDREN, "No mother found, from age 0", COUNT, lead="child_nLx"),
        Input(q.OWN_CHILDREN, "Matched children by their age, from 0", COUNT, columns=20, gaps=True, by_age=True),
    ),
    needs=(("age", "women", "women_nLx", "child_nLx", "children"),),
    rows=70,
    settings=(
        Setting("census_year", "Census date, such as 2020.5", None, required=True),
        Setting("period", "Years pooled in each row", 1, least=1, most=20, whole=True),
    ),
    steps=(
        Table(_PERIODS, _YEARS, "Rates"),
        Table(_BACK, _YEARS, "Rates"),
        Table(_GIRLS, sheet="Rates"),
        Table(
            (
                Column("then", list(range(15, 50)), "Age then|a"),
                Column("alive", "LOOKUP([then],[lower:],women_nLx)", "Share alive then|La", ESTIMATE),
            ),
            35,
            "Rates",
        ),
        Table(_LATEST, len(_GROUPS)),
        Check("([width]<>1)", "the women must be by single years of age."),
        Check("AND([groups],OR([lower:1]>15,[lower:1]+[closed]<51))",
            "Births at 15 to 49 need women from 15 to 50, and a year more for each year back; add them."),
        Check(
            "COUNTA(children)>COUNTA(INDEX(children,1,1):INDEX(children,MAX([groups],1),MAX(COUNTA(children_headers),1)))",
            "Some cells of children have no header above them, or no age beside them; add it, or clear them.",
        ),
        Check(f"{_HEADED}<COUNTA(children_headers)-(LEN([children:0])>1)*ISERROR(FIND(0,[children:0]))",
            "The headers of the columns of children must be their single ages 0, 1, 2, ..., in order."),
        Check(f"OR(COUNTA(children_headers)<>COUNT(child_nLx),COUNT(child_nLx)>{_YEARS})",
            f"Give a column of children for each child_nLx, and no more than {_YEARS}."),
        Check("COUNT(children)<[groups]*COUNT(child_nLx)", "A cell of children is blank; enter 0 if there are none."),
        *map(above_zero, ("women_nLx", "child_nLx")),
        Check("[child_nLx:1]>=[l0]*(1+(MIN(child_nLx)=[l0]))",
            "No infant would die, so child_nLx looks like survivors lx; give the person-years Lx."),
        Check("SUM(children)>SUM(women)*COUNT(child_nLx)",
            "The women would have over a child a year; give all women, in the same unit."),
        Check("MIN([raised:])=0",
            "No child of some age is matched, so the unmatched cannot be shared out; leave out that age."),
        Check('[TFR:1]=""', "The latest period needs older women; add them, or pool fewer years."),
        doubts.of_tfr("[TFR:1]", all_ages="TRUE"),
    ),
    headlines=(
        Headline("total_fertility", "TFR in the latest period", "[TFR:1]", f'DG_GET({_TABLE},"tfr",0)', THOUSANDTHS),
        Headline("general_fertility", "GFR in the latest period, per 1,000", "[GFR:1]", f'DG_GET({_TABLE},"gfr",0)',
            TENTHS),
        Headline("mean_total_fertility", "Mean TFR of all periods", "AVERAGE([TFR:])",
            f'AVERAGE(DG_GET({_TABLE},"tfr"))', THOUSANDTHS),
    ),
    results=results,
    outputs=(
        Output("year", "year", q.YEAR),
        Output("births", "births"),
        Output("gfr", "GFR"),
        Output("tfr", "TFR"),
        *(Output(f"asfr_{a}", f"f{a}") for a in _GROUPS),
    ),
    charts=(
        Chart("Total fertility", "year", "Year", (Line("TFR", "both"),), "Births per woman"),
        Chart("Fertility in the latest period", "mid", "Age", (Line("latest", "both", name="Latest period"),),
            "Births per woman"),
    ),
    notes="Children aged x were born x to x + 1 years ago. They are raised for those with no mother found, "
    "and they and the women are carried back to that year with the life table's Lx. The child's Lx and "
    "the unmatched children run down from child's age 0, whatever the woman's age beside them. Fifteen "
    f"years of rates need women to age 64. Pool years to even out misreported ages. See {TEXTBOOK}, "
    "§7.5.3.",
    source="Example: made up, for a total fertility that fell by 0.1 a year to 3.0.",
    example_settings={"census_year": 2020.5},
)
