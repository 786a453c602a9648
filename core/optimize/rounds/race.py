"""Sets of DCs race each other, and the last few are routed until nothing more is gained."""

import random
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain

import numpy as np

from ..instance.arrays import Mask
from ..instance.decode import encode
from ..mip.rules import may_open
from ..runtime.resources import usable_cores
from .choice import Answer, Choice, priced
from .estimates import Estimates
from .location import Location
from .params import Params
from .record import Record
from .tours import Tour
from .translate import to_tours
from .walk import Found, Walk, walk

GAIN = 1e-4  # of the deliveries' cost; a cycle that finds less has found nothing
FEW_STOPS = 60  # where one round more is a large part of the cost, and set partitioning is quick


class Race:
    def __init__(self, record: Record, params: Params) -> None:
        self.record, self.params, self.instance = record, params, record.instance
        self.estimates = Estimates(record.instance, record.fleet)
        self.location = Location(record, self.estimates, params)
        self.random = random.Random(params.seed)
        self.undecided = ~(self.instance.always_open | self.instance.never_open)
        self.cores = usable_cores()
        self.stops = int(np.isfinite(record.fleet.km).any(axis=0).sum())
        self.elite: list[Tour] = []  # the best rounds of past walks, the latest first

    def run(self) -> Answer | None:
        """The cheapest answer, if cost is the goal and there is one."""
        record, params = self.record, self.params
        if self.instance.goal == "emissions":
            if answer := self.location.allocated_anywhere():
                self._routed(answer, params.cycle_iterations)
            return None
        field = [self._routed(answer) for answer in self._allocations()]
        for detours in (True, False):
            stranded = not field if detours else not record.best and record.bound is None
            if stranded and not (record.best and record.halted()):
                answer = self.location.allocated_anywhere(detours)
                field += [self._routed(answer)] if answer else []
        for stage, (iterations, margin) in enumerate(params.stages):
            field = _in_order(self._raced(field, iterations))
            if field and not stage and self.undecided.any() and not record.halted():
                moved = self.location.relocated(field)
                field += [record.offer(moved)] if moved else []
            field = self._contenders(field, margin)
        return self.finish(field[: 2 if self.stops <= params.most_stops_together else 1])

    def finish(self, field: list[Answer]) -> Answer | None:
        params, idle = self.params, 0
        patience, left = min(params.patience, 1 + self.stops // 25), params.most_iterations
        for cycle in range(params.most_cycles):
            if not field or idle == patience or left <= 0 or self.record.halted():
                break
            left -= len(field) * len(params.heats) * params.cycle_iterations * self.stops
            before, margin = field[0], params.stages[-1][1] / (2 + 2 * cycle)
            field = self._contenders([self._cycled(answer) for answer in field], margin)
            gained = field[0].value < before.value - GAIN * self.deliveries(before)
            idle = 0 if gained else idle + 1
        return field[0] if field else None

    def _allocations(self) -> Iterator[Answer]:
        instance, start = self.instance, self.record.request.start
        known = to_tours(instance, start.rounds) if start else []
        tried = set()
        for opened, used in self._sets():
            if opened.tobytes() not in tried and may_open(instance, opened):
                tried.add(opened.tobytes())
                if answer := self.location.allocated(opened, used, known):
                    yield answer
                if self.record.best and self.record.halted():
                    return

    def _sets(self) -> Iterator[tuple[Mask, Mask]]:
        """Each with the lanes that it was seen to use."""
        instance, start = self.instance, self.record.request.start
        if start and start.found:
            before = encode(instance, start)
            yield instance.always_open | (before.is_open & self.undecided), before.deliveries > 0
            if not self.undecided.any():
                return
        for sketch in self.location.ranked():
            yield sketch.solution.is_open, sketch.solution.deliveries > 0
            if not self.undecided.any():
                return

    def _routed(self, allocation: Answer, iterations: int = 0) -> Answer:
        """Rounds for the same flows, which therefore keep every rule."""
        task = Walk(allocation, iterations, self.params.heats[0], self._seed(), True, True)
        (found,) = self._walked([task])
        return self.record.offer(replace(allocation, tours=found.tours))

    def _raced(self, field: list[Answer], iterations: int) -> list[Answer]:
        """A few at a time, so that a halt loses little and each gain is shown as it comes."""
        tasks = [Walk(a, iterations, self.params.heats[0], self._seed()) for a in _in_order(field)]
        raced = []
        for first in range(0, len(tasks), self.cores):
            some = tasks[first : first + self.cores]
            if self.record.halted():
                return field
            for task, found in zip(some, self._walked(some), strict=True):
                raced.append(self._chosen(task.answer, [found], combine=self.stops <= FEW_STOPS))
        return raced

    def _cycled(self, answer: Answer) -> Answer:
        iterations = self.params.cycle_iterations
        tasks = [Walk(answer, iterations, heat, self._seed()) for heat in self.params.heats]
        finds = self._walked(tasks)
        better = self._chosen(answer, finds, combine=True)
        if better is answer and any(found.promising for found in finds):
            # The model refused them, for a rule or a price that routing does not see.
            return min(answer, self._routed(answer, iterations), key=lambda a: a.value)
        return better

    def _chosen(self, answer: Answer, finds: Sequence[Found], combine: bool) -> Answer:
        """The best of the walks' own rounds, and then with `combine` of all that they came by."""
        record, opened, nodes = self.record, answer.solution.is_open, self.params.nodes
        began, combine = record.elapsed, combine and not record.halted()
        best = [*answer.tours, *(tour for found in finds for tour in found.tours)]
        self.elite = list(dict.fromkeys(best + self.elite))
        columns = priced(record.fleet, best + self._pool(answer, finds) if combine else best)
        lanes = (answer.solution.deliveries > 0) | finds[0].fallbacks
        carriers = self.location.carriers(lanes, opened if combine else None)
        choice = Choice(
            self.instance, columns[: len(best) + self.params.most_columns], carriers, opened
        )
        with choice.only(best, lanes):
            chosen, _ = record.solve(choice, nodes=nodes, needed=True)
        answers = [answer, record.offer(chosen)] if chosen else [answer]
        record.reserve = min((record.elapsed - began) * self.cores, record.request.time_limit / 10)
        if combine and not record.halted():
            combined, _ = record.solve(choice, nodes=nodes, from_values=bool(chosen))
            answers += [record.offer(combined)] if combined else []
        return _in_order(answers)[0]

    def _pool(self, answer: Answer, finds: Sequence[Found]) -> list[Tour]:
        """The likeliest first."""
        opened, sent = answer.solution.is_open, answer.solution.deliveries
        short = sent.sum(axis=0) < self.instance.demand * (1 - 1e-9)
        tours = [
            Tour(origin, (stop,)) for origin, stop in np.argwhere(np.outer(opened, short)).tolist()
        ]
        tours = tours[: self.params.most_columns // 4]
        tours += [column.tour for column in self.location.from_nearest(answer.tours, opened)]
        tours += [tour for tour in self.elite if opened[tour.origin]][
            : self.params.most_columns // 3
        ]
        return tours + list(chain(*zip(*(found.others for found in finds), strict=False)))

    def _walked(self, tasks: Sequence[Walk]) -> list[Found]:
        """PyVRP lets go of the interpreter's lock, so threads are enough."""

        def one(task: Walk) -> Found:
            return walk(task, self.estimates, self.params, self.record.halted)

        if min(self.cores, len(tasks)) == 1:
            return list(map(one, tasks))
        with ThreadPoolExecutor(self.cores) as threads:
            return list(threads.map(one, tasks))

    def _contenders(self, field: list[Answer], margin: float) -> list[Answer]:
        """Sets that differ only in idle DCs count as one."""
        distinct: dict[bytes, Answer] = {}
        for answer in _in_order(field):
            distinct.setdefault(answer.solution.deliveries.any(axis=1).tobytes(), answer)
        field = list(distinct.values())
        return [a for a in field if a.value <= field[0].value + margin * self.deliveries(field[0])]

    def deliveries(self, answer: Answer) -> float:
        """What they cost, roughly: the only part of the total that routing can change."""
        lanes = np.nonzero(answer.solution.deliveries)
        return float(np.nan_to_num(self.estimates.either_way[lanes], posinf=0).sum())

    def _seed(self) -> int:
        return self.random.getrandbits(31)


def _in_order(answers: Sequence[Answer]) -> list[Answer]:
    return sorted(answers, key=lambda answer: answer.value)
