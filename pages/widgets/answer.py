"""The plan for the scenario on screen, or what stands in its way."""

import time
from dataclasses import dataclass
from functools import partial

import streamlit as st

from core.network.checks.readiness import missing_parts
from core.network.network import Network
from core.optimize.plan import Plan, Repair
from core.optimize.request import DEFAULT_TIME_LIMIT, Progress, Request
from core.optimize.solving import cached_plan
from core.reports.plan_words import headline, what_changed
from core.store.scenarios import Scenario
from core.text.messages import Message, _, msg

from . import session
from .frame import link
from .jobs import explain_failure, is_small, show_progress, start_button
from .searches import search_for, start_search, stop_outdated
from .text import bullets, note, plain

SLOT = "plan"
LONGER = 5  # each "Search longer" multiplies the time by this
LONGEST_SECONDS = 3600
CALM_SECONDS = 3.0  # an answer stays on screen this long before a better one replaces it


@dataclass(frozen=True)
class _Seen:
    scenario: Scenario
    plan: Plan


def current_plan(scenario: Scenario) -> Plan | None:
    """The best plan so far, if any. This draws the button, the progress or why there is none."""
    network = scenario.network
    stop_outdated(scenario.id, network)
    if missing := missing_parts(network):
        heading = plain(_("This network is not finished yet."))
        st.info(f"**{heading}**\n\n{bullets(need for _table, need in missing)}")
        link("pages/start.py", _("Go on with the guided start"), icon=":material/arrow_forward:")
        return None
    with st.container():
        plan = known_plan(network) or _follow_search(scenario)
        if plan is None:
            return None
        if not plan.found:
            _explain(network, plan)
            return None
        if plan.reasons:
            st.warning(" ".join(map(plain, plan.reasons)), icon=":material/warning:")
    _remember(_Seen(scenario, plan))
    return plan


def known_plan(network: Network) -> Plan | None:
    """The answer if its search has ended. Starts nothing."""
    search = search_for(network)
    if search and search.running:
        return None
    cached = cached_plan(Request(network))
    if search and not (cached and cached.proven):
        return search.result
    return cached


def still_searching(network: Network) -> bool:
    """True while `current_plan` gives a plan that may yet be bettered."""
    search = search_for(network)
    return bool(search and search.running)


def _follow_search(scenario: Scenario) -> Plan | None:
    network = scenario.network
    if not (search := search_for(network)):
        if not (is_small(network) or start_button(SLOT, _("Find the best plan"))):
            note(
                _(
                    "This network is large, so the search waits for you. The first plan shows as "
                    "soon as it is found."
                )
            )
            return None
        search = start_search(scenario.id, Request(network))
        search.wait_briefly()
    if not search.running:
        if not search.result and explain_failure(SLOT, search):
            start_search(scenario.id, search.request)
            st.rerun()
        return search.result
    shown, since = search.best_so_far, time.monotonic()

    def outdated() -> bool:
        best = search.best_so_far
        if not (best and shown):
            return best is not shown
        better = best.costs.total < shown.costs.total or bool(best.today and not shown.today)
        return better and time.monotonic() - since > CALM_SECONDS

    describe = partial(_search_state, shown)
    show_progress(SLOT, search, describe, search.request.time_limit, outdated=outdated)
    return shown


def _search_state(shown: Plan | None, progress: Progress) -> str:
    if not shown:
        return _("Looking for a first plan…")
    return _("This is the best plan so far. Still looking for a cheaper one…")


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
        plan, search = known_plan(network), search_for(network)
        start = plan if plan and plan.found else None
        before = search.request.time_limit if search else DEFAULT_TIME_LIMIT
        request = Request(network, time_limit=min(before * LONGER, LONGEST_SECONDS), start=start)
        start_search(session.shown().id, request)

    if not still_searching(network):
        st.button(_("Search longer"), on_click=extend, icon=":material/more_time:")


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
