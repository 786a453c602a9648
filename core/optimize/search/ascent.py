"""Moves the relaxation's prices to raise its bound, by the volume algorithm."""

from collections.abc import Callable

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats
from .relaxation import Point, Relaxation

FIRST_PACE, SLOWEST_RESTART, FASTEST_PACE = 0.1, 0.02, 2.0
LEAST_BLEND, MOST_BLEND = 0.05, 0.3
FAILURES_BEFORE_SLOWING = 3


class Ascent:
    """`usage` says how often each DC was lately chosen in each mode, from 0 to 1."""

    def __init__(self, relaxation: Relaxation, starts: list[Floats]) -> None:
        self.relaxation, self.pace = relaxation, FIRST_PACE
        self.best = max(map(relaxation.at, starts), key=lambda point: point.bound)
        self.usage = np.zeros(self.best.mode_values.shape)
        self.usage[self.best.picks] = 1
        self.ease = 1 / _sizes(relaxation)
        self.is_limit = np.arange(len(self.ease)) >= relaxation.plants.start

    def climb(self, steps: int, cutoff: float, halted: Callable[[], bool]) -> Point:
        """Each step leaves the best prices along a blend of the recent subgradients."""
        direction, failures = self.best.unmet, 0
        self.pace = max(self.pace, SLOWEST_RESTART)
        for _ in range(steps):
            best = self.best
            if best.bound >= cutoff or halted():
                break
            ease = self._unblocked(direction)
            heading = direction * ease
            if (steepness := heading @ direction) < 1e-12:
                break
            size = abs(best.bound)
            hope = min(cutoff - best.bound + 1e-3 * size, 0.05 * size + 1e-6 * cutoff)
            moved = best.prices + self.pace * hope / steepness * heading
            point = self.relaxation.at(np.minimum(np.maximum(moved, 0), self.relaxation.dearest))

            change = point.unmet - direction
            blend = float(-(heading @ change) / ((change * ease) @ change or 1.0))
            blend = min(max(blend, LEAST_BLEND), MOST_BLEND)
            direction = direction + blend * change
            self.usage *= 1 - blend
            self.usage[point.picks] += blend
            if point.bound > best.bound:
                self.best, failures = point, 0
                if point.unmet @ heading > 0:
                    self.pace = min(FASTEST_PACE, 1.2 * self.pace)
            elif (failures := failures + 1) == FAILURES_BEFORE_SLOWING:
                self.pace, failures = 0.66 * self.pace, 0
        return self.best

    def _unblocked(self, direction: Floats) -> Floats:
        prices = self.best.prices
        at_floor = self.is_limit & (prices <= 0) & (direction < 0)
        at_ceiling = (prices >= self.relaxation.dearest) & (direction > 0)
        return np.where(at_floor | at_ceiling, 0, self.ease)


def _sizes(relaxation: Relaxation) -> Floats:
    """What each relaxed row is measured against, so that all prices move at a like pace."""
    problem = relaxation.problem
    parts = 3 / problem.demand[problem.part_loaded]
    allowance = max(relaxation.cap or 0.0, 0.02 * (problem.instance.max_emissions or 0.0))
    co2 = allowance**2 / max(problem.demand.sum(), SLACK)
    sizes = np.concatenate([problem.demand, parts, problem.plant_capacity, [co2]])
    return np.where(sizes > 0, sizes, 1.0)
