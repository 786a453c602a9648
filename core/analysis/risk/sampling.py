"""Estimates from random futures, each with its margin at 95% confidence.

Only some futures are solved. Each of the others borrows from the solved one that is nearest in
total demand (nearest-neighbour imputation; Chen and Shao, 2000), and the margins count that too.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Z = 1.96

Draws = NDArray[np.float64]  # a figure for each future


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float


@dataclass(frozen=True, eq=False)
class Sample:
    """`totals` is each future's total demand. About `most` of them are solved."""

    totals: Draws
    most: int

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return np.argsort(self.totals, kind="stable")

    @cached_property
    def _ranks(self) -> NDArray[np.intp]:
        """Of the solved futures: closer together at high demand, where the bad case lies."""
        count = len(self.totals)
        if count <= self.most:
            return np.arange(count)
        even = np.linspace(0, 1, self.most)
        return np.unique(((even + even * (1 - even) / 2) * (count - 1)).round().astype(np.intp))

    @property
    def solved(self) -> NDArray[np.intp]:
        """The futures to solve, from the least total demand to the most."""
        return self._order[self._ranks]

    @cached_property
    def donors(self) -> NDArray[np.intp]:
        """For each future, the position in `solved` of the one that stands for it."""
        halfway = (self._ranks[:-1] + self._ranks[1:]) / 2
        return np.searchsorted(halfway, np.argsort(self._order))

    def mean(self, draws: Draws) -> Estimate:
        variance = float(draws.var(ddof=1)) / len(draws) + self._borrowing_variance(draws)
        return Estimate(float(draws.mean()), Z * math.sqrt(variance))

    def chance(self, happened: NDArray[np.bool_]) -> Estimate:
        """In percent. Wilson's interval, which claims no certainty when nothing was seen."""
        count, share = len(happened), float(happened.mean())
        unseen = Z / (2 * len(self.solved)) if share in (0, 1) else Z / (2 * count)
        variance = (
            share * (1 - share) / count
            + unseen**2
            + self._borrowing_variance(happened.astype(float))
        )
        shift = Z**2 / count * abs(0.5 - share)
        return Estimate(100 * share, 100 * (Z * math.sqrt(variance) + shift) / (1 + Z**2 / count))

    def quantile(self, draws: Draws, share: float) -> Estimate:
        """The margin reaches the ranks between which the true quantile should lie."""
        below = (draws <= np.quantile(draws, share)).astype(float)
        reach = Z * math.sqrt(share * (1 - share) / len(draws) + self._borrowing_variance(below))
        low, value, high = np.quantile(draws, np.clip([share - reach, share, share + reach], 0, 1))
        return Estimate(float(value), float(max(value - low, high - value)))

    def _borrowing_variance(self, draws: Draws) -> float:
        """What borrowing adds to the variance of a mean.

        The scatter at a given total demand is judged by how far each solved future lies from the
        line through its two neighbours (Gasser, Sroka and Jennen-Steinmetz, 1986).
        """
        x, y = self.totals[self.solved], draws[self.solved]
        if len(x) == len(draws):
            return 0.0
        span = x[2:] - x[:-2]
        left = np.divide(x[2:] - x[1:-1], span, out=np.full(len(span), 0.5), where=span > 0)
        off = left * y[:-2] + (1 - left) * y[2:] - y[1:-1]
        scatter = np.pad(off**2 / (left**2 + (1 - left) ** 2 + 1), 1, "edge")
        uses = np.bincount(self.donors, minlength=len(x))
        student = 1 + 10 / len(x)  # about (t / Z) squared: the scatter is itself an estimate
        return student * float(scatter @ (uses * (uses - 1))) / len(draws) ** 2
