"""The plan for the scenario on screen, or what stands in its way."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from core.network.checks.readiness import missing_parts
from core.network.network import Network
from core.optimize.plan import Plan, Repair
from core.optimize.request import DEFAULT_TIME_LIMIT, Progress, Request
from core.optimize.solving import cached_plan, solve_request
from core.reports.plan_words import certainty, headline, what_changed
from core.store.scenarios import Scenario
from core.text.messages import Message, _, msg

from . import session
from .frame import link
from .jobs import finished_job, forget_job, is_small, run_job
from .text import bullets, note, plain

SLOT = "plan"
LONGER = 5  # each "Search longer" multiplies the time by this


@dataclass(frozen=True)
class _Seen:
    scenario: Scenario
    plan: Plan


def current_plan(scenario: Scenario) -> Plan | None:
    """A plan that was found. Otherwise this draws the button, the progress or the reason."""
    network = scenario.network
    if missing := missing_parts(network):
        heading = plain(_("This network is not finished yet."))
        st.info(f"**{heading}**\n\n{bullets(need for _table, need in missing)}")
        link("pages/start.py", _("Go on with the guided start"), icon=":material/arrow_forward:")
        return None
    request, longer = _request(network)
    plan = known_plan(network) or run_job(
        SLOT,
        _inputs(request),
        partial(solve_request, request),
        unasked=is_small(network) or longer,
        button=_("Find the best plan"),
        describe=partial(_best_so_far, network),
        seconds=request.time_limit,
    )
    if plan is None:
        if SLOT not in st.session_state["jobs"]:
            note(
                _(
                    "This network is large, so the search waits for you. It takes up to "
                    "{seconds} seconds, and you can stop it early.",
                    seconds=request.time_limit,
                )
            )
        return None
    if not plan.found:
        _explain(network, plan)
        return None
    _remember(_Seen(scenario, plan))
    return plan


def known_plan(network: Network) -> Plan | None:
    """The answer if it is already there. Starts nothing."""
    request, _longer = _request(network)
    plan: Plan | None = finished_job(SLOT, _inputs(request))
    return plan or cached_plan(request)


def change_since_last(scenario: Scenario) -> Message | None:
    """How the plan that `current_plan` just gave differs from the one shown before it."""
    seen: list[_Seen] = st.session_state.get("plans seen", [])
    if len(seen) < 2:
        return None
    (old, before), (new, after) = ((entry.plan, entry.scenario) for entry in seen)
    if before.network.settings.currency != after.network.settings.currency:
        return None
    change = what_changed(before.network, old, after.network, new)
    if before.id == scenario.id:
        return msg("Since the last answer: {change}.", change=change)
    if {dc.id for dc in before.network.dcs} != {dc.id for dc in after.network.dcs}:
        return None
    return msg('Compared with "{name}": {change}.', name=before.name, change=change)


def search_longer_button(network: Network) -> None:
    @session.callback
    def extend() -> None:
        request, _longer = _request(network)
        plan = known_plan(network)
        start = plan if plan and plan.found else None
        seconds = min(request.time_limit * LONGER, 3600)
        st.session_state["longer search"] = Request(network, time_limit=seconds, start=start)
        forget_job(SLOT)

    st.button(_("Search longer"), on_click=extend, icon=":material/more_time:")


def _request(network: Network) -> tuple[Request, bool]:
    longer: Request | None = st.session_state.get("longer search")
    if longer and longer.network.fingerprint == network.fingerprint:
        return longer, True
    return Request(network, time_limit=DEFAULT_TIME_LIMIT), False


def _inputs(request: Request) -> tuple[str, float]:
    return request.network.fingerprint, request.time_limit


def _best_so_far(network: Network, progress: Progress) -> str:
    if not (progress.best and progress.best.found):
        return _("Looking for a first plan…")
    cost = network.money(progress.best.costs.total)
    return f"{_('Best so far: {cost}.', cost=cost)} {certainty(network, progress.best)}"


def _remember(now: _Seen) -> None:
    seen: list[_Seen] = st.session_state.get("plans seen", [])
    if seen and seen[-1].scenario.network.fingerprint == now.scenario.network.fingerprint:
        seen = seen[:-1]
    st.session_state["plans seen"] = [*seen[-1:], now]


def _explain(network: Network, plan: Plan) -> None:
    title = plain(headline(network, plan))
    st.warning(f"**{title}**\n\n{bullets(plan.reasons)}", icon=":material/block:")
    for number, repair in enumerate(plan.repairs):
        st.button(
            plain(repair.label),
            key=f"repair:{number}",
            type="secondary" if number else "primary",
            icon=":material/build:",
            on_click=_repair,
            args=(repair,),
            wrap=True,
        )
    if plan.status == "unknown":
        search_longer_button(network)


@session.callback
def _repair(repair: Repair) -> None:
    if session.save(repair.network):
        session.notify(msg("Done. Undo brings the earlier figures back."))
