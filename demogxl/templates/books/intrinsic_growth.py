"""Lotka's intrinsic rate of growth, with the steps of its iteration."""


from demogxl.cells.array_calls import dg, row
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.templates.formats import RATE, THOUSANDTHS
from demogxl.templates.parts import doubts, fertility
from demogxl.templates.parts.ages import AGES, MID
from demogxl.templates.parts.inputs import ASFR, MATERNITY, MOTHERS_AGE, NLX, PER, SRB, TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Column, Headline, Line, Output, Setting, Table, Template, Value

_ARGUMENTS = "age,{rates},nLx,{srb}"
_STEPS = 8
_ITERATION = (
    Column("i", "[#]-1", "The textbook's step|n"),
    Column("r_n", "[r_n-1]+([y-1]-1)/generation", "Trial rate|r + (y−1)/T", "0.0000000", first="LN([R0])/generation"),
    Column("y", "SUMPRODUCT([φ:],EXP(-[r_n]*[middle:]))", "Lotka's sum|y(r)", "0.0000000"),
)


def _measure(name: str, title: str, formula: str) -> Headline:
    return Headline(name, title, formula, f'DG_GET(DG_REPRODUCTION({_ARGUMENTS},per),"{name}")')



def results(
    age: Ages, nLx: Array, asfr: Filled, maternity: Filled, srb: float, per: float, generation: float
) -> Results:
    f = fertility.daughters_per_woman(age, asfr, maternity, srb, per)
    given = (age, f, nLx, 0)
    measures, steps = dg.reproduction(*given), dg.lotka_steps(*given, generation, _STEPS)
    return Results(
        {"maternity": f, "net_maternity": dg.nrr_by_age(*given)},
        {"Iteration": {header: steps[header] for header in ("step", "r", "y")}},
        doubts=cautions.of_tfr(2 * f @ age.n, age),  # a son for each daughter
        intrinsic_rate=row(measures, "r"),
        first_order_rate=dg.intrinsic_rate(*given, "first-order"),
        net_reproduction=row(measures, "nrr"),
        gross_reproduction=row(measures, "grr"),
        **{name: row(measures, name) for name in ("generation_length", "mean_age_net", "mean_age_stable")},
    )


TEMPLATE = Template(
    name="intrinsic-growth",
    title="Intrinsic growth",
    summary="The rate at which a population would grow if its fertility and mortality lasted.",
    inputs=(MOTHERS_AGE, NLX, ASFR, MATERNITY),
    needs=(("age", "nLx", "asfr"), ("age", "nLx", "maternity")),
    rows=40,
    settings=(SRB, PER, Setting("generation", "Generation assumed in the steps", 27.5, least=15, most=50)),
    ways=fertility.SCHEDULE_WAYS,
    steps=(
        *AGES,
        MID,
        *fertility.per_birth("nLx", "Years lived per girl born|nLa",
            "SUM(INDEX(asfr,[groups]),INDEX(maternity,[groups]))=0"),
        *fertility.DAUGHTERS,
        Column("φ", "[nLx_0]*[f]", "Net maternity|nLa·nma", RATE, total=True),
        *(
            Column(f"term_{i}", f"EXP(-[r_n:{i + 1}]*[mid])*[φ]", f"At r of step {i}|φ·exp(−r·mid)", RATE, True)
            for i in range(5)
        ),
        Value("R0", "SUM([φ:])", "Net reproduction rate, R0", RATE),
        Value("μ", "SUMPRODUCT([mid:],[φ:])/[R0]", "Mean age of net maternity, μ", THOUSANDTHS),
        *fertility.whole_schedule(),
        Table(_ITERATION, _STEPS + 1),
        *fertility.lotka(),
        doubts.of_tfr("2*SUMPRODUCT([n:],[f:])"),
    ),
    headlines=(
        Headline("intrinsic_rate", "Intrinsic growth rate r, a year", "[trial:7]",
            f'DG_INTRINSIC_RATE({_ARGUMENTS},"exact",per)', RATE),
        Headline("first_order_rate", "r to the first order, ln NRR / μ", "LN([R0])/[μ]",
            f'DG_INTRINSIC_RATE({_ARGUMENTS},"first-order",per)', RATE),
        Headline("net_reproduction", "Net reproduction rate (NRR)", "SUM([φ:])", f"DG_NRR({_ARGUMENTS},per)",
            THOUSANDTHS),
        Headline("gross_reproduction", "Gross reproduction rate (GRR)", "SUMPRODUCT([n:],[f:])",
            "DG_GRR(age,{rates},{srb},per)", THOUSANDTHS),
        _measure("generation_length", "Length of a generation (T)", "IF(ABS([r])<1E-6,([μ]+[A])/2,LN([R0])/[r])"),
        _measure("mean_age_net", "Mean age of net maternity (μ)", "SUMPRODUCT([mid:],[φ:])/[R0]"),
        _measure("mean_age_stable", "Mean age of mothers when stable", "[mothers:7]"),
    ),
    results=results,
    outputs=(
        *fertility.MATERNITY_OUTPUTS,
        Output("step", "i", q.LABEL, table="Iteration"),
        Output("r", "r_n", table="Iteration"),
        Output("y", "y", table="Iteration"),
    ),
    charts=(
        Chart("Net maternity", "mid", "Age", (Line("φ", "both"),), "Daughters per newborn girl"),
        Chart("The iteration", "i", "Step", (Line("r_n", "both"),), "Trial rate r", "0.0000"),
    ),
    notes="Give births of both sexes as asfr, or daughters only as maternity. Net maternity φ is the "
    "daughters per woman times nLx / l0, and sums to the NRR. The rate r makes Lotka's sum y = Σ "
    "φ·exp(−r·mid) equal to 1.\n"
    "The textbook's steps start from ln NRR / T and add (y − 1) / T each time; the T assumed changes "
    f"the path, not the result. Newton's steps reach the same r to all its digits. See {TEXTBOOK}, "
    "§5.3.",
    source="Example: India, 1971-72, from the Registrar General, as given in the textbook (§5.3.4).",
)
