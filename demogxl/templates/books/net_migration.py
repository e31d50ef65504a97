"""Net migration between two censuses, by survival ratios and as a residual."""



import numpy as np

from demogxl.cells.array_calls import alike, dg
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.consistency import require_one_of
from demogxl.core.migration.residuals import require_vital_events
from demogxl.templates.formats import COUNT, ESTIMATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import fertility
from demogxl.templates.parts.ages import AGES, either, filled, given, only_one, optional
from demogxl.templates.parts.inputs import AGE, TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_METHODS = ("forward", "reverse", "average")
_NATION, _LIFE_TABLE = filled("national_start"), filled("nLx")
_TABLE = "DG_NET_MIGRATION_BY_AGE(age,start,end,{survival},years{births})"


def _place(key: str, age: str, title: str) -> tuple[Column, ...]:
    """The row of the group that holds an age, and the share of that group which is older."""
    return (
        Column(key, f"MEDIAN([x_:1],{age},[oldest]+[last_n])", f"{title}|age", "0.0"),
        Column(f"{key}_j", f"MATCH([{key}],[x_:])", "Its row|j"),
        Column(f"{key}_f", f"1-([{key}]-INDEX([x_:],[{key}_j]))/INDEX([n_:],[{key}_j])", "Share of the row older|f",
            THOUSANDTHS),
    )


def _counts(key: str, formula: str, title: str) -> tuple[Column, Column]:
    return Column(key, formula, f"{title}|P", TENTHS), Column(f"{key}_sum", f"N([{key}_sum-1])+[{key}]", "So far|ΣP",
        TENTHS)


def _under(key: str, place: str) -> str:
    """The count under an age."""
    return f"INDEX([{key}_sum:],[{place}_j])-[{place}_f]*INDEX([{key}:],[{place}_j])"


def _cohort(key: str, formula: str, title: str) -> tuple[Column, ...]:
    """Those who will be in each group: a part of the first census, and of those born since."""
    born = f'IF([{key}_births]="",[{key}:1]/[n_:1],[{key}_births]/years)'
    return (
        *_counts(key, formula, title),
        Column(f"{key}_under", f"IF([is_open],[{key}_sum],{_under(key, 'u')})", "Under the cohort's top age|ΣP",
            TENTHS),
        Column(f"{key}_born", f'IF(AND([{key}_births]="",[unseen]>[n_]/10),"",[unseen]*{born})', "Born since|B",
            TENTHS),
        Column(f"{key}_cohort", f"[{key}_under]-N([{key}_under-1])+[{key}_born?]", "The cohort|P", TENTHS),
    )


def _of_mothers(key: str, formula: str, title: str) -> tuple[Column, ...]:
    between = f"{_under(key, 'v2')}-({_under(key, 'v1')})"
    return *_counts(key, formula, title), Column(f"{key}_mothers", between, "At mothers' ages|P", TENTHS)


def _children(method: str) -> Column:
    share = f"MIN(([x_]+[n_]/2)/years,1)*[all]*[{method}_mothers]/[all_mothers]"
    return Column(f"{method}_children", f'IF([follow],{share},"")', "Children who move with them|M", TENTHS)


_COHORTS = (
    Column("x_", "[x]", "From age|x"),
    Column("n_", 'IF([x_+1]="",[last_n],[x_+1]-[x_])', "Width|n"),
    Column("is_open", 'IF(AND([x_+1]="",NOT([closed_label])),1,0)', "Open group|1 = yes"),
    Column("unseen", "MEDIAN(0,[x_:1]-[x_]+years,[n_])", "Years not in the first census|years", "0.0"),
    *_place("u", "[x_]+[n_]-years", "Top age at the first census"),
    *_cohort("area", "N([start])", "First census"),
    *_cohort("base", "N([nLx_0])+N([national_start])", "Life table, or nation"),
    Value("area_births", optional("births"), "Births in the area", COUNT),
    Value("base_births", f'IF({_LIFE_TABLE},IF([lower:1]=0,years,""),{optional("national_births")})',
        "Births in the life table, or nation", COUNT),
    # Without births, children are taken to move as the people 15 to 45 years older do.
    *_place("v1", "[x_]+15", "Youngest mothers"),
    *_place("v2", "[x_]+45", "Oldest mothers"),
    *_of_mothers("all", "N([end])", "Second census"),
    *_of_mothers("gaps", 'IF([net]="",1,[is_open])', "No estimate"),
    Column("follow", "IF(AND([x_]<years,[v2]=[x_]+45,[gaps_mothers]<1E-9,[all_mothers]>0),1,0)",
        "Children follow|1 = yes"),
    *_of_mothers("ahead", "N([net])", "Net, forward"),
    _children("ahead"),
    *_of_mothers("back", "IFERROR([net]/[S],0)", "Net, reverse"),
    _children("back"),
)


def _net(method: str) -> Headline:
    return Headline(f"net_{method}", f"Net migrants, {method}", f"SUM([{method}:])",
        f'SUM(DG_GET({_TABLE},"{method}"))', COUNT)



def results(
    age: Ages, start: Array, end: Array, nLx: Filled, national_start: Filled, national_end: Filled, survival: Filled,
    years: float, births: float | None, deaths: float | None, national_births: float | None,
) -> Results:
    require_one_of("nLx, the nation's censuses or survival ratios", nLx, (national_start, national_end), survival)
    require_vital_events(age.lower[0], births, deaths, national_births)
    before, after, found = start.sum(-1), end.sum(-1), {}
    if nLx is not None:
        survival = dg.life_table_survival(age, nLx, years)["survival"]
    elif national_start is not None:
        survival = dg.census_survival(age, national_start, national_end, years, national_births)["survival"]
        nation = (national_start.sum(-1), national_end.sum(-1))
        found["net_growth"] = before * dg.net_migration_growth(before, after, *nation, 1)
    table = dg.net_migration_by_age(age, start, end, survival, years, births)
    table["cohort"] = table.pop("start")
    found |= {f"net_{method}": np.nansum(table[method], -1) for method in _METHODS}
    if alike((left_out := np.isnan(table["forward"]).sum(-1)) == 0):
        found["net_rate"] = dg.migration_rate(found["net_average"] / years, (before + after) / 2)
    if deaths is not None:
        found["net_vital"] = dg.net_migration_vital(before, after, births, deaths)
    return Results(table, groups_left_out=left_out, **found)


TEMPLATE = Template(
    name="net-migration",
    title="Net migration",
    summary="An area's net migrants by age between two censuses, by the survival ratio method.",
    inputs=(
        AGE,
        Input(q.FIRST_CENSUS, "First census", COUNT, rename="start"),
        Input(q.SECOND_CENSUS, "Second census", COUNT, rename="end"),
        Input(q.NLX, "Life table's person-years"),
        Input(q.NATIONAL_START, "Or: nation, first census", COUNT),
        Input(q.NATIONAL_END, "and nation, second census", COUNT),
        Input(q.SURVIVAL_RATIO, "Or: survival ratio", gaps=True),
    ),
    needs=(
        ("age", "start", "end", "survival"),
        ("age", "start", "end", "nLx"),
        ("age", "start", "end", "national_start", "national_end"),
    ),
    settings=(
        Setting("years", "Years between the censuses", None, most=100, required=True,
            header="Years between the censuses"),
        Setting("births", "Births between them (optional)", None, number_format=COUNT),
        Setting("deaths", "Deaths between them (optional)", None, number_format=COUNT),
        Setting("national_births", "The nation's births (optional)", None, number_format=COUNT),
    ),
    ways={
        "survival": [
            (_LIFE_TABLE, 'DG_GET(DG_LIFE_TABLE_SURVIVAL(age,nLx,years),"survival")'),
            (
                _NATION,
                f'DG_GET(DG_CENSUS_SURVIVAL(age,national_start,national_end,years,{optional("national_births")}),"survival")',
            ),
            ("", "survival"),
        ],
        **either(given("births"), births=(",births", "")),
    },
    steps=(
        *AGES,
        *fertility.per_birth("nLx", "Years lived per birth|nLx / l0", "NOT([closed_label])"),
        Column("P0", "[area_cohort]", "The cohort at the first census, or births", COUNT, total=True),
        Column(
            "S",
            'IF(COUNT(survival),IF([survival]="","",[survival]),IFERROR((N([nLx_0])+N([national_end]))/[base_cohort],""))',
            "Survival ratio",
            ESTIMATE,
        ),
        Column("expected", "[S?]*[P0?]", "Expected survivors|S·P0", COUNT, total=True),
        Column("net", "[end]-[expected?]", "Net migrants|P1 − S·P0", COUNT, total=True),
        Column("forward", 'IF([P0]="",[ahead_children],[net])', "Net, forward|with children", COUNT, total=True),
        Column("reverse", 'IF([P0]="",[back_children],IFERROR([net]/[S],""))', "Net, reverse|P1/S − P0", COUNT,
            total=True),
        Column("average", "([forward?]+[reverse?])/2", "Net, average|mean", COUNT, total=True),
        Table(_COHORTS, sheet="Cohorts"),
        only_one(("nLx", "national_start,national_end", "survival"), "nLx, the nation's censuses or survival ratios"),
        Check(f'AND({given("deaths")},births="")', "The balance of births and deaths needs both; enter births too."),
        Check("AND(COUNT(births,national_births),N([lower:1])>0)", "With births, the ages must start at 0."),
        Check("AND([groups],OR(years=0,[oldest]-years<[lower:1]))",
            "In that time everyone reaches the last group; check years, or give more age groups."),
        Check("([survival]>5)", "survival is over 5; give a ratio, not a percentage."),
        *fertility.all_ages("AND(COUNT(nLx),NOT([closed_label]))"),
        Check(
            '([P0]>=0)*([S?]="")',
            "there is no survival ratio; give it at the cohort's second age, or give national_births.",
        ),
    ),
    headlines=(
        *map(_net, _METHODS),
        Headline("groups_left_out", "Age groups with no estimate", "[groups]-COUNT([forward:])",
            f'IF(net_forward*0=0,COUNT(end)-COUNT(DG_GET({_TABLE},"forward")))', "0"),
        Headline("net_rate", "Average, a year per 1,000 people", "2000*SUM([average:])/years/SUM(start,end)",
            "DG_MIGRATION_RATE(net_average/years,SUM(start,end)/2)", when="COUNT([forward:])=[groups]"),
        Headline("net_vital", "Net, from births and deaths", "SUM(end)-SUM(start)-(births-deaths)",
            "DG_NET_MIGRATION_VITAL(SUM(start),SUM(end),births,deaths)", COUNT, given("births", "deaths")),
        Headline("net_growth", "Net, from the nation's growth",
            "SUM(end)-SUM(start)*SUM(national_end)/SUM(national_start)",
            "DG_NET_MIGRATION_GROWTH(SUM(start),SUM(end),SUM(national_start),SUM(national_end),SUM(start))", COUNT,
            _NATION),
    ),
    results=results,
    outputs=(
        Output("cohort", "P0"),
        Output("survival", "S", q.SURVIVAL_RATIO),
        *(Output(key, key) for key in ("expected", *_METHODS)),
    ),
    charts=(
        Chart("Net migrants by age", "middle", "Age at the second census",
            (Line("forward", "both"), Line("reverse", "both")), "Net migrants", COUNT),
    ),
    notes="Each row follows the cohort that has that age at the second census, and a survival ratio that you "
    "give goes in that row. Forward, its net migrants are end − S·start; in reverse, end / S − start. "
    "Children born between the censuses are set against births. Without births they are taken to move "
    "with the people of their mothers' ages in this table, so give births for a table of males. Errors "
    f"in either census count as migration. See {TEXTBOOK}, §2.3.",
    source="Example: made up, around the textbook's cohort of 10,000 aged 30-34 that becomes 10,300 (§2.3.2.4).",
    example_settings={"years": 10, "births": 31000, "deaths": 12950},
)
