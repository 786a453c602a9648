"""How much demand can grow before a set of DCs can no longer serve it."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.runtime.process import WorkerError
from ...optimize.solving import run_in_worker
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ..entry_points import most_demand
from .room_bounds import MOST_TIMES, as_it_grows, most_by_arithmetic, only_totals_bind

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
    instance, is_exact = as_it_grows(network)
    times = most_by_arithmetic(instance)
    if only_totals_bind(instance, times):
        room = Room(100 * (times - 1))
    elif instance.outbound.km[~instance.never_open].size > MOST_LANES_MODELLED:
        room = Room(100 * (times - 1), exact=False)
    else:
        room = _modelled_room(network, times)
    return Room(room.percent, room.exact and is_exact)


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


@lru_cache(maxsize=32)
def _modelled_room(network: Network, most_times: float) -> Room:
    tried = min(most_times, MOST_TIMES)
    try:
        times, exact = run_in_worker(
            most_demand, network, tried, MOST_SECONDS, time_limit=MOST_SECONDS + 1
        )
    except WorkerError:
        times, exact = tried, False
    if times >= tried * (1 - 1e-9):
        times, exact = most_times, exact and (tried == most_times or math.isinf(most_times))
    return Room(100 * (times - 1), exact)
