"""What an unfinished network still needs before it can be solved."""

import numpy as np

from ...text.messages import Message, msg
from ..lanes import Leg
from ..network import Network

MOST_TRUCKS_IN_A_SHIPMENT = 20_000  # each further truck is one more piece in the model


def missing_parts(network: Network) -> list[tuple[str, Message]]:
    """Pairs of a table's name and what it lacks; empty when the network can be solved."""
    needed = {
        "plants": msg("Add a plant: the place where the goods start."),
        "dcs": msg("Add at least one DC that you could open."),
        "customers": msg("Add your customers and their monthly demand."),
        "tariffs": msg("Add a freight tariff."),
    }
    missing = [(name, need) for name, need in needed.items() if not getattr(network, name)]
    if missing:
        return missing
    for name, leg, route in (
        ("inbound", network.inbound, msg("from plant to DC")),
        ("outbound", network.outbound, msg("from DC to customer")),
    ):
        exists = ~np.isnan(leg.km)
        if not exists.any():
            need = msg("Type the distances {route}, or give the places coordinates.", route=route)
            missing.append((name, need))
        elif not leg.contracts[0] and (exists & leg.typed.allowed & (leg.typed.choice == 0)).any():
            need = msg(
                "Choose the usual tariff {route} ({setting}).",
                route=route,
                setting=f"{name}_tariff",
            )
            missing.append(("tariffs", need))
        missing += [("tariffs", need) for need in _tiny_trucks(network, leg)]
    return list(dict.fromkeys(missing))


def _tiny_trucks(network: Network, leg: Leg) -> list[Message]:
    most = min(network.total_demand, max(dc.capacity for dc in network.dcs))
    if leg is network.outbound:
        most = min(most, max(customer.demand for customer in network.customers))
    return [
        msg(
            'Tariff "{name}" would need over {trucks} trucks for one shipment. '
            "Check that its payloads are in the same unit as demand.",
            name=tariff.name,
            trucks=MOST_TRUCKS_IN_A_SHIPMENT,
        )
        for contract in leg.contracts
        for tariff in contract
        if tariff.kind == "trucks"
        and most / leg.typed.shipments.min() / max(vehicle.to_qty for vehicle in tariff.bands)
        > MOST_TRUCKS_IN_A_SHIPMENT
    ]
