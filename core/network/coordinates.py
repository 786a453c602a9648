"""Reads a point from pasted text, and notices latitude and longitude typed the wrong way round."""

import re
from collections.abc import Sequence
from statistics import median
from urllib.parse import unquote_plus

from ..geo.distances import Point, great_circle_km
from ..geo.finder import Found, find_places
from ..geo.gazetteer import Area
from ..text.faults import InputError
from ..text.messages import msg
from .network import Network
from .places import Place

_NUMBER = r"([-+]?\d{1,3}(?:\.\d+)?)"
# In a Google Maps address only these mark the pin: what follows "@" is the middle of the view.
_IN_AN_ADDRESS = (
    rf".*!3d{_NUMBER}!4d{_NUMBER}",
    rf"(?:[?&](?:q|query|destination|daddr)=(?:loc:)?|/place/|/search/|geo:){_NUMBER},\s*{_NUMBER}",
)
_PAIRS = (
    rf"{_NUMBER}°?\s*[,;\s]\s*{_NUMBER}°?",
    r"([-+]?\d{1,3}(?:,\d+)?)°?(?:\s*;\s*|,?\s+)([-+]?\d{1,3}(?:,\d+)?)°?",
    r"([-+]?\d{1,3},\d+),([-+]?\d{1,3},\d+)",
)
_PART = r"(\d+(?:[.,]\d+)?)"
_WITH_COMPASS = re.compile(
    rf"{_PART}\s*[°º]?\s*(?:{_PART}\s*['′’]\s*)?(?:{_PART}\s*(?:[\"″”]|'')\s*)?"
    r"(LS|LU|BT|BB|[NSEWUTB])(?![A-Z])"
)
_SOUTH_OR_NORTH = {"S": -1, "LS": -1, "N": 1, "U": 1, "LU": 1}
_WEST_OR_EAST = {"W": -1, "B": -1, "BB": -1, "E": 1, "T": 1, "BT": 1}
_LOOKS_LIKE_A_POINT = re.compile(
    r"://|geo:|google\.|goo\.gl|\d ?[°º]|^(?!\d{5}$)[-−+(\d][-−+\d\s.,;()]*$"
)
LONGEST_LINK = 2000
FAR_KM = 1000


def parse_point(pasted: str) -> Point:
    """From "-6.02, 106.06", "6°01'S 106°04'E" or a Google Maps address. Nothing is fetched."""
    text = pasted.replace("−", "-").strip().strip("()")
    is_address = bool(re.search(r"://|geo:|google\.|goo\.gl", text))
    matches = (
        (re.search(pattern, unquote_plus(text)) for pattern in _IN_AN_ADDRESS)
        if is_address
        else (re.fullmatch(pattern, text) for pattern in _PAIRS)
    )
    if match := next(filter(None, matches), None):
        latitude, longitude = (float(part.replace(",", ".")) for part in match.groups())
    elif not is_address and (point := _from_compass(text)):
        latitude, longitude = point
    elif is_address:
        problem = msg(
            "This maps link has no pin in it. Open it, press and hold the place on the map, "
            "and paste the two numbers that appear."
        )
        raise InputError([problem])
    else:
        raise InputError([msg("These are not coordinates. Type them like -6.02, 106.06.")])
    if abs(longitude) <= 90 < abs(latitude) <= 180:
        swapped = f"{longitude}, {latitude}"
        problem = msg("Latitude and longitude look swapped. Try {swapped}.", swapped=swapped)
        raise InputError([problem])
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError([msg("These are not coordinates. Type them like -6.02, 106.06.")])
    return latitude, longitude


def look_up(text: str, near: Sequence[Point] = ()) -> Found:
    """What one box takes: an address, coordinates or a Google Maps address."""
    if not _LOOKS_LIKE_A_POINT.search(text := text.strip()[:LONGEST_LINK]):
        return find_places([text], near)[0]
    point = parse_point(text)
    label = f"{point[0]:.5f}, {point[1]:.5f}"
    return Found(text, True, (Area(label, label, "exact", point),))


def known_points(network: Network) -> list[Point]:
    places = (*network.plants, *network.dcs, *network.customers)
    return [place.point for place in places if place.point and not place.stand_in]


def _from_compass(text: str) -> Point | None:
    latitudes, longitudes = [], []
    for *parts, side in _WITH_COMPASS.findall(text.upper()):
        size = sum(float(p.replace(",", ".")) / 60**n for n, p in enumerate(parts) if p)
        if side in _SOUTH_OR_NORTH:
            latitudes.append(round(size * _SOUTH_OR_NORTH[side], 7))
        else:
            longitudes.append(round(size * _WEST_OR_EAST[side], 7))
    return (latitudes[0], longitudes[0]) if len(latitudes) == len(longitudes) == 1 else None


def misplaced(network: Network) -> list[tuple[str, Place, Point]]:
    """Places far from the rest that a swap, or a lost minus sign, would bring among them."""
    located = [
        (table, place, place.point)
        for table in ("plants", "dcs", "customers")
        for place in getattr(network, table)
        if place.point
    ]
    if len(located) < 3:
        return []
    latitude, longitude = (median(point[axis] for _, _, point in located) for axis in (0, 1))
    centre = [(latitude, longitude)]
    distances = great_circle_km(centre, [point for *_, point in located])[0]
    far = max(FAR_KM, 5 * median(distances))
    found = []
    for (table, place, (north, east)), km in zip(located, distances, strict=True):
        for guess in ((east, north), (-north, east), (north, -east)) if km > far else ():
            if abs(guess[0]) <= 90 and great_circle_km(centre, [guess])[0, 0] < km / 5:
                found.append((table, place, guess))
                break
    return found
