"""Reads the roads around some points from an OpenStreetMap .osm.pbf file."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import osmium
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...text.faults import InputError
from ...text.messages import msg
from ..distances import in_space
from .profile import LOCAL, MAIN, TAGS, road_of
from .table import Report
from .ways import PER_DEGREE, ROAD, Ways, joined

MOST_BYTES = 4 * 1024**3  # twice all of Indonesia
IN_MEMORY_BYTES = 64 * 1024**2  # a larger file's nodes, mostly buildings, are indexed on disk
BLOCKS_AT_ONCE = 16  # of at most 8,000 objects each; between them come progress and Stop
MOST_VERTICES = 12_000_000  # beyond this, local streets are kept only near the points
LOCAL_KM = (5, 2, 1)
# Degrees around the points, plus a share of their extent. A detour to a port can be long.
MARGIN, MAIN_MARGIN = (0.2, 0.25), (2.0, 1.0)
# A block's header: its type, perhaps an index, and last the size of its data as a varint.
_BLOCK = re.compile(rb"\x0a.OSM(Header|Data).*?\x18([\x80-\xff]{0,3}[\x00-\x7f])", re.DOTALL)


def read_ways(path: Path, points: NDArray[np.float64], report: Report) -> Ways:
    try:
        if not path.is_file():
            raise InputError([msg('There is no file "{name}". Check its name.', name=str(path))])
        with path.open("rb") as file:
            return _thinned(_read(file, path, points, report), points)
    except OSError as error:
        problem = msg(
            'The map "{name}" could not be read: {reason}. Check that the file is yours to open, '
            "and that the disk has three times its size free.",
            name=path.name,
            reason=error.strerror or str(error),
        )
        raise InputError([problem]) from None


def _damaged(path: Path) -> InputError:
    problem = msg(
        '"{name}" is not a whole .osm.pbf map. Its download may have broken off: '
        "download it again.",
        name=path.name,
    )
    return InputError([problem])


def elsewhere(path: Path) -> InputError:
    problem = msg(
        'The map "{name}" has no roads near your places. Download the map of your own region, '
        "and check your places' locations.",
        name=path.name,
    )
    return InputError([problem])


def _read(file: BinaryIO, path: Path, points: NDArray[np.float64], report: Report) -> Ways:
    size = path.stat().st_size
    if size > MOST_BYTES:
        problem = msg("This map is over 4 GB. Download one of your island or province alone.")
        raise InputError([problem])
    ends = _block_ends(file, size)
    if not ends:
        raise _damaged(path)
    file.seek(0)
    header = file.read(ends[0])
    parts = []
    try:
        if not _may_cover(header, points):
            raise elsewhere(path)
        index = osmium.index.create_map(
            "flex_mem" if size < IN_MEMORY_BYTES else "sparse_file_array"
        )
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()  # a regional map cuts off the ways that leave it
        for end in [*ends[BLOCKS_AT_ONCE:-1:BLOCKS_AT_ONCE], size]:
            report(msg("Reading the map"), file.tell() / size)
            if ways := _ways_in(header + file.read(end - file.tell()), locations):
                parts.append(ways.only(_around(ways, points)))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError) as error:
        if "space" in str(error) or "file" in str(error).lower().split():
            raise OSError(str(error)) from None
        raise _damaged(path) from None
    if not any(len(part.sizes) for part in parts):
        raise elsewhere(path)
    return joined(parts)


def _block_ends(file: BinaryIO, size: int) -> list[int]:
    """Empty unless whole blocks fill the file, which shows a broken download at once."""
    ends: list[int] = []
    while file.tell() < size:
        length = int.from_bytes(file.read(4))
        block = _BLOCK.fullmatch(file.read(length)) if length < 65_536 else None
        if not block or (not ends and block[1] != b"Header"):
            return []
        ends.append(file.seek(sum((b & 127) << 7 * n for n, b in enumerate(block[2])), 1))
    return ends if ends and ends[-1] == size else []


def _may_cover(header: bytes, points: NDArray[np.float64]) -> bool:
    with osmium.io.Reader(osmium.io.FileBuffer(header, "pbf")) as reader:
        box = reader.header().box()
    if not box.valid():
        return True
    low, high = (np.array([corner.lat, corner.lon]) for corner in (box.bottom_left, box.top_right))
    return bool(((points >= low - MARGIN[0]) & (points <= high + MARGIN[0])).all(axis=1).any())


def _ways_in(blocks: bytes, locations: Any) -> Ways | None:
    factory = osmium.geom.WKBFactory()
    # Buildings are dropped before their nodes are looked up.
    roads_and_nodes = osmium.filter.TagFilter(*TAGS)
    roads_and_nodes.enable_for(osmium.osm.WAY)
    steps = roads_and_nodes, locations, osmium.filter.EntityFilter(osmium.osm.WAY)
    lines, roads = [], []
    kinds = osmium.osm.NODE | osmium.osm.WAY
    source = osmium.io.FileBuffer(blocks, "pbf")
    with osmium.io.Reader(source, kinds) as reader:
        way: Any
        for way in osmium.OsmFileIterator(reader, *steps):
            if road := road_of(way.tags):
                for line in _lines(way, factory):
                    lines.append(line)
                    roads.append(road)
    if not lines:
        return None
    degrees = np.frombuffer(b"".join(lines), "<f8").reshape(-1, 2)[:, ::-1]
    sizes = np.array([len(line) // 16 for line in lines], np.int64)
    return Ways(np.rint(degrees * PER_DEGREE).astype(np.int32), sizes, np.array(roads, ROAD))


def _lines(way: Any, factory: Any) -> Iterator[bytes]:
    """Longitudes and latitudes as packed doubles, without a Python object for every node."""
    try:
        yield bytes.fromhex(factory.create_linestring(way.nodes))[9:]
    except (osmium.InvalidLocationError, RuntimeError):
        for known, nodes in groupby(way.nodes, lambda node: node.location.valid()):
            if known and len(run := [(node.lon, node.lat) for node in nodes]) > 1:
                yield np.array(run, "<f8").tobytes()


def _around(ways: Ways, points: NDArray[np.float64]) -> NDArray[np.bool_]:
    def within(degrees: float, share: float) -> NDArray[np.bool_]:
        margin = degrees + share * np.ptp(points, axis=0).max()
        return ways.touching(points.min(axis=0) - margin, points.max(axis=0) + margin)

    return np.where(ways.roads["rank"] == MAIN, within(*MAIN_MARGIN), within(*MARGIN))


def _thinned(ways: Ways, points: NDArray[np.float64]) -> Ways:
    for km in LOCAL_KM:
        if len(ways.vertices) <= MOST_VERTICES:
            break
        tree = KDTree(in_space(points))
        ends = (ways.starts, ways.starts + ways.sizes // 2, ways.starts + ways.sizes - 1)
        away = np.minimum.reduce([tree.query(in_space(ways.degrees(end)))[0] for end in ends])
        ways = ways.only((ways.roads["rank"] != LOCAL) | (away <= km))
    return ways
