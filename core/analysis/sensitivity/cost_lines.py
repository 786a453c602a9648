"""The best plan all along a range of investment or freight, by intersecting lines.

A plan's cost is a straight line in either figure, so the best cost is the lower outline of all
plans' lines. If no plan is cheaper at any corner of the outline so far, none is cheaper between
the corners (Eisner and Severance, 1976).
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.invoice import price_plan
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import cheaper, doubt
from ..finding import DCSet, json_number
from ..study import Study, working_dcs
from .points import CloseCall
from .variation import Variation

LINEAR_FACTORS = ("investment", "rent", "freight")
MOST_PROBES = 150
NARROWEST = 1e-6  # percentage points
ROUGH_PROBES = 25  # without proofs, probes stay this share of the range apart, or never end


@dataclass(frozen=True)
class Line:
    """`doubt` is how far it may lie above the best line for its DCs, by the search's luck."""

    plan: Plan
    open_dcs: DCSet
    cost_today: float
    slope: float
    doubt: float

    def at(self, percent: float) -> float:
        return self.cost_today + self.slope * percent


Segment = tuple[float, float, Line]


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
        self.home = min(max(0.0, low), high)  # the point nearest to today's figures
        self.failure: Plan | None = None
        self.rough = False  # some probe had no proof
        self.lines: list[Line] = []
        self._probed: list[float] = []
        self._too_close: list[CloseCall] = []

    def segments(self) -> list[Segment]:
        if not self.lines:
            return []
        start = self.low
        found: list[Segment] = []
        line = min(self.lines, key=lambda line: line.at(start))
        while True:
            crossings = [
                ((other.cost_today - line.cost_today) / (line.slope - other.slope), other)
                for other in self.lines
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
        if self.rough:  # today's own plan must be among the lines
            corners.append(self.home)
        near = (self.high - self.low) / ROUGH_PROBES if self.rough else NARROWEST
        return [x for x in corners if all(abs(x - done) > near for done in self._probed)]

    def next_probes(self) -> list[float]:
        return [] if len(self._probed) >= MOST_PROBES else self.unprobed()

    @property
    def resolution(self) -> float:
        """The widest stretch in which a better plan could still hide; 0 once complete."""
        if self.rough:
            return (self.high - self.low) / ROUGH_PROBES
        open_corners = self.unprobed()
        gaps = pairwise(sorted(self._probed))
        return max((b - a for a, b in gaps if any(a < x < b for x in open_corners)), default=0.0)

    def best_at(self, percent: float) -> Line | None:
        return min(self.lines, key=lambda line: line.at(percent), default=None)

    def request(self, percent: float, rival: Line | None = None) -> Request:
        """For the best plan at this point, or the best with a rival's DCs."""
        network = self.variation.applied(self.network, percent)
        if rival:
            return Request(with_open_dcs(network, rival.open_dcs), start=rival.plan)
        start = self.best_at(percent)
        return Request(network, start=start.plan if start else None)

    def learn(self, percent: float, plan: Plan) -> None:
        self._probed.append(percent)
        self.rough |= not plan.proven
        if not plan.found:
            self.failure = plan
        elif self.rough or all(cheaper(plan.costs.total, line.at(percent)) for line in self.lines):
            self.add(plan)

    def add(self, plan: Plan) -> None:
        today, doubled = (
            price_plan(network, plan.shipping).costs.total
            for network in (self.network, self.variation.applied(self.network, 100))
        )
        dcs = working_dcs(self.network, plan)
        self.lines.append(Line(plan, dcs, today, (doubled - today) / 100, doubt(plan)))

    def drop_lucky_sets(self, preferred: Collection[DCSet] = ()) -> None:
        """Forget DCs that lead only by what luck could explain: the least preferred go first."""
        best = self.best_at(self.home)
        if not (self.rough and best):
            return
        whole = self.segments()
        sets = sorted(
            dict.fromkeys(line.open_dcs for line in self.lines),
            key=lambda ids: (ids in preferred, ids == best.open_dcs),
        )
        for ids in sets:
            rest = [line for line in self.lines if line.open_dcs != ids]
            # The rest's outline is concave, so the lead is greatest near a corner of either.
            kept, self.lines = self.lines, rest
            corners = [x for low, high, _ in (*whole, *self.segments()) for x in (low, high)]
            if not rest or any(_leads(kept, rest, x) for x in corners):
                self.lines = kept
            elif led := [(low, high) for low, high, line in whole if line.open_dcs == ids]:
                self._too_close.append(CloseCall(led[0][0], led[-1][1], ids))

    def close_calls(self) -> tuple[CloseCall, ...]:
        """The sets that were dropped, and the blur around each crossing of unproven lines."""
        calls = list(self._too_close)
        for (_, at, left), (_, _, right) in pairwise(self.segments()):
            blur = max(left.doubt, right.doubt) / (left.slope - right.slope)
            if blur and left.open_dcs != right.open_dcs:
                other = right if at >= self.home else left
                low, high = max(self.low, at - blur), min(self.high, at + blur)
                calls.append(CloseCall(low, high, other.open_dcs))
        return tuple(calls)


def _leads(lines: list[Line], rest: list[Line], percent: float) -> bool:
    first, second = (min(group, key=lambda line: line.at(percent)) for group in (lines, rest))
    return cheaper(first.at(percent), second.at(percent) - second.doubt)


def trace(outlines: Sequence[Outline], study: Study) -> None:
    """Probe all the outlines together until each is complete."""
    study.expect(4 * len(outlines))
    while probes := [(outline, x) for outline in outlines for x in outline.next_probes()]:
        plans = study.solve_exactly([outline.request(x) for outline, x in probes])
        for (outline, x), plan in zip(probes, plans, strict=True):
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
