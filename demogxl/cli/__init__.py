"""The command line. Each module here adds its own commands, and imports what they need only when they run."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from demogxl import __version__
from demogxl.cli import addin, functions, read, recalc, templates
from demogxl.cli.output import UNUSABLE
from demogxl.cli.shells import expand_patterns

_MODULES = (templates, read, recalc, functions, addin)

_EPILOG = """\
start with:
  demogxl new life-table -o life-table.xlsx
  demogxl eval "=DG_CBR(15000, 1000000)"

exit status:
  0  all is well
  1  cells hold errors; the file is written, and each cell is listed with its reason
     (for doctor: something is wrong)
  2  the input cannot be used; nothing is written"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="demogxl",
        description="Demography as spreadsheet functions.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"demogxl {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _MODULES:
        module.add_commands(commands)
    return parser


def _tune_process() -> None:
    """Most commands take a fraction of a second, much of which these would add."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and batches use processes
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # no last collection of what the system is about to free


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if arguments is None:
        _tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console may lack Σ or a district's letters, as does the code page of a file on Windows.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    options = build_parser().parse_args(arguments)
    from demogxl.core.errors import InputError

    try:
        expand_patterns(options)
        status = options.run(options)
        sys.stdout.flush()
        return status
    except InputError as refusal:
        print(f"demogxl: {refusal}", file=sys.stderr)
        return UNUSABLE
    except BrokenPipeError:  # as in `demogxl functions | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:  # a library's own temporary file, on a full disk
        print(f"demogxl: {error.strerror or error}; check the disk, and try again", file=sys.stderr)
        return UNUSABLE
    except KeyboardInterrupt:
        return 130
