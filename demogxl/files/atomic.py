"""Writing a file so that it is either wholly old or wholly new."""

import contextlib
import os
import stat
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from demogxl.files.errors import os_refusal, unusable

# Seconds before each new try. On Windows a virus scanner or the search index holds a new file for a moment.
_PAUSES = (0.05, 0.25, 1, 0)


def check_output(path: Path, force: bool) -> None:
    """Refuse, before any work, an output that we may not or cannot write."""
    if os.path.isdir(path):
        raise unusable(path, "it is a folder; name a file")
    if os.path.lexists(path) and not force:
        raise unusable(path, "it exists already; choose another name, or pass --force (force=True in Python)")
    if os.path.exists(path) and not os.path.isfile(path):
        raise unusable(path, "it is not an ordinary file; choose another name")
    if not os.path.isdir(path.parent):
        raise unusable(path, "its folder does not exist; create it first")
    if os.path.exists(path):
        _check_unlocked(path)


def _draft_of(target: Path) -> Path:
    return target.with_name(f".demogxl-{os.urandom(6).hex()}.tmp")


def check_writable(path: Path) -> None:
    """Only making a file shows that its folder allows it."""
    draft = _draft_of(Path(os.path.realpath(path)))
    try:
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise os_refusal(path, error, "write") from None


def _check_unlocked(path: Path) -> None:
    """Excel and LibreOffice keep a file beside a workbook that is open. They would save over our work."""
    real = Path(os.path.realpath(path))
    for lock in (f"~${real.name}", f".~lock.{real.name}#"):
        if os.path.lexists(real.with_name(lock)):
            raise unusable(path, f"it is locked by a spreadsheet; close it there, or else delete {lock}")
    if not (os.access(real, os.W_OK) and real.stat().st_mode & 0o222):
        raise unusable(path, "it is read-only; allow writing to it, or choose another output")
    try:
        open(real, "r+b").close()  # Windows refuses this while Excel has the file, even a .csv with no lock
    except PermissionError:
        raise unusable(path, "it is open in Excel or another program; close it, and run this again") from None
    except OSError as error:
        raise os_refusal(path, error, "write") from None


def version_of(path: Path) -> tuple[int, int, int] | None:
    """Something that changes whenever the file is saved; None if there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _take_over_rights(draft: Path, target: Path) -> None:
    status = target.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):  # a shared folder's group can be kept where its owner cannot
            with contextlib.suppress(OSError):
                os.chown(draft, owner, status.st_gid)
    with contextlib.suppress(PermissionError):  # some network drives have no modes
        os.chmod(draft, stat.S_IMODE(status.st_mode))


@contextlib.contextmanager
def replacing(path: Path, force: bool) -> Iterator[BinaryIO]:
    """A file beside `path` that takes its place once it is complete and on the disk."""
    check_output(path, force)
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = _draft_of(target)
    try:
        with open(draft, "xb") as file:
            if target.exists():
                _take_over_rights(draft, target)
            yield file
            file.flush()
            os.fsync(file.fileno())
        for pause in _PAUSES:
            check_output(path, force)  # it may have appeared, or been opened, meanwhile
            try:
                os.replace(draft, target)
                break
            except PermissionError:
                if not pause:
                    raise
                time.sleep(pause)
    except OSError as error:
        raise os_refusal(path, error, "write") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_file(path: Path, content: bytes, force: bool) -> None:
    """Write `content` atomically. An existing file needs `force`."""
    with replacing(path, force) as file:
        file.write(content)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise unusable(folder, "it is a file; name a folder") from None
    except OSError as error:
        raise os_refusal(folder, error, "write") from None


def write_files(folder: Path, files: Mapping[str, bytes], force: bool) -> None:
    """Write files by relative path, making their folders. If one may not be replaced, none is written."""
    paths = {folder / name: content for name, content in files.items()}
    for path in filter(os.path.lexists, paths):
        check_output(path, force)
    for parent in sorted({path.parent for path in paths}):
        make_folder(parent)
    for path, content in paths.items():
        write_file(path, content, force)


def read_file(path: Path) -> bytes:
    """A file's bytes, or a refusal that says why not."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise os_refusal(path, error, "read") from None
