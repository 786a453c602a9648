from itertools import product

import pytest
from hypothesis import given, settings

from core import solve
from core.analysis.finding import SetNames
from core.analysis.options.alternatives import alternatives
from core.analysis.options.frontier import frontier
from core.network.changes import scaled, with_settings
from core.optimize.invoice import price_plan
from core.optimize.plan import Shipping
from core.text.faults import InputError
from tests.analysis.oracles import contested
from tests.support.enumeration import total_cost_by_open_set
from tests.support.networks import make_network
from tests.support.strategies import small_networks


def test_cilegon_has_exactly_three_options(cilegon):
    result = alternatives(cilegon, 10)
    costs = [option.plan.total_cost for option in result.options]
    assert costs == pytest.approx([441_076_050, 466_373_750, 541_076_050], abs=0.01)
    assert [option.spare for option in result.options] == [(), (), ("P3",)]
    assert [option.spare_capacity for option in result.options] == [17, 67, 167]
    assert result.complete and "(spare: Mancak)" in result.finding().tables[0].text_rows()[2][0]


def test_an_option_as_a_scenario_gives_that_option(cilegon):
    second = alternatives(cilegon, 2).options[1]
    plan = solve(second.as_network())
    assert (plan.open_dcs, plan.total_cost) == (("P1", "P2", "P3"), pytest.approx(466_373_750))


@settings(max_examples=20)
@given(small_networks())
def test_options_match_enumeration(network):
    totals = total_cost_by_open_set(network)
    result = alternatives(network, 4)
    found = {frozenset(o.plan.open_dcs): o.plan.total_cost for o in result.options}
    assert list(found.values()) == pytest.approx(sorted(totals.values())[:4])
    assert found == pytest.approx({ids: totals[ids] for ids in found})
    assert (result.complete, result.finding().found) == (len(totals) < 4, bool(totals))


@pytest.mark.parametrize("count", [0, -1, 2.5, 1e9])
def test_a_nonsense_count_is_refused(cilegon, count):
    for analysis in (alternatives, frontier):
        with pytest.raises(InputError, match="whole number from 1"):
            analysis(cilegon, count)


def test_long_sets_are_named_by_their_difference():
    network = make_network(
        dcs=[{"id": id, "investment": 1} for id in "ABCDEFGH"], customers=[{"id": "x", "demand": 1}]
    )
    names = SetNames(network, tuple("ABCDEF"))
    assert str(names(tuple("ABCDEG"))) == "6 DCs (with G, without F)"
    assert str(names(("A", "H"))) == "A and H"


def every_single_sourced_plan(network):
    for sources in product("ABC", repeat=len(network.customers)):
        outbound = {(dc, c.id): c.demand for dc, c in zip(sources, network.customers, strict=True)}
        inbound = {("F", dc): sum(q for (d, _), q in outbound.items() if d == dc) for dc in sources}
        invoice = price_plan(
            network, Shipping(set(sources), {"inbound": inbound, "outbound": outbound})
        )
        if not invoice.breaches:
            yield invoice.costs.total, invoice.emissions


@pytest.mark.parametrize("seed", [1, 2, 6])
def test_the_frontier_matches_enumeration(seed):
    network = contested(seed, single_sourcing="yes")
    everything = list(every_single_sourced_plan(network))
    plans = frontier(network, 6).plans
    assert len(plans) > 1
    assert plans[0].total_cost == pytest.approx(min(everything)[0])
    assert plans[-1].emissions == pytest.approx(min(kg for _, kg in everything))
    for plan in plans:
        as_green = [cost for cost, kg in everything if kg <= plan.emissions + 1e-9]
        assert plan.total_cost == pytest.approx(min(as_green))
    assert [p.emissions for p in plans] == sorted({p.emissions for p in plans}, reverse=True)


def test_a_frontier_without_emissions_or_without_a_plan_says_so(cilegon):
    weightless = frontier(with_settings(cilegon, unit_weight_kg=0)).finding()
    assert "no emissions" in str(weightless.answer)
    assert not frontier(scaled(cilegon, "demand", 35)).finding().found
