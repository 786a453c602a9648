"""Every method at once, from the first moment, on networks with every rule."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.businesses import business
from core.optimize.request import Request
from core.optimize.runtime.resources import using_cores
from core.optimize.search import portfolio
from core.optimize.search.problem import Problem
from core.optimize.search.record import Record
from tests.optimize.random_networks import random_request
from tests.optimize.solvers import plain_optimum
from tests.optimize.test_properties import close
from tests.support.enumeration import cheapest_total
from tests.support.strategies import small_businesses

EAGER = replace(
    portfolio.PARAMS,
    alone_seconds=0.0,
    plain_seconds=0.0,
    narrow_gap=-1.0,
    wide_gap=-1.0,
    least_dcs_for_neighbourhoods=2,
    dcs_for_equal_share=2,
)


def check(request, optimum, cores):
    record = Record(replace(request, time_limit=1e6), None, None)
    with pytest.MonkeyPatch.context() as patch, using_cores(cores):
        patch.setattr(portfolio, "PARAMS", EAGER)
        portfolio.Portfolio(Problem(record.instance), record).search()
    plan = record.plan()
    assert plan.status == ("infeasible" if optimum is None else "optimal")
    assert optimum is None or record.value == close(optimum)


@settings(max_examples=20)
@given(small_businesses(), st.sampled_from([None, None, 40]), st.sampled_from([1, 2]))
def test_it_matches_enumeration(network, lost_sale_cost, cores):
    request = Request(network, gap=0, lost_sale_cost=lost_sale_cost)
    check(request, cheapest_total(network, lost_sale_cost), cores)


@pytest.mark.parametrize("seed", [*range(400, 408), 422])
def test_it_matches_the_plain_model(seed):
    request = random_request(seed)
    check(request, plain_optimum(request), 1 + seed % 2)


@pytest.mark.parametrize("options", [{}, {"products": 3, "whole_units": "yes"}])
def test_it_proves_real_contracts_on_two_threads(options):
    request = Request(business(4, 4, "courier", 2, **options), gap=0)
    check(request, plain_optimum(request), 2)
