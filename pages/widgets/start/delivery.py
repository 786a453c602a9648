"""The steps that ask how goods travel, how often, and at what price."""

from dataclasses import replace

import streamlit as st

from core.network.cells import field_value
from core.network.changes import with_settings
from core.network.columns import SETTINGS, TABLES
from core.network.edits import with_tables, with_tariff_renamed
from core.network.fleet import Vehicle
from core.network.network import Network
from core.network.vehicles import (
    PRESETS,
    haulage_name,
    preset_vehicle,
    with_fleet,
    with_own_haulage,
)
from core.text.messages import _, msg

from ..editors.distances import edit_distances
from ..editors.form import Form, pick
from ..editors.tariffs import edit_tariffs, offer_presets
from ..text import note
from .steps import CARRIER, step_buttons

WAYS = {"own": msg("My own vehicle"), "carrier": msg("A cargo firm"), "both": msg("Both")}
HOW_OFTEN = replace(SETTINGS["deliveries_per_month"], required=True)
FIGURES = ("payload", "per_km", "per_trip", "max_stops", "max_km")


def ask_delivery(network: Network) -> None:
    carrier = bool(network.outbound.usual_tariff)
    usual = "own" if not carrier else "both" if network.fleet else "carrier"
    form = Form("start:delivery")
    way = pick(_("Delivered by"), WAYS, form.key("way"), usual)
    st.session_state[CARRIER] = way != "own"
    vehicle = next(iter(network.fleet), None)
    if way != "carrier" and not (vehicle and not vehicle.illustrative):
        labels = {kind: preset.label for kind, preset in PRESETS.items()}
        kind = next((k for k in labels if vehicle and vehicle.vehicle == str(labels[k])), "pickup")
        if (chosen := pick(_("Vehicle"), labels, form.key("kind"), kind)) != kind or not vehicle:
            vehicle = preset_vehicle(replace(network, fleet=network.fleet[1:]), chosen)
    with st.form("delivery", width=520, enter_to_submit=False):
        told = network.settings.deliveries_per_month if network.fleet or carrier else None
        times = form.number(HOW_OFTEN, told, _("4.33 is once a week"))
        own = (_vehicle_fields(form, vehicle),) if vehicle and way != "carrier" else ()

        def change(network: Network) -> Network:
            network = with_settings(network, deliveries_per_month=times)
            if not own:
                name = haulage_name(network)
                network = with_tariff_renamed(network, name, None) if name else network
                return replace(network, fleet=())
            network = with_fleet(network, (*own, *network.fleet[1:]))
            if way == "own":
                network = with_settings(network, outbound_tariff="", direct_tariff="")
            supplied = network.inbound.usual_tariff
            return with_tables(network if supplied else with_own_haulage(network))

        step_buttons("delivery", form, change)


def _vehicle_fields(form: Form, vehicle: Vehicle) -> Vehicle:
    if vehicle.illustrative:
        note(_("These figures are only an example. Type your own, or check them later."))
    figures = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in FIGURES:
            with st.container(width=145):
                column, before = TABLES["fleet"][name], getattr(vehicle, name)
                typed = form.number(column, before, field=vehicle.vehicle)
                figures[name] = field_value(typed, column)
    confirmed = st.checkbox(
        _("These figures are right for my vehicles"),
        not vehicle.illustrative,
        key=form.key("confirmed"),
    )
    return replace(vehicle, illustrative=not confirmed, **figures)


def ask_tariff(network: Network) -> None:
    if network.outbound.usual_tariff:
        edit_tariffs(network)
    else:
        offer_presets()
    _plain_buttons("tariffs")


def ask_distances(network: Network) -> None:
    edit_distances(network)
    _plain_buttons("distances")


def _plain_buttons(step: str) -> None:
    """For a step whose editor saves as it goes."""
    with st.form(step, border=False):
        step_buttons(step, Form(f"start:{step}"), lambda network: network)
