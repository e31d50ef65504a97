"""Brass's P/F ratio method."""

from dataclasses import replace

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.consistency import require_one_of
from demogxl.core.errors import require
from demogxl.core.indirect_fertility.pf_ratio import AGE_SHIFT, INTERPOLATION
from demogxl.templates.formats import COUNT, ESTIMATE, THOUSANDTHS
from demogxl.templates.parts import doubts, fertility
from demogxl.templates.parts.ages import AGES, either, filled, only_one
from demogxl.templates.parts.inputs import ASFR, BIRTHS, MOTHERS_AGE, PER, TEXTBOOK, WOMEN
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Line, Output, Setting, Table, Template, Value

_CALL = "DG_PF_TFR(age,{rates},{P},method,{adjust}{per})"
_COEFFICIENTS = [
    (*survey, *birth, *shift)
    for survey, birth, shift in zip(*INTERPOLATION.values(), (*AGE_SHIFT, (0, 0, 0)), strict=True)
]
_KEYS = ("a1", "b1", "c1", "a2", "b2", "c2", "x1", "y1", "z1")
_OF = "INDEX([{}:],[i?])".format
_ADJUSTING = [
    (
        f"adjust_to-adjust_from={5 * count - 1}",
        "adjust_from" + f"+{{{';'.join(map(str, range(0, 5 * count, 5)))}}}" * (count > 1),
    )
    for count in (3, 1, 2, 4, 5, 6, 7)
]


def results(
    age: Ages, asfr: Filled, parity: Filled, women: Filled, births: Filled, children_ever_born: Filled, method: str,
    adjust_from: float, adjust_to: float, per: float,
) -> Results:
    require_one_of("mean parities or children ever born", parity, children_ever_born)
    whole = adjust_from % 5 == 0 and adjust_to % 5 == 4 and adjust_to > adjust_from
    require(whole, "adjust_to", adjust_to, "the ages to adjust by must span whole groups, such as from 20 to 34")
    f = fertility.rates_per_woman(age, births, women, asfr, per)
    parity = dg.mean_ceb(children_ever_born, women) if parity is None else parity
    arguments = (age, f, parity, method, np.arange(adjust_from, adjust_to, 5).tolist())
    table, adjusted, reported = dg.pf_ratio(*arguments), dg.pf_tfr(*arguments), dg.tfr(age, f)
    return Results({"asfr": f, "mean_ceb": parity, **table}, adjusted_fertility=adjusted,
        reported_fertility=reported, adjustment=adjusted / reported, doubts=cautions.of_tfr(adjusted, age))


TEMPLATE = Template(
    name="pf-ratio",
    title="P/F ratio",
    summary="Fertility rates corrected by Brass's P/F ratio, from recent births and children ever born.",
    inputs=(
        MOTHERS_AGE,
        ASFR,
        Input(q.MEAN_PARITY, "Mean parity"),
        replace(WOMEN, title="Or: women"),
        BIRTHS,
        Input(q.CHILDREN_EVER_BORN, "Children ever born, in all", COUNT),
    ),
    needs=(
        ("age", "asfr", "parity"),
        ("age", "women", "births", "children_ever_born"),
        ("age", "women", "births", "parity"),
    ),
    rows=12,
    settings=(
        Setting("method", "Mother's age taken at, or method", "survey", ("survey", "birth", "cumulative")),
        Setting("adjust_from", "Adjust by the ratios from age", 20, least=15, most=45, whole=True),
        Setting("adjust_to", "to age", 34, least=19, most=49, whole=True),
        PER,
    ),
    ways={
        **fertility.COUNTED_WAYS,
        **either(filled("parity"), P=("parity", "DG_MEAN_CEB(children_ever_born,women)")),
        "adjust": _ADJUSTING,
    },
    steps=(
        *AGES,
        *fertility.counted_rates("Reported rate|f(i)"),
        Column("Φ", "N([Φ-1])+[n]*[f]", "Cumulated rates|Φ(i)", THOUSANDTHS),
        Column("i", 'IF(AND([x]>=15,[x]<50,[method]<3),[x]/5-2,"")', "Manual X's group"),
        *(
            Column(key, f"CHOOSE([method],{_OF(f'{key}1')},{_OF(f'{key}2')})", f"Coefficient|{key}(i)", ESTIMATE)
            for key in "abc"
        ),
        Column("within", "[a]*[f]+[b]*IF([i?]=7,[f-1],[f+1])+[c]*[TFR]", "Births so far in the group", THOUSANDTHS),
        Column("F", 'IF([method]=3,[Φ],N([Φ-1])+IF([i]="",[n]*[f]/2,[within]))', "Parity that the rates give|F(i)",
            THOUSANDTHS),
        Column("P", 'IF(COUNT(parity),IF([parity]="","",[parity]),[children_ever_born]/[women])', "Mean parity|P(i)",
            THOUSANDTHS),
        Column("PF", 'IF([F]>0,[P?]/[F],"")', "P/F ratio|P / F", THOUSANDTHS),
        Column("chosen", 'IF(AND([x]>=adjust_from,[x]<adjust_to,MOD([x],5)=0),[PF],"")', "Ratios chosen|P / F",
            THOUSANDTHS),
        Column("weight", f"{_OF('x1')}+({_OF('y1')}*[f]+{_OF('z1')}*N([f+1]))/[TFR]",
            "Share of the next group's rate|w(i)", ESTIMATE),
        Column("moved", "IF([method]=1,[weight?]*N([f+1]),0)", "From the next group, for half a year", ESTIMATE),
        Column("adjusted", "[K]*([f]+N([moved])-N([moved-1]))", "Adjusted rate|K·f", ESTIMATE, total=True),
        Value("TFR", "SUMPRODUCT([n:],[f:])", "Reported TFR", THOUSANDTHS),
        Value("K", "AVERAGE([chosen:])", "Mean of the ratios chosen, K", THOUSANDTHS),
        Table([*map(Column, _KEYS, zip(*_COEFFICIENTS, strict=True))], 7, guarded=False),
        only_one(("parity", "children_ever_born"), "mean parities or children ever born"),
        Check("OR(MOD(adjust_from,5)<>0,MOD(adjust_to,5)<>4,adjust_to<adjust_from)",
            "The ages to adjust by must span whole groups, such as from 20 to 34."),
        Check("([parity]>20)",
            "a mean parity is above 20; put totals under children_ever_born, with the women beside them."),
        Check('AND([method]<3,[groups],COUNTIFS([lower:],">=15",[lower:],"<50",[width:],5)*COUNTIF([lower:],15)<7)',
            "Manual X's coefficients are for the seven groups 15-19 to 45-49; give those, or choose cumulative."),
        Check("AND([lower:1]>=20,N([f:1])>0)", fertility.STARTS_YOUNG.message),
        Check('COUNTIF([chosen:],">0")<(adjust_to+1-adjust_from)/5',
            "Each group to adjust by needs births and a parity above 0; choose other ages."),
        Check("([adjusted]<0)", "the rates are too uneven for Manual X's half-year shift; check them around this age."),
        doubts.of_tfr("[K]*[TFR]"),
    ),
    headlines=(
        Headline("adjusted_fertility", "Adjusted TFR", "[K]*[TFR]", _CALL, THOUSANDTHS),
        Headline("reported_fertility", "Reported TFR", "SUMPRODUCT([n:],[f:])", "DG_TFR(age,{rates}{per})",
            THOUSANDTHS),
        Headline("adjustment", "Factor: the mean P/F", "AVERAGE([chosen:])", "adjusted_fertility/reported_fertility",
            THOUSANDTHS),
    ),
    results=results,
    outputs=(
        Output("asfr", "f"),
        Output("mean_ceb", "P", q.MEAN_PARITY),
        Output("F", "F"),
        Output("PF", "PF"),
        Output("asfr_adjusted", "adjusted", q.ASFR, corrects=("asfr", "births")),
    ),
    charts=(
        Chart("Fertility by age", "middle", "Age", (Line("f", "both"), Line("adjusted", "both")), "Births per woman"),
        Chart("P/F ratios", "middle", "Age", (Line("PF", "both"),), "P / F"),
    ),
    notes="Recent births give the age pattern of fertility, and young women's parities its level. The rates "
    "are multiplied by the mean P/F of the ages chosen. The methods survey and birth interpolate F as "
    "in United Nations (1983), Manual X, for mothers classed by age at the survey or at the birth. The "
    "method cumulative sums the rates to the end of each group, as the textbook does, and gives lower "
    "ratios. Ratios that rise with age suggest falling fertility, which the method does not allow for. "
    f"See {TEXTBOOK}, §7.5.5.",
    source="Example: the textbook's hypothetical population (§7.5.5), with its five-year rates divided by 5.",
    example_settings={"method": "cumulative", "adjust_from": 25, "adjust_to": 29},
)
