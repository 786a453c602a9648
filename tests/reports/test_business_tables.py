import io
import math

import openpyxl
import pytest

from core.export.workbook import write_workbook
from core.network.changes import with_settings
from core.reports.caveats import data_caveats, empty_vehicles
from core.reports.cost_to_serve import cost_by_product, cost_to_serve, product_cost_table
from core.reports.flow_tables import flow_table
from core.reports.own_plan import on_own_lanes, price_own_plan
from core.reports.plan_tables import plan_tables
from core.reports.rounds import driver_sheet, rounds_in_words, rounds_table, vehicle_table
from core.text.language import counting_in
from core.views.plan_charts import sankey
from tests.reports.plans import priced, random_plan, with_one_round
from tests.support.businesses import business
from tests.support.networks import make_network


def labels(table):
    return [str(heading.label) for heading in table.headings]


def test_a_round_is_listed_with_its_stops_load_km_and_cost():
    network, plan = with_one_round()
    assert rounds_table(network, plan, naming_stops=True).text_rows() == [
        ["Round 1", "small", "van", "Toko B → Toko A", "50", "270", "Rp 552", "Rp 1,104"]
    ]
    assert vehicle_table(network, plan).text_rows() == [["van", "2", "540", "83%", "Rp 1,104"]]
    assert "2 trips by van, and 540 km" in str(rounds_in_words(network, plan)[0])


def test_the_driver_is_told_what_to_load_where_to_go_and_what_to_drop():
    sheet = driver_sheet(*with_one_round())
    with counting_in("kg"):
        assert labels(sheet)[-3:] == ["Load (kg)", "Chips (pieces)", "sauce (pieces)"]
    assert [row[1:] for row in sheet.text_rows()] == [
        ["van", "Load up", "small", "-6.11190, 106.16490", "", "50", "15", "2.5"],
        ["", "1", "Toko B", "-6.59500, 106.79000", "100", "20", "10", ""],
        ["", "2", "Toko A", "Jl. Raya 1", "120", "30", "5", "2.5"],
        ["", "Drive back", "small", "-6.11190, 106.16490", "50", "", "", ""],
    ]


def test_formulas_in_shops_addresses_and_products_reach_excel_as_text():
    network, plan = with_one_round(("=1+1", "@SUM(A1)"), '=HYPERLINK("x")', "=2*2")
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(network, plan_tables(network, plan))))
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    cells = {cell.value for row in book["For the driver"] for cell in row}
    assert {"=1+1", "@SUM(A1)", '=HYPERLINK("x")', "=2*2 (pieces)"} <= cells


@pytest.mark.parametrize("seed", range(12))
def test_customers_and_products_each_bear_the_whole_cost(seed):
    network, plan = random_plan(seed)
    for shares in (cost_to_serve(network, plan), cost_by_product(network, plan)):
        assert math.fsum(s.monthly for s in shares.values()) == pytest.approx(plan.costs.monthly)
        assert sum(s.investment for s in shares.values()) == pytest.approx(plan.costs.investment)
    for table in plan_tables(network, plan):
        assert {len(row) for row in table.text_rows()} == {len(table.headings)}
    moved = sum(flow.quantity for flows in plan.flows.values() for flow in flows)
    assert sum(sankey(network, plan).data[0].link.value) == pytest.approx(moved)


def test_a_product_bears_its_own_making():
    network = business(fleet=[], between=[])
    supplies = {("F", "small"): 40, ("G", "small"): 20}
    plan = priced(network, {("small", "A"): 60}, supplies, {("G", "B"): 0, ("F", "B"): 40})
    chips, sauce = (cost_by_product(network, plan)[id].monthly for id in ("chips", "sauce"))
    assert sauce == 40 * 50  # its load over 50 km, and nothing of plant G's costs
    assert chips == pytest.approx(plan.costs.monthly - sauce)


def test_lanes_with_a_price_and_no_km_show_only_what_they_have():
    network = make_network(
        {"direct_delivery": "yes"},
        dcs=[],
        tariffs=[],
        customers=[{"id": "C", "demand": 3}],
        direct=[{"plant": "F", "customer": "C", "unit_price": 1.5}],
    )
    plan = priced(network, {}, direct={("F", "C"): 3})
    assert flow_table(network, plan).text_rows() == [["F", "C", "3", "Rp 1.50 a unit", "Rp 4.50"]]
    summary, *others = plan_tables(network, plan)
    assert "Emissions" not in str(summary.text_rows())
    assert [str(table.title) for table in others] == ["Flows", "Cost for each customer"]


def test_a_price_list_is_named_with_its_area_and_its_minimum_weight():
    cargo = {"tariff": "cargo", "kind": "all_units", "per": "shipment", "from_qty": 0, "rate": 2}
    network = make_network(
        {"inbound_tariff": "cargo", "outbound_tariff": "cargo"},
        dcs=[{"id": "D", "investment": 0}],
        customers=[{"id": "C", "demand": 3}],
        outbound=[{"dc": "D", "customer": "C", "km": 9}],
        tariffs=[cargo, {**cargo, "to_area": "C", "minimum_qty": 10}],
    )
    row = flow_table(network, priced(network, {("D", "C"): 3})).text_rows()[-1]
    assert row[-3:] == ["cargo, to C", "Any amount, billed as 10", "Rp 20"]


@pytest.mark.parametrize(("demands", "warns"), [([1, 2, 1], True), ([9, 8], False), ([1], False)])
def test_whole_vehicles_that_go_mostly_empty_are_warned_of(demands, warns):
    shops = [{"id": f"C{n}", "demand": demand} for n, demand in enumerate(demands)]
    network = make_network(
        dcs=[{"id": "D", "investment": 0}],
        customers=shops,
        outbound=[{"dc": "D", "customer": shop["id"], "km": 9} for shop in shops],
        tariffs=[{"tariff": "pikap", "kind": "trucks", "to_qty": 10, "fixed": 5}],
    )
    plan = priced(network, {("D", shop["id"]): shop["demand"] for shop in shops})
    assert ("fill only 13% of it" in str(empty_vehicles(network, plan))) == warns
    assert bool(empty_vehicles(network, plan)) == warns


def test_rounds_own_up_to_estimated_km():
    network, plan = with_one_round()
    assert not data_caveats(network, plan)
    assert "partly estimated" in str(data_caveats(business(between=[]), plan)[0])


def test_typed_loads_are_split_into_the_products_that_each_plant_makes():
    network = with_settings(business(), whole_units=True)
    deliveries = {("small", "A"): 60, ("small", "B"): 40}
    invoice = price_own_plan(network, deliveries, {("F", "small"): 50, ("G", "small"): 50})
    assert not invoice.breaches
    assert [flow.products for flow in invoice.inbound] == [
        (("chips", 5), ("sauce", 5)),
        (("chips", 25),),
    ]
    short = price_own_plan(business(), {("small", "A"): 30}, {("F", "small"): 30})
    assert short.breaches and short.outbound[0].products == (("chips", 5), ("sauce", 2.5))


def test_own_lanes_leave_the_search_no_other_way():
    fixed = on_own_lanes(business(), {"outbound": {("large", "A"): 60}, "direct": {("G", "B"): 1}})
    assert [dc.status for dc in fixed.dcs] == ["closed", "open"]
    assert fixed.outbound.permitted.tolist() == [[False, False], [True, False]]
    assert fixed.direct.permitted.tolist() == [[False, False], [False, True]]


def test_kilograms_are_not_added_to_pieces():
    products = [{"id": "chips", "load": 1}, {"id": "sauce", "load": 8}]
    network = business({"unit": "kg"}, products=products, fleet=[], between=[])
    plan = priced(network, {("small", "A"): 50}, {("F", "small"): 50}, {("G", "B"): 20})
    table = product_cost_table(network, plan)
    assert [row[:2] for row in table.text_rows()] == [
        ["chips (kg)", "30"],
        ["sauce", "5"],
        ["Total", ""],
    ]
    assert "a piece is 1 kg" in str(table.notes[-1])
