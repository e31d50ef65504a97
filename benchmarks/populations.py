"""Thousands of populations from one CSV, beside a pandas loop and beside an earlier release."""

import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.processes import DEMOGXL, ROOT, typical

RELEASE = "c91f32f"
# It puts a folder before the working one, also for the workers.
_IN_FOLDER = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module('demogxl', run_name='__main__')"
)

_LOOP = """
import sys, demogxl, pandas as pd
rows = [
    (place, sex, demogxl.life_expectancy(table["age"].to_numpy(), table["mx"].to_numpy(), sex))
    for (place, sex), table in pd.read_csv(sys.argv[1]).groupby(["place", "sex"], sort=False)
]
pd.DataFrame(rows, columns=["place", "sex", "life_expectancy"]).to_csv(sys.argv[2], index=False)
"""


def long_table(path, count):
    """Siler's curve of mortality with some noise, in 22 groups."""
    labels = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 100, 5)), "100+"]
    ages, random = np.array([0.2, 3, *np.arange(7.5, 105, 5)]), np.random.default_rng(1)
    curve = 0.03 * np.exp(-1.2 * ages) + 0.0004 + 3e-5 * np.exp(0.092 * ages)
    mx = curve * random.uniform(0.6, 1.4, (count, 1)) * random.uniform(0.95, 1.05, (count, len(ages)))
    groups = [[f"District {i}" for i in range(count // 2)], ["female", "male"], labels]
    index = pd.MultiIndex.from_product(groups, names=["place", "sex", "age"])
    pd.DataFrame({"mx": mx.ravel().round(6)}, index).to_csv(path)


def small_areas(path, count):
    """Poisson deaths among about 35,000 people, in 20 groups."""
    labels = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 90, 5)), "90+"]
    ages, random = np.array([0.2, 3, *np.arange(7.5, 95, 5)]), np.random.default_rng(1)
    curve = 0.01 * np.exp(-1.2 * ages) + 0.0004 + 3e-5 * np.exp(0.092 * ages)
    people = (random.uniform(1500, 4000, (count, 20)) * [0.2, 0.8, *np.linspace(1, 0.25, 18)]).astype(int)
    index = pd.MultiIndex.from_product([[f"Area {i}" for i in range(count)], labels], names=["area", "age"])
    pd.DataFrame(
        {"deaths": random.poisson(people * curve).ravel(), "population": people.ravel()}, index
    ).to_csv(path)


def varied_example(path, count, template, columns):
    """The template's example for each area, with up to 1% of noise in some columns."""
    example = pd.read_csv(ROOT / f"workbooks/examples/{template}.csv")
    table = pd.concat({f"Area {i}": example for i in range(count)}, names=["area", "row"]).droplevel("row")
    noise = np.random.default_rng(1).uniform(0.99, 1.01, (len(table), len(columns)))
    table.assign(**(table[columns] * noise).round()).to_csv(path)


def released(folder):
    """The command of the earlier release, which is checked out into `folder`."""
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "release", filter="data")
    return [sys.executable, "-c", _IN_FOLDER, folder / "release"]


def beside_release(rounds=3, shrink=1):
    """Both must give the same headlines. `shrink` divides the numbers of populations, for a trial."""
    projection = {"template": "projection", "columns": ["females", "males"]}
    children = {"template": "child-mortality", "columns": ["women", "children_surviving"]}
    jobs = (
        ("small-area", 5_000, "small areas", small_areas, True),
        ("small-area", 50_000, "small areas", small_areas, True),
        ("projection", 1_000, "projections", partial(varied_example, **projection), True),
        ("child-mortality", 1_000, "estimates of child mortality", partial(varied_example, **children), True),
        ("small-area", 60, "small areas", small_areas, False),
        ("life-table", 60, "life tables", small_areas, False),
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        programs = {"ours": DEMOGXL, "theirs": released(folder)}
        for template, full, what, write, combined in jobs:
            write(folder / "data.csv", count := full // shrink)
            job = [
                "fill",
                template,
                folder / "data.csv",
                "--by",
                "area",
                "--force",
                *["--combined"] * combined,
            ]
            outputs = [folder / (who + ".csv" * combined) for who in programs]
            commands = (
                [*program, *job, "-o", out] for program, out in zip(programs.values(), outputs, strict=True)
            )
            ours, theirs = typical(*commands, rounds=rounds)
            new, old = (
                pd.read_csv(out) if combined else pd.read_excel(out / "summary.xlsx") for out in outputs
            )
            numbers = old.select_dtypes("number")
            assert numbers.size and np.allclose(new[numbers.columns], numbers, rtol=1e-9, equal_nan=True)
            title = (
                f"`fill --combined`, {count:,} {what}"
                if combined
                else f"`fill --by`, {count} {what} as working workbooks"
            )
            cost, before = (f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in (ours, theirs))
            yield title, cost, f"commit {RELEASE}: {before}", f"{theirs.seconds / ours.seconds:.1f}x"


def rows():
    yield from beside_pandas()
    yield from beside_release()


def beside_pandas():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in (5_000, 50_000):
            long_table(folder / f"{count}.csv", count)

        def command(count, output):
            data, options = folder / f"{count}.csv", ["--by", "place", "sex", "--combined", "--force"]
            return [*DEMOGXL, "fill", "life-table", data, "-o", folder / output, *options]

        loop = [sys.executable, "-c", _LOOP, folder / "5000.csv", folder / "loop.csv"]
        others = command(50_000, "large.csv"), command(5_000, "all.xlsx")
        ours, theirs, large, book = typical(command(5_000, "all.csv"), loop, *others, rounds=5)
        found = [pd.read_csv(folder / name).life_expectancy for name in ("all.csv", "loop.csv")]
        assert np.allclose(*found, rtol=1e-12)
        times = f"{ours.seconds:.2f} s", f"a pandas `groupby` loop: {theirs.seconds:.2f} s"
        yield "`fill --combined`, 5,000 life tables to a CSV", *times, f"{theirs.seconds / ours.seconds:.1f}x"
        cost, growth = f"{large.seconds:.2f} s, {large.megabytes:.0f} MB", large.seconds / ours.seconds
        yield "Ten times that", cost, "the row above", f"{growth:.1f}x the time"
        yield "The 5,000 to an xlsx, with their 110,000 rows of tables", f"{book.seconds:.2f} s", "", ""
