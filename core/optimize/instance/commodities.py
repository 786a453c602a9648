"""Products as the solver needs them: merged into as few commodities as leaves the answer exact.

Products that the same plants make, with the same differences in cost between those plants, can
share their routes. Where that leaves one commodity, the solver sees plain load.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from ...network.network import Network
from ...network.tariffs.tariff import SLACK
from .arrays import Floats, Indexes, Mask


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The N products that are ordered, for putting their names back on an answer."""

    ids: tuple[str, ...]
    load: Floats  # [N] of one piece
    orders: Floats  # [N, C] pieces
    commodity: Indexes  # [N]
    whole: bool  # only whole pieces may go


@dataclass(frozen=True, eq=False)
class Commodities:
    """K kinds of goods that must each be routed."""

    demand: Floats  # [K, C] load
    made: Mask  # [K, P]
    limit: Floats  # [K, P] load, or infinite; 0 where it is not made
    extra: Floats  # [K, P] money for a unit of load, on top of the plant's own; never negative
    load: Floats  # [K] of one piece, which matters only if `whole`
    whole: bool


@dataclass(frozen=True, eq=False)
class Goods:
    """What a network's products come to."""

    catalogue: Catalogue | None
    commodities: Commodities | None  # None for plain load
    making: Floats  # [P] money for a unit of any load
    makes_any: Mask  # [P]
    whole_units: bool  # of load


def compile_goods(network: Network, may_fall_short: bool, priced: bool) -> Goods:
    plants, whole = network.plants, network.settings.whole_units
    ordered = np.flatnonzero(network.product_demand.any(axis=0))
    if not len(ordered):
        return Goods(None, None, np.zeros(len(plants)), np.ones(len(plants), dtype=bool), whole)
    products = [network.products[n] for n in ordered]
    load, orders = np.array([p.load for p in products]), network.product_demand.T[ordered]
    demand = orders * load[:, None]
    terms = [[plant.terms_for(product.id) for plant in plants] for product in products]
    made = np.array([[each is not None for each in row] for row in terms], dtype=bool)
    pieces = np.array([[each.capacity if each else 0.0 for each in row] for row in terms])
    limit = np.where(pieces < orders.sum(axis=1, keepdims=True), pieces * load[:, None], np.inf)
    cost = np.array(
        [[each.unit_cost * priced if each else np.inf for each in row] for row in terms]
    )
    making, extra = _split_cost(cost / load[:, None], demand, may_fall_short)

    in_pieces = (np.abs(orders - orders.round()) <= SLACK).all(axis=1)
    one_route = network.settings.single_sourcing and len(plants) == 1 and not may_fall_short
    counted = whole and not (one_route and in_pieces.all())
    alone = (made & np.isfinite(limit)).any(axis=1) | (counted & ~in_pieces)
    alike = np.c_[made, (extra / (extra.max() or 1.0)).round(12), load * counted]
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for n in range(len(products)):
        groups[n if alone[n] else alike[n].tobytes()].append(n)
    commodity, firsts = np.zeros(len(products), dtype=np.intp), [g[0] for g in groups.values()]
    for k, members in enumerate(groups.values()):
        commodity[members] = k

    makes_any = np.asarray(made.any(axis=0))
    catalogue = Catalogue(tuple(p.id for p in products), load, orders, commodity, whole)
    if len(groups) == 1 and not alone.any() and not (counted and load[0] != 1):
        return Goods(catalogue, None, making, makes_any, counted)
    merged = np.array([demand[members].sum(axis=0) for members in groups.values()])
    commodities = Commodities(
        merged, made[firsts], limit[firsts], extra[firsts], load[firsts], counted
    )
    return Goods(catalogue, commodities, making, makes_any, False)


def _split_cost(cost: Floats, demand: Floats, may_fall_short: bool) -> tuple[Floats, Floats]:
    """[N, P] costs, infinite where not made, as a cost for each plant and the rest.

    When all demand is met, each product's lowest cost is paid whatever the plan, so their
    average can be charged on every unit.
    """
    least = np.nan_to_num(cost.min(axis=1), posinf=0.0) * (not may_fall_short)
    over = cost - least[:, None]
    over[over <= 1e-13 * least[:, None]] = 0
    by_plant = np.nan_to_num(over.min(axis=0), posinf=0.0)
    rest = np.nan_to_num(over - by_plant, posinf=0.0)
    rest[rest <= 1e-13 * np.nan_to_num(cost, posinf=0.0)] = 0
    return by_plant + least @ demand.sum(axis=1) / demand.sum(), rest
