"""Plans with one DC for each customer, made from the transportation LP's split flows."""

import numpy as np
import pytest

from benchmarks.generator import generate
from core.optimize.request import Request
from core.optimize.search.assignment import whole_customers
from core.optimize.search.problem import Problem
from core.optimize.search.record import Record
from core.optimize.search.region import Region
from core.optimize.search.transportation import TransportationLP


def tightly_routed(seed, customers):
    """The fewest of the largest DCs that leave 2% to spare, so that the LP splits customers."""
    record = Record(Request(generate(12, customers, seed=seed, single_sourcing="yes")), None, None)
    problem = Problem(record.instance)
    order = np.argsort(-problem.capacity)
    count = problem.capacity[order].cumsum().searchsorted(1.02 * problem.must_ship) + 1
    opened = np.isin(np.arange(len(order)), order[:count])
    region = Region.within(opened, ~opened, problem.capacity)
    return record, problem, region, TransportationLP(problem, region).route(problem.rate[0], record)


@pytest.mark.parametrize("customers", [60, 200])
@pytest.mark.parametrize("seed", range(1, 5))
def test_split_flows_become_a_plan_near_the_bound(seed, customers):
    record, problem, region, flows = tightly_routed(seed, customers)
    assert (flows.deliveries > 1e-6).sum(axis=0).max() > 1
    plan = whole_customers(problem, region, flows)
    assert ((plan.deliveries > 0).sum(axis=0) == 1).all()
    assert record.offer(plan)
    assert flows.bound <= record.value <= 1.1 * flows.bound


def test_customers_that_cannot_fit_give_no_plan():
    _, problem, region, flows = tightly_routed(1, 60)
    smaller = Region.within(region.opened, region.closed, problem.capacity / 2)
    assert whole_customers(problem, smaller, flows) is None
