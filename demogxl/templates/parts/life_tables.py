"""The life table of death rates, deaths and population, qx or lx, by any method."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

from demogxl.cells.array_calls import dg
from demogxl.core import cautions
from demogxl.core import quantities as q
from demogxl.core.arguments.grid import Array
from demogxl.core.consistency import death_rates, require_death_rates, require_one_of
from demogxl.core.errors import require
from demogxl.core.mortality import ending
from demogxl.core.mortality.separation import MethodName
from demogxl.templates.formats import COUNT, DECIMAL, RATE, TENTHS, THOUSANDTHS
from demogxl.templates.parts import deaths, doubts, methods
from demogxl.templates.parts.ages import LAST, TRUE_AGES, filled, last, only_one, optional
from demogxl.templates.parts.inputs import AGE, DEATHS, LX, MX, PER, POPULATION, RADIX, SEX
from demogxl.templates.results import Ages, Filled, at_age
from demogxl.templates.spec import Chart, Check, Column, Headline, Input, Output, Setting, Table, Value

QX = Input(q.QX, "Chance of dying", RATE)
INPUTS = (AGE, MX, DEATHS, POPULATION, QX, LX)
NEEDS = (("age", "mx"), ("age", "deaths", "population"), ("age", "qx"), ("age", "lx"))
SETTINGS = (
    SEX,
    Setting("method", "Method", "un", get_args(MethodName)),
    RADIX,
    PER,
    Setting("last_ex", "With qx or lx: last ex (optional)", None),
)


def ways(**texts: Sequence[str]) -> dict[str, list[tuple[str, str]]]:
    """Parts of calls from mx, deaths, lx, qx, and qx that is not per person."""
    conditions = (filled("mx"), filled("deaths"), filled("lx"), "per=1", "")
    return {name: list(zip(conditions, some, strict=True)) for name, some in texts.items()}


_LAST_EX, _SCALED = optional("last_ex"), 'IF(qx="","",qx/per)'
_OF_RATES = (
    'DG_LIFE_TABLE(age,mx,sex,method,radix,"",per)',
    "DG_LIFE_TABLE(age,DG_ASDR(deaths,population),sex,method)",
)
_OF_QX = 'DG_LIFE_TABLE_QX(age,{},sex,method,radix,"",{})'.format
_TABLES = (*_OF_RATES, f'DG_LIFE_TABLE_LX(age,lx,sex,method,"",{_LAST_EX})', _OF_QX("qx", _LAST_EX))
WAYS = ways(
    table=(*_TABLES, _OF_QX(_SCALED, _LAST_EX)),
    alive=(*_TABLES, _OF_QX(_SCALED, 1)),  # for survivors alone; an array formula holds only 255 characters
    lx=(*(f'DG_GET({table},"lx")' for table in _OF_RATES), "lx", "DG_LX(qx)", f"DG_LX({_SCALED})"),
    last_ex=("per/LOOKUP(1E+300,mx)", "LOOKUP(1E+300,population)/LOOKUP(1E+300,deaths)", *[_LAST_EX] * 3),
)


def survivors(radix: str, person_years: str = "[n]*[l]-([n]-[a])*[d]") -> tuple[Column, ...]:
    """The columns from q to e, after x, n, m and a. The last group is open."""
    return (
        Column("q", f"IF({LAST},1,[n]*[m]/(1+([n]-[a])*[m]))", "Chance of dying|nqx", RATE),
        Column("p", "1-[q]", "Chance of surviving|npx", RATE),
        Column("l", "[l-1]-[d-1]", "Survivors|lx", COUNT, first=radix),
        Column("d", "[l]*[q]", "Deaths|ndx", COUNT),
        Column("L", f"IF({LAST},[l]/[m],{person_years})", "Person-years|nLx", COUNT),
        Column("T", "[L]+N([T+1])", "Person-years left|Tx", COUNT),
        Column("e", "[T]/[l]", "Life expectancy|ex", DECIMAL),
    )


WIDTH = Column("n", "[x+1?]-[x]", "Width")


def survival_ratio(x: str, n: str) -> tuple[Value, Column]:
    """Sx. The groups in the columns `x` and `n` go on to the open one, even if nobody reaches it."""
    onward = f'IF([{x}+2]="",[T+1]/[T],IF([{n}+1]=[n?],[L+1]/[L],""))'
    return (
        Value("abridged", "AND(N([x:2])=1,[x:3]=5,[x:4]=10)"),
        Column("Sx", f"IF(AND([abridged],[x]=1),[L+1]/([L-1]+[L]),{onward})", "Survival ratio", RATE,
            first=f"IF([abridged],([L]+[L+1])/5/[l],{onward})"),
    )


# The table ends where a q of 1 leaves nobody.
_X = Column("x", 'IF(COUNTIF([Q-1<=],">=1"),"",[lower])', "Exact age", first="[lower]")
_EXTRAPOLATED = 'NOT([rates]),last_ex="",NOT([died_out])'
_ALIVE = f"{last('l')}/[l:1]"
STEPS = (
    _X,
    WIDTH,
    Column("m", f"IF(COUNT(mx),[mx]/per,IF(COUNT(deaths),[deaths]/[population],IF({LAST},1/[open_ex],[m_of_q])))",
        "Death rate|nMx", RATE),
    Column("a", f"IF({LAST},1/[m],IF(N([q_])>0.01,[n]+1/[m]-[n]/[q_],[nax]))", "Years lived by those dying|nax",
        THOUSANDTHS),
    *survivors("IF(COUNT(lx),[lx],radix)", 'IF([rm_used]="",[n]*[l]-([n]-[a])*[d],[rm_used])'),
    Value("rates", methods.RATES),
    only_one(("mx", "deaths,population", "qx", "lx"), "death rates, deaths and population, qx or lx"),
    Check('AND([rates],last_ex<>"")', "The last death rate gives the last life expectancy; clear the setting last_ex."),
    Check('OR(radix=0,last_ex&""="0")', "The settings radix and last_ex must be above 0."),
    *TRUE_AGES,
    *deaths.COUNTED,
    *deaths.death_rates("mx"),
    Check("([qx]>per)", "qx is over 1; if it is per 1,000, set per to 1000."),
    Check("([lx+1]>[lx])", "lx rises in the next row; check the column and its order."),
    Check("AND(COUNT(lx),[lx:1]=0)", "Nobody is alive at the first age; give the survivors."),
    Check("([Q]>=1)*([Q+1]<1)*([lower+2]>0)", "nobody would be left for the later groups; end the table here."),
    Check("COUNT([search:])>COUNT([m_searched:])",
        "From qx or lx in five-year groups, this method needs the add-in; choose greville, which does not."),
    *deaths.open_end("m", "[rates]"),
    Check(f"AND({_EXTRAPOLATED},N([z])=0)",
        "There are no deaths before the open group to extrapolate from; enter last_ex."),
    Check(
        f"AND({_EXTRAPOLATED},[oldest]<{ending.SAFE_AGE},{_ALIVE}>{ending.FEW},"
        f"OR([oldest]<{ending.AGEING},{_ALIVE}*[open_ex]>{ending.GUESSED_YEARS}))",
        "The data stop too young to extrapolate from; add older ages, or enter the setting last_ex.",
    ),
    Table([Column("Q", 'IFERROR(IF(COUNT(qx),[qx]/per,IF(COUNT(lx),IFERROR(1-N([lx+1])/[lx],1),"")),"")')],
        guarded=False),
    *methods.STEPS,
    *deaths.human("MAX([e:])"),
    *doubts.LIFE_TABLE,
)


def headlines(x: str = "x", l: str = "l", e: str = "e", table: str = "{table}", ages: str = "lower") -> list[Headline]:
    """Of the table in these columns, or from this call. It has rows for `ages`, unless nobody reaches them."""
    alive = table.replace("{table}", "{alive}")

    def dying(name: str, title: str, start: int, end: int) -> Headline:
        formula = f"1000*(1-SUMIF([{x}:],{end},[{l}:])/SUMIF([{x}:],{start},[{l}:]))"
        call = f'1000*(1-DG_GET({alive},"lx",{end})/DG_GET({alive},"lx",{start}))'
        when = f"COUNTIF([{ages}:],{start})*COUNTIF([{ages}:],{end})>0"
        return Headline(name, title, formula, call, TENTHS, when, f"COUNTIF([{x}:],{start})=0")

    return [
        Headline("life_expectancy", "Life expectancy at the first age", f"[{e}:1]", f'INDEX(DG_GET({table},"ex"),1,1)'),
        Headline("life_expectancy_65", "Life expectancy at 65", f"SUMIF([{x}:],65,[{e}:])", f'DG_GET({table},"ex",65)',
            when=f"COUNTIF([{ages}:],65)>0", unless=f"COUNTIF([{x}:],65)=0"),
        Headline("first_age_mortality", "Dying in the first group, per 1,000", f"1000*(1-N([{l}:2])/[{l}:1])",
            f'1000*INDEX(DG_GET({table},"nqx"),1,1)', TENTHS),
        dying("under_five_mortality", "Dying before 5, per 1,000", 0, 5),
        dying("adult_mortality", "Dying from 15 to 60, per 1,000", 15, 60),
    ]


SURVIVORS = Chart("Survivors", "x", "Exact age", ("l",), "Survivors, lx", COUNT)
EXPECTANCY = Chart("Life expectancy", "x", "Exact age", ("e",), "Years left, ex")
DEATH_RATES = Chart("Death rates", "x", "Age", ("m",), "Deaths per person (log scale)", log=True)


_KEYS = {"nMx": "m", "nax": "a", "nqx": "q", "npx": "p", "lx": "l", "ndx": "d", "nLx": "L", "Tx": "T", "ex": "e"}
_QUANTITIES = {"nMx": q.MX, "nqx": q.QX, "lx": q.LX, "nLx": q.NLX}
OUTPUTS = tuple(Output(header, key, _QUANTITIES.get(header)) for header, key in _KEYS.items())


def life_table(
    age: Ages, mx: Filled, deaths: Filled, population: Filled, qx: Filled, lx: Filled, sex: str, method: str,
    radix: float, per: float, last_ex: float | None,
) -> dict[str, Array]:
    """The life table of whichever inputs are filled."""
    require_one_of("death rates, deaths and population, qx or lx", mx, (deaths, population), qx, lx)
    require(radix > 0, "radix", radix, "it must be above 0")
    if lx is not None:
        return dg.life_table_lx(age, lx, sex, method, last_ex=last_ex)
    if qx is not None:
        return dg.life_table_qx(age, qx / per, sex, method, radix, last_ex=last_ex)
    require_one_of("death rates or last_ex, which the last rate settles", True, last_ex)
    if deaths is not None and population is not None:
        asdr = death_rates(age, deaths, population)
        return {"asdr": asdr, **dg.life_table(age, asdr, sex, method, radix)}
    require_death_rates(age, mx, per)
    return dg.life_table(age, mx, sex, method, radix, per=per)


def doubts_of(table: dict[str, Array], population: Filled) -> cautions.Doubts:
    return cautions.of_life_table(table) | ({} if population is None else cautions.of_person_years(population))


def measures(table: dict[str, Array]) -> dict[str, Array]:
    """The values of `headlines`."""
    lx, ex = (partial(at_age, table["age"], table[header]) for header in ("lx", "ex"))
    return {
        "life_expectancy": table["ex"][..., 0],
        "life_expectancy_65": ex(65),
        "first_age_mortality": 1000 * table["nqx"][..., 0],
        "under_five_mortality": 1000 * (1 - lx(5) / lx(0)),
        "adult_mortality": 1000 * (1 - lx(60) / lx(15)),
    }
