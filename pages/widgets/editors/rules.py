"""The settings: business rules, money and emissions."""

from functools import partial

import streamlit as st

from core.network.columns import SETTINGS
from core.network.edits import with_setting_cells
from core.network.network import Network
from core.text.messages import msg

from ..fields import cell_field
from ..text import plain

GROUPS = {
    msg("Rules"): ("single_sourcing", "whole_units", "max_delivery_km", "min_open", "max_open"),
    msg("Money and time"): ("horizon_months", "discount_rate", "currency", "name"),
    msg("Estimates"): ("road_factor", "unit_weight_kg", "inbound_co2", "outbound_co2"),
}


def edit_rules(network: Network) -> bool:
    sound = True
    for column, (title, names) in zip(st.columns(3, gap="medium"), GROUPS.items(), strict=True):
        with column:
            st.header(plain(title), anchor=False)
            for name in names:
                sound &= edit_setting(network, name)
    return sound


def edit_setting(network: Network, name: str) -> bool:
    value, change = getattr(network.settings, name), partial(with_setting, name)
    return cell_field(SETTINGS[name], f"setting:{name}", value, change)


def with_setting(name: str, network: Network, cell: object) -> Network:
    return with_setting_cells(network, **{name: cell})
