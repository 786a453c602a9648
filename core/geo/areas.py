"""Which places lie in an area that a price list names. Nothing here guesses at a misspelling."""

from collections.abc import Sequence
from functools import lru_cache

from .address import Role, parse_address
from .distances import Point
from .finder import MOST_CHARACTERS, Found, find_each
from .gazetteer import CITY, DISTRICT, LEVELS, PROVINCE, REGENCY, VILLAGE, gazetteer, nearest_number
from .readings import readings
from .spelling import key, tokens

Place = tuple[str, Point | None]  # an address, and where the place is

RANKS = {PROVINCE: 20, REGENCY: 40, CITY: 40, DISTRICT: 60, VILLAGE: 80}
TITLED = 5  # "Kota Serang" says more than "Serang"
# Jakarta lies within Jabodetabek, which in turn is more exact than Banten or Jawa Barat.
ISLAND, CONURBATION, JAKARTA = 10, 28, 30
_JADETABEK = "Provinsi Jakarta|Kota Depok|Tangerang|Tangsel|Bekasi"
_GROUPS = {
    "jabodetabek": f"{_JADETABEK}|Bogor",
    "jabotabek": f"{_JADETABEK}|Bogor",
    "jadetabek": _JADETABEK,
    "bodetabek": "Bogor|Kota Depok|Tangerang|Tangsel|Bekasi",
    "tangerangraya": "Tangerang|Tangsel",
    "bandungraya": "Bandung|Bandung Barat|Kota Cimahi",
}
# Beside the provinces that bear the island's name.
_ISLANDS = {
    "jawa": ("Jawa", "Banten", "Daerah"),
    "sumatera": ("Sumatera", "Aceh", "Riau", "Jambi", "Bengkulu", "Lampung"),
    "kalimantan": ("Kalimantan",),
    "sulawesi": ("Sulawesi", "Gorontalo"),
}
FARTHEST_KM = 30  # a point with no village or city this near is in no known area
MOST_REMEMBERED = 50_000

_remembered: dict[Place, tuple[int, ...]] = {}


def is_area(text: str) -> bool:
    return bool(_named(text))


def area_level(text: str) -> str | None:
    """The largest kind of area that has exactly this name."""
    levels = [int(gazetteer().level[number]) for number in _named(text)]
    return LEVELS[min(levels)] if levels else None


def area_ranks(text: str, places: Sequence[Place]) -> list[int]:
    """For each place 0 if it is outside the area, else more the more exact the area is."""
    named = _named(text)
    if not named:
        return [0] * len(places)
    return [max((named.get(n, 0) for n in chain), default=0) for chain in _areas_of(places)]


@lru_cache(maxsize=20_000)
def _named(text: str) -> dict[int, int]:
    """The areas that a text names in full, and the rank of each."""
    if len(text) > MOST_CHARACTERS:
        return {}
    areas = gazetteer()
    name = key(tokens(text))
    if name in _GROUPS:
        return {n: CONURBATION for member in _GROUPS[name].split("|") for n in _named(member)}
    if starts := _ISLANDS.get(name.removeprefix("pulau")):
        return {
            n: ISLAND for n in areas.numbers(PROVINCE).tolist() if areas.names[n].startswith(starts)
        }
    address = parse_address(text)
    needed = sum(
        1 << n
        for n, word in enumerate(address.words)
        if word.role is not Role.NONE or not word.text.isalpha() or len(word.text) == 1
    )
    ranks = {}
    for way in readings(address, {}):
        own, said = way.mentions.get(way.number), way.mentions.values()
        level = int(areas.level[way.number])
        if not own or needed & ~way.words:
            continue
        if any(m.role is not Role.PLAIN or (m.title and not m.fits) for m in said):
            continue
        if own.kind == "loose" and level == REGENCY:  # a capital is not its whole regency
            continue
        rank = (
            JAKARTA if level == PROVINCE and "Jakarta" in areas.names[way.number] else RANKS[level]
        )
        ranks[way.number] = rank + TITLED * own.fits + len(said) - (own.kind == "loose") - 1
    # A name means the largest kind of area that bears it, and not its namesake villages.
    for levels in ((PROVINCE, REGENCY), (DISTRICT,), (VILLAGE, CITY)):
        if kept := {n: rank for n, rank in ranks.items() if areas.level[n] in levels}:
            return kept | {n: rank for n, rank in ranks.items() if areas.level[n] == CITY}
    return {}


def _areas_of(places: Sequence[Place]) -> list[tuple[int, ...]]:
    """Remembered, since every price list asks about the same places. New ones go in one batch."""
    known = {place: _remembered.get(place) for place in places}
    if new := [place for place, chain in known.items() if chain is None]:
        if len(_remembered) > MOST_REMEMBERED:
            _remembered.clear()
        for place, found in zip(new, find_each(new), strict=True):
            known[place] = _remembered[place] = _chain(found, place[1])
    return [known[place] or () for place in places]


def _chain(found: Found, point: Point | None) -> tuple[int, ...]:
    """A sure address rules. The point adds the smaller areas where the two agree."""
    chains = gazetteer().chains
    by_point: tuple[int, ...] = ()
    if point:
        number, km = nearest_number(point)
        by_point = chains[number] if km <= FARTHEST_KM else ()
    if found.sure and found.matches[0].number not in by_point:
        return chains[found.matches[0].number]
    return by_point
