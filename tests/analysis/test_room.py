import math

import pytest
from hypothesis import given, settings

from core import solve
from core.analysis.options.room import demand_room, room_warning
from core.network.changes import scaled, with_open_dcs, with_settings
from tests.support.enumeration import cheapest_total, total_cost_by_open_set
from tests.support.networks import make_network
from tests.support.strategies import small_networks


def apart(capacity=None, **rules):
    """Each customer is near one DC only."""
    return make_network(
        rules,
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
