from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from core.network.changes import scaled, with_settings
from core.optimize.plan import Plan
from core.optimize.request import Request, StoppedError, Watch
from core.optimize.runtime import batch, resources
from core.optimize.runtime.batch import ThisMachine, batches_on
from core.optimize.runtime.cache import PlanCache
from core.optimize.solving import cached_plan, solve_batch, solve_request
from core.text.faults import InputError
from tests.optimize.runtime import jobs

COSTS = {0: 441_076_050, 5: 467_332_305, 10: 467_600_510, 15: 544_099_975, 35: None}


def demand_requests(network, changes=COSTS):
    return [Request(scaled(network, "demand", change)) for change in changes]


def costs(plans):
    return [plan.total_cost and round(plan.total_cost, 2) for plan in plans]


class Recorder(ThreadPoolExecutor):
    """A venue that solves one request at a time, and keeps them."""

    def __init__(self):
        super().__init__()
        self.executor, self.requests, self.new_watch = self, [], Watch

    def width(self, lanes):
        return 1

    def submit(self, function, request, watch):
        self.requests.append(request)
        return super().submit(function, request, watch)


def test_answers_come_in_order_with_progress(cilegon):
    seen = []
    plans = solve_batch(demand_requests(cilegon), Watch(lambda p: seen.append((p.done, p.total))))
    assert costs(plans) == list(COSTS.values())
    assert seen == [(done, 5) for done in range(6)]
    assert solve_batch([]) == []


def test_each_question_is_solved_once_from_its_neighbours_plan(cilegon):
    known = solve_request(Request(cilegon))
    with Recorder() as venue, batches_on(venue):
        plans = solve_batch(demand_requests(cilegon, [0, 5, 10, 5]))
        assert solve_batch(demand_requests(cilegon, [10, 0])) == [plans[2], known]
    assert [request.start for request in venue.requests] == [known, plans[1]]


def test_a_batch_uses_every_core_unless_memory_forbids(monkeypatch):
    monkeypatch.setattr(batch, "CORES", 12)
    widths = []
    for gigabytes in (64, 4, 0.1):
        monkeypatch.setattr(resources, "free_memory", lambda free=gigabytes * 1e9: free)
        widths.append([ThisMachine().width(lanes) for lanes in (24, 80_000)])
    assert widths == [[12, 12], [12, 5], [1, 1]]


def test_a_killed_worker_costs_one_retry_and_not_the_batch(cilegon, tmp_path, solve_with):
    solve_with(jobs.solve_after_one_death)
    requests = demand_requests(with_settings(cilegon, name=str(tmp_path)), [0, 5])
    assert costs(solve_batch(requests)) == [COSTS[0], COSTS[5]]
    assert len(list(tmp_path.iterdir())) == 1


def test_a_failed_solve_spoils_only_its_own_point_and_is_not_kept(cilegon, solve_with):
    solve_with(jobs.fail_above_500_units)
    requests = demand_requests(cilegon, [0, 5])
    assert [plan.status for plan in solve_batch(requests)] == ["optimal", "unknown"]
    assert cached_plan(requests[1]) is None


def test_stop_ends_a_batch_and_keeps_what_was_solved(cilegon):
    watch = Watch(lambda progress: progress.done and watch.stop())
    requests = demand_requests(cilegon, range(30))
    with Recorder() as venue, batches_on(venue), pytest.raises(StoppedError):
        solve_batch(requests, watch)
    assert len(venue.requests) == 1
    assert cached_plan(requests[0]).total_cost == COSTS[0]


def test_no_plan_in_a_batch_is_still_diagnosed_when_asked_alone(cilegon):
    (request,) = demand_requests(cilegon, [35])
    assert solve_batch([request])[0].repairs == ()
    assert solve_request(request).repairs
    assert cached_plan(request).repairs


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"gap": 5}, "fraction"),
        ({"model": "best"}, "exact or published"),
        ({"model": "published", "lost_sale_cost": 1.0}, "Use the exact model"),
    ],
)
def test_a_senseless_request_is_refused(cilegon, options, complaint):
    with pytest.raises(InputError, match=complaint):
        solve_batch([Request(cilegon, **options)])


def test_an_unproven_plan_does_not_answer_a_request_with_more_time(cilegon):
    cache, request = PlanCache(), Request(cilegon, time_limit=10)
    cache.put(request, Plan("feasible"))
    assert cache.get(replace(request, time_limit=5))
    assert cache.get(replace(request, time_limit=20)) is None
    cache.put(request, Plan("optimal"))
    assert cache.get(replace(request, time_limit=20))


@pytest.mark.parametrize(
    "other",
    [
        {"model": "published"},
        {"gap": 0.1},
        {"excluded": (frozenset({"P1"}),)},
        {"max_emissions": 1.0},
        {"goal": "emissions"},
        {"lost_sale_cost": 1.0},
    ],
)
def test_the_cache_tells_questions_apart(cilegon, other):
    cache = PlanCache()
    cache.put(Request(cilegon), Plan("optimal"))
    assert cache.get(Request(cilegon, **other)) is None


def test_a_full_cache_drops_the_least_recently_used(cilegon):
    cache = PlanCache(most_bytes=5000)
    first, second, third = demand_requests(cilegon, [1, 2, 3])
    cache.put(first, Plan("optimal"))
    cache.put(second, Plan("optimal"))
    cache.get(first)
    cache.put(third, Plan("optimal"))
    assert [bool(cache.get(request)) for request in (first, second, third)] == [True, False, True]
