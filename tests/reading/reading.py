"""Small made-up tables, and reading them without building a workbook."""

import tempfile
from pathlib import Path

from demogxl.filling.source import read_source
from demogxl.reading.options import Options
from demogxl.templates.books import find_template

RATES = {"age": [0, "1-4", "5-9", "10+"], "mx": [0.05, 0.004, 0.001, 0.02]}
COUNTS = {"age": ["15-19", "20-24", "25-29"], "women": [1000, 2000, 1000], "births": [50, 300, 150]}
RATE_ROWS = "0,0.05\n1-4,0.004\n5-9,0.001\n10+,0.02\n"
COUNT_ROWS = "15-19,1000,50\n20-24,2000,300\n25-29,1000,150\n"


def source(template, content, settings=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(find_template(template), path, settings or {}, Options(**options))


def columns(template, content, settings=None, **options):
    return source(template, content, settings, **options).only.columns


def said(template, content, settings=None, **options):
    found = source(template, content, settings, **options)
    return "\n".join([*found.account.lines(), *found.account.notes, *found.cautions])
