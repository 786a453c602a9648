"""Running a fixed set of DCs when they may not be able to serve everyone."""

from collections.abc import Sequence

from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ..study import Study

# A sale is given up only if delivering it would cost this many times the usual cost of a unit.
RELUCTANCE = 100


def usual_unit_cost(network: Network, plan: Plan) -> float:
    """What it costs to make, handle and deliver the average unit."""
    costs = plan.costs
    return (costs.freight + costs.production + costs.handling) / (network.total_demand or 1.0)


def serve_what_can_be_served(
    networks: Sequence[Network], unit_cost: float, study: Study, *, hurried: bool = False
) -> list[Plan]:
    """Everything where that is possible, else as much as can be, whatever a lost sale costs.

    Read each plan with `operating_cost` and its `shortfall`: its own lost sales are a fiction.
    """
    penalty = RELUCTANCE * (unit_cost or 1.0)
    certain = [n for n, network in enumerate(networks) if _cannot_serve_all(network)]
    hopeful = sorted(set(range(len(networks))) - set(certain))
    full = study.solve([Request(networks[n]) for n in hopeful], hurried=hurried)
    plans = dict(zip(hopeful, full, strict=True))
    short = [n for n in range(len(networks)) if n not in plans or plans[n].status == "infeasible"]
    requests = [Request(networks[n], lost_sale_cost=penalty) for n in short]
    plans.update(zip(short, study.solve(requests, hurried=hurried), strict=True))
    return [plans[n] for n in range(len(networks))]


def _cannot_serve_all(network: Network) -> bool:
    held = sum(dc.capacity for dc in network.dcs if dc.status != "closed")
    return network.total_demand > held * (1 + 1e-9) + 1e-6


def operating_cost(plan: Plan) -> float:
    """For one month, without lost sales."""
    costs = plan.costs
    return costs.freight + costs.production + costs.handling + costs.running
