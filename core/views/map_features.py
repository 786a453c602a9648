"""A network and its plan as GeoJSON features, each with its style and tooltip lines."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ..network.network import Network
from ..network.places import Place
from ..optimize.plan import Plan
from ..reports.columns import pieces_listed
from ..reports.decision import dc_decision
from ..reports.lane_details import lane_details, price_list_name
from ..reports.rounds import origin_of, round_name
from ..text.messages import _, as_text, counted, some_of
from .map_overlay import Feature, Mark, Overlay, feature
from .palette import NEUTRAL, SERIES, dc_colours, flow_colour, round_colours

LINES = {"inbound": "supply", "outbound": "delivery", "direct": "direct"}
MOST_ROUNDS_NUMBERED = 99
CROWDED = 150  # past this many customers, marks and lines are drawn finer


def map_features(network: Network, plan: Plan | None) -> list[Feature]:
    """Places without coordinates, and their flows, are left out."""
    size = 0.45 if len(network.customers) > CROWDED else 1.0
    colours = dc_colours(network, plan.open_dcs if plan else [dc.id for dc in network.dcs])
    return [
        *(_flows(network, plan, colours, size) if plan else ()),
        *(_rounds(network, plan, size) if plan else ()),
        *_customers(network, _served_in(network, plan, colours) if plan else {}, size),
        *_dcs(network, plan, colours),
        *(_point(plant, "plant", 1, [_("Plant")]) for plant in network.plants if plant.point),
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
        "direct": _("Straight from the plant"),
        "round": _("Round"),
    }
    drawn = {entry["properties"]["kind"] for entry in features}
    return [(kind, text) for kind, text in meanings.items() if kind in drawn]


def round_numbers(network: Network, plan: Plan) -> Overlay:
    """Each round's number at its farthest stop, where rounds lie most apart."""
    marks = []
    for number, trip in enumerate(plan.rounds[:MOST_ROUNDS_NUMBERED], 1):
        points = [point for s in trip.stops if (point := network.customer(s.customer).point)]
        if points:
            origin = origin_of(network, trip).point or points[0]
            farthest = max(points, key=partial(math.dist, origin))
            marks.append(Mark(farthest, str(round_name(number)), (), "number", str(number)))
    return Overlay(tuple(marks))


def one_round(network: Network, plan: Plan, number: int) -> tuple[Plan, Overlay]:
    """The plan with only this round's deliveries, and its stops numbered in order."""
    trip = plan.rounds[number - 1]
    origin = origin_of(network, trip)
    marks = [Mark(origin.point, origin.label, kind="start")] if origin.point else []
    for order, stop in enumerate(trip.stops, 1):
        shop, drop = network.customer(stop.customer), _("{units} units", units=stop.quantity)
        if shop.point:
            marks.append(Mark(shop.point, shop.label, (shop.address, drop), "stop", str(order)))
    alone = replace(plan, inbound=(), rounds=(trip,))
    kept: dict[str, Any] = {
        leg: tuple(flow for flow in plan.flows[leg] if flow.by_round)
        for leg in ("outbound", "direct")
    }
    return replace(alone, **kept), Overlay(tuple(marks), focus=True)


def _point(place: Place, kind: str, rank: float, lines: list[str], **look: Any) -> Feature:
    """The lower its `rank`, the sooner a place gets room for its name. Up to 1, it always does."""
    caveat = _("Stand-in point") if place.stand_in else ""
    lines = [place.label, *filter(None, (place.address, *lines, caveat))]
    where = [place.longitude, place.latitude]
    return feature("Point", where, kind=kind, rank=rank, lines=lines, **look)


def _flows(network: Network, plan: Plan, colours: dict[str, str], size: float) -> Iterator[Feature]:
    lanes = lane_details(network, plan)
    largest = max((lane.flow.quantity for lane in lanes), default=1.0)
    widest = 3.0 if plan.rounds else 6.5  # rounds are thin lines, and must not be buried
    for lane in lanes:
        if not (lane.origin.point and lane.destination.point):
            continue
        style = {
            "color": flow_colour(lane.flow, colours),
            "weight": round(size * (1.5 + widest * lane.flow.quantity / largest), 1),
            "opacity": 0.85 if lane.delivers else 0.55,
            "dashArray": None if lane.delivers else "9 7",
            "lineCap": "butt",
            "className": "flow",
        }
        carrier, pricing = price_list_name(lane.quote.tariff), lane.pricing(network)
        lines = [
            lane.name,
            _("{units} units a month", units=lane.flow.quantity),
            as_text(some_of(pieces_listed(network, dict(lane.flow.products)))),
            lane.km_text,
            f"{carrier}: {pricing}" if carrier else str(pricing),
            _("{cost} a month", cost=network.money(lane.flow.cost)),
        ]
        ends = [lane.origin.point[::-1], lane.destination.point[::-1]]
        kind = LINES[lane.flow.leg]
        yield feature("LineString", ends, kind=kind, style=style, lines=list(filter(None, lines)))


def _rounds(network: Network, plan: Plan, size: float) -> Iterator[Feature]:
    for number, (trip, colour) in enumerate(
        zip(plan.rounds, round_colours(network, plan), strict=True), 1
    ):
        origin = origin_of(network, trip)
        places = (origin, *(network.customer(stop.customer) for stop in trip.stops), origin)
        path = [place.point[::-1] for place in places if place.point]
        if len(set(path)) < 2:
            continue
        style = {"color": colour, "weight": 2.4 * size**0.5, "opacity": 0.9, "className": "round"}
        lines = [
            *([str(round_name(number))] if len(plan.rounds) > 1 else []),
            f"{origin.label} · {trip.vehicle}",
            str(counted("{count} stop", "{count} stops", len(trip.stops))),
            _("{units} units", units=trip.load),
            f"{as_text(round(trip.km, 1))} km",
            _("{cost} a trip", cost=network.money(trip.cost)),
        ]
        yield feature("LineString", path, kind="round", style=style, lines=lines, arrows=size == 1)


def _served_in(network: Network, plan: Plan, colours: dict[str, str]) -> dict[str, str]:
    """Each customer takes the colour of its round, or of its largest delivery."""
    carried = sorted((f for f in plan.deliveries if not f.by_round), key=lambda f: f.quantity)
    served = {flow.destination: flow_colour(flow, colours) for flow in carried}
    for trip, colour in zip(plan.rounds, round_colours(network, plan), strict=True):
        served |= {stop.customer: colour for stop in trip.stops}
    return served


def _customers(network: Network, colours: dict[str, str], size: float) -> Iterator[Feature]:
    largest = max((customer.demand for customer in network.customers), default=0.0) or 1.0
    widest = 13 if len(network.customers) <= 20 else 13 * size if size < 1 else 8
    for customer in (c for c in network.customers if c.point):
        share = customer.demand / largest
        style = {
            "radius": round(max(4.0 * size, widest * math.sqrt(share)), 1),
            "fillColor": colours.get(customer.id, NEUTRAL),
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
    few = len(network.dcs) <= len(SERIES)
    for dc in sorted((dc for dc in network.dcs if dc.point), key=lambda dc: dc.id in colours):
        is_open = dc.id in colours
        if not is_open and dc.point in spots:
            continue
        spots.add(dc.point)
        lines = [str(dc_decision(network, dc, plan))] if plan and (dc.today or not is_open) else []
        if dc.id in loads:
            lines.append(_("{units} units a month", units=loads[dc.id]))
        if math.isfinite(dc.capacity):
            lines.append(_("Capacity: {units} units", units=dc.capacity))
        if dc.outlay:
            lines.append(_("Investment: {cost}", cost=network.money(dc.outlay)))
        if dc.monthly_cost:
            lines.append(_("Rent: {cost} a month", cost=network.money(dc.monthly_cost)))
        kind, rank = (
            ("open", 0.5 if plan or few else 1.5) if is_open else ("closed", 1 if dc.today else 2)
        )
        yield _point(dc, kind, rank, lines, colour=colours.get(dc.id))
