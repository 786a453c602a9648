"""Better sets of DCs: small trees in which most DCs stay as the best plan has them.

The DCs set free are those near a few places where the plan and the relaxation disagree, after
Danna, Rothberg and Le Pape (2005), "Exploring relaxation induced neighborhoods to improve MIP
solutions", Mathematical Programming 102. Such a tree's bounds say nothing of the whole.
"""

from dataclasses import replace

import numpy as np

from ..instance.arrays import Mask
from ..instance.instance import Solution
from .frontier import Frontier
from .leaves import Node
from .params import PARAMS
from .relaxation import Relaxation
from .tree import Tree


class Neighbourhoods:
    """`misses` counts the steps since one found a better plan."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.record, self.misses = tree, tree.record, 0
        self.random = np.random.default_rng(0)
        relaxation = Relaxation(tree.problem, tree.root)
        # [D] the root's bound with each DC shut, and with it open.
        _, self.if_shut, self.if_open = relaxation.probed(relaxation.at(tree.multipliers), np.inf)

    def step(self) -> bool:
        tree, record, before = self.tree, self.record, self.record.value
        if not (best := record.solution):
            return False
        free, root = self._free_dcs(best), tree.root
        opened = (best.is_open & ~free | root.opened) & ~root.closed
        region = replace(root, opened=opened, closed=~(opened | free))
        nodes: Frontier[Node] = Frontier()
        nodes.push(0.0, Node(0.0, tree.propagated(region), tree.multipliers))
        for _ in range(PARAMS.neighbourhood_nodes):
            if record.halted() or nodes.next_bound >= record.target:
                break
            with nodes.take() as node:
                for child in tree.branch(node) if node and not node.region.closed.all() else ():
                    if not child.is_leaf:
                        nodes.push(child.bound, child)
        self.misses = 0 if record.value < before else self.misses + 1
        return True

    def _free_dcs(self, best: Solution) -> Mask:
        """Some open DCs that lie together, and the promising shut ones that lie among them."""
        rate, undecided = self.tree.problem.rate, self.tree.root.free
        loads = best.deliveries.sum(axis=1)
        used = np.flatnonzero((loads > 0) & best.is_open)
        free: Mask = best.is_open & (loads == 0)
        if not len(used):
            return undecided
        far = best.deliveries[used] / loads[used, None] @ rate.T  # from each DC to one's customers
        # The relaxation would rather shut these, or minds least.
        regret = (
            (self.if_shut[used].clip(max=self.record.value) - self.if_open[used])
            .argsort()
            .argsort()
        )
        size = self.random.integers(*PARAMS.neighbourhood_sizes)
        seeds = (
            regret * self.random.random(len(used)) + self.random.random(len(used)) * len(used) / 2
        ).argsort()[:2]
        ranks = far[seeds][:, used].argsort(axis=1).argsort(axis=1)
        chosen = (ranks * np.arange(1, len(seeds) + 1)[:, None]).min(axis=0).argsort()[:size]
        free[used[chosen]] = True
        shut = np.flatnonzero(~best.is_open & undecided & (self.if_open < self.record.value))
        shut = shut[np.isin(far[:, shut].argmin(axis=0), chosen)]
        free[shut[self.if_open[shut].argsort()[: PARAMS.shut_for_each_open * size]]] = True
        free &= undecided
        return free
