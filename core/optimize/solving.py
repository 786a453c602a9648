"""How everything else asks for plans. Importing this does not import Pyomo."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..network.checks.readiness import missing_parts
from ..text.faults import Fault, InputError
from ..text.messages import msg
from .diagnosis.checks import direct_reasons
from .mip.published import beyond_the_paper
from .plan import Plan
from .request import Request, StoppedError, Watch
from .runtime.attempt import SOLVERS, attempt, diagnosed, log, stopped_early
from .runtime.batch import run_batch
from .runtime.cache import PLANS
from .runtime.pool import KEPT_WARM, POOL, single_turn
from .runtime.process import Args, Job, T, WorkerError
from .today import WithToday, against_today, today_request

LEAST_DIAGNOSIS_SECONDS, MOST_DIAGNOSIS_SECONDS = 0.5, 20.0


def warm_up(workers: int = KEPT_WARM) -> None:
    """Start workers without waiting for them. Cheap to call again."""
    POOL.warm_up(workers)


def cached_plan(request: Request) -> Plan | None:
    """What `solve_request` would return without solving, if anything."""
    plan = PLANS.get(request, explained=True)
    if not (plan and plan.found and (baseline := today_request(request))):
        return plan
    today = PLANS.get(baseline)
    return today and against_today(request, baseline, plan, today)


def solve_request(request: Request, watch: Watch | None = None) -> Plan:
    """The best plan with today's attached, or why there is none. After Stop, the best so far."""
    _check(request)
    watch = watch or Watch()
    if not (baseline := today_request(request)):
        return _explained(request, watch)
    both = WithToday(request, baseline, watch)
    try:
        return both.finish(_explained(request, both))
    finally:
        both.stop()


def _explained(request: Request, watch: Watch) -> Plan:
    if plan := PLANS.get(request, explained=True):
        return plan
    try:
        with single_turn(lambda: watch.stopped):
            began = time.monotonic()
            known = PLANS.get(request)  # a batch may have found that there is no plan
            plan, complete = (known, True) if known else attempt(_resumed(request), watch)
            partial = request.model == "published" and beyond_the_paper(request.network)
            if plan.status == "infeasible" and not (request.is_narrowed or partial):
                left = request.time_limit - (time.monotonic() - began)
                seconds = min(max(left, LEAST_DIAGNOSIS_SECONDS), MOST_DIAGNOSIS_SECONDS)
                plan, complete = diagnosed(request, plan, seconds, watch)
    except StoppedError:
        return Plan("unknown", request.model, reasons=(stopped_early(),))
    if complete:
        PLANS.put(request, plan, explained=True)
    return plan


def solve_batch(requests: Sequence[Request], watch: Watch | None = None) -> list[Plan]:
    """A plan for each request, in order. Put similar requests next to each other.

    "No plan" comes with the quick reasons only, and no repairs. Stop raises StoppedError.
    """
    for request in requests:
        _check(request)
    return run_batch(requests, watch or Watch())


def full_reasons(request: Request, plan: Plan, watch: Watch | None = None) -> Plan:
    """A batch's "no plan" with its cause named, where the quick checks found none."""
    if plan.status != "infeasible" or direct_reasons(request.network):
        return plan
    explained = _explained(request, watch or Watch())
    return explained if explained.status == "infeasible" else plan


def run_in_worker(
    function: Callable[[*Args], T], *args: *Args, time_limit: float, watch: Watch | None = None
) -> T:
    """Call a module-level function in a worker. One that needs a solver goes in `entry_points`.

    It may call `child.report(Progress)`, and should heed `child.should_stop()`,
    which turns true on Stop or at the time limit. It is killed if it does not then return, which
    raises StoppedError or WorkerError. Its InputError passes through; any other exception is
    logged and becomes a WorkerError, whose text is fit for the user.
    """
    watch = watch or Watch()
    job = Job(function, lambda _: args, time_limit, watch.report, lambda: watch.stopped)
    try:
        with single_turn(job.should_stop):
            return POOL.run(job)
    except WorkerError as error:
        if error.detail:
            log.error("%s failed: %s", function.__name__, error.detail)
        raise


def _resumed(request: Request) -> Request:
    """Given more time for the same question, the search goes on from its last plan."""
    return replace(request, start=PLANS.get(replace(request, time_limit=0)) or request.start)


def _check(request: Request) -> None:
    faults = [Fault(need, table) for table, need in missing_parts(request.network)]
    if request.model not in SOLVERS:
        faults.append(Fault(msg("The model must be exact or published.")))
    if request.model == "published" and (request.is_narrowed or request.goal != "cost"):
        faults.append(Fault(msg("The published model cannot answer this. Use the exact model.")))
    if not 0 < request.time_limit < math.inf:
        faults.append(Fault(msg("The time limit must be a number of seconds above 0.")))
    if request.gap is not None and not 0 <= request.gap <= 1:
        faults.append(Fault(msg("The gap must be a fraction from 0 to 1, such as 0.01 for 1%.")))
    if faults:
        raise InputError(faults)
