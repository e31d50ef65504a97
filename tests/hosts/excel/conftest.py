import sys

import pytest

from demogxl.hosts.excel import launch, xlam
from tests.hosts.excel import stand_in_excel
from tests.hosts.excel.bridge import Bridge


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / xlam.NAME
    path.write_bytes(xlam.build())
    return path


@pytest.fixture(scope="session")
def bridge():
    """A server of this Python's, started as the add-in starts it."""
    if sys.platform != "win32":
        pytest.skip("it needs Windows; .ci/windows runs it under Wine")
    yield (bridge := Bridge(launch.settings()))
    bridge.stop()


@pytest.fixture(scope="session")
def server(request):
    if sys.platform == "win32":
        return request.getfixturevalue("bridge").call_udf
    return stand_in_excel.plain_server()


@pytest.fixture
def excel(addin, server, monkeypatch):
    return stand_in_excel.Excel(addin, server, monkeypatch)
