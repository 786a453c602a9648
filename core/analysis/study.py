"""The solves of one analysis: one time limit, one count of progress, one Stop."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..network.checks.readiness import missing_parts
from ..network.network import Network
from ..optimize.plan import Plan
from ..optimize.request import DEFAULT_TIME_LIMIT, Progress, Request, StoppedError, Watch
from ..optimize.runtime.batch import batch_width
from ..optimize.runtime.process import Args, T
from ..optimize.solving import cached_plan, full_reasons, run_in_worker, solve_batch
from ..text.faults import Fault, InputError
from ..text.messages import Message

USUAL_BUDGET = 15.0  # seconds; with start-up and overruns the owner waits under 20
FEWEST_HURRIED_SECONDS = 3.0
RETRY_GROWTH = 3  # a search uses all that it is given, so the full limit comes last
MOST_LANES_QUICK = 120  # solved in hundredths of a second, so that a budget would save nothing
MOST_LANES_USUALLY_PROVEN = 2500

# The answer so far, from the plans of a batch that have come in, by position.
Draft = Callable[[Mapping[int, Plan]], object]


def _lanes(network: Network) -> int:
    origins = len(network.dcs) + len(network.plants) * network.settings.direct_delivery
    return origins * len(network.customers)


def is_quick(network: Network) -> bool:
    return not network.fleet and _lanes(network) <= MOST_LANES_QUICK


def is_slow(network: Network) -> bool:
    """Its solves tend to take all the time that they are given."""
    return bool(network.fleet) or _lanes(network) > MOST_LANES_USUALLY_PROVEN


def _fewest_seconds(network: Network) -> float:
    """What a search needs to reach a plan worth comparing, from a neighbour's."""
    if network.fleet:
        return 0.4 + len(network.customers) / 200
    return 1.0 + _lanes(network) / 20_000


class _Part(Watch):
    """Follows one batch on behalf of the whole analysis."""

    def __init__(self, whole: Watch, done_before: int, expected: int, draft: Draft | None) -> None:
        super().__init__()
        self._whole, self._done_before, self._expected = whole, done_before, expected
        self._draft = draft

    def report(self, progress: Progress) -> None:
        total = max(self._expected, self._done_before + progress.total)
        partial = self._draft(progress.plans) if self._draft else self._whole.progress.partial
        self._whole.report(Progress(self._done_before + progress.done, total, partial=partial))

    @property
    def stopped(self) -> bool:
        return self._whole.stopped


class Study:
    """`proven` stays true while every solve has been proven. Stop raises StoppedError.

    `time_limit` is the most for each solve. With a `budget` the solves also share about that
    many seconds, and `cut_short` says whether that left any of them unproven.
    """

    def __init__(
        self,
        time_limit: float = DEFAULT_TIME_LIMIT,
        watch: Watch | None = None,
        budget: float = math.inf,
    ) -> None:
        self.time_limit, self.budget = time_limit, budget
        self.proven, self.cut_short = True, False
        self.done = 0
        self.latest: Plan | None = None  # where a solve with no nearer neighbour starts
        self._watch = watch or Watch()
        self._expected = 0
        self._began = time.monotonic()

    def expect(self, solves: int) -> None:
        """About how many solves are still to come, to share out the bar and the budget."""
        self._expected = max(self._expected, self.done + solves)

    def solve(
        self, requests: Sequence[Request], *, hurried: bool = False, draft: Draft | None = None
    ) -> list[Plan]:
        """`hurried` solves, for batches of hundreds, get at most a tenth of the time limit."""
        if not requests:
            return []
        limit, width = self.time_limit, batch_width(requests)
        if hurried:
            limit = min(limit, max(limit / 10, FEWEST_HURRIED_SECONDS))
        seconds = min(limit, self._allowance(requests, width))
        # Later requests start from the batch's own answers.
        timed = [
            replace(r, time_limit=seconds, start=r.start or (self.latest if n < width else None))
            for n, r in enumerate(requests)
        ]
        plans = solve_batch(timed, self._part(draft))
        self.done += len(plans)
        self.cut_short |= seconds < limit and not all(plan.proven for plan in plans)
        # A budget may cost a proof, but never a plan.
        while seconds < limit and (
            lost := [n for n, p in enumerate(plans) if p.status == "unknown"]
        ):
            seconds = min(limit, RETRY_GROWTH * seconds)
            again = solve_batch([replace(timed[n], time_limit=seconds) for n in lost], self._part())
            for n, plan in zip(lost, again, strict=True):
                plans[n] = plan
        self.proven &= all(plan.proven for plan in plans)
        self.latest = next((plan for plan in plans if plan.found), self.latest)
        return plans

    def solve_one(self, request: Request) -> Plan:
        return self.solve([request])[0]

    def solve_exactly(self, requests: Sequence[Request]) -> list[Plan]:
        """With no gap at all, since 0.01% of the total can move a tipping point a long way."""
        plans = self.solve(requests)
        loose = [n for n, plan in enumerate(plans) if plan.status == "optimal" and _has_gap(plan)]
        again = self.solve([replace(requests[n], gap=0.0, start=plans[n]) for n in loose])
        for n, plan in zip(loose, again, strict=True):
            self.proven &= not _has_gap(plan)
            if plan.proven and plan.found and plan.costs.total <= plans[n].costs.total:
                plans[n] = plan
        return plans

    def reasons(self, network: Network, plan: Plan) -> tuple[Message, ...]:
        """Why this network has no plan."""
        request = Request(network, time_limit=self.time_limit)
        return full_reasons(request, plan, self._part()).reasons

    def in_worker(self, function: Callable[[*Args, float], T], *args: *Args) -> T:
        """Run a model of the analysis's own. The time limit is its last argument."""
        part = self._part()
        part.report(Progress(0, 1))
        result = run_in_worker(
            function, *args, self.time_limit, time_limit=self.time_limit, watch=part
        )
        self.check_stop()
        self.done += 1
        return result

    def check_stop(self) -> None:
        if self._watch.stopped:
            raise StoppedError

    def _allowance(self, requests: Sequence[Request], width: int) -> float:
        """The seconds for each solve of a batch that keep the whole analysis to its budget."""
        network, count = requests[0].network, len(requests)
        if is_quick(network):
            return math.inf
        share = self.budget * count / max(self._expected, self.done + count)
        left = self.budget - (time.monotonic() - self._began)
        return max(min(share, left) / math.ceil(count / width), _fewest_seconds(network))

    def _part(self, draft: Draft | None = None) -> Watch:
        self.check_stop()
        return _Part(self._watch, self.done, self._expected, draft)


def study_of(network: Network, study: Study | None) -> Study:
    """Refuses an unfinished network. The solves start from its own plan, if that is known."""
    if missing := missing_parts(network):
        raise InputError(Fault(need, table) for table, need in missing)
    study = study or Study()
    known = cached_plan(Request(network, time_limit=0))
    if known and known.found:
        study.latest = known
    return study


def _has_gap(plan: Plan) -> bool:
    return (plan.gap or 0.0) > 1e-8


def dcs_are_fixed(network: Network) -> bool:
    return all(dc.status != "candidate" for dc in network.dcs)


def working_dcs(network: Network, plan: Plan) -> tuple[str, ...]:
    """The plan's DCs without those that stand idle only because they happen to cost nothing."""
    kept = list(plan.open_dcs)
    for id in reversed(idle_dcs(plan)):
        dc = network.dc(id)
        free = dc.status == "candidate" and not (dc.outlay or dc.monthly_cost)
        if free and len(kept) > (network.settings.min_open or 0):
            kept.remove(id)
    return tuple(kept)


def idle_dcs(plan: Plan) -> tuple[str, ...]:
    return tuple(id for id, load in plan.loads().items() if load <= 1e-7)
