"""Fertility and child mortality from a survey: one workbook for its records, and one for the rates alone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.errors import Fault, require
from demogxl.core.surveys.child_mortality import RATES
from demogxl.core.surveys.fertility import AGE_GROUPS, AGES
from demogxl.core.surveys.histories import dhs_name
from demogxl.core.surveys.jackknife import Z, limits
from demogxl.templates.formats import DECIMAL, ESTIMATE, TENTHS
from demogxl.templates.parts import doubts
from demogxl.templates.results import Filled, Results
from demogxl.templates.spec import (
    Chart,
    Check,
    Column,
    Doubtful,
    Headline,
    Input,
    Line,
    Output,
    Setting,
    Table,
    Template,
)

_ROWS = ("tfr", *RATES)  # as in DG_SURVEY_RATES
_SHOWN = {
    "tfr": ("total_fertility", "Total fertility rate"),
    "neonatal": ("neonatal_mortality", "Neonatal mortality, per 1,000"),
    "infant": ("infant_mortality", "Infant mortality, per 1,000"),
    "under_five": ("under_five_mortality", "Under-five mortality, per 1,000"),
}
_METHOD = (
    "Births, women's years and children's deaths are weighted, and counted in the years before the month of interview. "
    "Standard errors are the jackknife's over clusters, without strata, and the limits are ±1.96 of them. Births that "
    "were omitted or misdated bias the rates. See Croft, Marshall, Allen and others (2018), Guide to DHS Statistics."
)


def _limits(value: str, se: str, number_format: str) -> tuple[Column, ...]:
    return (
        Column(f"{value}_lower", f"MAX([{value}?]-{Z:.10f}*[{se}?],0)", "Lower 95% limit|lower", number_format),
        Column(f"{value}_upper", f"[{value}?]+{Z:.10f}*[{se}?]", "Upper 95% limit|upper", number_format),
    )


def _headlines(call: Callable[[int, str, str], str], absent: str) -> Iterator[Headline]:
    """Each rate and its limits, from their row, its name and the header. `absent` tests a column in that row."""
    for rate, (name, title) in _SHOWN.items():
        row = _ROWS.index(rate) + 1
        shown, unless = DECIMAL if row == 1 else TENTHS, absent.format("estimate", row)
        yield Headline(name, title, f"[estimate:{row}]", call(row, rate, "value"), shown, unless=unless)
        for end in ("lower", "upper"):
            yield Headline(f"{name}_{end}", f"    {end.title()} 95% limit", f"[estimate_{end}:{row}]",
                call(row, rate, end), shown, unless=absent.format("estimate_se", row))


def _get(row: str, header: str) -> str:
    return f'DG_GET(DG_SURVEY_RATES(records,years,child_years,records_headers),{row},"{header}")'


def _found(key: str, row: str, header: str, title: str, number_format: str) -> Column:
    return Column(key, f'IF(input_problem="OK",IFERROR({_get(row, header)},""),"")', title, number_format)


def _given(row: int, rate: str, header: str) -> str:
    value = "DG_TFR(age,DG_ASFR(births,exposure))" if row == 1 else f"INDEX(estimate,{row})"
    margin = f"{Z:.10f}*INDEX(estimate_se,{row})"
    name = _SHOWN[rate][0]
    return {"value": value, "lower": f"MAX({name}-{margin},0)", "upper": f"{name}+{margin}"}[header]


_AGES = Column("group", AGE_GROUPS, "Age group|age")
_MIDDLES = Column("mid", (AGES + 2.5).tolist())
_ASFR = Column("asfr", "[births?]/[exposure?]", "Births per woman-year|asfr", ESTIMATE)
_BIRTHS, _EXPOSURE, _ERROR = "Weighted births", "Weighted woman-years", "Standard error"
_LINES = (Line("asfr", "both", name="Rate"), Line("asfr_lower", name="Lower"), Line("asfr_upper", name="Upper"))
_WOMEN, _MOTHERS = (f'COUNT(INDEX(records,0,MATCH("{name}",records_headers,0)))' for name in ("v011", "b3_01"))
_AGE_ROW = '"asfr_"&LEFT([group],2)'


def _outputs(age: str) -> tuple[Output, ...]:
    return (
        Output("age", age, q.MOTHERS_AGE),
        Output("asfr", "asfr", q.ASFR),
        *(Output(key, key) for key in ("births", "exposure", "asfr_se", "asfr_lower", "asfr_upper")),
        Output("rate", "rate", q.LABEL, table="Rates"),
        Output("value", "estimate", table="Rates"),
        *(Output(header, f"estimate_{header}", table="Rates") for header in ("se", "lower", "upper")),
    )


def _results(table: dict[str, Any], rate: Sequence[str], value: Array, se: Filled) -> Results:
    """From the `table` by age, and the rates in the order of `_ROWS`, of which the last may be missing."""
    table["asfr"] = None if table["births"] is None else dg.asfr(table["births"], table["exposure"])
    found: dict[str, Array] = {}
    if table["asfr_se"] is not None:
        table["asfr_lower"], table["asfr_upper"] = limits(table["asfr"], table["asfr_se"])
    lower, upper = limits(value, np.nan if se is None else se)
    for i, name in ((i, _SHOWN[key][0]) for i, key in enumerate(_ROWS[: len(rate)]) if key in _SHOWN):
        found |= {name: value[..., i], f"{name}_lower": lower[..., i], f"{name}_upper": upper[..., i]}
    rates = {"rate": rate, "value": value, "se": se, "lower": lower, "upper": upper}
    return Results(table, {"Rates": rates}, cautions.of_tfr(value[..., 0]), **found)


def results(records: Array, records_headers: list[Any], years: float, child_years: float) -> Results:
    found, first = dg.survey_rates(records, years, child_years, [records_headers]), len(_ROWS)
    headers = {"births": "births", "exposure": "exposure", "asfr_se": "se"}
    table = {"age": AGE_GROUPS} | {name: found[header][..., first:] for name, header in headers.items()}
    rates = _results(table, _ROWS, found["value"][..., :first], found["se"][..., :first])
    mothers = ~np.isnan(records[..., [dhs_name(header) for header in records_headers].index("b3_01")])
    rates.doubts |= cautions.of_women(mothers.shape[-1], mothers.sum(-1))
    return rates


def results_of_rates(
    rate: list[str], period: Array, estimate: Array, estimate_se: Filled, age: list[str] | None,
    births: Filled, exposure: Filled, asfr_se: Filled, years: float, child_years: float,
) -> Results:
    cure = "these rates were counted for other years; run demogxl fill with --set"
    counted = period[..., :2]
    require(counted == [years, child_years][: len(rate)], "period", counted, cure, fault=Fault.INCONSISTENT)
    total = 0 if births is None else dg.tfr(age, dg.asfr(births, exposure))
    sound = np.abs(total - np.nan_to_num(estimate[..., 0])) <= 1e-9
    cure = "the rates by age do not add up to it; run demogxl fill again"
    require(sound, "estimate", estimate[..., 0], cure, fault=Fault.INCONSISTENT)
    table = {"rate": rate, "period": period, "estimate": estimate, "estimate_se": estimate_se, "age": age,
        "births": births, "exposure": exposure, "asfr_se": asfr_se}
    return _results(table, rate, estimate, estimate_se)


_RECORDS = Template(
    name="birth-histories",
    title="Birth histories",
    summary="Fertility and child mortality with limits, from a survey's v005, v008, v011, v021, b3_* and b7_*.",
    inputs=(
        Input(q.NUMBER, "A row for each woman: v005, v008, v011, v021, b3_01, ... and b7_01, ...",
            rename="records", columns=46, gaps=True),
    ),
    needs=(("records",),),
    rows=1000,
    settings=tuple(
        Setting(name, f"Years before the survey: {title}", default, least=1, most=25, whole=True)
        for name, title, default in (("years", "fertility", 3), ("child_years", "mortality", 5))
    ),
    steps=(
        Table(
            (
                _AGES,
                _found("births", _AGE_ROW, "births", _BIRTHS, TENTHS),
                _found("exposure", _AGE_ROW, "exposure", _EXPOSURE, TENTHS),
                _ASFR,
                _found("asfr_se", _AGE_ROW, "se", f"{_ERROR}|se", ESTIMATE),
                _MIDDLES,
                *_limits("asfr", "asfr_se", ESTIMATE),
            ),
            len(AGE_GROUPS),
            before_inputs=True,
        ),
        Table(
            (
                Column("rate", _ROWS, "Rate (mortality per 1,000)"),
                _found("estimate", "[rate]", "value", "Estimate", DECIMAL),
                _found("estimate_se", "[rate]", "se", f"{_ERROR}|se", DECIMAL),
                *_limits("estimate", "estimate_se", DECIMAL),
            ),
            len(_ROWS),
            "Rates",
        ),
        Check('[estimate:1]=""', "The rates need the demogxl add-in; install it, or give the file to demogxl fill."),
        doubts.of_tfr("[estimate:1]", all_ages="TRUE"),
        Doubtful(f"AND({_WOMEN}>{cautions.FEW_RECORDS},{_MOTHERS}>{cautions.NEARLY_ALL}*{_WOMEN})",
            cautions.Doubt.ALL_MOTHERS),
    ),
    headlines=tuple(_headlines(lambda _, rate, header: _get(f'"{rate}"', header), '[{}:{}]=""')),
    results=results,
    outputs=_outputs("group"),
    charts=(Chart("Fertility, with 95% limits", "mid", "Age", _LINES, "Births per woman-year"),),
    notes="The columns may be in any order. Without b7 there is no mortality, and without v021 or v001 there are no "
    "limits. Add awfactt for a sample of ever-married women. For more women, or to keep their records out of the "
    f"workbook, use demogxl fill.\n{_METHOD}",
    source="Example: 200 made-up women.",
)

_RATES = replace(
    _RECORDS,
    summary="Fertility and child mortality, counted from a survey's file. No woman's record is in this workbook.",
    inputs=(
        Input(q.LABEL, "Rate (mortality per 1,000)", rename="rate"),
        Input(q.NUMBER, "Years before the survey", rename="period"),
        Input(q.NUMBER, "Estimate", DECIMAL, rename="estimate", gaps=True),
        Input(q.NUMBER, _ERROR, DECIMAL, rename="estimate_se", gaps=True),
        Input(q.LABEL, "Fertility: age group", rename="age", lead="age"),
        Input(q.NUMBER, _BIRTHS, TENTHS, rename="births", lead="age"),
        Input(q.NUMBER, _EXPOSURE, TENTHS, rename="exposure", lead="age"),
        Input(q.NUMBER, _ERROR, ESTIMATE, rename="asfr_se", lead="age"),
    ),
    needs=(("rate", "period", "estimate", "age", "births", "exposure"), ("rate", "period", "estimate")),
    rows=len(AGE_GROUPS),
    steps=(
        Table((Column("named", "LOWER([rate?])", "Rate|name"), *_limits("estimate", "estimate_se", DECIMAL)),
            before_inputs=True),
        _ASFR,
        _MIDDLES,
        *_limits("asfr", "asfr_se", ESTIMATE),
        Check("OR([period:1]<>years,AND(COUNT(period)>1,[period:2]<>child_years))",
            "These rates were counted for other years; restore the setting, and run demogxl fill with --set."),
        Check("ABS(5*SUM([asfr:])-N([estimate:1]))>1E-9",
            "The rates by age no longer add up to the total; undo the change, or run demogxl fill again."),
        doubts.of_tfr("[estimate:1]", all_ages="COUNT(births)>0"),
    ),
    headlines=tuple(_headlines(_given, "COUNT(INDEX({},{}))=0")),
    results=results_of_rates,
    outputs=_outputs("age"),
    notes=_METHOD,
)

TEMPLATE = replace(_RECORDS, rates=_RATES)
