"""The settings: business rules, money and emissions."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.network.columns import SETTINGS
from core.network.edits import with_setting_cells
from core.network.network import Network
from core.network.settings import KG_IN
from core.text.messages import _, msg

from ..fields import cell_field
from ..text import plain

GROUPS = {
    msg("Rules"): (
        "single_sourcing",
        "whole_units",
        "direct_delivery",
        "max_delivery_km",
        "min_open",
        "max_open",
    ),
    msg("Money and time"): (
        "horizon_months",
        "deliveries_per_month",
        "discount_rate",
        "currency",
        "name",
    ),
    msg("Measures"): ("unit", "unit_weight_kg", "road_factor"),
}
SERVICE, EMISSIONS = ("service_share", "service_km"), ("inbound_co2", "outbound_co2")


def edit_rules(network: Network) -> bool:
    sound, sides, rules = True, st.columns(3, gap="medium"), network.settings
    weighed = rules.unit.casefold() in KG_IN
    for side, (title, names) in zip(sides, GROUPS.items(), strict=True):
        with side:
            st.header(plain(title), anchor=False)
            for name in names:
                if not (weighed and name == "unit_weight_kg"):
                    sound &= edit_setting(network, name)
    promised = rules.service_share is not None or rules.service_km is not None
    with sides[0].expander(_("Serve a share from nearby"), expanded=promised, key="nearby"):
        for name in SERVICE:
            sound &= edit_setting(network, name)
    with sides[2].expander(_("Emissions"), key="emissions"):
        for name in EMISSIONS:
            sound &= edit_setting(network, name)
    return sound


def edit_setting(network: Network, name: str) -> bool:
    value, change = getattr(network.settings, name), partial(with_setting, name)
    column = SETTINGS[name]
    if name == "whole_units" and network.by_product:
        column = replace(column, label=msg("Whole pieces only"), help=None)
    return cell_field(column, f"setting:{name}", value, change)


def with_setting(name: str, network: Network, cell: object) -> Network:
    return with_setting_cells(network, **{name: cell})
