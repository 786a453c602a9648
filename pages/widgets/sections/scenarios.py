"""Two or more scenarios side by side."""

from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from core.network.checks.readiness import missing_parts
from core.optimize.plan import Plan
from core.optimize.request import Request, Watch
from core.optimize.solving import cached_plan, solve_batch
from core.reports.comparison import (
    Side,
    comparison_verdict,
    cost_comparison,
    flow_comparison,
    input_differences,
)
from core.reports.naming import are_related
from core.store.scenarios import Entry, Scenario, StoreError, open_store
from core.text.language import set_unit
from core.text.messages import _
from core.views.network_map import has_coordinates

from ..display import show_table
from ..export import export_button
from ..frame import link
from ..jobs import is_small, run_job
from ..map_view import show_map
from ..text import lead, plain, say

MOST_SCENARIOS = 6


def compare_scenarios(scenario: Scenario) -> None:
    entries = open_store().entries()
    names = {entry.id: entry.name for entry in entries}
    if len(entries) < 2:
        say(_("There is only one scenario so far. Copy it, change the copy, and come back."))
        link("pages/scenarios.py", _("Scenarios"), icon=":material/arrow_forward:")
        return
    related = _related(scenario, entries)
    ids = st.multiselect(
        _("Scenarios to compare"),
        list(names),
        [related.id, scenario.id] if related else [scenario.id],
        format_func=names.__getitem__,
        max_selections=MOST_SCENARIOS,
        placeholder=_("Choose two or more"),
        select_all=False,
    )
    if len(ids) < 2:
        say(_("Choose another scenario above, or copy this one and change the copy."))
        link("pages/scenarios.py", _("Scenarios"), icon=":material/arrow_forward:")
        return
    chosen = [open_store().load(id) for id in ids]
    requests = [Request(s.network) for s in chosen if not missing_parts(s.network)]

    def solve(watch: Watch) -> list[Plan]:
        plans = iter(solve_batch(requests, watch))
        return [Plan("unknown") if missing_parts(s.network) else next(plans) for s in chosen]

    quick = all(is_small(request.network) or cached_plan(request) for request in requests)
    inputs = tuple(s.network.fingerprint for s in chosen)
    if not (plans := run_job("compare", inputs, solve, unasked=quick)):
        return
    if len({s.network.settings.unit for s in chosen} | {scenario.network.settings.unit}) > 1:
        set_unit("")  # no one word fits every column
    sides = [Side(s.name, s.network, plan) for s, plan in zip(chosen, plans, strict=True)]
    tables = [cost_comparison(sides), input_differences(sides), flow_comparison(sides)]
    lead(comparison_verdict(sides))
    show_table(tables[0])
    show_table(tables[1], titled=True)
    show_maps(sides)
    show_table(tables[2], titled=True)
    export_button(scenario.network, lambda: tables, _("Comparison"))


def _related(scenario: Scenario, entries: Sequence[Entry]) -> Entry | None:
    """The latest other scenario of this business. Those named like it are looked at first."""

    def promise(entry: Entry) -> tuple[object, ...]:
        return entry.name.split()[0] == scenario.name.split()[0], entry.changed, entry.id

    others = sorted((e for e in entries if e.id != scenario.id), key=promise, reverse=True)
    for entry in others[:MOST_SCENARIOS]:
        with suppress(StoreError):
            if are_related(scenario.network, open_store().load(entry.id).network):
                return entry
    return None


def show_maps(sides: Sequence[Side]) -> None:
    mapped = [side for side in sides if has_coordinates(side.network)]
    for first in range(0, len(mapped), 2):
        for number, column in enumerate(st.columns(2)[: len(mapped) - first], first):
            with column:
                st.header(plain(mapped[number].name), anchor=False)
                show_map(mapped[number].network, mapped[number].plan, f"map:{number}", height=380)
