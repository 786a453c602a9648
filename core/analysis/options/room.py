"""How much demand can grow before a set of DCs can no longer serve it."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.instance.compile import compile_request
from ...optimize.instance.instance import Instance
from ...optimize.mip import rules
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...optimize.runtime.process import WorkerError
from ...optimize.solving import run_in_worker
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ..entry_points import most_demand

LITTLE_ROOM = 10.0  # percent
MOST_SECONDS = 1.5
MOST_LANES_MODELLED = 5000
MOST_TIMES_MODELLED = 1000.0  # a network that can take this much has no limit


@dataclass(frozen=True)
class Room:
    """Growth in percent, at all customers alike. Unless `exact`, the true room may be less."""

    percent: float
    exact: bool = True

    @property
    def figure(self) -> Message | Percent:
        if math.isinf(self.percent):
            return msg("no limit")
        points = Percent(self.percent)
        return points if self.exact else msg("at most {percent}", percent=points)


def demand_room(network: Network, open_dcs: Collection[str] | None = None) -> Room:
    """With these DCs open, or by default with whichever the rules allow."""
    if open_dcs is not None:
        network = with_open_dcs(network, open_dcs)
    if not network.total_demand:
        return Room(math.inf)
    instance = compile_request(Request(network))
    times = _most_by_arithmetic(instance)
    if _only_totals_bind(instance, times):
        return Room(100 * (times - 1))
    if instance.outbound.km[~instance.never_open].size > MOST_LANES_MODELLED:
        return Room(100 * (times - 1), exact=False)
    return _modelled_room(network, times)


def room_sentence(network: Network, room: Room) -> Message:
    if math.isinf(room.percent):
        return msg("No capacity limits the growth of demand with these DCs.")
    if room.percent < 0.005:
        return msg("These DCs have no room for demand to grow.")
    return msg(
        "These DCs can take {growth} more demand, up to {units} units a month.",
        growth=room.figure,
        units=round(network.total_demand * (1 + room.percent / 100), 1),
    )


def room_warning(network: Network, plan: Plan) -> Message | None:
    """Arithmetic on most networks; otherwise one small model, for a second or two at most."""
    if not plan.found:
        return None
    room = demand_room(network, plan.open_dcs)
    if room.percent >= LITTLE_ROOM:
        return None
    return msg("Little room to grow. {room}", room=room_sentence(network, room))


def _most_by_arithmetic(instance: Instance) -> float:
    """No plan serves more than this multiple of demand."""
    inbound, outbound, made = instance.inbound, instance.outbound, instance.plant_limit
    supply = np.where(inbound.usable, np.minimum(inbound.most, made), 0.0).sum(axis=1)
    through = np.where(instance.never_open, 0.0, np.minimum(instance.dc_limit, supply))
    offers = np.where(outbound.usable, np.minimum(outbound.most, through[:, None]), 0.0)
    most = offers.max(axis=0) if instance.single_sourcing else offers.sum(axis=0)
    each = (most[instance.demand > 0] / instance.demand[instance.demand > 0]).min()
    return float(min(each, min(made.sum(), through.sum()) / instance.total_demand))


def _only_totals_bind(instance: Instance, times: float) -> bool:
    """True if all DCs may open and every lane can carry all that could be asked of it."""
    live, unlimited = ~instance.never_open, math.isinf(times)
    harmless = [*rules.ON_OPENING, *[rules.single_source] * unlimited]
    if not (rules.may_open(instance, live) and rules.no_rules_but(instance, *harmless)):
        return False
    if unlimited or instance.whole_units:
        return unlimited
    held, demand = np.where(live, instance.dc_limit, 0.0), instance.demand * times
    asked = (
        (instance.inbound, np.minimum(np.minimum.outer(held, instance.plant_limit), demand.sum())),
        (instance.outbound, np.minimum.outer(held, demand)),
    )
    return all((np.where(arcs.usable, arcs.most, 0.0) >= most).all() for arcs, most in asked)


@lru_cache(maxsize=32)
def _modelled_room(network: Network, most_times: float) -> Room:
    tried = min(most_times, MOST_TIMES_MODELLED)
    try:
        times, exact = run_in_worker(
            most_demand, network, tried, MOST_SECONDS, time_limit=MOST_SECONDS + 1
        )
    except WorkerError:
        times, exact = tried, False
    if times >= tried * (1 - 1e-9):
        times, exact = most_times, exact and (tried == most_times or math.isinf(most_times))
    return Room(100 * (times - 1), exact)
