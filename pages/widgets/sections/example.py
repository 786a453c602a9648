"""Says that the figures on screen are an example, and leads on from it."""

import streamlit as st

from core.network.network import Network
from core.reading.network_reader import read_network
from core.reports.examples import EXAMPLES, PAPER_CASE, example_of
from core.store.scenarios import open_store
from core.text.messages import _

from .. import session
from ..frame import link
from ..text import say


def example_banner(network: Network) -> None:
    if not (example := example_of(network)):
        return
    if example == PAPER_CASE:
        words = _("Cilegon is an example, from a published study.")
        other_label = _("Example with delivery rounds")
    else:
        words = _("Camilan Serang is an example. The business and its prices are invented.")
        other_label = _("The Cilegon example")
    other = next(name for name in EXAMPLES if name != example)
    with st.container(horizontal=True, vertical_alignment="center", key="example"):
        say(words)
        link("pages/start.py", _("Use my own data"), "new", ":material/arrow_forward:")
        st.button(other_label, type="tertiary", on_click=open_example, args=(other,))


@session.callback
def open_example(example: str) -> None:
    """The scenario that already holds it, or else a new one."""
    store, name = open_store(), EXAMPLES[example]
    for entry in store.entries():
        if entry.name.startswith(name) and example_of(store.load(entry.id).network) == example:
            session.switch_scenario(entry.id)
            return
    session.create_scenario(name, read_network(example))
