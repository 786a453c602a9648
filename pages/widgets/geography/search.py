"""One box that finds a place from an address, coordinates or a Google Maps address."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from core.geo.distances import Point
from core.geo.finder import Found
from core.geo.gazetteer import Area
from core.network.coordinates import LONGEST_LINK, look_up
from core.text.faults import InputError
from core.text.messages import Message, _, msg

from ..text import note, plain


def not_found(text: str) -> Message:
    return msg(
        'No place is called "{text}". Try its district and regency, or paste coordinates.',
        text=text[:80],
    )


@lru_cache(maxsize=64)
def remembered_look_up(text: str, near: tuple[Point, ...]) -> Found:
    return look_up(text, near)


def by_label(matches: Sequence[Area]) -> dict[str, Area]:
    """Two cities of one name in one country are told apart by their coordinates."""
    areas: dict[str, Area] = {}
    for area in matches:
        where = f" ({area.point[0]:.2f}, {area.point[1]:.2f})" if area.label in areas else ""
        areas[area.label + where] = area
    return areas


def how_exact(area: Area) -> Message:
    if area.level == "exact":
        return msg("Placed at {place}.", place=area.label)
    return msg("Placed in the middle of {place}.", place=area.label)


def search_place(key: str, near: Sequence[Point] = (), label: str | None = None) -> Area | None:
    """The place typed, once it is sure or the owner has chosen it. Not for use inside a form."""
    text = st.text_input(
        plain(label or _("Find a place")),
        key=key,
        placeholder="Kec. Labuan, Pandeglang",
        icon=":material/search:",
        max_chars=LONGEST_LINK,
    ).strip()
    if not text:
        note(_("Type an address, or paste coordinates or a Google Maps address."))
        return None
    try:
        found = remembered_look_up(text, tuple(near))
    except InputError as error:
        st.warning(plain(error), icon=":material/wrong_location:")
        return None
    if not found.matches:
        st.warning(plain(not_found(text)), icon=":material/wrong_location:")
        return None
    if found.sure:
        note(how_exact(found.matches[0]))
        return found.matches[0]
    areas = by_label(found.matches)
    chosen = st.radio(
        _("Which one do you mean?"), list(areas), None, plain, key=f"{key}:which:{text}"
    )
    return areas.get(chosen or "")
