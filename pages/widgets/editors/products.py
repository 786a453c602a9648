"""The products, and which plant makes which."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from core.network.changes import with_orders
from core.network.columns import TABLE_TITLES, TABLES
from core.network.edits import with_tables
from core.network.network import Network
from core.network.tables import to_table
from core.text.messages import _

from .. import session
from ..frame import link
from ..text import note, plain, say
from .grid import Row
from .lanes import place_labels
from .places import how_to_edit, with_rows
from .rules import edit_setting
from .table import edit_table


def edit_products(network: Network) -> bool:
    with st.container(width=320):
        sound = edit_setting(network, "unit")
    columns, values = list(TABLES["products"].values()), partial(to_table, name="products")
    sound &= edit_table("products", "products", columns, values, partial(with_rows, "products"))
    how_to_edit()
    if network.by_product:
        link(
            "pages/data.py",
            _("Type each customer's pieces"),
            "customers",
            ":material/arrow_forward:",
        )
        if len(network.plants) > 1 or any(plant.supply for plant in network.plants):
            sound &= _edit_supply(network)
    elif network.products and network.customers:
        say(
            _(
                "Demand is still one figure for each customer. Split it, and it all starts as "
                "{product}; you then type each product's pieces under Customers.",
                product=network.products[0].label,
            )
        )
        st.button(_("Split demand by product"), type="primary", on_click=_split, key="split")
    return sound


@session.callback
def _split() -> None:
    network = session.shown().network
    first = network.products[0]
    orders = {c.id: {first.id: c.demand / first.load} for c in network.customers}
    if session.save(with_tables(with_orders(network, orders))):
        st.query_params["view"] = "customers"


def _edit_supply(network: Network) -> bool:
    def build(start: Network, frame: pd.DataFrame, _rows: Sequence[Row]) -> Network:
        return with_tables(start, supply=frame)

    st.header(plain(TABLE_TITLES["supply"]), anchor=False)
    note(_("A plant with no row here makes everything. One with rows makes only those products."))
    pickers = {"plant": place_labels(network.plants), "product": place_labels(network.products)}
    columns, values = list(TABLES["supply"].values()), partial(to_table, name="supply")
    return edit_table("supply", "supply", columns, values, build, pickers)
