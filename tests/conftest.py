import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests import patterns
from tests.hosts.excel.stand_in_registry import Registry

patterns.watch()
# As in the command: our matrices are small, and garbage is collected less often.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    from tests.selection import select  # it imports demogxl, which the watch must see

    select(config, items)


@pytest.fixture(scope="session", autouse=True)
def _plans_are_kept():
    """The engine keeps its plans for a few sheets. The tests keep coming back to every template's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("demogxl.engine.formulas.plans._MOST_PLANNERS", 1000)
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_real_excel(tmp_path_factory):
    """On Windows, `addin install` and `addin remove` would change the user's own add-in and registry."""
    registry = Registry()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("demogxl.hosts.excel.registry._winreg", lambda: registry)
        patch.setenv("APPDATA", str(tmp_path_factory.mktemp("Roaming")))
        yield
