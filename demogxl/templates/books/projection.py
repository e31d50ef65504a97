"""A cohort-component projection of both sexes, with migration."""

from dataclasses import replace
from functools import partial

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.cautions import Doubt
from demogxl.core.consistency import (
    require_death_rates,
    require_given,
    require_one_of,
)
from demogxl.core.projection.paths import LEAST_NET_SHARE
from demogxl.templates.formats import COUNT, GENERAL, PERCENT, RATE, THOUSANDTHS
from demogxl.templates.parts import deaths, doubts, fertility
from demogxl.templates.parts.ages import AGES, either, filled, last, only_one
from demogxl.templates.parts.cohorts import MOST_STEPS, STEPS, by_age, held, life_table
from demogxl.templates.parts.inputs import AGE, ASFR, FEMALES, MALE_NLX, MALES, NLX, PER, SRB
from demogxl.templates.results import Ages, Filled, Results
from demogxl.templates.spec import (
    Chart,
    Check,
    Column,
    Doubtful,
    Formula,
    Headline,
    Input,
    Line,
    Output,
    Pyramid,
    Setting,
    Table,
    Template,
    Value,
)

_TITLES = {q.TFR_PATH: "TFR", q.FEMALE_E0_PATH: "Female e0", q.MALE_E0_PATH: "Male e0", q.MIGRANTS_PATH: "Net migrants"}
_PATHS = [path.name for path in _TITLES]


def _each_step(formula: str) -> list[Formula]:
    return [Formula(formula.format(i=i, before=max(i - 1, 0))) for i in STEPS]


_SUMMED = (
    Column("step", 'IF([#]>steps+1,"",[#]-1)', "Step"),
    Column("year", "start_year+[step]*[span]", "Year"),
    Column("population", "[all_females]+N([all_males])", "Population|P", COUNT),
    Column("all_females", _each_step("SUM([female_{i}:])"), "Females|Pf", COUNT),
    Column("all_males", _each_step('IF(COUNT(males),SUM([male_{i}:]),"")'), "Males|Pm", COUNT),
    Column("level", f"IF(COUNT(tfr_path),{held('tfr_path', '[step]')}/SUM([nf:]),1)",
        "Fertility rates times|TFR / Σ n·f", THOUSANDTHS, first='""'),
    Column("births",
        [None, *_each_step("[level]*(SUMPRODUCT([nf>1],[female_{before}>1])+SUMPRODUCT([nf>1],[female_{i}>1]))/2")[1:]],
        "Births of both sexes|B", COUNT, True),
    Column("born", "[births?]*IF(COUNT(males),1,1/(1+[S]))", "Births counted in the step|B", COUNT, True, '""'),
    Column("moved", "2*INDEX([female_half:],[step])*[net]", "Net migrants in the step|M", COUNT, True, '""'),
    Column("died", 'IF(AND([female_open],[male_open]),[population-1?]+[born]+[moved]-[population],"")',
        "Deaths in the step|D", COUNT, True),
    Column("growth", "LN([population]/[population-1?])/[span]", "Growth a year|r", PERCENT),
)


def _total(name: str, title: str, key: str, header: str, when: str = "") -> Headline:
    return Headline(name, title, f"SUM([{key}:])", f'SUM(DG_GET({{summary}},"{header}"))', COUNT, when)


_OF_RATES = 'DG_GET(DG_LIFE_TABLE(age,{0}_mx,"{1}","",1,"",per),"nLx")'.format


def results(
    age: Ages, females: Array, males: Filled, female_nLx: Filled, male_nLx: Filled, asfr: Array,
    female_migrants: Filled, male_migrants: Filled, female_mx: Filled, male_mx: Filled, tfr_path: Filled,
    female_e0_path: Filled, male_e0_path: Filled, migrants_path: Filled, start_year: float, steps: int, srb: float,
    per: float,
) -> Results:
    require_one_of("person-years or death rates", (female_nLx, male_nLx), (female_mx, male_mx))
    if males is not None and male_mx is None:
        require_given("male_nLx", male_nLx, "the males need it, or male_mx")
    for name, mx in (("female_mx", female_mx), ("male_mx", male_mx)):
        if mx is not None:
            require_death_rates(age, mx, per, name)
    # A path's last value goes on, and a block needs two rows.
    paths = (tfr_path, female_e0_path, male_e0_path, migrants_path)
    longer = [None if path is None else np.append(path, path[..., -1:], -1) for path in paths]
    projection = partial(
        dg.project_path, age, females, males, *longer, asfr, female_nLx, male_nLx, female_migrants, male_migrants,
        steps, srb, per=per, female_mx=female_mx, male_mx=male_mx,
    )
    totals = projection(output="summary")
    year, people = start_year + np.atleast_2d(totals["years"])[0], totals["population"]
    by_age = {}
    for sex in ("female", "male")[: 1 + (males is not None)]:
        lower, *each_step = projection(output=sex).values()
        by_age[f"{sex}s"] = np.concatenate(each_step, -1)
    fertile = cautions.of_tfr(np.nan_to_num(asfr) @ age.n / per, age) if tfr_path is None else {}
    rows = {"year": year.repeat(lower.shape[-1]), "age": np.tile(lower, len(year))}
    return Results(
        {"year": year, **totals},
        {"By age": rows | by_age},
        doubts=cautions.of_paths(steps, *paths) | fertile,
        final_year=year[-1],
        final_population=people[..., -1],
        initial_population=people[..., 0],
        growth_rate=dg.growth_rate(people[..., 0], people[..., -1], year[-1] - start_year),
        **{f"total_{flow}": totals[flow][..., 1:].sum(-1) for flow in ("births", "deaths", "net_migrants")},
    )


TEMPLATE = Template(
    name="projection",
    title="Population projection",
    summary="A cohort-component projection of females and males, with migration, at constant rates or along paths.",
    inputs=(
        AGE,
        FEMALES,
        MALES,
        replace(NLX, rename=""),
        MALE_NLX,
        ASFR,
        Input(q.FEMALE_MIGRANTS, "Net female migrants a step", COUNT),
        Input(q.MALE_MIGRANTS, "Net male migrants a step", COUNT),
        Input(q.FEMALE_MX, "Or: female death rate", RATE),
        Input(q.MALE_MX, "Or: male death rate", RATE),
        *(Input(path, f"By step (optional): {title}", lead=path.name) for path, title in _TITLES.items()),
    ),
    needs=tuple(
        ("age", "females", "asfr", *mortality)
        for mortality in (("female_nLx", "male_nLx"), ("female_mx", "male_mx"), ("female_nLx",), ("female_mx",))
    ),
    rows=25,
    settings=(
        Setting("start_year", "First year", 0, header="First year"),
        Setting("steps", "Steps, each as long as a group", 4, least=1, most=MOST_STEPS, whole=True),
        SRB,
        PER,
    ),
    ways={
        **either(
            filled(*_PATHS),
            summary=(
                f"DG_PROJECT_PATH(age,females,males,{','.join(_PATHS)},asfr,female_nLx,male_nLx,female_migrants,"
                'male_migrants,steps,srb,"summary","",per,"",female_mx,male_mx)',
                "DG_PROJECT(age,females,{female_nLx},asfr,steps,srb,males,{male_nLx},female_migrants,male_migrants,"
                '"summary",per)',
            ),
        ),
        "female_nLx": [
            (filled("female_nLx"), "female_nLx"),
            (filled("male_mx"), _OF_RATES("female", "f")),
            ("", _OF_RATES("female", "f")),
        ],
        "male_nLx": [(filled("female_nLx"), "male_nLx"), (filled("male_mx"), _OF_RATES("male", "m")), ("", '""')],
    },
    steps=(
        Table(_SUMMED, MOST_STEPS + 1),
        by_age("female", "1/(1+[S])"),
        by_age("male", "[S]/(1+[S])"),
        Table(
            (
                *AGES,
                *(
                    step
                    for sex in ("female", "male")
                    for step in fertility.per_birth(f"{sex}_nLx", f"{sex.capitalize()} years lived per birth|nLx / l0")
                ),
            ),
            sheet="Life tables",
        ),
        Table(
            (
                Column("x_", "[lower]", "Exact age|x"),
                Column("n_", "[x_+1?]-[x_]", "Width|n"),
                *life_table("female", 1),
                *life_table("male", 2),
            ),
            sheet="Life tables",
        ),
        deaths.INFANT_LINES,
        Table(
            [
                Column("cohort", "IF([lower?]<[span],0,[lower])"),
                Column("f", "N([asfr])"),
                Column("step_width", "[span]"),
            ],
            guarded=False,
        ),
        Value("abridged", "AND([lower:2]=1,[lower:3]=5)"),
        Value("span", "IF([abridged],5,N([lower:2]))"),
        Value("cohorts", "[groups]-[abridged]"),
        Value("may_stop", "OR([closed_label],AND(NOT([open_label]),[span]<=5,[oldest]>=40,[oldest]<=55))"),
        Value("modelled", "AND(COUNT(migrants_path),SUMSQ(female_migrants,male_migrants)=0)"),
        Value("gross", '2*SUMIF([female_M:],">0")+2*SUMIF([male_M:],">0")-[net]'),
        Value("net", "SUM([female_M:],[male_M:])"),
        Check("([tfr_path]>15)", "tfr_path is over 15; give children per woman."),
        Check("AND(COUNT(tfr_path),SUM(asfr)=0)", "There are no births to scale to tfr_path; give the rates by age."),
        Check("AND(COUNT(males)=0,COUNT(male_e0_path))", "A path of male e0 needs the males in each group."),
        Check(f"AND(COUNT(migrants_path),ABS([net])<={LEAST_NET_SHARE}*[gross])",
            "The migrants by age all but cancel, so they cannot be scaled; give a pattern of one sign."),
        *fertility.BOYS,
        only_one(("female_nLx,male_nLx", "female_mx,male_mx"), "person-years or death rates"),
        Check("AND([groups],OR([cohorts]<3,[lower:1]<>0))",
            "Births must have a group to enter; give three or more, from age 0."),
        Check("([lower]>=[span])*([width]<>[span])*([lower+1]>0)",
            "this group is not as wide as the first; pool or split the groups."),
        Check("(COUNT(males)>0)<>(COUNT(male_nLx,male_mx)>0)",
            "Males need their number and their male_nLx or male_mx; give both, or neither."),
        Check("AND(COUNT(males)=0,COUNT(male_migrants))", "Male migrants need the males in each group."),
        Check("AND(COUNT(males),[S]=0)", "No boy would be born; give rates of all births, and their srb."),
        Check("AND([span]>1,OR(AND(COUNT(female_nLx),[female_nLx_chances]),AND(COUNT(male_nLx),[male_nLx_chances])))",
            "These are chances, not years; give the life table's nLx."),
        Check("([cohort]=0)*([asfr]>0)",
            "those born in a step cannot give birth in it; line the rates up with their ages."),
        *fertility.birth_rates("asfr"),
        doubts.of_tfr("SUM([nf:])", "COUNT(tfr_path)=0"),
        Doubtful(f"MAX({','.join(f'COUNT({path})' for path in _PATHS)})>steps", Doubt.UNUSED_PATH),
    ),
    headlines=(
        Headline("final_year", "Last year", "MAX([year:])", 'start_year+DG_GET({summary},"years",steps)', GENERAL),
        Headline("final_population", "Population in the last year", last("population"),
            'DG_GET({summary},"population",steps)', COUNT),
        Headline("initial_population", "Population in the first year", "[population:1]", "SUM(females,males)", COUNT),
        Headline("growth_rate", "Mean growth a year", "AVERAGE([growth:])",
            "DG_GROWTH_RATE(initial_population,final_population,final_year-start_year)", PERCENT),
        _total("total_births", "Births in all", "born", "births"),
        _total("total_deaths", "Deaths in all", "died", "deaths", "AND([female_open],[male_open])"),
        _total("total_net_migrants", "Net migrants in all", "moved", "net_migrants"),
    ),
    results=results,
    outputs=(
        Output("year", "year", q.YEAR),
        Output("population", "population", q.POPULATION),
        Output("females", "all_females"),
        Output("males", "all_males"),
        Output("births", "born"),
        Output("deaths", "died"),
        Output("net_migrants", "moved"),
        *(Output(f"{sex}s", f"{sex}_0~{sex}_{MOST_STEPS}", table="By age") for sex in ("female", "male")),
    ),
    charts=(
        Chart("Population", "year", "Year", (Line("population", "both"),), "People", COUNT),
        *(
            Pyramid(title, "female_x", "step_width", f"female_{step}", f"male_{step}")
            for title, step in (("First year", 0), ("Last year", "last"))
        ),
    ),
    notes="Each step moves every group up by one with the survival ratios of its life table; for the open "
    "group nLx is Tx. Births come from the mean of the women at both ends of the step. Migrants are "
    "per step, not per year, and half of them arrive at each end of it. Without males, only females "
    "are counted. See Preston, Heuveline and Guillot (2001), Demography: Measuring and Modeling Population Processes.\n"
    "A path has a row for each step, whatever the age beside it, and its last value goes on. The TFR scales the "
    "fertility rates. Net migrants scale those by age, or else Rogers and Castro's typical schedule. A path of e0 "
    "multiplies the death rates at all ages alike, and needs the add-in.",
    source="Example: made up.",
    example_settings={"start_year": 2025, "steps": 6},
)
