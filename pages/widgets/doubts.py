"""Warnings about the data behind an answer, each with a way to its editor."""

import streamlit as st

from core.network.checks.warnings import doubts
from core.network.network import Network
from core.text.messages import msg

from .editors.locations import warn_of_misplaced
from .frame import link
from .text import plain

WAYS = {
    "distances": msg("Type the distances"),
    "tariffs": msg("Type the contract"),
    "customers": msg("Check the customers"),
    "fleet": msg("Check the vehicles"),
    "products": msg("Check the products"),
}


def warn_of_doubts(network: Network, editing: str | None = None) -> None:
    for doubt in doubts(network):
        st.warning(plain(doubt.message), icon=":material/warning:")
        if doubt.topic != editing:
            link("pages/data.py", WAYS[doubt.topic], doubt.topic, ":material/arrow_forward:")
    warn_of_misplaced(network)
