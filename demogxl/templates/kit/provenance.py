"""The line that says where the data came from.

Someone who pastes over the example can easily leave one of its columns or settings behind, and no function
could tell. So once the example has been changed, its citation gives way to a list of what is left of it.
"""

import math
from collections.abc import Iterator

from demogxl.core.cautions import Doubt
from demogxl.templates.kit.places import literal
from demogxl.templates.spec import Column, Doubtful, Formula, Table, Template, Value


def example_line(template: Template) -> Table:
    """The value [source], in a workbook that holds the example."""
    example, same = template.example, {}
    for spec in template.inputs:
        values = example.columns.get(spec.name, ())
        if values and spec.kind in ("number", "matrix"):
            cells = [cell for row in values[1:] for cell in row] if spec.kind == "matrix" else values
            same[spec.name] = f"ABS(SUMSQ({spec.name})/{math.fsum(c**2 for c in cells if c):.15G}-1)<1E-13"
    untouched = f'COUNTIF([left_over:1]:[left_over:{len(same)}],",*")={len(same)}'
    for setting in template.settings:
        if (value := example.settings.get(setting.name, setting.default)) != setting.default:
            same[setting.name] = f"{setting.name}={literal(value) if isinstance(value, str) else value}"
    names = "&".join(f"[left_over:{row}]" for row in range(1, len(same) + 1))
    warning = '"Still as in the example: "&[leftovers]&". Replace or clear whatever is not yours."'
    steps = (
        Column("left_over", [Formula(f'IFERROR(IF({test},", {name}",""),"")') for name, test in same.items()]),
        Column("citation", [example.source]),
        Value("leftovers", f"MID({names},3,999)"),
        Value("source", f'IF({untouched},[citation:1],IF([leftovers]="","",{warning}))'),
    )
    return Table(steps, len(same), guarded=False)


def showing_through(template: Template) -> Iterator[Doubtful]:
    """For each column of the example: that its first two numbers were changed, and its last two were not."""
    for spec in template.inputs:
        cells = template.example.columns.get(spec.name, ()) if spec.kind == "number" else ()
        if len(same := [f"ABS(N([{spec.name}:{i}])/{c:.15G}-1)<1E-13" for i, c in enumerate(cells, 1) if c]) > 3:
            yield Doubtful(f"AND(NOT(OR({same[0]},{same[1]})),{same[-2]},{same[-1]})", Doubt.EXAMPLE)
