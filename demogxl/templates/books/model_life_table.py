"""A Coale-Demeny or United Nations model life table, and Brass's logit fit of survivors to it."""

from dataclasses import replace

import numpy as np

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.errors import require
from demogxl.core.kinds import SEX_ALIASES
from demogxl.core.model_tables.families import FAMILIES, INDICES
from demogxl.templates.formats import COUNT, RATE, THOUSANDTHS
from demogxl.templates.parts import life_tables
from demogxl.templates.parts.ages import above_zero, filled
from demogxl.templates.parts.inputs import LX, RADIX, TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results, beside
from demogxl.templates.spec import Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_SEXES = ("female", "male")

_AGES = [0, 1, *range(5, 105, 5)]
_MODEL = "DG_MODEL_LIFE_TABLE(family,sex,entry_value,entry_index,radix)"
_STANDARD = f'LOOKUP(DG_GET(DG_AGES(age),"age"),{{{";".join(map(str, _AGES))}}},DG_GET({_MODEL},"lx"))/radix'
_TABLE = (
    Column("x", 'IF([model_m]="","",[model_age])', "Exact age"),
    life_tables.WIDTH,
    Column("m", f'DG_GET({_MODEL},"nMx",[x])', "Death rate (add-in)|nMx", RATE),
    Column("a", f'DG_GET({_MODEL},"nax",[x])', "Years lived by those dying (add-in)|nax", THOUSANDTHS),
    *life_tables.survivors("radix"),
    *life_tables.survival_ratio("x", "n"),
    Column("brass_l", "IF([x]=0,radix,radix/(1+EXP(2*[α?])*(radix/[l]-1)^[β]))", "Brass's fit to your data|fitted lx",
        COUNT),
    Value("model_m", f'IFERROR(DG_GET({_MODEL},"nMx",0),"")'),
)


def _parameter(name: str, key: str) -> Headline:
    call = f'DG_GET(DG_FIT_BRASS_LOGIT(age,lx,{_STANDARD}),"{name}")'
    return Headline(name, f"Brass's {key}, against this model", f"[{key}]", call, THOUSANDTHS, filled("lx"))


def results(
    age: Ages | None, lx: Filled, family: str, sex: str, entry_index: str, entry_value: float, radix: float
) -> Results:
    table = dg.model_life_table(family, sex, entry_value, entry_index, radix)
    found = life_tables.measures(table)
    if age is None:
        return Results(table, **found)
    cure = "the model has survivors at ages 0, 1, 5, 10, ..., 100 only; leave this age out"
    require(np.isin(age.lower, _AGES), "age", age.lower, cure)
    fit = dg.fit_brass_logit(age, lx, beside(age.lower, table)["lx"] / radix)
    alpha, beta = row(fit, "alpha"), row(fit, "beta")
    fitted = dg.brass_lx(_AGES, alpha, beta, table["lx"], radix)
    return Results(table | {"fitted_lx": fitted}, alpha=alpha, beta=beta, **found)


TEMPLATE = Template(
    name="model-life-table",
    title="Model life table",
    summary="A model life table for any level of mortality; with observed survivors, Brass's fit to it.",
    inputs=(Input(q.EXACT_AGE, "Exact age (optional)"), replace(LX, title="Observed survivors (optional)")),
    needs=(("age", "lx"),),
    optional=True,
    settings=(
        Setting("family", "Family", "west", FAMILIES),
        Setting("sex", "Sex", None, _SEXES, {k: v for k, v in SEX_ALIASES.items() if v in _SEXES}, required=True),
        Setting("entry_index", "Chosen by", "e0", INDICES),
        Setting("entry_value", "Its value", None, required=True),
        RADIX,
    ),
    steps=(
        Column("exact", 'IF([model_m]="","",[lower])', "Exact age|x"),
        Column("Y", 'IF([exact]=0,"",LN([births]/[lx]-1)/2)', "Its logit", THOUSANDTHS),
        Column("standard", "LOOKUP([exact],[x:],[l:])/radix", "Model's share alive|ls", RATE),
        Column("Ys", 'IF([exact]=0,"",LN(1/[standard]-1)/2)', "Model's logit", THOUSANDTHS),
        Column("fitted", "[births]/(1+EXP(2*([α]+[β]*[Ys?])))", "Fitted survivors|lx", "[<=1]0.00000;#,##0"),
        Value("births", "IF([exact:1?]=0,[lx:1],10^MAX(0,-INT(-LOG10([lx:1]))))", "Births behind your survivors",
            COUNT),
        Value("β", 'IF(COUNT([Y:])>1,SLOPE([Y:],[Ys:]),"")', "Slope of Y on Ys (β)", THOUSANDTHS),
        Value("α", "AVERAGE([Y:])-[β?]*AVERAGE([Ys:])", "Intercept (α)", THOUSANDTHS),
        Table(_TABLE, len(_AGES)),
        Table([Column("model_age", _AGES)], len(_AGES), guarded=False),
        Check('[x:1]=""', "The model needs the demogxl add-in; install it, or save this file and run demogxl recalc."),
        Check("([in_model]=0)", "the model has survivors at ages 0, 1, 5, 10, ..., 100 only; leave this age out."),
        Table([Column("in_model", "SUMPRODUCT(--([model_age:]=[lower?]))")], guarded=False),
        above_zero("lx"),
        Check("([lx+1]>[lx])", "lx rises in the next row; check the column and its order."),
    ),
    headlines=(
        *life_tables.headlines(table=_MODEL, ages="model_age"),
        _parameter("alpha", "α"),
        _parameter("beta", "β"),
    ),
    results=results,
    outputs=(
        Output("age", "x", q.AGE),
        *(replace(output, corrects=("lx",)) if output.quantity else output for output in life_tables.OUTPUTS),
        Output("Sx", "Sx"),
        Output("fitted_lx", "brass_l"),
    ),
    charts=(
        replace(life_tables.SURVIVORS, y=(Line("l", name="Model"), Line("brass_l", name="Brass's fit"))),
        life_tables.DEATH_RATES,
    ),
    notes="The table is computed from the coefficients of Coale and Demeny (1983), Regional Model Life "
    "Tables and Stable Populations, or United Nations (1982), Model Life Tables for Developing "
    "Countries. Give a chance of dying per person, not per 1,000. Observed survivors are optional: "
    "their logits, 0.5·ln((1 − l) / l), are fitted as α + β times the model's, so a lower α is lower "
    f"mortality. See {TEXTBOOK}, §10.6.",
    source="Example: Coale and Demeny's West females at level 13. The observed survivors are made up.",
    example_settings={"sex": "female", "entry_index": "level", "entry_value": 13},
)
