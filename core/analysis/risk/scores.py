"""How each option fares over the futures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..finding import DCSet
from .sampling import Draws, Estimate, Sample

BAD_CASE = 0.95


@dataclass(frozen=True)
class Assumptions:
    low: float
    high: float
    own: float
    lost_sale_cost: float
    lost_sale_assumed: bool


@dataclass(frozen=True, eq=False)
class Trial:
    """One option in each future: the money spent in all, and the units not served a month.

    `doubt` is what the search's luck may add to the money spent, on average.
    """

    open_dcs: DCSet
    spent: Draws
    unserved: Draws
    doubt: float = 0.0


@dataclass(frozen=True, eq=False)
class Score:
    """`costs` include lost sales. Regret is the cost above the best option in the same future."""

    trial: Trial
    costs: Draws
    running_short: Estimate
    expected: Estimate
    bad_case: Estimate
    regret: Estimate
    worst_regret: float


def scored(trials: Sequence[Trial], sample: Sample, price: float) -> list[Score]:
    """From the lowest expected cost. `price` is that of one unit short in every month."""
    costs = [trial.spent + price * trial.unserved for trial in trials]
    least = np.min(costs, axis=0) if costs else 0.0
    scores = (
        Score(
            trial,
            cost,
            sample.chance(trial.unserved > 1e-6),
            sample.mean(cost),
            sample.quantile(cost, BAD_CASE),
            sample.mean(cost - least),
            float((cost - least).max()),
        )
        for trial, cost in zip(trials, costs, strict=True)
    )
    return sorted(scores, key=lambda score: score.expected.value)
