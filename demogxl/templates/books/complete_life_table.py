"""A life table by single years of age."""

from dataclasses import replace

from demogxl.cells.array_calls import arrays
from demogxl.core import quantities as q
from demogxl.core.errors import require
from demogxl.core.mortality.regrouping import in_single_years
from demogxl.templates.formats import COUNT, DECIMAL, RATE
from demogxl.templates.parts import deaths, interpolation, life_tables
from demogxl.templates.parts.ages import either, last
from demogxl.templates.parts.inputs import TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Check, Column, Headline, Line, Output, Table, Template, Value

_MOST_AGES, _MOST_GROUPS = 121, 40  # the room on the sheet Split
_KNOTS = (
    Column("knot", 'IF([split],[x],"")', "Age given|x"),
    Column("log_l", "LN([l]/[l:1])", "Log of the share alive|ln l/l0", RATE),
    *interpolation.cubics("knot", "log_l", RATE),
)
_SINGLE_YEARS = (
    Column("year", 'IF([year-1?]<[oldest],[year-1]+1,"")', "Exact age|x", first='IF([split],[x:1],"")'),
    *interpolation.curve("on_curve", "year", "knot", "log_l", "On the curve|ln l/l0", RATE),
    Column("l1", "[l:1]*EXP([on_curve])", "Survivors|lx", COUNT),
    Column("d1", "[l1]-N([l1+1])", "Deaths|dx", COUNT),
    Column("q1", "[d1]/[l1]", "Chance of dying|qx", RATE),
    Column("L1", 'IF([year+1]="",[l1]*[last_e],[l1]-[d1]*(1-IF([year]=0,[first_a:8],0.5)))', "Person-years|Lx", COUNT),
    Column("m1", "[d1]/[L1]", "Death rate|mx", RATE),
    Column("T1", "[L1]+N([T1+1])", "Person-years left|Tx", COUNT),
    Column("e1", "[T1]/[l1]", "Life expectancy|ex", DECIMAL),
)
_INFANTS = (
    Column("first_m", "[q1:1?]/(1-(1-[first_a-1])*[q1:1])", "Infant rate, step by step|m0", RATE,
        first="-LN(1-[q1:1?])"),
    Column("first_a", deaths.by_infant_rate("0", "[sex]", "[first_m]"), "Years lived by infants dying|a0", RATE),
)


def _of_either(whole: Headline, split: Headline) -> Headline:
    """The headline of the table as given, or of its single years if it was split."""
    formula, when, unless = (
        f"IF([split],{getattr(split, part)},{getattr(whole, part)})" if getattr(whole, part) else ""
        for part in ("formula", "when", "unless")
    )
    return replace(whole, formula=formula, call=f"{{{whole.name}}}", when=when, unless=unless)


_WHOLE = life_tables.headlines()
_SPLIT = life_tables.headlines("year", "l1", "e1", "DG_COMPLETE_LIFE_TABLE(age,{lx},sex,{last_ex})", "year")
# Survivors depend neither on the sex nor on the last life expectancy.
_CALLS = {
    whole.name: (split.call.replace("sex,{last_ex}", ",1") if '"lx"' in split.call else split.call, whole.call)
    for whole, split in zip(_WHOLE, _SPLIT, strict=True)
}


def results(
    age: Ages, mx: Filled, deaths: Filled, population: Filled, qx: Filled, lx: Filled, sex: str, method: str,
    radix: float, per: float, last_ex: float | None,
) -> Results:
    table = life_tables.life_table(age, mx, deaths, population, qx, lx, sex, method, radix, per, last_ex)
    doubts = life_tables.doubts_of(table, population)
    if (span := age.lower[-1] - age.lower[0]) <= len(age) - 1:
        return Results(table, doubts=doubts, **life_tables.measures(table))
    require(span < _MOST_AGES, "age", age.lower[-1], f"there is room for {_MOST_AGES} ages; pool the oldest")
    cure = f"at most {_MOST_GROUPS} groups can be split; give single years throughout, or pool them"
    require(len(age) <= _MOST_GROUPS, "age", f"{len(age)} groups", cure)
    split = arrays(in_single_years(age, table["lx"], sex, table["ex"][..., -1]).columns())
    return Results(table, {"Split": split}, doubts, **life_tables.measures(split))


TEMPLATE = Template(
    name="complete-life-table",
    title="Complete life table",
    summary="A life table by single years, from qx, lx, death rates, or deaths and population.",
    inputs=life_tables.INPUTS,
    needs=life_tables.NEEDS,
    rows=121,
    settings=life_tables.SETTINGS,
    ways=life_tables.WAYS | either("[split]", **_CALLS),
    steps=(
        *life_tables.STEPS,
        Value("split", "[oldest]-N([lower:1])>MAX([groups]-1,0)"),
        Value("last_e", last("e")),
        Check("AND([split],[lower:1]=0,[lower:2]<>1)",
            "Infant deaths cannot be told from a wider first group; give age 0 apart."),
        Check("AND([split],SUMPRODUCT(MOD(2*[middle:],1))>0)", "The groups must start at whole years."),
        Check(f"AND([split],[oldest]-[lower:1]>={_MOST_AGES})",
            f"The sheet Split has room for {_MOST_AGES} ages; pool the oldest."),
        Check("AND([split],[died_out])",
            "To be split into single years, the table must end at the last age with survivors."),
        Table(_SINGLE_YEARS, _MOST_AGES, "Split"),
        Table(_KNOTS, _MOST_GROUPS, "Split"),
        Table(_INFANTS, 8, "Split"),
        Check(f"AND([split],[groups]>{_MOST_GROUPS})",
            f"There are over {_MOST_GROUPS} groups to split; give single years throughout, or pool them."),
    ),
    headlines=list(map(_of_either, _WHOLE, _SPLIT)),
    results=results,
    outputs=(
        *life_tables.OUTPUTS,
        Output("age", "year", q.AGE, table="Split"),
        *(replace(out, key=f"{out.key}1", table="Split") for out in life_tables.OUTPUTS if out.key not in ("a", "p")),
    ),
    charts=(
        replace(life_tables.SURVIVORS, y=(Line("l", name="As given"), Line("l1", x="year", name="Split"))),
        replace(life_tables.DEATH_RATES, y=(Line("m", name="As given"), Line("m1", x="year", name="Split"))),
    ),
    notes="Fill in one of mx, deaths and population, qx or lx. d = l·q, and the next l is l − d. With the "
    "method linear, L is the mean of l and the next l; un differs only in the first year, when deaths "
    "come early. T sums L from each age on, and e = T / l. The last row is open.\n"
    "If you give wider groups, the sheet Split splits them along a smooth curve through their "
    f"survivors, which can move e a little. The results are then those of that sheet. See {TEXTBOOK}, "
    "§10.4.",
    source="Example: the textbook's hypothetical cohort (§10.4.1), which ends at age 6 with half a year to live.",
    example_settings={"method": "linear", "last_ex": 0.5},
)
