"""The one table in which the owner settles every doubtful address, beside a map."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import streamlit as st

from core.geo import spelling
from core.geo.distances import Point, nearest
from core.geo.gazetteer import Area
from core.geo.spelling import tokens
from core.network.build import build_network
from core.network.coordinates import known_points
from core.network.network import Network
from core.text.faults import InputError
from core.text.messages import _, counted
from core.views.map_overlay import Mark, Overlay

from .. import session
from ..map_view import show_map
from ..text import note, plain, say
from .search import by_label, not_found, remembered_look_up

ROWS_ON_A_PAGE = 6
LIKELY_KM = 100  # a best match further than this from the known places is not filled in


@dataclass(frozen=True)
class Doubt:
    key: str
    label: str  # the place's own name
    text: str  # its address as typed
    matches: Sequence[Area]


@dataclass
class _Row:
    """Kept apart from its widget, whose state Streamlit drops when the page is turned."""

    areas: dict[str, Area]
    chosen: str | None
    seen: bool = False
    problem: object = None


@dataclass
class _Review:
    name: str
    rows: dict[str, _Row] = field(default_factory=dict)
    page: int = 0


def review_addresses(
    doubts: Sequence[Doubt], key: str, network: Network | None = None, near: Sequence[Point] = ()
) -> dict[str, Area | None] | None:
    """Each doubt's choice, on the run in which the owner confirms them. It saves nothing.

    The choice is None where the owner left it blank, or never turned to its page.
    """
    if not doubts:
        return None
    near = (*near, *(known_points(network) if network else ()))
    review = _review_of(doubts, key, near)
    say(
        counted(
            "{count} address could not be placed for sure.",
            "{count} addresses could not be placed for sure.",
            len(doubts),
        ),
        _("Choose the right place, or type a fuller address or coordinates in its box."),
    )
    first = review.page * ROWS_ON_A_PAGE
    shown = list(enumerate(doubts, start=1))[first : first + ROWS_ON_A_PAGE]
    rows_side, map_side = st.columns([1, 1], gap="medium")
    with rows_side:
        for number, doubt in shown:
            _show_row(number, doubt, review, near)
    with map_side:
        marks = tuple(
            Mark(row.areas[row.chosen].point, doubt.label, (row.chosen,), "doubt", str(number))
            for number, doubt in shown
            if (row := review.rows[doubt.key]).chosen
        )
        show_map(
            network or _no_network(),
            None,
            f"{key}:map",
            height=min(490, 250 + 60 * len(shown)),
            overlay=Overlay(marks),
        )
    if not _buttons(review, len(doubts)):
        return None
    return {
        k: row.areas.get(row.chosen or "") if row.seen else None for k, row in review.rows.items()
    }


@cache
def _no_network() -> Network:
    return build_network({})


def _review_of(doubts: Sequence[Doubt], key: str, near: tuple[Point, ...]) -> _Review:
    asked = hashlib.sha256(repr([(doubt.key, doubt.text) for doubt in doubts]).encode())
    name = f"{key}:{asked.hexdigest()[:12]}"
    review: _Review | None = st.session_state.get(f"{key}:review")
    if not review or review.name != name:
        review = st.session_state[f"{key}:review"] = _Review(name)
        for doubt in doubts:
            review.rows[doubt.key] = _Row(by_label(doubt.matches), _suggestion(doubt, near))
    return review


def _suggestion(doubt: Doubt, near: tuple[Point, ...]) -> str | None:
    """A hurried owner confirms what is filled in, so a mere guess is left blank."""
    if not (doubt.matches and near):
        return None
    best = doubt.matches[0]
    if best.level == "village" and spelling.key(tokens(best.name)) not in spelling.key(
        tokens(doubt.text)
    ):
        return None
    return best.label if nearest([best.point], near)[1][0] <= LIKELY_KM else None


def _show_row(number: int, doubt: Doubt, review: _Review, near: tuple[Point, ...]) -> None:
    row, widget = review.rows[doubt.key], f"{review.name}:{number}"
    row.seen = True
    st.session_state[widget] = row.chosen
    named = f"{doubt.label}: {doubt.text}" if doubt.label not in ("", doubt.text) else doubt.text
    st.selectbox(
        plain(f"{number}. {named[:160]}"),
        list(row.areas),
        index=None,
        key=widget,
        placeholder=_("Choose or type…") if row.areas else _("Not found. Type its district…"),
        accept_new_options=True,
        on_change=_choose,
        args=(row, widget, near),
    )
    if row.problem:
        st.warning(plain(row.problem), icon=":material/wrong_location:")


@session.callback
def _choose(row: _Row, widget: str, near: tuple[Point, ...]) -> None:
    text = st.session_state[widget]
    row.chosen, row.problem = text if text in row.areas else None, None
    if row.chosen or not text:
        return
    try:
        found = remembered_look_up(text, near)
    except InputError as error:
        row.problem = error.faults[0]
        return
    if not found.matches:
        row.problem = not_found(text)
        return
    areas = by_label(found.matches)
    row.areas = areas | {label: area for label, area in row.areas.items() if label not in areas}
    row.chosen = found.matches[0].label


def _buttons(review: _Review, count: int) -> bool:
    """Confirming takes only the pages that the owner has seen."""
    more = (review.page + 1) * ROWS_ON_A_PAGE < count
    with st.container(horizontal=True, vertical_alignment="center"):
        if review.page:
            st.button(_("Back"), key=f"{review.name}:back", on_click=_turn, args=(review, -1))
        if more:
            st.button(
                _("Next"),
                key=f"{review.name}:next",
                type="primary",
                on_click=_turn,
                args=(review, 1),
            )
        confirmed = st.button(
            _("Use these places"), key=f"{review.name}:use", type="secondary" if more else "primary"
        )
    if count > ROWS_ON_A_PAGE:
        seen = sum(row.seen for row in review.rows.values())
        note(_("You have seen {seen} of {count}. Only those are used.", seen=seen, count=count))
    return confirmed


def _turn(review: _Review, pages: int) -> None:
    review.page = max(0, min(review.page + pages, (len(review.rows) - 1) // ROWS_ON_A_PAGE))
