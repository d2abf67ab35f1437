import os

import pytest
from support.tiles import Both


@pytest.fixture
def both(tmp_path, monkeypatch):
    return Both(tmp_path, monkeypatch)


def pytest_generate_tests(metafunc):
    """DOWNSLOPE_SEEDS=200 makes a long run of the properties."""
    if "seed" in metafunc.fixturenames:
        count = int(os.environ.get("DOWNSLOPE_SEEDS", 0))
        metafunc.parametrize(
            "seed", range(count) if count else getattr(metafunc.function, "seeds", range(10))
        )
