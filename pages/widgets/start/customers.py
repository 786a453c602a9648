"""The first steps: the customers, from a sheet or typed in, and what their goods weigh."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.network.build import build_network
from core.network.changes import with_settings
from core.network.columns import SETTINGS, Column
from core.network.network import Network
from core.network.outline import USUAL_HORIZON_MONTHS, with_weights
from core.network.settings import KG_IN
from core.text.messages import _, msg

from .. import session
from ..editors.form import Form
from ..editors.locations import new_place_fields
from ..editors.places import edit_places
from ..text import lead, note, say
from ..upload.customers import network_of_customers
from ..upload.source import take_uploads
from .steps import go_on, go_to, step_buttons

WEIGHT = replace(SETTINGS["unit_weight_kg"], required=True, positive=True)


def begin() -> None:
    lead(_("Start from the list of customers that you already have."))
    say(
        _(
            "One row for each customer, with its district or address and what it buys in a month. "
            "A few short questions follow."
        )
    )
    empty = build_network({})
    if uploads := take_uploads("start", _("Your list of customers")):
        if network := network_of_customers(uploads):
            _create(network)
            go_on("customers")
    elif st.button(_("I have no file: type them in"), icon=":material/edit:"):
        _create(empty)
        go_to("customers")
    note(_("This makes a new scenario. Your other scenarios stay as they are."))


def _create(network: Network) -> None:
    name = network.settings.name or _("My business")
    network = with_settings(network, name=name, horizon_months=USUAL_HORIZON_MONTHS)
    session.create_scenario(name, network)


def ask_customers(network: Network) -> None:
    if network.customers:
        edit_places("customers")
    form = Form("start:customers")
    with st.form("customers", width=520, enter_to_submit=False):
        add = new_place_fields(form, "customers")
        if network.customers and not form.touched:
            form.forgive()
        change = add if form.touched else lambda unchanged: unchanged
        step_buttons("customers", form, change, adding=add)


def ask_weights(network: Network) -> None:
    form, known = Form("start:weights"), network.settings.unit.casefold() in KG_IN
    with st.form("weights", width=520, enter_to_submit=False):
        note(_("Weight decides how much fits in a vehicle. A rough figure will do."))
        if not network.by_product:
            unit = form.text(
                _("You count your goods in"), "unit", network.settings.unit, _("cartons")
            )
            kg = form.number(replace(WEIGHT, label=msg("What one of them weighs (kg)")))
            if unit.casefold() in KG_IN:
                form.forgive()
                kg = network.settings.unit_weight_kg
            step_buttons("weights", form, partial(with_settings, unit=unit, unit_weight_kg=kg))
            return
        times = network.settings.kg_per_unit
        weights = {
            product.id: form.number(
                _weight_of(product.label), product.load * times if known else None, field=product.id
            )
            for product in network.products
        }
        step_buttons("weights", form, partial(with_weights, kg=weights))


def _weight_of(product: str) -> Column:
    return replace(WEIGHT, label=msg("One carton or piece of {product} (kg)", product=product))
