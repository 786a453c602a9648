"""What the analyses say when the search proves nothing and picks among near ties by luck."""

import zlib
from dataclasses import replace

import pytest

from core.analysis import study as study_module
from core.analysis.options.alternatives import alternatives
from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import sweep
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.study import Study
from core.optimize.invoice import price_plan
from core.optimize.plan import Plan, Shipping
from core.optimize.request import Progress, Watch
from core.reports.noise import beats, doubt, too_close
from core.views.sensitivity_charts import sweep_so_far_chart
from tests.support.networks import make_network


def rivals(investment=10, km=100.1):
    return make_network(
        dcs=[{"id": "A", "investment": 10}, {"id": "B", "investment": investment}],
        customers=[{"id": "x", "demand": 100}],
        outbound=[{"dc": "A", "customer": "x", "km": 100}, {"dc": "B", "customer": "x", "km": km}],
    )


def served_by(network, id):
    load = network.total_demand
    flows = {"inbound": {("F", id): load}, "outbound": {(id, "x"): load}}
    return price_plan(network, Shipping([id], flows)).to_plan(None)


@pytest.fixture(autouse=True)
def lucky_search(monkeypatch):
    """Any DC within 0.3% of the best may come back. Returns the time limits that it was given."""
    limits = []

    def answer(request):
        network = request.network
        limits.append(request.time_limit)
        ids = [dc.id for dc in network.dcs if dc.status != "closed"]
        plans = [served_by(network, id) for id in ids if {id} not in request.excluded]
        near = [p for p in plans if p.total_cost <= 1.003 * min(q.total_cost for q in plans)]
        return (
            near[zlib.crc32(network.fingerprint.encode()) % len(near)]
            if near
            else Plan("infeasible")
        )

    def solve_batch(requests, watch):
        plans = {}
        for position, request in enumerate(requests):
            plans[position] = answer(request)
            watch.report(Progress(len(plans), len(requests), plans=dict(plans)))
        return list(plans.values())

    monkeypatch.setattr(study_module, "solve_batch", solve_batch)
    return limits


def test_only_plans_without_a_proof_are_ever_too_close():
    first, second = (served_by(rivals(), id) for id in "AB")
    assert too_close(first, second) and not beats(first, second)
    assert beats(first, served_by(rivals(km=102), "B"))
    tight = replace(second, bound=second.total_cost - 1)
    assert doubt(tight) == 1 and beats(first, tight)
    assert not too_close(replace(first, status="optimal"), replace(second, status="optimal"))


def test_luck_is_no_change_in_a_sweep():
    result = sweep(rivals(), Variation("demand"), -30, 30, 5)
    assert len({point.plan.open_dcs for point in result.points}) == 1
    assert all(point.plan.status == "feasible" for point in result.points)
    assert result.to_dict()["too_close"]
    assert "too close to call" in " ".join(map(str, result.finding().details))


@pytest.mark.parametrize("factor", ["demand", "investment", "freight", "capacity"])
def test_luck_is_no_tipping_point(factor):
    result = tipping_points(rivals(investment=1), Variation(factor), -60, 60)
    assert len(result.stretches) == 1 and not result.proven


def test_luck_neither_colours_the_map_nor_moves_the_tornado():
    assert len(choice_map(rivals(investment=1), (-30, 30, 5)).shares()) == 1
    result = tornado(rivals())
    assert not any(result.changes_dcs(plan) for bar in result.bars for plan in (bar.down, bar.up))
    extras = {bar.variation: bar.extras for bar in result.bars}
    assert extras[Variation("capacity")] == (0, 0)
    assert extras[Variation("investment")] == pytest.approx((-1, 1))


@pytest.mark.parametrize("variation", [Variation("demand"), Variation("freight")])
def test_a_real_change_is_still_found_with_its_blur(variation):
    result = tipping_points(rivals(investment=6010, km=50), variation, -20, 60)
    first, second = result.stretches
    assert (first.open_dcs, second.open_dcs) == (("A",), ("B",))
    assert first.high == pytest.approx(20, abs=3)
    assert all(abs(call.low - 20) < 3 and abs(call.high - 20) < 3 for call in result.close_calls)


def test_options_within_the_noise_are_too_close_to_call():
    assert "too close to call" in str(alternatives(rivals(), 2).finding().answer)
    assert "for Rp 200 more" in str(alternatives(rivals(km=102), 2).finding().answer)


def test_a_large_sweep_shares_its_budget_and_shows_points_as_they_come(lucky_search, monkeypatch):
    monkeypatch.setattr(study_module, "MOST_LANES_QUICK", 0)
    monkeypatch.setattr(study_module, "batch_width", lambda requests: 2)
    seen = []
    study = Study(600, Watch(seen.append), budget=500)
    sweep(rivals(km=200), Variation("demand"), 0, 30, 10, study=study)
    assert study.cut_short and 100 < max(lucky_search) <= 250
    assert [len(progress.partial.points) for progress in seen[:4]] == [1, 2, 3, 4]
    assert seen[0].partial.awaited == (10, 20, 30)
    assert sweep_so_far_chart(seen[1].partial).data[0].x == (0, 10)


def test_a_budget_never_costs_a_plan(monkeypatch):
    solve = study_module.solve_batch

    def slow(requests, watch):
        plans = zip(requests, solve(requests, watch), strict=True)
        return [plan if r.time_limit > 8 else Plan("unknown") for r, plan in plans]

    monkeypatch.setattr(study_module, "MOST_LANES_QUICK", 0)
    monkeypatch.setattr(study_module, "solve_batch", slow)
    assert len(sweep(rivals(), Variation("demand"), 0, 10, 5, study=Study(budget=1)).planned) == 3
