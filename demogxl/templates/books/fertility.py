"""Fertility and reproduction rates from women and births by age."""

from dataclasses import replace

from demogxl.cells.array_calls import alike, dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.errors import require
from demogxl.templates.formats import COUNT, DECIMAL, RATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import doubts, fertility
from demogxl.templates.parts.ages import AGES, MID, either, filled, given
from demogxl.templates.parts.inputs import ASFR, BIRTHS, MOTHERS_AGE, NLX, PER, SRB, TEXTBOOK, WOMEN
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Line, Output, Setting, Template, Value

_SURVIVAL = filled("nLx")
_ALL_AGES = "OR(MIN([x:])<10,MAX([x:])>55)"
_FROM = 'DG_GET(DG_AGES(age),"age")'
_MOTHERS = f"SUMPRODUCT(({_FROM}>=15)*({_FROM}<50),INDEX(women,1):INDEX(women,COUNT(women)))"


def results(
    age: Ages, women: Filled, births: Filled, asfr: Filled, nLx: Filled, srb: float, per: float,
    total_population: float | None,
) -> Results:
    f, found = fertility.rates_per_woman(age, births, women, asfr, per), {}
    require(total_population != 0, "total_population", 0, "it must be above 0")
    if women is not None:
        all_ages = age.lower[0] < 10 or age.lower[-1] > 55
        counted = (age.lower >= 15) & (age.lower < 50) if all_ages else True
        found["general_fertility"] = dg.gfr(all_births := (f * women).sum(-1), (counted * women).sum(-1))
        found["crude_birth_rate"] = total_population and dg.cbr(all_births, total_population)
    if alike(f.any(-1)):
        found["mean_age_childbearing"] = dg.mean_age_childbearing(age, f)
    if nLx is not None:
        found["net_reproduction"] = dg.nrr(age, f, nLx, srb)
        found["intrinsic_rate"] = dg.intrinsic_rate(age, f, nLx, srb)
    table = {"asfr": f, "net_maternity": None if nLx is None else dg.nrr_by_age(age, f, nLx, srb)}
    tfr = dg.tfr(age, f)
    return Results(table, doubts=cautions.of_tfr(tfr, age), total_fertility=tfr,
        gross_reproduction=dg.grr(age, f, srb), **found)


TEMPLATE = Template(
    name="fertility",
    title="Fertility",
    summary="Fertility rates from women and births by age; with nLx, the NRR and intrinsic growth too.",
    inputs=(
        MOTHERS_AGE,
        WOMEN,
        BIRTHS,
        replace(ASFR, title="Or: fertility rate"),
        replace(NLX, title="Person-years (optional)"),
    ),
    needs=(("age", "women", "births"), ("age", "asfr", "women"), ("age", "asfr")),
    rows=45,
    settings=(SRB, PER, Setting("total_population", "Total population (optional)", None, number_format=COUNT)),
    ways=fertility.COUNTED_WAYS | either(filled("births"), births=("SUM(births)", "SUMPRODUCT(asfr,women)/per"))
    | either(_ALL_AGES, mothers=(_MOTHERS, "SUM(women)")),
    steps=(
        *AGES,
        MID,
        *fertility.counted_rates("Births per woman"),
        Column("ASFR", "1000*[f]", "Births per 1,000 women", DECIMAL, total=True),
        Column("nf", "[n]*[f]", "Births in these ages|n·f", RATE, total=True),
        Value("W", f'IF({_ALL_AGES},SUMIF([x:],"<50",women)-SUMIF([x:],"<15",women),SUM(women))',
            "Women of childbearing age", COUNT),
        *fertility.per_birth("nLx", "Years lived per girl born|nLx / l0",
            "SUM(INDEX(asfr,[groups]),INDEX(births,[groups]))=0"),
        Column("φ", "[f]*[nLx_0?]/(1+[S])", "Daughters per girl born", RATE, total=True),
        *fertility.BOYS,
        *fertility.whole_schedule(_SURVIVAL),
        *fertility.lotka(),
        Check('total_population&""="0"', "The setting total_population must be above 0."),
        doubts.of_tfr("SUM([nf:])"),
    ),
    headlines=(
        Headline("total_fertility", "Total fertility rate (TFR)", "SUM([nf:])", "DG_TFR(age,{rates}{per})",
            THOUSANDTHS),
        Headline("general_fertility", "General fertility rate, per 1,000", "1000*SUMPRODUCT([f:],women)/[W]",
            "DG_GFR({births},{mothers})", TENTHS, filled("women")),
        Headline("crude_birth_rate", "Crude birth rate, per 1,000", "1000*SUMPRODUCT([f:],women)/total_population",
            "DG_CBR({births},total_population)", when=f"AND({given('total_population')},{filled('women')})"),
        Headline("mean_age_childbearing", "Mean age of childbearing", "SUMPRODUCT([mid:],[nf:])/SUM([nf:])",
            "DG_MEAN_AGE_CHILDBEARING(age,{rates}{per})", TENTHS, unless="SUM([nf:])=0"),
        Headline("gross_reproduction", "Gross reproduction rate (GRR)", "SUM([nf:])/(1+[S])",
            "DG_GRR(age,{rates},srb{per})", THOUSANDTHS),
        Headline("net_reproduction", "Net reproduction rate (NRR)", "SUM([φ:])", "DG_NRR(age,{rates},nLx,srb{per})",
            THOUSANDTHS, _SURVIVAL),
        Headline("intrinsic_rate", "Intrinsic growth rate r, a year", "[trial:7]",
            'DG_INTRINSIC_RATE(age,{rates},nLx,srb,"exact"{per})', RATE, _SURVIVAL),
    ),
    results=results,
    outputs=(Output("asfr", "f", q.ASFR), Output("net_maternity", "φ")),
    charts=(Chart("Fertility by age", "mid", "Age", (Line("ASFR", "both"),), "Births per 1,000 women"),),
    notes="The TFR sums each rate times the width of its group, over the ages given. The general "
    "rate divides by the women given, or by those aged 15-49 if children or old women are given too. The GRR counts "
    "daughters only. The NRR also allows for women's deaths, through the person-years nLx of their "
    f"life table, on any radix. r makes Lotka's sum y = Σ φ·exp(−r·mid) equal to 1. See {TEXTBOOK}, "
    "§6.3 and §5.3.",
    source="Example: the textbook's hypothetical women and births (§6.3), with its nLx for Uttar Pradesh, "
    "India, 2001 (§5.4).",
    example_settings={"total_population": 31845398},
)
