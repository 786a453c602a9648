"""Where each of a plan's flows stands on its tariff."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..network.lanes import Leg
from ..network.network import Network
from ..network.places import Place
from ..network.tariffs.tariff import SLACK, Band, LaneTerms, Quote
from ..optimize.invoice import vehicles_used
from ..optimize.plan import Flow, Plan
from ..text.messages import Message, as_text, msg


@dataclass(frozen=True)
class LaneDetail:
    flow: Flow
    origin: Place
    destination: Place
    inbound: bool
    estimated: bool
    terms: LaneTerms
    quote: Quote

    @property
    def name(self) -> str:
        return f"{self.origin.label} → {self.destination.label}"

    @property
    def dc_id(self) -> str:
        return self.destination.id if self.inbound else self.origin.id

    @property
    def shipment(self) -> float:
        return self.flow.quantity / self.terms.shipments

    @property
    def km_text(self) -> str:
        if self.flow.km is None:
            return ""
        return f"≈ {as_text(round(self.flow.km, 1))}" if self.estimated else as_text(self.flow.km)

    @property
    def to_next_break(self) -> float | None:
        """Further units in one shipment that reach the next band, or fill the trucks."""
        bands = self.quote.tariff.bands
        if self.quote.band is None:
            fleet = zip(bands, self.quote.vehicles, strict=True)
            return max(0.0, sum(v.to_qty * count for v, count in fleet) - self.shipment)
        if self.quote.band + 1 == len(bands):
            return None
        return max(0.0, bands[self.quote.band + 1].from_qty - self.shipment)


def band_name(band: Band) -> Message:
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
        *_details(network.inbound, plan.inbound, inbound=True),
        *_details(network.outbound, plan.outbound, inbound=False),
    ]


def _details(leg: Leg, flows: tuple[Flow, ...], *, inbound: bool) -> Iterator[LaneDetail]:
    for flow in flows:
        row, column = leg.position(flow.origin, flow.destination)
        terms = leg.terms(row, column)
        quote = terms.quote(flow.quantity)
        if quote and flow.quantity > SLACK:  # the published model lists empty lanes too
            ends = leg.origins[row], leg.destinations[column]
            yield LaneDetail(flow, *ends, inbound, bool(leg.estimated[row, column]), terms, quote)
