"""Which of OpenStreetMap's ways a delivery vehicle may take, which way, and how fast."""

from functools import cache
from typing import NamedTuple, Protocol

# km/h. They only choose between routes, so it is their ratios that matter.
SPEEDS = {
    "motorway": 90,
    "trunk": 70,
    "primary": 60,
    "secondary": 52,
    "tertiary": 42,
    "motorway_link": 45,
    "trunk_link": 40,
    "primary_link": 35,
    "secondary_link": 30,
    "tertiary_link": 25,
    "unclassified": 30,
    "road": 25,
    "residential": 24,
    "living_street": 10,
    "service": 12,
    "track": 5,
    "ferry": 12,  # with the wait to board
}
MAIN, THROUGH, LOCAL = range(3)
_RANKS = dict.fromkeys(("motorway", "trunk", "primary", "secondary", "ferry"), MAIN) | {
    "tertiary": THROUGH,
    "unclassified": THROUGH,
}
TAGS = (*(("highway", kind) for kind in SPEEDS if kind != "ferry"), ("route", "ferry"))
_ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific rules
_CLOSED = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "military"}
_FOR_VISITORS = {"private", "destination", "delivery", "customers", "permit"}
VISITORS_SLOWER = 3  # so that such a road is taken to reach a place on it, and not as a short cut


class Tags(Protocol):
    def get(self, key: str, default: str, /) -> str | None: ...

    def __len__(self) -> int: ...


class Road(NamedTuple):
    speed: float
    forward: bool
    backward: bool
    rank: int
    has_frontage: bool  # a place can be on it, as it cannot on a toll road or a ferry


def road_of(tags: Tags) -> Road | None:
    # Most of a map's millions of roads have one tag, and each look-up is a call into osmium.
    if len(tags) == 1 and (kind := tags.get("highway", "")):
        return _plain_road(kind)
    return _road(tags)


@cache
def _plain_road(kind: str) -> Road | None:
    return _road({"highway": kind})


def _road(tags: Tags) -> Road | None:
    kind = "ferry" if tags.get("route", "") == "ferry" else tags.get("highway", "") or ""
    access = next(filter(None, (tags.get(key, "") for key in _ACCESS)), "")
    if access in _CLOSED or (
        kind == "ferry" and not access and tags.get("foot", "") == "designated"
    ):
        return None
    speed = float(SPEEDS[kind])
    if (limit := tags.get("maxspeed", "") or "").isdecimal() and len(limit) < 4 and int(limit):
        speed = min(speed, 0.9 * int(limit))
    if access in _FOR_VISITORS:
        speed /= VISITORS_SLOWER
    oneway = tags.get("oneway", "")
    if not oneway and (
        kind == "motorway" or tags.get("junction", "") in ("roundabout", "circular")
    ):
        oneway = "yes"
    return Road(
        speed,
        forward=oneway not in ("-1", "reverse"),
        backward=oneway not in ("yes", "true", "1"),
        rank=_RANKS.get(kind.removesuffix("_link"), LOCAL),
        has_frontage=kind not in ("motorway", "motorway_link", "ferry"),
    )
