"""The bundle's program folder: the list of its files, and a copy that is checked against that list."""

import hashlib
import json
from pathlib import Path

from demogxl.core.errors import InputError
from demogxl.files.errors import os_refusal

PROGRAM = "program"
SCRIPTS = ("demogxl-prompt.cmd", "Uninstall.cmd", "demogxl.cmd")
_LIST = "contents.json"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_list(program: Path) -> None:
    paths = sorted(path for path in program.rglob("*") if path.is_file())
    digests = {path.relative_to(program).as_posix(): _digest(path.read_bytes()) for path in paths}
    (program / _LIST).write_text(json.dumps(digests, indent=0), encoding="ascii")


def _incomplete(path: Path) -> InputError:
    return InputError(
        f"{path} is missing or damaged; extract the whole zip file again, into a folder with a short name"
    )


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        raise _incomplete(path) from None


def copy(program: Path, target: Path) -> None:
    """Only the bytes are copied, and so no mark that a file was downloaded."""
    try:
        digests = json.loads(_read(program / _LIST))
    except ValueError:
        raise _incomplete(program / _LIST) from None
    try:
        for folder in sorted({(target / name).parent for name in digests}):
            folder.mkdir(parents=True, exist_ok=True)
        for name, digest in digests.items():
            if _digest(content := _read(program / name)) != digest:
                raise _incomplete(program / name)
            (target / name).write_bytes(content)
    except OSError as error:
        raise os_refusal(error.filename or target, error, "write") from None
