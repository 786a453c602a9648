"""The solves of one analysis: one time limit, one count of progress, one Stop."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..network.checks.readiness import missing_parts
from ..network.network import Network
from ..optimize.plan import Plan
from ..optimize.request import DEFAULT_TIME_LIMIT, Progress, Request, StoppedError, Watch
from ..optimize.runtime.process import Args, T
from ..optimize.solving import full_reasons, run_in_worker, solve_batch
from ..text.faults import Fault, InputError
from ..text.messages import Message

FEWEST_HURRIED_SECONDS = 3.0
NOISE = 1e-10  # relative: costs this close are equal


class _Part(Watch):
    """Follows one batch on behalf of the whole analysis."""

    def __init__(self, whole: Watch, done_before: int, expected: int) -> None:
        super().__init__()
        self._whole, self._done_before, self._expected = whole, done_before, expected

    def report(self, progress: Progress) -> None:
        total = max(self._expected, self._done_before + progress.total)
        self._whole.report(Progress(self._done_before + progress.done, total))

    @property
    def stopped(self) -> bool:
        return self._whole.stopped


class Study:
    """`proven` stays true while every solve has been proven. Stop raises StoppedError."""

    def __init__(self, time_limit: float = DEFAULT_TIME_LIMIT, watch: Watch | None = None) -> None:
        self.time_limit = time_limit
        self.proven = True
        self.done = 0
        self._watch = watch or Watch()
        self._expected = 0

    def expect(self, solves: int) -> None:
        """About how many solves are still to come, so that the progress bar moves evenly."""
        self._expected = max(self._expected, self.done + solves)

    def solve(self, requests: Sequence[Request], *, hurried: bool = False) -> list[Plan]:
        """`hurried` solves, for batches of hundreds, get a tenth of the time limit."""
        seconds = self.time_limit
        if hurried:
            seconds = min(seconds, max(seconds / 10, FEWEST_HURRIED_SECONDS))
        timed = [replace(request, time_limit=seconds) for request in requests]
        plans = solve_batch(timed, self._part())
        self.done += len(plans)
        self.proven &= all(plan.proven for plan in plans)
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
            if plan.found and plan.costs.total <= plans[n].costs.total:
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

    def _part(self) -> Watch:
        self.check_stop()
        return _Part(self._watch, self.done, self._expected)


def _has_gap(plan: Plan) -> bool:
    return (plan.gap or 0.0) > 1e-8


def cheaper(cost: float, than: float) -> bool:
    return cost < than - NOISE * abs(than) - 1e-9


def require_complete(network: Network) -> None:
    if missing := missing_parts(network):
        raise InputError(Fault(need, table) for table, need in missing)


def dcs_are_fixed(network: Network) -> bool:
    return all(dc.status != "candidate" for dc in network.dcs)


def working_dcs(network: Network, plan: Plan) -> tuple[str, ...]:
    """The plan's DCs without those that stand idle only because they happen to cost nothing."""
    kept = list(plan.open_dcs)
    for id in reversed(idle_dcs(plan)):
        dc = network.dc(id)
        free = dc.status == "candidate" and not (dc.investment or dc.monthly_cost)
        if free and len(kept) > (network.settings.min_open or 0):
            kept.remove(id)
    return tuple(kept)


def idle_dcs(plan: Plan) -> tuple[str, ...]:
    return tuple(id for id, load in plan.loads().items() if load <= 1e-7)
