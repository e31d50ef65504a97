"""What the headers of the chosen columns say beyond their quantities. None of it is dropped in silence."""

import re
from collections.abc import Collection, Mapping

from demogxl.core.errors import Fault, InputError, shown
from demogxl.reading.options import Account, Options, listed, pasted
from demogxl.reading.request import Request, Wanted
from demogxl.reading.tables.headers import Matcher
from demogxl.reading.tables.periods import Said, check_pairs, said_of
from demogxl.reading.tables.stacking import holds_numbers
from demogxl.reading.tables.table import Header, Table
from demogxl.reading.text.cells import NOT_STATED, TOTAL, says, text_of
from demogxl.reading.text.words import SEX_WORDS, words


def check_meanings(
    matcher: Matcher,
    table: Table,
    chosen: Mapping[str, list[int]],
    reserved: Collection[int],
    options: Options,
    account: Account,
) -> dict[Wanted, Said]:
    """`reserved` columns are neither inputs nor left over. A part of a join is checked with the others."""
    request, used = matcher.request, {*reserved, *(i for columns in chosen.values() for i in columns)}
    left = [i for i, h in enumerate(table.headers) if i not in used and h.text and holds_numbers(table, i)]
    headers = {
        s: table.headers[chosen[s.name][0]] for s in request.inputs if s.kind == "number" and s.name in chosen
    }
    _check_words(
        matcher, {s: h for s, h in headers.items() if s.name not in options.columns}, options, account
    )
    said = {spec: said_of(spec, header, table, matcher) for spec, header in headers.items()}
    if not request.partial:
        check_pairs(said, options, account)
    for spec in (
        spec for spec in request.inputs if spec.quantity.is_count and spec.name not in options.columns
    ):
        if spec.name not in chosen:
            if not request.partial and _would_add(request, spec, chosen):
                _point_out(spec, [table.headers[i] for i in left], account)
        elif spec.quantity.known_only and says(TOTAL, headers[spec].own):
            _check_known(spec, table, chosen[spec.name][0], left)
    return said


def _check_words(
    matcher: Matcher, headers: Mapping[Wanted, Header], options: Options, account: Account
) -> None:
    """Words that were let pass. Those that stand over all columns alike name the table, and cast no doubt."""
    left = {s: naming.left if (naming := matcher.namings(h).get(s)) else () for s, h in headers.items()}
    for spec, header in headers.items():
        if left[spec] and spec.name not in options.scale:
            alike = len(set(left.values())) == 1 and not header.heading.marks
            cure = f"if it gives a unit, pass --scale {spec.name}=FACTOR, and if the column is right as it is"
            (account.note if alike else account.caution)(
                f"{shown(' '.join(left[spec]))} in {header} was not understood, and the column was taken for "
                f"{spec.name}; {cure}, --column {spec.name}={pasted(header.short)}."
            )


def _would_add(request: Request, spec: Wanted, chosen: Collection[str]) -> bool:
    """Whether an input would be used beside those chosen, and is no alternative to them."""
    needs = {*request.best_needs(chosen, ())}
    fuller = any(spec.name in names and needs < {*names} for names in request.needs)
    return not spec.quantity.shared and (fuller or spec.name not in request.spare(needs))


def _point_out(spec: Wanted, left: list[Header], account: Account) -> None:
    """Columns left over whose headers are much like the name of an input that has none."""

    def stems(text: str) -> set[str]:
        return {
            word[:3] for word in words(text) if len(word) > 2 and word not in (*SEX_WORDS, "number", "total")
        }

    own = stems(" ".join((spec.name, *spec.quantity.names)))
    if like := [str(header) for header in left if stems(header.text) & own]:
        account.note(
            f"The results are without {spec.name}; if that is in {listed(like)}, "
            f"name its column with --column {spec.name}=LETTER."
        )


def _check_known(spec: Wanted, table: Table, total: int, left: list[int]) -> None:
    """A total beside "Don't know" is not the number of those who know."""
    for i in left:
        some = any(re.search("[1-9]", text_of(cell)) for cell in table.column(i))
        if some and says(NOT_STATED, table.headers[i].own):
            meant = pasted(f"{spec.name}={table.letter_of(total)}")
            raise InputError(
                f"{table.headers[total]} may include {table.headers[i]}, but {spec.name} are those who know",
                cure=f"subtract them and remove their column, or if it does not, pass --column {meant}",
                fault=Fault.AMBIGUOUS,
            )
