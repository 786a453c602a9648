"""A base map that needs no internet: land and town names, as fine as the view deserves."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from .distances import Point
from .gazetteer import CITY, DISTRICT, FOLDER, REGENCY, gazetteer
from .polygons import Box, Ring, clip

DETAILED: Box = (-17, 88, 14, 148)  # where shores are known to 250 m; elsewhere to about 2 km
TOLERANCE_STEPS = 0.002 * 2 ** (np.arange(36) / 2)  # degrees; a vertex's grade indexes these
CREDIT = "© OpenStreetMap contributors, Natural Earth, GeoNames"
FINEST_SHARE = 1 / 3000  # of the box's width: finer than this does not show
TOWNS_ACROSS = 30  # names nearer than the box's width over this would overlap


@dataclass(frozen=True)
class Town:
    name: str
    point: Point
    room: float  # degrees to the nearest greater town: show it once that is wide enough on screen


@dataclass(frozen=True)
class Outlines:
    land: tuple[tuple[Point, ...], ...]  # rings of (latitude, longitude), cut to the box
    towns: tuple[Town, ...]  # the greatest first


@dataclass(frozen=True, eq=False)
class _Land:
    vertices: NDArray[np.float64]  # [vertex, 2], ring after ring
    grade: NDArray[np.int8]  # [vertex]
    starts: NDArray[np.intp]  # [ring + 1]
    lowest: NDArray[np.float64]  # [ring, 2]
    highest: NDArray[np.float64]  # [ring, 2]


@cache
def _land(name: str) -> _Land:
    with np.load(FOLDER / f"{name}.npz") as stored:
        vertices = np.cumsum(stored["steps"], axis=1).T / 1000
        starts = np.concatenate([[0], np.cumsum(stored["sizes"])])
        corners = (side.reduceat(vertices, starts[:-1]) for side in (np.minimum, np.maximum))
        return _Land(vertices, stored["grade"], starts, *corners)


def shores(box: Box, grade: int = 0) -> list[Ring]:
    """The land in a box, without the vertices below a grade."""
    detailed = all(DETAILED[n] <= box[n] and box[n + 2] <= DETAILED[n + 2] for n in (0, 1))
    land = _land("land-indonesia" if detailed else "land-world")
    touches = ((land.highest >= box[:2]) & (land.lowest <= box[2:])).all(axis=1)
    rings = []
    for n in np.flatnonzero(touches & (land.grade[land.starts[:-1]] >= grade)):
        part = slice(land.starts[n], land.starts[n + 1])
        rings.append(clip(land.vertices[part][land.grade[part] >= grade], box))
    return [ring for ring in rings if len(ring) >= 3]


@lru_cache(maxsize=16)
def outlines(box: Box, most_vertices: int = 4000, most_towns: int = 120) -> Outlines:
    """For (south, west, north, east). The defaults come to at most about 80 kB of JSON."""
    width = max(box[2] - box[0], box[3] - box[1])
    grade = int(np.searchsorted(TOLERANCE_STEPS, width * FINEST_SHARE))
    while sum(map(len, rings := shores(box, grade))) > most_vertices:
        grade += 1
    land = tuple(tuple((y, x) for y, x in ring.round(3).tolist()) for ring in rings)
    return Outlines(land, _towns(box, width, most_towns))


def _towns(box: Box, width: float, most: int) -> tuple[Town, ...]:
    areas = gazetteer()
    numbers = areas.numbers(REGENCY, DISTRICT, CITY, box=box)
    # A regency's people are spread over the countryside, so a city of the same size comes first.
    rural = [areas.names[n].startswith("Kabupaten ") for n in numbers]
    numbers = numbers[np.argsort(-areas.population[numbers] / np.where(rural, 6, 1), kind="stable")]
    room = np.full(len(numbers), float(width))
    points = areas.points[numbers]
    towns: list[Town] = []
    while len(towns) < most and (free := room >= max(width / TOWNS_ACROSS, 1e-6)).any():
        n = int(free.argmax())
        latitude, longitude = points[n].round(3).tolist()
        name = _town_name(numbers[n])
        if name == "Jakarta" and any(town.name == name for town in towns):
            name = areas.names[numbers[n]].removeprefix("Kota ")
        towns.append(Town(name, (latitude, longitude), round(float(room[n]), 3)))
        room = np.minimum(room, np.hypot(*(points - points[n]).T))
    return tuple(towns)


def _town_name(number: int) -> str:
    areas = gazetteer()
    name = areas.names[number]
    if name.startswith("Kabupaten "):
        return areas.other_names.get(number, name)  # its point is its capital
    if areas.level[number] == REGENCY:
        return "Jakarta" if name.startswith("Kota Jakarta") else name.removeprefix("Kota ")
    return name
