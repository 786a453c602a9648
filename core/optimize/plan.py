"""The Plan: the answer to one question, as plain data."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal

from ..network.network import Network
from ..text.messages import Message

OPTIMAL_GAP = 1e-4

Model = Literal["exact", "published"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Flow:
    """One month on one lane. `tariff` names the carrier and `vehicles` counts one shipment's."""

    origin: str
    destination: str
    quantity: float
    cost: float
    km: float
    tariff: str = ""
    vehicles: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True)
class Costs:
    """The investment is paid once. Every other figure is for one month."""

    investment: float = 0.0
    inbound_freight: float = 0.0
    outbound_freight: float = 0.0
    production: float = 0.0
    handling: float = 0.0
    running: float = 0.0
    lost_sales: float = 0.0
    months_factor: float = 1.0

    @property
    def freight(self) -> float:
        return self.inbound_freight + self.outbound_freight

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


@dataclass(frozen=True)
class Plan:
    """What to open and ship. No possible plan costs less than `bound`.

    Without a plan (`infeasible` or `unknown`), `total_cost` and `gap` are None and `reasons`
    says why. `emissions` is in kg CO2e a month, and `shortfall` in units a month.
    """

    status: Status
    model: Model = "exact"
    bound: float | None = None
    gap: float | None = None
    open_dcs: tuple[str, ...] = ()
    inbound: tuple[Flow, ...] = ()
    outbound: tuple[Flow, ...] = ()
    costs: Costs = Costs()
    emissions: float = 0.0
    shortfall: float = 0.0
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

    def loads(self) -> dict[str, float]:
        """Units a month through each open DC."""
        shipped = defaultdict(list)
        for flow in self.outbound:
            shipped[flow.origin].append(flow.quantity)
        return {dc: math.fsum(shipped[dc]) for dc in self.open_dcs}

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "status": self.status,
            "total_cost": _tidy(self.total_cost),
            "bound": _tidy(self.bound),
            "gap": _tidy(self.gap),
            "open_dcs": list(self.open_dcs),
            "inbound": [_flow_dict(flow, "plant", "dc") for flow in self.inbound],
            "outbound": [_flow_dict(flow, "dc", "customer") for flow in self.outbound],
            "reasons": [str(reason) for reason in self.reasons],
            "investment": _tidy(self.costs.investment) if self.found else None,
            "monthly_cost": _tidy(self.costs.monthly) if self.found else None,
            "monthly_co2": _tidy(self.emissions) if self.found else None,
        }


def _tidy(value: float | None) -> float | None:
    """Without the last digits of floating-point noise."""
    if value is None or not math.isfinite(value):
        return None
    rounded = float(f"{value:.14g}")
    return int(rounded) if rounded.is_integer() else rounded


def _flow_dict(flow: Flow, origin: str, destination: str) -> dict[str, Any]:
    entry = {
        origin: flow.origin,
        destination: flow.destination,
        "quantity": _tidy(flow.quantity),
        "cost": _tidy(flow.cost),
        "km": _tidy(flow.km),
        "tariff": flow.tariff,
    }
    vehicles = [{"vehicle": name, "count": count} for name, count in flow.vehicles]
    return {**entry, "vehicles": vehicles} if vehicles else entry
