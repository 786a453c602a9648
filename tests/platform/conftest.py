import pytest

from core.optimize.attempt import SOLVERS
from core.optimize.cache import PLANS
from tests.platform.jobs import reference


@pytest.fixture(autouse=True)
def empty_cache():
    PLANS.clear()
    yield
    PLANS.clear()


@pytest.fixture
def solve_with(monkeypatch):
    """Puts one of `jobs` in the exact solver's place."""
    return lambda job: monkeypatch.setitem(SOLVERS, "exact", reference(job))
