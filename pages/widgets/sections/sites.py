"""Where should I look for a warehouse? The districts, their map, and a click to add one."""

from dataclasses import dataclass

import streamlit as st

from core.analysis.sites.result import Site, Suggestions
from core.analysis.sites.suggest import suggest_sites, with_candidate
from core.network.network import Network
from core.text.messages import _, counted, msg
from core.text.numbers import currency_symbol
from core.views.site_map import site_overlay

from .. import session
from ..export import export_button
from ..frame import link
from ..map_view import show_map
from ..text import note, plain, show_faults
from .question import Inputs, calculate, say_finding, say_how_sure


@dataclass(frozen=True)
class _Added:
    """Sites added since the answer, which still holds: each was valued without the others."""

    before: Network
    after: Network
    names: frozenset[str] = frozenset()


def where_to_look(network: Network, compact: bool = False) -> None:
    """`compact`, for the guided start, leaves out the links and the export."""
    added = st.session_state.get("added sites")
    if not (added and added.after.fingerprint == network.fingerprint):
        added = _Added(network, network)
    asked = added.before
    result = calculate(
        asked,
        Inputs("sites"),
        lambda study: suggest_sites(asked, study=study),
        button=_("Look for sites"),
    )
    if result is None or not say_finding(finding := result.finding()):
        return
    map_side, list_side = st.columns([1, 1], gap="medium")
    with map_side:
        show_map(asked, None, "sites map", height=440, overlay=site_overlay(result))
        if result.worth:
            note(_("The shading is a quick estimate. The numbered sites are planned in full."))
    with list_side:
        _site_list(result, added)
        if added.names and not compact:
            link("app.py", _("See the new recommendation"), icon=":material/arrow_forward:")
    note(*result.assumptions())
    if not compact:
        say_how_sure(finding)
        export_button(asked, finding.sheets, finding.tables[0].title)


def _site_list(result: Suggestions, added: _Added) -> None:
    network, inputs = result.network, Inputs("site rent")
    rent = inputs.optional_number(
        "rent",
        msg(
            "Rent that you expect ({currency} a month)",
            currency=currency_symbol(network.settings.currency),
        ),
        result.usual_rent,
        kind="money",
        blank=_("such as 3 jt"),
        help=_("A site that you add gets this rent. You can change it later in Your data."),
        width=300,
    )
    if (
        rent
        and result.sites
        and all(site.break_even is not None and rent > site.break_even for site in result.sites)
    ):
        note(
            _(
                "At this rent none of these sites pays as an extra DC. "
                "Add one to see whether moving there pays."
            )
        )
    complaint = st.empty()
    for number, site in enumerate(result.sites, 1):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap=None, width=290):
                st.markdown(f"**{plain(f'{number}. {site.name}')}**")
                serves = counted(
                    "Serves {count} customer, {units} units a month.",
                    "Serves {count} customers, {units} units a month.",
                    len(site.customers),
                    units=round(site.load),
                )
                st.markdown(plain(result.worth_of(site)))
                note(serves)
            done = site.name in added.names
            # Not a callback, whose arguments would miss a rent typed just before the click.
            pressed = st.button(
                _("Added") if done else _("Add as a DC"),
                key=f"site:{number}",
                icon=":material/check:" if done else ":material/add:",
                disabled=done,
            )
        if pressed and rent is not None and rent >= 0:
            _add(site, rent, added)
            st.rerun()
        elif pressed and not inputs.problems:
            inputs.problems.append(_("First type the rent that you expect, or 0 if it is free."))
    if inputs.problems:
        with complaint.container():
            show_faults(inputs.problems)


def _add(site: Site, rent: float, added: _Added) -> None:
    if session.save(with_candidate(added.after, site, rent)):
        saved = session.shown().network
        st.session_state["added sites"] = _Added(added.before, saved, added.names | {site.name})
        session.notify(
            msg(
                "{name} is now a DC that you could open, at a rent of {rent} a month.",
                name=site.area.name,
                rent=saved.money(rent),
            )
        )
