"""What the bundle's installer decides where Wine cannot show it, since it has no Calc. See tests/windows."""

import sys
from types import SimpleNamespace

import pytest

from demogxl.core.errors import InputError
from demogxl.hosts.addins import source
from demogxl.hosts.windows import contents, installer, system


@pytest.fixture
def pc(tmp_path, monkeypatch):
    """`uses` holds the folder that each add-in names."""
    (bundle := tmp_path / "program").mkdir()
    for name in contents.SCRIPTS:
        (bundle / name).write_bytes(source(f"windows/{name}").read_bytes())
    contents.write_list(bundle)
    pc = SimpleNamespace(
        home=tmp_path / "demogxl", found={"excel", "calc"}, refusing=set(), busy=set(), uses={}
    )
    pc.programs = lambda: sorted(path.name for path in pc.home.glob("program*"))

    def run(program, *arguments):
        if (name := "trial" if "-c" in arguments else arguments[-1][2:]) in pc.refusing:
            raise InputError("close it")
        pc.uses |= {} if name == "trial" else {name: program.name}
        return name

    for name in ("excel", "calc"):
        monkeypatch.setattr(getattr(installer, name), "found", lambda name=name: name in pc.found)
        monkeypatch.setattr(getattr(installer, name), "remove", lambda name=name: [pc.uses.pop(name)])
    monkeypatch.setattr(installer.excel, "require_closed", lambda: None)
    monkeypatch.setattr(installer, "_run", run)
    monkeypatch.setattr(sys, "prefix", str(bundle))
    monkeypatch.setattr(system, "programs", lambda: tmp_path)
    monkeypatch.setattr(system, "start_menu", lambda: tmp_path)
    monkeypatch.setattr(system, "write_shortcut", lambda path, target: path.touch())
    monkeypatch.setattr(system, "running_from", lambda folder: folder.name in pc.busy)
    return pc


@pytest.mark.parametrize("refusing", ["excel", "calc"])
def test_an_add_in_that_cannot_be_upgraded_keeps_its_python(pc, capsys, refusing):
    installer.install()
    pc.refusing = {refusing}
    assert installer.install() == installer.EXPLAINED
    assert f"NOT installed for {refusing.title()}: close it" in capsys.readouterr().out
    assert sorted(pc.uses.values()) == pc.programs() == ["program-1", "program-2"]
    pc.refusing = set()
    assert installer.install() == installer.DONE
    assert [*pc.uses.values(), *pc.programs()] == ["program-3"] * 3


@pytest.mark.parametrize("refusing", [{"trial"}, {"excel", "calc"}])
def test_a_first_installation_that_fails_leaves_nothing(pc, refusing):
    pc.refusing = refusing
    with pytest.raises(InputError, match="close it"):
        installer.install()
    assert not pc.home.exists() and pc.uses == {}


def test_without_a_spreadsheet_the_commands_are_installed(pc, capsys):
    pc.found = set()
    assert installer.install() == installer.DONE
    assert "Excel was not found" in capsys.readouterr().out
    assert "program-1" in (pc.home / "demogxl.cmd").read_text()


def test_a_python_that_is_running_stays_until_the_next_time(pc):
    installer.install()
    pc.busy = {"program-1"}
    assert (installer.install(), pc.programs()) == (installer.DONE, ["program-1", "program-2"])


def test_uninstalling_takes_both_add_ins_and_no_file_of_the_users(pc, tmp_path):
    installer.install()
    (pc.home / "mine.xlsx").touch()
    assert (installer.uninstall(), pc.uses) == (installer.DONE, {})
    assert [path.name for path in (*pc.home.iterdir(), *tmp_path.glob("*.lnk"))] == ["mine.xlsx"]
