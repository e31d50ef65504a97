"""What a bare `pytest` leaves to `pytest -m slow`, so that it ends within minutes. `.ci/run` runs both.

With a path, `-k` or `-m`, nothing is left out.
"""

import re
from pathlib import Path

import pytest

from demogxl.templates.books import template_names

# A test that is repeated for each template is slow for all but these: a table, rates, a fit and a matrix.
SAMPLE = {"life-table", "fertility", "open-interval", "migration-flows"}
ALWAYS = "test_answers.py"  # every template's published results
# Simulations of confidence limits, bad input to each fit, huge or damaged files, and building each workbook.
LONG = re.compile(
    r"limits\w*_cover|bad_input\w*\[fit_|memory_cap|damaged_sheet_xml|generate\.workbooks"
    r"|dead_worker|the_headlines\[child-mortality|test_calc_without_the_add_in"
)
# Files whose tests each fill a workbook, or start Calc.
WHOLE_JOBS = {
    f"test_{name}.py"
    for name in [
        "installation",
        "against_calc",
        "ribbon",
        "passing",
        "jobs",
        "drawn",
        "other_inputs",
        "properties",
    ]
}


def select(config, items):
    others = set(template_names()) - SAMPLE
    for item in items:
        given = item.callspec.params.values() if hasattr(item, "callspec") else ()
        names = {Path(value).stem for value in given if isinstance(value, str | Path)}
        if (
            (names & others and item.path.name != ALWAYS)
            or LONG.search(item.name)
            or item.path.name in WHOLE_JOBS
        ):
            item.add_marker(pytest.mark.slow)
    if config.args_source != pytest.Config.ArgsSource.ARGS and not (
        config.option.keyword or config.option.markexpr
    ):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
