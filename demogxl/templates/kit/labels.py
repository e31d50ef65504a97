"""Age labels read by native formulas, with the meanings that the functions give them.

They bring the columns [lower], [open], [width] and [ends] of each group, and [middle], which is 0 in an empty row and
so may enter arithmetic as a whole. The values are [groups], [oldest] (the last of [lower]), [open_label],
[closed_label] and [last_n], the width of the last group's label or else of the group before.
"""

import re
from collections.abc import Sequence
from functools import reduce
from typing import Any

from demogxl.core.arguments.age_groups import read_age_groups
from demogxl.core.cautions import Doubt
from demogxl.core.errors import InputError
from demogxl.templates.spec import Check, Column, Doubtful, Table, Value

_WORDS = {
    **dict.fromkeys((" ", "\u00a0", "years", "year"), ""),
    **dict.fromkeys(("–", "—", "to"), "-"),
    **dict.fromkeys(("under", "below", "lessthan"), "<"),
    **dict.fromkeys(("andover", "andabove", "andolder", "ormore", "plus"), "+"),
    **dict.fromkeys(("above", "over", ">=", "≥"), ">"),
}
_PLAIN = re.compile(r"[<>]?[0-9.]+|[0-9.]+(\+|-[0-9.]+)")
_A_COLUMN = 4  # substitutions, so that no formula is long


def _words(name: str) -> dict[str, str]:
    """A label may also hold its column's name, as in "3 months" and "age 5"."""
    return _WORDS | {name: "", name.removesuffix("s"): ""}


def readable(name: str, labels: Sequence[Any]) -> Sequence[Any]:
    """The labels, or the same groups in plain form where only the functions could read them."""
    texts = (reduce(lambda t, pair: t.replace(*pair), _words(name).items(), str(x).lower()) for x in labels)
    if all(map(_PLAIN.fullmatch, texts)):
        return labels
    try:
        ages = read_age_groups(labels, str)
    except InputError:
        return labels
    whole = not (ages.bounds % 1).any()
    plain = [f"{x:g}" + f"-{x + n - whole:g}" * bool(n != 1) for x, n in zip(ages.lower, ages.n, strict=True)]
    if ages.under_label:
        plain[0] = f"<{ages.upper[0]:g}"
    end = f"-{ages.upper[-1] - whole:g}" * ages.closed_label + "+" * ages.open_label
    return [*plain[:-1], f"{ages.lower[-1]:g}{end}"]


def label_table(name: str) -> Table:
    """No label meets VALUE before it is cut at its dash, because Excel would read 1-4 as a date."""
    day_month = "DAY([typed]),MONTH([typed])"  # of a label that a spreadsheet has made a date; October 2014 is 10-14
    date = f'IF(DAY([typed])*MONTH([typed])=10,"10-14",MIN({day_month})&-MAX({day_month}))'
    columns = [
        Column("typed", f"IF(N([{name}])>9999,[{name}],LOWER([{name}]))"),
        Column("undated", f"IF(N([typed]),{date},[typed])"),
    ]
    words = list(_words(name).items())
    for start in range(0, len(words), _A_COLUMN):
        text = f"[{columns[-1].key}]"
        for word, sign in words[start : start + _A_COLUMN]:
            text = f'SUBSTITUTE({text},"{word}","{sign}")'
        columns.append(Column("label" if start + _A_COLUMN >= len(words) else f"words_{start}", text))
    bare = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE([label],"<","0-"),">",""),"+","")'
    last = "INDEX([{}:],MAX([groups],1))".format
    steps = (
        *columns,
        Column("bounds", f'SUBSTITUTE({bare},".",MID(1/2,2,1))'),  # this computer's decimal mark
        Column("lower", 'IF([label]="","",IFERROR(VALUE(LEFT([bounds],FIND("-",[bounds]&"-")-1)),"?"))'),
        Column("dash", 'IFERROR(FIND("-",[bounds]),"")'),
        Column("upper", 'IFERROR(VALUE(SUBSTITUTE(MID([bounds],[dash?]+1,9),"-","?")),"?")'),
        Column("open", 'OR(LEFT([label])=">",RIGHT([label])="+")'),
        # From one group's end to the next one's start: 1 after 15-19, and 0 after 15-20, <1 and 0-1.
        Column("gap", 'IF(COUNT([upper],[lower+1])=2,ROUND([lower+1]-[upper],6),"")'),
        Column("label_step", 'IF(OR(LEFT([label])="<",AND([upper]=1,[gap?]=0)),"",[gap])'),
        Value("groups", "COUNT([lower:])"),
        Value("oldest", f"N({last('lower')})"),
        Value("open_label", last("open")),
        Value("closed_label", f"ISNUMBER({last('upper')})"),
        Value("last_span", f"N({last('upper')})-[oldest]"),
        Value(
            "last_step", "IF(COUNT([label_step:]),MAX([label_step:]),IF(AND([last_span]>0,MOD([last_span],5)=0),0,1))"
        ),
        Value("before_last", "IF([groups]>1,[oldest]-N(INDEX([lower:],[groups]-1)),1)"),
        Value("last_n", "IF([closed_label],[last_span]+[last_step],[before_last]+([oldest]=5)*([before_last]=4))"),
        Column("width", 'IFERROR(IF([lower+1]="",[last_n],[lower+1]-[lower?]),"")'),
        Column("ends", 'IFERROR([lower]+[width],"")'),
        Column("middle", "N([lower])+N([width])/2"),
        Check(
            '(([lower?]="?")+([upper?]="?")+ISNUMBER([lower?])*([lower?]>1200)>0)',
            f'{name} "[{name}]" cannot be read; use labels like 0, <1, 1-4, 15-19 or 85+.',
        ),
        Check("([upper]<[lower])", f'{name} "[{name}]" ends before it starts; put the lower bound first.'),
        Check("([lower+1]<=[lower])", f'the group after "[{name}]" is not later; sort them, with each once.'),
        Check("[open?]*([lower+1]>0)", f'"[{name}]" is open, but only the last group may be; correct it.'),
        Check("([gap]<0)", f'"[{name}]" overlaps the next group; correct the labels.'),
        Check('(([gap]>1)+([gap]>0)*([label_step?]="")>0)', f'there is a gap after "[{name}]"; add the missing group.'),
        Check(
            "([label_step]<>[last_step])", f'"[{name}]" and the next group do not meet as the others do; correct it.'
        ),
        Doubtful(
            "AND([closed_label],[groups]>2,MOD([before_last],5)=0,ABS([last_n]-[before_last])=1)", Doubt.LAST_LABEL
        ),
        Check(
            'AND([lower:1]=0,[upper:1]="",ISNUMBER([upper:2]),[lower:2]>1)',
            "There is a gap after 0; add the missing group.",
        ),
    )
    return Table(steps, guarded=False)
