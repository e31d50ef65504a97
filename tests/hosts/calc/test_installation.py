"""The add-in's life in a real LibreOffice: installed, diagnosed, started, ended and removed."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from demogxl.cells.refusals import CellError
from demogxl.cli import main
from demogxl.hosts import selftest
from demogxl.hosts.calc import addin, extension
from demogxl.hosts.calc.office import Office, is_root
from tests.hosts.calc.office import Calc, Profile, python_with_uno


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """An empty profile, which this process's own commands use too."""
    profile = Profile(tmp_path)
    for name, value in profile.variables.items():
        monkeypatch.setenv(name, value)
    return profile


def faults():
    return [f"{finding.what}; {finding.cure}" for finding in addin.diagnose() if not finding.ok]


def ended(calc):
    deadline = time.monotonic() + 20
    while calc.workers() and time.monotonic() < deadline:
        time.sleep(0.05)
    return not calc.workers()


def sockets(pid):
    return [link for link in Path(f"/proc/{pid}/fd").iterdir() if os.readlink(link).startswith("socket:")]


def test_install_and_remove_can_be_repeated_and_the_selftest_then_fails(fresh, capsys):
    assert main(["doctor"]) == 1
    assert "WRONG  The Calc add-in is not installed" in capsys.readouterr().out
    for _ in range(2):
        assert main(["addin", "install", "--calc"]) == 0
    assert main(["doctor"]) == 0
    # Folders prove nothing: a user's unopkg leaves its working copies until LibreOffice next starts.
    assert Office()._unopkg("list", is_root()).count(f"Identifier: {extension.IDENTIFIER}") == 1
    for said in ("Removed the Calc add-in", "not installed"):
        capsys.readouterr()
        assert main(["addin", "remove", "--calc"]) == 0
        assert said in capsys.readouterr().out
    (path := fresh.folder / selftest.FILE_NAME).write_bytes(selftest.build())
    with Calc(fresh) as calc:
        calc.do("open", path)
        assert calc.value("status") == "FAIL"
        assert calc.value("A4").startswith("0 of ")


def test_a_python_that_has_gone_is_explained_by_calc_and_by_doctor(fresh, tmp_path):
    gone = str(tmp_path / "old python")
    (path := tmp_path / extension.FILE_NAME).write_bytes(extension.build([gone]).content)
    Office().add(path)
    (fault,) = faults()
    assert gone in fault and "demogxl addin install" in fault
    with Calc(fresh) as calc:
        calc.do("open")
        assert calc.result("=DG_CDR(1,2)") == CellError("#N/A")
        reason = calc.result("=IFERROR(DG_CDR(1,2),DG_WHY())")
        assert gone in reason and "demogxl addin install" in reason


def test_an_active_virtual_environment_does_not_stop_the_installation_and_is_warned_of(
    fresh, tmp_path, monkeypatch
):
    subprocess.run([python_with_uno(), "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    monkeypatch.setenv("PATH", f"{tmp_path / 'venv' / 'bin'}{os.pathsep}{os.environ['PATH']}")
    assert "start Calc from the desktop's menu" in addin.install()[-1]
    assert faults() == []


def test_calc_does_not_load_the_add_in_for_every_workbook(calc):
    loaded_at_once = calc.do("implementations", "com.sun.star.sheet.AddIn")
    assert loaded_at_once and extension.SERVICE not in loaded_at_once
    assert calc.do("implementations", extension.SERVICE) == [extension.SERVICE]


@pytest.mark.parametrize("ending", ["quit", "crash"])
def test_the_worker_is_the_users_own_python_and_ends_with_calc(fresh, tmp_path, monkeypatch, ending):
    (link := tmp_path / "Mes données é").symlink_to(sys.prefix)
    python = str(link / Path(sys.executable).relative_to(sys.prefix))
    monkeypatch.setattr(extension, "_interpreter", lambda: python)
    addin.install()
    # Calc's current folder, which is also on its PYTHONPATH, holds namesakes of what the worker imports.
    (folder := tmp_path / "downloads").mkdir()
    for name in ("demogxl", "numpy"):
        (folder / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    with Calc(fresh, folder, {"PYTHONPATH": str(folder)}) as calc:
        calc.do("open")
        assert calc.result("=1+1") == 2
        assert calc.workers() == []
        assert calc.result("=DG_CBR(15,1000)") == 15
        (worker,) = calc.workers()
        assert calc.processes()[worker].startswith(python)
        assert sockets(worker) == []
        if ending == "quit":
            calc.quit()
        else:
            for pid in set(calc.processes()) - {worker}:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        assert ended(calc)
