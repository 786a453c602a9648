"""Where each flow that a carrier takes stands on its tariff."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..network.lanes import Leg
from ..network.legs import LEGS
from ..network.network import Network
from ..network.places import Place
from ..network.tariffs.tariff import SLACK, Band, LaneTerms, Quote, Tariff
from ..optimize.invoice import vehicles_used
from ..optimize.plan import Flow, Plan
from ..text.messages import Message, as_text, msg


@dataclass(frozen=True)
class LaneDetail:
    flow: Flow
    origin: Place
    destination: Place
    estimated: bool
    unit_priced: bool
    terms: LaneTerms
    quote: Quote

    @property
    def name(self) -> str:
        return f"{self.origin.label} → {self.destination.label}"

    @property
    def delivers(self) -> bool:
        return LEGS[self.flow.leg].delivers

    @property
    def shipment(self) -> float:
        return self.flow.quantity / self.terms.shipments

    @property
    def payload(self) -> float:
        """What the vehicles of one shipment could hold; 0 unless it is priced by the vehicle."""
        fleet = zip(self.quote.tariff.bands, self.quote.vehicles, strict=False)
        return sum(vehicle.to_qty * count for vehicle, count in fleet)

    @property
    def km_text(self) -> str:
        if self.flow.km is None:
            return ""
        km = as_text(round(self.flow.km, 1) if self.estimated else self.flow.km)
        return f"≈ {km} km" if self.estimated else f"{km} km"

    @property
    def to_next_break(self) -> float | None:
        """Further units in one shipment that reach the next band, or fill the trucks."""
        bands = self.quote.tariff.bands
        if self.quote.band is None:
            return max(0.0, self.payload - self.shipment)
        if self.quote.band + 1 == len(bands):
            return None
        return max(0.0, bands[self.quote.band + 1].from_qty - self.shipment)

    def pricing(self, network: Network) -> Message | str:
        if self.unit_priced:
            return msg("{price} a unit", price=network.money(self.quote.tariff.bands[0].rate))
        return priced_as(self.quote, self.shipment)


def dc_of(flow: Flow) -> str | None:
    """None for a delivery straight from a plant."""
    return dict(zip(LEGS[flow.leg].ends, (flow.origin, flow.destination), strict=True)).get("dc")


def price_list_name(tariff: Tariff) -> Message | str:
    """The carrier, and the areas that this one of its lists is for."""
    name, start, end = tariff.name, tariff.from_area, tariff.to_area
    if start and end:
        return msg("{tariff}, {start} to {end}", tariff=name, start=start, end=end)
    if start:
        return msg("{tariff}, from {area}", tariff=name, area=start)
    return msg("{tariff}, to {area}", tariff=name, area=end) if end else name


def band_name(band: Band) -> Message:
    if math.isinf(band.to_qty) and not band.from_qty:
        return msg("Any amount")
    if math.isinf(band.to_qty):
        return msg("{start} units or more", start=band.from_qty)
    return msg("{start} to {end} units", start=band.from_qty, end=band.to_qty)


def priced_as(quote: Quote, shipment: float) -> Message | str:
    """The band or the vehicles, and any term of the contract that changed the bill."""
    text: Message | str
    if quote.band is None:
        text = " + ".join(f"{count} × {name}" for name, count in vehicles_used(quote))
    else:
        text = band_name(quote.tariff.bands[quote.band])
    if quote.billed_quantity > shipment + SLACK:
        text = msg("{band}, billed as {units}", band=text, units=quote.billed_quantity)
    return msg("{band}, minimum charge", band=text) if quote.top_up else text


def lane_details(network: Network, plan: Plan) -> list[LaneDetail]:
    return [
        detail
        for name, flows in plan.flows.items()
        for detail in _details(network.legs[name], flows)
    ]


def _details(leg: Leg, flows: tuple[Flow, ...]) -> Iterator[LaneDetail]:
    # The published model lists empty lanes too.
    for flow in (flow for flow in flows if flow.quantity > SLACK and not flow.by_round):
        lane = row, column = leg.position(flow.origin, flow.destination)
        terms = leg.terms(row, column)
        if quote := terms.quote(flow.quantity):
            ends = leg.origins[row], leg.destinations[column]
            marks = bool(leg.estimated[lane]), bool(leg.unit_priced[lane])
            yield LaneDetail(flow, *ends, *marks, terms, quote)
