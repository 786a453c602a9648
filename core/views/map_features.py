"""A network and its plan as GeoJSON features, each with its style and tooltip lines."""

import math
from collections.abc import Iterator
from typing import Any

from ..network.network import Network
from ..network.places import Place
from ..optimize.plan import Plan
from ..reports.lane_details import LaneDetail, lane_details, priced_as
from ..text.messages import _
from .map_overlay import Feature, feature
from .palette import NEUTRAL, dc_colours

CROWDED = 150  # past this many customers, marks and lines are drawn finer


def map_features(network: Network, plan: Plan | None) -> list[Feature]:
    """Places without coordinates, and their flows, are left out."""
    lanes = lane_details(network, plan) if plan else []
    size = 0.45 if len(network.customers) > CROWDED else 1.0
    colours = dc_colours(network, plan.open_dcs if plan else [dc.id for dc in network.dcs])
    return [
        *_flows(network, lanes, colours, size),
        *_customers(network, lanes, colours, size),
        *_dcs(network, plan, colours),
        *(_point(p, "plant", 1, [_("Plant")]) for p in network.plants if p.point),
    ]


def map_legend(features: list[Feature], *, decided: bool) -> list[tuple[str, str]]:
    """Only what is on the map."""
    meanings = {
        "plant": _("Plant"),
        "open": _("Open DC") if decided else _("DC"),
        "closed": _("Not opened"),
        "site": _("Suggested site"),
        "doubt": _("Not sure"),
        "choice": _("Could be here"),
        "customer": _("Customer (size = demand)"),
        "supply": _("Supply"),
        "delivery": _("Delivery (width = units)"),
    }
    drawn = {entry["properties"]["kind"] for entry in features}
    return [(kind, text) for kind, text in meanings.items() if kind in drawn]


def _point(place: Place, kind: str, rank: float, lines: list[str], **look: Any) -> Feature:
    """The lower its `rank`, the sooner a place gets room for its name."""
    caveat = [_("Stand-in point")] if place.stand_in else []
    where, lines = [place.longitude, place.latitude], [place.label, *lines, *caveat]
    return feature("Point", where, kind=kind, rank=rank, lines=lines, **look)


def _flows(
    network: Network, lanes: list[LaneDetail], colours: dict[str, str], size: float
) -> Iterator[Feature]:
    largest = max((lane.flow.quantity for lane in lanes), default=1.0)
    for lane in lanes:
        if not (lane.origin.point and lane.destination.point):
            continue
        style = {
            "color": colours[lane.dc_id],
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
        yield feature(
            "LineString",
            ends,
            kind="supply" if lane.inbound else "delivery",
            style=style,
            lines=lines,
        )


def _customers(
    network: Network, lanes: list[LaneDetail], colours: dict[str, str], size: float
) -> Iterator[Feature]:
    deliveries = sorted((x for x in lanes if not x.inbound), key=lambda x: x.flow.quantity)
    main_dc = {lane.destination.id: lane.dc_id for lane in deliveries}
    largest = max((customer.demand for customer in network.customers), default=0.0) or 1.0
    for customer in (c for c in network.customers if c.point):
        share, dc = customer.demand / largest, main_dc.get(customer.id)
        style = {
            "radius": round(size * max(4.0, 13 * math.sqrt(share)), 1),
            "fillColor": colours[dc] if dc else NEUTRAL,
            "fillOpacity": 1,
            "color": "#FFFFFF",
            "weight": 1.5 * size,
            "className": "shop",
        }
        lines = [_("{units} units a month", units=customer.demand)]
        yield _point(customer, "customer", round(4 - share, 3), lines, style=style)


def _dcs(network: Network, plan: Plan | None, colours: dict[str, str]) -> Iterator[Feature]:
    """A DC that stays shut is left out where an open one, or another size, is on its spot."""
    loads = plan.loads() if plan else {}
    spots = {dc.point for dc in network.dcs if dc.id in colours}
    for dc in sorted((dc for dc in network.dcs if dc.point), key=lambda dc: dc.id in colours):
        is_open = dc.id in colours
        if not is_open and dc.point in spots:
            continue
        spots.add(dc.point)
        lines = [] if is_open else [_("Not opened")]
        if dc.id in loads:
            lines.append(_("{units} units a month", units=loads[dc.id]))
        if math.isfinite(dc.capacity):
            lines.append(_("Capacity: {units} units", units=dc.capacity))
        lines.append(_("Investment: {cost}", cost=network.money(dc.investment)))
        kind, rank = ("open", 0.5 if plan else 1.5) if is_open else ("closed", 2)
        yield _point(dc, kind, rank, lines, colour=colours.get(dc.id))
