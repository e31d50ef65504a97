"""Building, installing, removing and checking the Excel add-in: a `demogxl.hosts.addins.Host`."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from demogxl.core.errors import InputError
from demogxl.files.atomic import read_file, write_file
from demogxl.files.errors import os_refusal
from demogxl.hosts.addins import Finding
from demogxl.hosts.excel import launch, lite, registry, xlam

_INSTALL = "close Excel and run demogxl addin install --excel"
_LITE = "for Excel on a Mac or the web, demogxl addin build writes the files for xlwings Lite"


def _on_windows() -> bool:
    return sys.platform == "win32"


def _excel_is_open() -> bool:
    return bool(ctypes.windll.user32.FindWindowW("XLMAIN", None))  # type: ignore[attr-defined]


def _path() -> Path:
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "AddIns", xlam.NAME)


def require_closed() -> None:
    if _excel_is_open():  # it holds the file, and writes its own list of add-ins as it closes
        raise InputError("Excel is open; close it, or end it in Task Manager, and run this again")


@contextlib.contextmanager
def _changing() -> Iterator[None]:
    require_closed()
    try:
        yield
    except OSError as error:
        raise os_refusal(error.filename or "the registry", error, "change") from None


@contextlib.contextmanager
def _restored_on_failure() -> Iterator[None]:
    """The add-in names one version of xlwings' library, so it and its settings must change together."""
    content, settings = read_file(_path()) if _path().is_file() else None, registry.settings()
    try:
        yield
    except BaseException:
        with contextlib.suppress(OSError, InputError):
            if content is None:
                _path().unlink()
            else:
                write_file(_path(), content, force=True)
        with contextlib.suppress(OSError):
            if settings:
                registry.save_settings(settings)
            else:
                registry.delete_settings()
        raise


def files() -> dict[str, bytes]:
    return {xlam.NAME: xlam.build(), **lite.files()}


def found() -> bool:
    return _on_windows() and registry.excel_version() is not None


def install() -> list[str]:
    if not _on_windows():
        raise InputError(f"the Excel add-in runs on Windows only; {_LITE}")
    if (version := registry.excel_version()) is None:
        raise InputError("found no Excel 2010 or later; if it is installed, start it once and run this again")
    with _changing():
        settings, content = launch.settings(), xlam.build()
        if not (trial := launch.trial()).ok:
            raise InputError(f"{trial.what}; {trial.cure}")
        _path().parent.mkdir(parents=True, exist_ok=True)
        with _restored_on_failure():
            write_file(_path(), content, force=True)
            registry.save_settings(settings)
            registry.list_addin(version, str(_path()))  # last, so that Excel never loads half an installation
    return [
        f"Installed the Excel add-in as {_path()}, with {sys.executable}.",
        "Start Excel, and type =DG_VERSION() in a cell.",
        *(f"{finding.what}; {finding.cure}." for finding in _trust_findings(version)),
    ]


def remove() -> list[str]:
    if not _on_windows():
        return ["The Excel add-in is not installed; it runs on Windows only."]
    with _changing():
        removed = [*map(registry.unlist_addin, registry.VERSIONS), registry.delete_settings()]
        removed.append(_path().exists())
        _path().unlink(missing_ok=True)
    return ["Removed the Excel add-in." if any(removed) else "The Excel add-in is not installed."]


def diagnose() -> list[Finding]:
    if not _on_windows():
        return [Finding(True, f"Excel for Windows was not found; {_LITE}")]
    if (version := registry.excel_version()) is None:
        return [Finding(True, "Excel was not found")]
    excel = Finding(True, f"Excel {version}")
    return [excel, _addin_finding(version), *_trust_findings(version), launch.trial()]


def _addin_finding(version: str) -> Finding:
    # Excel shortens the entry of an add-in in its own folder to the file's name.
    entry = (registry.loaded_entry(version) or "").removeprefix("/R ").strip('" ')
    if not _path().is_file():
        fault = "is not installed"
    elif os.path.exists(f"{_path()}:Zone.Identifier"):  # the Mark of the Web, which installing removes
        fault = "is marked as downloaded, so Excel blocks it"
    elif not entry:
        fault = "is not among those that Excel loads"
    elif entry.lower() not in (str(_path()).lower(), xlam.NAME):
        fault = f"is loaded from another place, {entry}"
    elif (saved := registry.settings()) != launch.settings():
        fault = f"is set up for another installation ({saved.get('Command', 'no settings')})"
    elif read_file(_path()) != xlam.build():
        fault = "was built for another version of demogxl or xlwings"
    else:
        return Finding(True, f"The Excel add-in is installed and up to date, {_path()}")
    return Finding(False, f"The Excel add-in {fault}", _INSTALL)


def _trust_findings(version: str) -> list[Finding]:
    what = "Excel is set to refuse add-ins that are not signed, and this one is not"
    cure = "see Add-ins in Excel's Trust Center settings, or ask your administrator"
    return [Finding(False, what, cure)] if registry.forbids_addins(version) else []
