"""Cohort fertility: parity progression, and a marriage cohort's rates from a Lexis diagram."""


from demogxl.cells.array_calls import dg
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.indirect_fertility.lexis import require_single_births
from demogxl.core.indirect_fertility.parity import require_from_zero
from demogxl.templates.formats import COUNT, TENTHS, THOUSANDTHS
from demogxl.templates.parts.ages import filled, last
from demogxl.templates.parts.inputs import TEXTBOOK, WOMEN
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Table, Template

_PARITY_INPUTS = ("parity", "women")
_LEXIS_INPUTS = ("duration", "survivors", "births_first_year", "births_second_year")

_PARITY, _LEXIS = filled("women"), filled("survivors")
_RATES = "DG_LEXIS_RATES(survivors,births_first_year,births_second_year)"
_COHORT = (
    Column("t", "[duration?]", "Years married|x"),
    Column("in_year", "[births_first_year]+N([births_second_year-1])", "Births in the calendar year|B", COUNT, True),
    Column("exposed", "([survivors]+[survivors+1?])/2", "Years of marriage lived|Lx", COUNT),
    Column("by_duration", "1000*([births_first_year]+[births_second_year])/[exposed?]", "Rate by duration|per 1,000",
        TENTHS),
    Column("by_year", "1000*[in_year]/[survivors]", "Rate by calendar year|per 1,000", TENTHS),
    Column("so_far", "1000*SUM([in_year<=])/[survivors]", "Births so far|per 1,000", TENTHS),
)


def _progression(i: int) -> Headline:
    title, call = f"Of those with {i}, share who have {i + 1}", f'DG_GET(DG_PPR(women),"ppr",{i})'
    return Headline(f"progression_{i}_{i + 1}", title, f"[PPR:{i + 1}]", call, "0.0%", f"[groups]>{i + 1}",
        f'[PPR:{i + 1}]=""')



def results(
    parity: Ages | None, women: Filled, duration: Filled, survivors: Filled, births_first_year: Filled,
    births_second_year: Filled,
) -> Results:
    table: dict[str, Array] = {}
    found: dict[str, Array] = {}
    if parity is not None:
        require_from_zero(parity.lower, "parity")
        ratios = dg.ppr(women)
        at_least, ppr = ratios["at_least"], ratios["ppr"]
        table |= {"at_least": at_least, "ppr": ppr, "share_at_least": at_least / at_least[..., :1]}
        found |= {f"progression_{i}_{i + 1}": ppr[..., i] for i in (1, 2) if len(parity) > i + 1}
        found |= {"cohort_fertility": dg.mean_parity(women), "childless": 1 - ppr[..., 0]}
    if duration is not None:
        require_from_zero(duration, "duration")
        table |= dg.lexis_rates(survivors, births_first_year, births_second_year)
        require_single_births(births_second_year, survivors, "births_second_year")  # the last too, which no rate uses
        found["cumulative_fertility"] = table["cumulative"][..., -1]
    return Results(table, **found)


TEMPLATE = Template(
    name="parity",
    title="Parity and cohort fertility",
    summary="Parity progression from women by children ever born, and a marriage cohort's Lexis rates.",
    inputs=(
        Input(q.PARITY, "Children ever born"),
        WOMEN,
        Input(q.DURATION, "Years married", lead="duration"),
        Input(q.MARRIAGES, "Marriages that last so long", COUNT, lead="duration"),
        Input(q.BIRTHS_FIRST_YEAR, "Births, first calendar year", COUNT, lead="duration"),
        Input(q.BIRTHS_SECOND_YEAR, "Births, next calendar year", COUNT, lead="duration", gaps=True),
    ),
    needs=(_PARITY_INPUTS + _LEXIS_INPUTS, _PARITY_INPUTS, _LEXIS_INPUTS),
    rows=35,
    settings=(),
    steps=(
        Column("i", "[lower]", "Parity"),
        Column("P", "[women]+N([P+1])", "Women with at least so many|Pi", COUNT),
        # The last parity may be open, as in 7+, and then its ratio is unknown.
        Column("PPR", 'IF([P]=0,"",[P+1?]/[P])', "Progression ratio|P(i+1) / Pi", THOUSANDTHS),
        Column("mothers", "[P]/[P:1]", "Share with at least so many|Pi / W", THOUSANDTHS),
        Table(_COHORT),
        Check("([lower]<>ROW(parity)-[top])", "the parities must be 0, 1, 2, ... with none missing."),
        Check("([duration]<>ROW(duration)-[top])", "the durations must be 0, 1, 2, ... with none missing."),
        Check("AND([groups],SUM(women)=0)", "There are no women; give the women of each parity."),
        Check("AND(COUNT(duration),COUNT(survivors)*COUNT(births_first_year)=0)",
            "Each duration needs its marriages and births."),
        Check('([duration+1]>0)*([births_second_year?]="")', "births_second_year is blank; enter 0 if there are none."),
        Check("([survivors]=0)", "no marriage is left; end the table at the last duration with marriages."),
        Check("([survivors+1]>[survivors])", "the marriages rise in the next row; check the column and its order."),
        *(
            Check(f"([{name}]>[survivors])", "there is over one birth a marriage; check the units.")
            for name in _LEXIS_INPUTS[2:]
        ),
    ),
    headlines=(
        Headline("cohort_fertility", "Children per woman", "SUM([mothers>1])", "DG_MEAN_PARITY(women)", THOUSANDTHS,
            _PARITY),
        Headline("childless", "Share with no child", "[women:1]/[P:1]", '1-DG_GET(DG_PPR(women),"ppr",0)', "0.0%",
            _PARITY),
        *map(_progression, (1, 2)),
        Headline("cumulative_fertility", "Births so far, per 1,000 marriages", last("so_far"),
            f'DG_GET({_RATES},"cumulative",MAX(duration))', TENTHS, _LEXIS),
    ),
    results=results,
    outputs=(
        Output("at_least", "P"),
        Output("ppr", "PPR"),
        Output("share_at_least", "mothers"),
        Output("cohort_duration", "by_duration"),
        Output("cohort_period", "by_year"),
        Output("cumulative", "so_far"),
    ),
    charts=(
        Chart("Parity progression", "i", "Children so far", (Line("PPR", "both"),), "Share who have another"),
        Chart("Fertility of the marriage cohort", "t", "Years married",
            (Line("by_duration", "both"), Line("by_year", "both")), "Births per 1,000 marriages"),
    ),
    notes="Fill in either half, or both. A progression ratio is the share of the women who reach a parity "
    "and go on to the next; use women past childbearing. If the last parity is open, as in 7+, "
    "children per woman is a lower bound. In the Lexis diagram each year of marriage spans two "
    "calendar years. The rate by duration sets both years' births against the mean of the marriages; "
    f"the rate by calendar year sets that year's births against its marriages. See {TEXTBOOK}, §7.4.1 "
    "and §7.5.1.",
    source="Example: the women by parity are made up. The marriage cohort is the textbook's, of 2001 (§7.5.1).",
)
