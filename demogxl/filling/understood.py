"""A file as the stages understand it, whether or not they come to its end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from demogxl.core.errors import Fault, InputError
from demogxl.filling.passing import own_source
from demogxl.filling.read import usual_requests, whole
from demogxl.filling.source import read_source, template_to_fill
from demogxl.reading.options import Options
from demogxl.reading.populations.source import Source
from demogxl.reading.request import Population, Request
from demogxl.reading.sights import Sight, watching
from demogxl.reading.stages import read_populations
from demogxl.templates.books import find_template, template_names

_SHEETS_TRIED = 5


@dataclass(frozen=True)
class Understood:
    """With both a `source` and a `refusal`, the data can be read, but `fill` needs more to take them."""

    request: Request
    sights: list[Sight]
    source: Source | None = None
    refusal: InputError | None = None
    templates: list[str] = field(default_factory=list)  # that have their columns in it, if none was named


def understand(data: Path, template: str | None, settings: Mapping[str, Any], options: Options) -> Understood:
    def attempt(request: Request) -> Understood:
        return _watched(request, lambda: read_populations(request, data, settings, options, own_source))

    if template:
        spec = template_to_fill(template)
        found = _watched(spec.request, lambda: read_source(spec, data, settings, options))
        if found.source or not found.sights or find_template(template).rates:
            return found
        every = attempt(whole(spec.request))
        return replace(every, refusal=found.refusal) if every.source else found
    tried = []
    for request in usual_requests():
        tried.append(attempt(whole(request)))
        if tried[-1].source:
            break
    found = max([*tried[1:], tried[0]], key=_progress)
    if not found.sights or (found.source and found.source.checked):
        return found
    served = {name: n for name in template_names() if (n := _inputs_found(found.sights[0], name, options))}
    best = max(served, key=served.__getitem__, default="")
    bare = "value" in found.sights[0].uses.values()  # which may be a series of years, with no ages
    if best and (served[best] > _columns_used(found) or (bare and not find_template(best).request.age)):
        fuller = find_template(best)
        shown = understand(data, best, settings, options) if fuller.rates else attempt(whole(fuller.request))
        found = max(shown, found, key=_progress)
    return replace(found, templates=list(served))


def _watched(request: Request, read: Callable[[], Source]) -> Understood:
    with watching() as sights:
        try:
            return Understood(request, sights, read())
        except InputError as refusal:
            return Understood(request, sights, refusal=refusal)


def _progress(found: Understood) -> tuple[bool, ...]:
    return (
        not found.refusal,
        bool(found.sights),
        not found.refusal or found.refusal.fault != Fault.MISSING_COLUMN,
    )


def _inputs_found(sight: Sight, name: str, options: Options) -> int:
    """How many columns the stages get for a template from the first rows, which are amended already."""
    template = find_template(name)
    request = whole(template.request)
    inputs = {spec.name for spec in template.request.inputs}
    asked = replace(
        options,
        columns={name: header for name, header in options.columns.items() if name in inputs},
        scale={}, where={}, join=(), open_age=None, sheet=None, rename={}, skip_rows=(),
    )  # fmt: skip
    for page in [page for page in sight.pages_of_interest() if not page.hidden][:_SHEETS_TRIED]:
        if template.rates:
            if _watched(request, partial(read_source, template.rates, page, {}, Options())).source:
                return 1
            continue
        found = _watched(request, partial(read_populations, request, page, {}, asked, own_source))
        if _is_plausible(found):
            return _columns_used(found)
    return 0


def _columns_used(found: Understood) -> int:
    """Of the file. Inputs that are made of one column count once."""
    inputs = {spec.name for spec in found.request.inputs}
    return len({header.letter for header, use in found.sights[0].uses.items() if use in inputs})


def _is_plausible(found: Understood) -> bool:
    """Any ages pass for durations, and any names beside numbers for a matrix of flows."""
    if not found.source:
        return False
    columns = next(data for data in found.source.groups.values() if isinstance(data, Population)).columns
    key, uses = found.request.key(columns), found.sights[0].uses
    if key and key.quantity.kind == "class":
        return not any("age" in header.heading.words for header in uses if uses[header] == key.name)
    matrices = [columns[s.name] for s in found.request.inputs if s.kind == "matrix" and s.name in columns]
    return not key or key.kind != "label" or all({*rows[0]} & {*columns[key.name]} for rows in matrices)
