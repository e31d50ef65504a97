import argparse
import importlib.util
import sys
import tempfile
from pathlib import Path

from demogxl.core.errors import InputError
from demogxl.files.atomic import check_output, write_files
from tools import windows

NAME = "demogxl-windows.zip"


def build(output: Path, force: bool) -> None:
    if not all(map(importlib.util.find_spec, ("rattler", "uv"))):
        raise InputError('this needs py-rattler and uv; install them with: pip install ".[bundle]"')
    from tools.windows.bundle import bundle

    if (output / NAME).exists():
        check_output(output / NAME, force)
    with tempfile.TemporaryDirectory(prefix="demogxl-") as folder:
        write_files(output, {NAME: bundle(Path(folder))}, force)
    print(f"Wrote {output / NAME}, {(output / NAME).stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.windows", description=windows.__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="where to write it")
    parser.add_argument("--force", action="store_true", help="replace one that is there")
    try:
        build(**vars(parser.parse_args()))
    except InputError as refusal:
        print(f"tools.windows: {refusal}", file=sys.stderr)
        sys.exit(2)
