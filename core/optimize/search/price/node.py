"""A node of the branch-and-price tree."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...instance.arrays import Mask
from .levels import NO_LIMIT, Limits


@dataclass(frozen=True)
class Branch:
    """The upper child opens the DC, and has the lane, if there is one, on `level` or above."""

    kind: int
    dc: int
    lane: int | None
    level: int
    errors: tuple[float, float]  # money that the lower and the upper child put right
    upper_first: bool


@dataclass(frozen=True, eq=False)
class Node:
    bound: float
    opened: Mask  # [D]
    closed: Mask  # [D]
    limits: Limits = field(default_factory=dict)
    origin: tuple[Branch, bool, float] | None = None  # the branch, if upper, the objective before

    def children(self, branch: Branch, objective: float) -> tuple["Node", "Node"]:
        """The likelier comes first."""
        lower, upper = (replace(self, origin=(branch, up, objective)) for up in (False, True))
        this = np.arange(len(self.opened)) == branch.dc
        upper = replace(upper, opened=self.opened | this)
        if branch.lane is None:
            lower = replace(lower, closed=self.closed | this)
        else:
            first, last = self.limits.get(branch.lane, (0, NO_LIMIT))
            lower = replace(lower, limits=self.limits | {branch.lane: (first, branch.level - 1)})
            upper = replace(upper, limits=self.limits | {branch.lane: (branch.level, last)})
        return (upper, lower) if branch.upper_first else (lower, upper)
