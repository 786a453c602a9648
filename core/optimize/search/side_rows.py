"""The rules that tie DCs together, as plain rows that any relaxation can take."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..instance.arrays import Floats, Mask
from ..instance.instance import Instance
from ..mip import rules
from ..mip.linear import Linear

_IN_THE_KNAPSACK = rules.always_open, rules.never_open, rules.fewest_open, rules.most_open


@dataclass(frozen=True, eq=False)
class SideRows:
    """N rows, each at most its `limit`. Only the first F of them count flows."""

    limit: Floats  # [N]
    opening: Floats  # [N, D]
    supplies: Floats  # [F, D, P] for a unit of load
    deliveries: Floats  # [F, D, C]

    @property
    def on_flows(self) -> int:
        return len(self.deliveries)

    def shut_by(self, opened: Mask, closed: Mask) -> Mask:
        """The undecided DCs whose opening would break a row, such as other sizes on a site."""
        rows, free = self.opening[self.on_flows :], ~(opened | closed)
        least = rows @ opened + rows.clip(max=0) @ free
        slack = self.limit[self.on_flows :] - least
        too_much: Mask = (rows > slack[:, None] + 1e-6).any(axis=0)
        return free & too_much

    def allow(self, opened: Mask) -> bool:
        return bool(((self.opening @ opened - self.limit)[self.on_flows :] <= 1e-6).all())


def side_rows(instance: Instance, supplied: Mask, served: Mask) -> SideRows:
    """`supplied` [D, P] and `served` [D, C] mark the lanes that can carry anything."""
    dcs = len(served)
    rows: list[tuple[float, Any, Any, Any]] = []
    if (cap := instance.max_emissions) is not None:
        lanes = instance.inbound.co2, instance.outbound.co2
        rows.append((cap * (1 + 1e-9), instance.dc_co2, *lanes))
    if share := instance.service_share:
        rows.append((1e-7, np.zeros(dcs), 0.0 * supplied, share - 1.0 * instance.near))
    supplies, deliveries = (
        np.zeros((len(rows), *supplied.shape)),
        np.zeros((len(rows), *served.shape)),
    )
    limits, opening = [], []
    for number, (limit, at_dc, inbound, outbound) in enumerate(rows):
        if not instance.may_fall_short:
            # Counting only what is avoidable keeps the other multipliers from moving with this one.
            landed = outbound + np.where(supplied, inbound, np.inf).min(axis=1, keepdims=True)
            least = np.nan_to_num(np.where(served, landed, np.inf).min(axis=0), posinf=0.0)
            limit, outbound = limit - float(least @ instance.demand), outbound - least
        unit = max(np.abs(inbound).max(), np.abs(outbound).max()) or 1.0
        supplies[number], deliveries[number] = inbound / unit, outbound / unit
        limits.append(limit / unit)
        opening.append(at_dc / unit)
    for limit, row in _opening_rows(instance):
        unit = np.abs(row).max() or 1.0
        limits.append(limit / unit + 1e-9)
        opening.append(row / unit)
    return SideRows(np.array(limits), np.reshape(opening, (-1, dcs)), supplies, deliveries)


def _opening_rows(instance: Instance) -> list[tuple[float, Floats]]:
    """Read off the rules themselves, with each DC's number in the place of its variable."""
    dcs = np.arange(len(instance.capacity))
    x, found = rules.Decisions(Linear.of(dcs.shape, [dcs], dcs)), []
    for rule in rules.ON_OPENING:
        if rule not in _IN_THE_KNAPSACK and (rows := rule(instance, x)):
            left, sense, right = rows
            limits = np.broadcast_to(right, left.shape).ravel().tolist()
            table = np.zeros((len(limits), len(dcs)))
            np.add.at(table, (left.cells, left.variables.astype(np.intp)), left.weights)
            for sign in {"<=": [1], ">=": [-1], "==": [1, -1]}[sense]:
                pairs = zip(limits, table, strict=True)
                found += [(sign * most, sign * row) for most, row in pairs if np.isfinite(most)]
    return found
