"""A worksheet's XML, cut at its formula cells. No tree is built, and all else stays byte for byte."""

import re
import sys
from functools import cached_property
from itertools import compress
from operator import add
from typing import NamedTuple
from xml.parsers import expat

from demogxl.xlsx.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Position,
    cell_name,
    column_number,
)
from demogxl.xlsx.package import damaged
from demogxl.xlsx.values import OLD_ERRORS, STORED_AS
from demogxl.xlsx.xml_text import attribute, escaped, with_attribute

_CHUNK = 100_000  # characters
# What follows "<f" in an element with no text and no kind. It only marks a cell that an array formula filled.
_MARKER = r"""(?:\s+a?ca=["']\w+["'])*\s*(?:/>|></[\w:]+\s*>)"""
_OPAQUE = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)


def cell_content(prefix: str) -> str:
    """A pattern for what is left of a cell up to its end tag. It never runs on into the next cell."""
    p = prefix  # the first two choices only save time
    return rf"(<{p}v>[^<]*</{p}v>|<{p}v ?/>|[^<]*(?:<(?!/?{p}c[\s/>])[^<]*)*)(?=</{p}c[\s>])"


class Cells(NamedTuple):
    """The pieces of a sheet's formula cells, each kind in a list of its own."""

    attributes: list[str]  # all but the address
    formula_attributes: list[str]  # they end in "/" if the element is empty
    formulas: list[str]  # as XML
    contents: list[str]  # the stored value, and anything after it

    def copy(self) -> "Cells":
        return Cells(*map(list, self))


class Block(NamedTuple):
    """A formula that fills an area."""

    area: Area
    kind: str  # "legacy" for a fixed area, "dynamic" for one that follows the result, or "dataTable"


def encoding_of(content: bytes) -> str:
    return {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}.get(content[:2], "utf-8")


def as_text(content: bytes) -> tuple[str, str]:
    """A part's text, and the encoding that gives its bytes back."""
    encoding = encoding_of(content)
    try:
        return content.decode(encoding), encoding
    except UnicodeError:
        raise damaged("a part is not Unicode text") from None


def _fault_in(xml: bytes, namespaces: bool) -> str:
    try:
        expat.ParserCreate(namespace_separator=" " if namespaces else None).Parse(xml, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        return str(error)
    return ""


def _check_form(content: bytes) -> None:
    """Refuse XML that is not well formed. Of a large sheet's rows that differ only in digits, one will do."""
    start = content.find(b"<row ") if len(content) > 10 * _CHUNK else -1
    if start > 0:
        rows = dict.fromkeys(content[start:].translate(None, b"0123456789").split(b"<row "))
        if not _fault_in(content[:start] + b"<row ".join(rows), namespaces=False):
            return
    if fault := _fault_in(content, namespaces=True):
        raise damaged(f"a sheet's XML: {fault}")


class SheetXml:
    """One worksheet part. Its formula cells are numbered in the order of the file."""

    def __init__(self, content: bytes) -> None:
        _check_form(content)
        xml, self.encoding = as_text(content)
        if "!" in xml and "<!" in xml:
            xml = _OPAQUE.sub(lambda match: escaped(match[1] or ""), xml)
        if not (data := re.search(r"<(\w+:|)sheetData[\s/>]", xml)) or "\0" in xml:
            raise damaged("a sheet's cells cannot be found")
        p = self.prefix = data[1]
        if re.search(rf'<{p}c(?! r="[A-Z]{{1,3}}[0-9]{{1,7}}")[\s/>]', xml) or re.search(
            rf'<{p}row(?! r="[0-9]{{1,7}}")[\s/>]', xml
        ):
            xml = self._addressed(xml)
        self._before: list[str] = []  # for each formula cell, the XML since the last one, up to its address
        self._after = ""
        self.rows: list[int] = []
        self.columns: list[int] = []
        self.cells = Cells([], [], [], [])
        self._survey(self._cut(xml))

    def _cut(self, xml: str) -> str:
        """Take the formula cells apart, some rows at a time to bound the scraps. Returns the other XML."""
        p, start, others = self.prefix, 0, []
        formula = rf"<{p}f(|(?!{_MARKER})\s[^>]*)>(?:([^<]+)</{p}f\s*>|(?<=/>)|(?<!f>)</{p}f\s*>)"
        cell = re.compile(rf'(<{p}c r="([A-Z]+)([0-9]+)")([^>]*)>\s*{formula}{cell_content(p)}')
        waiting: list[str] = []
        while start < len(xml):
            end = xml.find(f"<{p}row ", start + _CHUNK) % (len(xml) + 1)
            pieces, start = cell.split(xml[start:end]), end
            between, openings, letters, rows, attributes, kinds, formulas, contents = (
                pieces[i::8] for i in range(8)
            )
            others.append("".join(between))
            if rows:
                between[0], waiting = "".join([*waiting, between[0]]), []
            waiting.append(between.pop())
            self._before += map(add, between, openings)
            self.rows += map({row: int(row) for row in set(rows)}.__getitem__, rows)
            self.columns += map(column_number, letters)
            self.cells.attributes.extend(map(sys.intern, attributes))
            self.cells.formula_attributes.extend(map(sys.intern, kinds))
            self.cells.formulas.extend(formulas)
            self.cells.contents.extend(contents)
        self._after = "".join(waiting)
        formulas = self.cells.formulas
        self._empty = [] if all(formulas) else [i for i, text in enumerate(formulas) if not text]
        for i in self._empty:
            formulas[i] = ""
        return "".join(others)

    def _addressed(self, xml: str) -> str:
        """The XML with each address first among its attributes, also where it was left to be counted."""
        row = column = 0

        def address(match: re.Match[str]) -> str:
            nonlocal row, column
            given = attribute(match[2], "r")
            if match[1] == "row" and (given is None or re.fullmatch("[0-9]{1,7}", given)):
                row, column = int(given or row + 1), 0
                name = str(row)
            elif match[1] == "c" and (area := Area.parse(given or cell_name(row, column + 1))):
                column, name = area.left, cell_name(area.top, area.left)
            else:
                raise damaged("a cell or a row has no valid address")
            return f'<{self.prefix}{match[1]} r="{name}"{with_attribute(match[2], "r", None)}'

        return re.sub(rf"<{self.prefix}(c|row)(?=[\s/>])([^<>]*)", address, xml)

    def _survey(self, rest: str) -> None:
        """Note what matters in the XML outside the formula cells."""
        p = self.prefix
        end = rest.rfind(f"</{p}sheetData")
        if re.search(rf"<{p}f(?:\s[^<>]*)?(?<!/)>[^<]", rest[: max(end, 0)]):
            raise damaged("a formula is outside its cell")
        self._has_markers = rest.find(f"<{p}f", rest.find(f"<{p}sheetData"), end) >= 0
        last = re.compile(rf'<{p}c r="[A-Z]+([0-9]+)').match(rest, max(rest.rfind(f'<{p}c r="'), 0))
        letters = {"Z", *re.findall(rf'<{p}c r="([A-Z][A-Z]+)', rest)}
        self.corner = (
            max(int(last[1]) if last else 1, max(self.rows, default=1)),
            max(*map(column_number, letters), max(self.columns, default=1)),
        )
        if 0 in self.rows or self.corner[0] > LAST_ROW or self.corner[1] > LAST_COLUMN:
            raise damaged("a cell has no valid address")
        self.new_errors: dict[Position, str] = {}  # "" for one that is stored as #VALUE!, or is not known
        if '"e"' in rest or "'e'" in rest:
            error = rf"""<{p}c r="([A-Z]+)([0-9]+)"([^<>]*\st\s*=\s*["']e["'][^<>]*)(?<!/)>\s*<{p}v>([^<]*)"""
            for column, row, attributes, code in re.findall(error, rest):
                if code not in OLD_ERRORS or attribute(attributes, "vm"):
                    self.new_errors[int(row), column_number(column)] = code if code in STORED_AS else ""
        merged = re.findall(rf"<{p}mergeCell(\s[^<>]*)", rest[end:])
        self.merged = [area for text in merged if (area := Area.parse(attribute(text, "ref") or ""))]
        hidden = r"""\s[^<>]*?\bhidden\s*=\s*["'](?:1|true)"""
        self.hides_rows = "hidden" in rest and bool(re.search(f"<{p}row{hidden}", rest))
        self.hides_columns = "hidden" in rest and bool(re.search(f"<{p}col{hidden}", rest))

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def numbers(self) -> dict[Position, int]:
        """The number of the formula cell at each position."""
        return {position: i for i, position in enumerate(zip(self.rows, self.columns, strict=True))}

    @cached_property
    def blocks(self) -> dict[int, Block]:
        """The array formulas and data tables, with the areas that they filled when they were saved."""
        blocks, texts = {}, self.cells.formula_attributes
        for i, text in compress(enumerate(texts), texts):
            if "shared" not in text and (kind := attribute(text, "t")) in ("array", "dataTable"):
                own = Area(self.rows[i], self.columns[i], self.rows[i], self.columns[i])
                area = Area.parse(attribute(text, "ref") or str(own))
                if area is None or area[:2] != own[:2]:
                    raise damaged(f"the array formula in {own} has no valid range")
                if kind == "array":
                    kind = "dynamic" if attribute(self.cells.attributes[i], "cm") else "legacy"
                blocks[i] = Block(area, kind or "")
        return blocks

    @cached_property
    def masters(self) -> dict[int, int | None]:
        """For each cell with no formula of its own, the cell whose formula it shares."""
        if not self._empty:
            return {}
        texts, groups, sharing = self.cells.formula_attributes, {}, {}
        group_of = {text: attribute(text, "si") for text in set(texts)}
        for i, formula in enumerate(self.cells.formulas):
            if not formula:
                sharing[i] = group_of[texts[i]]
            elif texts[i] and (group := group_of[texts[i]]):
                groups[group] = i
        return {i: groups.get(group or "") for i, group in sharing.items() if i not in self.blocks}

    def unmarked(self, xml: str) -> str:
        """This sheet's XML without the formula elements that hold no formula."""
        return re.sub(f"<{self.prefix}f{_MARKER}", "", xml) if self._has_markers else xml

    def text(self, cells: Cells, without: frozenset[int] = frozenset()) -> str:
        """The XML with these pieces in its formula cells. The cells in `without` lose their formulas."""
        p, closing = self.prefix, f"</{self.prefix}f>"
        pieces = ["", "", f"><{p}f", "", ">", "", closing, ""] * len(self)
        pieces[0::8] = self._before
        pieces[1::8], pieces[3::8], pieces[5::8], pieces[7::8] = cells
        for i in self._empty:
            pieces[8 * i + 6] = "" if cells.formula_attributes[i].endswith("/") else closing
        for i in without:
            pieces[8 * i + 2 : 8 * i + 7] = ">", "", "", "", ""
        pieces.append(self._after)
        return "".join(pieces)
