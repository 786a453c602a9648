"""Where the best DCs change with demand or capacity: an even scan, then halving each step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.plan import Model, Plan
from ...optimize.request import Request
from ..finding import DCSet
from ..study import Study, cheaper, working_dcs
from .cost_lines import Stretch, joined
from .variation import Variation

SCAN_STEPS = 30
PRECISION = 0.001  # percentage points
MOST_PROBES = 600


@dataclass(frozen=True)
class _Probe:
    percent: float
    open_dcs: DCSet | None


class Bisection:
    """A set that is the best for less than one step of the scan can be missed."""

    def __init__(self, network: Network, variation: Variation, model: Model, study: Study) -> None:
        self.network, self.variation, self.model, self.study = network, variation, model, study
        self.failure: Plan | None = None
        self._probes: list[_Probe] = []
        self._tried: set[float] = set()
        self._guessed: set[tuple[DCSet | None, DCSet | None]] = set()

    def stretches(self, low: float, high: float) -> list[Stretch]:
        wanted = [round(low + (high - low) * n / SCAN_STEPS, 9) for n in range(SCAN_STEPS + 1)]
        while wanted and len(self._tried) < MOST_PROBES:
            self._probe(wanted)
            wanted = [x for pair in pairwise(self._probes) for x in self._between(*pair)]
        self.study.proven &= not wanted
        edges = [low, *(self._edge(*pair) for pair in pairwise(self._probes)), high]
        found = zip(pairwise(edges), self._probes, strict=False)
        stretches = [Stretch(start, end, probe.open_dcs) for (start, end), probe in found]
        return joined(stretches)

    def _probe(self, percents: Sequence[float]) -> None:
        self._tried.update(percents)
        networks = [self.variation.applied(self.network, x) for x in percents]
        plans = self.study.solve_exactly([Request(network, self.model) for network in networks])
        for percent, network, plan in zip(percents, networks, plans, strict=True):
            if not plan.found:
                self.failure = self.failure or plan
            if plan.status != "unknown":
                best = self._steady_choice(percent, network, plan) if plan.found else None
                self._probes.append(_Probe(percent, best))
                self._probes.sort(key=lambda probe: probe.percent)

    def _steady_choice(self, percent: float, network: Network, plan: Plan) -> DCSet:
        """The DCs just below stay the best until they are beaten, so that a tie is no change."""
        best = working_dcs(network, plan)
        before = next((p.open_dcs for p in reversed(self._probes) if p.percent < percent), None)
        if before is None or before == best:
            return best
        kept = Request(with_open_dcs(network, before), self.model, start=plan)
        (rival,) = self.study.solve_exactly([kept])
        return before if rival.found and not cheaper(plan.costs.total, rival.costs.total) else best

    def _between(self, left: _Probe, right: _Probe) -> list[float]:
        if left.open_dcs == right.open_dcs or right.percent - left.percent <= PRECISION:
            return []
        wanted = []
        if (left.open_dcs, right.open_dcs) not in self._guessed:
            # Most changes come where the DCs fill up, which two probes confirm.
            self._guessed.add((left.open_dcs, right.open_dcs))
            around = (x + d * PRECISION for x in self._full_at(left, right) for d in (-0.4, 0.4))
            wanted = sorted({x for x in around if left.percent < x < right.percent})
        return [x for x in wanted or [(left.percent + right.percent) / 2] if x not in self._tried]

    def _edge(self, left: _Probe, right: _Probe) -> float:
        if left.open_dcs == right.open_dcs:
            return right.percent
        narrow = right.percent - left.percent <= PRECISION
        full = self._full_at(left, right) if narrow else []
        return full[0] if full else (left.percent + right.percent) / 2

    def _full_at(self, left: _Probe, right: _Probe) -> list[float]:
        """Where, between the probes, demand equals what either set of DCs or the plants hold."""
        if self.variation.factor not in ("demand", "capacity"):
            return []

        def spare(percent: float) -> list[float]:
            network = self.variation.applied(self.network, percent)
            groups = [[network.dc(id) for id in p.open_dcs or ()] for p in (left, right)]
            held = [math.fsum(dc.capacity for dc in group) for group in groups]
            made = math.fsum(plant.capacity for plant in network.plants)
            return [amount - network.total_demand for amount in (*held, made)]

        width = right.percent - left.percent
        return [
            round(left.percent + width * before / (before - after), 7)
            for before, after in zip(spare(left.percent), spare(right.percent), strict=True)
            if math.isfinite(before) and before != after and before * after <= 0
        ]
