"""The steps that ask for the plant, today's warehouse, and where another might be."""

import math
from dataclasses import replace

import streamlit as st

from core.network.changes import with_settings
from core.network.columns import SETTINGS, TABLES
from core.network.edits import with_new_place, with_setting_cells
from core.network.network import Network
from core.network.outline import (
    warehouse_today,
    with_source,
    with_warehouse_today,
    without_warehouse_today,
)
from core.text.messages import _, msg

from ..editors.form import Form
from ..sections.sites import where_to_look
from ..text import bullets, note, plain, say
from .steps import step_buttons

RENT = TABLES["dcs"]["monthly_cost"]
INVESTMENT = replace(
    TABLES["dcs"]["investment"], label=msg("Paid once, to move in or build"), required=False
)
MONTHS = replace(
    SETTINGS["horizon_months"], label=msg("For how many months will you use it?"), required=True
)
NEEDS_RENT = msg("Type what it costs a month, or 0 if it costs nothing.")


def ask_sources(network: Network) -> None:
    form, now = Form("start:plants"), warehouse_today(network)
    with st.form("plants", width=520, enter_to_submit=False):
        plant = form.place(_("Where the goods are made"), "plant", next(iter(network.plants), None))
        store = form.place(_("Where your warehouse is now"), "warehouse", now, required=False)
        note(_("Leave it blank if you deliver straight from where the goods are made."))
        rent = form.number(RENT, now.monthly_cost if now else None, _("such as 3 jt"))
        if store is not None and math.isnan(rent) and form.sound:
            form.refuse(RENT.label, NEEDS_RENT)
        if store is None and rent > 0:
            form.refuse(RENT.label, msg("Say where this warehouse is, or clear its rent."))
        direct = st.checkbox(
            _("Goods could also go to customers without passing a warehouse"),
            bool(now and network.settings.direct_delivery),
            key=form.key("direct"),
        )

        def change(network: Network) -> Network:
            network = with_source(network, _("Plant"), plant or {})
            if store is None:
                return with_settings(without_warehouse_today(network), direct_delivery=True)
            network = with_warehouse_today(network, _name(store), store, rent)
            return with_settings(network, direct_delivery=direct)

        step_buttons("plants", form, change)


def _name(where: dict[str, object]) -> str:
    return str(where.get("address", "")).split(",")[0] or _("Warehouse")


def ask_candidates(network: Network) -> None:
    if candidates := [dc for dc in network.dcs if not dc.today]:
        say(_("These will be weighed against what you have:"))
        rents = (
            _("{name}: {rent} a month", name=dc.label, rent=network.money(dc.monthly_cost))
            for dc in candidates
        )
        st.markdown(bullets(rents))
    say(_("Let Lumbung look for good districts, or type a place of your own below."))
    where_to_look(network, compact=True)
    form = Form("start:dcs")
    with st.form("dcs", width=520, enter_to_submit=False):
        st.markdown(f"**{plain(_('A place that you have in mind'))}**")
        where = form.place(_("Location"), "location", required=False)
        rent = form.number(RENT, hint=_("such as 3 jt"))
        investment = form.number(INVESTMENT, hint=_("Leave blank if nothing"))
        if form.touched and form.sound and where is None:
            form.refuse(_("Location"), msg("This cell is empty. Fill it in."))
        elif form.touched and form.sound and math.isnan(rent):
            form.refuse(RENT.label, NEEDS_RENT)
        months = form.number(MONTHS, network.settings.horizon_months)

        def change(network: Network) -> Network:
            network = with_setting_cells(network, horizon_months=months)
            if where is None:
                return network
            once = 0.0 if math.isnan(investment) else investment
            cells = {"name": _name(where), "monthly_cost": rent, "investment": once, **where}
            return with_new_place(network, "dcs", **cells)

        step_buttons("dcs", form, change, adding=change)
