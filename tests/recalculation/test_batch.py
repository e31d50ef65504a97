"""Folders, workers, and files that cannot be used."""

import errno
import json
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import demogxl
from demogxl.cli import main
from demogxl.recalculation import jobs
from demogxl.xlsx import limits
from tests.recalculation.books import MAIN, SHEET, cell, edited, packed, parts, saved, values, written
from tests.support import ROOT, UNDER_WINE

posix = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's processes")


@pytest.fixture
def folder(tmp_path):
    """Six workbooks, in which B1 should become 1 to 6."""
    (tmp_path / "in" / "sub").mkdir(parents=True)
    for i in range(1, 7):
        saved(tmp_path / "in" / ("sub" * (i > 4)) / f"{i}.xlsx", {"A1": i, "B1": "=DG_CBR(A1,1000)"})
    return tmp_path / "in"


def results(folder):
    return [values(path).get("B1") for path in sorted(folder.rglob("[0-9].xlsx"))]


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("count", ["1", "2"])
def test_a_folder_is_repeated_under_the_output(folder, capsys, count):
    for name in ("notes.txt", "~$7.xlsx", ".hidden.xlsx"):
        (folder / name).write_text("not a workbook")
    before, command = snapshot(folder), ["recalc", str(folder), "-o", str(folder / "out"), "--jobs", count]
    assert main(command) == 0
    assert capsys.readouterr().out.endswith("6 workbooks: 0 with errors, 0 unusable\n")
    assert results(folder / "out") == [1, 2, 3, 4, 5, 6]
    assert (folder / "out/sub/5.xlsx").exists()
    assert before.items() <= snapshot(folder).items()
    assert main(command) == 2
    assert capsys.readouterr().err.count("exists already") == 6


def test_outputs_that_would_collide_are_refused_before_any_work(folder):
    saved(folder / "sub/1.xlsx", {})
    with pytest.raises(demogxl.InputError, match="another workbook"):
        demogxl.recalc_all([folder / "1.xlsx", folder / "sub/1.xlsx"], folder / "out", force=True)
    with pytest.raises(demogxl.InputError, match="would replace it"):
        demogxl.recalc_all(folder / "2.xlsx", folder)
    assert not (folder / "out").exists()


def test_unusable_files_get_a_line_each_and_the_batch_goes_on(folder, capsys):
    good, secret = (folder / "1.xlsx").read_bytes(), folder.parent / "secret.txt"
    secret.write_text("secret")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    entity += f'<worksheet xmlns="{MAIN}"><sheetData/></worksheet>'
    sheet = parts(folder / "1.xlsx")[SHEET]
    bad = {
        "empty": (b"", "not an .xlsx"),
        "text": (b"age,mx\n0,0.1", "not an .xlsx"),
        "cut": (good[:-200], "damaged"),
        "flipped": (good[:900] + bytes(40) + good[940:], "damaged"),
        "encrypted": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "encrypted"),
        "letter": (packed({"word/document.xml": "<a/>"}), "not an .xlsx"),
        "half": (packed(parts(folder / "1.xlsx") | {SHEET: sheet[:-120]}), "damaged"),
        "entity": (packed(parts(folder / "1.xlsx") | {SHEET: entity}), "entities"),
        "entity16": (packed(parts(folder / "1.xlsx") | {SHEET: entity.encode("utf-16")}), "entities"),
        "in-excel": (good, "locked"),
        "in-calc": (good, "locked"),
        "read-only": (good, "read-only"),
    }
    for name, (content, _) in bad.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    (folder / "~$in-excel.xlsx").touch(), (folder / ".~lock.in-calc.xlsx#").touch()
    (folder / "read-only.xlsx").chmod(0o444)
    assert main(["recalc", str(folder), str(folder / "gone.xlsx"), "--in-place", "--json"]) == 2
    printed, errors = capsys.readouterr()
    failures = {os.path.basename(report["path"])[:-5]: report["failure"] for report in json.loads(printed)}
    for name, (content, reason) in bad.items():
        assert reason in failures[name].partition(".xlsx: ")[2]
        assert (folder / f"{name}.xlsx").read_bytes() == content
    assert errors.count("\n") == len(bad) + 1
    assert results(folder) == [1, 2, 3, 4, 5, 6]


def test_one_malformed_row_among_many_is_found(tmp_path):
    cells = [cell(f"A{r}", f"ROW()+{r}", 0) for r in range(1, 20_000)]
    path = edited(written(tmp_path / "book.xlsx", cells), SHEET, "+19000</f><v>0</v>", "+19000</f><v>0</w>")
    with pytest.raises(demogxl.InputError, match=r"damaged.*mismatched tag"):
        demogxl.recalc(path, check=True)


def test_any_executor_will_do(folder):
    seen = []
    with ThreadPoolExecutor(2) as pool:
        reports = demogxl.recalc_all(
            folder, get="B1", executor=pool, progress=lambda *done: seen.append(done)
        )
    assert [report.values["B1"] for report in reports] == [1, 2, 3, 4, 5, 6]
    assert seen == [(i, 6) for i in range(1, 7)]


@pytest.mark.skipif(
    UNDER_WINE, reason="Dask waits for Windows' clock to repeat itself, which Wine's never does"
)
def test_a_dask_cluster_on_loopback(folder):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "scheduler_port": 0, "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=True, **options) as cluster:
        assert main(["recalc", str(folder), "--in-place", "--scheduler", cluster.scheduler_address]) == 0
    assert results(folder) == [1, 2, 3, 4, 5, 6]


def test_a_scheduler_without_dask_says_what_to_install(folder, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["recalc", str(folder), "--check", "--scheduler", "unused"]) == 2
    assert "pip install distributed" in capsys.readouterr().err


def dying(fatal, content, request):
    return os._exit(9) if content == fatal else jobs.recalculated(content, request)


def test_a_dead_worker_costs_only_its_own_workbook(folder, monkeypatch):
    fatal = (folder / "3.xlsx").read_bytes()
    monkeypatch.setattr("demogxl.recalculation.batch.recalculated", partial(dying, fatal))
    reports = demogxl.recalc_all(folder, in_place=True, jobs=2)
    assert [report.ok for report in reports] == [True, True, False, True, True, True]
    assert "died" in reports[2].failure
    assert (results(folder), (folder / "3.xlsx").read_bytes()) == ([1, 2, None, 4, 5, 6], fatal)


def test_a_full_disk_leaves_every_file_as_it_was(folder, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = snapshot(folder)
    monkeypatch.setattr(os, "fsync", full)
    assert all("no space left" in r.failure for r in demogxl.recalc_all(folder, in_place=True, jobs=1))
    assert snapshot(folder) == before


def test_a_workbook_saved_meanwhile_is_not_overwritten(folder, monkeypatch):
    path, finish = folder / "1.xlsx", jobs.Job.finish
    monkeypatch.setattr(jobs.Job, "finish", lambda *all: saved(path, {"B1": "theirs"}) and finish(*all))
    with pytest.raises(demogxl.InputError, match="saved while"):
        demogxl.recalc(path, path)
    assert values(path) == {"B1": "theirs"}


def python(code, *arguments, **options):
    command = [
        sys.executable,
        "-c",
        f"{code}\nfrom demogxl.cli import main; exit(main())",
        *map(str, arguments),
    ]
    return subprocess.run(command, cwd=ROOT, timeout=60, **{"capture_output": True, "text": True} | options)


@posix
def test_a_kill_in_the_middle_of_writing_leaves_each_file_old_or_new_and_no_worker(folder):
    code = "import os; calls = []; "
    code += "os.fsync = lambda _: calls.append(1) or len(calls) < 3 or os.kill(os.getpid(), 9)"
    before = snapshot(folder)
    # This returns only once the workers too have let go of the output.
    assert python(code, "recalc", folder, "--in-place", "--jobs", 2).returncode == -9
    changed = [path for path, content in before.items() if path.read_bytes() != content]
    assert [values(path)["B1"] for path in changed] == [int(path.stem) for path in changed]
    assert len(changed) == 2


@posix
def test_a_progress_bar_shows_only_on_a_terminal(folder):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    python("", "recalc", folder, "--check", capture_output=False, stdout=subprocess.DEVNULL, stderr=terminal)
    os.close(terminal)
    assert b"0/6" in os.read(screen, 9999)
    os.close(screen)
    assert python("", "recalc", folder, "--check").stderr == ""


def with_sheet(path, pieces):
    """A workbook whose sheet is written piece by piece, since it is too large to hold."""
    contents = parts(saved(path, {}))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in contents.keys() - {SHEET}:
            archive.writestr(name, contents[name])
        with archive.open(SHEET, "w") as sheet:
            for piece in [
                f'<worksheet xmlns="{MAIN}"><sheetData>'.encode(),
                *pieces,
                b"</sheetData></worksheet>",
            ]:
                sheet.write(piece)


@posix
def test_past_a_limit_a_workbook_is_refused_under_a_memory_cap(tmp_path):
    deep = "<extLst>" + "<a>" * 100_000 + "</a>" * 100_000 + "</extLst>"
    with_sheet(tmp_path / "a.xlsx", [b" " * 10**6] * 501)
    with_sheet(tmp_path / "b.xlsx", [b"<row>" + b"<c><v>1</v></c>" * 10_000 + b"</row>"] * 1001)
    with_sheet(tmp_path / "c.xlsx", [b"<row>" + b"<c><f>1</f></c>" * 10_000 + b"</row>"] * 201)
    written(tmp_path / "d.xlsx", [cell("A1", "1", 1, "", ' t="array" ref="A1:XFD1048576"')])
    written(tmp_path / "e.xlsx", [cell("A1", "1")], deep)
    edited(saved(tmp_path / "f.xlsx", {}), "xl/workbook.xml", "</workbook>", f"{deep}</workbook>")
    (tmp_path / "g.xlsx").write_bytes(packed({str(i): "" for i in range(limits.PARTS.most + 1)}))
    written(tmp_path / "h.xlsx", [cell("A1", "SUM(B2:XFD1048576)"), cell("XFD1048576", None, 1)])
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)"
    done = python(cap, "recalc", tmp_path, "--in-place", "--jobs", 1)
    passed = [
        limits.UNPACKED,
        limits.CELLS,
        limits.FORMULAS,
        limits.FORMULAS,
        *[limits.XML_DEPTH] * 2,
        limits.PARTS,
    ]
    assert [line.partition(".xlsx: ")[2] for line in done.stderr.splitlines()][:7] == [
        str(l.refusal()) for l in passed
    ]
    assert done.returncode == 2
    assert "keeps its old value: it has a range that spans" in done.stderr
