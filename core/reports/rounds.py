"""The rounds of the business's own vehicles: in a sentence, as a list, and for the driver."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..network.network import Network
from ..network.places import Place
from ..optimize.plan import Plan, Round
from ..text.messages import Message, counted, msg
from ..text.table import Heading, Table
from .columns import Column, by_weight, product_columns, table_of
from .naming import distinct_labels


@dataclass(frozen=True)
class Call:
    """One line of a driver's sheet. `km` is from the line before; figures are for one trip."""

    round: int
    step: Message | int
    place: Place
    km: float | None = None
    load: float | None = None
    pieces: Mapping[str, float] = field(default_factory=dict)


def origin_of(network: Network, trip: Round) -> Place:
    leg = network.legs[trip.leg]
    return leg.origins[leg.origin_index[trip.origin]]


def round_name(number: int) -> Message:
    return msg("Round {number}", number=number)


def rounds_in_words(network: Network, plan: Plan) -> list[Message]:
    if not plan.rounds:
        return []
    times = network.settings.deliveries_per_month
    trips = [
        counted("{count} trip by {vehicle}", "{count} trips by {vehicle}", n * times, vehicle=name)
        for name, n in Counter(trip.vehicle for trip in plan.rounds).items()
    ]
    told = [
        counted(
            "Your own vehicles drive {count} round. In a month that is {trips}, and {km} km.",
            "Your own vehicles drive {count} rounds. In a month that is {trips}, and {km} km.",
            len(plan.rounds),
            trips=trips,
            km=round(times * math.fsum(trip.km for trip in plan.rounds)),
        )
    ]
    if carried := len({flow.destination for flow in plan.deliveries if not flow.by_round}):
        told.append(
            counted(
                "A carrier serves {count} customer.", "Carriers serve {count} customers.", carried
            )
        )
    return told


def vehicle_table(network: Network, plan: Plan) -> Table:
    times, rows = network.settings.deliveries_per_month, []
    for vehicle in network.fleet:
        trips = [trip for trip in plan.rounds if trip.vehicle == vehicle.vehicle]
        load, km, cost = (sum(getattr(t, x) for t in trips) for x in ("load", "km", "cost"))
        full = round(100 * load / vehicle.payload / len(trips)) if trips else None
        rows.append((vehicle.vehicle, len(trips) * times, round(km * times), full, cost * times))
    headings = (
        Heading(msg("Vehicle")),
        Heading(msg("Trips a month"), "number"),
        Heading(msg("Km a month"), "number"),
        Heading(msg("Full"), "percent"),
        Heading(msg("Cost a month"), "money"),
    )
    return Table(msg("Vehicles"), headings, tuple(rows), network.settings.currency)


def rounds_table(network: Network, plan: Plan, *, naming_stops: bool = False) -> Table:
    trips, times = plan.rounds, network.settings.deliveries_per_month
    names = distinct_labels(network.customers)
    visits = [" → ".join(names[s.customer] for s in t.stops) for t in trips]
    columns: list[Column] = [
        (Heading(msg("Round")), [round_name(n) for n in range(1, len(trips) + 1)]),
        (Heading(msg("From")), [origin_of(network, trip).label for trip in trips]),
        (Heading(msg("Vehicle")), [trip.vehicle for trip in trips]),
        (Heading(msg("Stops, in order")), visits)
        if naming_stops
        else (Heading(msg("Stops"), "number"), [len(trip.stops) for trip in trips]),
        (Heading(msg("Load (units)"), "number"), [trip.load for trip in trips]),
        (Heading(msg("Distance (km)"), "number"), [round(trip.km, 1) for trip in trips]),
        (Heading(msg("Cost a trip"), "money"), [trip.cost for trip in trips]),
        (Heading(msg("Cost a month"), "money"), [trip.cost * times for trip in trips]),
    ]
    return table_of(network, msg("Rounds"), columns, [_how_often(network)])


def driver_sheet(network: Network, plan: Plan, only: int | None = None) -> Table:
    """What to load, where to drive and what to drop: on every round, or `only` that number."""
    calls = [call for call in _calls(network, plan) if only in (None, call.round)]
    steps = [c.step if isinstance(c.step, Message) else str(c.step) for c in calls]
    names = distinct_labels(network.customers)
    places = [names[c.place.id] if isinstance(c.step, int) else c.place.label for c in calls]
    first: list[Column]
    if only is None:
        vehicles = [plan.rounds[c.round - 1].vehicle if c.km is None else None for c in calls]
        first = [
            (Heading(msg("Round")), [round_name(call.round) for call in calls]),
            (Heading(msg("Vehicle")), vehicles),
            (Heading(msg("Stop no.")), steps),
            (Heading(msg("Place")), places),
        ]
    else:  # on a phone, the first column is the heading of a card
        titles = [
            msg("{step}: {place}", step=s, place=p) for s, p in zip(steps, places, strict=True)
        ]
        first = [(Heading(msg("Stops, in order")), titles)]
    columns: list[Column] = [
        *first,
        (Heading(msg("Address")), [_where(call.place) for call in calls]),
        (Heading(msg("Drive (km)"), "number"), [c.km and round(c.km, 1) for c in calls]),
        (Heading(msg("Load (units)"), "number"), [call.load for call in calls]),
        *product_columns(network, [call.pieces for call in calls]),
    ]
    notes = [_how_often(network)]
    counts = (n for call in calls for id, n in call.pieces.items() if not by_weight(network, id))
    if any(abs(n - round(n)) > 1e-6 for n in counts):
        notes.append(
            msg("A drop is an even part of the month's order, so round it to whole pieces.")
        )
    sheet = table_of(network, msg("For the driver"), columns, notes)
    return replace(sheet, page_by=0) if only is None else sheet


def _how_often(network: Network) -> Message:
    return counted(
        "Each round is driven once a month.",
        "Each round is driven {count} times a month.",
        network.settings.deliveries_per_month,
    )


def _where(place: Place) -> str:
    """Without an address, coordinates that a phone's map takes."""
    known = place.point and place.located == "exact" and not place.stand_in
    return place.address or (f"{place.latitude:.5f}, {place.longitude:.5f}" if known else "")


def _calls(network: Network, plan: Plan) -> Iterator[Call]:
    flows = {(f.leg, f.origin, f.destination): f for f in plan.deliveries}
    for number, trip in enumerate(plan.rounds, 1):
        leg, origin = network.legs[trip.leg], origin_of(network, trip)
        stops = [leg.destination_index[stop.customer] for stop in trip.stops]
        out, back = leg.km[leg.origin_index[trip.origin], [stops[0], stops[-1]]].tolist()
        hops = [out, *network.between_km[stops[:-1], stops[1:]].tolist()]
        drops, loaded = [], dict[str, float]()
        for order, (stop, km) in enumerate(zip(trip.stops, hops, strict=True), 1):
            flow = flows[trip.leg, trip.origin, stop.customer]
            pieces = {id: count * stop.quantity / flow.quantity for id, count in flow.products}
            loaded |= {id: loaded.get(id, 0.0) + count for id, count in pieces.items()}
            shop = network.customer(stop.customer)
            drops.append(Call(number, order, shop, km, stop.quantity, pieces))
        yield Call(number, msg("Load up"), origin, None, trip.load, loaded)
        yield from drops
        yield Call(number, msg("Drive back"), origin, back)
