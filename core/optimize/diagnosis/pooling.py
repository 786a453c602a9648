"""Treats customers who differ only in demand as one, since prices play no part in a diagnosis."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ...network.lanes import Lanes
from ...network.network import Network
from ...network.places import Customer
from ..plan import Quantities
from .checks import lane_limits
from .limits import MOST_SHIPMENTS, NOISE


class PooledCustomers:
    """`network` can be served exactly when the original can, and is often far smaller.

    A pool goes by its first member's id. Its members are in reach of the same DCs, and small enough
    that no lane's tariff limits them.
    """

    def __init__(self, original: Network) -> None:
        leg, rules = original.outbound, original.settings
        demand = np.array([customer.demand for customer in original.customers])
        limits = lane_limits(leg)
        # A lane's limit, multiplied as for a pool below, must hold all the demand there is.
        roomy = (limits >= demand) & (limits / leg.shipments * MOST_SHIPMENTS >= demand.sum())
        free = ((roomy | ~leg.usable) & leg.typed.allowed).all(axis=0) & (not rules.single_sourcing)
        if rules.whole_units:
            free &= demand == demand.round()
        pools: dict[Hashable, list[int]] = defaultdict(list)
        for column in np.flatnonzero(demand).tolist():
            pools[leg.usable[:, column].tobytes() if free[column] else column].append(column)

        firsts = [columns[0] for columns in pools.values()]
        self._members = {
            original.customers[columns[0]].id: [original.customers[k] for k in columns]
            for columns in pools.values()
        }
        shipments = np.where(free & leg.usable, MOST_SHIPMENTS, leg.shipments)
        lanes = Lanes(
            leg.km[:, firsts],
            shipments[:, firsts],
            leg.typed.unit_price[:, firsts],
            leg.typed.allowed[:, firsts],
            leg.typed.choice[:, firsts],
            leg.typed.choices,
        )
        customers = tuple(map(_as_one, self._members.values()))
        direct = {
            k: v[:, firsts] for k, v in vars(original.direct_lanes).items() if np.ndim(v) == 2
        }
        pooled = replace(original, customers=customers, outbound_lanes=lanes)
        self.network = pooled.with_lanes("direct", **direct)

    def shared_out(self, deliveries: Quantities) -> Quantities:
        """The smallest are served first, so that a shortfall touches the fewest customers."""
        waiting = {
            pool: sorted(((c.demand, c.id) for c in members), reverse=True)
            for pool, members in self._members.items()
        }
        flows = {}
        for (dc, pool), quantity in deliveries.items():
            while quantity > NOISE and waiting[pool]:
                need, customer = waiting[pool].pop()
                flows[dc, customer] = given = min(need, quantity)
                quantity -= given
                if need - given > NOISE:
                    waiting[pool].append((need - given, customer))
        return flows


def _as_one(members: list[Customer]) -> Customer:
    return replace(members[0], demand=sum(customer.demand for customer in members))
