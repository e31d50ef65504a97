"""The faults of death rates, and the rules for nax, the years lived in a group by those who die in it."""

from demogxl.core.mortality import ending, separation
from demogxl.templates.formats import ESTIMATE, THOUSANDTHS
from demogxl.templates.parts.ages import above_zero, last
from demogxl.templates.spec import Check, Column, Step, Table, Value

SLOPE = separation.GOMPERTZ_SLOPE
COUNTED = (
    above_zero("population"),
    # Among the oldest a year can have more deaths than people at its middle.
    Check("([deaths]>[population])*([lower]<80)*([width]>=1)",
        "the deaths exceed the population; check the columns and their units."),
)


def death_rates(name: str) -> tuple[Check, ...]:
    high = f"(([{name}]>per)*([lower]<80)+([{name}]>10*per)>0)*([width]>=1)"
    return (
        Check(high, f"{name} is over one death a person; if the rates are per 1,000, set per to 1000."),
        Check(f"AND(COUNT({name}),per>=100,[oldest]>=60,MAX({name})<0.002*per)",
            f"No {name} reaches 2 per 1,000, even in old age; if the rates are per person, set per to 1."),
    )


def open_end(m: str, when: str) -> tuple[Step, ...]:
    """The faults of the column of rates `m`, `when` it closes a table: its last group must hold all older."""
    mid = "INDEX([middle:],[groups]-{})".format
    rise = f"LN({last(m, 1)}/{last(m, 2)})/({mid(1)}-{mid(2)})"
    carried = f"{last(m, 2)}*EXP([{m}_rise]*({mid(0)}-{mid(2)}))"
    outlived = f"EXP(-SUMPRODUCT([width:],[{m}:]))>{ending.OUTLIVING}"
    no_jump = f"{last(m)}<{ending.JUMP}+{ending.CARRIED}*[{m}_carried]"
    extend = "or extend the rates with DG_EXTEND_MX"
    return (
        Value(f"{m}_rise", f"IFERROR(MEDIAN(0,{rise},{ending.STEEPEST_RISE}),0)"),
        Value(f"{m}_carried", f"IF(COUNT([{m}:])<3,1E+9,{carried})"),
        Check(f"AND({when},{last(m)}=0)", "The open last group has no deaths; pool it with the one before."),
        Check(f"AND({when},[closed_label],{outlived},{no_jump})",
            f"The data stop too young; label the last group like 75+ if it holds everyone older, {extend}."),
        Check(f"AND({when},[oldest]<{ending.OLD_AGE},{last(m)}*({ending.LONGEST_LIFE}-[oldest])<1)",
            f"The last group would live past {ending.LONGEST_LIFE}; give the rate of everyone older, {extend}."),
    )


def human(longest: str) -> tuple[Check, ...]:
    """The faults of a life table whose highest life expectancy is `longest`."""
    return (
        Check("AND([groups]=1,[lower:1]=0,NOT([open_label]))",
            "There is only age 0; add the older ages, or label it 0+ if it holds everyone."),
        Check(f"{longest}>{ending.MOST_EX}",
            f"A life expectancy is above {ending.MOST_EX}; check the unit, and the deaths of the open group."),
    )


def constant_force(n: str, m: str) -> str:
    """nax where the force of mortality is constant, by its series where the formula would cancel."""
    return f"IF({n}*{m}<0.001,{n}/2-{n}^2*{m}/12,1/{m}-{n}/(EXP({n}*{m})-1))"


def sound(a: str, n: str, m: str, otherwise: str) -> str:
    """A rule's nax, unless it lies outside the group or would make q reach 1."""
    return f"IF(OR({a}<0,{a}>{n},{a}*{m}>=1),{otherwise},{a})"


def _infant_lines() -> Table:
    """a = intercept + slope·m0: a row for each span of m0, within each sex, within each rule."""
    rules = (separation.WEST_A0, separation.ANDREEV_KINGKADE_A0, separation.WEST_4A1)
    starts = sorted({0, *(line[0] for rule in rules for lines in rule.values() for line in lines[:-1])})
    rows = []
    for rule in rules:
        for boys in (0, 1, separation.BOYS):
            for m0 in starts:
                girl, boy = (next(line for line in rule[sex] if m0 < line[0]) for sex in ("female", "male"))
                rows.append([(1 - boys) * girl[i] + boys * boy[i] for i in (1, 2)])
    columns = map(Column, ("intercept", "slope"), zip(*rows, strict=True))
    return Table((Table([Column("m0_from", starts)], len(starts), guarded=False), *columns), len(rows), guarded=False)


INFANT_LINES = _infant_lines()


def by_infant_rate(rule: str, sex: str, m0: str) -> str:
    """The rules are 0 for West's a0, 1 for Andreev and Kingkade's, and 2 for West's 4a1."""
    row = f"18*{rule}+6*{sex}-6+MATCH({m0},[m0_from:])".removeprefix("18*0+")
    return f"INDEX([intercept:],{row})+INDEX([slope:],{row})*{m0}"


def un_rule(key: str, x: str, n: str, m: str, a0: str, a1: str) -> tuple[Column, ...]:
    """The column `key`: the UN's nax for these columns, with `a0` and `a1` under age 5. No `n` is the last."""
    start, width, rate, k = f"[{x}]", f"[{n}?]", f"[{m}]", f"[{key}_k]"
    plain = f"IF(AND({start}=1,{width}=4),{separation.PLAIN_4A1},{width}/2)"
    first = f"IF(AND({start}=0,{width}=1),{a0},IF(AND({start}=0,{width}=5),{separation.PLAIN_5A0},{plain}))"
    young = f"IF(AND({start}=1,{width}=4,[{x}-1]=0),{a1},{width}/2)"
    slope = f'IFERROR(LN([{m}+1]/[{m}-1])/(([{n}-1]+IF([{n}+1]="",5,[{n}+1]))/2+5),{SLOPE})'
    adult = f"MAX(2.5-25/12*({rate}-{k}),IF({start}<45,-1,0.97))"
    return (
        Column(f"{key}_young", young, "Coale-Demeny under 5|nax", THOUSANDTHS, first=first),
        Column(f"{key}_k", slope, "Rise of ln m a year|k", ESTIMATE, first=str(SLOPE)),
        Column(key, f"IF(AND({start}>=15,{width}=5),{adult},[{key}_young])", "un, hmd|nax", THOUSANDTHS),
    )
