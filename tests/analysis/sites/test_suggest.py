from dataclasses import replace

import numpy as np
import pytest

from core import solve
from core.analysis.sites.new_dc import with_sites
from core.analysis.sites.suggest import centres_of_demand, suggest_sites, with_candidate
from core.geo.distances import great_circle_km
from core.geo.gazetteer import nearest_area
from core.network.build import build_network
from core.network.changes import with_place
from core.network.places import straight_km
from core.network.tables import to_tables
from core.text.faults import InputError
from tests.analysis import businesses
from tests.analysis.businesses import PICKUP, SERANG, TANGERANG, at, business

TODAY = [at("A", SERANG, investment=500, monthly_cost=20, today="yes", status="open")]
NO_TARIFF = {"inbound_tariff": "", "outbound_tariff": ""}
BALARAJA = (-6.19, 106.46)


def fleet_and_no_dc():
    rules = NO_TARIFF | {"deliveries_per_month": 20, "direct_delivery": "yes"}
    return business(rules, dcs=[], tariffs=[], fleet=[PICKUP])


@pytest.mark.parametrize(
    ("network", "basis"),
    [
        (lambda: business(dcs=TODAY), "today"),
        (business, "best"),
        (businesses.no_dc, "today"),
        (fleet_and_no_dc, "today"),
    ],
)
def test_a_site_opens_just_below_its_break_even_and_not_above(network, basis):
    result = suggest_sites(network(), 1)
    (site,) = result.sites
    assert result.basis == basis and {"y", "z"} <= set(site.customers)
    assert great_circle_km([site.point], [TANGERANG]) < 12
    for times, opens in ((0.97, True), (1.03, False)):
        after = with_candidate(network(), site, times * site.break_even)
        assert (after.dcs[-1].id in solve(after).open_dcs) == opens


def test_sites_lie_apart_and_the_shading_peaks_at_the_first():
    result = suggest_sites(business(dcs=TODAY), 3)
    worths = [site.break_even for site in result.sites]
    assert worths == sorted(worths, reverse=True) and max(result.worth.values()) == worths[0]
    points = [site.point for site in result.sites]
    assert great_circle_km(points, points)[np.triu_indices(3, 1)].min() >= 4
    assert result.worth[nearest_area(SERANG)] < 0.1 * worths[0]


def test_a_tariffs_last_band_does_not_blank_the_districts_that_most_customers_prefer(cilegon):
    result = suggest_sites(cilegon, 1)
    middle = nearest_area(cilegon.customer("C3").point)
    assert (
        result.worth[middle] > 0.5 * result.sites[0].break_even >= 0.5 * result.sites[0].rent_worth
    )


def test_with_no_dc_and_no_direct_delivery_a_site_is_compared_with_the_plant():
    result = suggest_sites(business(dcs=[]), 1)
    assert result.basis == "plant" and result.sites[0].customers == ("x", "y", "z")
    assert "delivering everything from the plant" in str(result.finding().details[0])
    assert solve(with_candidate(result.network, result.sites[0], 0)).found


def test_with_no_plan_to_beat_there_is_no_break_even():
    result = suggest_sites(with_place(business(dcs=TODAY), "dcs", "A", capacity=5), 1)
    assert result.to_dict()["sites"][0]["break_even_monthly_cost"] is None
    assert "no rent can be compared" in str(result.finding().details[0])


def test_a_site_that_saves_nothing_is_not_recommended():
    dear_restocking = [businesses.flat("truck", 3), businesses.flat("van", 1)]
    result = suggest_sites(business(dcs=TODAY, tariffs=dear_restocking), 1)
    assert result.sites[0].break_even == 0
    assert str(result.finding().answer).startswith("No new site would save anything")


def lanes(cells):
    plain = business()
    straight = straight_km(plain.dcs, plain.customers)
    return [
        {"dc": dc, "customer": customer, **cells(customer, straight[i, j])}
        for i, dc in enumerate("AB")
        for j, customer in enumerate("xyz")
    ]


def test_new_lanes_follow_the_typed_km_and_the_nearest_dcs_terms():
    network = business(
        inbound=[
            {"plant": "F", "dc": "A", "shipments": 2},
            {"plant": "F", "dc": "B", "shipments": 8, "tariff": "van"},
        ],
        outbound=lanes(lambda id, km: {"km": 1.7 * km, "allowed": "no" if id == "x" else ""}),
    )
    after = with_sites(network, [nearest_area(BALARAJA)])
    terms = after.inbound.terms(0, 2)
    assert (terms.shipments, terms.tariffs[0].name) == (8, "van")
    expected = 1.7 * straight_km(after.dcs[2:], after.customers)[0]
    assert after.outbound.km[2] == pytest.approx(expected, abs=0.06)
    assert after.outbound.usable[2].tolist() == [False, True, True]


def test_unit_prices_are_fitted_by_distance():
    network = business(outbound=lanes(lambda _, km: {"unit_price": 5 + 2 * km}))
    after = with_sites(network, [nearest_area(BALARAJA)])
    expected = 5 + 2 * straight_km(after.dcs[2:], after.customers)[0]
    assert after.outbound.typed.unit_price[2] == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    "network",
    [fleet_and_no_dc, businesses.products, businesses.unit_prices, businesses.price_lists],
)
def test_an_added_site_is_restocked_and_survives_saving(network):
    after = with_sites(network(), [nearest_area(BALARAJA)], 1000)
    assert after.inbound.usable[:, -1].all()
    assert (after.outbound.usable | after.outbound.drivable)[-1].all()
    assert build_network(to_tables(after)) == after


def test_anywhere_gives_each_customer_its_nearest_point_and_needs_no_prices():
    data = centres_of_demand(replace(business(dcs=[]), tariffs=()), 2).to_dict()
    assert [site["customers"] for site in data["sites"]] == [["y", "z"], ["x"]]
    assert "Tangerang" in data["sites"][0]["name"]
    assert all(site["break_even_monthly_cost"] is None for site in data["sites"])


@pytest.mark.parametrize("suggest", [suggest_sites, centres_of_demand])
def test_what_is_missing_is_named(suggest):
    unplaced = with_place(business(), "customers", "y", latitude=None, longitude=None)
    with pytest.raises(InputError, match=r"(?s)whole number from 1.*must know where y"):
        suggest(unplaced, 0)
