"""What a bare `pytest` leaves to `pytest -m slow`, so that it ends within minutes. `.ci/run` runs both.

With a path, `-k` or `-m`, nothing is left out.
"""

from pathlib import Path

import pytest

from demogxl.templates.books import template_names

# A test that is repeated for each template is slow for all but these: a table, rates, a fit and a matrix.
SAMPLE = {"life-table", "fertility", "open-interval", "migration-flows"}
ALWAYS = "test_answers.py"  # every template's published results


def select(config, items):
    others = set(template_names()) - SAMPLE
    for item in items:
        given = item.callspec.params.values() if hasattr(item, "callspec") else ()
        names = {Path(value).stem for value in given if isinstance(value, str | Path)}
        if names & others and item.path.name != ALWAYS:
            item.add_marker(pytest.mark.slow)
    if config.args_source != pytest.Config.ArgsSource.ARGS and not (
        config.option.keyword or config.option.markexpr
    ):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
