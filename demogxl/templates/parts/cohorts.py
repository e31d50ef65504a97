"""One sex of a projection: its life table, and its cohorts step by step."""

from dataclasses import replace

from demogxl.core.model_schedules.migration import STANDARD
from demogxl.templates.formats import COUNT, RATE, THOUSANDTHS
from demogxl.templates.parts import deaths
from demogxl.templates.parts.ages import filled, last
from demogxl.templates.spec import Check, Column, Step, Table, Value

MOST_STEPS = 20
STEPS = range(MOST_STEPS + 1)
_MODEL_RATE = (
    "{a1}*EXP(-{alpha1}*{{x}})+{a2}*EXP(-{alpha2}*({{x}}-{mu2:g})-EXP(-{lambda2}*({{x}}-{mu2:g})))+{c}".format(
        **STANDARD
    )
)


def held(path: str, step: str) -> str:
    """A path's value in a step. Its last one goes on."""
    return f"INDEX({path},MIN({step},COUNT({path})))"


def life_table(sex: str, number: int) -> tuple[Step, ...]:
    """The column [sex_L], person-years for each birth, from death rates."""
    m, a, l, rate = (f"[{sex}_{key}]" for key in ("m", "a", "l", "m?"))
    infant = [Value(f"{sex}_a{i}", deaths.by_infant_rate(str(2 * i), str(number), f"[{sex}_m:1?]")) for i in (0, 1)]
    un = deaths.un_rule(f"{sex}_un", "x_", "n_", f"{sex}_m", f"[{sex}_a0]", f"[{sex}_a1]")
    constant = f"1/{m}-[n_]/(EXP([n_]*{m})-1)"
    return (
        Column(f"{sex}_m", f"[{sex}_mx?]/per", f"{sex.capitalize()} death rate|nMx", RATE),
        *(
            replace(column, formula=f"IF({rate}>=0,{column.formula})",
                first=column.first and f"IF({rate}>=0,{column.first})")
            for column in un
        ),
        Column(f"{sex}_a", deaths.sound(f"[{sex}_un?]", "[n_]", m, constant), "If sound, else constant|nax",
            THOUSANDTHS),
        Column(f"{sex}_l", f"IF({rate}>=0,[{sex}_l-1]-[{sex}_m-1]*[{sex}_L-1])", "Share alive|lx", RATE,
            first=f"IF({rate}>=0,1)"),
        Column(f"{sex}_L", f'IF([n_]="",{l}/{rate},[n_]*{l}/(1+([n_]-{a})*{m}))', "Years lived per birth|nLx", RATE),
        *infant,
        *deaths.death_rates(f"{sex}_mx"),
        *deaths.open_end(f"{sex}_m", filled(f"{sex}_mx")),
        deaths.human(f"IF(COUNT({sex}_mx),MAX(SUM([{sex}_L:]),1/{last(f'{sex}_m')}),0)")[1],
    )


def by_age(sex: str, share: str) -> Table:
    """One sex, a column for each step. Ages 0 and 1-4 are joined."""
    x, L, S, stay, M = (f"[{sex}_{key}]" for key in ("x", "years", "S", "stay", "M"))

    def joined(cells: str) -> str:
        return f"SUMIF([cohort:],{x},{cells})"

    columns = [
        Column(f"{sex}_x", f'IF(COUNT({sex}s)*([#]<=[cohorts]),([#]-1)*[span],"")', "From age|x"),
        Column(f"{sex}_years", f"{joined(f'[{sex}_nLx_0:]')}+{joined(f'[{sex}_L:]')}", "Years lived per birth|nLx",
            RATE),
        Column(f"{sex}_stay", f'IF(AND([{sex}_x+1]="",[{sex}_open]),IFERROR({L}/({L}+[{sex}_years-1]),0),0)',
            "Share who stay in the open group|T(x)/T(x−n)", RATE, first="0"),
        Column(f"{sex}_S", f"IF({stay}>0,{stay},IFERROR({L}/[{sex}_years-1],0))",
            "Share who reach this group|nLx/nL(x−n)", RATE, first=f"{L}/[span]"),
        Column(f"{sex}_M", f"IF([modelled],[{sex}_0]*[{sex}_rate],{joined(f'{sex}_migrants')})",
            "Net migrants in a step, or their pattern|M", COUNT, total=True),
        *(
            [Column("nf", f"[span]*{joined('asfr')}/per", "Births in a step|n·f", RATE, True)]
            if sex == "female"
            else []
        ),
        Column(f"{sex}_rate", _MODEL_RATE.format(x=f"({x}+[span]/2)"), "Model rate of migration|m", RATE),
        Column(f"{sex}_0", joined(f"{sex}s"), "Step 0|=[year:1]", COUNT, total=True),
    ]
    for i in STEPS[1:]:
        k, g, before, year = f"[{sex}_k:{i}]", f"[{sex}_half:{i}]", f"{sex}_{i - 1}", f'IF(steps<{i},"",{{}})'.format
        aged = f"([{before}-1]+{g}*[{sex}_M-1])*{S}^{k}+([{before}]+{g}*{M})*{stay}^{k}+{g}*{M}"
        newborn = f"[births:{i + 1}]*{share}*{S}^{k}+{g}*{M}"
        columns.append(Column(f"{sex}_{i}", year(aged), f"Step {i}|=[year:{i + 1}]", COUNT, True, year(newborn)))
    block = f"[{sex}_0~{sex}_{MOST_STEPS}]"
    ordinary = f"{last(f'{sex}_years')}<=1.005*{last(f'{sex}_years', 1)}"
    years = f"IF(COUNT({sex}_mx),[{sex}_L:],{sex}_nLx)"
    factor = f'IFERROR(DG_MORTALITY_FACTOR(age,{years},{held(f"{sex}_e0_path", f"[{sex}_i]")}),"")'
    by_step = (
        Column(f"{sex}_i", 'IF([#]>steps,"",[#])', "Step|i"),
        Column(f"{sex}_found", f"IF(COUNT({sex}_e0_path),{factor},1)", "Death rates times (add-in)|k", RATE),
        Column(f"{sex}_k", f'IF([{sex}_found]="",1,[{sex}_found])', "Survival ratios to the power|k", RATE),
        Column(f"{sex}_half", f"IF(COUNT(migrants_path),{held('migrants_path', f'[{sex}_i]')}/[net],1)/2",
            "Migrants at each end, M times|g", RATE),
    )
    steps = (
        *columns,
        Table(by_step, MOST_STEPS, f"{sex.capitalize()}s"),
        Check(f'[{sex}_found:1]=""',
            "A path of e0 needs the demogxl add-in; install it, run demogxl recalc, or clear the path."),
        Column(f"{sex}_last", f"INDEX({block},1,steps+1)"),
        Column(f"{sex}_least", f"MIN([{sex}_0]+[{sex}_half:1]*{M},{block})"),
        Value(f"{sex}_open", f"IFERROR(NOT(AND([may_stop],{ordinary})),TRUE)"),
        Check(f"MIN([{sex}_least:])<0", f"More would leave than live there; lower {sex}_migrants, and check its unit."),
    )
    return Table(steps, sheet=f"{sex.capitalize()}s")
