"""A network and its plan as GeoJSON features, each with its style and tooltip lines."""

import math
from collections.abc import Iterator
from typing import Any

from ..network.network import Network
from ..network.places import Place
from ..optimize.plan import Plan
from ..reports.lane_details import LaneDetail, lane_details, priced_as
from ..text.messages import _
from .palette import NEUTRAL, dc_colour

Feature = dict[str, Any]
CROWDED = 150  # past this many customers, marks and lines are drawn finer


def map_features(network: Network, plan: Plan | None) -> list[Feature]:
    """Places without coordinates, and their flows, are left out."""
    lanes = lane_details(network, plan) if plan else []
    size = 0.45 if len(network.customers) > CROWDED else 1.0
    return [
        *_flows(network, lanes, size),
        *_customers(network, lanes, size),
        *_dcs(network, plan),
        *(_point(p, "plant", 0, [_("Plant")], colour=NEUTRAL) for p in network.plants if p.point),
    ]


def map_legend(plan: Plan | None) -> list[tuple[str, str, str]]:
    entries = [("plant", _("Plant"))]
    if plan:
        entries += [("open", _("Open DC")), ("closed", _("Not opened"))]
    else:
        entries.append(("open", _("DC")))
    entries.append(("customer", _("Customer (size = demand)")))
    if plan:
        entries += [("supply", _("Supply")), ("delivery", _("Delivery (width = units)"))]
    return [(kind, NEUTRAL, text) for kind, text in entries]


def _feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _point(place: Place, kind: str, rank: float, lines: list[str], **look: Any) -> Feature:
    """The lower its `rank`, the sooner a place gets room for its name."""
    caveat = [_("Stand-in point")] if place.stand_in else []
    where, lines = [place.longitude, place.latitude], [place.label, *lines, *caveat]
    return _feature("Point", where, kind=kind, rank=rank, lines=lines, **look)


def _flows(network: Network, lanes: list[LaneDetail], size: float) -> Iterator[Feature]:
    largest = max((lane.flow.quantity for lane in lanes), default=1.0)
    for lane in lanes:
        if not (lane.origin.point and lane.destination.point):
            continue
        style = {
            "color": dc_colour(network, lane.dc_id),
            "weight": round(size * (1.5 + 6.5 * lane.flow.quantity / largest), 1),
            "opacity": 0.55 if lane.inbound else 0.85,
            "dashArray": "9 7" if lane.inbound else None,
            "lineCap": "butt",
            "className": "flow",
        }
        lines = [
            lane.name,
            _("{units} units a month", units=lane.flow.quantity),
            f"{lane.km_text} km",
            f"{lane.quote.tariff.name}: {priced_as(lane.quote, lane.shipment)}",
            _("{cost} a month", cost=network.money(lane.flow.cost)),
        ]
        ends = [lane.origin.point[::-1], lane.destination.point[::-1]]
        yield _feature("LineString", ends, style=style, lines=lines)


def _customers(network: Network, lanes: list[LaneDetail], size: float) -> Iterator[Feature]:
    deliveries = sorted((x for x in lanes if not x.inbound), key=lambda x: x.flow.quantity)
    main_dc = {lane.destination.id: lane.dc_id for lane in deliveries}
    largest = max((customer.demand for customer in network.customers), default=0.0) or 1.0
    for customer in (c for c in network.customers if c.point):
        share, dc = customer.demand / largest, main_dc.get(customer.id)
        style = {
            "radius": round(size * max(4.0, 13 * math.sqrt(share)), 1),
            "fillColor": dc_colour(network, dc) if dc else NEUTRAL,
            "fillOpacity": 1,
            "color": "#FFFFFF",
            "weight": 1.5 * size,
        }
        lines = [_("{units} units a month", units=customer.demand)]
        yield _point(customer, "customer", round(4 - share, 3), lines, style=style)


def _dcs(network: Network, plan: Plan | None) -> Iterator[Feature]:
    loads = plan.loads() if plan else {}
    for dc in (dc for dc in network.dcs if dc.point):
        is_open = plan is None or dc.id in loads
        lines = [] if is_open else [_("Not opened")]
        if dc.id in loads:
            lines.append(_("{units} units a month", units=loads[dc.id]))
        if math.isfinite(dc.capacity):
            lines.append(_("Capacity: {units} units", units=dc.capacity))
        lines.append(_("Investment: {cost}", cost=network.money(dc.investment)))
        kind, rank = ("open", 1) if is_open else ("closed", 2)
        yield _point(dc, kind, rank, lines, colour=dc_colour(network, dc.id))
