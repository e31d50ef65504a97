"""The faults of input that every template looks for."""

from collections.abc import Iterator

from demogxl.templates.kit.labels import label_table
from demogxl.templates.kit.places import literal
from demogxl.templates.kit.validation import number_rule
from demogxl.templates.spec import Check, Input, Setting, Step, Template, Value


def _of_setting(setting: Setting) -> Iterator[Step]:
    """Pasting gets past a cell's validation."""
    name, place = setting.name, f'The setting "{setting.title}" ({setting.name})'
    if setting.options:
        rule, wrong = f"one of {', '.join(setting.options)}", f"[{name}]=0"
        meanings = {word: word for word in setting.options} | dict(setting.aliases)
        number = f"MATCH(TRIM({name}),{{{','.join(map(literal, meanings))}}},0)"
        if setting.aliases:
            numbers = (str(setting.options.index(word) + 1) for word in meanings.values())
            number = f"INDEX({{{','.join(numbers)}}},1,{number})"
        yield Value(name, f"IFERROR({number},0)")
    else:
        rule = number_rule(setting.least, setting.most, setting.whole)
        limits = [f"{name}<{setting.least:G}"] if setting.least is not None else []
        limits += [f"{name}>{setting.most:G}"] if setting.most is not None else []
        limits += [f"{name}<>INT({name})"] * setting.whole
        wrong = f"IF(ISNUMBER({name}),OR({','.join(limits) or 'FALSE'}),TRUE)"
    if setting.required or setting.default is not None:
        yield Check(f'TRIM({name})=""', f"{place} is blank; enter {rule}.")
    yield Check(f'IFERROR(AND({name}<>"",{wrong}),TRUE)', f"{place} must be {rule}.")


def _bare(spec: Input, cells: str) -> str:
    """A label of spaces alone is blank."""
    return f"TRIM({cells})" if spec.kind in ("age", "label") else cells


def _of_input(spec: Input, lead: str) -> Iterator[Step]:
    name = spec.name
    cell, end = f"[{name}?]", f"[end_{lead}]"
    yield Check(f"ISERROR({cell})", f"{name} holds an error value; mend that first.")
    if spec.kind in ("number", "matrix"):
        cure = "enter a number, and leave headers out"
        yield Check(f'ISTEXT({cell})*({cell}<>"")', f"{name} holds text, or a number stored as text; {cure}.")
        if spec.quantity.least is not None:
            yield Check(f"([{name}]<{spec.quantity.least:G})", f"{name} is below {spec.quantity.least:G}; correct it.")
    if not spec.gaps:
        blank = f'({_bare(spec, cell)}="")*(ROW({name})<={end})*([end_{name}]>0)'
        yield Check(blank, f"{name} is blank; fill in every row, with 0 if there are none.")
    if lead != name:
        beyond = f'({_bare(spec, cell)}<>"")*(ROW({name})>{end})'
        yield Check(beyond, f"{name} and {lead} differ in number; add the {lead}, or clear this row.")


def common_checks(template: Template) -> Iterator[Step]:
    """They bring a value [end_name] for each input: the last row that holds anything, or 0."""
    for spec in template.inputs:
        yield Value(f"end_{spec.name}", f'IFERROR(SUMPRODUCT(MAX(({_bare(spec, spec.name)}<>"")*ROW({spec.name}))),1)')
        yield from _of_input(spec, spec.lead or template.inputs[0].name)
        if spec.kind == "age":
            yield label_table(spec.name)
    for setting in template.settings:
        yield from _of_setting(setting)


def needs_check(template: Template) -> Check:
    """That one of the sets of inputs that suffice is filled."""
    filled = (f"MIN({','.join(f'[end_{name}]' for name in names)})" for names in template.needs)
    sets = "; or ".join(", ".join(names) for names in template.needs)
    some = f"*[end_{template.inputs[0].name}]" * template.optional
    return Check(f"(MAX({','.join(filled)})=0){some}", f"Fill in the yellow columns {sets}.")
