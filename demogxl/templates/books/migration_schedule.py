"""Rogers and Castro's schedule fitted to migration rates by age."""

from demogxl.core import quantities as q
from demogxl.core.model_schedules.migration import SCHEDULES
from demogxl.templates.formats import COUNT, RATE, TENTHS
from demogxl.templates.parts import curves
from demogxl.templates.parts.ages import either, filled
from demogxl.templates.parts.inputs import AGE, PER, POPULATION
from demogxl.templates.spec import Column, Headline, Input, Setting, Template

_FITS = (
    "DG_FIT_ROGERS_CASTRO(age,DG_MIGRATION_RATE(migrants,population,1),model,population)",
    'DG_FIT_ROGERS_CASTRO(age,rates,model,"","",per)',
)


def _peak(first: int) -> str:
    a, alpha, mu, rise = (f"[value:{first + i}]" for i in range(4))
    return f"{a}*EXP(-{alpha}*([mid]-{mu})-EXP(MIN(-{rise}*([mid]-{mu}),9)))"


_TERMS = (
    Column("child", "[value:1?]*EXP(-[value:2]*[mid])", "With their parents|a1·exp(−α1·x)", RATE),
    Column("labour", f"IF([child?]>=0,{_peak(3)})", "Young adults|peak", RATE),
    Column("retiring", f"IF([model]=2,{_peak(8)},0*[child?])", "At retirement|peak", RATE),
    Column("elderly", "IF([model]=3,[value:8]*EXP([value:9]*[mid]),0*[child?])", "In old age|a4·exp(λ4·x)", RATE),
    Column("fitted", "[child?]+[labour]+[retiring]+[elderly]+[value:7]", "Fitted, with the constant|m", RATE),
    Column("error", "[observed?]-[fitted?]", "Observed less fitted|e", RATE),
)

TEMPLATE = Template(
    name="migration-schedule",
    title="Migration by age",
    summary="Rogers and Castro's model schedule through migration rates by age.",
    inputs=(
        AGE,
        Input(q.MIGRATION_RATE, "Migration rate", RATE),
        Input(q.MOVES, "Or: migrants", COUNT),
        POPULATION,
    ),
    needs=(("age", "migrants", "population"), ("age", "rates")),
    rows=101,
    settings=(Setting("model", "Schedule", "basic", tuple(SCHEDULES)), PER),
    ways=either(filled("migrants"), fit=_FITS),
    steps=curves.steps(_FITS, SCHEDULES, "rates", "migrants", *_TERMS),
    headlines=(
        Headline("labour_age", "Place of the young adults' peak (μ2)", "[value:5]", 'DG_GET({fit},"mu2")', TENTHS),
        Headline("labour_rise", "Its rise (λ2)", "[value:6]", 'DG_GET({fit},"lambda2")', RATE),
        Headline("labour_fall", "Its fall (α2)", "[value:4]", 'DG_GET({fit},"alpha2")', RATE),
        Headline("peak_age", "Age at its top", "[value:5]+LN([value:6]/[value:4])/[value:6]",
            "labour_age+LN(labour_rise/labour_fall)/labour_rise", TENTHS),
        *curves.goodness("migrants", "error", "observed"),
    ),
    charts=curves.charts("Moves per person", log=False),
    notes="Give gross rates, in or out, from childhood on; net rates do not have this shape. A group labelled open is "
    "left out. Migrants and population are fitted by Poisson likelihood, and rates by least squares.\n"
    "A peak is a·exp(−α(x − μ) − exp(−λ(x − μ))). The schedule retirement adds a second one, and elderly a rise in "
    "old age. See Rogers and Castro (1981), Model Migration Schedules.",
    source="Example: made up, by drawing moves at the rates of Rogers and Castro's typical schedule.",
)
