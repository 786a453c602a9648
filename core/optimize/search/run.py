"""The search for the best plan of one request. docs/model.md explains it."""

from collections.abc import Callable

from ..plan import Plan
from ..request import Request
from .problem import Problem
from .record import Record
from .tree import Tree

MOST_LANES_SOLVED_WHOLE = 40
SECONDS_SOLVED_WHOLE = 2.0


def search(
    request: Request,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found in the time allowed, with a true bound."""
    record, network = Record(request, on_progress, should_stop), request.network
    lanes = len(network.dcs) * (len(network.plants) + len(network.customers))
    if lanes <= MOST_LANES_SOLVED_WHOLE:
        record.solve_whole(min(SECONDS_SOLVED_WHOLE, request.time_limit / 2), exactly=True)
        if record.proven or record.halted():
            return record.plan()
    with record.building():
        problem = Problem(request)
    Tree(problem, record).search()
    return record.plan()
