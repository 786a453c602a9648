import pytest

from core.network.changes import with_place, with_settings
from core.optimize.invoice import price_plan
from core.optimize.plan import Shipping
from core.reports.own_plan import paper_flows, price_own_plan

OPEN = ("P1", "P2", "P4")
INBOUND = {("FP", "P1"): 188, ("FP", "P2"): 200, ("FP", "P4"): 95}
OUTBOUND = {
    ("P1", "C2"): 115,
    ("P1", "C5"): 73,
    ("P2", "C1"): 62,
    ("P2", "C3"): 86,
    ("P2", "C4"): 29,
    ("P2", "C6"): 23,
    ("P4", "C3"): 95,
}
BEST = Shipping(OPEN, {"inbound": INBOUND, "outbound": OUTBOUND})


def test_the_reference_flows(cilegon):
    best = price_plan(cilegon, BEST)
    assert (best.costs.total, best.breaches) == (441_076_050, ())
    paper = price_own_plan(cilegon, paper_flows(cilegon), {})
    assert (paper.costs.total, paper.breaches) == (442_546_550, ())
    assert [flow.quantity for flow in paper.inbound] == [183, 200, 100]


def test_monthly_costs_are_discounted_over_the_horizon(cilegon):
    network = with_settings(cilegon, horizon_months=13, discount_rate=10)
    network = with_place(network, "dcs", "P1", monthly_cost=1000, handling_cost=2)
    network = with_place(network, "plants", "FP", unit_cost=3)
    month = 16_076_050 + 1000 + 2 * 188 + 3 * 483
    total = 425e6 + sum(month / 1.1 ** (m / 12) for m in range(13))
    assert price_plan(network, BEST).costs.total == pytest.approx(total, 1e-12)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda n: with_settings(n, single_sourcing=True), "Cikande is served by more than one"),
        (lambda n: with_settings(n, max_delivery_km=45), "Cilegon → Balaraja is 46 km"),
        (lambda n: with_settings(n, max_open=2), "over the most of 2"),
        (lambda n: with_settings(n, min_open=4), "under the fewest of 4"),
        (lambda n: with_place(n, "dcs", "P1", capacity=187), "over its capacity of 187"),
        (lambda n: with_place(n, "plants", "FP", capacity=400), "Merak handles 483"),
        (lambda n: with_place(n, "dcs", "P1", status="closed"), "set to never open"),
        (lambda n: with_place(n, "dcs", "P3", status="open"), "set to always open"),
        (lambda n: with_place(n, "customers", "C1", demand=63), "gets 62 units but needs 63"),
    ],
)
def test_each_rule_is_checked(cilegon, change, words):
    (breach,) = price_plan(change(cilegon), BEST).breaches
    assert words in str(breach)


def test_goods_must_balance_at_open_dcs(cilegon):
    said = " ".join(
        map(
            str,
            price_plan(
                cilegon, Shipping(OPEN[:2], {"inbound": {("FP", "P1"): 483}, "outbound": OUTBOUND})
            ).breaches,
        )
    )
    for words in ("tariff stops at 300", "ships 200 units but receives 0", "Pontang handles goods"):
        assert words in said
