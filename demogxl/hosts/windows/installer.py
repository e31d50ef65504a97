"""Installing, upgrading and removing the bundle.

Each installation is a new folder, program-1, program-2 and so on, beside scripts that name the latest. The
add-ins are pointed at it only once it is whole and has calculated, and the earlier folder goes last.
"""

import contextlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

from demogxl import __version__
from demogxl.core.errors import InputError
from demogxl.files.atomic import read_file, write_file
from demogxl.hosts.addins import Host
from demogxl.hosts.calc import addin as calc
from demogxl.hosts.excel import addin as excel
from demogxl.hosts.windows import contents, system

# Exit statuses that the scripts know. After the last, Uninstall.cmd deletes the Python that it has just run.
DONE, EXPLAINED, DELETE_ME = 0, 2, 77
_HOSTS: dict[str, Host] = {"Excel": excel, "Calc": calc}
_SHORTCUTS = {"demogxl prompt.lnk": "demogxl-prompt.cmd", "Uninstall demogxl.lnk": "Uninstall.cmd"}
_PATIENCE = 900  # seconds; a virus scanner reads each library on its first use
_TRIAL = """
import formualizer, openpyxl, pandas, python_calamine, scipy.optimize, scipy.stats, demogxl
assert demogxl.cbr(15, 1000) == 15
"""


def _home() -> Path:
    return system.programs() / "demogxl"


def _installed() -> dict[int, Path]:
    names = (re.fullmatch(f"{contents.PROGRAM}-([0-9]+)", path.name) for path in _home().glob("*"))
    return {int(name[1]): _home() / name[0] for name in names if name}


def _remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        with contextlib.suppress(OSError):
            folder.rmdir()


def _run(program: Path, *arguments: str) -> str:
    """What the Python in `program` prints. Its last complaint is raised."""
    command = [str(program / "python.exe"), "-X", "utf8", *arguments]
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"{command[0]} did not run ({error}); ask your administrator to allow it") from None
    if done.returncode:
        complaint = (done.stderr.strip().splitlines() or [f"exit status {done.returncode}"])[-1]
        raise InputError(complaint.removeprefix("demogxl: "))
    return done.stdout.strip()


def _place(bundle: Path, program: Path) -> None:
    print(f"Copying demogxl {__version__} to {_home()}. This can take a few minutes.", flush=True)
    try:
        contents.copy(bundle, program)
        print("Checking that it calculates.", flush=True)
        _run(program, "-c", _TRIAL)
    except BaseException:
        _discard(program)
        raise


def _discard(program: Path) -> None:
    shutil.rmtree(program, ignore_errors=True)
    _remove_if_empty(_home())


def _add_ins(program: Path, names: list[str]) -> dict[str, InputError]:
    """Install them, and return the refusals."""
    refusals = {}
    for name in names:
        print(f"Installing the add-in for {name}.", flush=True)
        try:
            print(_run(program, "-m", "demogxl", "addin", "install", f"--{name.lower()}"))
        except InputError as refusal:
            refusals[name] = refusal
    return refusals


def _write_scripts(program: Path) -> None:
    """They find everything from their own place, since cmd.exe would misread an accent in a path."""
    for name in contents.SCRIPTS:
        script = read_file(program / name).replace(
            f"%~dp0{contents.PROGRAM}".encode(), f"%~dp0{program.name}".encode()
        )
        write_file(_home() / name, script, force=True)
    try:
        for name, script_name in _SHORTCUTS.items():
            system.write_shortcut(system.start_menu() / name, _home() / script_name)
        print('\nFor commands, open "demogxl prompt" in the Start menu.')
    except OSError:
        print(f"\nThe Start menu cannot be changed. For commands, open demogxl-prompt.cmd in {_home()}.")


def install() -> int:
    """A refusal means that nothing was changed."""
    excel.require_closed()
    earlier, names = _installed(), [name for name, host in _HOSTS.items() if host.found()]
    program = _home() / f"{contents.PROGRAM}-{max(earlier, default=0) + 1}"
    _place(Path(sys.prefix), program)
    refusals = _add_ins(program, names)
    if names and len(refusals) == len(names):
        _discard(program)
        raise InputError(". ".join(f"for {name}: {refusal}" for name, refusal in refusals.items()))
    try:
        _write_scripts(program)
    except InputError as refusal:
        refusals["the prompt"] = refusal
    for name, reason in refusals.items():
        print(f"\nIt is NOT installed for {name}: {reason}. Then double-click Install.cmd again.")
    if refusals:
        return EXPLAINED  # what was refused may still use an earlier folder
    for folder in earlier.values():
        if not system.running_from(folder):  # or else it goes the next time
            shutil.rmtree(folder, ignore_errors=True)
    if "Excel" not in names:
        print("\nExcel was not found. If you have it, start it once, close it and run Install.cmd again.")
    print(f"\ndemogxl {__version__} is installed.")
    return DONE


def uninstall() -> int:
    """A refusal means that nothing was changed."""
    if not (programs := _installed()):
        print("demogxl is not installed.")
        return DONE
    excel.require_closed()
    if system.running_from(_home()):
        raise InputError("demogxl is in use; close LibreOffice and any demogxl command, and run this again")
    if calc.found():  # first, as it is the likelier to refuse
        print(*calc.remove(), sep="\n")
    try:
        print(*excel.remove(), sep="\n")
        own = next((folder for folder in programs.values() if folder.samefile(sys.prefix)), None)
        for folder in set(programs.values()) - {own}:
            shutil.rmtree(folder)
        for name in _SHORTCUTS:
            (system.start_menu() / name).unlink(missing_ok=True)
        for name in set(contents.SCRIPTS) - ({"Uninstall.cmd"} if own else set()):
            (_home() / name).unlink(missing_ok=True)
    except (InputError, OSError) as error:
        print(f"demogxl is only partly removed: {error}. Restart the computer, and run this again.")
        return EXPLAINED
    if own:
        return DELETE_ME
    _remove_if_empty(_home())
    print("demogxl is removed. Your workbooks are where you saved them.")
    return DONE
