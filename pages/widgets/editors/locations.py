"""Adds or moves a place, by its address, its coordinates or a click on the map."""

from collections.abc import Callable

import streamlit as st

from core.geo.distances import Point
from core.network.changes import with_orders, with_place
from core.network.columns import TABLES
from core.network.coordinates import known_points, misplaced
from core.network.edits import with_new_place, with_tables
from core.network.network import Network
from core.text.messages import _, msg
from core.views.map_overlay import Mark, Overlay

from .. import session
from ..geography.search import search_place
from ..map_view import show_map
from ..text import note, plain
from .form import Form, pick, point_text
from .lanes import place_labels
from .orders import order_columns

KINDS = {"customers": msg("Customer"), "dcs": msg("DC"), "plants": msg("Plant")}
ASKED = {
    "plants": ("capacity",),
    "dcs": ("monthly_cost", "investment", "capacity"),
    "customers": ("demand",),
}
MOST_WARNINGS = 5


def edit_locations(network: Network) -> bool:
    actions = {"add": _("Add a place"), "move": _("Move a place")}
    with st.container(horizontal=True):
        action = pick(_("What to do"), actions, "location:action")
        table = pick(_("Kind of place"), KINDS, "location:kind")
    form = Form(f"{action}:{table}")
    form_side, map_side = st.columns([2, 3], gap="medium")
    with map_side:
        found = search_place("location:search", known_points(network))
        marks = (Mark(found.point, found.name, (found.label,), "choice"),) if found else ()
        click = show_map(
            network, None, "location map", height=420, clickable=True, overlay=Overlay(marks)
        )
    for way, text in (("search", found and found.label), ("click", click and point_text(click))):
        if text and text != st.session_state.get(f"location:last {way}"):
            st.session_state[f"location:last {way}"] = st.session_state[form.key("location")] = text
    with form_side, st.form(f"{action}:{table}"):
        change = new_place_fields(form, table) if action == "add" else _move_fields(form, table)
        note(_("A click on the map also fills in the location."))
        pressed = st.form_submit_button(_("Add") if action == "add" else _("Move"), type="primary")
        if pressed and form.save(change):
            session.notify(msg("Saved."))
            st.rerun()
    return True


def new_place_fields(form: Form, table: str) -> Callable[[Network], Network]:
    """Draws them, and gives the change that they ask for. Without a name, the address serves."""
    name = form.text(TABLES[table]["name"].label, "name")
    where = form.place(_("Location"), "location", required=not name) or {}
    by_product = table == "customers" and form.network.by_product
    columns = order_columns(form.network) if by_product else {}
    pieces = {product: form.number(column) for product, column in columns.items()}
    cells = {} if by_product else {c: form.number(TABLES[table][c]) for c in ASKED[table]}

    def change(network: Network) -> Network:
        label = name or where.get("address", "").split(",")[0]
        network = with_new_place(network, table, name=label, **where, **cells)
        if not by_product:
            return network
        orders = {product: count for product, count in pieces.items() if count > 0}
        return with_tables(with_orders(network, {network.customers[-1].id: orders}))

    return change


def _move_fields(form: Form, table: str) -> Callable[[Network], Network]:
    labels = place_labels(getattr(form.network, table))
    id = st.selectbox(
        plain(KINDS[table]), list(labels), format_func=labels.__getitem__, key=form.key("id")
    )
    if id is None:
        form.refuse(KINDS[table], msg("There is none to move yet. Add one first."))
    where = form.place(_("Location"), "location") or {}
    if not where.get("address"):  # a pin makes an address more exact, and does not replace it
        where.pop("address", None)
    note(_("Distances that you typed stay as they are; estimated ones follow the move."))
    return lambda network: with_place(network, table, str(id), stand_in=False, **where)


def warn_of_misplaced(network: Network) -> None:
    for table, place, guess in misplaced(network)[:MOST_WARNINGS]:
        warning = _(
            "{name} lies far from your other places. Its latitude and longitude may be swapped, "
            "or lack a minus sign.",
            name=place.label,
        )
        st.warning(plain(warning), icon=":material/wrong_location:")
        st.button(
            plain(_("Move {name} to {point}", name=place.label, point=point_text(guess))),
            key=f"misplaced:{table}:{place.id}",
            on_click=_correct,
            args=(table, place.id, guess),
        )


@session.callback
def _correct(table: str, id: str, point: Point) -> None:
    network = session.shown().network
    session.save(with_place(network, table, id, latitude=point[0], longitude=point[1]))
