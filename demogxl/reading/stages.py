"""The way of a file or a DataFrame through the stages."""

import contextlib
import gc
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from demogxl.core.arguments.call import Call
from demogxl.core.arguments.readers import One, plain_word
from demogxl.core.errors import Fault, InputError, shown
from demogxl.core.quantities import AGE
from demogxl.files.atomic import read_file
from demogxl.reading.options import Options, listed
from demogxl.reading.pages import file_pages, frame_page
from demogxl.reading.pages.amending import amended
from demogxl.reading.pages.page import Page
from demogxl.reading.populations.ends import closed, pooled, require_numbers, within_childbearing
from demogxl.reading.populations.joining import joined
from demogxl.reading.populations.source import Source, populations_of
from demogxl.reading.request import LAST_EX, SEX, Population, Request
from demogxl.reading.sights import saw_file, saw_pages
from demogxl.reading.tables.columns import Chooser, by_input
from demogxl.reading.tables.finding import find_table
from demogxl.reading.tables.periods import check_pairs
from demogxl.reading.text.words import names_years, squashed

# The populations of pages whose meaning is known, or None. It also gets the file's name, and the sex wanted.
Known = Callable[[list[Page], str, Request, Mapping[str, Any], Options, str | None], Source | None]


def read_populations(
    request: Request, data: Any, settings: Mapping[str, Any], options: Options, known: Known
) -> Source:
    """Read a file, a DataFrame or a page, and those joined to it. A refusal names it."""
    sexes = {
        name: sex for name, sex in settings.items() if plain_word(name) == SEX and sex and not request.by_sex
    }
    given = request.given_settings({name: value for name, value in settings.items() if name not in sexes})
    scale, number = by_input(request, options.scale, "--scale"), One(above=0)
    options = replace(
        options,
        columns=by_input(request, options.columns, "--column"),
        where={**sexes, **options.where},
        scale={name: number.read(factor, f"--scale {name}", Call(False)) for name, factor in scale.items()},
        open_age=None
        if options.open_age is None
        else number.read(str(options.open_age).removesuffix("+"), "--open-age", Call(False)),
    )
    aged = request.age is not None and not request.age.quantity.exact
    if (options.join or options.open_age) and (not aged or any(s.kind == "matrix" for s in request.inputs)):
        flag = "--join" if options.join else "--open-age"
        raise InputError(
            f"{flag} is for columns by age group, which {request.name} does not take; leave it out"
        )
    with _no_collection():
        source = (
            _all_files(request, data, given, options, known)
            if options.join
            else _one_file(request, data, given, options, known, {})[0]
        )
        with _naming(data):
            source = _each(source, _finisher(request, given, options, source) if aged else require_numbers)
    names, cautions = {spec.key: spec.name for spec in request.inputs}, tuple(source.account.cautions)
    for labels, found in source.groups.items():
        if isinstance(found, Population):
            columns = {names[quantity]: cells for quantity, cells in found.columns.items()}
            source.groups[labels] = Population(
                columns, found.settings, found.source, cautions + found.cautions, found.stated
            )
    return source


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """Reading makes millions of objects and no garbage. Looking for some would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _is_file(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def name_of(data: Any) -> str:
    return (
        Path(data).name.encode(errors="replace").decode()
        if _is_file(data)
        else "the table"
        if isinstance(data, Page)
        else "a DataFrame"
    )


def place_of(data: Any) -> str:
    """What a refusal calls the data."""
    return (
        " ".join(str(data).splitlines()) if _is_file(data) else "table" if isinstance(data, Page) else "data"
    )


@contextlib.contextmanager
def _naming(data: Any) -> Iterator[None]:
    try:
        yield
    except InputError as refusal:
        raise refusal.within(place_of(data)) from None


def _one_file(
    request: Request,
    data: Any,
    given: dict[str, Any],
    options: Options,
    known: Known,
    along: Mapping[str, str],
    optional: bool = False,
) -> tuple[Source, Options]:
    """Its populations, and the options that applied. With `optional`, it may lack a column that they name."""
    if not (_is_file(data) or isinstance(data, Page) or (hasattr(data, "columns") and hasattr(data, "iloc"))):
        raise InputError(f"data: found a {type(data).__name__}; give a file's path or a pandas DataFrame")
    content = read_file(Path(data)) if _is_file(data) else b""
    saw_file(name_of(data), content)
    with _naming(data):
        if _is_file(data):
            pages = file_pages(content, options.encoding, options.separator)
        else:
            pages = [data if isinstance(data, Page) else frame_page(data)]
        saw_pages(pages)
        asked = (label for name, label in options.where.items() if squashed(str(name)) == SEX)
        sex = given.get(SEX) or next(asked, None) or along.get(SEX)
        if own := known(pages, name_of(data), request, given, options, sex):
            if options.skip_rows or (options.rename and not options.join):
                raise InputError(
                    "it is one of our workbooks, which is taken whole; leave out --rename and --skip-rows"
                )
            headers = set(map(squashed, own.by))
            return own, replace(
                options, by=[name for name in options.by if squashed(name) in headers or not optional]
            )
        if optional and not any(page.name for page in pages):
            options = replace(options, sheet=None)
        saw_pages(pages := amended(pages, options))
        chooser = Chooser(request, options, given)
        table = find_table(pages, chooser, options)
        table.page = replace(table.page, rows=[])
        del pages, content
        if options.join:
            where = {
                name: label
                for name, label in options.where.items()
                if table.named(name) or squashed(str(name)) == SEX
            }
            options = replace(
                options, where=where, by=[name for name in options.by if table.named(name) or not optional]
            )
        source = populations_of(table, name_of(data), chooser, given, options, along)
        if request.childbearing:
            source = _each(source, lambda population: within_childbearing(population, source.account))
        return source, options


def _inputs(request: Request, source: Source) -> set[str]:
    first = next(found for found in source.groups.values() if isinstance(found, Population))
    return set(map(request.name_of, first.columns))


def _all_files(request: Request, data: Any, given: dict[str, Any], options: Options, known: Known) -> Source:
    """Each file supplies the inputs that those before it have not."""
    part = request.in_part()
    source, applied = _one_file(part, data, given, options, known, {})
    first, unused = _inputs(request, source), set(options.where) - set(applied.where)
    for other in options.join:
        done = dict.fromkeys(_inputs(request, source) - {request.name_of(AGE)}, "")
        by = ["year" if names_years(name) else name for name in source.by] if request.tidy else options.by
        asked = replace(options, columns={**options.columns, **done}, cells=None, skip_rows=(), by=by)
        more, applied = _one_file(
            replace(part, tidy=False), other, given, asked, known, source.facts, optional=True
        )
        unused -= set(applied.where)
        people = [
            s.name
            for s in request.inputs
            if s.quantity.is_count and not s.quantity.shared and s.name in _inputs(request, more)
        ]
        with _naming(other):
            for name in (name for name in by if name not in applied.by):
                if people and not names_years(name):
                    raise InputError(
                        f"it has no column {shown(name)}, so its {people[0]} would serve every group; add one"
                    )
                source.account.note(f"{name_of(other)} has no column {shown(name)}, so it serves all alike.")
        shared = [i for i, name in enumerate(by) if name in applied.by]
        with _naming(data):
            source = _each(
                joined(source, more, shared, (name_of(data), name_of(other)), request), lambda same: same
            )
    with _naming(data):
        present = _inputs(request, source)
        if unused:
            raise InputError(f"--where: none of the files has a column {shown(min(map(str, unused)))}")
        if unmet := [name for name, header in options.columns.items() if header and name not in present]:
            raise InputError(
                f"--column: no file has a column {shown(options.columns[unmet[0]])} left for {unmet[0]}"
            )
        whole = replace(
            request, needs=tuple(need for need in request.needs if set(need) <= present) or request.needs
        )
        needs = whole.best_needs(present, present - first)
        if lacking := [name for name in needs if name not in present]:
            cure = "name its header with --column, or its file with --join"
            raise InputError(
                f"{request.name} needs {listed(lacking)} beside {listed(sorted(present))}",
                cure=cure,
                fault=Fault.MISSING_COLUMN,
            )
        if spare := present & request.spare(needs):
            source.account.used.append(f"Not used after the join: {listed(sorted(spare))}")
        check_pairs(
            {s: own for s, own in source.said.items() if s.name not in spare}, options, source.account
        )
        return _each(
            source,
            lambda p: replace(
                p, columns={q: c for q, c in p.columns.items() if request.name_of(q) not in spare}
            ),
        )


def _finisher(
    request: Request, given: Mapping[str, Any], options: Options, source: Source
) -> Callable[[Population], Population]:
    def finished(population: Population) -> Population:
        if options.open_age:
            population = pooled(population, options.open_age, given.get(LAST_EX), source.account)
        if (shorter := population if source.checked else closed(population)) is not population:
            source.account.note(
                "The last ages, which under 1 in 10,000 reach, have gaps, zeros or rates above 1, so "
                + (
                    "some tables were closed before them."
                    if source.by
                    else f"the table was closed at {shorter.columns[AGE][-1]}."
                )
            )
        return shorter if request.tidy else require_numbers(shorter)

    return finished


def _each(source: Source, change: Callable[[Population], Population]) -> Source:
    """Every population changed. One that is refused gets its reason; if all are, the source is."""
    groups = dict(source.groups)
    for labels, found in groups.items():
        try:
            groups[labels] = found if isinstance(found, str) else change(found)
        except InputError as refusal:
            groups[labels] = str(refusal)
    if all(isinstance(found, str) for found in groups.values()):
        raise InputError(str(next(iter(groups.values()))))
    return replace(source, groups=groups)
