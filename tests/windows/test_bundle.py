"""The life of demogxl-windows.zip under Wine, from building to uninstalling. `.ci/windows` runs it.

The tests are the steps of one story, in order, since each installation takes a while.
"""

import contextlib
import json
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import openpyxl
import pytest

from demogxl import __version__
from demogxl.templates.books import template_names
from tests.support import ROOT
from tests.windows.wine import PATIENCE

OPTIONS = r"HKCU\Software\Microsoft\Office\16.0\Excel\Options"  # it stands in for Excel
AN_OPEN_EXCEL = """
import win32gui
kind = win32gui.WNDCLASS()
kind.lpszClassName, kind.lpfnWndProc = "XLMAIN", {}
win32gui.CreateWindow(win32gui.RegisterClass(kind), "Excel", 0, 0, 0, 9, 9, 0, 0, 0, None)
"""
ON_WINDOWS = (
    "tests/files tests/cli tests/recalculation/test_batch.py tests/hosts/excel/test_installing.py "
    "tests/hosts/excel/test_server.py tests/hosts/excel/test_wrappers.py "
    "tests/hosts/excel/test_xlwings_udfs.py"
)


class Computer:
    """Its user has Excel with one add-in of someone else's, and has unzipped the bundle."""

    def __init__(self, wine, archive):
        self.wine, self.bundle = wine, wine.drive / "Downloads é" / "demogxl-windows (1)"
        self.home = wine.home / "AppData" / "Local" / "Programs" / "demogxl"
        self.menu = wine.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
        archive.extractall(self.bundle)
        shutil.copy(ROOT / "tests" / "hosts" / "excel" / "bridge.py", wine.drive)
        wine.set(OPTIONS, "OPEN", "solver.xlam")
        self.new = self.state()

    def state(self):
        files = (path for path in self.wine.home.rglob("*") if path.is_file())
        return self.wine.registry(), {path: path.stat().st_size for path in files}

    def programs(self):
        return sorted(path.name for path in self.home.glob("program*"))

    def python(self):
        return self.home / self.programs()[-1] / "python.exe"

    def install(self, **options):
        return self.wine.click(self.bundle / "Install.cmd", **options)

    def answers(self):
        """Whether a formula gets its value by the settings that the add-in reads."""
        return self.wine.run(self.python(), self.wine.drive / "bridge.py").split()[-1] == "15.0"

    @contextlib.contextmanager
    def running(self, python, code="pass"):
        process = self.wine.begin(python, "-c", f"{code}\nprint('ready', flush=True); input()")
        try:
            assert self.wine.first_line(process) == "ready"
            yield
        finally:
            process.communicate("\n", PATIENCE)

    @contextlib.contextmanager
    def unchanged(self):
        before = self.state()
        yield
        assert self.state() == before


@contextlib.contextmanager
def changed(path, content):
    old = path.read_bytes()
    path.write_bytes(content)
    yield
    path.write_bytes(old)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    subprocess.run([sys.executable, "-m", "tools.windows", "-o", folder], cwd=ROOT, check=True, timeout=900)
    with zipfile.ZipFile(folder / "demogxl-windows.zip") as archive:
        yield archive


@pytest.fixture(scope="module")
def pc(wine, archive):
    return Computer(wine, archive)


def test_the_zip_file_is_complete(archive):
    names = set(archive.namelist())
    top = {"Install.cmd", "Uninstall.cmd", "Read me.txt", "Templates", "Licences", "program"}
    assert {name.split("/")[0] for name in names} == top
    assert {f"Templates/{name}.xlsx" for name in (*template_names(), "selftest")} <= names
    licensed = {name.split("/")[1] for name in names if name.startswith("Licences/")}
    assert {found[1] for name in names if (found := re.search(r"([^/]+)\.dist-info/", name))} < licensed
    assert {"python", "openssl", "ucrt", "demogxl"} <= {name.rpartition("-")[0] for name in licensed}
    compiled = {
        re.sub(r"__pycache__/(.*)\.cpython-\d+\.pyc", r"\1.py", name) for name in names if ".pyc" in name
    }
    assert {name for name in names if name.endswith(".py")} == compiled
    assert not [name for name in names if "xlwings/pro/" in name]
    assert max(map(len, names)) < 140, "Windows allows 260 characters, with the user's folder"


def test_started_from_inside_the_zip_it_says_to_extract(pc):
    (folder := pc.wine.drive / "Temp1_demogxl-windows.zip").mkdir()  # Explorer takes out the one file
    with pc.unchanged():
        for name, cure in (("Install.cmd", "Extract All"), ("Uninstall.cmd", "Start menu")):
            shutil.copy(pc.bundle / name, folder)
            assert cure in pc.wine.click(folder / name, status=2)


def test_with_excel_open_it_says_to_close_it(pc):
    with pc.unchanged(), pc.running(pc.bundle / "program" / "python.exe", AN_OPEN_EXCEL):
        assert "Excel is open; close it" in pc.install(status=2)


def test_it_installs_whatever_other_pythons_have_set(pc):
    said = pc.install(variables={"PYTHONHOME": r"C:\Python27", "PYTHONPATH": r"C:\Python27\Lib"})
    assert "Installed the Excel add-in" in said and f"demogxl {__version__} is installed" in said
    assert pc.programs() == ["program-1"]
    assert len([value for key, value in pc.wine.registry() if "Excel\\Options" in key]) == 2
    aside = pc.bundle.rename(pc.bundle.with_name("deleted"))
    assert pc.answers()
    aside.rename(pc.bundle)


def test_the_commands_work_at_the_prompt(pc, tmp_path):
    (folder := pc.wine.home / "My data").mkdir()
    rows = (f"d{i},{age},{i},100" for i in range(1, 25) for age in range(15, 50, 5))  # enough for two workers
    (folder / "births.csv").write_text("\n".join(["district,age,births,women", *rows]))
    commands = (
        "doctor",
        "new life-table -o life-table.xlsx",
        "fill fertility births.csv --by district -o districts",
        "recalc districts -o again --jobs 2",
        "recalc life-table.xlsx --get life_expectancy",
    )
    lines = ['cd "My data"', *(f"call demogxl {command}\necho status %errorlevel%" for command in commands)]
    (pc.wine.drive / "steps.cmd").write_text("\n".join([*lines, "exit"]), newline="\r\n")
    prompt = pc.home / "demogxl-prompt.cmd"
    assert pc.wine.path(prompt).encode("cp1252") in (pc.menu / "demogxl prompt.lnk").read_bytes()
    said = pc.wine.click(prompt, typed="C:\\steps.cmd\n")  # Wine's prompt takes one line from a pipe
    folder = folder.rename(tmp_path / "made")
    assert re.findall(r"(?m)^status (\d+)", said) == ["0"] * len(commands), said
    assert "The Excel add-in is installed and up to date" in said and "WRONG" not in said
    assert float(re.search(r"life_expectancy\W+([\d.]+)", said)[1]) == pytest.approx(25, abs=0.005)
    for i in (1, 24):
        book = openpyxl.load_workbook(folder / "again" / f"d{i}.xlsx", data_only=True)
        ((sheet, cell),) = book.defined_names["total_fertility"].destinations
        assert book[sheet][cell].value == pytest.approx(35 * i / 100)


def test_the_tests_pass_on_windows_and_leave_the_real_add_in_alone(pc):
    """The installed Python runs them on the installed package. They send every example through COM."""
    from tools.windows.downloads import windows_wheels

    folder = pc.wine.drive / "checkout"
    for name in ("tests", "tools", "workbooks"):
        shutil.copytree(ROOT / name, folder / name)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [
        line for line in project["optional-dependencies"]["test"] if re.match("pytest>|hypothesis", line)
    ]
    shutil.copy(ROOT / "pyproject.toml", folder)
    windows_wheels(folder / "libraries", *wanted)
    start = "import sys; sys.path.append(sys.argv.pop(1)); import pytest; sys.exit(pytest.main())"
    options = (
        "-o",
        "addopts=-ra --import-mode=importlib -p no:faulthandler",
        "-q",
        "--tb=short",
        "--capture=sys",
        r"--basetemp=C:\tests",
        "--durations=8",
    )
    with pc.unchanged():
        said = pc.wine.run(
            pc.python(), "-c", start, folder / "libraries", *options, *ON_WINDOWS.split(), cwd=folder
        )
    print(said)
    assert " passed" in said and "needs Windows" not in said


def test_a_damaged_or_broken_upgrade_leaves_the_old_one_working(pc):
    program, library = pc.bundle / "program", "Lib/site-packages/xlwings64"
    digests = json.loads((program / "contents.json").read_text())
    with pc.unchanged():
        with changed(program / "Lib" / "abc.py", b""):
            assert "abc.py is missing or damaged" in pc.install(status=2)
        lacking = {
            name: digest for name, digest in digests.items() if not re.match(library[:-2] + r"\d", name)
        }
        with changed(program / "contents.json", json.dumps(lacking).encode()):  # it fails at the last step
            assert re.search(
                "Nothing was changed.*for Excel: xlwings' library", pc.install(status=2), re.DOTALL
            )
    assert pc.answers()


def test_installing_again_upgrades_and_clears_what_a_power_cut_left(pc):
    (pc.home / "program-2" / "Lib").mkdir(parents=True)
    pc.install()
    assert pc.programs() == ["program-3"] and b"program-3" in (pc.home / "demogxl.cmd").read_bytes()
    assert len([value for key, value in pc.wine.registry() if "Excel\\Options" in key]) == 2
    assert pc.answers()


def test_it_is_not_removed_while_in_use(pc):
    with pc.unchanged(), pc.running(pc.python()):
        assert "demogxl is in use" in pc.wine.click(pc.bundle / "Uninstall.cmd", status=2)


def test_uninstalling_removes_all_that_was_written(pc):
    assert "demogxl is removed" in pc.wine.click(pc.home / "Uninstall.cmd")
    assert pc.state() == pc.new and not pc.home.exists()
    assert "not installed" in pc.wine.click(pc.bundle / "Uninstall.cmd")
