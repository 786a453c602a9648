"""Single inputs that show a saved value and save each change at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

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


@dataclass
class _Field:
    """One widget's life, which ends when the saved value changes by another hand.

    A browser sends every widget's value with each message. Under the same key, the value from
    before an undo or a restart would arrive as an edit, and be saved.
    """

    over: tuple[int, object]  # the scenario and the saved value, as last drawn
    key: str = field(default_factory=lambda: f"field:{uuid4().hex}")
    just_saved: bool = False
    refused: object = None
    problems: tuple[Message, ...] = ()


def bound(
    widget: Callable[..., Any], label: object, key: str, value: Any, change: Change, **options: Any
) -> bool:
    """Draw `widget` holding `value`. False while it holds something that was refused."""
    over = session.shown().id, value
    state: _Field | None = st.session_state.get(key)
    if state is None or (state.over != over and not state.just_saved):
        state = st.session_state[key] = _Field(over)
    state.over, state.just_saved = over, False
    held = state.refused if state.problems else value
    # Only to tidy an edit, such as "3 jt": set on every run, it would wipe out the next one.
    if st.session_state.get(state.key, held) != held:
        st.session_state[state.key] = held
    options |= _default(widget, held, options.get("options", []))
    widget(plain(label), key=state.key, on_change=_apply, args=(key, state, change), **options)
    for problem in state.problems:
        st.error(plain(f"{label}: {problem} {_('Not saved yet.')}"), icon=":material/error:")
    return not state.problems


def _default(widget: Callable[..., Any], held: Any, choices: Sequence[str]) -> dict[str, Any]:
    if widget is st.multiselect:
        return {"default": [name for name in held if name in choices]}
    return {"index": choices.index(held)} if choices else {"value": held}


@session.callback
def _apply(key: str, state: _Field, change: Change) -> None:
    if st.session_state.get(key) is not state:  # Streamlit calls back for replaced widgets too
        return
    typed, state.problems = st.session_state[state.key], ()
    try:
        state.just_saved = session.save(change(session.shown().network, typed))
    except InputError as error:
        state.refused, state.problems = typed, tuple(fault.problem for fault in error.faults)
    finally:
        if not (state.just_saved or state.problems):
            st.session_state.pop(key, None)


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
