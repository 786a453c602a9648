"""How much demand can grow before a set of DCs can no longer serve it."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.diagnosis.checks import lane_limits
from ...optimize.plan import Plan
from ...optimize.runtime.process import WorkerError
from ...optimize.solving import run_in_worker
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ..entry_points import most_demand

LITTLE_ROOM = 10.0  # percent
MOST_SECONDS = 1.5
MOST_LANES_MODELLED = 5000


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
    times = _most_by_arithmetic(network)
    if math.isinf(times):
        return Room(math.inf, exact=not _count_is_limited(network))
    if _only_totals_bind(network, times):
        return Room(100 * (times - 1))
    lanes = sum(dc.status != "closed" for dc in network.dcs) * len(network.customers)
    if lanes > MOST_LANES_MODELLED:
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


def _most_by_arithmetic(network: Network) -> float:
    """No plan serves more than this multiple of demand."""
    inbound, outbound = network.inbound, network.outbound
    made = np.array([plant.capacity for plant in network.plants])
    held = np.array([0.0 if dc.status == "closed" else dc.capacity for dc in network.dcs])
    supply = np.where(inbound.usable, np.minimum(lane_limits(inbound), made[:, None]), 0.0)
    through = np.minimum(held, supply.sum(axis=0))
    offers = np.where(outbound.usable, np.minimum(lane_limits(outbound), through[:, None]), 0.0)
    most = offers.max(axis=0) if network.settings.single_sourcing else offers.sum(axis=0)
    demand = np.array([customer.demand for customer in network.customers])
    each = (most[demand > 0] / demand[demand > 0]).min()
    return float(min(each, min(made.sum(), through.sum()) / network.total_demand))


def _count_is_limited(network: Network) -> bool:
    undecided = any(dc.status == "candidate" for dc in network.dcs)
    return undecided and network.settings.max_open is not None


def _only_totals_bind(network: Network, times: float) -> bool:
    """True if every lane can carry all that could be asked of it, so that totals decide."""
    rules = network.settings
    if rules.single_sourcing or rules.whole_units or _count_is_limited(network):
        return False
    held = np.array([0.0 if dc.status == "closed" else dc.capacity for dc in network.dcs])
    made = np.array([plant.capacity for plant in network.plants])
    demand = np.array([customer.demand for customer in network.customers]) * times
    asked = (
        (network.inbound, np.minimum(np.minimum.outer(made, held), demand.sum())),
        (network.outbound, np.minimum.outer(held, demand)),
    )
    return all((np.where(leg.usable, lane_limits(leg), 0.0) >= most).all() for leg, most in asked)


@lru_cache(maxsize=32)
def _modelled_room(network: Network, most_times: float) -> Room:
    try:
        times, exact = run_in_worker(
            most_demand,
            network,
            most_times,
            MOST_SECONDS,
            time_limit=MOST_SECONDS + 1,
        )
    except WorkerError:
        times, exact = most_times, False
    return Room(100 * (times - 1), exact)
