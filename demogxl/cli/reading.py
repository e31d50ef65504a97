"""The options that say how a file is read, which `fill` and `read` share."""

import argparse
import contextlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from demogxl.cli.output import name_and_value

if TYPE_CHECKING:
    from demogxl.reading.options import Options

DATA_HELP = "a CSV, TSV, xlsx, xls, ods, PC-Axis, JSON-stat or SPSS file, also in a .gz or .zip"


def _old_and_new(text: str) -> tuple[str, str]:
    """A label such as ">=85" may hold the sign too."""
    old, _, new = text.rpartition("=")
    if not old.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not OLD=NEW")
    return old.strip(), new


def _add_pairs(parser: Any, flag: str, form: str, what: str, halves: Any = name_and_value) -> None:
    parser.add_argument(
        flag, type=halves, action="append", default=[], metavar=form, help=f"{what}; may be repeated"
    )


def add_reading_options(parser: argparse.ArgumentParser, by: str) -> Any:
    """`by` says what --by does. The result is the group of options for a long table."""
    _add_pairs(parser, "--set", "NAME=VALUE", "one of the template's settings, such as sex=male")
    long = parser.add_argument_group("a long table; a column is named by its header or its letter")
    long.add_argument("--by", nargs="+", action="extend", default=[], metavar="COLUMN", help=by)
    _add_pairs(long, "--where", "COLUMN=VALUE", "use only the rows with this value")
    more = parser.add_argument_group("putting the table together")
    more.add_argument(
        "--join",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="add this file's columns, matched by age and group; may be repeated",
    )
    more.add_argument("--open-age", metavar="AGE", help="pool everyone from this age into one open group")
    place = parser.add_argument_group("where the data are, if they are not found by themselves")
    place.add_argument("--sheet", help="the sheet's name, or its number from 1")
    place.add_argument("--cells", metavar="RANGE", help="the table with its header, such as A3:D20")
    _add_pairs(place, "--column", "NAME=HEADER", "a column's header or letter, such as age=Edad or mx=C")
    _add_pairs(
        place,
        "--rename",
        "OLD=NEW",
        "read a label or a header as another; A:OLD in column A alone",
        _old_and_new,
    )
    place.add_argument(
        "--skip-rows", action="append", default=[], metavar="ROWS", help="leave these out, such as 5,9-12"
    )
    doubt = parser.add_argument_group("what a file may leave in doubt")
    doubt.add_argument("--decimal", metavar="{point,comma}", help="the decimal mark, in a number like 1,234")
    doubt.add_argument("--dash", metavar="{zero,blank}", help="what a dash in place of a number means")
    doubt.add_argument(
        "--not-stated", metavar="{spread,drop}", help='what to do with the counts of an "age not stated" row'
    )
    _add_pairs(doubt, "--scale", "NAME=FACTOR", "multiply a column by this, whatever unit its header states")
    doubt.add_argument("--encoding", help="of a text file, such as cp1251")
    doubt.add_argument("--separator", metavar="CHARACTER", help="of a text file: one character, tab or space")
    return long


def reading_options(options: argparse.Namespace) -> "Options":
    from demogxl.core.errors import InputError
    from demogxl.reading.options import Options

    if twice := [
        name for name, times in Counter(name.casefold() for name, _ in options.where).items() if times > 1
    ]:
        raise InputError(
            f"--where names {twice[0]} twice", cure=f"keep one, or pass --by {twice[0]} for each"
        )
    pairs = {
        "columns": options.column,
        "scale": options.scale,
        "where": options.where,
        "rename": options.rename,
    }
    return Options.of(vars(options) | {name: dict(given) for name, given in pairs.items()})


def _read_command(options: argparse.Namespace) -> str:
    """The command `read` with the file, the template and the reading options of this one."""
    from demogxl.reading.options import pasted

    shared = argparse.ArgumentParser()
    add_reading_options(shared, "")
    data = str(options.data)
    words = ["demogxl", "read", pasted("./" * data.startswith("-") + data), f"--template={options.template}"]
    for name in vars(shared.parse_args([])):
        given = getattr(options, name)
        for value in given if isinstance(given, list) else [given] * (given is not None):
            text = "=".join(value) if isinstance(value, tuple) else str(value)
            words.append(f"--{name.replace('_', '-')}={pasted(text)}")
    return " ".join(words)


@contextlib.contextmanager
def pointing_to_read(options: argparse.Namespace) -> Iterator[None]:
    """A refusal of a file that has anything to show ends with the command that shows it."""
    from demogxl.core.errors import InputError
    from demogxl.reading.sights import watching

    with watching() as sights:
        try:
            yield
        except InputError as refusal:
            if any(sight.pages for sight in sights):
                pointer = f"to see how it was read, run: {_read_command(options)}"
                raise InputError(f"{str(refusal).rstrip('.')}; {pointer}") from None
            raise
        sights.clear()  # they hold whole tables
