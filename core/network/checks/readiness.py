"""What an unfinished network still needs before it can be solved."""

from collections.abc import Iterator

from ...text.messages import Message, msg, some_of
from ..columns import SMALLEST_QUANTITY
from ..lanes import Leg
from ..network import Network

MOST_TRUCKS_IN_A_SHIPMENT = 20_000  # each further truck is one more piece in the model
MOST_CALLS = 200  # at one customer in one delivery

Need = tuple[str, Message]


def missing_parts(network: Network) -> list[Need]:
    """Pairs of a table's name and what it lacks; empty when the network can be solved."""
    if missing := list(_empty_tables(network)):
        return missing
    legs = [leg for leg in network.legs.values() if leg.in_use and leg.km.size]
    for leg in legs:
        missing += [*_unpriced(network, leg, legs), *_tiny_trucks(network, leg)]
    return list(dict.fromkeys([*missing, *_loose_ends(network)]))


def _empty_tables(network: Network) -> Iterator[Need]:
    if not network.plants:
        yield "plants", msg("Add a plant: the place where the goods start.")
    if not (network.dcs or network.settings.direct_delivery):
        yield "dcs", msg("Add at least one DC that you could open.")
    if not network.customers:
        yield "customers", msg("Add your customers and their monthly demand.")
    priced = any(leg.unit_priced.any() for leg in network.legs.values())
    if not (network.tariffs or priced or network.fleet):
        yield "tariffs", msg("Add a freight tariff.")


def _unpriced(network: Network, leg: Leg, legs: list[Leg]) -> Iterator[Need]:
    kind = leg.kind
    if not leg.exists.any():
        # Direct lanes are an extra where there are lanes from DCs, and the other way round.
        if not any(other.kind.delivers and other.exists.any() for other in legs) or (
            not network.direct.exists.any() and kind.name != "direct"
        ):
            need = msg(
                "Type the distances {route}, or give the places coordinates.", route=kind.route
            )
            yield kind.name, need
        return
    blank = leg.exists & leg.typed.allowed & (leg.typed.choice == 0) & ~leg.unit_priced
    if leg.unit_priced.any():  # a list of prices leaves out the lanes that are not on offer
        blank &= ~leg.estimated & bool(network.tariffs)
    if blank.any() and not (leg.usual_tariff or leg.by_fleet):
        if network.tariffs:
            need = msg(
                "Choose the usual tariff {route} ({setting}).",
                route=kind.route,
                setting=kind.tariff_setting,
            )
        else:
            need = msg("Add a freight tariff for the goods that go {route}.", route=kind.route)
        yield "tariffs", need


def _tiny_trucks(network: Network, leg: Leg) -> Iterator[Need]:
    most = network.total_demand
    if "dc" in leg.kind.ends:
        most = min(most, max(dc.capacity for dc in network.dcs))
    if leg.kind.delivers:
        most = min(most, max(customer.demand for customer in network.customers))
    for tariff in (t for contract in leg.contracts for t in contract if t.kind == "trucks"):
        shipment = max(most / leg.shipments.min(), tariff.minimum_qty)
        if shipment / max(vehicle.to_qty for vehicle in tariff.bands) > MOST_TRUCKS_IN_A_SHIPMENT:
            need = msg(
                'Tariff "{name}" would need over {trucks} trucks for one shipment. '
                "Check that its payloads are in the same measure as demand.",
                name=tariff.name,
                trucks=MOST_TRUCKS_IN_A_SHIPMENT,
            )
            yield "tariffs", need


def _loose_ends(network: Network) -> Iterator[Need]:
    rules = network.settings
    if rules.service_share and rules.service_km is None:
        need = msg("Say how many km count as nearby (service_km), or clear the share from nearby.")
        yield "settings", need
    if not network.by_product and any(plant.supply for plant in network.plants):
        need = msg("Some plants make only certain products, so give the demand for each product.")
        yield "demand", need
    tiny = [
        customer.label
        for customer in network.customers
        for quantity in (customer.demand, *(pieces for _, pieces in customer.orders))
        if 0 < quantity < SMALLEST_QUANTITY
    ]
    if tiny:
        need = msg(
            "The demand of {names} is under {least}, too small to calculate with. "
            "Type 0, or count in a smaller measure.",
            names=some_of(list(dict.fromkeys(tiny))),
            least=SMALLEST_QUANTITY,
        )
        yield "customers", need
    if network.fleet:
        largest = max(network.customers, key=lambda customer: customer.demand)
        payload = max(vehicle.payload for vehicle in network.fleet)
        if largest.demand / rules.deliveries_per_month / payload > MOST_CALLS:
            need = msg(
                "{name} would need over {calls} full vehicles for one delivery. "
                "Check that the payloads are in the same measure as demand.",
                name=largest.label,
                calls=MOST_CALLS,
            )
            yield "fleet", need
