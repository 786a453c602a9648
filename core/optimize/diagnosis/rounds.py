"""The simplest rounds that carry a solution's own deliveries: one stop each."""

import math
from collections.abc import Iterator

import numpy as np

from ...network.network import Network
from ..instance.instance import Instance, Solution
from ..plan import Round, Stop


def single_stop_rounds(network: Network, instance: Instance, solution: Solution) -> Iterator[Round]:
    for dc, customer in np.argwhere(
        solution.by_round if solution.by_round is not None else []
    ).tolist():
        km = 2 * instance.outbound.km.item(dc, customer)
        vehicle = max(
            (vehicle for vehicle in network.fleet if km <= vehicle.max_km + 1e-6),
            key=lambda vehicle: (vehicle.payload, vehicle.max_km),
        )
        drop = solution.deliveries.item(dc, customer) / network.settings.deliveries_per_month
        calls = max(1, math.ceil(drop / vehicle.payload - 1e-6))
        stop = Stop(instance.customer_ids[customer], drop / calls)
        yield from [Round(*instance.origins[dc], vehicle.vehicle, (stop,), km)] * calls
