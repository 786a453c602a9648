"""The search for the best plan of one request. docs/model.md explains it."""

from collections.abc import Callable

from ..instance.menu import Menu, full_menu, with_least_loads
from ..plan import Plan
from ..request import Request
from .problem import Problem
from .record import Record
from .tree import Tree

MOST_LANES_SOLVED_WHOLE = 40
MOST_PIECES_SOLVED_WHOLE = 200
SECONDS_SOLVED_WHOLE = 2.0


def search(
    request: Request,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found in the time allowed, with a true bound."""
    record = Record(request, on_progress, should_stop)
    with record.building():
        menu = _tiny_menu(request)
    if menu:
        record.solve_whole(min(SECONDS_SOLVED_WHOLE, request.time_limit / 2), menu, exactly=True)
    if not (record.proven or record.halted()):
        with record.building():
            problem = Problem(request)
        Tree(problem, record).search()
    return record.plan()


def _tiny_menu(request: Request) -> Menu | None:
    """The network's pieces, if they are so few that HiGHS is quickest alone."""
    network = request.network
    if len(network.dcs) * (len(network.plants) + len(network.customers)) > MOST_LANES_SOLVED_WHOLE:
        return None
    may_fall_short = request.lost_sale_cost is not None
    menu = full_menu(network, may_fall_short)
    if not may_fall_short:
        menu = with_least_loads(menu, network)
    pieces = sum(len(lane) for leg in (menu.inbound, menu.outbound) for lane in leg.values())
    return menu if pieces <= MOST_PIECES_SOLVED_WHOLE else None
