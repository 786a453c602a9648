"""The Cilegon case's reference values, to the rupiah."""

from dataclasses import replace

import pytest

from core.network.edits import with_setting_cells
from core.optimize.request import Request
from core.optimize.search.run import search

pytestmark = pytest.mark.usefixtures("either_path")
BEST, SECOND, ALL = ("P1", "P2", "P4"), ("P1", "P2", "P3"), ("P1", "P2", "P3", "P4")


def answer(network, **options):
    plan = search(Request(network, **options))
    assert (plan.status, plan.gap, plan.bound) == ("optimal", 0, plan.total_cost)
    return plan.open_dcs, round(plan.total_cost, 2)


def with_demand(network, percent):
    grown = (replace(c, demand=c.demand * (1 + percent / 100)) for c in network.customers)
    return replace(network, customers=tuple(grown))


def with_investments(network, change):
    return replace(network, dcs=tuple(replace(dc, investment=change(dc)) for dc in network.dcs))


def test_the_optimum_and_its_flows(cilegon):
    plan = search(Request(cilegon))
    assert (plan.open_dcs, plan.total_cost, plan.bound) == (BEST, 441_076_050, 441_076_050)
    assert {(flow.origin, flow.destination): flow.quantity for flow in plan.outbound} == {
        ("P1", "C2"): 115,
        ("P1", "C5"): 73,
        ("P2", "C1"): 62,
        ("P2", "C3"): 86,
        ("P2", "C4"): 29,
        ("P2", "C6"): 23,
        ("P4", "C3"): 95,
    }


@pytest.mark.parametrize(
    ("percent", "dcs", "cost"),
    [
        (5, SECOND, 467_332_305),
        (10, SECOND, 467_600_510),
        (15, ALL, 544_099_975),
        (20, ALL, 544_778_940),
        (25, ALL, 545_647_750),
        (30, ALL, 546_422_755),
    ],
)
def test_growing_demand(cilegon, percent, dcs, cost):
    assert answer(with_demand(cilegon, percent)) == (dcs, cost)


@pytest.mark.parametrize(
    ("percent", "dcs"),
    [(3.51, BEST), (3.53, SECOND), (13.86, SECOND), (13.88, ALL), (34.57, ALL), (34.59, ())],
)
def test_either_side_of_each_tipping_point(cilegon, percent, dcs):
    plan = search(Request(with_demand(cilegon, percent)))
    assert (plan.status, plan.open_dcs) == ("optimal" if dcs else "infeasible", dcs)


@pytest.mark.parametrize("percent", [-25, -5, 25])
def test_investment_moves_only_the_total(cilegon, percent):
    network = with_investments(cilegon, lambda dc: dc.investment * (1 + percent / 100))
    assert answer(network) == (BEST, 441_076_050 + 4_250_000 * percent)


@pytest.mark.parametrize(("investment", "dcs"), [(100_297_690, BEST), (100_297_710, SECOND)])
def test_ten_rupiah_decide_between_two_sets(cilegon, investment, dcs):
    network = with_investments(cilegon, lambda dc: investment if dc.id == "P4" else dc.investment)
    assert answer(network)[0] == dcs


def test_every_feasible_set_in_order(cilegon):
    best, second, everything = map(frozenset, (BEST, SECOND, ALL))
    assert answer(cilegon, excluded=(best,)) == (SECOND, 466_373_750)
    assert answer(cilegon, excluded=(best, second)) == (ALL, 541_076_050)
    assert search(Request(cilegon, excluded=(best, second, everything))).status == "infeasible"


def test_single_sourcing(cilegon):
    assert answer(with_setting_cells(cilegon, single_sourcing="yes")) == (SECOND, 467_064_100)
