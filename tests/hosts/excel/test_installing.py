"""Install, remove and doctor, against a temporary folder and a stand-in registry."""

import copy
import shlex
import sys
from pathlib import Path

import pytest

from demogxl.cli import main
from demogxl.core.errors import InputError
from demogxl.hosts.addins import Finding
from demogxl.hosts.excel import addin as host
from demogxl.hosts.excel import launch, xlam
from tests.hosts.excel.stand_in_registry import Registry

EXCEL = r"HKCU\Software\Microsoft\Office\16.0\Excel"
OPTIONS = rf"{EXCEL}\Options"
SETTINGS = r"HKCU\Software\VB and VBA Program Settings\demogxl\Excel"
SOLVER, OTHER = r'/R "C:\Office\SOLVER.XLAM"', r'"C:\mine\notdemogxl.xlam"'


@pytest.fixture
def registry(addin, tmp_path, monkeypatch):
    """A Windows on which Excel has two add-ins of other people's."""
    registry = Registry()
    registry.put(r"HKCR\Excel.Application\CurVer", **{"": "Excel.Application.16"})
    registry.put(r"HKCU\Software\VB and VBA Program Settings\theirs", colour="red")
    registry.put(OPTIONS, OPEN=SOLVER, OPEN1=OTHER, OpenFolder="demogxl.xlam")
    monkeypatch.setattr(host.registry, "_winreg", lambda: registry)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setattr(host, "_on_windows", lambda: True)
    monkeypatch.setattr(host, "_excel_is_open", lambda: False)
    monkeypatch.setattr(launch, "trial", lambda: Finding(True, "it answers"))
    monkeypatch.setattr(launch, "_library_folder", lambda: tmp_path)
    monkeypatch.setattr(xlam, "build", addin.read_bytes)
    return registry


@pytest.fixture
def installed(registry, tmp_path):
    assert host.found()
    host.install()
    return tmp_path / "Roaming" / "Microsoft" / "AddIns" / "demogxl.xlam"


def faults():
    findings = [finding for finding in host.diagnose() if not finding.ok]
    assert all(finding.cure for finding in findings)
    return " ".join(finding.what for finding in findings)


def test_installing_adds_one_file_one_entry_and_our_settings(registry, installed, addin, tmp_path):
    assert installed.read_bytes() == addin.read_bytes()
    assert list(installed.parent.iterdir()) == [installed]
    assert registry.get(OPTIONS) == {
        "OPEN": SOLVER,
        "OPEN1": OTHER,
        "OPEN2": f'/R "{installed}"',
        "OpenFolder": "demogxl.xlam",
    }
    settings = registry.get(SETTINGS)
    python, *flags, script, folder, clsid = (
        word.strip('"') for word in shlex.split(settings["Command"], posix=False)
    )
    assert (python, flags, clsid) == (sys.executable, ["-E", "-P"], "$(CLSID)")
    assert Path(script).is_file() and Path(folder, "demogxl", "__init__.py").is_file()
    assert settings["Libraries"] == str(tmp_path)
    assert faults() == ""


def test_the_vba_reads_the_settings_that_were_written(registry, installed, excel):
    excel.windows.settings = {f"demogxl/Excel/{name}": text for name, text in registry.get(SETTINGS).items()}
    assert excel.call("DG_CDR", 1.0, 10.0) == 100
    assert excel.windows.activations == [(registry.get(SETTINGS)["Command"], 1)]


def test_both_commands_can_be_repeated_and_leave_all_as_it_was(registry, tmp_path, capsys):
    before = copy.deepcopy(registry.keys)
    assert main(["addin", "install", "--excel"]) == 0
    once = copy.deepcopy(registry.keys)
    assert main(["addin", "install", "--excel"]) == 0
    assert registry.keys == once
    theirs = tmp_path / "Roaming" / "Microsoft" / "AddIns" / "theirs.xlam"
    theirs.touch()
    capsys.readouterr()
    assert [main(["addin", "remove", "--excel"]) for _ in range(2)] == [0, 0]
    assert capsys.readouterr().out == "Removed the Excel add-in.\nThe Excel add-in is not installed.\n"
    assert registry.keys == before
    assert list(theirs.parent.iterdir()) == [theirs]


def test_removal_keeps_the_other_entries_consecutive_and_in_order(registry, installed):
    later = {f"OPEN{number}": f'"%HOME%\\{number}.xlam"' for number in range(3, 12)}
    registry.put(OPTIONS, Registry.REG_EXPAND_SZ, **later)
    registry.put(OPTIONS, OPEN12='"DEMOGXL.XLAM"', OPEN13="last.xll")
    registry.put(rf"{EXCEL}\Add-in Manager", **{r"D:\demogxl.xlam": "", r"D:\theirs.xlam": ""})
    registry.put(OPTIONS.replace("16.0", "15.0"), OPEN="demogxl.xlam", OPEN1=SOLVER)
    host.remove()
    entries = [SOLVER, OTHER, *later.values(), "last.xll"]
    expected = {f"OPEN{number or ''}": entry for number, entry in enumerate(entries)}
    assert registry.get(OPTIONS) == expected | {"OpenFolder": "demogxl.xlam"}
    assert registry.keys[OPTIONS.lower()]["open2"][2] == Registry.REG_EXPAND_SZ
    assert registry.get(rf"{EXCEL}\Add-in Manager") == {r"D:\theirs.xlam": ""}
    assert registry.get(OPTIONS.replace("16.0", "15.0")) == {"OPEN": SOLVER}


def test_an_excel_that_has_never_run_gets_its_first_entry(registry):
    del registry.keys[OPTIONS.lower()]
    host.install()
    assert list(registry.get(OPTIONS)) == ["OPEN"]


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda registry, path: path.unlink(), "not installed"),
        (lambda registry, path: path.write_bytes(b"older"), "another version"),
        (lambda registry, path: registry.keys[OPTIONS.lower()].pop("open2"), "not among those"),
        (lambda registry, path: registry.keys[OPTIONS.lower()].pop("open1"), "not among those"),
        (lambda registry, path: registry.put(OPTIONS, OPEN2=r'"D:\demogxl.xlam"'), r"place, D:\demogxl.xlam"),
        (lambda registry, path: registry.put(SETTINGS, Command="gone.exe"), "installation (gone.exe)"),
    ],
)
def test_doctor_finds_each_fault_and_installing_mends_it(registry, installed, damage, fault):
    damage(registry, installed)
    assert fault in faults()
    host.install()
    assert faults() == ""
    assert [
        entry for entry in registry.get(OPTIONS).values() if entry not in (SOLVER, OTHER, "demogxl.xlam")
    ] == [f'/R "{installed}"']


def test_the_entry_as_excel_rewrites_it_is_no_fault(registry, installed):
    registry.put(OPTIONS, OPEN2='"demogxl.xlam"')
    assert faults() == ""


def test_a_demand_for_signatures_is_reported_and_left_alone(registry):
    policy = r"HKCU\Software\Policies\Microsoft\Office\16.0\Excel\Security"
    registry.put(policy, Registry.REG_DWORD, requireaddinsig=1)
    assert "not signed" in host.install()[-1] and "not signed" in faults()
    assert registry.get(policy) == {"requireaddinsig": 1}


@pytest.mark.parametrize(
    ("owner", "name", "value", "reason"),
    [
        (host, "_excel_is_open", lambda: True, "Excel is open"),
        (host, "_on_windows", lambda: False, "xlwings Lite"),
        (host.registry, "excel_version", lambda: None, "found no Excel"),
        (launch, "trial", lambda: Finding(False, "no answer", "mend it"), "no answer; mend it"),
        (sys, "base_prefix", "/Program Files/WindowsApps/Python", "Microsoft Store"),
        (sys, "executable", "/उत्तर/python.exe", "plain name"),
        (sys, "executable", "/$(PATH)/python.exe", "plain name"),
    ],
)
def test_a_refused_installation_changes_nothing(registry, tmp_path, monkeypatch, owner, name, value, reason):
    monkeypatch.setattr(launch.locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(launch, "_short_name", lambda path: "")
    monkeypatch.setattr(owner, name, value)
    before = copy.deepcopy(registry.keys)
    with pytest.raises(InputError, match=reason):
        host.install()
    assert registry.keys == before and not (tmp_path / "Roaming").exists()


def test_a_path_outside_the_code_page_goes_by_its_short_name(registry, monkeypatch):
    monkeypatch.setattr(launch.locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(launch, "_short_name", lambda path: r"C:\My files\2F3A~1\python.exe")
    monkeypatch.setattr(sys, "executable", r"C:\My files\उत्तर\python.exe")
    assert launch.settings()["Command"].startswith(r'"C:\My files\2F3A~1\python.exe" -E -P ')


def test_the_library_is_looked_for_in_this_python(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(launch.importlib.metadata, "files", lambda name: None)
    with pytest.raises(InputError, match=r"xlwings64-.*dll is missing"):
        launch._library_folder()
    (tmp_path / next(iter(xlam.libraries()))).touch()
    assert launch._library_folder() == tmp_path


def test_a_python_that_does_not_answer_is_quoted(monkeypatch):
    monkeypatch.setattr(launch, "_command", lambda: [sys.executable, "-c", "exit('no numpy')"])
    assert launch.trial()[:2] == (False, "Excel's Python does not answer: no numpy")


@pytest.mark.parametrize("earlier", [False, True])
def test_a_failure_half_way_puts_back_what_was_there(registry, tmp_path, monkeypatch, earlier):
    def state():
        return copy.deepcopy(registry.keys), [path.read_bytes() for path in tmp_path.rglob("*.xlam")]

    def denied(*_):
        raise PermissionError(13, "Access is denied")

    if earlier:
        host.install()
    before = state()
    monkeypatch.setattr(xlam, "build", lambda: b"newer")
    monkeypatch.setattr(launch, "_library_folder", lambda: tmp_path / "newer")
    monkeypatch.setattr(host.registry, "list_addin", denied)
    with pytest.raises(InputError, match="the registry: cannot change it"):
        host.install()
    assert state() == before


def test_no_test_sees_the_users_own_excel(tmp_path_factory):
    assert isinstance(host.registry._winreg(), Registry) and not host.found()
    assert host._path().is_relative_to(tmp_path_factory.getbasetemp())


def test_other_systems_have_nothing_to_find_or_remove(monkeypatch):
    monkeypatch.setattr(host, "_on_windows", lambda: False)
    assert not host.found() and faults() == ""
    assert "not installed" in host.remove()[0]


def test_doctor_finds_the_mark_of_the_web(registry, installed):
    try:
        Path(f"{installed}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    except OSError:
        pytest.skip("this disk, like Wine's, keeps no such mark")
    assert "marked as downloaded" in faults()
