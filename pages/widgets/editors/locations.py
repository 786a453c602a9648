"""Adds or moves a place, by clicking the map or pasting its coordinates."""

from collections.abc import Callable

import streamlit as st

from core.geo.distances import Point
from core.network.changes import with_place
from core.network.columns import TABLES
from core.network.coordinates import misplaced, parse_point
from core.network.edits import with_new_place
from core.network.network import Network
from core.reading.cells.typed_cell import parse_cell
from core.text.faults import Fault, InputError
from core.text.messages import _, msg
from core.views.network_map import has_coordinates

from .. import session
from ..map_view import show_map
from ..text import note, plain, show_faults
from .lanes import place_labels

KINDS = {"customers": msg("Customer"), "dcs": msg("DC"), "plants": msg("Plant")}
ASKED = {
    "plants": ("name", "capacity"),
    "dcs": ("name", "investment", "capacity"),
    "customers": ("name", "demand"),
}
MOST_WARNINGS = 5


def edit_locations(network: Network) -> bool:
    actions = {"add": _("Add a place"), "move": _("Move a place")}
    with st.container(horizontal=True):
        action = _pick(_("What to do"), actions, "location:action")
        table = _pick(_("Kind of place"), {t: str(x) for t, x in KINDS.items()}, "location:kind")
    beside_map(network, lambda: (add_place_form if action == "add" else _move_form)(table))
    return True


def _pick(label: str, options: dict[str, str], key: str) -> str:
    first = next(iter(options))
    return str(
        st.segmented_control(
            label,
            list(options),
            default=first,
            format_func=options.__getitem__,
            key=key,
            required=True,
        )
    )


def beside_map(network: Network, form: Callable[[], None]) -> None:
    """A click on the map fills in the form's location."""
    form_side, map_side = st.columns([2, 3], gap="medium")
    with map_side:
        click = show_map(network, None, "location map", height=420, clickable=True)
        if not has_coordinates(network):
            note(
                _(
                    "The map's background needs internet. Without it, paste coordinates, or "
                    "leave the location blank and type the distances instead."
                )
            )
    if click and click != st.session_state.get("location:click"):
        st.session_state["location:click"] = click
        st.session_state[_key("location")] = _point_text(click)
    with form_side:
        form()
        if faults := st.session_state.pop("location:faults", None):
            show_faults(faults, _("Not saved yet. Please correct the following."))


def _point_text(point: Point) -> str:
    return f"{point[0]:.5f}, {point[1]:.5f}"


def _key(field: str) -> str:
    """New keys after each save empty the form; after a fault it keeps what was typed."""
    return f"place:{st.session_state.get('places saved', 0)}:{field}"


def _location_field() -> None:
    st.text_input(_("Location"), key=_key("location"), placeholder="-6.02, 106.06")
    note(_("Click the map, or paste coordinates or a Google Maps address."))


def add_place_form(table: str) -> None:
    currency = session.shown().network.settings.currency
    with st.form(f"add:{table}"):
        for column in (TABLES[table][name] for name in ASKED[table]):
            label = f"{column.label} ({currency})" if column.kind == "money" else column.label
            st.text_input(plain(label), key=_key(column.name), placeholder=str(column.help or ""))
        _location_field()
        st.form_submit_button(_("Add"), type="primary", on_click=_submit, args=(_added, table))


def _move_form(table: str) -> None:
    labels = place_labels(getattr(session.shown().network, table))
    with st.form(f"move:{table}"):
        st.selectbox(
            plain(KINDS[table]), list(labels), format_func=labels.__getitem__, key=_key(table)
        )
        _location_field()
        note(_("Distances that you typed stay as they are; estimated ones follow the move."))
        st.form_submit_button(
            _("Move"), type="primary", on_click=_submit, args=(_moved, table), disabled=not labels
        )


@session.callback
def _submit(change: Callable[[Network, str], Network], table: str) -> None:
    try:
        network = change(session.shown().network, table)
    except InputError as error:
        st.session_state["location:faults"] = error.faults
        return
    if session.save(network):
        st.session_state["places saved"] = st.session_state.get("places saved", 0) + 1
        session.notify(msg("Saved."))


def _added(network: Network, table: str) -> Network:
    cells: dict[str, object] = {}
    faults: dict[str | None, Fault] = {}
    for name in (*ASKED[table], "location"):
        text = st.session_state[_key(name)].strip()
        try:
            if name != "location":
                cells[name] = parse_cell(text, TABLES[table][name])
            elif text:
                cells["latitude"], cells["longitude"] = parse_point(text)
        except InputError as error:
            faults[name] = error.faults[0]
    if not cells["name"]:
        faults["name"] = Fault(msg("This cell is empty. Fill it in."))
    try:
        network = with_new_place(network, table, **cells)
    except InputError as error:
        faults = {fault.column: fault for fault in error.faults} | faults
    if faults:
        labels = {name: str(c.label) for name, c in TABLES[table].items()}
        labels["location"] = _("Location")
        raise InputError(Fault(f.problem, labels.get(name or "")) for name, f in faults.items())
    return network


def _moved(network: Network, table: str) -> Network:
    point = parse_point(st.session_state[_key("location")])
    return _placed(network, table, st.session_state[_key(table)], point)


def _placed(network: Network, table: str, id: str, point: Point) -> Network:
    return with_place(network, table, id, latitude=point[0], longitude=point[1], stand_in=False)


def warn_of_misplaced(network: Network) -> None:
    for table, place, guess in misplaced(network)[:MOST_WARNINGS]:
        warning = _(
            "{name} lies far from your other places. Its latitude and longitude may be swapped, "
            "or lack a minus sign.",
            name=place.label,
        )
        st.warning(plain(warning), icon=":material/wrong_location:")
        st.button(
            plain(_("Move {name} to {point}", name=place.label, point=_point_text(guess))),
            key=f"misplaced:{table}:{place.id}",
            on_click=_correct,
            args=(table, place.id, guess),
        )


@session.callback
def _correct(table: str, id: str, point: Point) -> None:
    session.save(_placed(session.shown().network, table, id, point))
