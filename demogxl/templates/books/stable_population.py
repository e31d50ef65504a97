"""The stable population of a life table and a fertility schedule, with its momentum."""

from dataclasses import replace

from demogxl.cells.array_calls import dg, row
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.stable.structure import require_one_source_of_growth
from demogxl.templates.formats import DECIMAL, PERCENT, RATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import doubts, fertility
from demogxl.templates.parts.ages import AGES, either, filled, given
from demogxl.templates.parts.inputs import AGE, ASFR, MALE_NLX, MATERNITY, NLX, PER, SRB, TEXTBOOK, WOMEN
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Check, Column, Headline, Input, Output, Pyramid, Setting, Template, Value

_SCHEDULE = filled("asfr", "maternity")
_ARGUMENTS = "age,{rates},nLx,{srb}"
_OWN = 'DG_GET(DG_STABLE_POPULATION(age,nLx,intrinsic_rate,"",srb,mean_age),"female")'
_KEYFITZ = (
    'DG_MOMENTUM_KEYFITZ(birth_rate/1000,1/DG_GET(DG_STABLE_RATES(age,nLx,0),"birth_rate"),intrinsic_rate,'
    f'DG_GET(DG_REPRODUCTION({_ARGUMENTS},per),"mean_age_net"),net_reproduction)'
)


def _stable(name: str, title: str, formula: str, row: str, per: str = "1000*") -> Headline:
    return Headline(name, title, per + formula,
        f'{per}DG_GET(DG_STABLE_RATES(age,nLx,intrinsic_rate,"",mean_age),"{row}")')



def results(
    age: Ages, nLx: Array, male_nLx: Filled, asfr: Filled, maternity: Filled, mean_age: Filled, women: Filled,
    srb: float, per: float, growth_rate: float | None,
) -> Results:
    require_one_source_of_growth(asfr is not None or maternity is not None, growth_rate)
    r, table, found = growth_rate, {}, {}
    if growth_rate is None:
        f = fertility.daughters_per_woman(age, asfr, maternity, srb, per)
        measures = dg.reproduction(age, f, nLx, 0)
        r, table = row(measures, "r")[()], {"maternity": f, "net_maternity": dg.nrr_by_age(age, f, nLx, 0)}
    rates = dg.stable_rates(age, nLx, r, mean_ages=mean_age)
    shares, b = dg.stable_population(age, nLx, r, male_nLx, srb, mean_age), row(rates, "birth_rate")
    females = shares["female"].sum(-1, keepdims=True)
    table["female"] = shares["female"] / females
    for sex in ("female", "male")[: len(shares) - 1]:
        table |= {f"{sex}_share": shares[sex], f"stable_{sex}s": 1000 * shares[sex] / females / b[..., None]}
    if growth_rate is None:
        net, e0 = row(measures, "nrr"), 1 / row(dg.stable_rates(age, nLx, 0), "birth_rate")
        found["net_reproduction"], found["doubts"] = net, cautions.of_tfr(2 * f @ age.n, age)
        found["momentum"] = dg.momentum(age, table["female"] if women is None else women, f, nLx, 0)
        found["momentum_keyfitz"] = dg.momentum_keyfitz(b, e0, r, row(measures, "mean_age_net"), net)
    return Results(table, intrinsic_rate=r, birth_rate=1000 * b, death_rate=1000 * row(rates, "death_rate"),
        stable_mean_age=row(rates, "mean_age"), **found)


TEMPLATE = Template(
    name="stable-population",
    title="Stable population",
    summary="The age structure that lasting fertility and mortality lead to, and population momentum.",
    inputs=(
        AGE,
        NLX,
        replace(MALE_NLX, title="Men's (optional)"),
        ASFR,
        MATERNITY,
        Input(q.MEAN_AGE, "Mean age (optional)", gaps=True),
        replace(WOMEN, title="Women today (optional)"),
    ),
    needs=(("age", "nLx", "asfr"), ("age", "nLx", "maternity"), ("age", "nLx")),
    settings=(SRB, PER, Setting("growth_rate", "Or: r, in place of fertility", None, least=-0.1, most=0.1)),
    ways={
        **fertility.SCHEDULE_WAYS,
        **either(_SCHEDULE, r=(f'DG_INTRINSIC_RATE({_ARGUMENTS},"exact",per)', "growth_rate")),
        **either(filled("women"), women=("women", _OWN)),
    },
    steps=(
        *AGES,
        *fertility.per_birth("nLx", "Years lived per girl born|nLx / l0"),
        *fertility.per_birth("male_nLx", "Years lived per boy born|nLx / l0"),
        *fertility.DAUGHTERS,
        Column("φ", "[f]*[nLx_0]", "Net maternity", RATE, total=True),
        Column("X", 'IF([mean_age]="",[x]+[n]/2,[mean_age])', "Average age", "0.0"),
        Column("factor", "EXP(-[rate]*[X])", "Factor|exp(−r·X)", RATE),
        Column("F", "1000*[nLx_0]*[factor]", "Stable females, per 1,000 girls born", TENTHS, total=True),
        Column("M", "1000*[S]*[male_nLx_0?]*[factor]", "Stable males, per 1,000 girls born", TENTHS, total=True),
        Column("female", "[F]/SUM([F:],[M:])", "Females, share of all|F / Σ", PERCENT, total=True),
        Column("male", "[M?]/SUM([F:],[M:])", "Males, share of all|M / Σ", PERCENT, total=True),
        Column("w", "(SUM([φ>=])-[φ]/2)/[R0?]/[μ]", "Share of births to come, over μ", RATE),
        Column("Q", "IF([w?]=0,0,IF(COUNT(women),[women],[F])*[w]*[n]/[nLx_0])", "Yearly births when stationary",
            TENTHS, total=True),
        Value("R0", 'IF(SUM([φ:])>0,SUM([φ:]),"")', "Net reproduction rate, R0", RATE),
        Value("μ", "SUMPRODUCT([middle:],[φ:])/[R0?]", "Mean age of net maternity, μ", THOUSANDTHS),
        Value("rate", f"IF({_SCHEDULE},[r],growth_rate)", "Rate of growth, r", RATE),
        Value("b", "1000/SUM([F:])", "Birth rate per woman, b", RATE),
        Value("e0", "SUM([nLx_0:])", "Life expectancy of women, e0", DECIMAL),
        Value("keyfitz", "IF(ABS([r?])<1E-7,1-LN([R0])/2,(1-1/[R0])/([r]*[μ]))", "(1 − 1/R0) / (r·μ)", RATE),
        Check(f"({_SCHEDULE})=({given('growth_rate')})",
            "Give either fertility rates or the setting growth_rate: one of them, not both."),
        Check("N([lower:1])>0", "The life table must cover all ages; start it at 0."),
        Check("AND(COUNT(male_nLx),[S]=0)", "Men need a sex ratio at birth; enter srb, such as 1.05."),
        Check("(([mean_age]<[lower])+([mean_age]>[ends])*([lower]<[oldest])>0)",
            "mean_age lies outside its group; give ages from birth."),
        *fertility.whole_schedule(_SCHEDULE),
        *fertility.all_ages("TRUE"),
        *fertility.lotka(),
        doubts.of_tfr("2*SUMPRODUCT([n:],[f:])", _SCHEDULE),
    ),
    headlines=(
        Headline("intrinsic_rate", "Intrinsic growth rate r, a year", "[rate]", "{r}", RATE),
        Headline("net_reproduction", "Net reproduction rate (NRR)", "SUM([φ:])", f"DG_NRR({_ARGUMENTS},per)",
            THOUSANDTHS, _SCHEDULE),
        _stable("birth_rate", "Female birth rate, per 1,000", "[b]", "birth_rate"),
        _stable("death_rate", "Female death rate, per 1,000", "([b]-[rate])", "death_rate"),
        _stable("stable_mean_age", "Mean age of females", "SUMPRODUCT([X:],[F:])/SUM([F:])", "mean_age", ""),
        Headline("momentum", "Momentum (Preston and Guillot)", "[e0]*SUM([Q:])/IF(COUNT(women),SUM(women),SUM([F:]))",
            'DG_MOMENTUM(age,{women},{rates},nLx,{srb},"","",per)', THOUSANDTHS, _SCHEDULE),
        Headline("momentum_keyfitz", "Momentum (Keyfitz)", "[b]*[e0]*[keyfitz]", _KEYFITZ, THOUSANDTHS, _SCHEDULE),
    ),
    results=results,
    outputs=(
        *fertility.MATERNITY_OUTPUTS,
        Output("female_share", "female"),
        Output("male_share", "male"),
        Output("stable_females", "F"),
        Output("stable_males", "M"),
    ),
    charts=(Pyramid("The stable population", "x", "n", "female", "male"),),
    notes="Each group's size is its nLx times exp(−r·x), with x its mean age, or else its middle. For the "
    "open group nLx is Tx. Give each sex's nLx on its own radix, a power of ten: the sex ratio at "
    "birth is applied here. Momentum is the final size over today's if fertility moved to replacement "
    "at once. Preston and Guillot's takes today's women if you give them, and else the stable ones; "
    f"Keyfitz's always takes the stable ones. See {TEXTBOOK}, §5.4 and §5.10.",
    source="Example: Uttar Pradesh, India, 2001, from the textbook (§5.4), with the females' nLx at 10 "
    "corrected and the males' put on 1,000 births.",
)
