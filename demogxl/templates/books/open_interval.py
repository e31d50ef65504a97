"""Conception rates of migrant and resident couples, from the years since the last birth."""

from dataclasses import replace
from functools import partial

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.templates.formats import ESTIMATE
from demogxl.templates.parts import fits
from demogxl.templates.parts.ages import X, given
from demogxl.templates.results import Ages, Results
from demogxl.templates.spec import Check, Column, Headline, Input, Setting, Template

_RESTS = "short_rest*{1;0}+long_rest*{0;1},{0;1}+short_rest_share*{1;-1}"
_FIT = f'DG_FIT_OPEN_INTERVAL(years,couples,migrant_share,method,"",{_RESTS})'
_GROUPS = {"migrant": "[value:1?]", "resident": "[value:2?]"}


def _waiting(group: str, rate: str, rest: str) -> Column:
    h = f"{rest}_rest"
    formula = f"({rate}*MAX({h}-[x],0)+EXP(-{rate}*MAX([x]-{h},0)))/(1+{rate}*{h})"
    return Column(f"{group}_{rest}", formula, f"{group.capitalize()}s, {rest} rest|1 − F(x)", ESTIMATE)


def _mixed(group: str) -> Column:
    formula = f"short_rest_share*[{group}_short?]+(1-short_rest_share)*[{group}_long]"
    return Column(group, formula, f"All {group}s|1 − F(x)", ESTIMATE)



def results(
    years: Ages, couples: Array, migrant_share: float, method: str, short_rest: float, long_rest: float,
    short_rest_share: float, months: float | None,
) -> Results:
    fitting = partial(dg.fit_open_interval, years, couples, migrant_share, method,
        rest_periods=[short_rest, long_rest], rest_shares=[short_rest_share, 1 - short_rest_share])
    fit = fitting()
    rates = {f"rate_{group}": row(fit, f"rate_{group}") for group in _GROUPS}
    migrant = None if months is None else dg.monthly_fecundability(rates["rate_migrant"], months)
    return fits.results(fitting, fit, list(rates), **rates, fecundability_migrant=migrant,
        fecundability_resident=dg.monthly_fecundability(rates["rate_resident"], 12))


TEMPLATE = Template(
    name="open-interval",
    title="Open birth interval",
    summary="The conception rates of migrant and resident couples, from the years since the last birth.",
    inputs=(
        Input(q.OPEN_INTERVAL, "Years since the last birth"),
        fits.COUPLES,
    ),
    needs=(("years", "couples"),),
    settings=(
        Setting("migrant_share", "Share with a migrant husband", None, most=1, required=True),
        fits.METHOD,
        Setting("short_rest", "Short rest period, years", 1),
        Setting("long_rest", "Long rest period, years", 1.75),
        Setting("short_rest_share", "Share with the short one", 0.3, most=1),
        Setting("months", "Migrants' months at home a year", None, most=12),
    ),
    steps=(
        replace(X, title="From years"),
        *(_waiting(group, rate, rest) for group, rate in _GROUPS.items() for rest in ("short", "long")),
        *map(_mixed, _GROUPS),
        Column("S", "migrant_share*[migrant?]+(1-migrant_share)*[resident]", "All couples|1 − F(x)", ESTIMATE),
        *fits.expected("couples"),
        *fits.parameters(_FIT, [f'"rate_{group}"' for group in _GROUPS]),
        Check("N([lower:1])>0", "The classes must start at 0 years."),
    ),
    headlines=(
        *(
            Headline(f"rate_{group}", f"Conceptions a year, {group}s", rate, f'DG_GET({_FIT},"rate_{group}")', ESTIMATE)
            for group, rate in _GROUPS.items()
        ),
        Headline("fecundability_migrant", "Monthly fecundability, migrants", "[value:1]/months",
            "DG_MONTHLY_FECUNDABILITY(rate_migrant,months)", ESTIMATE, given("months")),
        Headline("fecundability_resident", "Monthly fecundability, residents", "[value:2]/12",
            "DG_MONTHLY_FECUNDABILITY(rate_resident,12)", ESTIMATE),
        *fits.goodness(_FIT),
    ),
    results=results,
    outputs=fits.OUTPUTS,
    charts=(fits.chart("Years since the last birth, from", "Couples", "couples"),),
    notes="After each birth comes a rest period of pregnancy and amenorrhoea, and then conception at a "
    "steady rate, one for migrants and one for residents. The last class is open. The paper's 0.27 and "
    f"0.58 are by moments, and fit less well than maximum likelihood (mle). {fits.CHI_SQUARE} See "
    "Sharma, A Study of Relationship Between Migration and Fertility.",
    source="Example: 1,290 couples married 10 to 19 years, in a rural survey in India, 1978. Sharma, Table 1.",
    example_settings={"migrant_share": 0.12, "months": 2},
)
