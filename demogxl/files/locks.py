"""A folder that one run has to itself. The system lets go of it, however that run ends."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from demogxl.files.errors import os_refusal, unusable


def _taken(folder: Path) -> int:
    if sys.platform == "win32":
        return os.open(folder / ".demogxl-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(handle)
        raise
    except OSError:  # some network drives have no locks
        pass
    return handle


@contextlib.contextmanager
def held(folder: Path) -> Iterator[None]:
    try:
        handle = _taken(folder)
    except (BlockingIOError, FileExistsError):
        raise unusable(folder, "another run is writing to it; wait for that, or name another") from None
    except OSError as error:
        raise os_refusal(folder, error, "write") from None
    try:
        yield
    finally:
        os.close(handle)
