import pytest

from tests.windows.wine import Wine


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    wine = Wine(tmp_path_factory.mktemp("wine"))
    try:
        wine.start()
        yield wine
    finally:
        wine.stop()
