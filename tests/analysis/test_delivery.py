import pytest

from core.analysis.options.delivery import own_or_carrier
from tests.analysis.businesses import SERANG, at, business, rounds, shops

ONE_DC = [at("A", SERANG, investment=0)]


@pytest.mark.parametrize(
    ("rate", "demands", "best", "words"),
    [
        (9, (10, 8, 6), "own", "Deliver yourself: it saves"),
        (0.01, (10, 8, 6), "carrier", "Use a cargo firm: it saves"),
        (0.5, (40, 1, 1), "mix", "Use both: it saves"),
    ],
)
def test_each_way_can_be_the_best(rate, demands, best, words):
    result = own_or_carrier(rounds(rate, dcs=ONE_DC, customers=shops(*demands)))
    own, carrier, mix = result.plans.values()
    assert all(flow.by_round for flow in own.deliveries) and not carrier.rounds
    assert mix.total_cost <= min(own.total_cost, carrier.total_cost)
    assert result.to_dict()["best"] == best and words in str(result.finding().answer)
    if best == "mix":
        assert "Send to y and z by cargo firm" in str(result.finding().details[0])


def test_a_carrier_for_some_customers_is_not_stretched_to_the_others():
    lanes = [{"dc": "A", "customer": id, "tariff": "truck"} for id in "yz"]
    result = own_or_carrier(rounds(dcs=ONE_DC, outbound=lanes))
    assert result.plans["carrier"].status == "infeasible" and result.plans["mix"].found


@pytest.mark.parametrize(
    ("network", "advice"), [(rounds, "add a cargo firm's prices"), (business, "add a vehicle")]
)
def test_with_one_way_only_it_says_what_to_add(network, advice):
    data = own_or_carrier(network()).to_dict()
    assert data["best"] is None and data["mix"] is None and advice in data["notes"][0]
