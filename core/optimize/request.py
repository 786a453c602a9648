"""One question for the solver, and the means to follow or stop the work on it."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..network.network import Network
from .plan import Model, Plan

DEFAULT_TIME_LIMIT = 60.0


class Budget(NamedTuple):
    outlays: tuple[tuple[str, float], ...]  # what it takes to open each DC, by id
    most: float


@dataclass(frozen=True)
class Request:
    """A network and how to solve it.

    gap: stop at this proven gap. None proves 0.01%, then goes on to zero where that is quick.
    start: a neighbouring plan to begin from; it need not fit this network.
    excluded: sets of open DCs that the answer must differ from.
    max_emissions: the most kg CO2e a month.
    goal: what to minimise. For `emissions`, the plan's bound and gap are in emissions too.
    lost_sale_cost: lets demand go unserved at this price a unit.
    """

    network: Network
    model: Model = "exact"
    time_limit: float = DEFAULT_TIME_LIMIT
    gap: float | None = None
    start: Plan | None = field(default=None, compare=False)
    excluded: tuple[frozenset[str], ...] = ()
    max_emissions: float | None = None
    goal: Literal["cost", "emissions"] = "cost"
    lost_sale_cost: float | None = None
    budget: Budget | None = None

    @property
    def is_narrowed(self) -> bool:
        """True if the question, and not the network, may be what leaves no plan."""
        options = (self.max_emissions, self.lost_sale_cost, self.budget)
        return bool(self.excluded) or any(option is not None for option in options)


@dataclass(frozen=True)
class Progress:
    """A batch counts its solves and gives their `plans` by position, a single solve gives its
    `best` plan so far, and an analysis its `partial` answer.
    """

    done: int = 0
    total: int = 0
    best: Plan | None = None
    plans: Mapping[int, Plan] = field(default_factory=dict)
    partial: object = None


class StoppedError(Exception):
    """Work with no useful partial answer was stopped."""


class Watch:
    """Shared between the thread that works and the one that shows progress and may stop it."""

    def __init__(
        self, on_progress: Callable[[Progress], None] | None = None, within: "Watch | None" = None
    ) -> None:
        """It stops with the watch that it is `within`."""
        self._within = within
        self.progress = Progress()
        self._on_progress = on_progress
        self._stop = threading.Event()

    def report(self, progress: Progress) -> None:
        self.progress = progress
        if self._on_progress:
            self._on_progress(progress)

    def stop(self) -> None:
        self._stop.set()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set() or bool(self._within and self._within.stopped)
