"""The Python behind demogxl.xlam.

    python -E -P server.py FOLDER CLSID

FOLDER holds the demogxl package. xlwings' library makes up the CLSID under which it will look for the
server; `--check` in its place loads everything, prints the version and ends.

Any workbook can send a request, so none takes a path or code. Imports wait until `main` has set the path.
"""

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

RIBBON = "http://schemas.microsoft.com/office/2006/01/customui"

_drafts = contextlib.ExitStack()


def menu() -> str:
    """The ribbon's list of templates."""
    from demogxl.templates.books import template_names

    content = ElementTree.Element("menu", xmlns=RIBBON)
    for number, name in enumerate(template_names()):
        label = name.replace("-", " ").capitalize()
        button = {"id": f"demogxlNew{number}", "label": label, "tag": name, "onAction": "DemogxlNew"}
        ElementTree.SubElement(content, "button", button)
    return ElementTree.tostring(content, encoding="unicode")


def template(name: str) -> str:
    """Write a template where Excel can copy it, and return the path."""
    from demogxl.filling.workbook import write_example
    from demogxl.templates.books import template_names

    if name not in template_names():
        raise ValueError(f"there is no template {name!r}")
    tidy()
    folder = tempfile.TemporaryDirectory(prefix="demogxl-", ignore_cleanup_errors=True)
    path = Path(_drafts.enter_context(folder), f"{name}.xlsx")
    write_example(name, path, force=False)
    return str(path)


def tidy() -> None:
    """Delete what `template` wrote."""
    _drafts.close()


def ask(request: str, *arguments: Any) -> Any:
    """Answer VBA. Arguments come as xlwings reads them, each a list of rows."""
    from demogxl.hosts.excel import answers

    commands: dict[str, Callable[..., Any]] = {
        "areas": answers.several_areas,
        "manual": answers.manual,
        "menu": menu,
        "relinked": answers.relinked,
        "template": template,
        "tidy": tidy,
    }
    if request in commands:
        return commands[request](*(rows[0][0] for rows in arguments))
    return answers.cell(request, arguments)


@contextlib.contextmanager
def _as_if_absent(*libraries: str) -> Iterator[None]:
    """Importing a name that stands for None raises ImportError."""
    hidden = [name for name in libraries if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]


def main(folder: str, clsid: str) -> None:
    os.chdir(sys.prefix)  # Excel's current folder is often that of a workbook
    if os.path.realpath(folder) not in map(os.path.realpath, sys.path):
        sys.path.insert(0, folder)
    if Path(sys.prefix, "conda-meta").is_dir():  # nobody has activated the environment
        libraries = Path(sys.prefix, "Library", "bin")
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"

    # xlwings loads these if it can, for converters that we do not use. The first formula would wait for them.
    with _as_if_absent("pandas", "matplotlib", "PIL", "plotly"):
        import xlwings
        from xlwings.com_server import serve

    ask.__annotations__ = {}  # xlwings would take them for converters
    xlwings.arg("*arguments", ndim=2, err_to_str=True)(xlwings.func(ask))
    if clsid == "--check":
        print(ask("DG_VERSION"))
    else:
        serve(clsid)


if __name__ == "__main__":
    main(*sys.argv[1:])
