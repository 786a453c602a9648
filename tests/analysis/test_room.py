import math

import pytest
from hypothesis import given, settings

from core import solve
from core.analysis.options.room import Room, demand_room, room_warning
from core.network.changes import scaled, with_open_dcs, with_settings
from tests.support.enumeration import cheapest_total, total_cost_by_open_set
from tests.support.networks import make_network
from tests.support.strategies import small_businesses, small_networks


@pytest.fixture(autouse=True)
def however_busy_the_machine(monkeypatch):
    monkeypatch.setattr("core.analysis.options.room.MOST_SECONDS", 120)


def apart(capacity=None, tables=None, **rules):
    """Each customer is near one DC only."""
    return make_network(
        rules,
        **(tables or {}),
        dcs=[{"id": "A", "investment": 1, "capacity": capacity}, {"id": "B", "investment": 1}],
        customers=[{"id": "x", "demand": 10}, {"id": "y", "demand": 10}, {"id": "z", "demand": 5}],
        outbound=[
            {"dc": dc, "customer": customer, "km": 1 if dc + customer in "Ax Ay Bz" else 50}
            for dc in "AB"
            for customer in "xyz"
        ],
    )


def test_cilegon_has_little_room(cilegon):
    warning = room_warning(cilegon, solve(cilegon))
    assert "3.52% more demand, up to 500 units" in str(warning)
    assert demand_room(cilegon).percent == pytest.approx(100 * (650 / 483 - 1))


def test_ample_room_or_no_plan_gives_no_warning(cilegon):
    roomy, hopeless = with_open_dcs(cilegon, ("P1", "P2", "P3")), scaled(cilegon, "demand", 50)
    assert room_warning(roomy, solve(roomy)) is None
    assert room_warning(hopeless, solve(hopeless)) is None
    assert demand_room(apart(), ("A",)).percent == math.inf


def test_capacity_out_of_reach_is_not_room():
    room = demand_room(apart(21, max_delivery_km=10), ("A", "B"))
    assert (room.percent, room.exact) == (pytest.approx(5), True)


@settings(max_examples=30)
@given(small_networks())
def test_room_ends_where_enumeration_finds_no_plan(network):
    network = with_settings(network, whole_units=True)
    totals = total_cost_by_open_set(network)
    if totals:
        dcs = min(totals, key=totals.get)
        room, built = demand_room(network, dcs).percent, with_open_dcs(network, dcs)
        assert room >= -1e-6
        assert cheapest_total(scaled(built, "demand", min(room, 150) - 0.01)) is not None
        assert room > 150 or cheapest_total(scaled(built, "demand", room + 0.01)) is None


@settings(max_examples=12)
@given(small_businesses())
def test_a_business_has_no_more_room_than_is_said_and_as_much_if_that_is_exact(network):
    if network.total_demand and cheapest_total(network) is not None:
        room = demand_room(network)
        assert room.percent >= -1e-6
        assert (
            room.percent > 60
            or cheapest_total(scaled(network, "demand", room.percent + 0.01)) is None
        )
        if room.exact and not network.settings.service_share:  # rounding up moves the share
            assert (
                cheapest_total(scaled(network, "demand", min(room.percent, 60) - 0.01)) is not None
            )


def test_one_product_can_limit_the_room():
    network = make_network(
        dcs=[{"id": "A", "investment": 1, "capacity": 100}],
        customers=[{"id": "x"}],
        outbound=[{"dc": "A", "customer": "x", "km": 1}],
        products=[{"id": "p"}, {"id": "q", "load": 2}],
        demand=[{"customer": "x", "product": id, "quantity": 10} for id in "pq"],
        supply=[{"plant": "F", "product": "p"}, {"plant": "F", "product": "q", "capacity": 12}],
    )
    assert demand_room(network) == Room(pytest.approx(20))


def test_far_capacity_is_room_only_as_far_as_the_service_share_allows():
    network = apart(18, service_km=10, service_share=80)  # 18 + 5 t >= 0.8 * 25 t
    assert demand_room(network, ("A", "B")) == Room(pytest.approx(20))


def test_direct_delivery_needs_no_room_in_a_dc():
    direct = [{"plant": "F", "customer": id, "km": 1} for id in "xy"]
    network = apart(6, {"direct": direct}, direct_delivery="yes")
    assert demand_room(network, ("A",)) == Room(pytest.approx(20))


def test_rounds_serve_a_customer_from_one_dc_and_within_their_km():
    van = {"vehicle": "van", "payload": 3}
    assert demand_room(apart(30, {"fleet": [van]}), ("A",)) == Room(pytest.approx(20))
    assert demand_room(apart(22, {"fleet": [van]})) == Room(math.inf)
    assert demand_room(apart(22, {"fleet": [van | {"max_km": 9}]})) == Room(pytest.approx(10))
