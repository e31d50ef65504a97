"""Plain tables as an xlsx or a CSV file. Text stays text in both, whatever it looks like."""

import csv
import io
import zipfile
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from demogxl.xlsx.addresses import column_letters, quoted
from demogxl.xlsx.xml_text import stored_text

MOST_ROWS = 1_048_576  # of a sheet in Excel
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_STYLES = (
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font></fonts>'
    '<fills count="3"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FF1F3864"/></patternFill></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
)


class PlainSheet(NamedTuple):
    """`height` rows under `headers`. `formats` are the columns' number formats, which may be empty."""

    name: str
    headers: Sequence[str]
    formats: Sequence[str]
    widths: Sequence[int]
    rows: Iterable[Sequence[Any]]
    height: int
    filtered: bool = True


def write_csv(file: BinaryIO, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """UTF-8 with its mark, which Excel needs. An apostrophe goes before text that would be a formula."""
    text = io.TextIOWrapper(file, "utf-8-sig", "replace", newline="")
    csv.writer(text).writerows(
        [
            f"'{cell}" if type(cell) is str and cell.lstrip()[:1] in ("=", "+", "-", "@") else cell
            for cell in row
        ]
        for part in ([headers], rows)
        for row in part
    )
    text.detach()


def write_xlsx(file: BinaryIO, sheets: Sequence[PlainSheet]) -> None:
    """Row by row, since a million rows would not fit in memory as cells."""
    formats = list(
        dict.fromkeys(form for sheet in sheets for form in sheet.formats if form not in ("", "General"))
    )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in _layout(sheets, formats).items():
            archive.writestr(name, _XML + text)
        for number, sheet in enumerate(sheets, 1):
            with archive.open(f"xl/worksheets/sheet{number}.xml", "w") as part:
                for text in _sheet_xml(sheet, formats):
                    part.write(text.encode())


def _area(sheet: PlainSheet, fixed: str = "") -> str:
    return f"{fixed}A{fixed}1:{fixed}{column_letters(len(sheet.headers))}{fixed}{sheet.height + 1}"


def _links(targets: dict[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{i}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for i, (target, kind) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _layout(sheets: Sequence[PlainSheet], formats: list[str]) -> dict[str, str]:
    """Every part but the sheets."""
    parts = {f"worksheets/sheet{i}.xml": "worksheet" for i in range(1, len(sheets) + 1)} | {
        "styles.xml": "styles"
    }
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    listed = "".join(f'<sheet name="{s.name}" sheetId="{i}" r:id="rId{i}"/>' for i, s in enumerate(sheets, 1))
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{i}" hidden="1">'
        f"{quoted(s.name)}!{_area(s, '$')}</definedName>"
        for i, s in enumerate(sheets)
        if s.filtered
    )
    codes = "".join(
        f'<numFmt numFmtId="{i}" formatCode="{stored_text(form).replace(chr(34), "&quot;")}"/>'
        for i, form in enumerate(formats, 164)
    )
    styles = '<xf/><xf fontId="1" fillId="2" applyFont="1" applyFill="1"/>'
    styles += "".join(f'<xf numFmtId="{i}" applyNumberFormat="1"/>' for i in range(164, 164 + len(formats)))
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        "<bookViews><workbookView/></bookViews>"
        f"<sheets>{listed}</sheets><definedNames>{filters}</definedNames></workbook>",
        "xl/_rels/workbook.xml.rels": _links(parts),
        "xl/styles.xml": f'<styleSheet xmlns="{_MAIN}">{codes and f"<numFmts>{codes}</numFmts>"}'
        f"{_STYLES}<cellXfs>{styles}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    }


def _text_cell(text: str, style: str = "") -> str:
    return f'<c{style} t="inlineStr"><is><t xml:space="preserve">{stored_text(text[:32767])}</t></is></c>'


def _sheet_xml(sheet: PlainSheet, formats: list[str]) -> Iterable[str]:
    widths = "".join(
        f'<col min="{i}" max="{i}" width="{min(max(width, len(header), 8) + 4, 100)}" customWidth="1"/>'
        for i, (header, width) in enumerate(zip(sheet.headers, sheet.widths, strict=True), 1)
    )
    top = "".join(_text_cell(header, ' s="1"') for header in sheet.headers)
    yield (
        f'{_XML}<worksheet xmlns="{_MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        f'<dimension ref="{_area(sheet)}"/><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols>{widths}</cols><sheetData><row r="1">{top}</row>'
    )
    starts = [
        f'<c s="{formats.index(form) + 2}"><v>' if form in formats else "<c><v>" for form in sheet.formats
    ]
    rows = enumerate(sheet.rows, 2)
    while some := list(islice(rows, 2000)):
        texts = {cell: _text_cell(cell) for cell in {c for _, row in some for c in row if type(c) is str}}
        yield "".join(
            f'<row r="{number}">'
            + "".join(
                [
                    texts[cell]
                    if type(cell) is str
                    else "<c/>"
                    if cell is None or cell != cell
                    else f"{start}{cell:.16g}</v></c>"
                    for start, cell in zip(starts, row, strict=True)
                ]
            )
            + "</row>"
            for number, row in some
        )
    yield "</sheetData>" + f'<autoFilter ref="{_area(sheet)}"/>' * sheet.filtered
    yield '<pageSetup orientation="landscape" fitToHeight="0"/></worksheet>'
