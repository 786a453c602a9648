"""The Plan: the answer to one question, as plain data."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from ..network.legs import LEGS
from ..network.network import Network
from ..text.messages import Message

OPTIMAL_GAP = 1e-4

Model = Literal["exact", "published"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Lane = tuple[str, str]  # the ids of its origin and its destination
Quantities = Mapping[Lane, float]


@dataclass(frozen=True)
class Flow:
    """One month on one lane. `tariff` names the carrier and `vehicles` counts one shipment's.

    `products` holds (id, pieces). A flow that goes `by_round` costs its share of those rounds.
    """

    origin: str
    destination: str
    quantity: float
    cost: float
    km: float | None
    tariff: str = ""
    vehicles: tuple[tuple[str, int], ...] = ()
    _: KW_ONLY
    leg: str
    products: tuple[tuple[str, float], ...] = ()
    by_round: bool = False


@dataclass(frozen=True)
class Stop:
    customer: str
    quantity: float


@dataclass(frozen=True)
class Round:
    """One trip of an own vehicle, from a DC (leg "outbound") or a plant ("direct") and back.

    The invoice fills in `km` and `cost`.
    """

    leg: str
    origin: str
    vehicle: str
    stops: tuple[Stop, ...]
    km: float = 0.0
    cost: float = 0.0

    @property
    def load(self) -> float:
        return math.fsum(stop.quantity for stop in self.stops)


@dataclass(frozen=True)
class Shipping:
    """What is decided, before any price is put on it.

    flows: for each leg, a month's load on its lanes, whether by carrier or by round.
    products: for each leg and lane, the pieces of each product, if demand is by product.
    """

    open_dcs: Collection[str]
    flows: Mapping[str, Quantities]
    products: Mapping[str, Mapping[Lane, Mapping[str, float]]] = field(default_factory=dict)
    rounds: tuple[Round, ...] = ()

    def fits(self, network: Network) -> bool:
        """Whether every place that it names is there, so that it can be priced."""
        return all(
            origin in leg.origin_index and destination in leg.destination_index
            for name, leg in network.legs.items()
            for origin, destination in self.flows.get(name, ())
        )


def quantities(flows: Collection[Flow]) -> dict[Lane, float]:
    return {(flow.origin, flow.destination): flow.quantity for flow in flows}


@dataclass(frozen=True)
class Costs:
    """The investment is paid once. Every other figure is for one month.

    A leg's freight is what carriers bill; `rounds` is the cost of the business's own vehicles.
    """

    investment: float = 0.0
    inbound_freight: float = 0.0
    outbound_freight: float = 0.0
    production: float = 0.0
    handling: float = 0.0
    running: float = 0.0
    lost_sales: float = 0.0
    months_factor: float = 1.0
    direct_freight: float = 0.0
    rounds: float = 0.0

    @property
    def freight(self) -> float:
        return self.inbound_freight + self.outbound_freight + self.direct_freight + self.rounds

    @property
    def monthly(self) -> float:
        return self.freight + self.production + self.handling + self.running + self.lost_sales

    @property
    def total(self) -> float:
        return self.investment + self.monthly * self.months_factor


@dataclass(frozen=True)
class Repair:
    """A change that gives a network without a plan one, and the network after it."""

    label: Message
    network: Network


@dataclass(frozen=True, kw_only=True)
class Operations:
    """A priced way of shipping. `emissions` is in kg CO2e and `shortfall` in units, a month."""

    open_dcs: tuple[str, ...] = ()
    inbound: tuple[Flow, ...] = ()
    outbound: tuple[Flow, ...] = ()
    direct: tuple[Flow, ...] = ()
    rounds: tuple[Round, ...] = ()
    costs: Costs = Costs()
    emissions: float = 0.0
    shortfall: float = 0.0

    @property
    def flows(self) -> dict[str, tuple[Flow, ...]]:
        return {leg: getattr(self, leg) for leg in LEGS}

    @property
    def deliveries(self) -> tuple[Flow, ...]:
        return self.outbound + self.direct

    @property
    def shipping(self) -> Shipping:
        products = {
            leg: {(f.origin, f.destination): dict(f.products) for f in flows if f.products}
            for leg, flows in self.flows.items()
        }
        loads = {leg: quantities(flows) for leg, flows in self.flows.items()}
        return Shipping(self.open_dcs, loads, products, self.rounds)

    def loads(self) -> dict[str, float]:
        """Units a month through each open DC."""
        shipped = defaultdict(list)
        for flow in self.outbound:
            shipped[flow.origin].append(flow.quantity)
        return {dc: math.fsum(shipped[dc]) for dc in self.open_dcs}


@dataclass(frozen=True)
class Plan(Operations):
    """What to open and ship. No possible plan costs less than `bound`, where there is one.

    Without a plan (`infeasible` or `unknown`), `total_cost` and `gap` are None and `reasons`
    says why. `today` is the answer for exactly today's DCs, and None if they are not known.
    """

    status: Status
    model: Model = "exact"
    bound: float | None = None
    gap: float | None = None
    today: "Plan | None" = None
    reasons: tuple[Message, ...] = ()
    repairs: tuple[Repair, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict, compare=False)

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def total_cost(self) -> float | None:
        return self.costs.total if self.found else None

    @property
    def saving(self) -> float | None:
        """Against today, for one month. It is negative where rules force a dearer plan."""
        if not (self.found and self.today and self.today.found):
            return None
        now, then = self.today.costs.monthly, self.costs.monthly
        return 0.0 if math.isclose(now, then, rel_tol=1e-10) else now - then

    @property
    def payback_months(self) -> float | None:
        saving = self.saving or 0.0
        return self.costs.investment / saving if saving > 0 else None

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "status": self.status,
            "total_cost": _tidy(self.total_cost),
            "bound": _tidy(self.bound),
            "gap": _tidy(self.gap),
            "open_dcs": list(self.open_dcs),
            **{leg: list(map(_flow_dict, flows)) for leg, flows in self.flows.items()},
            "rounds": list(map(_round_dict, self.rounds)),
            "reasons": [str(reason) for reason in self.reasons],
            "investment": _tidy(self.costs.investment) if self.found else None,
            "monthly_cost": _tidy(self.costs.monthly) if self.found else None,
            "monthly_co2": _tidy(self.emissions) if self.found else None,
            "today": self._today_dict(),
        }

    def _today_dict(self) -> dict[str, Any] | None:
        if self.today is None or self.saving is None:
            return None
        return {
            "total_cost": _tidy(self.today.total_cost),
            "monthly_cost": _tidy(self.today.costs.monthly),
            "saving": _tidy(self.saving),
            "payback_months": _tidy(self.payback_months),
        }


def _tidy(value: float | None) -> float | None:
    """Without the last digits of floating-point noise."""
    if value is None or not math.isfinite(value):
        return None
    rounded = float(f"{value:.14g}")
    return int(rounded) if rounded.is_integer() else rounded


def _flow_dict(flow: Flow) -> dict[str, Any]:
    leg = LEGS[flow.leg]
    entry = {
        leg.origin: flow.origin,
        leg.destination: flow.destination,
        "quantity": _tidy(flow.quantity),
        "cost": _tidy(flow.cost),
        "km": _tidy(flow.km),
        "tariff": flow.tariff,
    }
    extras = {
        "vehicles": [{"vehicle": name, "count": count} for name, count in flow.vehicles],
        "products": {product: _tidy(pieces) for product, pieces in flow.products},
        "by_round": flow.by_round,
    }
    return entry | {name: value for name, value in extras.items() if value}


def _round_dict(trip: Round) -> dict[str, Any]:
    return {
        LEGS[trip.leg].origin: trip.origin,
        "vehicle": trip.vehicle,
        "stops": [{"customer": s.customer, "quantity": _tidy(s.quantity)} for s in trip.stops],
        "km": _tidy(trip.km),
        "cost": _tidy(trip.cost),
    }
