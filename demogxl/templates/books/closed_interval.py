"""Migrant couples' interval between births, and the fecundability and total fertility that it implies."""

from functools import partial

from demogxl.cells.array_calls import dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.templates.formats import DECIMAL, ESTIMATE, THOUSANDTHS
from demogxl.templates.parts import fits
from demogxl.templates.parts.ages import either, given
from demogxl.templates.results import Ages, Results
from demogxl.templates.spec import Column, Formula, Headline, Input, Setting, Table, Template, Value

_FIT = "DG_FIT_CLOSED_INTERVAL(years,couples,method)"
_AGES = given("first_age", "last_age", "months")
# A visit of w whole months and a fraction f brings a conception with the chance 1 − (1 − p)^w·(1 − f·p).
_MISSED = "(1-{0})^[w]*(1-[f]*{0})".format
_NEWTON = f"{{0}}+(1-(1-[visit])/({_MISSED('{0}')}))/([w]/(1-{{0}})+[f]/(1-[f]*{{0}}))".format
_FECUNDABILITY = (
    Column("assumed", [Formula("[value:1]"), *(0.15 + i / 20 for i in range(6))],
        "Share exposed: the fit's, or assumed|S", DECIMAL),
    Column("interval", "SUM([years_total:])/SUM(couples)", "Mean interval: the model's, or observed|E(X)", THOUSANDTHS,
        first="[mean]"),
    Column("visit", 'IFERROR(IF(N(months)>0,1/([interval]-1.25+[assumed])/(1-loss),""),"")', "Chance in a visit|p*",
        ESTIMATE),
    Column("p0", 'IF([visit?]<MIN(months,1),1-(1-[visit])^(1/-INT(-months)),"")', "First guess|p", ESTIMATE),
    *(Column(f"p{i}", _NEWTON(f"[p{i - 1}?]"), f"Newton's step {i}|p", ESTIMATE) for i in range(1, 7)),
    Column("p", _NEWTON("[p6?]"), "Monthly fecundability", THOUSANDTHS),
    Value("w", "INT(N(months))", "Whole months of a visit, w"),
    Value("f", "N(months)-[w]", "and the fraction, f"),
)


def _fertility(name: str, title: str, share: str) -> Headline:
    call = f"DG_MIGRANT_TFR(first_age,last_age,{{S}},{{visit}},months,{{loss}},{share})"
    return Headline(name, title, f"1+[left]*{share}/[tfr_interval]", call, when=_AGES)



def results(
    years: Ages, couples: Array, method: str, loss: float, months: float | None, first_age: float | None,
    last_age: float | None, assumed_exposed: float | None, assumed_visit: float | None,
) -> Results:
    fitting = partial(dg.fit_closed_interval, years, couples, method)
    fit, names = fitting(), ("exposed", "birth_probability")
    exposed, birth = (row(fit, name) for name in names)
    mean, found = dg.closed_interval_mean(exposed, birth), {}
    if months is not None:
        found["fecundability"] = dg.migrant_fecundability(mean, exposed, loss, months)
    if months is not None and first_age is not None and last_age is not None:
        share = exposed if assumed_exposed is None else assumed_exposed
        visit, lost = (birth / (1 - loss), loss) if assumed_visit is None else (assumed_visit, 0)
        tfr = partial(dg.migrant_tfr, first_age, last_age, share, visit, months, lost)
        found |= {"migrant_fertility": tfr(1), "migrant_fertility_paper": tfr()}
    return fits.results(fitting, fit, names, exposed=exposed, birth_probability=birth, mean_interval=mean, **found)


TEMPLATE = Template(
    name="closed-interval",
    title="Closed birth interval",
    summary="The fecundability and total fertility of migrant couples, from the years between two births.",
    inputs=(
        Input(q.CLOSED_INTERVAL, "Years between births"),
        fits.COUPLES,
    ),
    needs=(("years", "couples"),),
    rows=20,
    settings=(
        fits.METHOD,
        Setting("loss", "Share of conceptions lost", 0, most=0.9),
        Setting("months", "Months of the yearly visit", None, most=12),
        Setting("first_age", "For the TFR: age at marriage", None),
        Setting("last_age", "and age at the end of childbearing", None),
        Setting("assumed_exposed", "and S, if not the fit's", None, most=1),
        Setting("assumed_visit", "and chance of a birth, if not the fit's", None, most=1),
    ),
    ways=either('assumed_exposed=""', S=("exposed", "assumed_exposed"))
    | either('assumed_visit=""', visit=("birth_probability/(1-loss)", "assumed_visit"), loss=("loss", "0")),
    steps=(
        # The years are 1.25, 2.25, ..., however the classes are labelled.
        Column("x", 'IF([lower]="","",[#]+0.25)', "Years"),
        Column("years_total", "[x]*[couples]", "Years in all|x·O", "#,##0.00", total=True),
        Column("S", "(1-[value:1?]*[value:2])*(1-[value:2])^([x]-2.25)", "This long or longer|P(≥x)", ESTIMATE,
            first='IF([value:1]="","",1)'),
        *fits.expected("couples"),
        *fits.parameters(_FIT, ['"exposed"', '"birth_probability"']),
        Value("mean", "1.25+(1-[value:1?]*[value:2])/[value:2]", "Mean interval of the model", THOUSANDTHS),
        Value("chance", 'IF(assumed_visit="",[value:2?]/(1-loss),assumed_visit)', "For the TFR: chance in a visit",
            ESTIMATE),
        Value("u", 'IF(assumed_visit="",[value:2?],assumed_visit)', "and that it brings a birth", ESTIMATE),
        Value("tfr_interval", '1.25+1/[u?]-IF(assumed_exposed="",[value:1],assumed_exposed)', "Mean interval",
            THOUSANDTHS),
        Value("left", f'IF({_AGES},last_age-first_age-(1/[chance?]+9)/12,"")', "Years after the first birth",
            THOUSANDTHS),
        Table(_FECUNDABILITY, 7, "Fecundability"),
    ),
    headlines=(
        Headline("exposed", "Share exposed at the first visit (S)", "[value:1]", f'DG_GET({_FIT},"exposed")', ESTIMATE),
        Headline("birth_probability", "Chance that a visit brings a birth", "[value:2]",
            f'DG_GET({_FIT},"birth_probability")', ESTIMATE),
        Headline("mean_interval", "Mean interval of the model, years", "[mean]",
            "DG_CLOSED_INTERVAL_MEAN(exposed,birth_probability)", THOUSANDTHS),
        Headline("fecundability", "Monthly fecundability", "[p:1]",
            "DG_MIGRANT_FECUNDABILITY(mean_interval,exposed,loss,months)", THOUSANDTHS, given("months")),
        _fertility("migrant_fertility", "TFR, absence counted once", "1"),
        _fertility("migrant_fertility_paper", "TFR, Priti and Singh's formula", "months/24"),
        *fits.goodness(_FIT),
    ),
    results=results,
    outputs=fits.OUTPUTS,
    charts=(fits.chart("Years between births", "Couples", "couples"),),
    notes="The husband comes home once a year, so intervals are 1.25, 2.25, ... years; the last class is "
    "open. A share S of wives can conceive at the first visit, and all at later ones. The sheet Fecundability also "
    f"takes S as known and matches the observed mean. {fits.CHI_SQUARE} See Yadava, Yadava, Kushwaha "
    "and Yadava (1993), Estimation of Fecundability of Migrated Couples.\n"
    "The TFR is the first birth plus the remaining years over the mean interval. Priti and Singh "
    "(Birth Interval Approach to Estimate the Total Fertility Rate of Migrant Couples) also scale "
    "those years by months / 24. That counts the husband's absence twice, since the interval already "
    "allows for it.",
    source="Example: 106 migrant couples in rural Uttar Pradesh, India, 1978. Yadava and others (1993), Table "
    "2. The values for the TFR are Priti and Singh's.",
    example_settings={
        "loss": 0.1,
        "months": 2,
        "first_age": 21,
        "last_age": 40,
        "assumed_exposed": 0.35,
        "assumed_visit": 0.414,
    },
)
