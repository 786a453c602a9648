import math
import pickle

import pandas as pd
import pytest

from core.network import edits
from core.network.addresses import unplaced, with_addresses_found
from core.network.build import build_network
from core.network.changes import Target, as_today, scaled, with_demand, with_settings
from core.network.checks.readiness import missing_parts
from core.network.checks.warnings import doubts
from core.network.tables import to_table, to_tables
from core.network.tariffs.bands import with_bands_meeting
from core.network.vehicles import preset_vehicle, with_fleet, with_own_haulage
from core.text.faults import InputError
from core.text.language import counting_in, speaking
from core.text.messages import msg
from tests.support.businesses import LABUAN, at, business
from tests.support.networks import FLAT, make_network


def price_list(**areas):
    rates = {"": 9, "Banten": 5, "Kab. Pandeglang": 3, **areas}
    row = {"tariff": "flat", "kind": "all_units", "per": "shipment", "from_qty": 0}
    return [{**row, "to_area": area, "rate": rate} for area, rate in rates.items() if rate]


def rate_to(network, customer, dc="small"):
    terms = network.outbound.terms(*network.outbound.position(dc, customer))
    return terms.monthly_cost(1)


def test_tables_and_pickles_give_the_same_network_back():
    network = business(tariffs=price_list())
    assert build_network(to_tables(network)) == network
    assert pickle.loads(pickle.dumps(network)).fingerprint == network.fingerprint
    assert [customer.demand for customer in network.customers] == [60, 40]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"demand": [{"customer": "A", "product": "tea", "quantity": 1}]},
            'demand, row 1, column product: "tea" is not a known product',
        ),
        (
            {"supply": [{"plant": plant, "product": "chips"} for plant in "FG"]},
            'products, row 2, column id: No plant makes "sauce"',
        ),
        (
            {"products": [{"id": "chips", "load": 0}, {"id": "sauce"}]},
            "products, row 1, column load: 0 is not possible here. Type a number above 0.",
        ),
        ({"tariffs": price_list(Atlantiss=1)}, 'row 4, column to_area: "Atlantiss" fits no place'),
        (
            {"customers": [{"id": "A", "demand": 7}, {"id": "B"}]},
            "customers, row 1, column demand: Demand is given by product, which comes to 60",
        ),
        ({"fleet": [{"vehicle": "van", "payload": 0}]}, "fleet, row 1, column payload"),
        ({"between": [{"from": "A", "to": "A", "km": 3}]}, "0 km from itself"),
        (
            {"tariffs": [{**FLAT[0], "to_qty": 10, "minimum_qty": 11}]},
            "column minimum_qty: The smallest load billed is above the last band",
        ),
    ],
)
def test_bad_input_names_its_table_row_and_remedy(tables, words):
    with pytest.raises(InputError) as refusal:
        business(**tables)
    assert words in str(refusal.value) and len(refusal.value.faults) == 1


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ({"products": 201}, "products: 201 rows is over the limit of 200"),
        ({"fleet": 21}, "fleet: 21 rows is over the limit of 20"),
        ({"tariffs": 20_001}, "tariffs: 20,001 rows is over the limit"),
        ({"fleet": 1, "customers": 3001}, "at most 3,000 customers"),
        ({"plants": 200, "customers": 10_001}, "makes 2,000,200 lanes"),
    ],
)
def test_a_table_past_its_limit_is_refused_before_its_rows_are_built(rows, words):
    tables = {name: pd.DataFrame(index=range(count)) for name, count in rows.items()}
    direct = pd.DataFrame([{"setting": "direct_delivery", "value": "yes"}])
    with pytest.raises(InputError) as refusal:
        build_network({**tables, "settings": direct})
    assert words in str(refusal.value) and len(refusal.value.faults) == 1


def test_the_narrowest_price_list_applies_destination_first():
    network = business(tariffs=price_list())
    assert (rate_to(network, "A"), rate_to(network, "B")) == (3, 9)
    from_large = {**price_list()[0], "from_area": "large", "rate": 1}
    network = business(tariffs=[*price_list(), from_large])
    assert (rate_to(network, "A", "large"), rate_to(network, "B", "large")) == (3, 1)
    assert rate_to(business(tariffs=price_list(A=2)), "A") == 2


def test_a_carrier_does_not_serve_where_no_list_fits():
    network = business(tariffs=price_list(**{"": None, "Papua": 20}))
    assert network.outbound.usable.tolist() == [[True, False]] * 2
    assert "Papua (row 3)" in str(doubts(network)[0].message)


def test_a_price_list_for_one_place_follows_its_code():
    network = business(tariffs=price_list(A=2))
    frame = to_table(network, "customers").assign(id=["Z", "B"])
    assert rate_to(edits.with_places(network, "customers", frame, {"A": "Z", "B": "B"}), "Z") == 2
    fewer = edits.with_places(network, "customers", frame[1:], {"B": "B"})
    assert (len(fewer.tariffs), len(fewer.between), fewer.total_demand) == (3, 0, 40)


def test_blank_shipments_follow_the_deliveries_and_a_fleet_needs_no_carrier():
    network = business({"outbound_tariff": ""})
    assert (network.outbound.shipments[0, 0], network.inbound.shipments[0, 0]) == (2, 1)
    assert not network.outbound.usable.any() and network.outbound.drivable.all()
    assert network.inbound.usable.all() and not missing_parts(network)


def test_a_distance_between_stops_holds_both_ways_unless_typed_twice():
    network = business()
    assert network.between_km.tolist() == [[0, 120], [120, 0]]
    changed = network.between.changed({(1, 0): 130.0})
    assert changed.matrix(2).tolist() == [[0, 120], [130, 0]]
    assert changed.changed({(1, 0): math.nan}) == network.between


def test_changes_keep_products_and_every_kind_of_price_in_step():
    network = business({"whole_units": "yes"})
    assert scaled(network, "demand", 10).customer("A").orders == (("chips", 11), ("sauce", 6))
    assert with_demand(network, {"B": 80}).customer("B").orders == (("chips", 40),)
    dearer = scaled(network, "freight", 100)
    assert (dearer.fleet[0].per_km, dearer.direct.typed.unit_price[1, 1]) == (4, 8)
    one = scaled(business(tariffs=price_list()), "freight", 100, Target("customers", "A"))
    assert (rate_to(one, "A"), rate_to(one, "B")) == (6, 9)


def test_today_overrules_status_and_counts(cilegon):
    today = as_today(with_settings(business(), min_open=2))
    assert ([dc.status for dc in today.dcs], today.settings.min_open) == (["open", "closed"], None)
    assert as_today(cilegon) is None


def test_a_demand_too_small_to_calculate_with_is_not_taken_for_none(cilegon):
    ((table, need),) = missing_parts(with_demand(cilegon, {"C1": 1e-9}))
    assert table == "customers" and "Kragilan is under 0.00001" in str(need)


def test_shops_that_share_a_district_are_apart():
    shops = [{"id": id, "demand": 1, "address": "Kec. Labuan, Pandeglang"} for id in "AB"]
    shops.append({"id": "C", "demand": 1, "address": "Sukamaju"})
    network = make_network(dcs=[{"id": "D", "investment": 0, **at(LABUAN)}], customers=shops)
    found = with_addresses_found(network)
    assert found.customer("A").point == found.customer("B").point
    assert 3 < found.between_km[0, 1] < 10
    assert [entry.place.id for entry in unplaced(found)] == ["C"]


def test_own_haulage_follows_the_fleet():
    network = with_own_haulage(business({"unit": "kg"}))
    network = with_fleet(network, (preset_vehicle(network, "pickup"),))
    trip = network.inbound.terms(0, 0).tariffs[0].quote(800, km=10)
    assert trip.total == 150_000 + 2 * 10 * 2000


@pytest.mark.parametrize(
    ("rows", "typed", "step", "after"),
    [
        ([(0, 120), (100, 200)], {0: ["to_qty"]}, 0, [(0, 120), (120, 200)]),
        ([(0, 100), (80, 200)], {1: ["from_qty"]}, 0, [(0, 80), (80, 200)]),
        ([(0, 12), (11, 20)], {0: ["to_qty"]}, 1, [(0, 12), (13, 20)]),
        ([(0, 100), (200, 300)], {}, 0, [(0, 200), (200, 300)]),
        ([(0, math.nan), (50, 90)], {1: ["from_qty", "to_qty"]}, 0, [(0, 50), (50, 90)]),
        ([(0, 90), (100, 200)], {0: ["to_qty"], 1: ["from_qty"]}, 0, [(0, 90), (100, 200)]),
    ],
)
def test_a_moved_breakpoint_takes_its_neighbour_along(rows, typed, step, after):
    frame = pd.DataFrame(rows, columns=["from_qty", "to_qty"], dtype=object)
    edited = with_bands_meeting(
        frame.assign(from_area="", to_area=""), {0: [], 1: []} | typed, step
    )
    assert list(zip(edited["from_qty"], edited["to_qty"], strict=True)) == after


def test_a_breakpoint_cannot_swallow_the_next_band():
    frame = pd.DataFrame(
        {"from_qty": [0, 50], "to_qty": [120, 100], "from_area": "", "to_area": ""}
    )
    with pytest.raises(InputError, match="row 0, column to_qty: The next band ends at 100"):
        with_bands_meeting(frame, {0: ["to_qty"], 1: []})


def test_messages_count_in_the_owners_word():
    words = msg(
        "{name} handles {load} units, over its capacity of {capacity}.",
        name="unit",
        load=2,
        capacity=1,
    )
    with counting_in("{dus}"):
        assert str(words) == "unit handles 2 {dus}, over its capacity of 1."
        with speaking("id"):
            assert "2 {dus}" in str(words)
