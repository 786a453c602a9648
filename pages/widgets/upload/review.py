"""What an upload would change, and the buttons that confirm it."""

import streamlit as st

from core.network.network import Network
from core.store.scenarios import LONGEST_NAME, Scenario
from core.text.messages import _, msg
from core.text.table import Table

from .. import session
from ..display import show_table
from ..text import bullets, lead, note, plain
from .attempt import Attempt, finish_attempt
from .questions import offer_other_readings, offer_weighty_choices
from .sheet import show_sheet

MOST_ROWS_UNFOLDED = 12


def review(attempt: Attempt, summary: object, change: Table, *, unfolded: bool = False) -> None:
    st.header(_("Check before you use it"), anchor=False)
    lead(summary)
    if cautions := attempt.reading.cautions:
        st.warning(bullets(cautions), icon=":material/warning:")
    offer_weighty_choices(attempt)
    show_sheet(attempt)
    with st.expander(
        plain(change.title), expanded=unfolded or len(change.rows) <= MOST_ROWS_UNFOLDED
    ):
        show_table(change, key="upload")
    offer_other_readings(attempt)


def confirm(scenario: Scenario, network: Network, name: str, *, as_new_first: bool = True) -> None:
    """The first button is the recommended one."""
    key = f"upload name:{name}"

    @session.callback
    def as_new() -> None:
        made = session.create_scenario(st.session_state[key], network)
        _finish(msg('Saved as "{name}". "{old}" is unchanged.', name=made.name, old=scenario.name))

    @session.callback
    def in_place() -> None:
        if session.save(network):
            _finish(msg("Done. Undo brings the earlier figures back."))

    with st.container(border=True):
        st.text_input(_("Name for a new scenario"), name[:LONGEST_NAME], key=key, width=420)
        buttons = [(_("Save as a new scenario"), as_new), (_("Use in this scenario"), in_place)]
        with st.container(horizontal=True):
            for number, (label, action) in enumerate(buttons[:: 1 if as_new_first else -1]):
                st.button(label, on_click=action, type="secondary" if number else "primary")
        note(_('A new scenario keeps "{name}" as it is, to compare with.', name=scenario.name))


def _finish(confirmation: object) -> None:
    finish_attempt()
    session.notify(confirmation)
    st.session_state["upload confirmed"] = True


def leave_if_confirmed() -> None:
    """On to the answer. A callback cannot change the page itself."""
    if st.session_state.pop("upload confirmed", False):
        st.switch_page("app.py", query_params={"scenario": str(session.shown().id)})
