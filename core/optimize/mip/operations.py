"""One month of shipping as a Pyomo block, given which DCs are open. See docs/model.md."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ...network.lanes import Leg
from ...network.network import Network
from ...network.tariffs.pieces import Piece
from ...network.tariffs.tariff import SLACK
from ..instance.menu import LanePieces, Menu, full_menu

Terms = list[tuple[float, Any]]
Lane = tuple[str, str]


def weighted(terms: Iterable[tuple[float, Any]]) -> Any:
    """The sum of weight * variable, built in one step. It stays an expression when empty."""
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]] or [0])


def add_operations(
    block: Any,
    network: Network,
    is_open: Mapping[str, Any],
    *,
    lost_sale_cost: float | None = None,
    menu: Menu | None = None,
) -> None:
    """Fill `block`. `is_open` holds a variable for each DC id.

    The block then offers the expressions `monthly_cost`, `emissions`, `load[dc]` and `made[plant]`,
    and with a `lost_sale_cost` the variable `unserved[customer]`.
    """
    rules, may_fall_short = network.settings, lost_sale_cost is not None
    menu = menu or full_menu(network, may_fall_short)
    plants, dcs = [plant.id for plant in network.plants], [dc.id for dc in network.dcs]
    customers = [customer.id for customer in network.customers if customer.demand > 0]

    block.inbound, block.outbound = pyo.Block(), pyo.Block()
    supply = _Freight(block.inbound, menu.inbound, is_open, 1, rules.whole_units, False)
    delivery = _Freight(
        block.outbound, menu.outbound, is_open, 0, rules.whole_units, rules.single_sourcing
    )
    block.unserved = pyo.Var(customers if may_fall_short else [], within=pyo.NonNegativeReals)
    unserved = {customer: [(1.0, amount)] for customer, amount in block.unserved.items()}
    block.load = pyo.Expression(dcs, rule=lambda _, dc: weighted(supply.arriving[dc]))
    block.made = pyo.Expression(plants, rule=lambda _, plant: weighted(supply.leaving[plant]))

    @block.Constraint(customers)
    def meet_demand(_: Any, customer: str) -> Any:
        received = weighted(delivery.arriving[customer] + unserved.get(customer, []))
        return received == network.customer(customer).demand

    @block.Constraint(dcs)
    def dc_balance(_: Any, dc: str) -> Any:
        shipped = [(-weight, variable) for weight, variable in delivery.leaving[dc]]
        return weighted(supply.arriving[dc] + shipped) == 0

    def usable(capacity: float) -> float:
        most = min(capacity, network.total_demand)
        return math.floor(most + SLACK) if rules.whole_units else most

    room = {dc.id: usable(dc.capacity) for dc in network.dcs}

    @block.Constraint(dcs)
    def dc_capacity(_: Any, dc: str) -> Any:
        return weighted([*supply.arriving[dc], (-room[dc], is_open[dc])]) <= 0

    @block.Constraint([p.id for p in network.plants if p.capacity < network.total_demand])
    def plant_capacity(_: Any, plant: str) -> Any:
        return weighted(supply.leaving[plant]) <= usable(network.plant(plant).capacity)

    @block.Constraint(customers if rules.single_sourcing and may_fall_short else [])
    def single_source(_: Any, customer: str) -> Any:
        return weighted(delivery.chosen_for[customer]) <= 1

    @block.Constraint([dc for dc in dcs if dc in menu.supplied])
    def use_a_supply_lane(_: Any, dc: str) -> Any:
        return weighted([*supply.chosen_for[dc], (-1.0, is_open[dc])]) >= 0

    @block.Constraint()
    def enough_capacity(_: Any) -> Any:
        """Implied by the rest, but the solver cuts much deeper with it."""
        short = [term for terms in unserved.values() for term in terms]
        return weighted([(room[dc], is_open[dc]) for dc in dcs] + short) >= network.total_demand

    block.monthly_cost = pyo.Expression(
        expr=weighted(
            supply.cost
            + delivery.cost
            + [(dc.monthly_cost, is_open[dc.id]) for dc in network.dcs]
            + [(p.unit_cost * w, v) for p in network.plants for w, v in supply.leaving[p.id]]
            + [(dc.handling_cost * w, v) for dc in network.dcs for w, v in supply.arriving[dc.id]]
            + [(lost_sale_cost or 0.0, amount) for amount in block.unserved.values()]
        )
    )
    block.emissions = pyo.Expression(
        expr=weighted(
            supply.emissions(network.inbound)
            + delivery.emissions(network.outbound)
            + [(dc.monthly_co2, is_open[dc.id]) for dc in network.dcs]
        )
    )


def read_flows(block: Any) -> tuple[dict[Lane, float], dict[Lane, float]]:
    """The solved block's inbound and outbound quantities, for `price_plan`."""
    return _read_leg(block.inbound), _read_leg(block.outbound)


def _read_leg(leg: Any) -> dict[Lane, float]:
    flows = {}
    for lane, terms in leg.flow_terms.items():
        quantity = sum(weight * variable.value for weight, variable in terms)
        if quantity > 1e-8:
            flows[lane] = tidy_quantity(quantity, leg.pieces[lane])
    return flows


def tidy_quantity(quantity: float, pieces: Iterable[Piece]) -> float:
    """Without the solver's noise, which could drop a flow into a dearer band."""
    for edge in (edge for piece in pieces for edge in (piece.low, piece.high)):
        if abs(quantity - edge) <= 2e-7 + 1e-11 * edge:
            return float(edge)
    return float(f"{round(quantity, 9):.12g}")


class _Freight:
    """The lanes of one leg, by multiple choice: a lane uses at most one piece of its tariff.

    A used piece carries `high - (high - low) * short`, so that every variable lies in [0, 1].
    One piece that starts from nothing at no cost needs no yes-or-no: its `use` is a share.
    """

    def __init__(
        self,
        leg: Any,
        pieces: LanePieces,
        is_open: Mapping[str, Any],
        dc_end: int,
        whole_units: bool,
        all_or_nothing: bool,
    ) -> None:
        offers = {(*lane, k): p for lane, ps in pieces.items() for k, p in enumerate(ps)}
        free_start = {key[:2]: key for key, p in offers.items() if not (p.low or p.intercept)}
        shares = set() if all_or_nothing else set(free_start.values())
        ranges = [key for key, p in offers.items() if p.low < p.high and key not in shares]
        leg.use = pyo.Var(list(offers), within=pyo.Binary)
        leg.short = pyo.Var(ranges, bounds=(0, 1))
        use, short = dict(leg.use.items()), dict(leg.short.items())
        for key in shares:
            use[key].domain = pyo.UnitInterval

        self.cost: Terms = []
        self.flow: dict[Lane, Terms] = defaultdict(list)
        self.leaving: dict[str, Terms] = defaultdict(list)
        self.arriving: dict[str, Terms] = defaultdict(list)
        self.chosen_for: dict[str, Terms] = defaultdict(list)
        chosen: dict[Lane, Terms] = defaultdict(list)
        for key, piece in offers.items():
            origin, destination = lane = key[:2]
            carried = [(piece.high, use[key])]
            self.cost.append((piece.at(piece.high), use[key]))
            if key in short:
                carried.append((piece.low - piece.high, short[key]))
                self.cost.append(((piece.low - piece.high) * piece.slope, short[key]))
            for terms in (self.flow[lane], self.leaving[origin], self.arriving[destination]):
                terms += carried
            chosen[lane].append((1.0, use[key]))
            self.chosen_for[destination].append((1.0, use[key]))
        leg.pieces, leg.flow_terms = pieces, self.flow

        @leg.Constraint(ranges)
        def within_piece(_: Any, origin: str, destination: str, number: int) -> Any:
            key = origin, destination, number
            return weighted([(1.0, short[key]), (-1.0, use[key])]) <= 0

        @leg.Constraint(list(chosen))
        def one_piece_if_open(_: Any, origin: str, destination: str) -> Any:
            lane = origin, destination
            return weighted([*chosen[lane], (-1.0, is_open[lane[dc_end]])]) <= 0

        if whole_units:
            divisible = [lane for lane, ps in pieces.items() if any(p.low < p.high for p in ps)]
            leg.units = pyo.Var(divisible, within=pyo.NonNegativeIntegers)

            @leg.Constraint(divisible)
            def whole_units_only(_: Any, origin: str, destination: str) -> Any:
                lane = origin, destination
                return weighted([*self.flow[lane], (-1.0, leg.units[lane])]) == 0

    def emissions(self, leg: Leg) -> Terms:
        per_unit = {
            lane: leg.co2_per_unit_km * leg.km.item(leg.position(*lane)) for lane in self.flow
        }
        return [(per_unit[lane] * w, v) for lane, terms in self.flow.items() for w, v in terms]
