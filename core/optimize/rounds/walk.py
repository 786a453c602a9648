"""One pass of routing over a whole answer, region by region where it is large."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from heapq import nsmallest

import numpy as np

from ..instance.arrays import Indexes, Mask
from .annealing import Annealing
from .choice import Answer
from .estimates import Estimates
from .params import Params
from .prices import Prices, prices_near
from .tours import Tour


@dataclass(frozen=True)
class Walk:
    """It depends on nothing but these fields, so walks can run side by side."""

    answer: Answer
    iterations: int  # for each stop
    heat: float
    seed: int
    keep_origins: bool = False
    descend: bool = False


@dataclass(frozen=True)
class Found:
    tours: tuple[Tour, ...]
    others: tuple[Tour, ...]  # from the solutions that came nearest to these
    fallbacks: Mask  # [D, C] the carriers' lanes that these count on
    promising: bool  # cheaper than before, as far as routing can tell


def walk(task: Walk, estimates: Estimates, params: Params, halted: Callable[[], bool]) -> Found:
    prices = prices_near(estimates, task.answer, task.keep_origins)
    rng, used = random.Random(task.seed), prices.used
    free: list[Tour] = []
    tours: list[Tour] = []
    for tour in task.answer.tours:
        (free if prices.allowed[tour.origin, tour.stops].all() else tours).append(tour)
    waiting = prices.allowed.any(axis=0) & np.isfinite(prices.fallback)
    waiting[[stop for tour in task.answer.tours for stop in tour.stops]] = False
    regions = list(_regions(estimates, free, np.flatnonzero(waiting), params, rng))
    others: list[Tour] = []
    promising = False
    for inside, customers in regions:
        origins = _origins(estimates, prices, inside, customers, len(regions) > 1)
        seed = rng.getrandbits(31)
        search = Annealing(
            estimates, prices, inside, used, origins, customers, params, seed, halted
        )
        before = search.best_cost
        if task.descend:
            search.descend()
        search.run(task.iterations * len(customers), task.heat, params.last_heat)
        tours += search.best_tours
        promising |= search.best_cost < before - search.stop_cost / 100
        used = np.array(search.best.used)
        near = [seen for seen in search.seen.values() if seen.score < math.inf]
        kept = nsmallest(params.columns_kept // len(regions), near, key=lambda seen: seen.score)
        others += [seen.tour for seen in kept]
    fallbacks = prices.fallback_origin == np.arange(len(prices.allowed))[:, None]
    return Found(tuple(tours), tuple(others), fallbacks, promising)


def _regions(
    estimates: Estimates,
    tours: Sequence[Tour],
    waiting: Indexes,
    params: Params,
    rng: random.Random,
) -> Iterator[tuple[list[Tour], Indexes]]:
    """Whole rounds, and customers on none, that lie together."""
    fleet = estimates.fleet
    left: list[tuple[Tour | None, tuple[int, ...]]] = [(tour, tour.stops) for tour in tours]
    left += [(None, (customer,)) for customer in waiting.tolist()]
    count = sum(len(stops) for _, stops in left)
    size = count / max(1, math.ceil(count / params.most_stops_together))
    while left:
        # From an outlying stop, so that what remains for the last region still lies together.
        anchor, firsts = rng.choice(left)[1][0], [stops[0] for _, stops in left]
        km = fleet.between[firsts[fleet.between[anchor, firsts].argmax()]]
        left.sort(key=lambda unit: sum(map(km.item, unit[1])) / len(unit[1]))
        taken = int(np.searchsorted(np.cumsum([len(stops) for _, stops in left]), size)) + 1
        region, left = left[:taken], left[taken:]
        customers = np.array(sorted(stop for _, stops in region for stop in stops))
        yield [tour for tour, _ in region if tour], customers


def _origins(
    estimates: Estimates, prices: Prices, tours: Sequence[Tour], customers: Indexes, few: bool
) -> Indexes:
    """With `few`, only those in use or the cheapest for someone: each needs a matrix."""
    allowed = prices.allowed[:, customers]
    if not few:
        return np.flatnonzero(allowed.any(axis=1))
    cheapest = np.where(allowed, estimates.by_round[:, customers], np.inf).argmin(axis=0)
    return np.unique([*cheapest, *(tour.origin for tour in tours)])
