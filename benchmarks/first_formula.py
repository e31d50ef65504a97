"""How long Excel's first formula waits for Python, and would wait if xlwings loaded pandas. It needs Windows.

python benchmarks/first_formula.py
"""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import demogxl
from demogxl.hosts.addins import source

ROUNDS = 7
SERVER = source("excel/server.py")
START = "import runpy, sys; runpy.run_path(sys.argv.pop(1), run_name='__main__')"
WAYS = {"as it is": START, "with pandas": f"import pandas; {START}"}


def seconds(code: str) -> float:
    package = Path(demogxl.__file__).parent.parent
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code, SERVER, package, "--check"], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    rounds = [[seconds(code) for code in WAYS.values()] for _ in range(ROUNDS)]  # they take turns
    for way, times in zip(WAYS, zip(*rounds, strict=True), strict=True):
        print(f"{way}: {median(times):.1f} s")
