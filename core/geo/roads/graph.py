"""Junctions and the stretches of road between them, and where points join those roads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..distances import in_space, paired_km
from .ways import PER_DEGREE, Ways

FRAGMENT_KM = (
    20  # a set of roads shorter than this, cut off from the rest, is likely a mapping slip
)
PAST_A_FRAGMENT_KM = 0.5  # how much further a point looks for a road that leads somewhere
SAMPLE_KM = 0.15
AT_ONCE = 500_000  # rows of trigonometry, to bound the memory


@dataclass(frozen=True, eq=False)
class Graph:
    hours: csr_array  # [junction, junction], the quickest of any parallel roads
    km: csr_array  # the same arcs


def _segment_km(ways: Ways) -> NDArray[np.float32]:
    """[vertex] to the next one of its way; 0 for a way's last."""
    km = np.zeros(len(ways.vertices), np.float32)
    for start in range(0, len(km) - 1, AT_ONCE):
        part = ways.degrees(slice(start, start + AT_ONCE + 1))
        km[start : start + len(part) - 1] = paired_km(part[:-1], part[1:])
    km[ways.starts + ways.sizes - 1] = 0
    return km


def _junctions(ways: Ways, extra: NDArray[np.intp]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The vertices that end a way, are shared or are `extra`, and the junction that each is."""
    # Numbered by tiles of 700 m, so that a search finds a junction's neighbours in the cache.
    halves = np.ascontiguousarray(ways.vertices, "<i4").view("<u2")
    packed = np.ascontiguousarray(halves[:, [0, 2, 1, 3]]).view("<i8").ravel()
    order = np.argsort(packed).astype(np.int32)
    fresh = np.ones(len(order), bool)
    fresh[1:] = np.diff(packed[order]) != 0
    spot = np.empty(len(order), np.int32)
    spot[order] = np.cumsum(fresh, dtype=np.int32) - 1
    is_junction = np.zeros(int(fresh.sum()), bool)
    for vertices in (order[~fresh], ways.starts, ways.starts + ways.sizes - 1, extra):
        is_junction[spot[vertices]] = True
    vertices = np.flatnonzero(is_junction[spot]).astype(np.int32)
    return vertices, (np.cumsum(is_junction, dtype=np.int32) - 1)[spot[vertices]]


def _graph(ways: Ways, vertices: NDArray[np.int32], junction: NDArray[np.int32]) -> Graph:
    way = ways.way_of(vertices).astype(np.int32)
    km = np.add.reduceat(_segment_km(ways), vertices)[:-1]
    stretch = (way[:-1] == way[1:]) & (junction[:-1] != junction[1:])
    way = way[:-1]
    hours = km / ways.roads["speed"][way]
    ahead, back = (stretch & ways.roads[side][way] for side in ("forward", "backward"))
    tails = np.concatenate([junction[:-1][ahead], junction[1:][back]])
    heads = np.concatenate([junction[1:][ahead], junction[:-1][back]])
    hours, km = (np.concatenate([figure[ahead], figure[back]]) for figure in (hours, km))
    return graph_of(int(junction.max()) + 1, tails, heads, hours, km)


def graph_of(
    size: int,
    tails: NDArray[np.int32],
    heads: NDArray[np.int32],
    hours: NDArray[np.floating],
    km: NDArray[np.floating],
) -> Graph:
    arcs = tails.astype(np.int64)
    arcs *= size
    arcs += heads
    order = np.argsort(arcs).astype(np.int32)
    arcs.sort()
    repeats = np.flatnonzero(arcs[1:] == arcs[:-1]) + 1
    parallel = np.union1d(repeats, repeats - 1)
    order[parallel] = order[parallel][np.lexsort((hours[order[parallel]], arcs[parallel]))]
    del arcs
    order = np.delete(order, repeats)
    starts = np.concatenate([[0], np.cumsum(np.bincount(tails[order], minlength=size))])
    layout = heads[order], starts.astype(np.int32)
    return Graph(
        csr_array((hours[order].astype(np.float64), *layout), shape=(size, size)),
        csr_array((km[order], *layout), shape=(size, size)),
    )


def graph_with_points(
    ways: Ways, points: NDArray[np.float64]
) -> tuple[Graph, NDArray[np.int32], NDArray[np.float64]]:
    """The graph, the junction made for each point on its nearest road, and the km to that."""
    segment, share = _nearest_segments(ways, points)
    start, end = ways.degrees(segment), ways.degrees(segment + 1)
    feet = start + share[:, None] * (end - start)
    order = np.lexsort((share, segment))
    inserted = np.empty(len(points), np.intp)
    inserted[order] = segment[order] + 1 + np.arange(len(points))
    ways = Ways(
        np.insert(ways.vertices, segment[order] + 1, np.rint(feet[order] * PER_DEGREE), axis=0),
        ways.sizes + np.bincount(ways.way_of(segment), minlength=len(ways.sizes)),
        ways.roads,
    )
    vertices, junction = _junctions(ways, inserted)
    own = junction[np.searchsorted(vertices, inserted)]
    return _graph(ways, vertices, junction), own, paired_km(points, feet)


def _leads_somewhere(ways: Ways) -> NDArray[np.bool_]:
    """[vertex] whether the segment after it can be both reached from and left for many others."""
    vertices, junction = _junctions(ways, np.empty(0, np.intp))
    graph = _graph(ways, vertices, junction)
    component = connected_components(graph.hours, connection="strong")[1]
    length = np.bincount(component, graph.km.sum(axis=1))
    sound = (length >= min(FRAGMENT_KM, length.max()))[component[junction]]
    return np.repeat(sound & np.roll(sound, -1), np.diff(vertices, append=len(ways.vertices)))


def _nearest_segments(
    ways: Ways, points: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """For each point the vertex that begins its segment, and how far along that it lies."""
    sound, km = _leads_somewhere(ways), _segment_km(ways)
    usable = (km > 0) & np.repeat(ways.roads["has_frontage"], ways.sizes)
    if not usable.any():
        usable = km > 0
    found = [_project(ways, km, kind, points) for kind in (usable & sound, usable & ~sound)]
    (segment, share, gap), (other_segment, other_share, other_gap) = found
    other = other_gap + PAST_A_FRAGMENT_KM < gap
    return np.where(other, other_segment, segment), np.where(other, other_share, share)


def _project(
    ways: Ways, km: NDArray[np.float32], among: NDArray[np.bool_], points: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64], NDArray[np.float64]]:
    """Segments are found by samples along them, and the nearest few are then measured exactly."""
    segments = np.flatnonzero(among).astype(np.int32)
    if not len(segments):
        return np.zeros(len(points), np.intp), np.zeros(len(points)), np.full(len(points), np.inf)
    step = max(SAMPLE_KM, float(km[segments].sum()) / 2_000_000)
    owners, samples = [], []
    for part in np.array_split(segments, 1 + len(segments) // AT_ONCE):
        pieces = np.ceil(km[part] / step).astype(np.intp)
        owner = np.repeat(part, pieces)
        piece = np.arange(len(owner)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
        share = ((piece + 0.5) / np.repeat(pieces, pieces))[:, None]
        owners.append(owner)
        samples.append(
            in_space(ways.degrees(owner) * (1 - share) + ways.degrees(owner + 1) * share)
        )
    owner, here = np.concatenate(owners), in_space(points)
    spots = np.concatenate(samples)
    del owners, samples
    tree = KDTree(spots, leafsize=64, balanced_tree=False, compact_nodes=False)
    near = owner[tree.query(here, k=list(range(1, min(32, len(owner)) + 1)))[1]]  # [point, few]
    start, end = (in_space(ways.degrees(near.ravel() + n)).reshape(*near.shape, 3) for n in (0, 1))
    along, offset = end - start, here[:, None] - start
    share = np.clip((offset * along).sum(axis=2) / (along * along).sum(axis=2), 0, 1)
    gap = np.linalg.norm(offset - share[..., None] * along, axis=2)
    best = np.arange(len(points)), gap.argmin(axis=1)
    return near[best].astype(np.intp), share[best], gap[best]
