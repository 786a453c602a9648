"""Running a fixed set of DCs when they may not be able to serve everyone."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ..study import Draft, Study

# A sale is given up only if delivering it would cost this many times the usual cost of a unit.
RELUCTANCE = 100


def usual_unit_cost(network: Network, plan: Plan) -> float:
    """What it costs to make, handle and deliver the average unit."""
    costs = plan.costs
    return (costs.freight + costs.production + costs.handling) / (network.total_demand or 1.0)


def serve_what_can_be_served(
    networks: Sequence[Network],
    unit_cost: float,
    study: Study,
    *,
    hurried: bool = False,
    start: Plan | None = None,
    draft: Draft | None = None,
) -> list[Plan]:
    """Everything where that is possible, else as much as can be, whatever a lost sale costs.

    Read each plan with `operating_cost` and its `shortfall`: its own lost sales are a fiction.
    """
    penalty = RELUCTANCE * (unit_cost or 1.0)
    requests = [
        Request(network, start=start, lost_sale_cost=penalty if _plainly_short(network) else None)
        for network in networks
    ]
    plans = study.solve(requests, hurried=hurried, draft=draft)
    short = [n for n, p in enumerate(plans) if not (p.found or requests[n].lost_sale_cost)]
    again = study.solve(
        [replace(requests[n], lost_sale_cost=penalty) for n in short], hurried=hurried
    )
    for n, plan in zip(short, again, strict=True):
        plans[n] = plan
    return plans


def most_served(network: Network) -> float:
    """By the capacities of the plants and the DCs alone."""
    made = math.fsum(plant.capacity for plant in network.plants)
    held = math.fsum(dc.capacity for dc in network.dcs if dc.status != "closed")
    return made if network.settings.direct_delivery else min(made, held)


def _plainly_short(network: Network) -> bool:
    return network.total_demand > most_served(network) * (1 + 1e-9) + 1e-6


def operating_cost(plan: Plan) -> float:
    """For one month, without lost sales."""
    costs = plan.costs
    return costs.freight + costs.production + costs.handling + costs.running
