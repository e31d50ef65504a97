"""An abridged life table from death rates, deaths and population, qx or lx."""

from dataclasses import replace

from demogxl.templates.parts import life_tables
from demogxl.templates.parts.inputs import TEXTBOOK
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import Output, Template

_FIRST, *_OTHERS = life_tables.headlines()
_OF_RATES = ('mx,sex,"",method,per', 'DG_ASDR(deaths,population),sex,"",method')
_CALLS = [
    *(f"DG_LIFE_EXPECTANCY(age,{rates})" for rates in _OF_RATES),
    *(_FIRST.call.format(table=table) for _, table in life_tables.WAYS["table"][2:]),
]


def results(
    age: Ages, mx: Filled, deaths: Filled, population: Filled, qx: Filled, lx: Filled, sex: str, method: str,
    radix: float, per: float, last_ex: float | None,
) -> Results:
    table = life_tables.life_table(age, mx, deaths, population, qx, lx, sex, method, radix, per, last_ex)
    return Results(table, doubts=life_tables.doubts_of(table, population), **life_tables.measures(table))


TEMPLATE = Template(
    name="life-table",
    title="Life table",
    summary="A life table in any age groups, from death rates, deaths and population, qx or lx.",
    inputs=life_tables.INPUTS,
    needs=life_tables.NEEDS,
    settings=life_tables.SETTINGS,
    ways=life_tables.WAYS | life_tables.ways(expectancy=_CALLS),
    steps=(*life_tables.STEPS, *life_tables.survival_ratio("lower", "width")),
    headlines=(replace(_FIRST, call="{expectancy}"), *_OTHERS),
    results=results,
    outputs=(*life_tables.OUTPUTS, Output("Sx", "Sx")),
    charts=(life_tables.SURVIVORS, life_tables.EXPECTANCY),
    notes="Fill in one of mx, deaths and population, qx or lx. Each rate m becomes a chance of dying, q = "
    "n·m / (1 + (n − a)·m), where a is the years lived in the group by those who die in it.\n"
    "The sheet Methods finds a: un takes it from Coale and Demeny's West tables under age 5, and from "
    "Greville's formula from 15. The last group is open, with L = l / m. From qx or lx, its life "
    f"expectancy is extrapolated unless you give it. See {TEXTBOOK}, §10.5.",
    source="Example: West African males. United Nations (1982), Model Life Tables for Developing Countries.",
    example_settings={"sex": "male"},
)
