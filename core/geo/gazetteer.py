"""Indonesia's areas down to villages, and the world's cities. Read on first use."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from ..text.language import DATA_FOLDER
from .distances import Point, great_circle_km, nearest
from .polygons import Box

FOLDER = DATA_FOLDER / "geography"
PER_DEGREE = 10_000  # points are stored to 11 m
LEVELS = ("country", "province", "regency", "district", "village", "city")
COUNTRY, PROVINCE, REGENCY, DISTRICT, VILLAGE, CITY = range(len(LEVELS))

Level = Literal["province", "regency", "district", "village", "city", "exact"]


@dataclass(frozen=True)
class Area:
    name: str  # "Labuan"; a regency's has its title, "Kabupaten Pandeglang"
    label: str  # "Kec. Labuan, Kab. Pandeglang, Banten", which finds this area again
    level: Level  # "exact" is no area, but coordinates that were typed in its place
    point: Point
    population: int = field(default=0, compare=False)  # below a regency, an even share of it
    number: int = field(default=-1, compare=False, repr=False)  # its row in the gazetteer


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """One row for each area, parents before their children."""

    names: list[str]
    other_names: dict[int, str]  # a regency's capital, or a state's code
    level: NDArray[np.int8]
    chains: list[tuple[int, ...]]  # the area itself, its parent, and so on up to its country
    points: NDArray[np.float64]  # [area, 2]; NaN for one that only qualifies others, as a country
    population: NDArray[np.int32]
    postcode: NDArray[np.int32]  # villages only

    def area(self, number: int) -> Area:
        latitude, longitude = self.points[number].tolist()
        return Area(
            self.names[number],
            ", ".join(self._titled(n) for n in self.chains[number] if n),  # row 0 is Indonesia
            cast(Level, LEVELS[self.level[number]]),
            (latitude, longitude),
            int(self.population[number]),
            number,
        )

    def _titled(self, number: int) -> str:
        name = self.names[number].partition(" (")[0]
        if self.level[number] == DISTRICT:
            return f"Kec. {name}"
        return name.replace("Kabupaten ", "Kab. ").replace("Daerah Khusus Ibukota", "DKI")

    def numbers(self, *levels: int, box: Box = (-90, -180, 90, 180)) -> NDArray[np.intp]:
        inside = ((self.points >= box[:2]) & (self.points <= box[2:])).all(axis=1)
        return np.flatnonzero(inside & np.isin(self.level, levels))


@cache
def gazetteer() -> Gazetteer:
    with np.load(FOLDER / "areas.npz") as stored:
        names = stored["names"].tobytes().decode().split("\n")
        other_names = {}
        for number in [n for n, name in enumerate(names) if "\t" in name]:
            names[number], other_names[number] = names[number].split("\t")
        chains: list[tuple[int, ...]] = []
        for number, parent in enumerate(stored["parent"].tolist()):
            chains.append((number, *chains[parent]) if parent >= 0 else (number,))
        points = np.cumsum(stored["steps"], axis=1).T / PER_DEGREE
        points[~points.any(axis=1)] = np.nan
        level, population, postcode = stored["level"], stored["population"], stored["postcode"]
    return Gazetteer(names, other_names, level, chains, points, population, postcode)


def districts_within(box: Box) -> list[Area]:
    """Those whose point is in (south, west, north, east). Abroad, cities stand in for districts."""
    areas = gazetteer()
    return [areas.area(n) for n in areas.numbers(DISTRICT, CITY, box=box).tolist()]


def districts_near(points: Sequence[Point], km: float) -> list[Area]:
    """Those within `km` of any of the points, nearest first. Abroad, cities."""
    if not len(points):
        return []
    areas = gazetteer()
    numbers = areas.numbers(DISTRICT, CITY)
    away = nearest(areas.points[numbers], points)[1]
    return [areas.area(int(numbers[n])) for n in np.argsort(away)[: np.sum(away <= km)]]


def nearest_area(point: Point, level: Level = "district") -> Area:
    """The area of this level that the nearest village is in. Abroad, the nearest city.

    The gazetteer has points and no borders, so near a border this may be the neighbour.
    """
    areas = gazetteer()
    number = nearest_number(point)[0]
    chain = [n for n in areas.chains[number] if LEVELS[areas.level[n]] == level]
    return areas.area(chain[0] if chain else number)


def nearest_number(point: Point) -> tuple[int, float]:
    """The nearest village, district or city, and its km.

    Districts count so that a place put on a district's own point is found in that district.
    """
    areas = gazetteer()
    numbers, latitudes = _by_latitude()
    for degrees in (0.1, 2, 180):
        first, last = np.searchsorted(latitudes, [point[0] - degrees, point[0] + degrees])
        if first < last:
            away = great_circle_km([point], areas.points[numbers[first:last]])[0]
            if away.min() <= 111 * degrees or degrees == 180:
                break
    return int(numbers[first + away.argmin()]), float(away.min())


@cache
def _by_latitude() -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    areas = gazetteer()
    numbers = areas.numbers(DISTRICT, VILLAGE, CITY)
    numbers = numbers[np.argsort(areas.points[numbers, 0], kind="stable")]
    return numbers, areas.points[numbers, 0]
