"""The cheapest timetable, by branch and bound over the year in which each DC opens.

Each year is the single-period model, in which a DC carries that year's share of its investment.
The shares never add up to more than the DC would really cost, so the years, solved apart, give
a lower bound. Where they disagree about a DC, its window of years is split. One model of
all the years at once is far slower: its branches multiply across years, where these add.
"""

import heapq
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from ...network.network import Network
from ...network.places import DC
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import cheaper
from ..study import Study, is_quick
from .windows import Window
from .years import Years


@dataclass(frozen=True)
class _Node:
    """`slack` is how far each year's plan may be above that year's best, in its own money.

    `bound` is what the years' plans add up to less the slack, and `estimate` that sum plus
    what the search's luck could explain: only a saving beyond that is worth a branch.
    """

    windows: tuple[Window, ...]
    networks: tuple[Network, ...]
    plans: tuple[Plan, ...]
    slack: tuple[float, ...]
    estimate: float
    bound: float


class TimetableSearch:
    """After `run`, `best` holds a plan for each year, or nothing. None costs less than `bound`."""

    def __init__(self, years: Years, study: Study) -> None:
        self.years, self.study = years, study
        self.best: list[Plan] = []
        self.bound = math.inf
        self._best_cost, self._best_luck = math.inf, 0.0
        self._dcs = years.network.dcs

    def offer(self, plans: Sequence[Plan]) -> None:
        """Keep these flows, with every DC left open that must be, if that is the best so far."""
        opened: set[str] = set()
        timetable = []
        for year, plan in enumerate(plans):
            opened = self.years.kept_open(opened, plan.open_dcs)
            if not (kept := self.years.rehoused(year, plan, opened)):
                return
            timetable.append(kept)
        cost, to_beat = self.years.total(timetable), self._best_cost
        if [p.open_dcs for p in timetable] != [p.open_dcs for p in self.best]:
            to_beat -= self._best_luck
        if self.years.allows(timetable) and (not self.best or cheaper(cost, to_beat)):
            self.best, self._best_cost, self._best_luck = timetable, cost, self.years.luck(plans)

    def run(self) -> None:
        span, study = self.years, self.study
        windows = tuple(
            Window.widest(dc, span.count, bool(span.other_sizes(dc))) for dc in self._dcs
        )
        order, waiting = count(), list[tuple[float, int, _Node]]()
        nodes = self._solved([windows], None)
        seconds = (
            study.time_limit if is_quick(span.network) else min(study.time_limit, study.budget)
        )
        deadline = time.monotonic() + seconds
        while nodes or waiting:
            for node in nodes:
                self.offer(node.plans)
                heapq.heappush(waiting, (node.bound, next(order), node))
            node = heapq.heappop(waiting)[2]
            promising = not self.best or cheaper(node.estimate, self._best_cost)
            branches = self._branches(node) if promising and time.monotonic() < deadline else None
            if branches is None:
                self.bound = min(self.bound, node.bound)
            nodes = self._solved(branches, node) if branches else []
        self.bound = min(self.bound, self._best_cost)

    def _share(self, dc: DC, window: Window, year: int) -> DC:
        """The DC as that year sees it, with its share of the investment in that year's money."""
        share = window.share(year, self.years.discount)
        return replace(dc, status=window.status(year), investment=share * dc.outlay)

    def _solved(self, branches: list[tuple[Window, ...]], parent: _Node | None) -> list[_Node]:
        years = range(self.years.count)
        possible = [windows for windows in branches if not self._overspends(windows)]
        networks = {
            (windows, year): replace(
                self.years.networks[year],
                dcs=tuple(
                    self._share(*pair, year) for pair in zip(self._dcs, windows, strict=True)
                ),
            )
            for windows in possible
            for year in years
        }
        answers: dict[tuple[tuple[Window, ...], int], tuple[Plan, float]] = {}
        requests = {}
        for (windows, year), network in networks.items():
            if parent and _still_best(parent.plans[year], parent.networks[year], network):
                answers[windows, year] = parent.plans[year], parent.slack[year]
            else:
                start = parent.plans[year] if parent else None
                requests[windows, year] = Request(network, start=start)
        outlays = {dc.id: dc.outlay for dc in self._dcs}
        plans = self.study.solve(list(requests.values()))
        for (key, request), plan in zip(requests.items(), plans, strict=True):
            plan = self.years.held_to_budget(request, plan, outlays, key[1] + 1, self.study)
            answers[key] = plan, plan.costs.total - (plan.bound or 0.0)

        nodes = []
        for windows in possible:
            chosen, slack = zip(*(answers[windows, year] for year in years), strict=True)
            priced = tuple(networks[windows, year] for year in years)
            floor = parent.bound if parent else 0.0
            if all(plan.found for plan in chosen):
                worth = list(map(self.years.discount, years))
                cost = math.fsum(worth[y] * _cost(priced[y], chosen[y]) for y in years)
                bound = max(floor, cost - math.fsum(worth[y] * slack[y] for y in years))
                estimate = cost + self.years.luck(chosen)
                nodes.append(_Node(windows, priced, chosen, slack, estimate, bound))
            elif not any(plan.status == "infeasible" for plan in chosen):
                self.bound = min(self.bound, floor)
        return nodes

    def _overspends(self, windows: tuple[Window, ...]) -> bool:
        due = [0.0] * self.years.count
        for dc, window in zip(self._dcs, windows, strict=True):
            if window.opens_in is not None:
                due[window.opens_in] += dc.outlay
        return any(map(self.years.over_budget, due))

    def _branches(self, node: _Node) -> list[tuple[Window, ...]] | None:
        """None if the years already make one timetable, whose cost the bound counts in full.

        There are no branches where a flaw turns only on what has been decided.
        """
        choices = next(self._flaws(node), None)
        if choices is None:
            return None
        for dc, year in choices:
            position = self._dcs.index(dc)
            before, (window, *after) = node.windows[:position], node.windows[position:]
            if window.status(year) == "candidate":
                return [(*before, part, *after) for part in window.split(year)]
        return []

    def _flaws(self, node: _Node) -> Iterator[list[tuple[DC, int]]]:
        """Each way in which the years' plans are no timetable, as the choices that cause it."""
        span, plans = self.years, node.plans
        dearest_first = sorted(
            zip(self._dcs, node.windows, strict=True), key=lambda p: -p[0].outlay
        )
        for dc, window in dearest_first:
            run = [year for year, plan in enumerate(plans) if dc.id in plan.open_dcs]
            if run and dc.outlay and not window.sure and run != list(window.possible):
                yield [(dc, window.possible[-1] if window.lasts else run[0])]  # it is undercharged
            yield from span.broken_runs(dc, plans)
        for year in range(span.count):
            if span.over_budget(span.investment(plans, year)):
                new = [dc for dc, _ in dearest_first if dc.id in span.opened(plans, year)]
                yield [(dc, when) for dc in new for when in (year, year - 1)]


def _cost(network: Network, plan: Plan) -> float:
    shares = math.fsum(network.dc(id).outlay for id in plan.open_dcs)
    return shares + plan.costs.monthly * network.settings.months_factor


def _still_best(plan: Plan, before: Network, after: Network) -> bool:
    """True if the plan keeps the narrower rules, and no change of price works against it."""
    for old, new in zip(before.dcs, after.dcs, strict=True):
        is_open = new.id in plan.open_dcs
        if new.status != "candidate":
            if is_open != (new.status == "open"):
                return False
        elif new.investment > old.investment if is_open else new.investment < old.investment:
            return False
    return True
