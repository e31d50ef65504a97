"""The defined names of an xlsx or ods workbook that stand for cells."""

import html
import io
import re
import zipfile

from demogxl.xlsx.addresses import Area, sheet_area

_XLSX = re.compile(r'<(?:\w+:)?definedName (?![^>]*localSheetId)[^>]*?\bname="([^"]*)"[^>]*>([^<]*)<')
_ODS = re.compile(r'<table:named-range table:name="([^"]*)"[^>]*?cell-range-address="\$?([^"]*)"')


def defined_names(content: bytes) -> dict[str, tuple[str, Area]]:
    """Each name, in lower case, with its sheet and its cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            found = _XLSX.findall(archive.read("xl/workbook.xml").decode(errors="replace"))
        elif "content.xml" in archive.namelist():
            ranges = _ODS.findall(
                archive.read("content.xml").decode(errors="replace").rpartition("</table:table>")[2]
            )
            found = [
                (name, re.sub(r"\.(?=\$[A-Z])", "!", cells.replace(":.", ":"))) for name, cells in ranges
            ]
        else:
            found = []
    return {name.lower(): place for name, cells in found if (place := sheet_area(html.unescape(cells)))}
