"""An output that another program holds, as Excel does on Windows."""

import builtins
import contextlib
import os
import sys

import pytest

from demogxl.cli import main
from demogxl.core.errors import InputError
from demogxl.files import atomic
from tests.support import ROOT

DATA = ROOT / "workbooks" / "examples" / "fertility.csv"


@contextlib.contextmanager
def open_in_excel(path):
    """Others may read it, and no more. Only Windows has such locks, so elsewhere we refuse as it does."""
    if sys.platform == "win32":
        import win32file as win

        rights = win.GENERIC_READ | win.GENERIC_WRITE
        with contextlib.closing(
            win.CreateFile(str(path), rights, win.FILE_SHARE_READ, None, win.OPEN_EXISTING, 0, None)
        ):
            yield
        return

    def refusing(file, mode):
        if mode != "rb" and file == path.resolve():
            raise PermissionError(13, "Permission denied")
        return builtins.open(file, mode)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(atomic, "open", refusing, raising=False)
        yield


@pytest.mark.parametrize(
    ("held", "command"),
    [
        ("out.xlsx", "new fertility -o out.xlsx --force"),
        ("out.xlsx", "fill fertility data.csv -o out.xlsx --force"),
        ("out.csv", "fill fertility data.csv --by place --combined -o out.csv --force"),
        ("out/south.xlsx", "fill fertility data.csv --by place -o out --force"),
        ("out.xlsx", "recalc out.xlsx --in-place --set births=1"),
    ],
)
def test_it_says_close_it_and_changes_nothing(tmp_path, monkeypatch, capsys, held, command):
    header, *rows = DATA.read_text().splitlines()
    places = ("north", "south") if "--by" in command else ("north",)
    lines = [f"place,{header}", *(f"{place},{row}" for place in places for row in rows)]
    (tmp_path / "data.csv").write_text("\n".join(lines))
    (path := tmp_path / held).parent.mkdir(exist_ok=True)
    path.write_bytes(old := (ROOT / "workbooks" / "fertility.xlsx").read_bytes())
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.rglob("*"))
    with open_in_excel(path):
        assert main(command.split()) == 2
    assert f"{path.name}: it is open in Excel or another program; close it" in capsys.readouterr().err
    assert (set(tmp_path.rglob("*")), path.read_bytes()) == (before, old)


def test_one_that_is_opened_during_the_work_is_kept(tmp_path):
    (path := tmp_path / "out.csv").write_bytes(b"old")
    with (
        contextlib.ExitStack() as excel,
        pytest.raises(InputError, match="close it"),
        atomic.replacing(path, force=True) as file,
    ):
        file.write(b"new")
        excel.enter_context(open_in_excel(path))
    assert (os.listdir(tmp_path), path.read_bytes()) == ([path.name], b"old")


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_virus_scanner_is_waited_for_but_not_for_ever(tmp_path, monkeypatch, refusals, content):
    replace, pauses = os.replace, []

    def scanned(draft, target):
        if len(pauses) < refusals:
            raise PermissionError(13, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", scanned)
    monkeypatch.setattr(atomic.time, "sleep", pauses.append)
    (path := tmp_path / "out.csv").write_bytes(b"old")
    with pytest.raises(InputError, match="close it") if content == b"old" else contextlib.nullcontext():
        atomic.write_file(path, b"new", force=True)
    assert (os.listdir(tmp_path), path.read_bytes()) == ([path.name], content)
