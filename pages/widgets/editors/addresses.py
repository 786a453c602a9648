"""Asks about the places whose address could not be placed for sure."""

import streamlit as st

from core.network.addresses import unplaced, with_areas
from core.network.network import Network

from .. import session
from ..geography.review import Doubt, review_addresses


def review_unplaced(network: Network, table: str) -> None:
    waiting = [entry for entry in unplaced(network) if entry.table == table]
    doubts = [Doubt(e.place.id, e.place.label, e.place.address, e.found.matches) for e in waiting]
    if chosen := review_addresses(doubts, f"addresses:{table}", network):
        areas = {(table, id): area for id, area in chosen.items() if area}
        session.save(with_areas(network, areas))
        st.rerun()
