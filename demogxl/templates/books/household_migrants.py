"""Households by their number of migrants."""

from dataclasses import replace
from functools import partial

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.templates.formats import COUNT, ESTIMATE
from demogxl.templates.parts import fits
from demogxl.templates.parts.ages import X, either
from demogxl.templates.results import Ages, Results
from demogxl.templates.spec import Check, Column, Headline, Input, Setting, Table, Template

_FIT = "DG_FIT_MIGRANTS(migrants,households,model)"


def results(migrants: Ages, households: Array, model: str) -> Results:
    fitting = partial(dg.fit_migrants, migrants, households, model)
    fit, second = fitting(), "lambda" if model == "log-series" else "p"
    return fits.results(fitting, fit, ("alpha", second), alpha=row(fit, "alpha"), parameter=row(fit, second))


TEMPLATE = Template(
    name="household-migrants",
    title="Migrants per household",
    summary="A probability model of the number of migrants from a household.",
    inputs=(
        Input(q.MIGRANTS_FROM_HOUSEHOLD, "Migrants"),
        Input(q.HOUSEHOLDS, "Households", COUNT),
    ),
    needs=(("migrants", "households"),),
    rows=25,
    settings=(Setting("model", "Model", "log-series", ("log-series", "geometric", "negative-binomial")),),
    ways=either("[model]=1", row=("lambda", "p")),
    steps=(
        replace(X, title="Migrants|k"),
        Column("head", "SUMPRODUCT(([k:]<[x])*[value:2?]^[k:]/[k:])", "Sum for fewer migrants|Σ λ^j / j", ESTIMATE),
        Column("series", 'IF([model]>1,"",[value:1]*IFERROR(1+[head?]/LN(1-[value:2]),1*([x]=1)))',
            "Log series, this many or more|P(≥k)", ESTIMATE),
        Column("geometric", 'IF([model]=2,[value:1?]*(1-[value:2])^[x],"")', "Geometric, this many or more|P(≥k)",
            ESTIMATE),
        Column("binomial", 'IF([model]=3,BETADIST(1-[value:2?],MAX([x],1),[value:1]),"")',
            "Negative binomial, this many or more|P(≥k)", ESTIMATE),
        Column("S", "CHOOSE([model],[series],[geometric],[binomial])", "The model chosen|P(≥k)", ESTIMATE,
            first='IF([value:1]="","",1)'),
        *fits.expected("households"),
        *fits.parameters(_FIT, ['"alpha"', 'IF([model]=1,"lambda","p")']),
        Table([Column("k", list(range(1, 151)))], 150, guarded=False),
        Check("N([lower:1])>0", "The classes must start at 0; list every number of migrants."),
    ),
    headlines=(
        Headline("alpha", "Share of households at risk (α)", "[value:1]", f'DG_GET({_FIT},"alpha")', ESTIMATE),
        Headline("parameter", "λ of the log series, or p", "[value:2]", f'DG_GET({_FIT},"{{row}}")', ESTIMATE),
        *fits.goodness(_FIT),
    ),
    results=results,
    outputs=fits.OUTPUTS,
    charts=(fits.chart("Migrants from the household", "Households", "households"),),
    notes="A share α of households is at risk of sending migrants, and their number follows the model. The "
    "fit is by maximum likelihood. List every number from 0, even one that no household has; the last "
    f"is exact unless labelled like 7+. {fits.CHI_SQUARE} See Singh and Singh (2020), Rural out "
    "Migration at the Household Level.",
    source="Example: 664 households in north-eastern Bihar, India, 2009-10. Singh and Singh (2020), Table 1.",
)
