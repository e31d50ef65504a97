"""What the installer asks of Windows, through pywin32."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from demogxl.core.errors import InputError


def _folder(name: str) -> Path:
    from win32com.shell import shell, shellcon

    return Path(shell.SHGetFolderPath(0, getattr(shellcon, name) | 0x8000, None, 0))  # made if it is missing


def programs() -> Path:
    """Where a user's own programs go."""
    return Path(os.environ.get("LOCALAPPDATA") or _folder("CSIDL_LOCAL_APPDATA"), "Programs")


def start_menu() -> Path:
    return _folder("CSIDL_PROGRAMS")


def write_shortcut(path: Path, target: Path) -> None:
    """It starts in the user's documents, so that what they make there is not among our files."""
    import pythoncom
    from win32com.shell import shell

    try:
        link = pythoncom.CoCreateInstance(
            shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
        )
        link.SetPath(str(target))
        link.SetWorkingDirectory(str(_folder("CSIDL_PERSONAL")))
        link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), 0)
    except pythoncom.com_error as error:
        raise OSError(0, error.strerror, str(path)) from None


def running_from(folder: Path) -> bool:
    """Whether the program of any other process is in `folder`."""
    import win32api
    import win32con
    import win32process

    rights = win32con.PROCESS_QUERY_INFORMATION | win32con.PROCESS_VM_READ
    for process in set(win32process.EnumProcesses()) - {os.getpid()}:
        with contextlib.suppress(win32api.error, OSError):  # another user's, or one that has ended
            program = win32process.GetModuleFileNameEx(win32api.OpenProcess(rights, False, process), 0)
            if (
                Path(program).name.lower().startswith("python")
                and folder.resolve() in Path(program).resolve().parents
            ):
                return True
    return False


@contextlib.contextmanager
def alone() -> Iterator[None]:
    """A second double-click must not clear away what the first is copying."""
    import win32api
    import win32event
    import winerror

    mutex = win32event.CreateMutex(None, False, "demogxl-installer")
    if win32api.GetLastError() == winerror.ERROR_ALREADY_EXISTS:
        raise InputError("another window is installing or removing demogxl; wait until it has finished")
    with contextlib.closing(mutex):
        yield
