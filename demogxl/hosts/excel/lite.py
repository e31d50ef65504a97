"""The files for xlwings Lite, which runs Python inside Excel for Mac and on the web."""

from pathlib import Path

from demogxl import __version__
from demogxl.cells.catalogue import catalogue
from demogxl.cells.function import Function
from demogxl.files.archives import zipped
from demogxl.hosts.addins import source

PACKAGE = f"demogxl-{__version__}.zip"
_NEEDED = (
    "__init__.py",
    "core/**/*.py",
    "core/languages/*.toml",
    *(f"{package}/**/*.py" for package in ("cells", "files", "filling", "reading", "templates", "xlsx")),
    "hosts/__init__.py",
    "hosts/excel/__init__.py",
    "hosts/excel/values.py",
)


def _definition(function: Function) -> str:
    names = [parameter.name for parameter in function.parameters]
    # Excel shows which arguments are required, and itself refuses a formula that lacks one.
    declared = [parameter.name + "=None" * parameter.optional for parameter in function.parameters]
    lines = [
        "@func(volatile=True)" if function.volatile else "@func",
        *(
            f"@arg({parameter.name!r}, ndim=2, err_to_str=True, doc={function.help_on(parameter)!a})"
            for parameter in function.parameters
        ),
        f"def {function.cell_name}({', '.join(declared)}):",
        f"    {function.doc.summary!a}",
        f"    return _call({', '.join([repr(function.name), *names])})",
    ]
    return "\n".join(lines) + "\n"


def _main() -> str:
    head = source("lite/main.py").read_text(encoding="ascii").replace("<package>", PACKAGE)
    return "\n\n".join([head, *map(_definition, catalogue().values())])


def _package() -> bytes:
    """The modules that the functions need, in a form that Python imports as it is."""
    root = Path(__file__).resolve().parents[2]
    paths = (path for pattern in _NEEDED for path in root.glob(pattern))
    names = sorted(path.relative_to(root.parent).as_posix() for path in paths)
    return zipped({name: (root.parent / name).read_bytes() for name in names})


def files() -> dict[str, bytes]:
    """What a user gives to xlwings Lite, by relative path."""
    return {
        "xlwings-lite/main.py": _main().encode(),
        "xlwings-lite/requirements.txt": source("lite/requirements.txt").read_bytes(),
        f"xlwings-lite/{PACKAGE}": _package(),
    }
