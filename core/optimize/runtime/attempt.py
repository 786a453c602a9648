"""One request put to one worker. Whatever happens there, a Plan comes back."""

import logging
from collections.abc import Callable
from dataclasses import replace

from ...text.messages import Message, msg
from ..diagnosis.checks import direct_reasons
from ..mip.published import beyond_the_paper
from ..plan import Plan
from ..request import Progress, Request, StoppedError, Watch
from .entry_points import diagnose, solve_exact, solve_published
from .pool import POOL
from .process import DeadlineError, Job, WorkerError

SOLVERS: dict[str, Callable[[Request], Plan]] = {"exact": solve_exact, "published": solve_published}

log = logging.getLogger("lumbung")


def attempt(request: Request, watch: Watch) -> tuple[Plan, bool]:
    """The best plan found, and whether the solve ran its course and so is worth keeping."""
    reasons = direct_reasons(request.network, may_fall_short=request.lost_sale_cost is not None)
    if reasons and request.model == "exact":  # the published model is laxer about supply
        return Plan("infeasible", reasons=tuple(reasons)), True
    best: list[Plan] = []

    def achieved(plan: Plan) -> float:
        return plan.emissions if request.goal == "emissions" else plan.costs.total

    def remember(plan: Plan) -> None:
        # A worker that is tried again starts from worse plans.
        if plan.found and not (best and achieved(plan) > achieved(best[0]) * (1 + 1e-7)):
            best[:] = [plan]
            watch.report(Progress(best=plan))

    def best_or_unknown(reason: Message) -> Plan:
        return best[0] if best else Plan("unknown", request.model, reasons=(reason,))

    def arguments(seconds: float) -> tuple[Request]:
        return (replace(request, time_limit=seconds),)

    job = Job(
        SOLVERS[request.model], arguments, request.time_limit, remember, lambda: watch.stopped
    )
    try:
        plan = POOL.run(job)
    except StoppedError:
        return best_or_unknown(stopped_early()), False
    except DeadlineError:
        return best_or_unknown(_out_of_time(request)), True
    except WorkerError as error:
        log.error("A solve failed: %s", error.detail)
        return replace(best_or_unknown(error.reason), reasons=(error.reason,)), False
    if plan.status == "infeasible":
        conflict = msg("No plan can serve all demand within the capacities and rules.")
        left_out = request.model == "published" and beyond_the_paper(request.network)
        plan = replace(plan, reasons=tuple(reasons) or (left_out or conflict,))
    elif plan.status == "unknown" and not plan.reasons:
        plan = best_or_unknown(stopped_early() if watch.stopped else _out_of_time(request))
    return plan, not watch.stopped


def diagnosed(request: Request, plan: Plan, seconds: float, watch: Watch) -> tuple[Plan, bool]:
    """An infeasible plan with its causes and repairs, and whether the diagnosis ran its course."""
    findings = [plan]
    job = Job(
        diagnose,
        lambda left: (request.network, left),
        seconds,
        findings.append,
        lambda: watch.stopped,
    )
    try:
        findings.append(POOL.run(job))
    except (StoppedError, DeadlineError):
        pass  # what was found so far stands
    except WorkerError as error:
        log.error("A diagnosis failed: %s", error.detail)
    found = findings[-1]
    explained = replace(plan, reasons=found.reasons or plan.reasons, repairs=found.repairs)
    return explained, not watch.stopped


def stopped_early() -> Message:
    return msg("Stopped before a plan was found.")


def _out_of_time(request: Request) -> Message:
    return msg("No plan was found in {seconds} s. Allow more time.", seconds=request.time_limit)
