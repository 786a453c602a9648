import os

import pytest
from hypothesis import HealthCheck, settings

from core.text.language import counting_in, speaking
from tests.support.networks import cilegon as cilegon_network

os.environ["LUMBUNG_STRICT"] = "1"  # a false bound fails a test, in workers too

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test touches the user's saved work, or leaves a language set for the next."""
    monkeypatch.setenv("LUMBUNG_HOME", str(tmp_path / "home"))
    with speaking("en"), counting_in(""):
        yield


@pytest.fixture
def cilegon():
    return cilegon_network()
