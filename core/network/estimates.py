"""How far to trust km that are estimated from straight lines, where there is no road data."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..geo.sea import crosses_sea
from ..text.messages import Message, msg, some_of
from .network import Network
from .places import straight_km
from .settings import SETTINGS

FEWEST_LANES = 3
SHORTEST_KM = 3  # on a shorter line, the error in the points outweighs the bends in the road
WIDEST_ERROR = 0.35  # typed km that fit any factor worse than this are not road km
MOST_LANES_CHECKED = 2000  # of each leg: those to a place from its nearest origins


@dataclass(frozen=True)
class RoadFactor:
    factor: float
    lanes: int  # typed ones that it rests on
    error: float  # half of those lanes are estimated to within this share


def fitted_road_factor(network: Network) -> RoadFactor | None:
    """The median of typed km over straight km, which a slip or a ferry cannot pull away."""
    pairs = [(leg.typed.km, leg.origins, leg.destinations) for leg in network.legs.values()]
    if len(network.between):
        shops = network.customers
        pairs.append((np.triu(network.between.matrix(len(shops))), shops, shops))
    ratios = []
    for typed, origins, ends in pairs:
        straight = straight_km(origins, ends)
        real = np.outer([not p.stand_in for p in origins], [not p.stand_in for p in ends])
        telling = real.astype(bool) & (typed > 0) & (straight >= SHORTEST_KM)
        ratios.append(typed[telling] / straight[telling])
    if len(ratio := np.concatenate(ratios)) < FEWEST_LANES:
        return None
    factor = round(float(np.median(ratio)), 2)
    error = float(np.median(np.abs(factor / ratio - 1)))
    # No road is shorter than the straight line.
    if error > WIDEST_ERROR or not 1 <= factor <= SETTINGS["road_factor"].highest:
        return None
    return RoadFactor(factor, len(ratio), error)


@lru_cache(maxsize=4)
def sea_warning(network: Network) -> Message | None:
    labels, starts, ends = [], [], []
    for leg in network.legs.values():
        matters = leg.estimated & (leg.drivable | (leg.usable & ~leg.unit_priced))
        if not matters.any():
            continue
        km = np.where(leg.usable | leg.drivable, leg.km, np.inf)
        nearest = np.argsort(km, axis=0)[: max(1, MOST_LANES_CHECKED // km.shape[1])]
        for rows in nearest.tolist():
            for column, row in enumerate(rows):
                if matters[row, column]:
                    labels.append((leg, row, column))
                    starts.append(leg.origins[row].point)
                    ends.append(leg.destinations[column].point)
    crossing = np.flatnonzero(crosses_sea(np.array(starts), np.array(ends)))
    if not len(crossing):
        return None
    return msg(
        "These km are estimated along a straight line that crosses the sea, so the real trip "
        "may be far longer: {lanes}. Type their km, or get road distances.",
        lanes=some_of(
            [leg.label(row, column) for leg, row, column in (labels[n] for n in crossing)], 4
        ),
    )
