"""The fields of a form that is saved as a whole, with every fault listed under its label."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from core.geo.distances import Point
from core.geo.gazetteer import Area
from core.network.addresses import area_cells
from core.network.columns import Column
from core.network.coordinates import known_points
from core.network.network import Network
from core.network.places import Place
from core.reading.cells.typed_cell import cell_text
from core.text.faults import Fault, InputError
from core.text.messages import Message, _, msg
from core.text.numbers import currency_symbol

from .. import session
from ..fields import checked_number
from ..geography.search import how_exact, not_found, remembered_look_up
from ..text import note, plain, show_faults

MOST_CHOICES = 5


def point_text(point: Point) -> str:
    return f"{point[0]:.5f}, {point[1]:.5f}"


def pick(label: str, options: Mapping[str, object], key: str, default: str | None = None) -> str:
    """A choice that decides which fields a form has, and so stands outside it."""
    texts = {word: plain(text) for word, text in options.items()}
    first = default or next(iter(texts))
    return str(
        st.segmented_control(
            label, list(texts), default=first, format_func=texts.__getitem__, key=key, required=True
        )
    )


class Form:
    """Each method draws a field, inside an `st.form`, and gives what it holds.

    What is typed outlives a visit to another screen, and is cleared once it has been saved.
    """

    def __init__(self, name: str) -> None:
        self.network = session.shown().network
        self._name = f"form:{session.shown().id}:{name}"
        self._faults: list[Fault] = []
        self.touched = False

    def key(self, field: str) -> str:
        return f"{self._name}:{st.session_state.get(self._name, 0)}:{field}"

    def text(self, label: object, field: str, value: str = "", hint: object = "") -> str:
        typed = st.text_input(
            plain(label), value, key=self.key(field), placeholder=str(hint), persist_state="session"
        ).strip()
        self.touched |= typed != value
        return typed

    def number(
        self, column: Column, value: float | None = None, hint: object = "", field: str = ""
    ) -> float:
        """NaN for a blank or a fault."""
        label = str(column.label)
        if column.kind == "money":
            label += f" ({currency_symbol(self.network.settings.currency)})"
        typed = self.text(label, column.name + field, cell_text(value, column), hint)
        try:
            return checked_number(typed, column)
        except InputError as error:
            self.refuse(column.label, error.faults[0].problem)
            return math.nan

    def place(
        self, label: object, field: str, before: Place | None = None, *, required: bool = True
    ) -> dict[str, Any] | None:
        """The cells that locate a place: none if it has not moved, and None if it is blank."""
        shown = before and (before.address or (before.point and point_text(before.point))) or ""
        typed = self.text(label, field, shown, _("Such as Labuan, Pandeglang"))
        if not typed:
            if required:
                self.refuse(label, msg("This cell is empty. Fill it in."))
            return None
        if typed == shown and before and before.point:
            return {}
        try:
            area, sure = self._area(typed, field)
        except InputError as error:
            self.refuse(label, error.faults[0].problem)
            return {}
        address = "" if area.level == "exact" else typed if sure else area.label
        return {"address": address, **area_cells(area)}

    def _area(self, address: str, field: str) -> tuple[Area, bool]:
        """And whether it was found without asking."""
        found = remembered_look_up(address, tuple(known_points(self.network)))
        if not (matches := found.matches[:MOST_CHOICES]):
            raise InputError([not_found(address)])
        if found.sure:
            note(how_exact(matches[0]))
            return matches[0], True
        chosen = st.radio(
            plain(_('Which "{address}" do you mean?', address=address[:80])),
            range(len(matches)),
            index=None,
            format_func=lambda number: plain(matches[number].label),
            key=self.key(f"{field}:{address}"),
        )
        if chosen is None:
            raise InputError([msg("Choose one of the places listed, or add the regency.")])
        return matches[chosen], False

    def refuse(self, label: object, problem: Message) -> None:
        self._faults.append(Fault(problem, str(label)))

    def forgive(self) -> None:
        """For fields that may all be left blank together."""
        self._faults.clear()

    @property
    def sound(self) -> bool:
        return not self._faults

    def save(self, change: Callable[[Network], Network]) -> bool:
        """False, with the reasons shown, unless every field is sound and the store took it."""
        try:
            if self._faults:
                raise InputError(self._faults)
            network = change(self.network)
        except InputError as error:
            show_faults(error.faults, _("Not saved yet. Please correct the following."))
            return False
        if not session.save(network):
            st.rerun()  # the page's notices say why
        st.session_state[self._name] = st.session_state.get(self._name, 0) + 1
        return True
