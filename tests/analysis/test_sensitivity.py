import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import sweep, with_tipping_points
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation, find_target, steps
from core.network.changes import Target, scaled, targets, with_place, with_settings
from core.text.faults import InputError
from tests.analysis.oracles import contested
from tests.support.enumeration import cheapest_total, total_cost_by_open_set
from tests.support.networks import make_network
from tests.support.strategies import small_networks

DEMAND, INVESTMENT = Variation("demand"), Variation("investment")
TODAY, MANCAK, ALL = ("P1", "P2", "P4"), ("P1", "P2", "P3"), ("P1", "P2", "P3", "P4")
BY_DEMAND = {
    "exact": [441076050, 467332305, 467600510, 544099975, 544778940, 545647750, 546422755],
    "published": [
        458254250,
        483963272.5,
        484545095,
        559630762.5,
        560142100,
        560660562.5,
        561222435,
    ],
}


def assert_best(network, open_dcs):
    totals = total_cost_by_open_set(network)
    if open_dcs is None:
        assert not totals
    else:
        assert totals[frozenset(open_dcs)] == pytest.approx(min(totals.values()), abs=1e-6)


def twins(investment=10):
    return make_network(
        dcs=[{"id": id, "investment": investment, "capacity": 10} for id in "AB"],
        customers=[{"id": "x", "demand": 8}],
        outbound=[{"dc": id, "customer": "x", "km": 1} for id in "AB"],
    )


@pytest.mark.parametrize("model", BY_DEMAND)
def test_the_papers_demand_chart(cilegon, model):
    result = sweep(cilegon, DEMAND, 0, 35, 5, model)
    assert [p.plan.total_cost for p in result.planned] == pytest.approx(BY_DEMAND[model], abs=0.01)
    assert [p.open_dcs for p in result.points] == [TODAY, *[MANCAK] * 2, *[ALL] * 4, None]
    assert "1 step has no plan." in map(str, result.finding().details)


@pytest.mark.parametrize("model", BY_DEMAND)
def test_each_point_of_investment_costs_the_same(cilegon, model):
    for point in sweep(cilegon, INVESTMENT, -25, 25, 25, model).points:
        expected = BY_DEMAND[model][0] + 4_250_000 * point.change
        assert (point.plan.total_cost, point.open_dcs) == (pytest.approx(expected, abs=0.01), TODAY)


def test_cilegon_demand_tips_where_the_dcs_fill_up(cilegon):
    result = with_tipping_points(sweep(cilegon, DEMAND, 0, 45, 15), 45)
    found = [(round(s.high, 2), s.open_dcs) for s in result.tipping.stretches]
    assert found == [(3.52, TODAY), (13.87, MANCAK), (34.58, ALL), (45, None)]
    assert result.tipping.resolution == 1.5
    finding = result.finding()
    assert "from 0% to +3.52%" in str(finding.answer)
    assert "Above +34.58% no plan exists." in map(str, finding.details)


def test_pontang_gives_way_at_exactly_its_break_even_investment(cilegon):
    result = tipping_points(cilegon, Variation("investment", Target("dcs", "P4")), -50, 50)
    assert [s.open_dcs for s in result.stretches] == [TODAY, MANCAK]
    assert 75e6 * (1 + result.stretches[0].high / 100) == pytest.approx(100_297_700, abs=0.01)
    assert result.resolution == 0


def test_a_very_short_linear_range_is_not_missed():
    costs = {"A": (0, 200), "B": (99.999, 100), "C": (200, 0)}
    network = make_network(
        dcs=[{"id": id, "investment": cost} for id, (cost, _) in costs.items()],
        customers=[{"id": "x", "demand": 1}],
        outbound=[{"dc": id, "customer": "x", "km": km} for id, (_, km) in costs.items()],
    )
    stretches = tipping_points(network, Variation("freight"), -37, 91).stretches
    assert [s.open_dcs for s in stretches] == [("A",), ("B",), ("C",)]
    assert (stretches[1].low, stretches[1].high) == pytest.approx((-0.001, 0.001))


def test_a_change_that_no_capacity_explains_is_found_by_halving():
    network = make_network(
        dcs=[{"id": "A", "investment": 100}, {"id": "B", "investment": 217.77}],
        customers=[{"id": "x", "demand": 100}],
        outbound=[{"dc": "A", "customer": "x", "km": 2}, {"dc": "B", "customer": "x", "km": 1}],
    )
    first, second = tipping_points(network, DEMAND, 0, 50).stretches
    assert (first.open_dcs, second.open_dcs) == (("A",), ("B",))
    assert first.high == pytest.approx(17.77, abs=0.001)


@pytest.mark.parametrize("factor", ["demand", "investment", "freight", "capacity"])
@pytest.mark.parametrize("investment", [0, 10])
def test_a_tie_is_not_a_change(factor, investment):
    assert len(tipping_points(twins(investment), Variation(factor), -15, 20).stretches) == 1


@settings(max_examples=20)
@given(small_networks(), st.sampled_from(["investment", "freight"]), st.data())
def test_linear_tipping_points_match_enumeration(network, factor, data):
    variation = Variation(factor, data.draw(st.sampled_from([None, *targets(network, factor)])))
    for stretch in tipping_points(network, variation, -100, 400).stretches:
        for x in (stretch.low, (stretch.low + stretch.high) / 2, stretch.high):
            assert_best(variation.applied(network, x), stretch.open_dcs)


@pytest.mark.parametrize(("seed", "factor"), [(1, "demand"), (2, "demand"), (3, "capacity")])
def test_searched_tipping_points_match_enumeration(seed, factor):
    network = contested(seed)
    stretches = tipping_points(network, Variation(factor), -60, 60).stretches
    assert len(stretches) > 1
    for stretch in (s for s in stretches if s.high - s.low > 0.01):
        for x in (stretch.low + 0.005, (stretch.low + stretch.high) / 2, stretch.high - 0.005):
            assert_best(scaled(network, factor, x), stretch.open_dcs)


@settings(max_examples=12)
@given(small_networks(), st.sampled_from(["demand", "investment", "freight", "capacity"]))
def test_a_sweep_matches_enumeration(network, factor):
    network = with_settings(network, whole_units=True)
    for point in sweep(network, Variation(factor), -50, 25, 37.5).points:
        expected = cheapest_total(scaled(network, factor, point.change))
        assert point.plan.total_cost == pytest.approx(expected)


def test_the_tornado_matches_enumeration_and_puts_the_largest_first():
    network = contested(4)
    result, effects = tornado(network, 30), []
    for bar in result.bars:
        totals = [cheapest_total(bar.variation.applied(network, x)) for x in (-30, 30)]
        assert [bar.down.total_cost, bar.up.total_cost] == pytest.approx(totals)
        effects.append(max(abs((total or 1e9) - cheapest_total(network)) for total in totals))
    assert effects == pytest.approx(sorted(effects, reverse=True))


def test_a_figure_that_leaves_no_plan_matters_most():
    answer = tornado(with_place(twins(), "dcs", "B", status="closed"), 30).finding().answer
    assert str(answer) == "What matters most is demand: at +30% no plan exists."


@pytest.mark.parametrize("only", [None, Target("dcs", "A")])
def test_the_map_matches_enumeration(only):
    network = contested(5)
    result = choice_map(network, (-50, 150, 50), (-95, 300), only)
    assert len(result.shares()) > 2 and sum(result.shares().values()) == pytest.approx(100)
    for demand, stretch in result.cells:
        for x in (stretch.low, stretch.high):
            changed = scaled(scaled(network, "demand", demand), "investment", x, only)
            assert_best(changed, stretch.open_dcs)


def test_a_range_without_any_plan_says_why(cilegon):
    for result in (
        sweep(cilegon, DEMAND, 35, 45, 5),
        tipping_points(cilegon, DEMAND, 35, 45),
        tipping_points(scaled(cilegon, "demand", 35), INVESTMENT, -5, 5),
        choice_map(cilegon, (35, 45, 5)),
        tornado(scaled(cilegon, "demand", 35)),
    ):
        finding = result.finding()
        assert not finding.found and "652 units exceed the 650" in str(finding.details[0])


def test_steps_reach_the_end_despite_rounding():
    assert steps(0, 0.3, 0.1) == [0, 0.1, 0.2, 0.3]
    assert (steps(-5, 6, 5), steps(2, 2, 1)) == ([-5, 0, 5], [2])


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ((10, 0, 5), "Make its start lower"),
        ((0, 10, 0), "step must be above 0"),
        ((0, 10, -5), "step must be above 0"),
        ((-101, 0, 5), "from -100%"),
        ((0, float("nan"), 5), "from -100%"),
        ((0, 100, 1e-9), "Choose a larger step"),
    ],
)
def test_nonsense_ranges_are_refused(cilegon, bounds, words):
    with pytest.raises(InputError, match=words):
        sweep(cilegon, DEMAND, *bounds)


def test_a_place_is_found_by_id_or_name_and_a_shared_id_by_prefix(cilegon):
    assert find_target(cilegon, "investment", "pontang") == Target("dcs", "P4")
    shared = make_network(dcs=[{"id": "1", "investment": 1}], customers=[{"id": "1", "demand": 1}])
    tables = [find_target(shared, "freight", text).table for text in ("1", "customer:1")]
    assert tables == ["dcs", "customers"]
    with pytest.raises(InputError, match="Choose from C1"):
        find_target(cilegon, "demand", "P1")
