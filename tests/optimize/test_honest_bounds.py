"""A bound that a fault has lifted over a real plan must never pass for a proof."""

from dataclasses import replace

import pytest

from benchmarks.generator import generate
from core.optimize.invoice.pricing import FalseBoundError
from core.optimize.request import Request
from core.optimize.search import record
from core.optimize.search.relaxation import Relaxation
from core.optimize.search.run import search
from core.optimize.search.transportation import Transportation, TransportationLP


def lifted(function, holds_bound=lambda result: True):
    def faulty(*args, **options):
        result = function(*args, **options)
        return replace(result, bound=1.2 * result.bound) if holds_bound(result) else result

    return faulty


@pytest.fixture(params=["whole model", "relaxation", "routing"])
def faulty_request(request, monkeypatch):
    if request.param == "whole model":
        monkeypatch.setattr(record, "run_highs", lifted(record.run_highs))
        return Request(generate(3, 5))
    known = Request(generate(8, 20))
    known = replace(known, start=search(known))
    if request.param == "relaxation":
        monkeypatch.setattr(Relaxation, "at", lifted(Relaxation.at))
    else:
        monkeypatch.setattr(
            TransportationLP,
            "route",
            lifted(TransportationLP.route, lambda r: isinstance(r, Transportation)),
        )
    return known


def test_a_false_bound_fails_in_tests_and_proves_nothing_to_the_owner(faulty_request, monkeypatch):
    with pytest.raises(FalseBoundError):
        search(faulty_request)
    monkeypatch.delenv("LUMBUNG_STRICT")
    plan = search(faulty_request)
    assert (plan.status, plan.bound, plan.gap) == ("feasible", None, None)
