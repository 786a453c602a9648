"""The best plan all along a range of investment or freight, by intersecting lines.

A plan's cost is a straight line in either figure, so the best cost is the lower outline of all
plans' lines. If no plan is cheaper at any corner of the outline so far, none is cheaper between
the corners (Eisner and Severance, 1976).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...network.network import Network
from ...optimize.invoice import price_plan
from ...optimize.plan import Plan
from ...optimize.request import Request
from ..finding import DCSet, json_number
from ..study import Study, cheaper, working_dcs
from .variation import Variation

LINEAR_FACTORS = ("investment", "freight")
MOST_PROBES = 150
NARROWEST = 1e-6  # percentage points


@dataclass(frozen=True)
class Line:
    open_dcs: DCSet
    cost_today: float
    slope: float

    def at(self, percent: float) -> float:
        return self.cost_today + self.slope * percent


@dataclass(frozen=True)
class Stretch:
    """Where one set of DCs is the best. `open_dcs` is None where no plan exists."""

    low: float
    high: float
    open_dcs: DCSet | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "from": json_number(round(self.low, 4)),
            "to": json_number(round(self.high, 4)),
            "open_dcs": None if self.open_dcs is None else list(self.open_dcs),
        }


class Outline:
    """`failure` is the answer at a probe that gave no plan."""

    def __init__(self, network: Network, variation: Variation, low: float, high: float) -> None:
        self.network, self.variation, self.low, self.high = network, variation, low, high
        self.failure: Plan | None = None
        self._lines: list[Line] = []
        self._probed: list[float] = []

    def segments(self) -> list[tuple[float, float, Line]]:
        if not self._lines:
            return []
        start = self.low
        found: list[tuple[float, float, Line]] = []
        line = min(self._lines, key=lambda line: line.at(start))
        while True:
            crossings = [
                ((other.cost_today - line.cost_today) / (line.slope - other.slope), other)
                for other in self._lines
                if other.slope < line.slope
            ]
            end, following = min(crossings, key=lambda pair: pair[0], default=(self.high, line))
            if end >= self.high - NARROWEST:
                return [*found, (start, self.high, line)]
            if end > start + NARROWEST:
                found.append((start, end, line))
                start = end
            line = following

    def stretches(self) -> list[Stretch]:
        if self.failure and self.failure.status == "infeasible":
            return [Stretch(self.low, self.high, None)]
        return joined([Stretch(low, high, line.open_dcs) for low, high, line in self.segments()])

    def unprobed(self) -> list[float]:
        corners = [self.low, *(end for _, end, _ in self.segments()[:-1]), self.high]
        return [x for x in corners if all(abs(x - done) > NARROWEST for done in self._probed)]

    def next_probes(self) -> list[float]:
        return [] if len(self._probed) >= MOST_PROBES else self.unprobed()

    @property
    def resolution(self) -> float:
        """The widest stretch in which a better plan could still hide; 0 once complete."""
        open_corners = self.unprobed()
        gaps = pairwise(sorted(self._probed))
        return max((b - a for a, b in gaps if any(a < x < b for x in open_corners)), default=0.0)

    def learn(self, percent: float, plan: Plan) -> None:
        self._probed.append(percent)
        if not plan.found:
            self.failure = plan
        elif all(cheaper(plan.costs.total, line.at(percent)) for line in self._lines):
            self._lines.append(self._line(plan))

    def _line(self, plan: Plan) -> Line:
        today, doubled = (
            price_plan(network, plan.shipping).costs.total
            for network in (self.network, self.variation.applied(self.network, 100))
        )
        return Line(working_dcs(self.network, plan), today, (doubled - today) / 100)


def trace(outlines: Sequence[Outline], study: Study) -> None:
    """Probe all the outlines together until each is complete."""
    while probes := [(outline, x) for outline in outlines for x in outline.next_probes()]:
        requests = [Request(o.variation.applied(o.network, x)) for o, x in probes]
        for (outline, x), plan in zip(probes, study.solve_exactly(requests), strict=True):
            outline.learn(x, plan)


def joined(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Neighbours with the same DCs become one."""
    result: list[Stretch] = []
    for stretch in stretches:
        if result and result[-1].open_dcs == stretch.open_dcs:
            result[-1] = Stretch(result[-1].low, stretch.high, stretch.open_dcs)
        else:
            result.append(stretch)
    return result
