"""Formats that are known, and not read."""

import re

from demogxl.core.errors import InputError

STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_SIGNS = {
    "a PDF": rb"\s*%PDF",
    "a web page": rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|table|head|meta)",
    "XML, such as SDMX": rb"(?:\xef\xbb\xbf)?\s*<\?xml",
    "a Parquet file": rb"PAR1[\x00-\x1f]",
    "an Arrow file": rb"ARROW1\0",
    "an R data file": rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]",
    "a SAS file": rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
    "an SQLite database": rb"SQLite format 3\0",
    "an Access database": rb"\0\x01\0\0Standard (?:Jet|ACE)",
    "an HDF5 or NetCDF file": rb"\x89HDF|CDF[\x01\x02\x05]",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*",
}
_ARCHIVES = re.compile(rb"7z\xbc\xaf|Rar!\x1a|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd")


def refuse_other_formats(content: bytes) -> None:
    head, cure = content[:1000], "save its table as CSV, xlsx, xls or ods"
    if STATA.match(head):
        raise InputError(f"it is a Stata file, which is read only for birth-histories, and unpacked; {cure}")
    if _ARCHIVES.match(head):
        raise InputError("it is an archive other than a .zip or a .gz; unpack it first")
    for name in (name for name, sign in _SIGNS.items() if re.match(sign, head)):
        raise InputError(f"it is {name}, and not a table that can be read; {cure}")
