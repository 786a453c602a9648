"""Where to split a node: on a DC if any is half open, or else on the levels of a lane.

A lane is a candidate if the master pays less than its load really costs, as in Falk and Soland
(1969), "An algorithm for separable nonconvex programming problems", Management Science 15.
Candidates are ranked by pseudocosts, which Achterberg, Koch and Martin (2005) compare in
"Branching rules revisited", Operations Research Letters 33.
"""

import numpy as np

from ...instance.arrays import Floats, Indexes
from ..params import PARAMS
from .generation import NOISE, Relaxed
from .levels import NO_LIMIT, Levels
from .master import Master
from .node import Branch

DC, DELIVERY, SUPPLY, LOAD = range(4)


class Branching:
    def __init__(self, master: Master) -> None:
        self.levels: Levels = master.grid.levels + master.supply.levels
        dcs, plants = np.arange(master.dcs + 1), master.supply.plants
        self.dc = np.r_[dcs.repeat(master.customers), dcs[:-1].repeat(plants + 1)]  # of each lane
        supplies = np.tile([SUPPLY] * plants + [LOAD], master.dcs)
        self.kind = np.r_[np.full(master.deliveries, DELIVERY), supplies, np.full(master.dcs, DC)]
        # By child, the gains seen for a unit of error: for each lane and DC, and for each kind.
        self.gains, self.trials = np.zeros((2, 2, len(self.kind)))
        self.kind_gains, self.kind_trials = (
            np.array([PARAMS.first_pseudocosts] * 2),
            np.ones((2, 4)),
        )

    def learn(self, branch: Branch, upper: bool, gain: float) -> None:
        side, item = int(upper), len(self.dc) + branch.dc if branch.lane is None else branch.lane
        gain = max(gain, 0) / branch.errors[side]
        self.gains[side, item] += gain
        self.trials[side, item] += 1
        self.kind_gains[side, branch.kind] += gain
        self.kind_trials[side, branch.kind] += 1

    def assess(self, master: Master, relaxed: Relaxed) -> tuple[float, Branch | None]:
        """What the answer's flows really cost, and the branch to make, if any is left."""
        values, fixed = relaxed.values, master.problem.fixed
        opened = values[: master.dcs]
        parts = np.flatnonzero(values[master.pool.column] > NOISE)
        parts = parts[master.pool.lane[parts].argsort(kind="stable")]
        lanes, starts = np.unique(master.pool.lane[parts], return_index=True)
        errors, loads, levels, ends, cost = self._errors(master, values, parts, lanes, starts)
        cost += float(fixed @ ((opened > NOISE) - opened)) + relaxed.objective
        if values[master.artificial].max() > NOISE:
            cost = np.inf

        dcs = np.flatnonzero((opened > NOISE) & (opened < 1 - NOISE))
        if len(dcs):
            size = fixed[dcs] + 1e-3 * relaxed.objective / master.dcs  # a free DC counts too
            both = np.array([opened[dcs], 1 - opened[dcs]]) * size
            best, _ = self._best(len(self.dc) + dcs, both)
            dc, upper_first = int(dcs[best]), bool(opened[dcs[best]] > PARAMS.open_when_diving)
            return cost, Branch(DC, dc, None, 0, tuple(both[:, best]), upper_first)

        # A customer is branched on its main lane, which settles all of its others at once.
        can_split = (ends[0] < ends[1]) & (self.dc[lanes] < master.dcs)
        delivers = np.flatnonzero(self.kind[lanes] == DELIVERY)
        customer = lanes[delivers] % master.customers
        load, most = loads[delivers] * can_split[delivers], np.zeros(master.customers)
        np.maximum.at(most, customer, load)
        in_all = np.bincount(customer, errors[delivers].clip(0), master.customers)
        errors[delivers] = np.where(load == most[customer], in_all[customer], 0)
        levels[delivers] += 1
        open_ones = np.flatnonzero(can_split & (errors > 1e-10 * relaxed.objective))
        if not len(open_ones):
            return cost, None
        errors = errors[open_ones].clip(max=PARAMS.largest_error * relaxed.objective)
        best, upper_first = self._best(lanes[open_ones], np.array([errors, errors]))
        at, error = open_ones[best], float(errors[best])
        lane, level = int(lanes[at]), int(min(max(levels[at], ends[0][at] + 1), ends[1][at]))
        kind, dc = int(self.kind[lane]), int(self.dc[lane])
        return cost, Branch(kind, dc, lane, level, (error, error), upper_first)

    def _errors(
        self, master: Master, values: Floats, parts: Indexes, lanes: Indexes, starts: Indexes
    ) -> tuple[Floats, Floats, Indexes, tuple[Indexes, Indexes], float]:
        """For each lane in use: what is underpaid, its load, that load's level, and the lowest and
        highest level that the master mixes. Last, what is underpaid in all."""
        weights, level = values[master.pool.column[parts]], master.pool.level[parts]
        used, loads, paid = (
            np.add.reduceat(weights * amounts, starts)
            for amounts in (1.0, master.pool.load[parts], master.pool.cost[parts])
        )
        true, levels = self.levels.price(lanes, loads)
        kind, supply = self.kind[lanes], master.supply
        delivers, whole = kind == DELIVERY, np.ones(len(lanes))
        true[delivers] += master.grid.top_up(lanes[delivers], whole[delivers], loads[delivers])
        paid[delivers] += master.grid.top_up(lanes[delivers], used[delivers], loads[delivers])
        true[loads <= 1e-8], levels[loads <= 1e-8] = 0, 0
        underpaid = float((true - paid)[kind != LOAD].sum())

        inbound = self.kind[master.pool.lane[parts]] == SUPPLY
        at = (
            supply.levels.starts[master.pool.lane[parts[inbound]] - master.deliveries]
            + level[inbound]
            - 1
        )
        trucks = np.bincount(supply.dc[at], weights[inbound] * supply.trucks[at], master.dcs)
        paid[kind == LOAD] = (trucks * supply.truck_price)[self.dc[lanes[kind == LOAD]]]
        # Where no level holds a load, as under single sourcing, the lane's cost is at stake.
        errors = np.where(np.isfinite(true), true - paid, paid + master.money)
        # An artificial column can leave a lane part used that the node does not let be empty.
        lowest = np.where(
            used < 1 - NOISE, master.first_level[lanes], np.minimum.reduceat(level, starts)
        )
        highest = np.maximum.reduceat(level, starts)
        return errors, loads, levels.clip(max=NO_LIMIT - 1), (lowest, highest), underpaid

    def _best(self, items: Indexes, errors: Floats) -> tuple[int, bool]:
        """The one with the greatest product of expected gains, and if its upper child's is less."""
        usual = (self.kind_gains / self.kind_trials)[:, self.kind[items]]
        gains = (self.gains[:, items] + usual) / (self.trials[:, items] + 1) * errors
        best = int(gains.prod(axis=0).argmax())
        return best, bool(gains[1, best] < gains[0, best])
