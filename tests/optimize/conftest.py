from dataclasses import replace

import pytest

from core.optimize.runtime.attempt import SOLVERS
from core.optimize.runtime.cache import PLANS
from core.optimize.search import record, run


@pytest.fixture(autouse=True)
def empty_cache():
    PLANS.clear()
    yield
    PLANS.clear()


@pytest.fixture(autouse=True)
def time_to_close_the_gap(monkeypatch):
    """The search gives the last 0.01% a second by the clock, which a busy machine can use up."""
    monkeypatch.setattr(record, "PARAMS", replace(record.PARAMS, least_seconds_to_zero=30.0))


@pytest.fixture
def solve_with(monkeypatch):
    """Puts one of `jobs` in the exact solver's place."""
    return lambda job: monkeypatch.setitem(SOLVERS, "exact", job)


@pytest.fixture(params=["whole model", "tree"])
def either_path(request, monkeypatch):
    """Tiny networks are solved whole, so the path of the large ones is forced on them too."""
    if request.param == "tree":
        monkeypatch.setattr(run, "PARAMS", replace(run.PARAMS, tiny_lanes=0))
