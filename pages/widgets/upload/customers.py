"""One upload that makes a network of shops, with their places, products and demand."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from core.network.build import build_network
from core.network.network import Network
from core.reading.preview import customers_summary
from core.reading.sheets.opening import Upload
from core.reading.table_reader import read_table
from core.text.messages import _

from ..text import bullets, lead
from .attempt import attempt_at, finish_attempt
from .questions import offer_other_readings, offer_weighty_choices, put_questions
from .sheet import show_sheet


def network_of_customers(uploads: Sequence[Upload]) -> Network | None:
    """The network, on the run in which the owner presses Next. Nothing is saved."""
    attempt = attempt_at(
        "customers", uploads, partial(read_table, build_network({}), "customers"), None
    )
    put_questions(attempt)
    reading = attempt.reading
    if network := reading.network:
        lead(*customers_summary(network))
        if reading.cautions:
            st.warning(bullets(reading.cautions), icon=":material/warning:")
        offer_weighty_choices(attempt)
        if st.button(_("Next"), type="primary"):
            finish_attempt()
            return network
    show_sheet(attempt)
    offer_other_readings(attempt)
    return None
