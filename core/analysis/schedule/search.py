"""The cheapest timetable, by branch and bound over the year in which each DC opens.

Each year is the single-period model, in which a DC carries that year's share of its investment.
The shares never add up to more than the DC would really cost, so the years, solved apart, give
a lower bound. Where they disagree about a DC, its window of opening years is split. One model of
all the years at once is far slower: its branches multiply across years, where these add.
"""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

from ...network.network import Network
from ...network.places import DC, Status
from ...optimize.plan import Plan
from ...optimize.request import Request
from ..study import Study, cheaper
from .years import Years

Window = tuple[int, int]  # the first and last year in which a DC may open; `count` is never


@dataclass(frozen=True)
class _Node:
    """`slack` is how far each year's plan may be above that year's best, in its own money.

    `estimate` is what the years' plans add up to, and `bound` is that less the slack.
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
        self._best_cost = math.inf
        self._dcs = years.network.dcs

    def offer(self, plans: Sequence[Plan]) -> None:
        """Keep these flows, with every DC left open once opened, if that is the best so far."""
        opened: set[str] = set()
        timetable = []
        for year, plan in enumerate(plans):
            opened |= set(plan.open_dcs)
            if not (kept := self.years.rehoused(year, plan, opened)):
                return
            timetable.append(kept)
        cost = self.years.total(timetable)
        if self.years.affords(timetable) and (not self.best or cheaper(cost, self._best_cost)):
            self.best, self._best_cost = timetable, cost

    def run(self) -> None:
        never = self.years.count
        fixed = {"open": (0, 0), "closed": (never, never)}
        windows = tuple(fixed.get(dc.status, (0, never)) for dc in self._dcs)
        order, waiting = count(), list[tuple[float, int, _Node]]()
        nodes = self._solved([windows], None)
        deadline = time.monotonic() + self.study.time_limit
        while nodes or waiting:
            for node in nodes:
                self.offer(node.plans)
                heapq.heappush(waiting, (node.bound, next(order), node))
            node = heapq.heappop(waiting)[2]
            promising = not self.best or cheaper(node.estimate, self._best_cost)
            branches = self._branches(node) if promising and time.monotonic() < deadline else []
            if not branches:
                self.bound = min(self.bound, node.bound)
            nodes = self._solved(branches, node) if branches else []
        self.bound = min(self.bound, self._best_cost)

    def _share(self, dc: DC, window: Window, year: int) -> DC:
        """The DC as that year sees it, with its share of the investment in that year's money."""
        (first, last), discount = window, self.years.discount
        status: Status = "closed" if year < first else "open" if year >= last else "candidate"
        if status != "candidate":
            share = float(year == last)
        elif last < self.years.count:  # it will open: a year sooner costs a year's interest
            share = 1 - discount(year + 1) / discount(year)
        else:  # it may never open: even shares are exact if it opens at once or not at all
            share = discount(first) / math.fsum(map(discount, range(first, last)))
        return replace(dc, status=status, investment=share * dc.investment)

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
        outlays = {dc.id: dc.investment for dc in self._dcs}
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
                estimate = math.fsum(worth[y] * _cost(priced[y], chosen[y]) for y in years)
                bound = max(floor, estimate - math.fsum(worth[y] * slack[y] for y in years))
                nodes.append(_Node(windows, priced, chosen, slack, estimate, bound))
            elif not any(plan.status == "infeasible" for plan in chosen):
                self.bound = min(self.bound, floor)
        return nodes

    def _overspends(self, windows: tuple[Window, ...]) -> bool:
        due = [0.0] * (self.years.count + 1)
        for dc, (first, last) in zip(self._dcs, windows, strict=True):
            due[last] += dc.investment if first == last else 0.0
        return any(map(self.years.over_budget, due[:-1]))

    def _branches(self, node: _Node) -> list[tuple[Window, ...]]:
        """None if the years already make one timetable, whose cost the bound counts in full."""
        never = self.years.count
        dearest_first = sorted(enumerate(self._dcs), key=lambda pair: -pair[1].investment)

        def split(position: int, *parts: Window) -> list[tuple[Window, ...]]:
            before, after = node.windows[:position], node.windows[position + 1 :]
            return [(*before, part, *after) for part in parts if part[0] <= part[1]]

        for position, dc in dearest_first:
            first, last = node.windows[position]
            is_open = [dc.id in plan.open_dcs for plan in node.plans]
            if last == never and len(set(is_open[first:])) == 2:
                return split(position, (first, never - 1), (never, never))
            for year, (now, later) in enumerate(pairwise(is_open)):
                if now and not later:
                    return split(position, (first, year), (year + 1, last))
        for year in range(never):
            if self.years.over_budget(self.years.investment(node.plans, year)):
                for position, dc in dearest_first:
                    first, last = node.windows[position]
                    if first < last and dc.id in self.years.opened(node.plans, year):
                        return split(position, (first, year - 1), (year, year), (year + 1, last))
        return []


def _cost(network: Network, plan: Plan) -> float:
    shares = math.fsum(network.dc(id).investment for id in plan.open_dcs)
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
