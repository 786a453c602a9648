"""Single inputs that show a saved value and save each change at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.network.cells import check_number
from core.network.column import NO_LIMIT
from core.network.columns import Column
from core.network.network import Network
from core.reading.cells.typed_cell import cell_text, parse_cell
from core.text.faults import InputError
from core.text.messages import Message, _

from . import session
from .text import plain

Change = Callable[[Network, Any], Network]


@dataclass(frozen=True)
class _Refusal:
    """It stands until the field is corrected, or its saved value changes."""

    over: tuple[int, object]  # the scenario and the saved value
    typed: object
    problems: tuple[Message, ...]


def bound(
    widget: Callable[..., Any], label: object, key: str, value: Any, change: Change, **options: Any
) -> bool:
    """Draw `widget` holding `value`. False while it holds something that was refused."""
    over = session.shown().id, value
    refusal: _Refusal | None = st.session_state.get(f"refused:{key}")
    if refusal and refusal.over != over:
        refusal = st.session_state[f"refused:{key}"] = None
    held = refusal.typed if refusal else value
    # Setting a text on every run would wipe out what is being typed. Set only once, it can
    # be lost to a rerun while the browser loads the widget, so it is the default as well.
    if widget is st.text_input:
        options["value"] = held
    if widget is not st.text_input or st.session_state.get(key) != held:
        st.session_state[key] = held
    widget(plain(label), key=key, on_change=_apply, args=(key, over, change), **options)
    for problem in refusal.problems if refusal else ():
        st.error(plain(f"{label}: {problem} {_('Not saved yet.')}"), icon=":material/error:")
    return refusal is None


@session.callback
def _apply(key: str, over: tuple[int, object], change: Change) -> None:
    st.session_state.pop(f"refused:{key}", None)
    typed = st.session_state[key]
    try:
        session.save(change(session.shown().network, typed))
    except InputError as error:
        problems = tuple(fault.problem for fault in error.faults)
        st.session_state[f"refused:{key}"] = _Refusal(over, typed, problems)


def choice(
    widget: Callable[..., Any],
    label: object,
    key: str,
    labels: Mapping[str, object],
    value: str,
    change: Change,
    **options: Any,
) -> bool:
    texts = {word: str(text) for word, text in labels.items()}
    shown = texts if widget is st.selectbox else {w: plain(text) for w, text in texts.items()}
    key = f"{key}:{hash(tuple(texts.items()))}"  # Streamlit remembers a choice by its label
    return bound(
        widget, label, key, value, change, options=list(shown), format_func=shown.get, **options
    )


def cell_field(column: Column, key: str, value: object, change: Change) -> bool:
    """The input that suits a column. `change` gets the cell as tables hold it."""
    help = plain(column.help) if column.help else None
    if isinstance(value, bool):
        return bound(
            st.toggle,
            column.label,
            key,
            value,
            lambda network, on: change(network, "yes" if on else "no"),
            help=help,
        )
    if column.choices:
        return choice(st.radio, column.label, key, column.choices, str(value), change, help=help)
    return bound(
        st.text_input,
        column.label,
        key,
        cell_text(value, column),
        lambda network, text: change(network, parse_cell(text, column)),
        help=help,
        placeholder=_("No limit") if column.help == NO_LIMIT else None,
    )


def typed_number(column: Column, key: str, value: float) -> float | None:
    """A figure that is not saved. None, with the reason shown, unless it is a number in range."""
    text = st.text_input(plain(column.label), cell_text(value, column), key=key)
    try:
        return checked_number(text, column)
    except InputError as error:
        st.error(plain(error), icon=":material/error:")
        return None


def checked_number(text: str, column: Column) -> float:
    """NaN for a blank, where the column allows one."""
    number = float(parse_cell(text, column))
    check_number(number, column)
    return number
