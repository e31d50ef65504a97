"""Birth rates, person-years on any radix, net maternity and Lotka's equation."""

import numpy as np

from demogxl.cells.array_calls import dg
from demogxl.core import consistency
from demogxl.core import quantities as q
from demogxl.core.arguments.call import Call
from demogxl.core.arguments.grid import Array
from demogxl.core.arguments.schedules import BoysPerGirl
from demogxl.core.consistency import require_one_of
from demogxl.core.mortality.ending import OUTLIVING
from demogxl.templates.formats import COUNT, RATE
from demogxl.templates.parts.ages import above_zero, either, filled, last, only_one
from demogxl.templates.results import Ages, Filled
from demogxl.templates.spec import Check, Column, Output, Step, Table, Value

BOYS = (
    Value("S", "IF(srb>=80,srb/100,srb)"),
    Check("AND([S]>0,OR([S]<0.8,[S]>1.3))",
        "The setting srb is not boys per girl; enter 0.8 to 1.3, or 80 to 130, or 0 for daughters only."),
)
STARTS_YOUNG = Check("AND([lower:1]>=20,N([f:1])>0,[groups]>3,[last_n]<=5)",
    "The rates start after childbearing has; add the younger ages, with 0 if they have no births.")


def birth_rates(*names: str) -> tuple[Check, ...]:
    """The faults of inputs of fertility rates, of which one is filled."""
    checks = [
        Check('AND(LEFT([label:1])="<",N([f:1])>0)', "The first group would count from age 0; label it like 15-19.")
    ]
    for name in names:
        blank = f'({filled(name)})*([{name}?]="")*([ends]>15)*([lower]<50)'
        cure = "if the rates are per 1,000, set per to 1000"
        checks += [
            Check(blank, f"{name} is blank; fill in every age from 15 to 49, with 0 if there are no births."),
            Check(f"([{name}]>per)", f"{name} is over one birth a woman a year; {cure}."),
        ]
    return tuple(checks)


def counted_rates(title: str) -> tuple[Step, ...]:
    """The column f, from births and women or else from asfr."""
    return (
        Column("f", "IF(COUNT(births),[births]/[women],N([asfr])/per)", title, RATE, total=True),
        only_one(("births", "asfr"), "births or fertility rates"),
        *birth_rates("asfr"),
        Check(f"({filled('births')})*{above_zero('women').condition}", above_zero("women").message),
        Check("([births]>[women])", "the births exceed the women; check the columns and their units."),
    )


COUNTED_WAYS = either(filled("births"), rates=("DG_ASFR(births,women)", "asfr"), per=("", ",per"))
SCHEDULE_WAYS = either(filled("maternity"), rates=("maternity", "asfr"), srb=("0", "srb"))
DAUGHTERS = (
    Column("f", "IF(COUNT(maternity),N([maternity]),N([asfr])/(1+[S]))/per", "Daughters per woman|nma", RATE, True),
    only_one(("asfr", "maternity"), "fertility rates (asfr) or daughters per woman (maternity)"),
    *birth_rates("asfr", "maternity"),
    *BOYS,
)
MATERNITY_OUTPUTS = (Output("maternity", "f", q.MATERNITY), Output("net_maternity", "φ"))


def whole_schedule(when: str = "TRUE") -> tuple[Check, ...]:
    """The faults of the rates f where a result needs all of childbearing."""
    stops = f"[groups]>3,[last_n]<=5,[oldest]+[last_n]>=25,[oldest]+[last_n]<=40,NOT([open_label]),{last('f')}>0"
    return (
        Check(f"AND({when},{STARTS_YOUNG.condition})", STARTS_YOUNG.message),
        Check(f"AND({when},{stops})",
            "The rates stop before childbearing does; add the older ages, with 0 if they have no births."),
        Check(f"AND({when},SUM([f:])=0)", "There are no births at any age; give rates above 0."),
    )


def per_birth(name: str, title: str, is_open: str = "TRUE") -> tuple[Step, ...]:
    """The column [name_0]: person-years for each birth, from nLx on any radix or from chances of surviving.

    If the last group `is_open`, it may hold Tx and so says nothing of the radix.
    """
    chances, radix, skip = (f"[{name}_{key}]" for key in ("chances", "radix", "open"))
    shares = (
        Column(f"{name}_alive", f'IFERROR(IF(AND({skip},[lower+1]=""),"",[{name}?]/IF({chances},1,[width])),"")'),
        Column(f"{name}_most", f"1.005*[{name}_alive?]"),  # published columns are rounded
        Value(f"{name}_open", f"AND({is_open},[groups]>1)"),
        Value(f"{name}_chances", f'COUNTIF({name},">1")<={skip}*(SUM(INDEX({name},MAX([groups],1)))>1)'),
    )
    power = f"10^-INT(1E-12-LOG10(MAX([{name}_alive:])))"
    return (
        Table(shares, guarded=False),
        Value(f"{name}_radix", f'IF(MAX([{name}_alive:])>0,IF({chances},1,{power}),"")', f"Births behind {name}",
            COUNT),
        Column(f"{name}_0", f"[{name}?]*IF({chances},[n],1)/{radix}", title, RATE),
        Check(f'AND({filled(name)},{radix}="")', f"Nobody survives; give person-years as {name}."),
        Check(
            f"OR(AND(NOT({chances}),[{name}_alive:1]<0.25*{radix}),AND([width:2]>=4*[width:1],[groups]>2,[{name}:1]>MAX(1,[{name}:2])))",
            f"{name} looks like survivors lx; give the person-years nLx.",
        ),
        Check(f"([{name}_alive+1]>[{name}_most])", f"{name} has more alive in the next group; check its order."),
    )


def lotka() -> tuple[Step, ...]:
    """From net maternity φ: the value r, by Newton's steps on ln y, and the stable mothers' mean age A."""
    steps = (
        Column("newton", 'IF(SUM([φ:])>0,[#]-1,"")', "Newton's step|i"),
        Column("trial", "[trial-1]+LN([sum-1])/[mothers-1]", "Trial rate|r + ln y / A", "0.0000000", first="0"),
        Column("sum", "SUMPRODUCT([φ:],EXP(-[trial]*[middle:]))", "Lotka's sum|y", "0.0000000"),
        Column("mothers", "SUMPRODUCT([φ:],[middle:],EXP(-[trial]*[middle:]))/[sum]", "Mothers' mean age|A", "0.000"),
    )
    return Table(steps, 7), Value("r", "[trial:7]"), Value("A", "[mothers:7]")


def all_ages(when: str) -> tuple[Step, ...]:
    """Refuse nLx whose last group is no larger than the one before, while many are still alive."""
    wide = "IF(OR(AND([last_n]<=5,[oldest]<80),AND([last_n]<=10,[life_ends]<80)),0.5,9)"
    ordinary = f"[alive]<=1.005*{last('nLx_0', 1)}/{last('n', 1)}"
    return (
        Value("life_ends", "[oldest]+[last_n]"),
        Value("many", f"IF([life_ends]<=65,0,IF(OR([closed_label],[last_n]<=1),{OUTLIVING},{wide}))"),
        Value("alive", f"IFERROR({last('nLx_0')}/[last_n],0)"),
        Check(
            f"AND({when},NOT([open_label]),[oldest]>=30,[alive]>[many],{ordinary})",
            "The life table stops too young; give all ages, or label the last group like 70+ if it is open.",
        ),
    )


def rates_per_woman(age: Ages, births: Filled, women: Filled, asfr: Filled, per: float) -> Array:
    """The column f of `counted_rates`."""
    require_one_of("births or fertility rates", births, asfr)
    if births is not None:
        return consistency.birth_rates(age, births, women)
    dg.tfr(age, asfr, per)  # for its checks, which name the unit given
    return np.nan_to_num(asfr) / per


def daughters_per_woman(age: Ages, asfr: Filled, maternity: Filled, srb: float, per: float) -> Array:
    """The column f of `DAUGHTERS`. Functions take it with an srb of 0."""
    require_one_of("fertility rates (asfr) or daughters per woman (maternity)", asfr, maternity)
    boys = BoysPerGirl().read(srb, "srb", Call(False))
    if maternity is None:
        return rates_per_woman(age, None, None, asfr, per) / (1 + boys)
    return rates_per_woman(age, None, None, maternity, per)
