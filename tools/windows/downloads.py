"""Pythons from conda-forge and Windows' wheels from PyPI, on any system."""

import asyncio
import subprocess
import sys
from pathlib import Path

import rattler

from demogxl.core.errors import InputError

# Later ones call a function that Debian 12's Wine lacks, so they could not be tested.
PYTHON = "3.11"


async def _conda_python(prefix: Path, system: str, features: list[rattler.GenericVirtualPackage]) -> None:
    records = await rattler.solve(
        ["conda-forge"], [f"python {PYTHON}.*"], platforms=[system, "noarch"], virtual_packages=features
    )
    await rattler.install(
        records, prefix, prefix.with_suffix(".packages"), platform=rattler.Subdir(system), show_progress=False
    )


def _python(prefix: Path, system: str, features: list[rattler.GenericVirtualPackage]) -> None:
    try:
        asyncio.run(_conda_python(prefix, system, features))
    except Exception as error:  # rattler's have no common class
        raise InputError(f"conda-forge gave no Python ({error}); check the network, and try again") from None


def windows_python(prefix: Path) -> dict[str, Path]:
    """Unpack it. Returns the folder of each package's licences, by the package's name and version."""
    name, version = rattler.PackageName("__win"), rattler.Version("10")
    _python(prefix, "win-64", [rattler.GenericVirtualPackage(name, version, rattler.BuildString("0"))])
    folders = prefix.with_suffix(".packages").glob("*/info/licenses")
    return {folder.parents[1].name.rpartition("-")[0]: folder for folder in folders}


def local_python(prefix: Path) -> Path:
    """The same version for this computer, since bytecode is of one version."""
    features = [feature.into_generic() for feature in rattler.VirtualPackage.detect()]
    _python(prefix, str(rattler.Subdir.current()), features)
    return prefix / ("python.exe" if sys.platform == "win32" else "bin/python")


def _uv(*arguments: str | Path) -> None:
    if subprocess.run(
        [sys.executable, "-m", "uv", "--quiet", *arguments, "--python", sys.executable]
    ).returncode:
        raise InputError("uv failed, for the reason above; check the network, and try again")


def wheel_of(project: Path, folder: Path) -> Path:
    _uv("build", "--wheel", "--out-dir", folder, project)
    return next(folder.glob("*.whl"))


def windows_wheels(target: Path, *requirements: str | Path) -> None:
    """Unpack them, and all that they need, into `target`."""
    system = "--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON}"
    _uv(
        "pip",
        "install",
        *system,
        "--only-binary=:all:",
        "--link-mode=copy",
        "--target",
        target,
        *requirements,
    )
