"""Treats customers who differ only in demand as one, since prices play no part in a diagnosis."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..instance.arrays import Floats, north_west_corner
from ..instance.instance import Instance
from ..mip import rules
from .limits import NOISE


class PooledCustomers:
    """`instance` can be served exactly when the original can, and is often far smaller.

    A pool's members are in reach of the same DCs, and small enough that no lane's tariff limits
    them. Under a rule that might tell them apart, nobody is pooled.
    """

    def __init__(self, original: Instance, wanted: bool = True) -> None:
        arcs, demand = original.outbound, original.demand
        self._demand, self._members, self.instance = demand, None, original
        if not (wanted and rules.no_rules_but(original, rules.service_share, *rules.ON_OPENING)):
            return
        free = np.asarray((((arcs.most >= demand) | ~arcs.usable) & arcs.allowed).all(axis=0))
        if original.whole_units:
            free &= demand == demand.round()
        free &= ~arcs.most_driven.any(axis=0)  # rounds serve a customer from one origin
        traits = np.vstack([arcs.usable, original.near & bool(original.service_share)])
        pools: dict[Hashable, list[int]] = defaultdict(list)
        for column in np.argsort(demand, kind="stable").tolist():
            pools[traits[:, column].tobytes() if free[column] else column].append(column)
        self._members = list(pools.values())
        firsts = [members[0] for members in self._members]
        unlimited = replace(arcs, most=np.where(free & arcs.usable, np.inf, arcs.most))
        self.instance = replace(
            original,
            customer_ids=tuple(original.customer_ids[first] for first in firsts),
            demand=np.array([demand[members].sum() for members in self._members]),
            outbound=unlimited.map(lambda matrix: matrix[:, firsts]),
            near=original.near[:, firsts],
            catalogue=None,
        )

    def shared_out(self, deliveries: Floats) -> Floats:
        """The smallest are served first, so that a shortfall touches the fewest customers."""
        if self._members is None:
            return deliveries
        flows = np.zeros((len(deliveries), len(self._demand)))
        for pool, members in enumerate(self._members):
            flows[:, members] = north_west_corner(deliveries[:, pool], self._demand[members])
        return np.where(flows > NOISE, flows, 0.0)
