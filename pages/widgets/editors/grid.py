"""An editable grid of text cells whose every edit is saved at once.

Cells are text because Streamlit's number cells read a pasted "23,4" as 234. The grid keeps the
frame that it started with and gets its edits applied to that frame again and again: fed its own
output, it would lose every second edit.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st

from core.text.faults import InputError
from core.text.language import current_language
from core.text.messages import _

from .. import session
from ..text import show_faults

Source = TypeVar("Source")
ROW_HEIGHT = 35
MOST_ROWS_IN_SIGHT = 12
_serial = count()


def _new_key() -> str:
    return f"grid:{next(_serial)}"


@dataclass(frozen=True)
class Row:
    """A row on screen. `origin` is its place in the starting frame, or None if it was added."""

    number: int
    origin: int | None
    typed: dict[str, str]


@dataclass
class _Draft(Generic[Source]):
    start: Source
    frame: pd.DataFrame
    saved: Source
    context: tuple[int, str]
    key: str = field(default_factory=_new_key)
    faults: tuple[object, ...] = ()
    rows: list[Row] = field(default_factory=list)  # as last typed
    carried: list[Row] | None = None  # the rows of a `frame` that already holds some typing


def edit_grid(
    name: str,
    source: Source,
    show: Callable[[Source], pd.DataFrame],
    apply: Callable[[Source, list[Row]], Source | None],
    columns: Mapping[str, Any],
    *,
    label: object,
    growing: bool = True,
) -> bool:
    """Draw the grid. False while it holds faults, and so differs from what is saved.

    `apply` gets the source that the grid started from and its rows. It saves, and returns the
    new source, or None to have the grid drawn afresh. InputError leaves the typing on screen.
    """
    draft: _Draft[Source] | None = st.session_state.get(f"draft:{name}")
    context = (session.shown().id, current_language())
    if draft and not _holds(draft, source, context):
        draft = None
    if draft and draft.key not in st.session_state:  # the owner has been on another screen
        draft = _resumed(draft, show(draft.start)) if draft.faults else None
    draft = draft or _Draft(source, show(source).reset_index(drop=True), source, context)
    st.session_state[f"draft:{name}"] = draft
    rows = min(len(draft.frame) + 2 * growing, MOST_ROWS_IN_SIGHT)
    st.data_editor(
        draft.frame,
        key=draft.key,
        column_config=columns,
        hide_index=True,
        width="stretch" if growing else "content",
        num_rows="dynamic" if growing else "fixed",
        height=ROW_HEIGHT * (rows + 1) + 3,
        placeholder="",
        alt=str(label),
        on_change=_edited,
        args=(name, apply),
    )
    with st.container():
        if draft.faults:
            show_faults(draft.faults, _("Not saved yet. Please correct the following."))
            st.button(_("Discard these edits"), key=f"{name}:discard", on_click=_drop, args=(name,))
    return not draft.faults


def _holds(draft: _Draft[Source], source: Source, context: tuple[int, str]) -> bool:
    return draft.context == context and (draft.saved is source or draft.saved == source)


def _resumed(draft: _Draft[Source], start: pd.DataFrame) -> _Draft[Source]:
    """A new grid with the unsaved typing in it, since Streamlit forgets a grid out of sight."""
    before = start.to_dict("records")
    cells = [({} if row.origin is None else before[row.origin]) | row.typed for row in draft.rows]
    frame = pd.DataFrame(cells, columns=start.columns, dtype="string")
    return replace(draft, frame=frame, carried=draft.rows, key=_new_key())


def _drop(name: str) -> None:
    st.session_state.pop(f"draft:{name}", None)


@session.callback
def _edited(name: str, apply: Callable[[Any, list[Row]], Any]) -> None:
    if not (draft := st.session_state.get(f"draft:{name}")) or draft.key not in st.session_state:
        return
    draft.rows = edited_rows(len(draft.frame), st.session_state[draft.key])
    if draft.carried is not None:
        draft.rows = [_on_top_of(draft.carried, row) for row in draft.rows]
    try:
        saved = apply(draft.start, draft.rows)
    except InputError as error:
        draft.faults = error.faults
        return
    except Exception:
        _drop(name)
        raise
    draft.saved, draft.faults = saved, ()
    if saved is None:
        _drop(name)


def _on_top_of(carried: list[Row], row: Row) -> Row:
    if row.origin is None:
        return row
    earlier = carried[row.origin]
    return Row(row.number, earlier.origin, earlier.typed | row.typed)


def edited_rows(length: int, edits: Mapping[str, Any]) -> list[Row]:
    """The rows on screen after the editor's changes. An added row that is blank is left out."""
    changed = {int(position): cells for position, cells in edits["edited_rows"].items()}
    deleted = set(edits["deleted_rows"])
    rows: list[tuple[int | None, Mapping[str, Any]]] = [
        (position, changed.get(position, {}))
        for position in range(length)
        if position not in deleted
    ]
    rows += [(None, cells) for cells in edits["added_rows"]]
    numbered = (
        Row(number, origin, {c: str(v or "").strip() for c, v in cells.items() if c != "_index"})
        for number, (origin, cells) in enumerate(rows, 1)
    )
    return [row for row in numbered if row.origin is not None or any(row.typed.values())]
