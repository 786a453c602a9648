"""Raises the Lagrangian bound by moving its multipliers.

Barahona and Anbil (2000), "The volume algorithm: producing primal solutions with a subgradient
method", Mathematical Programming 87.
"""

from collections.abc import Callable

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats
from .params import PARAMS
from .relaxation import Evaluation, Relaxation


class VolumeAlgorithm:
    """`primal` [R, S] estimates the relaxed answer: how often each DC lately took a segment."""

    def __init__(self, relaxation: Relaxation, starts: list[Floats]) -> None:
        self.relaxation, self.step_factor = relaxation, PARAMS.first_step_factor
        self.best = max(map(relaxation.at, starts), key=lambda point: point.bound)
        self.primal = np.zeros(self.best.segment_values.shape)
        self.primal[self.best.picks] = 1
        self.scaling = 1 / _sizes(relaxation)
        self.is_limit = np.arange(len(self.scaling)) >= relaxation.plants.start

    def run(self, iterations: int, cutoff: float, halted: Callable[[], bool]) -> Evaluation:
        """Each step leaves the best multipliers along a blend of the recent subgradients."""
        direction, failures = self.best.subgradient, 0
        self.step_factor = max(self.step_factor, PARAMS.least_step_factor)
        relaxation, best = self.relaxation, self.best
        lanes = relaxation.likely_lanes(best.multipliers)
        for _ in range(iterations):
            if best.bound >= cutoff or halted():
                break
            scaling = self._projected(best.multipliers, direction)
            heading = direction * scaling
            if (norm := heading @ direction) < 1e-12:
                break
            size = abs(best.bound)
            target_gap = min(cutoff - best.bound + 1e-3 * size, 0.05 * size + 1e-6 * cutoff)
            moved = best.multipliers + self.step_factor * target_gap / norm * heading
            point = relaxation.at(np.minimum(np.maximum(moved, 0), relaxation.upper), lanes)

            change = point.subgradient - direction
            alpha = float(-(heading @ change) / ((change * scaling) @ change or 1.0))
            alpha = min(max(alpha, PARAMS.least_alpha), PARAMS.most_alpha)
            direction = direction + alpha * change
            self.primal *= 1 - alpha
            self.primal[point.picks] += alpha
            if point.bound > best.bound:
                best, failures = point, 0
                if point.subgradient @ heading > 0:
                    self.step_factor = min(
                        PARAMS.most_step_factor, PARAMS.step_growth * self.step_factor
                    )
            elif (failures := failures + 1) == PARAMS.failures_before_shrink:
                self.step_factor, failures = PARAMS.step_shrink * self.step_factor, 0
        if lanes is not relaxation.lanes and best is not self.best:
            best = relaxation.at(best.multipliers)
            if best.bound < self.best.bound:  # it leant on the lanes left out
                best, self.step_factor = self.best, PARAMS.least_step_factor
        self.best = best
        return best

    def _projected(self, multipliers: Floats, direction: Floats) -> Floats:
        at_floor = self.is_limit & (multipliers <= 0) & (direction < 0)
        at_ceiling = (multipliers >= self.relaxation.upper) & (direction > 0)
        return np.where(at_floor | at_ceiling, 0, self.scaling)


def _sizes(relaxation: Relaxation) -> Floats:
    """What each relaxed row is measured against, so that all multipliers move alike."""
    problem = relaxation.problem
    parts = 3 / problem.demand[problem.part_loaded]
    side, total = problem.side, max(problem.demand.sum(), SLACK)
    allowance = np.maximum(side.limit[: side.on_flows], 0.02 * total)
    least = np.abs(side.deliveries).min(axis=(1, 2), initial=1, where=side.deliveries != 0)
    on_flows = allowance * np.maximum(allowance / total, least)
    on_opening = np.full(len(side.limit) - side.on_flows, 1 / problem.capacity.mean().clip(SLACK))
    sizes = np.concatenate([problem.demand, parts, problem.plant_capacity, on_flows, on_opening])
    return np.where(sizes > 0, sizes, 1.0)
