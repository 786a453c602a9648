"""What an upload would change, and the buttons that confirm it."""

import streamlit as st

from core.network.network import Network
from core.reading.reading import Reading
from core.store.scenarios import LONGEST_NAME, Scenario
from core.text.messages import _, msg
from core.text.table import Table

from .. import session
from ..display import show_table
from ..text import bullets, lead, note, plain
from .source import clear_uploads, offer_other_readings


def review(reading: Reading, summary: object, change: Table) -> None:
    st.header(_("Check before you use it"), anchor=False)
    lead(summary)
    if reading.cautions:
        st.warning(bullets(reading.cautions), icon=":material/warning:")
    figures, account = st.columns([3, 2], gap="medium")
    with figures:
        st.markdown(f"**{plain(change.title)}**")
        show_table(change, key="upload")
    with account:
        st.markdown(f"**{plain(_('How the file was read'))}**\n\n{bullets(reading.notes)}")
        offer_other_readings(reading)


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
    clear_uploads()
    session.notify(confirmation)
    st.session_state["upload confirmed"] = True


def leave_if_confirmed() -> None:
    """On to the answer. A callback cannot change the page itself."""
    if st.session_state.pop("upload confirmed", False):
        st.switch_page("app.py", query_params={"scenario": str(session.shown().id)})
