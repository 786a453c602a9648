import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import solve
from core.analysis.options.why_not import why_not
from core.network.changes import with_place, with_settings
from core.network.edits import with_new_place
from core.optimize.invoice import price_plan
from core.reports.comparison import Side, comparison_verdict, input_differences
from core.reports.cost_to_serve import cost_by_product, cost_to_serve, cost_to_serve_table
from core.reports.lane_details import lane_details
from core.reports.model_difference import difference_steps
from core.reports.plan_tables import plan_tables
from core.reports.plan_words import certainty, headline, what_changed
from core.reports.quote_table import quote_table
from core.text.language import speaking
from core.views.map_features import map_features
from core.views.plan_charts import sankey
from tests.support.strategies import small_businesses, small_networks


def test_the_answer_in_a_sentence(cilegon):
    plan = solve(cilegon)
    assert str(headline(cilegon, plan)) == "Open Cilegon, Taktakan and Pontang: Rp 441,076,050"
    dearer = with_place(cilegon, "dcs", "P4", investment=120e6)
    change = what_changed(cilegon, plan, dearer, solve(dearer))
    assert str(change) == "+ Rp 25.3 million; Mancak replaces Pontang"
    with speaking("id"):
        assert str(change) == "+ Rp 25,3 juta; Mancak menggantikan Pontang"


def test_a_gap_is_worded_as_money(cilegon):
    best = solve(cilegon)
    invoice = price_plan(cilegon, best.shipping)
    words = certainty(cilegon, invoice.to_plan(best.total_cost - 2e6))
    assert str(words) == "This is at most Rp 2 million above the best possible."


def test_a_proof_names_the_forced_dcs(cilegon):
    network = with_place(cilegon, "dcs", "P4", status="closed")
    assert str(certainty(network, solve(network))) == "Proven the cheapest with Pontang never open."


def test_discounting_leaves_the_monthly_part_of_a_unit_cost_whole(cilegon):
    network = with_settings(cilegon, horizon_months=60, discount_rate=12)
    plan = solve(network)
    *_, monthly_part, _, _, with_investment = cost_to_serve_table(network, plan).rows[-1]
    instalment = plan.costs.investment / network.settings.months_factor
    assert with_investment == pytest.approx(monthly_part + instalment / network.total_demand)


def test_why_not(cilegon):
    plans = [r.plan for r in why_not(cilegon, solve(cilegon), ["P1", "P3", "P4"])]
    assert [plan.total_cost for plan in plans] == [None, 466_373_750, 466_373_750]


def test_distance_to_the_next_break(cilegon):
    breaks = {x.name: x.to_next_break for x in lane_details(cilegon, solve(cilegon))}
    assert (breaks["Merak → Cilegon"], breaks["Pontang → Cikande"]) == (12, 5)


@pytest.mark.parametrize("months", [1, 24])
def test_the_steps_between_the_models_add_up(cilegon, months):
    network = with_settings(cilegon, horizon_months=months)
    published, exact = solve(network, model="published"), solve(network)
    steps = [amount for _, amount in difference_steps(network, published, exact)]
    assert published.total_cost + sum(steps) == pytest.approx(exact.total_cost, abs=0.02)


@settings(max_examples=30)
@given(small_networks())
def test_reports_agree_with_the_plan(network):
    plan = solve(network)
    for table in plan_tables(network, plan):
        assert all(len(row) == len(table.headings) for row in table.text_rows())
    if plan.found:
        shares = cost_to_serve(network, plan).values()
        total = math.fsum(s.investment + s.monthly * plan.costs.months_factor for s in shares)
        assert total == pytest.approx(plan.total_cost)
        assert sum(sankey(network, plan).data[0].link.value) == pytest.approx(
            2 * network.total_demand
        )


@settings(max_examples=15)
@given(small_businesses())
def test_every_feature_of_a_business_reaches_its_tables(network):
    plan = solve(network)
    assert all(table.text_rows() or not plan.found for table in plan_tables(network, plan))
    for shares in (cost_to_serve(network, plan), cost_by_product(network, plan)):
        total = sum(s.investment + s.monthly * plan.costs.months_factor for s in shares.values())
        assert total == pytest.approx(plan.costs.total)


@given(small_networks(rules=False), st.floats(0.5, 30), st.sampled_from([0, 1, 7.5]))
def test_a_quote_is_the_sum_of_its_items(network, units, km):
    if quote := network.tariffs[0].quote(units, km):
        *items, total = (row[1] for row in quote_table(network, quote, units, km).rows)
        assert sum(items) == pytest.approx(total) == quote.total


def test_inputs_that_differ(cilegon):
    other = with_settings(with_place(cilegon, "dcs", "P4", investment=120e6), max_open=3)
    other = with_new_place(other, "customers", name="Anyer", demand=0)
    km = other.inbound_lanes.km * [[1, 1, math.nan, 1]]
    other = other.with_lanes("inbound", km=km)
    sides = [Side("A", cilegon, solve(cilegon)), Side("B", other, solve(other))]
    assert input_differences(sides).text_rows() == [
        ["Most DCs open", "–", "3"],
        ["Pontang: Investment", "Rp 75,000,000", "Rp 120,000,000"],
        ["Customers: Anyer", "Not listed", "Listed"],
        ["Merak → Mancak: Distance (km)", "38", "–"],
    ]
    assert str(comparison_verdict(sides)).startswith("A costs the least")
    longer = with_settings(cilegon, horizon_months=2)
    assert "do not compare" in str(comparison_verdict([sides[0], Side("C", longer, solve(longer))]))


def test_a_flow_on_the_map_tells_its_quantity_km_band_and_cost(cilegon):
    tips = [feature["properties"]["lines"] for feature in map_features(cilegon, solve(cilegon))]
    assert [
        "Cilegon → Balaraja",
        "115 units a month",
        "46 km",
        "contract: 100 to 200 units",
        "Rp 3,093,500 a month",
    ] in tips
