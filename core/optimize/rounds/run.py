"""The search for the best plan of a business with a fleet. docs/rounds.md explains it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..instance.decode import encode
from ..plan import Plan
from ..request import Request
from ..search import run as without_fleet
from .choice import Answer, Choice, priced
from .enumeration import every_tour
from .params import FRESH, WARM, Params
from .race import Race
from .record import Record

CARRIERS_MARGIN = (
    0.01  # of the deliveries' cost: rounds that save less might lose to carriers alone
)


def search(
    request: Request,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    params: Params | None = None,
) -> Plan:
    """The best plan found. It has a bound only where every round could be tried."""
    record = Record(request, on_progress, should_stop)
    params = params or (WARM if request.start and request.start.rounds else FRESH)
    if request.start and request.start.found:
        record.offer_plan(request.start)
    if not _solved_whole(record, params):
        race = Race(record, params)
        if (best := race.run()) and not record.halted():
            _try_carriers_alone(race, best)
    return record.plan()


def _solved_whole(record: Record, params: Params) -> bool:
    """With every round as a column. A drop that is split or cut short has more ways than those."""
    instance, fleet = record.instance, record.fleet
    tours = every_tour(fleet, params.most_enumerated)
    if tours is None or len(instance.outbound_pieces) > params.most_carrier_pieces:
        return False
    choice = Choice(instance, priced(fleet, tours), instance.outbound_pieces)
    answer, outcome = record.solve(choice, gap=record.request.gap or 0.0, nodes=20 * params.nodes)
    if answer:
        record.offer(answer)
    divided = fleet.full_loads[np.isfinite(fleet.km).any(axis=0)].any() or instance.may_fall_short
    if not divided and outcome.bound > -math.inf:
        record.bound = outcome.bound
    if instance.goal == "emissions":
        return record.bound == math.inf  # that objective leaves the rounds to chance
    return outcome.status == "optimal" or record.bound == math.inf


def _try_carriers_alone(race: Race, best: Answer) -> None:
    """Where they do nearly all the work, their own search chooses among their bands far better."""
    record, carriers = race.record, race.estimates.whole_by_carrier
    saved = sum(carriers[t.origin, t.stops].sum() - c for t, c in priced(record.fleet, best.tours))
    if saved > CARRIERS_MARGIN * race.deliveries(best) or not len(record.instance.outbound_pieces):
        return
    left = max(record.request.time_limit - record.elapsed, 0.01)
    plan = without_fleet.search(replace(record.request, time_limit=left), None, record.halted)
    if plan.found and plan.costs.total < record.value:
        race.finish([record.offer(Answer(encode(record.instance, plan), (), math.inf))])
