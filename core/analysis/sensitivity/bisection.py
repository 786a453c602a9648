"""Where the best DCs change with demand or capacity: an even scan, then halving each step."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ...network.network import Network
from ...optimize.plan import Model, Plan
from ...optimize.request import Request
from ..finding import DCSet
from ..study import Study, is_slow
from .cost_lines import Stretch, joined
from .points import Point, steadied
from .variation import Variation

SCAN_STEPS, SLOW_SCAN_STEPS = 30, 10
PRECISION = 0.001  # percentage points
ROUGH_HALVINGS = 2  # without proofs, any more would only chase the search's luck
MOST_PROBES = 600


class Bisection:
    """A set that is the best for less than one `step` of the scan can be missed."""

    def __init__(
        self,
        network: Network,
        variation: Variation,
        low: float,
        high: float,
        model: Model,
        study: Study,
    ) -> None:
        self.network, self.variation, self.model, self.study = network, variation, model, study
        self.low, self.high = low, high
        self._steps = SLOW_SCAN_STEPS if is_slow(network) else SCAN_STEPS
        self.step = (high - low) / self._steps
        self.failure: Plan | None = None
        self.probes: list[Point] = []
        self._tried: set[float] = set()
        self._guessed: set[tuple[DCSet | None, DCSet | None]] = set()

    def stretches(self) -> list[Stretch]:
        self.study.expect(self._steps + 10)
        low, high = self.low, self.high
        wanted = [round(low + (high - low) * n / self._steps, 9) for n in range(self._steps + 1)]
        if low < 0 < high:  # today's figures decide between DCs that tie
            wanted = sorted({0.0, *wanted})
        while wanted and len(self._tried) < MOST_PROBES:
            self._probe(wanted)
            wanted = [x for pair in pairwise(self.probes) for x in self._between(*pair)]
        self.study.proven &= not wanted
        edges = [low, *(self._edge(*pair) for pair in pairwise(self.probes)), high]
        found = zip(pairwise(edges), self.probes, strict=False)
        return joined([Stretch(start, end, probe.open_dcs) for (start, end), probe in found])

    def _probe(self, percents: Sequence[float]) -> None:
        self._tried.update(percents)
        networks = [self.variation.applied(self.network, x) for x in percents]
        requests = [
            Request(network, self.model, start=self._nearest_plan(x))
            for x, network in zip(percents, networks, strict=True)
        ]
        points = list(map(Point.of, percents, networks, self.study.solve_exactly(requests)))
        self.failure = self.failure or next((p.plan for p in points if not p.plan.found), None)
        known = self.probes + [point for point in points if point.plan.status != "unknown"]
        known.sort(key=lambda point: point.change)
        self.probes = steadied(known, self.model, self.study, ties_too=True)

    def _nearest_plan(self, percent: float) -> Plan | None:
        planned = [probe for probe in self.probes if probe.plan.found]
        return min(planned, key=lambda p: abs(p.change - percent)).plan if planned else None

    def _between(self, left: Point, right: Point) -> list[float]:
        proven = left.plan.proven and right.plan.proven
        narrow = PRECISION if proven else 1.01 * self.step / 2**ROUGH_HALVINGS
        if left.open_dcs == right.open_dcs or right.change - left.change <= narrow:
            return []
        wanted = []
        if (left.open_dcs, right.open_dcs) not in self._guessed:
            # Most changes come where the DCs fill up, which two probes confirm.
            self._guessed.add((left.open_dcs, right.open_dcs))
            around = (x + d * PRECISION for x in self._full_at(left, right) for d in (-0.4, 0.4))
            wanted = sorted({x for x in around if left.change < x < right.change})
        return [x for x in wanted or [(left.change + right.change) / 2] if x not in self._tried]

    def _edge(self, left: Point, right: Point) -> float:
        if left.open_dcs == right.open_dcs:
            return right.change
        narrow = right.change - left.change <= PRECISION
        full = self._full_at(left, right) if narrow else []
        return full[0] if full else (left.change + right.change) / 2

    def _full_at(self, left: Point, right: Point) -> list[float]:
        """Where, between the probes, demand equals what either set of DCs or the plants hold."""
        if self.variation.factor not in ("demand", "capacity"):
            return []

        def spare(percent: float) -> list[float]:
            network = self.variation.applied(self.network, percent)
            groups = [[network.dc(id) for id in p.open_dcs or ()] for p in (left, right)]
            held = [math.fsum(dc.capacity for dc in group) for group in groups]
            made = math.fsum(plant.capacity for plant in network.plants)
            return [amount - network.total_demand for amount in (*held, made)]

        width = right.change - left.change
        return [
            round(left.change + width * before / (before - after), 7)
            for before, after in zip(spare(left.change), spare(right.change), strict=True)
            if math.isfinite(before) and before != after and before * after <= 0
        ]
