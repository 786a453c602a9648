"""Road km from a map file: the length of the quickest route, by Dijkstra's algorithm."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from ...text.messages import msg
from ..distances import great_circle_km
from .graph import Graph, graph_with_points
from .map_file import elsewhere, read_ways
from .table import OFF_THE_MAP_KM, Report, RoadQuery, RoadTable

READ, JOINED = 0.45, 0.55  # the share of the work that is over after each stage
MOST_JUNCTIONS_SEARCHED = 100_000_000  # for all the stops together: about half a minute
NEIGHBOURS = 8
LEAST_FULL_SEARCHES = 12


def table_from_map(path: Path, query: RoadQuery, report: Report) -> RoadTable:
    ways = read_ways(path, query.points, lambda stage, share: report(stage, READ * share))
    report(msg("Putting your places on the roads"), READ)
    graph, junctions, gap_km = graph_with_points(ways, query.points)
    del ways
    on_map = gap_km <= OFF_THE_MAP_KM
    if not on_map.any():
        raise elsewhere(path)
    origins = np.flatnonzero((query.wanted & on_map).any(axis=1) & on_map[: len(query.wanted)])
    stops = origins[origins >= query.hubs]
    if len(stops) * graph.hours.shape[0] <= MOST_JUNCTIONS_SEARCHED:
        stops = stops[:0]
    # The stops that are searched in full lend their long routes to the rest.
    lenders = stops[:: 1 + len(stops) // max(1, LEAST_FULL_SEARCHES - query.hubs)]
    full = np.union1d(np.setdiff1d(origins, stops), lenders)
    stops = np.setdiff1d(stops, full)
    search = _Search(graph, junctions, report, steps=len(full) + len(stops) * 0.3)
    km = np.full(query.wanted.shape, np.nan)
    for origin in full:
        km[origin] = search.km_from(origin)
    if not len(stops):
        return RoadTable(km, gap_km)
    km[stops] = search.km_on_roads_used(query.points, stops)
    note = msg(
        "The map is large, so stops that lie far apart were joined by the roads that other "
        "routes use. Their km may be a little long."
    )
    return RoadTable(km, gap_km, (note,))


class _Search:
    def __init__(
        self, graph: Graph, junctions: NDArray[np.int32], report: Report, steps: float
    ) -> None:
        self.graph, self.junctions = graph, junctions
        self.used = np.zeros(graph.hours.shape[0], bool)  # on some route found so far
        self.hours: dict[int, NDArray[np.float64]] = {}  # by origin, to every point
        self.report, self.steps, self.done = report, steps, 0.0

    def km_from(
        self, origin: int, most_hours: float = np.inf, step: float = 1
    ) -> NDArray[np.float64]:
        self.report(msg("Finding routes"), JOINED + (1 - JOINED) * self.done / self.steps)
        self.done += step
        hours, before = dijkstra(
            self.graph.hours,
            indices=self.junctions[origin],
            return_predecessors=True,
            limit=most_hours,
        )
        self.hours[origin] = hours = hours[self.junctions]
        return np.where(np.isfinite(hours), self._lengths(before), np.nan)

    def _lengths(self, before: NDArray[np.int32]) -> NDArray[np.float64]:
        """Walks back from all the points at once, adding up km."""
        points, here = np.arange(len(self.junctions)), self.junctions
        self.used[here] = True
        walked = []
        while (going := before[here] >= 0).any():
            points, here = points[going], here[going]
            walked.append((points, before[here], here))
            here = before[here]
        if not walked:
            return np.zeros(len(self.junctions))
        points, tails, heads = map(np.concatenate, zip(*walked, strict=True))
        self.used[tails] = True
        lengths = np.bincount(points, self.graph.km[tails, heads], len(self.junctions))
        return lengths.astype(np.float64)

    def km_on_roads_used(
        self, points: NDArray[np.float64], stops: NDArray[np.intp]
    ) -> NDArray[np.float64]:
        """Exact to each stop's neighbours; beyond them a real route, if not always the quickest."""
        straight = great_circle_km(points[list(self.hours)], points)
        paces = np.array(list(self.hours.values())) / np.maximum(straight, 1)
        known = paces[np.isfinite(paces) & (paces > 0)]
        pace = np.quantile(known, 0.9) if len(known) else np.inf  # hours for each straight km
        for stop in stops:
            reach = np.sort(great_circle_km(points[[stop]], points)[0])[: NEIGHBOURS + 1][-1]
            self.km_from(stop, pace * max(reach, 1), step=0.2)
        whole, junctions, kept = self.graph, self.junctions, np.flatnonzero(self.used)
        self.graph = Graph(whole.hours[kept][:, kept], whole.km[kept][:, kept])
        self.junctions = np.searchsorted(kept, junctions).astype(np.int32)
        km = np.array([self.km_from(stop, step=0.1) for stop in stops])
        # One-way streets can leave a stop without a way out among the roads used.
        reached = np.isfinite(list(self.hours.values())).mean(axis=0) > 0.5
        self.graph, self.junctions = whole, junctions
        for row in np.flatnonzero(np.isnan(km[:, reached]).any(axis=1) & reached[stops]):
            km[row] = self.km_from(stops[row], step=0)
        return km
