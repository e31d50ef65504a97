"""The calls that the engine would get wrong: each is declined, mended, or guarded while it is calculated."""

import re
from collections.abc import Callable

from demogxl.engine.formulas import signatures
from demogxl.engine.formulas.syntax import Declined, Node
from demogxl.engine.formulas.terms import DRAW, GUARD, ORDERS, Mode, Size, Term, caught, to_the_edge
from demogxl.engine.formulas.writer import Writer
from demogxl.xlsx.addresses import quoted

_ODD_CRITERION = re.compile(r'[%,/#$€£]|[0-9][.-][0-9]+[.-][0-9]|^"[<>](?!=?(?:[-0-9.]+"|>))|^"[-0-9.E]+"')


def check(writer: Writer, name: str, operands: tuple[Node, ...], terms: list[Term], mode: Mode) -> None:
    """Decline the uses that the engine gets wrong, or guard the argument that decides it in `terms`."""
    if name == "IF" and mode is Mode.FORCED and terms and terms[0].size:
        raise Declined("spreadsheets differ on IF of a range in a plain formula; make it an array formula")
    if name in ("SUBTOTAL", "AGGREGATE"):
        used = "".join(term.text if "!" in term.text else f"{quoted(writer.sheet)}!" for term in terms[1:])
        if any(f"{quoted(sheet)}!" in used for sheet in writer.structure.hiding):
            raise Declined(f"it calls {name} on a sheet with hidden rows")
    if name == "AGGREGATE" and not (operands and writer.look(operands[0]) in map(str, range(1, 12))):
        raise Declined("it calls AGGREGATE with a function number other than 1 to 11")
    if name in ("N", "T") and operands and operands[0].kind == "area" and ":" in operands[0].text:
        raise Declined(f"it gives {name} a range")
    given = (term.is_cells and node.kind == "call" for node, term in zip(operands, terms, strict=True))
    if name == "SUMPRODUCT" and any(term.whole for term in terms) and any(given):
        raise Declined("it multiplies whole columns by a range that a function gives")
    if name == "ERROR.TYPE" and writer.structure.hides_errors:
        raise Declined("it calls ERROR.TYPE, and some cells hold errors of newer kinds")
    if name in ("COLUMNS", "COUNTBLANK", "COUNTIF", "COUNTIFS", "ROWS"):  # they count what they see cut off
        writer.loose += any(term.is_cut and not term.whole for term in terms)
    elif name in signatures.GIVE_ARRAYS or name in ("CHOOSE", "COLUMN", "IF", "ROW"):
        writer.loose += any(term.is_cut for term in terms)
    writer.structure.minds_signs |= name in signatures.WITH_CRITERIA or name == "ATAN2"
    writer.roams |= name in ("OFFSET", "INDIRECT")
    if name == "INDIRECT" and len(terms) > 1 and writer.look(operands[1]).upper() not in ("TRUE", "1"):
        raise Declined("it gives INDIRECT an address in the R1C1 style")


def _guarded(writer: Writer, check: str, text: str, *others: str) -> str:
    place = f"{list(writer.structure.sheets).index(writer.sheet)},ROW(),COLUMN()"
    return f'{GUARD}("{check}",{",".join([text or "0", place, *others])})'


def as_number(writer: Writer, term: Term) -> Term:
    """An operand. The engine reads a date in text with the month first, wherever the workbook is from."""
    if term.columns:  # guarding every cell would be slow, so that waits until a column shows such text
        slides = writer.structure.slides.get(writer.sheet, range(1))
        used = {(term.sheet, c) for c in range(term.columns[0] + slides[0], term.columns.stop + slides[-1])}
        writer.structure.operands |= used
        if writer.structure.doubtful.isdisjoint(used):
            return term
    elif not (term.is_text or term.is_any or term.is_cells):
        return term
    text = _guarded(writer, "VALUE", term.text)
    if term.is_cells and term.size:
        text = f"IF(COUNT({term.text})<COUNTA({term.text}),{text},{term.text})"
    elif "(" not in term.text and not term.size:
        text = f"IF(ISTEXT({term.text}),{text},{term.text})"
    return Term(text, Size.ARRAY if term.size else Size.ONE)


def at_any_length(writer: Writer, write: Callable[[], Term], is_formula: bool = False) -> Term:
    """A result is kept if it changes when the whole columns that it is calculated from are cut longer."""
    before, term = writer.loose, write()
    waits = writer.variables or ((term.size or term.is_cells) and not is_formula)  # for the call around it
    if writer.loose == before or not writer.doubts_length or waits:
        return term
    writer.stretch, writer.doubts_length = 2, False
    checked = _guarded(writer, "LENGTH", term.text, write().text)
    writer.stretch, writer.doubts_length, writer.loose = 1, True, before
    unchanged = f"IF(ROWS(IFERROR({checked},0)),{term.text})"  # the guard would make 0 of a blank
    return term._replace(text=unchanged if term.is_any else checked)


def watched(writer: Writer, term: Term) -> Term:
    """A range that only calculating reveals, which tells the guard where it is."""
    if not writer.structure.watching:
        return term
    sheets = list(writer.structure.sheets)
    on = sheets.index(term.sheet) if term.sheet in sheets else -1
    corner = f"INDEX({term.text},1,1)"
    area = f"ROW({corner}),COLUMN({corner}),ROWS({term.text}),COLUMNS({term.text})"
    return term._replace(text=f"OFFSET({term.text},IFERROR({_guarded(writer, 'REACH', str(on), area)},0),0)")


def mended(writer: Writer, name: str, operands: tuple[Node, ...], terms: list[Term]) -> list[Term]:
    """The arguments as the engine needs them."""
    kinds, terms = signatures.argument_kinds(name, len(terms)), list(terms)
    for i, (node, term) in enumerate(zip(operands, terms, strict=True)):
        text = term.text or _default(name, i, terms)
        if name == "COUNT" and text and not term.size and not term.is_cells:
            text = f'IF(ISERROR({caught(term).text}),"",{text})'
        elif name in signatures.TEST_ERRORS and (name != "IFNA" or not i):
            text = caught(term).text
        elif name == "INDIRECT" and not i:
            text = _guarded(writer, name, text, str(writer.stretch))
        elif {"TEXT": 1, "VALUE": 0, "DATEVALUE": 0}.get(name) == i:
            text = _guarded(writer, name, text)
        elif i < signatures.DATES.get(name, 0) and text and node.kind != "number":
            read = f"{_guarded(writer, 'VALUE', text)}+0"
            text = read if term.size else f"IF(ISTEXT({text}),{read},{text})"
        elif name in signatures.WITH_CRITERIA and kinds[i] == "v":
            if node.kind != "number" and (node.kind != "text" or _ODD_CRITERION.search(node.text)):
                text = _guarded(
                    writer, "COUNTIF", text, f"IF({ORDERS}({text or 0}),{terms[i - 1].text or 0},0)"
                )
        elif name in signatures.DATABASES and i == 1 and len(terms) == 3:
            if not text:
                raise Declined(f"it gives {name} no field")
            text = _guarded(writer, "DSUM", text, terms[0].text, terms[2].text)
        elif name == "LARGE" and i == 1 and text:
            text = f"-INT(-({text}))" if not term.size else text
        elif (name in signatures.TAKE_NUMBERS and term.text) or (
            name in signatures.TAKE_AREAS and term.is_text
        ):
            text = as_number(writer, term).text
        if text != term.text:
            size = term.size if term.text else Size.ARRAY if kinds[i] == "a" else Size.ONE
            terms[i] = Term(text, size)
    return terms


def _default(name: str, i: int, terms: list[Term]) -> str:
    if name in ("GROWTH", "LINEST", "LOGEST", "TREND") and i == 1:
        return "SEQUENCE(ROWS({0}),COLUMNS({0}))".format(terms[0].text)
    if name in ("GROWTH", "TREND") and i == 2:
        return terms[1].text
    return signatures.DEFAULTS.get(name, {}).get(i, "")


def if_alike(writer: Writer, name: str, terms: list[Term], text: str) -> str:
    """A call whose ranges must have one size. The engine would take any."""
    kinds = signatures.argument_kinds(name, len(terms))
    ranges = [
        to_the_edge(term) for kind, term in zip(kinds, terms, strict=True) if kind != "v" and term.is_cells
    ]
    ranges = [area for area in ranges if "INDIRECT(" not in area]  # its whole columns may be cut short
    if not (name in signatures.WITH_CRITERIA or name == "SUMPRODUCT") or len(set(ranges)) < 2:
        return text
    stretches = name in ("SUMIF", "AVERAGEIF")  # they would sum cells that they do not name
    sign, otherwise = ("<=", _guarded(writer, "SUMIF", "0")) if stretches else ("=", "#VALUE!")
    tests = (
        f"{count}({ranges[0]}){sign}{count}({other})" for other in ranges[1:] for count in ("ROWS", "COLUMNS")
    )
    return f"IF(AND({','.join(tests)}),{text},{otherwise})"


def later_draw(writer: Writer, name: str, terms: list[Term]) -> Term | None:
    """A random number that does not repeat an earlier one of its formula. None for any other call."""
    if not name.startswith("RAND"):
        return None
    writer.draws += 1
    if writer.draws == 1:
        return None
    if name == "RANDARRAY" or any(term.size for term in terms) or len(terms) != 2 * (name != "RAND"):
        raise Declined("it draws an array of random numbers after other ones")
    draw = f"{DRAW}(RAND(),{writer.draws})"
    if name == "RAND":
        return Term(draw)
    low, high = f"-INT(-({terms[0].text or 0}))", f"INT({terms[1].text or 0})"
    return Term(f"IF({low}>{high},#NUM!,{low}+INT({draw}*({high}-({low})+1)))")
