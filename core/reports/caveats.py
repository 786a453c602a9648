"""What the owner should know before trusting a plan."""

import math
from collections import defaultdict
from itertools import pairwise

from ..network.checks.warnings import doubts
from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import Message, counted, msg, some_of
from ..text.numbers import Percent
from .lane_details import LaneDetail, lane_details

MOSTLY_EMPTY = 0.5  # two such loads fit in one vehicle
TELLING_SHARE = 0.2  # of the delivery bill: less than this will hardly move a DC


def plan_warnings(network: Network, plan: Plan) -> list[Message]:
    """All that may make the advice wrong, from the data and from the plan."""
    empty = empty_vehicles(network, plan)
    return [*(doubt.message for doubt in doubts(network)), *([empty] if empty else [])]


def empty_vehicles(network: Network, plan: Plan) -> Message | None:
    """Pricing a trip for each shop pulls DCs towards shops that one round could serve.

    Today's plan counts too: the saving is measured against it.
    """
    if network.fleet:
        return None
    lanes = _shareable(network, plan) or (_shareable(network, plan.today) if plan.today else [])
    if not lanes:
        return None
    room = math.fsum(lane.payload * lane.terms.shipments for lane in lanes)
    return msg(
        "{count} deliveries are each priced as a whole vehicle, but fill only {full} of it. "
        "If one vehicle calls at several shops on a trip, the advice may change: "
        "add your own vehicles to plan rounds.",
        count=len(lanes),
        full=Percent(100 * math.fsum(lane.flow.quantity for lane in lanes) / room, 0),
    )


def _shareable(network: Network, plan: Plan) -> list[LaneDetail]:
    """Mostly empty vehicles that leave one origin, if they are a telling part of the bill."""
    by_origin = defaultdict(list)
    for lane in lane_details(network, plan):
        if lane.delivers and lane.shipment < MOSTLY_EMPTY * lane.payload:
            by_origin[lane.flow.leg, lane.flow.origin].append(lane)
    lanes = [lane for group in by_origin.values() if len(group) > 1 for lane in group]
    bill = math.fsum(flow.cost for flow in plan.deliveries)
    return lanes if math.fsum(lane.flow.cost for lane in lanes) > TELLING_SHARE * bill else []


def data_caveats(network: Network, plan: Plan) -> list[Message]:
    """Where the answer or its map rests on something that the owner did not measure."""
    caveats = []
    lanes = lane_details(network, plan)
    if estimated := sum(
        lane.estimated and not (lane.unit_priced or lane.flow.by_round) for lane in lanes
    ):
        caveats.append(
            counted(
                "{count} lane in this plan has an estimated distance.",
                "{count} lanes in this plan have estimated distances.",
                estimated,
            )
        )
    if _rounds_are_estimated(network, plan):
        caveats.append(msg("The rounds' km are partly estimated from straight lines."))
    places = (*network.plants, *network.dcs, *network.customers)
    if stand_ins := [place.label for place in places if place.stand_in and place.point]:
        caveats.append(
            msg(
                "The real location of {names} is unknown: the point on the map is a stand-in.",
                names=some_of(stand_ins),
            )
        )
    return caveats


def _rounds_are_estimated(network: Network, plan: Plan) -> bool:
    if not plan.rounds:
        return False
    typed = network.between.matrix(len(network.customers))
    for trip in plan.rounds:
        leg = network.legs[trip.leg]
        stops = [leg.destination_index[stop.customer] for stop in trip.stops]
        ends = leg.estimated[leg.origin_index[trip.origin], [stops[0], stops[-1]]]
        if ends.any() or any(math.isnan(typed[hop]) for hop in pairwise(stops)):
            return True
    return False
