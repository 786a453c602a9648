"""Estimates from random draws, each with its margin at 95% confidence."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Z = 1.96

Draws = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float


def mean(draws: Draws) -> Estimate:
    return Estimate(float(draws.mean()), Z * float(draws.std(ddof=1)) / math.sqrt(len(draws)))


def chance(happened: NDArray[np.bool_]) -> Estimate:
    """In percent. Wilson's interval, which claims no certainty when nothing was seen."""
    count, share = len(happened), float(happened.mean())
    spread = Z * math.sqrt(share * (1 - share) / count + (Z / (2 * count)) ** 2)
    shift = Z**2 / count * abs(0.5 - share)
    return Estimate(100 * share, 100 * (spread + shift) / (1 + Z**2 / count))


def quantile(draws: Draws, share: float) -> Estimate:
    """The margin reaches the ranks between which the true quantile should lie."""
    reach = Z * math.sqrt(share * (1 - share) / len(draws))
    low, value, high = np.quantile(draws, np.clip([share - reach, share, share + reach], 0, 1))
    return Estimate(float(value), float(max(value - low, high - value)))
