"""What workers are asked to run. Each imports its solver inside, so that only workers load it."""

from ...network.network import Network
from ..instance.instance import Instance, Solution
from ..plan import Plan
from ..request import Request
from .child import report, should_stop


def preload() -> None:
    from ..search import run  # noqa: F401


def solve_exact(request: Request) -> Plan:
    if request.network.fleet:
        from ..rounds.run import search as with_rounds

        return with_rounds(request, report, should_stop)
    from ..search.run import search

    return search(request, report, should_stop)


def solve_published(request: Request) -> Plan:
    from ..mip.published_model import solve_published

    return solve_published(request, report, should_stop)


def diagnose(network: Network, seconds: float) -> Plan:
    from ..diagnosis.explain import explain

    return explain(network, seconds, report, should_stop)


def cheapest_mix(instance: Instance, loads: Solution, seconds: float) -> Solution | None:
    from ..mip.commodities import cheapest_mix

    return cheapest_mix(instance, loads, seconds)
