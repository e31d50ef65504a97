"""Rogers and Castro's schedule fitted to migration rates by age."""


import numpy as np

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.consistency import require_one_of
from demogxl.core.model_schedules.migration import SCHEDULES, labour_peak_age
from demogxl.templates.formats import COUNT, RATE, TENTHS
from demogxl.templates.parts import curves, fits
from demogxl.templates.parts.ages import either, filled
from demogxl.templates.parts.inputs import AGE, PER, POPULATION
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Column, Headline, Input, Output, Setting, Template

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


def results(age: Ages, rates: Filled, migrants: Filled, population: Filled, model: str, per: float) -> Results:
    require_one_of("rates, or migrants and population", rates, (migrants, population))
    observed = rates / per if migrants is None else dg.migration_rate(migrants, population, 1)
    fit, schedule = dg.fit_rogers_castro(age, observed, model, population), SCHEDULES[model]
    table, closed = fits.estimates(fit, list(schedule.bounds)), np.arange(len(age)) < len(age) - age.open_label
    expected = schedule.equation(age.mid, *table["value"].T[..., None])
    peak, rise, fall = (row(fit, name) for name in ("mu2", "lambda2", "alpha2"))
    tests = {"r_squared": "r_squared"} if migrants is None else {"chi_square": "chi2", "p_value": "p_value"}
    return Results(
        {"migration_rate": observed, "observed": np.where(closed, observed, np.nan), "expected": expected},
        {fits.PARAMETERS: table},
        labour_age=peak, labour_rise=rise, labour_fall=fall, peak_age=labour_peak_age(peak, rise, fall),
        **{name: row(fit, label) for name, label in tests.items() if closed.sum() > len(schedule.bounds)},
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
    settings=(Setting("model", "Schedule", "basic", tuple(SCHEDULES), header="Schedule"), PER),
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
    results=results,
    outputs=(Output("observed", "observed"), Output("expected", "fitted"), *fits.PARAMETER_OUTPUTS),
    charts=curves.charts("Moves per person", log=False),
    notes="Give gross rates, in or out, from childhood on; net rates do not have this shape. A group labelled open is "
    "left out. Migrants and population are fitted by Poisson likelihood, and rates by least squares.\n"
    "A peak is a·exp(−α(x − μ) − exp(−λ(x − μ))). The schedule retirement adds a second one, and elderly a rise in "
    "old age. See Rogers and Castro (1981), Model Migration Schedules.",
    source="Example: made up, by drawing moves at the rates of Rogers and Castro's typical schedule.",
)
