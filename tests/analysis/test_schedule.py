import random
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analysis.schedule.timetable import schedule
from core.network.changes import scaled, with_settings
from core.text.faults import InputError
from tests.analysis.oracles import cheapest_timetable, cheapest_with_sizes, contested
from tests.support.networks import make_network
from tests.support.strategies import small_networks


def depots(sizes, **rules):
    """Each DC's investment and capacity; one customer who needs 10."""
    return make_network(
        rules,
        dcs=[{"id": id, "investment": c, "capacity": room} for id, (c, room) in sizes.items()],
        customers=[{"id": "x", "demand": 10}],
        outbound=[{"dc": id, "customer": "x", "km": 0} for id in sizes],
    )


def opened(result):
    return ["".join(plan.open_dcs) for plan in result.plans]


def assert_matches_enumeration(network, *terms):
    result, expected = schedule(network, *terms), cheapest_timetable(network, *terms)
    assert result.proven
    assert result.to_dict()["total_cost"] == pytest.approx(expected)
    assert all(set(a.open_dcs) <= set(b.open_dcs) for a, b in pairwise(result.plans))
    assert result.years.allows(result.plans)


def test_cilegon_over_five_years(cilegon):
    result = schedule(with_settings(cilegon, discount_rate=10), 5, 5)
    assert (result.total_cost, result.status) == (pytest.approx(1_363_456_236, abs=1), "optimal")
    assert opened(result) == ["P1P2P4", *["P1P2P3P4"] * 4]
    assert "then open Mancak in year 2" in str(result.finding().answer)


def test_building_ahead_saves_against_year_by_year():
    result = schedule(depots({"A": (100, 10), "B": (150, 20)}), 2, 100, 0)
    assert (opened(result), result.saving) == (["B", "B"], pytest.approx(100))
    assert "This saves Rp 100" in str(result.finding().details[0])


def test_year_by_year_can_reach_a_dead_end():
    result = schedule(depots({"A": (100, 10), "B": (150, 20)}, max_open=1), 2, 100, 0)
    assert (opened(result), result.saving) == (["B", "B"], None)
    assert "no plan for year 2" in str(result.finding().details[0])


def test_a_budget_makes_a_dc_open_before_it_is_needed():
    network = depots({"A": (100, 20), "B": (100, 10), "C": (100, 10)})
    assert [len(dcs) for dcs in opened(schedule(network, 3, 100, 10))] == [1, 1, 3]
    assert [len(dcs) for dcs in opened(schedule(network, 3, 100, 10, 100))] == [1, 2, 3]


def test_without_discounting_an_idle_dc_still_waits():
    result = schedule(depots({"A": (100, 20), "B": (300, 20)}), 3, 100, 0)
    assert result.total_cost == 400 and [len(dcs) for dcs in opened(result)] == [1, 1, 2]


@pytest.mark.parametrize(
    ("seed", "terms"),
    [
        (1, (3, 25, 10, None)),
        (2, (3, 30, 0, None)),
        (3, (3, 20, 40, 160)),
        (4, (3, -40, 10, None)),
        (5, (3, 25, 5, 150)),
        (6, (2, 50, 20, 100)),
    ],
)
def test_timetables_match_enumeration(seed, terms):
    network = scaled(contested(seed), "investment", 900)
    assert_matches_enumeration(network, *terms[:3], terms[3] and 10 * terms[3])


@settings(max_examples=15)
@given(small_networks(), st.sampled_from([0, 15]), st.sampled_from([None, 120, 200]))
def test_timetables_keep_every_rule(network, discount, budget):
    assert_matches_enumeration(with_settings(network, whole_units=True), 2, 20, discount, budget)


def test_no_timetable_names_the_year_or_the_budget():
    network = depots({"A": (100, 15)})
    assert "No plan can serve year 2" in str(schedule(network, 3, 100).finding().answer)
    assert "budget of Rp 99" in str(schedule(network, 1, 0, 0, 99).finding().answer)


@pytest.mark.parametrize(
    "terms", [(0, 5), (2.5, 5), (5, -100), (50, 900), (5, 5, -1), (5, 5, 10, -1), (5, float("nan"))]
)
def test_nonsense_terms_are_refused(cilegon, terms):
    with pytest.raises(InputError):
        schedule(cilegon, *terms)


def sizes(*dcs):
    return make_network(
        dcs=[{key: value for key, value in dc.items() if key != "km"} for dc in dcs],
        customers=[{"id": "x", "demand": 10}],
        outbound=[{"dc": dc["id"], "customer": "x", "km": dc.get("km", 0)} for dc in dcs],
    )


def test_a_larger_size_replaces_todays_when_demand_outgrows_it():
    network = sizes(
        {"id": "S", "investment": 900, "capacity": 10, "site": "here", "today": "yes"},
        {"id": "L", "investment": 500, "capacity": 40, "site": "here"},
    )
    result = schedule(network, 3, 100, 10)
    assert opened(result) == ["S", "L", "L"]
    assert [year["investment"] for year in result.to_dict()["years"]] == [0, 500, 0]
    told = "For now keep what you have, then open L in place of S in year 2"
    assert str(result.finding().answer).startswith(told)


@pytest.mark.parametrize("seed", range(12))
def test_timetables_with_sizes_and_todays_dcs_match_enumeration(seed):
    pick = random.Random(seed)
    dcs = [
        {
            "id": id,
            "investment": pick.randint(0, 8) * 100,
            "capacity": room,
            "monthly_cost": pick.randint(0, 4) * room // 2,
            "site": site,
            "today": "yes" if id == "ACD"[seed % 3] and seed % 4 else "",
            "km": pick.randint(0, 4),
        }
        for id, room, site in (("A", 11, "T"), ("B", 25, "T"), ("C", 12, ""), ("D", 6, ""))
    ]
    terms = 3, pick.choice([-40, 50, 70]), pick.choice([0, 30]), pick.choice([None, 600])
    result = schedule(sizes(*dcs), *terms)
    assert result.proven
    assert result.to_dict()["total_cost"] == pytest.approx(cheapest_with_sizes(sizes(*dcs), *terms))
