"""What an analysis tells the owner, in the order in which it is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import Message, counted, msg, some_of
from ..text.numbers import Percent
from ..text.table import Heading, Table

MOST_DCS_NAMED = 5

DCSet = tuple[str, ...]


@dataclass(frozen=True)
class Finding:
    """`answer` is the one sentence to read first. Without `found` there is nothing to chart."""

    answer: Message
    details: tuple[Message, ...] = ()
    tables: tuple[Table, ...] = ()
    proven: bool = True
    found: bool = True

    @property
    def warnings(self) -> tuple[Message, ...]:
        if self.proven:
            return ()
        return (
            msg(
                "Not every plan here is proven to be the best. They are the best found, "
                "so read these figures as estimates."
            ),
        )

    def sheets(self) -> list[Table]:
        """For a workbook, where the sentences go with the first table."""
        sentences = (self.answer, *self.details, *self.warnings)
        first = [replace(table, notes=(*sentences, *table.notes)) for table in self.tables[:1]]
        return [*first, *self.tables[1:]]


class Result(Protocol):
    def finding(self) -> Finding: ...

    def to_dict(self) -> dict[str, Any]: ...


def nothing_found(plan: Plan, answer: Message | None = None) -> Finding:
    """For an analysis that needs a plan to start from and has none."""
    if plan.status != "infeasible":
        answer = msg("No plan was found in the time allowed.")
    answer = answer or msg("There is no plan for today's figures, so there is nothing to compare.")
    return Finding(answer, plan.reasons, found=False)


def with_certainty(table: Table, plans: Sequence[Plan]) -> Table:
    """Where some row's plan has no proof, a last column says how sure each is."""
    if all(plan.proven for plan in plans):
        return table

    def certainty(plan: Plan) -> Message | None:
        if not plan.found:
            return None
        if plan.proven:
            return msg("Proven")
        if plan.gap is None or plan.rounds:
            return msg("Best found")
        return msg("Within {gap} of the best", gap=Percent(math.ceil(1e4 * plan.gap) / 100))

    rows = tuple((*row, certainty(plan)) for row, plan in zip(table.rows, plans, strict=True))
    return replace(table, headings=(*table.headings, Heading(msg("How sure"))), rows=rows)


@dataclass(frozen=True)
class SetNames:
    """Names sets of DCs. A long set is named by how it differs from the `reference` set."""

    network: Network
    reference: DCSet

    def __call__(self, ids: DCSet | None) -> Message:
        if ids is None:
            return msg("No plan")
        if not ids:
            return msg("no DC")
        if len(ids) <= MOST_DCS_NAMED:
            return msg("{names}", names=self.network.dc_labels(ids))
        count = counted("{count} DC", "{count} DCs", len(ids))
        added = some_of(self.network.dc_labels(set(ids) - set(self.reference)), 4)
        dropped = some_of(self.network.dc_labels(set(self.reference) - set(ids)), 4)
        if added and dropped:
            return msg("{dcs} (with {a}, without {b})", dcs=count, a=added, b=dropped)
        if added:
            return msg("{dcs} (with {a})", dcs=count, a=added)
        return msg("{dcs} (without {b})", dcs=count, b=dropped) if dropped else count

    def notes(self, sets: Sequence[DCSet | None]) -> tuple[Message, ...]:
        if all(len(ids or ()) <= MOST_DCS_NAMED for ids in sets):
            return ()
        names = self.network.dc_labels(self.reference)
        return (msg("Long lists of DCs are named by how they differ from: {names}.", names=names),)


def json_number(value: float | None) -> float | None:
    """Without floating-point noise. JSON has no infinity, so unlimited is null."""
    if value is None or abs(value) == float("inf"):
        return None
    rounded = float(f"{value:.13g}")
    return int(rounded) if rounded.is_integer() else rounded
