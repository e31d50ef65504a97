"""The status line: the first fault that the checks find, or else OK.

Three defined names lead to it. `input_problem` has the faults of the yellow cells, and the tables wait for it.
`problem` adds what a function refuses and what shows only in the results. `status` adds any disagreement
between a headline and its function.
"""

import re
from collections.abc import Iterator, Sequence

from demogxl.cells.refusals import CAUSE
from demogxl.core.cautions import Doubt
from demogxl.templates.kit.places import KEY, OK, Places, first_row, literal
from demogxl.templates.spec import Check, Column, Doubtful, Formula, Step, Table, Value

INPUT_PROBLEM, PROBLEM, STATUS = "input_problem", "problem", "status"
OF_READING = "reading_caution"


def _fault(check: Check | Doubtful, places: Places, rows: str) -> Formula:
    """0 if there is none, and else its row or 1. A condition with no value is left to the check of errors."""
    numbers: dict[str, None] = {}

    def whole(match: re.Match[str]) -> str:
        key, _, offset, part, anything = match.groups()
        if part or not places[key].rows:
            return match[0]
        cells = key if f"end_{key}" in places and not offset else f"[{key}{offset or ''}:]"
        numbers["" if anything else f"ISNUMBER({cells})*"] = None
        return cells

    condition = KEY.sub(whole, check.condition)
    found = first_row("".join(numbers) + condition, rows) if numbers else f"IF({condition},1,0)"
    return Formula(f"IFERROR({found},0)")


def _sentence(message: str, fault: str) -> str:
    """The message, with the cells of the faulty row in place of their keys."""
    pieces = re.split(r"\[(\w+)\]", message)
    if len(pieces) == 1:
        return message
    quoted = (f"INDEX({t},{fault}-[top]+1)" if i % 2 else literal(t) for i, t in enumerate(pieces) if t)
    return Formula(f'IF({fault}>1,{"&".join(quoted)},"")')


def first_fault(key: str, checks: Sequence[Check], places: Places, rows: str) -> Iterator[Step]:
    """A list of the checks, and the value `key`, which is OK or the first fault. `rows` is an input."""
    faults, sentences, at = f"{key}_fault", f"{key}_sentence", f"[{key}_at]"
    yield Table(
        (
            Column(faults, [_fault(check, places, rows) for check in checks]),
            Column(sentences, [_sentence(c.message, f"[{faults}]") for c in checks]),
        ),
        len(checks),
        guarded=False,
    )
    yield Value(f"{key}_at", first_row(f"([{faults}:]>0)", f"[{faults}:]") + f"-ROW([{faults}:1])+1")
    row = f"INDEX([{faults}:],{at})"
    yield Value(key, f'IF({at}<1,{OK},IF({row}>1,"Row "&{row}&": ","")&INDEX([{sentences}:],{at}))')


def caution_steps(doubts: Sequence[Doubtful], of_reading: str, places: Places, rows: str) -> Iterator[Step]:
    """The value [cautions]: what was said of the data as they were read, and then each doubt that holds."""
    doubts = sorted(doubts, key=lambda step: list(Doubt).index(step.doubt))
    more = 'IF(AND([doubted]>0,ISERROR(FIND([doubt],[doubts-1])))," "&[doubt],"")'
    columns = (
        Column("doubted", [_fault(step, places, rows) for step in doubts] or [0]),
        Column("doubt", [step.doubt.value for step in doubts]),
        Column("doubts", f"[doubts-1]&{more}", first=f"[{OF_READING}:1]&{more}"),
    )
    yield Table([Column(OF_READING, [of_reading or None])], 1, guarded=False)
    yield Table(columns, last := max(len(doubts), 1), guarded=False)
    yield Value("cautions", f'IF({STATUS}={OK},TRIM([doubts:{last}]),"")')


VERDICTS = (
    # Of a chain of functions that passed an error on, only the first one's reason helps the user.
    Value("first_refusal", 'IF(MAX([refuses:])=0,"",INDEX([answer:],MATCH(1,[refuses:],0)))'),
    Value("cause", f"IFERROR(FIND({literal(CAUSE)},[first_refusal])+{len(CAUSE)},1)"),
    Value("reason", "MID([first_refusal],[cause],999)"),
    Value(PROBLEM, f'IF([{INPUT_PROBLEM}]<>{OK},TRIM([{INPUT_PROBLEM}]&" "&[reason]),IF([reason]="",[late],[reason]))'),
    Value("verdict", f"IF([{PROBLEM}]={OK},[disagreement],[{PROBLEM}])"),
    # What a headline shows in place of a number. Scripts get the status as this error's reason.
    Value("refusal", f"IF({STATUS}={OK},{OK},IF(ISERROR(DG_VERSION()),NA(),DG_CHECK({STATUS})))"),
)
