import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.network.tariffs.pieces import lane_pieces
from core.network.tariffs.tariff import Band, LaneTerms, Tariff
from tests.support.networks import make_network
from tests.support.strategies import tariff_rows

STEPS = (Band(0, 10, 0, 100), Band(10, 20, 0, 75), Band(20, math.inf, 0, 50))
WHOLE = (Band(0, 10, 0, 100), Band(11, 20, 0, 75))
FLEET = (Band(0, 10, 100, base=5), Band(0, 25, 200, base=30))


@pytest.mark.parametrize(
    ("tariff", "quantity", "km", "price"),
    [
        (Tariff("t", "all_units", STEPS), 25, 1, 1250),
        (Tariff("t", "incremental", STEPS), 25, 1, 2000),
        (Tariff("t", "all_units", STEPS), 19, 1, 1425),
        (Tariff("t", "all_units", STEPS, bill_up=True), 19, 1, 1000),
        (Tariff("t", "all_units", STEPS), 10, 2, 1500),
        (Tariff("t", "all_units", STEPS, per="shipment"), 10, 2, 750),
        (Tariff("t", "all_units", STEPS, minimum=400), 1, 1, 400),
        (Tariff("t", "all_units", STEPS, minimum=400), 0, 1, 0),
        (Tariff("t", "all_units", (Band(0, 9, 3, 2, base=50),)), 4, 10, 160),
        (Tariff("t", "all_units", WHOLE), 10, 1, 1000),
        (Tariff("t", "all_units", WHOLE), 10.5, 1, 1050),
        (Tariff("t", "all_units", WHOLE), 11, 1, 825),
        (Tariff("t", "incremental", WHOLE), 10.5, 1, 1050),
        (Tariff("t", "incremental", WHOLE), 11, 1, 1075),
        (Tariff("t", "trucks", FLEET), 20, 1, 210),
        (Tariff("t", "trucks", FLEET), 20, 3, 610),
        (Tariff("t", "trucks", FLEET), 21, 1, 230),
        (Tariff("t", "trucks", FLEET), 35, 1, 335),
    ],
)
def test_prices_worked_by_hand(tariff, quantity, km, price):
    assert tariff.quote(quantity, km).total == pytest.approx(price)


def test_a_shipment_cannot_exceed_the_last_band_but_two_can():
    tariff = Tariff("t", "all_units", WHOLE)
    assert tariff.quote(21, 1) is None
    assert LaneTerms((tariff,), km=1, shipments=2).monthly_cost(40) == 3000


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from("ab"), min_size=1, unique=True).flatmap(
        lambda names: st.tuples(*map(tariff_rows, names))
    ),
    st.sampled_from([0, 1, 2.5, 7]),
    st.sampled_from([1, 2, 3, 0.5]),
    st.integers(1, 24),
)
def test_pieces_equal_the_invoice_at_and_around_every_break(contracts, km, shipments, limit):
    rows = [row for contract in contracts for row in contract]
    terms = LaneTerms(make_network(dcs=[], tariffs=rows).tariffs, km, shipments)
    pieces = lane_pieces(terms, limit)

    assert pieces[0].low == 0
    assert all(a.high == pytest.approx(b.low) for a, b in pairwise(pieces))
    breaks = {piece.high for piece in pieces} | {n * shipments for n in range(50)}
    for quantity in {at + step for at in breaks for step in (-1e-4, 0, 1e-4, 0.4)}:
        if 0 < quantity <= limit:
            held = [p.at(quantity) for p in pieces if p.low - 1e-9 <= quantity <= p.high + 1e-9]
            assert min(held, default=math.inf) == pytest.approx(terms.monthly_cost(quantity))
