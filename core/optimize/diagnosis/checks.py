"""Causes of "no plan" that arithmetic alone proves. No solver."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...network.network import Network
from ...network.places import DC
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import format_number

MOST_CUSTOMERS_EXPLAINED = 6


@dataclass(frozen=True)
class Figure:
    value: float
    decimals: int

    def __str__(self) -> str:
        return format_number(self.value, self.decimals)


def told_apart(value: float, other: float) -> Figure:
    """With enough decimals to differ from `other`: 652.05 is "652" beside 650, not beside 652."""
    decimals = 0 if value >= 100 and other == round(other) else 2
    while decimals < 8 and round(value, decimals) == round(other, decimals):
        decimals += 1
    return Figure(value, decimals)


def with_status(network: Network, status: str) -> list[DC]:
    return [dc for dc in network.dcs if dc.status == status]


def names(dcs: list[DC]) -> tuple[object, ...]:
    return some_of([dc.label for dc in dcs])


def direct_reasons(network: Network, *, may_fall_short: bool = False) -> list[Message]:
    """Each reason is proof that the exact model has no plan. None is no proof that it has one."""
    reasons = list(_contradictions(network))
    if not may_fall_short:
        reasons += [*_fractions(network), *_totals(network), *_customers(network)]
    return reasons


def _exceeds(need: float, have: float) -> bool:
    return need > have + 1e-6 + 1e-9 * need


def _contradictions(network: Network) -> Iterator[Message]:
    fewest, most = network.settings.min_open, network.settings.max_open
    forced, closed = with_status(network, "open"), with_status(network, "closed")
    if most is not None and len(forced) > most:
        yield counted(
            "{names} is set to always open, but at most {most} DCs may be open.",
            "{names} are set to always open, but at most {most} may be open.",
            len(forced),
            names=names(forced),
            most=most,
        )
    if fewest is not None and fewest > len(network.dcs):
        yield msg(
            "At least {fewest} DCs must be open, but the network has only {count}.",
            fewest=fewest,
            count=len(network.dcs),
        )
    elif fewest is not None and fewest > len(network.dcs) - len(closed):
        yield msg(
            "The fewest DCs open is set to {fewest}, but with {names} set to never open "
            "only {count} can be.",
            fewest=fewest,
            names=names(closed),
            count=len(network.dcs) - len(closed),
        )


def fractional_demand(network: Network) -> dict[str, float]:
    """The customers whom the whole-units rule cannot serve."""
    customers = network.customers if network.settings.whole_units else ()
    return {c.id: c.demand for c in customers if abs(c.demand - round(c.demand)) > 1e-6}


def _fractions(network: Network) -> Iterator[Message]:
    if fractions := fractional_demand(network):
        demands = [
            msg("{name} ({units})", name=network.customer(id).label, units=told_apart(q, round(q)))
            for id, q in fractions.items()
        ]
        yield msg(
            "Only whole units may be shipped, but demand has a fraction at {customers}.",
            customers=some_of(demands),
        )


def _totals(network: Network) -> Iterator[Message]:
    demand, closed = network.total_demand, with_status(network, "closed")
    made = math.fsum(plant.capacity for plant in network.plants)
    if _exceeds(demand, made):
        yield counted(
            "{demand} units exceed the {capacity} that the plant can make.",
            "{demand} units exceed the {capacity} that the plants can make.",
            len(network.plants),
            demand=told_apart(demand, made),
            capacity=made,
        )
    held = math.fsum(dc.capacity for dc in network.dcs if dc.status != "closed")
    if not _exceeds(demand, held):
        yield from _too_few_may_open(network)
        arriving = float(_throughput(network).sum())
        if _exceeds(demand, arriving):
            yield msg(
                "Only {most} of the {demand} units can get from plant to DC, because lanes have no "
                "distance, are forbidden, or stop at their tariff's last band.",
                most=arriving,
                demand=told_apart(demand, arriving),
            )
    elif closed:
        yield msg(
            "{demand} units exceed the {capacity} that the DCs hold "
            "with {names} set to never open.",
            demand=told_apart(demand, held),
            capacity=held,
            names=names(closed),
        )
    else:
        yield msg(
            "{demand} units exceed the {capacity} that the DCs hold.",
            demand=told_apart(demand, held),
            capacity=held,
        )


def _too_few_may_open(network: Network) -> Iterator[Message]:
    most, forced = network.settings.max_open, with_status(network, "open")
    if most is None or len(forced) > most:
        return
    largest = sorted(with_status(network, "candidate"), key=lambda dc: -dc.capacity)
    held = math.fsum(dc.capacity for dc in forced + largest[: most - len(forced)])
    if _exceeds(network.total_demand, held):
        rule = counted("at most {count} DC open", "at most {count} DCs open", most)
        always = [msg("{names} always open", names=names(forced))] if forced else []
        yield msg(
            "With {rules}, the DCs hold no more than {capacity} units, but demand is {demand}.",
            rules=[rule, *always],
            capacity=held,
            demand=told_apart(network.total_demand, held),
        )


def _throughput(network: Network) -> NDArray[np.float64]:
    """The most that can pass through each DC."""
    supply = np.where(network.inbound.usable, network.inbound.largest_flow, 0.0).sum(axis=0)
    held = [0.0 if dc.status == "closed" else dc.capacity for dc in network.dcs]
    return np.asarray(np.minimum(supply, held))


def _customers(network: Network) -> Iterator[Message]:
    through, leg = _throughput(network), network.outbound
    if not through.any():
        return  # the totals have said so
    offered = np.where(leg.usable, np.minimum(leg.largest_flow, through[:, None]), 0.0)
    most = offered.max(axis=0) if network.settings.single_sourcing else offered.sum(axis=0)
    short = [k for k, c in enumerate(network.customers) if _exceeds(c.demand, most[k])]
    short.sort(key=lambda k: -network.customers[k].demand)
    for column in short[:MOST_CUSTOMERS_EXPLAINED]:
        if most[column]:
            yield _served_in_part(network, column, float(most[column]))
        else:
            yield _out_of_reach(network, column)
    if others := short[MOST_CUSTOMERS_EXPLAINED:]:
        labels = some_of([network.customers[k].label for k in others])
        yield msg("{names} cannot be served in full either.", names=labels)


def _served_in_part(network: Network, column: int, most: float) -> Message:
    customer, leg = network.customers[column], network.outbound
    need = {"name": customer.label, "demand": told_apart(customer.demand, most), "most": most}
    rows = np.flatnonzero(leg.usable[:, column])
    held = [network.dcs[row].capacity for row in rows if network.dcs[row].status != "closed"]
    single = network.settings.single_sourcing
    if not math.isclose(most, max(held) if single else math.fsum(held)):
        if single:
            return msg(
                "{name} needs {demand} units and may have only one DC, but the lanes to it carry "
                "at most {most} each. Check the tariff's last band and the shipments a month.",
                **need,
            )
        return msg(
            "{name} needs {demand} units, but the lanes to it carry at most {most}. "
            "Check the tariff's last band and the shipments a month.",
            **need,
        )
    longest = network.settings.max_delivery_km
    which = (
        msg("within {km} km", km=longest)
        if longest is not None and (leg.km[:, column] > longest).any()
        else msg("that can serve it")
    )
    if single:
        return msg(
            "{name} needs {demand} units and may have only one DC, but the largest {which} "
            "has a capacity of {most}.",
            which=which,
            **need,
        )
    return msg(
        "{name} needs {demand} units, but the DCs {which} hold only {most}.", which=which, **need
    )


def _out_of_reach(network: Network, column: int) -> Message:
    customer, leg = network.customers[column], network.outbound
    need = {"name": customer.label, "demand": customer.demand}
    exists = leg.largest_flow[:, column] > 0
    if not exists.any():
        return msg(
            "{name} needs {demand} units but has no distance to any DC. "
            "Type one, or give the places coordinates.",
            **need,
        )
    allowed = exists & leg.typed.allowed[:, column]
    if not allowed.any():
        return msg("{name} needs {demand} units and every lane to it is forbidden.", **need)
    in_reach = [network.dcs[row] for row in np.flatnonzero(leg.usable[:, column])]
    if not in_reach:
        nearest = int(np.where(allowed, leg.km[:, column], np.inf).argmin())
        return msg(
            "{name} needs {demand} units and no DC within {km} km can serve it. "
            "Its shortest allowed lane is {distance} km, from {dc}.",
            km=network.settings.max_delivery_km,
            dc=network.dcs[nearest].label,
            distance=float(leg.km[nearest, column]),
            **need,
        )
    if all(dc.status == "closed" for dc in in_reach):
        return msg(
            "{name} needs {demand} units and is within reach only of {names}, set to never open.",
            names=names(in_reach),
            **need,
        )
    return msg(
        "{name} needs {demand} units and is within reach only of {names}, where no goods can "
        "pass. Check the capacity, status and lanes from the plant.",
        names=names(in_reach),
        **need,
    )
