"""Which products ride on each lane, where the owner has typed only the loads."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..network.legs import LEGS
from ..network.network import Network
from ..optimize.plan import Lane, Quantities

Lanes = list[tuple[str, Lane, float]]  # leg, ends and load
MOST_SECONDS = 5.0


def split_into_products(
    network: Network, flows: Mapping[str, Quantities]
) -> dict[str, dict[Lane, dict[str, float]]]:
    """The split that is cheapest to make and meets every order.

    Where there is none, each lane takes its destination's mix, and the invoice says what is wrong.
    """
    lanes = [(leg, ends, load) for leg in LEGS for ends, load in flows[leg].items() if load > 0]
    pieces = _meeting_orders(network, lanes) if lanes else None
    if pieces is None:
        pieces = _in_proportion(network, lanes)
    split: dict[str, dict[Lane, dict[str, float]]] = defaultdict(dict)
    for (leg, ends, _load), row in zip(lanes, pieces.round(9).tolist(), strict=True):
        split[leg][ends] = {p.id: n for p, n in zip(network.products, row, strict=True) if n > 0}
    return split


def _in_proportion(network: Network, lanes: Lanes) -> NDArray[np.float64]:
    """[lane, product]."""
    loads = np.array([product.load for product in network.products])
    orders, usual = network.product_demand, network.product_demand.sum(axis=0)
    shipped: dict[str, Any] = defaultdict(lambda: np.zeros(len(loads)))
    pieces = np.zeros((len(lanes), len(loads)))
    for row in sorted(range(len(lanes)), key=lambda row: not LEGS[lanes[row][0]].delivers):
        leg, (origin, end), load = lanes[row]
        mix = (
            orders[network.legs[leg].destination_index[end]] if LEGS[leg].delivers else shipped[end]
        )
        mix = next(m for m in (mix, usual, np.ones(len(loads))) if m.any())
        pieces[row] = mix * load / (mix @ loads)
        if LEGS[leg].origin == "dc":
            shipped[origin] += pieces[row]
    return pieces


def _meeting_orders(network: Network, lanes: Lanes) -> NDArray[np.float64] | None:
    """[lane, product], by a transshipment problem with a node for each place and product."""
    from scipy import sparse
    from scipy.optimize import LinearConstraint, milp

    places = [
        *(("plant", plant.id) for plant in network.plants),
        *(("dc", dc.id) for dc in network.dcs),
        *(("customer", customer.id) for customer in network.customers),
    ]
    node, count = {place: row for row, place in enumerate(places)}, len(network.products)
    arriving, making = sparse.lil_array((len(places), len(lanes))), np.zeros((len(places), count))
    for column, (leg, (origin, end), _load) in enumerate(lanes):
        arriving[node[LEGS[leg].origin, origin], column] = -1
        arriving[node[LEGS[leg].destination, end], column] = 1
    most = np.vstack(
        [np.zeros((len(places) - len(network.customers), count)), network.product_demand]
    )
    least = most.copy()
    for row, plant in enumerate(network.plants):
        for column, product in enumerate(network.products):
            if terms := plant.terms_for(product.id):
                least[row, column], making[row, column] = -terms.capacity, terms.unit_cost
    balance = sparse.kron(arriving, sparse.eye_array(count))
    weight = sparse.kron(sparse.eye_array(len(lanes)), [[p.load for p in network.products]])
    loads = [load for _leg, _ends, load in lanes]
    found = milp(
        -(arriving.T @ making).ravel(),
        integrality=int(network.settings.whole_units),
        constraints=[
            LinearConstraint(balance, least.ravel(), most.ravel()),
            LinearConstraint(weight, loads, loads),
        ],
        options={"time_limit": MOST_SECONDS},
    )
    return None if found.x is None else np.asarray(found.x).reshape(len(lanes), count)
