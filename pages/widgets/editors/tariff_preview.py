"""What a tariff charges: its curve, its odd terms and a calculator."""

from dataclasses import replace

import streamlit as st

from core.network.checks.odd_terms import oddities, typical_km
from core.network.columns import TABLES, Column
from core.network.network import Network
from core.network.tariffs.tariff import Tariff
from core.reports.lane_details import lane_details
from core.reports.quote_table import quote_table
from core.text.messages import _, msg
from core.views.tariff_chart import tariff_chart

from ..answer import known_plan
from ..display import show_chart, show_table
from ..fields import typed_number
from ..text import bullets, plain

UNITS = Column("units", "number", msg("Units in one shipment"), required=True, highest=1e9)
KM = replace(TABLES["outbound"]["km"], required=True)


def preview_tariff(network: Network, tariff: Tariff) -> None:
    usual_km, plan = typical_km(network, tariff), known_plan(network)
    lanes = lane_details(network, plan) if plan else []
    show_chart(tariff_chart(network, tariff, usual_km, lanes), "tariff chart")
    if odd := oddities(tariff, usual_km):
        heading = plain(_("Check these against your contract"))
        st.warning(f"**{heading}**\n\n{bullets(odd)}")
    with st.container(border=True):
        st.markdown(f"**{plain(_('Price one shipment'))}**")
        left, right = st.columns(2)
        with left:
            units = typed_number(UNITS, "calculator:units", min(25, tariff.largest_shipment))
        with right:
            km = typed_number(KM, "calculator:km", usual_km)
        if units is None or km is None:
            return
        if quote := tariff.quote(units, km):
            show_table(quote_table(network, quote, units, km))
        else:
            most = tariff.largest_shipment
            st.info(plain(_("This tariff stops at {most} units a shipment.", most=most)))
