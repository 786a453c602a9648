"""Products, direct delivery, sites, service and today: against enumeration and known optima."""

import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import solve
from core.network.build import build_network
from core.network.changes import with_settings
from core.optimize.instance.compile import compile_request
from core.optimize.invoice import price_plan
from core.optimize.mip.published import published_notes
from core.optimize.mip.published_model import solve_published
from core.optimize.plan import Shipping
from core.optimize.request import Request
from core.optimize.search.run import search
from core.optimize.typed_flows import with_products
from tests.optimize.solvers import plain_optimum
from tests.optimize.test_properties import check_tree, close
from tests.support.enumeration import cheapest_total
from tests.support.networks import SHARED, clean_tables, make_network, needs_shared
from tests.support.strategies import small_businesses


@settings(max_examples=40)
@given(small_businesses(), st.sampled_from([None, None, 40]))
def test_model_and_search_match_enumeration(network, lost_sale_cost):
    request = Request(network, gap=0, lost_sale_cost=lost_sale_cost)
    optimum = cheapest_total(network, lost_sale_cost)
    assert plain_optimum(request) == close(optimum)
    assert search(request).total_cost == close(optimum)
    check_tree(request, optimum)


@settings(max_examples=15)
@given(small_businesses(), st.sampled_from([None, 40]))
def test_fractions_of_pieces_never_cost_more(network, lost_sale_cost):
    whole = search(Request(network, gap=0, lost_sale_cost=lost_sale_cost))
    request = replace(
        Request(with_settings(network, whole_units=False), gap=0), lost_sale_cost=lost_sale_cost
    )
    optimum = plain_optimum(request)
    check_tree(replace(request, start=whole), optimum)
    assert not whole.found or optimum <= whole.total_cost + 1e-6


@settings(max_examples=15)
@given(small_businesses())
def test_the_published_model_takes_any_business_and_says_what_it_leaves_out(network):
    plan = solve_published(Request(network, "published"), lambda _: None, lambda: False)
    assert plan.proven and not plan.direct
    notes = " ".join(map(str, published_notes(network)))
    assert ("direct delivery" in notes) == network.settings.direct_delivery
    assert ("which product" in notes) == network.by_product


@needs_shared
@pytest.mark.parametrize(
    "name", ["williams-direct", "williams-depots", "mixed-products", "mixed-sizes", "mixed-direct"]
)
def test_known_optima_pass_the_referee(name):
    folder = SHARED / "businesses" / name
    with (folder.parent / "expected.csv").open() as file:
        (optimum,) = (row["best_known"] for row in csv.DictReader(file) if row["network"] == name)
    plan = solve(build_network(clean_tables(folder)), time_limit=600, gap=0)
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(float(optimum), rel=1e-9))
    assert name != "williams-depots" or plan.saving == 24_500
    referee = [sys.executable, SHARED / "tools" / "referee.py", folder]
    subprocess.run(referee, input=json.dumps(plan.to_dict()), text=True, check=True)


def snacks(supply=(), plants="FG", loads=(1, 2), **rules):
    columns = "plant", "product", "unit_cost", "capacity"
    return make_network(
        rules,
        plants=[{"id": id} for id in plants],
        dcs=[{"id": "A", "investment": 5, "capacity": 9}, {"id": "B", "investment": 5}],
        customers=[{"id": "x"}, {"id": "y"}],
        products=[{"id": id, "load": load} for id, load in zip("pq", loads, strict=True)],
        demand=[{"customer": c, "product": p, "quantity": 3} for c in "xy" for p in "pq"],
        outbound=[{"dc": d, "customer": c, "km": 1 + (d == "B")} for d in "AB" for c in "xy"],
        supply=[dict(zip(columns, row, strict=False)) for row in supply],
    )


COSTS = [("F", "p", 1), ("F", "q", 8), ("G", "p", 2), ("G", "q", 10)]


@pytest.mark.parametrize(
    ("network", "lost_sale_cost", "commodities"),
    [
        (snacks(), None, 0),
        (snacks(), 9, 0),
        (snacks(COSTS), None, 0),  # G costs 1 more a unit of load, whichever the product
        (snacks(COSTS), 9, 2),  # it now matters which product goes short
        (snacks([("F", "p", 1, 6), ("F", "q", 5, 6)], "F"), None, 0),
        (snacks([("F", "p", 0, 5), ("F", "q")]), None, 2),
        (snacks([("F", "p")]), None, 2),
        (snacks(loads=(1, 1), whole_units="yes"), None, 0),
        (snacks(loads=(2, 2), whole_units="yes"), None, 1),
        (snacks(whole_units="yes"), None, 2),
        (snacks(plants="F", whole_units="yes", single_sourcing="yes"), None, 0),
    ],
)
def test_products_become_plain_load_just_where_that_is_exact(network, lost_sale_cost, commodities):
    request = Request(network, lost_sale_cost=lost_sale_cost)
    kinds = compile_request(request).commodities
    assert (len(kinds.load) if kinds else 0) == commodities
    assert plain_optimum(request) == close(cheapest_total(network, lost_sale_cost))


def test_a_business_with_no_dc_delivers_from_the_plant():
    network = make_network(
        {"direct_delivery": "yes"},
        dcs=[],
        customers=[{"id": f"C{n}", "demand": 2} for n in range(50)],
        direct=[{"plant": "F", "customer": f"C{n}", "km": 3} for n in range(50)],
    )
    plan = solve(network)
    assert (plan.status, plan.open_dcs, plan.total_cost, plan.saving) == ("optimal", (), 300, 0)
    published = solve(network, model="published")
    assert "Use the exact model" in str(published.reasons[0])
    assert not published.repairs


def typed(from_f):
    inbound = {("F", "B"): from_f, ("G", "B"): 18 - from_f}
    return Shipping(["B"], {"inbound": inbound, "outbound": {("B", "x"): 9, ("B", "y"): 9}})


def test_typed_loads_get_the_cheapest_products_that_they_allow():
    generic, special = snacks(), snacks([("F", "p"), ("G", "p", 1), ("G", "q", 1)])
    assert with_products(generic, typed(6)).products["inbound"]["F", "B"] == {"p": 2, "q": 2}
    mixed = with_products(special, typed(4))
    assert mixed.products["inbound"] == {("F", "B"): {"p": 4}, ("G", "B"): {"p": 2, "q": 6}}
    assert not price_plan(special, mixed).breaches
    (breach,) = price_plan(special, with_products(special, typed(9))).breaches
    assert str(breach) == "F sends 3 pieces of q, but can make 0."
