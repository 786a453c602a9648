"""Many requests at once, on a `concurrent.futures` executor."""

from bisect import bisect_left, insort
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Protocol

from ...text.faults import InputError
from ..plan import Plan
from ..request import Progress, Request, StoppedError, Watch
from .attempt import attempt, log
from .cache import PLANS, question
from .pool import BatchExecutor
from .process import POLL_SECONDS, internal_failure
from .resources import CORES, using_cores, workers_that_fit


class Venue(Protocol):
    """Where batches run."""

    executor: Executor

    def width(self, lanes: int) -> int:
        """How many solves of this size to keep going at once."""

    def new_watch(self) -> Watch:
        """A Watch whose Stop reaches the executor's tasks."""


class ThisMachine:
    executor: Executor = BatchExecutor()

    def width(self, lanes: int) -> int:
        return max(1, min(CORES, workers_that_fit(lanes)))

    def new_watch(self) -> Watch:
        return Watch()


_venue: ContextVar[Venue | None] = ContextVar("venue", default=None)


@contextmanager
def batches_on(venue: Venue) -> Iterator[None]:
    token = _venue.set(venue)
    try:
        yield
    finally:
        _venue.reset(token)


def batch_width(requests: Sequence[Request]) -> int:
    """How many of these are solved at once."""
    lanes = (len(r.network.customers) * max(1, len(r.network.dcs)) for r in requests)
    return (_venue.get() or ThisMachine()).width(max(lanes, default=0))


class _Answers:
    """The plans so far, by position in the batch."""

    def __init__(self) -> None:
        self.plans: dict[int, Plan] = {}
        self._found: list[int] = []

    def add(self, positions: list[int], plan: Plan) -> None:
        for position in positions:
            self.plans[position] = plan
            if plan.found:
                insort(self._found, position)

    def progress(self, total: int) -> Progress:
        return Progress(len(self.plans), total, plans=dict(self.plans))

    def nearest(self, position: int) -> Plan | None:
        after = bisect_left(self._found, position)
        around = self._found[max(0, after - 1) : after + 1]
        return self.plans[min(around, key=lambda other: abs(other - position))] if around else None


def run_batch(requests: Sequence[Request], watch: Watch) -> list[Plan]:
    """Each distinct question is solved once, starting from the nearest plan already found."""
    same: dict[Hashable, list[int]] = defaultdict(list)
    for position, request in enumerate(requests):
        same[question(request), request.time_limit].append(position)
    answers, waiting = _Answers(), deque[list[int]]()
    for positions in same.values():
        if plan := PLANS.get(requests[positions[0]]):
            answers.add(positions, plan)
        else:
            waiting.append(positions)
    watch.report(answers.progress(len(requests)))
    if waiting:
        _solve_waiting(requests, waiting, answers, watch)
    return [answers.plans[position] for position in range(len(requests))]


def _solve_waiting(
    requests: Sequence[Request], waiting: deque[list[int]], answers: _Answers, watch: Watch
) -> None:
    venue = _venue.get() or ThisMachine()
    # Submitting only a few at a time lets two batches take turns, and lets later solves start
    # from earlier answers.
    width = batch_width(requests)
    tasks_watch = venue.new_watch()
    running: dict[Future[tuple[Plan, bool]], list[int]] = {}
    try:
        while waiting or running:
            if watch.stopped:
                raise StoppedError
            while waiting and len(running) < width:
                positions = waiting.popleft()
                request = requests[positions[0]]
                request = replace(request, start=request.start or answers.nearest(positions[0]))
                running[venue.executor.submit(_attempt_on_one_core, request, tasks_watch)] = (
                    positions
                )
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                positions = running.pop(future)
                answers.add(positions, _outcome(future, requests[positions[0]]))
                watch.report(answers.progress(len(requests)))
    finally:
        if running:
            tasks_watch.stop()
        for future in running:
            future.cancel()


def _attempt_on_one_core(request: Request, watch: Watch) -> tuple[Plan, bool]:
    with using_cores(1):
        return attempt(request, watch)


def _outcome(future: Future[tuple[Plan, bool]], request: Request) -> Plan:
    try:
        plan, complete = future.result()
    except InputError:
        raise
    except Exception:
        log.exception("A solve in a batch failed")
        return Plan("unknown", request.model, reasons=(internal_failure(),))
    if complete:
        PLANS.put(request, plan)
    return plan
