"""What is in the zip file, and where."""

import re
import shutil
import subprocess
from pathlib import Path

from demogxl import __version__
from demogxl.files.archives import zipped
from demogxl.hosts.addins import source
from demogxl.hosts.windows import contents
from tools.windows import downloads

ROOT = Path(__file__).resolve().parents[2]
_SITE = "Lib/site-packages"
# Windows' own unzipping takes its time over each file, so what never runs stays out.
_UNUSED = re.compile(
    rf"""(?!{_SITE}/demogxl/).*\.(pdb|lib|a|h|c|chm|pyi|pxd|pyx|pyc)$
    | (conda-meta|etc|include|libs|share|Library|Scripts|Tools)/ | CACHEDIR.TAG
    | Lib/(test|idlelib|tkinter|turtledemo|ensurepip|lib2to3|venv)/ | DLLs/_(tkinter|test) | t(cl|k)\d+t\.dll
    | {_SITE}/(
        bin/ | \.lock | [^/]+/(direct_url|uv_cache).json  # these name the builder's folders
        | (numpy|scipy|pandas)/(.*/)?tests/(?!_[a-z]+\.py)  # numpy.testing has imported one of the last
        | (pythonwin|adodbapi|isapi)/ | win32\w*/(.*/)?(demos|test|html)/
        | xlwings/(pro/|xlwingslib)  # these have a commercial licence
    )""",
    re.VERBOSE | re.IGNORECASE,
)
# With this file beside it, Python looks nowhere else first, whatever other Pythons have set up.
_SEARCH_PATH = f"DLLs\nLib\n{_SITE}\nimport site\n"


def _files(folder: Path, under: str = "") -> dict[str, Path]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {under + path.relative_to(folder).as_posix(): path for path in paths}


def _text(name: str) -> bytes:
    """cmd.exe misreads a script whose lines end in LF alone."""
    text = source(f"windows/{name}").read_text(encoding="ascii")
    return text.replace("{version}", __version__).replace("\n", "\r\n").encode()


def _finish(program: Path, compiler: Path) -> None:
    for library in (program / "Library" / "bin").glob("*.dll"):  # so that nothing need be on the PATH
        shutil.move(library, program / library.name)
    for name, path in _files(program).items():
        if _UNUSED.match(name):
            path.unlink()
    (program / f"python{downloads.PYTHON.replace('.', '')}._pth").write_text(_SEARCH_PATH)
    generated = program / _SITE / "win32com" / "gen_py"  # without it, pywin32 keeps its cache in TEMP
    generated.mkdir(exist_ok=True)
    (generated / "__init__.py").touch()
    # Unzipping changes the files' dates, by which bytecode is usually known to be fresh.
    options = "-q", "-j0", "--invalidation-mode=unchecked-hash", "-s", program
    subprocess.run([compiler, "-I", "-W", "ignore", "-m", "compileall", *options, program], check=True)


def _licences(program: Path, of_python: dict[str, Path]) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for package, folder in sorted(of_python.items()):
        found |= _files(folder, f"Licences/{package}/")
    for folder in sorted((program / _SITE).glob("*.dist-info")):
        texts = {
            name: path
            for name, path in _files(folder).items()
            if re.search("LICEN[CS]E|COPYING|NOTICE", name, re.IGNORECASE)
        } or {"METADATA": folder / "METADATA"}  # which names the licence
        for name, path in texts.items():
            found[f"Licences/{folder.stem}/{name.removeprefix('licenses/')}"] = path
    return found


def bundle(scratch: Path) -> bytes:
    """The zip file. `scratch` is an empty folder."""
    program = scratch / contents.PROGRAM
    of_python = downloads.windows_python(program)
    downloads.windows_wheels(program / _SITE, downloads.wheel_of(ROOT, scratch / "wheel"))
    _finish(program, downloads.local_python(scratch / "compiler"))
    for name in contents.SCRIPTS:
        (program / name).write_bytes(_text(name))
    contents.write_list(program)
    files = _files(ROOT / "workbooks", "Templates/") | _licences(program, of_python)
    files |= _files(program, f"{contents.PROGRAM}/")
    front = {name: _text(name) for name in ("Install.cmd", "Uninstall.cmd", "Read me.txt")}
    return zipped(front | {name: path.read_bytes() for name, path in files.items()})
