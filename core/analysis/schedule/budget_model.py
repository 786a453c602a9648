"""The single-period model with a limit on investment. Runs in a worker."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ...optimize.plan import Plan
from ...optimize.request import Budget, Request
from ...optimize.search.record import Record


def best_within(
    request: Request,
    outlays: Mapping[str, float],
    budget: float,
    seconds: float,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The cheapest plan whose open DCs' `outlays` add up to no more than the budget."""
    limit = Budget(tuple(outlays.items()), budget)
    request = replace(request, budget=limit, time_limit=0.95 * seconds)
    if request.network.fleet:
        from ...optimize.rounds.run import search  # loads PyVRP

        return search(request, None, should_stop)
    record = Record(replace(request, gap=0), None, should_stop)
    record.solve_whole(seconds)  # the search's bounds know nothing of a budget
    return record.plan()
