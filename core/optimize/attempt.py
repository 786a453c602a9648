"""One request put to one worker. Whatever happens there, a Plan comes back."""

import logging
from dataclasses import replace

from ..text.messages import Message, msg
from .plan import Plan
from .request import Progress, Request, StoppedError, Watch
from .workers.pool import POOL
from .workers.process import DeadlineError, Job, WorkerError

SOLVERS = {
    "exact": ".optimize.search.run:search",
    "published": ".optimize.published_model:solve_published",
}

log = logging.getLogger("lumbung")


def attempt(request: Request, watch: Watch) -> tuple[Plan, bool]:
    """The best plan found, and whether the solve ran its course and so is worth keeping."""
    best: list[Plan] = []

    def remember(plan: Plan) -> None:
        if plan.found:
            best[:] = [plan]
            watch.report(Progress(best=plan))

    def best_or_unknown(reason: Message) -> Plan:
        return best[0] if best else Plan("unknown", request.model, reasons=(reason,))

    try:
        plan: Plan = POOL.run(
            Job(
                SOLVERS[request.model],
                (request,),
                request.time_limit,
                remember,
                lambda: watch.stopped,
            )
        )
    except StoppedError:
        return best_or_unknown(_cut_short(request, stopped=True)), False
    except DeadlineError:
        return best_or_unknown(_cut_short(request, stopped=False)), True
    except WorkerError as error:
        log.error("A solve failed: %s", error.detail)
        return best_or_unknown(error.reason), False
    if plan.status == "unknown" and not plan.reasons:
        plan = replace(plan, reasons=(_cut_short(request, stopped=watch.stopped),))
    return plan, not watch.stopped


def _cut_short(request: Request, *, stopped: bool) -> Message:
    if stopped:
        return msg("Stopped before a plan was found.")
    return msg("No plan was found in {seconds} s. Allow more time.", seconds=request.time_limit)
