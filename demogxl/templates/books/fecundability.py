"""Fecundability from the months between marriage and the first conception."""

from dataclasses import replace
from functools import partial

from demogxl.cells.array_calls import alike, dg, row
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.probability_models.waiting import WAITS
from demogxl.templates.formats import COUNT, ESTIMATE, THOUSANDTHS
from demogxl.templates.parts import fits
from demogxl.templates.parts.ages import X, last
from demogxl.templates.parts.inputs import TEXTBOOK
from demogxl.templates.results import Ages, Results
from demogxl.templates.spec import Chart, Column, Headline, Input, Line, Setting, Template, Value

_YES_NO = ("no", "yes")
_FIT = 'DG_FIT_FIRST_CONCEPTION(months,women,model,method,"",sterile="yes",first_births="yes",pregnant="yes")'
_PARAMETERS = [
    '"mean_fecundability"',
    'CHOOSE([model],"p","a","rate","a")',
    'CHOOSE([model],"","b","","b")',
    'IF([sterile]=2,"sterile_share","")',
    'IF([pregnant]=2,"pregnant_share","")',
]
_WAITING = (
    "(1-[a])^[t]",
    "EXP(GAMMALN([b]+[t])+GAMMALN([a]+[b])-GAMMALN([b])-GAMMALN([a]+[b]+[t]))",
    "EXP(-[a]*[t])",
    "([b]/([b]+[t]))^[a]",
)


def _waiting(i: int, name: str) -> Column:
    formula = _WAITING[i].replace("[a]", "[value:2?]").replace("[b]", "[value:3]")
    return Column(f"S{i}", f'IF([model]={i + 1},{formula},"")', f"Still waiting, {name}|S(t)", ESTIMATE)


def _chance(key: str, waiting: str, title: str) -> Column:
    formula = f'IFERROR(1-([{waiting}+1]/[{waiting}])^(1/([x+1]-[x])),"")'
    return Column(key, formula, f"{title} monthly chance|p", THOUSANDTHS)


_CLOSED = "INDEX(women,1):INDEX(women,COUNT(women)-1)"


def results(
    months: Ages, women: Array, model: str, method: str, sterile: str, pregnant: str, first_births: str
) -> Results:
    shares = {"sterile": sterile == "yes", "pregnant": pregnant == "yes"}
    fitting = partial(dg.fit_first_conception, months, women, model, method, first_births=first_births == "yes",
        **shares)
    fit, gini = fitting(), None
    single = len(months) > 2 and months.lower[-1] - months.lower[0] == len(months) - 1
    if single and first_births == pregnant == "no" and alike(women[..., 0] > women[..., -2]):
        gini = dg.gini_fecundability(women[..., :-1])
    names = ("mean_fecundability", *WAITS[model].parameters, *(f"{name}_share" for name in shares if shares[name]))
    return fits.results(fitting, fit, names, mean_fecundability=row(fit, "mean_fecundability"),
        gini_fecundability=gini, sterile_share=row(fit, "sterile_share"))


TEMPLATE = Template(
    name="fecundability",
    title="Fecundability",
    summary="The monthly chance of conceiving, from women by months from marriage to the first conception.",
    inputs=(
        Input(q.WAITING_TIME, "Month of conception"),
        Input(q.WOMEN_CONCEIVING, "Women", COUNT),
    ),
    needs=(("months", "women"),),
    rows=40,
    settings=(
        Setting("model", "Model", "geometric", tuple(WAITS)),
        fits.METHOD,
        Setting("sterile", "Estimate a sterile share", "no", _YES_NO),
        Setting("pregnant", "and a share pregnant at marriage", "no", _YES_NO),
        Setting("first_births", "The months are to the first birth", "no", _YES_NO),
    ),
    steps=(
        replace(X, title="From month"),
        Column("t", "MAX([x]-[delay]-[counted_from],0)", "Months waited before it"),
        *(_waiting(i, name) for i, name in enumerate(WAITS)),
        Column("fecund", 'IF([value:1]="","",SUM([S0~S3])*(1-N([value:5])*([t]>0)))', "Of the fecund|S(t)", ESTIMATE),
        Column("S", "N([value:4])+(1-N([value:4]))*[fecund?]", "Of all women|S(t)", ESTIMATE),
        *fits.expected("women", "COUNT([value>1])"),
        Column("waiting", "[women]+N([waiting+1])", "Women still waiting|N", COUNT),
        _chance("observed_chance", "waiting", "Observed"),
        _chance("expected_chance", "S", "Expected"),
        # The open class has no width, and would dwarf the others in the chart.
        *(Column(f"{key}_monthly", f"[{key}?]/([x+1?]-[x])") for key in ("women", "E")),
        *fits.parameters(_FIT, _PARAMETERS),
        Value("last_month", f'IFERROR({last("women_monthly")},"")', "Women in the last closed month", COUNT),
        Value("delay", "9*([first_births]=2)", "Months from conception to the event"),
        Value("early", 'AND(OR([lower:1]=0,[lower:1]=[delay]),SUMIF([lower:],"<="&[delay],women)>0)'),
        Value("counted_from", "IF(IF([model]<3,[early],AND([lower:1]<>1,[lower:1]<>1+[delay])),0,1)",
            "The first month is numbered"),
    ),
    headlines=(
        Headline("mean_fecundability", "Mean fecundability", "[value:1]", f'DG_GET({_FIT},"mean_fecundability")',
            ESTIMATE),
        Headline("gini_fecundability", "Gini's estimate",
            "([women:1]-[last_month])/(SUM([women_monthly:])-[last_month])", f"DG_GINI_FECUNDABILITY({_CLOSED})",
            ESTIMATE, "AND([first_births]+[pregnant]=2,[oldest]-[lower:1]=[groups]-1,[groups]>2)",
            "[women:1]<=[last_month]"),
        Headline("sterile_share", "Sterile share", "[value:4]", f'DG_GET({_FIT},"sterile_share")', ESTIMATE,
            "[sterile]=2"),
        *fits.goodness(_FIT),
    ),
    results=results,
    outputs=fits.OUTPUTS,
    charts=(
        fits.chart("Month", "Women a month", "women_monthly", "E_monthly"),
        Chart("Among those still waiting", "x", "Month", ("expected_chance", Line("observed_chance", "points")),
            "Monthly chance"),
    ),
    notes="The first month is 1. The last class is open, and holds the women still waiting. In the geometric "
    "and exponential models all women are alike. In the other two they differ, so the chance falls as "
    "the more fecund conceive. Gini's estimate needs single months, and leans towards the women who "
    f"conceive early. {fits.CHI_SQUARE} See {TEXTBOOK}, §8.4.",
    source="Example: made up, near a beta-geometric distribution with a = 3 and b = 12.",
    example_settings={"model": "beta-geometric"},
)
