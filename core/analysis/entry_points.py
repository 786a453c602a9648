"""The analyses' own models, for workers. Each is imported inside, so that only workers load it."""

from collections.abc import Mapping

from ..network.network import Network
from ..optimize.plan import Plan
from ..optimize.request import Request
from ..optimize.runtime.child import should_stop


def most_demand(network: Network, most_times: float, seconds: float) -> tuple[float, bool]:
    from .options.room_model import most_demand

    return most_demand(network, most_times, seconds)


def best_within(
    request: Request, outlays: Mapping[str, float], budget: float, seconds: float
) -> Plan:
    from .schedule.budget_model import best_within

    return best_within(request, outlays, budget, seconds, should_stop)
