"""Bongaarts's proximate determinants of fertility."""

from dataclasses import replace

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.consistency import require_one_of
from demogxl.core.indirect_fertility.bongaarts import require_one_width, within_marriage
from demogxl.templates.formats import DECIMAL, ESTIMATE, THOUSANDTHS
from demogxl.templates.parts import doubts, fertility
from demogxl.templates.parts.ages import AGES, either, filled, only_one
from demogxl.templates.parts.inputs import ASFR, MOTHERS_AGE, PER, TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import (
    Bars,
    Check,
    Column,
    Formula,
    Headline,
    Input,
    Output,
    Setting,
    Table,
    Template,
    Value,
)

_NAMES = ("TF", "TNM", "TM", "TFR")
_LEVELS = (
    Column("level", _NAMES, "Level"),
    Column("index", [1, *map(Formula, ("[Ci]", "[Cc]*[Ca]", "[Cm]"))], "The level above, times", THOUSANDTHS),
    Column("births", "[births-1]*[index]", "Births per woman", DECIMAL, first="fecundity*[index]"),
)
_INDICES = {
    "marriage": ("Cm", "SUM([f:])/SUM([g:])", "DG_BONGAARTS_CM(share_married,{g})"),
    "contraception": ("Cc", "1-1.08*prevalence*effectiveness", "DG_BONGAARTS_CC(prevalence,effectiveness)"),
    "abortion": (
        "Ca",
        "[TFR]/([TFR]+0.4*(1+prevalence)*abortion_rate)",
        "DG_BONGAARTS_CA(total_fertility,abortion_rate,prevalence)",
    ),
    "infecundability": ("Ci", "20/(18.5+infecundable_months)", "DG_BONGAARTS_CI(infecundable_months)"),
}


def results(
    age: Ages, share_married: Array, marital_rate: Filled, asfr: Filled, prevalence: float, effectiveness: float,
    infecundable_months: float, abortion_rate: float, fecundity: float, per: float,
) -> Results:
    require_one_of("marital fertility rates or those of all women", marital_rate, asfr)
    require_one_width(age)
    dg.tfr(age, marital_rate if asfr is None else asfr, per)  # for its checks, which name the unit given
    g = (marital_rate if asfr is None else within_marriage(age, share_married, asfr)) / per
    cm, total = dg.bongaarts_cm(share_married, g), dg.tfr(age, share_married * g)
    cc, ci = dg.bongaarts_cc(prevalence, effectiveness), dg.bongaarts_ci(infecundable_months)
    ca = dg.bongaarts_ca(total, abortion_rate, prevalence)
    index = np.stack(np.broadcast_arrays(1, ci, cc * ca, cm), -1)
    return Results(
        {"marital_rate": g, "asfr": share_married * g},
        {"Levels": {"level": _NAMES, "index": index, "births": fecundity * index.cumprod(-1)}},
        model_fertility=dg.bongaarts_tfr(cm, cc, ca, ci, fecundity),
        total_fertility=total,
        doubts=cautions.of_tfr(total, age),
        **{f"{name}_index": value for name, value in zip(_INDICES, (cm, cc, ca, ci), strict=True)},
    )


TEMPLATE = Template(
    name="bongaarts",
    title="Proximate determinants",
    summary="Bongaarts's indices of marriage, contraception, abortion and postpartum infecundability.",
    inputs=(
        MOTHERS_AGE,
        Input(q.SHARE_MARRIED, "Share married", THOUSANDTHS),
        Input(q.MARITAL_RATE, "Marital fertility rate"),
        replace(ASFR, title="Or: rate of all women"),
    ),
    needs=(("age", "share_married", "marital_rate"), ("age", "share_married", "asfr")),
    rows=40,
    settings=(
        Setting("prevalence", "Share using contraception", None, most=1, required=True),
        Setting("effectiveness", "Its mean effectiveness, 0 to 1", None, most=1, required=True),
        Setting("infecundable_months", "Months infecundable after a birth", None, required=True),
        Setting("abortion_rate", "Abortions per woman, in all", 0),
        Setting("fecundity", "Total fecundity (TF)", 15.3),
        PER,
    ),
    ways=either(filled("marital_rate"), g=("marital_rate", "DG_ASFR(asfr,share_married)"),
        tfr=("DG_TFR(age,marital_rate,per)*DG_BONGAARTS_CM(share_married,marital_rate)", "DG_TFR(age,asfr,per)")),
    steps=(
        *AGES,
        Column("g", "IF(COUNT(asfr),N([asfr])/[share_married],N([marital_rate]))/per", "Births per married woman|g(a)",
            ESTIMATE, True),
        Column("f", "[share_married]*[g]", "Births per woman|m(a)·g(a)", ESTIMATE, True),
        Value("TFR", "SUMPRODUCT([n:],[f:])", "Observed TFR", THOUSANDTHS),
        *(Value(key, formula, f"Index of {name}, {key}", THOUSANDTHS) for name, (key, formula, _) in _INDICES.items()),
        Table(_LEVELS, 4),
        only_one(("marital_rate", "asfr"), "marital fertility rates or those of all women"),
        *fertility.birth_rates("marital_rate", "asfr"),
        Check("([share_married]>1)", "share_married is over 1; give shares, not percentages."),
        Check(f"({filled('asfr')})*([share_married]=0)",
            "share_married is 0, so there is no marital rate; leave this age out."),
        Check("MAX([width:])>MIN([width:])", "The age groups differ in width; give groups of one width."),
        Check("1.08*prevalence*effectiveness>1",
            "More women would be protected than are fecund; check prevalence and effectiveness."),
        Check("OR(infecundable_months>60,abortion_rate>15,fecundity>30,fecundity=0)",
            "Give infecundable_months up to 60, abortion_rate up to 15, and fecundity above 0 and up to 30."),
        Check("[TFR]=0", "There are no births at any age; give rates above 0."),
        doubts.of_tfr("[TFR]"),
    ),
    headlines=(
        Headline("model_fertility", "TFR that the indices imply", "[Cm]*[Cc]*[Ca]*[Ci]*fecundity",
            f"DG_BONGAARTS_TFR({','.join(f'{name}_index' for name in _INDICES)},fecundity)", THOUSANDTHS),
        Headline("total_fertility", "Observed TFR", "SUMPRODUCT([n:],[f:])", "{tfr}", THOUSANDTHS),
        *(
            Headline(f"{name}_index", f"Index of {name} ({key})", formula, call, THOUSANDTHS)
            for name, (key, formula, call) in _INDICES.items()
        ),
    ),
    results=results,
    outputs=(
        Output("marital_rate", "g", q.MARITAL_RATE),
        Output("asfr", "f", q.ASFR),
        Output("level", "level", q.LABEL, table="Levels"),
        Output("index", "index", table="Levels"),
        Output("births", "births", table="Levels"),
    ),
    charts=(
        Bars("From fecundity to fertility", "level", "Level of fertility", {"births": "Births per woman"},
            "Births per woman"),
    ),
    notes="Each index is the share of fertility that one determinant leaves. Total fecundity (TF) times Ci = "
    "20 / (18.5 + months) is natural marital fertility (TNM). Times Cc = 1 − 1.08·u·e and Ca = TFR / "
    "(TFR + 0.4·(1 + u)·abortions) it is marital fertility (TM), and times Cm = Σ m·g / Σ g it is the "
    f"TFR. The share u using contraception is that of married women. See {TEXTBOOK}, §7.6.",
    source="Example: made up.",
    example_settings={"prevalence": 0.4, "effectiveness": 0.9, "infecundable_months": 11.5},
)
