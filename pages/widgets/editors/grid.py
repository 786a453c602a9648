"""An editable grid of text cells whose every edit is saved at once.

Cells are text because Streamlit's number cells read a pasted "23,4" as 234. The grid keeps the
frame that it started with and gets its edits applied to that frame again and again: fed its own
output, it would lose every second edit.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar
from uuid import uuid4

import pandas as pd
import streamlit as st

from core.text.faults import InputError
from core.text.language import current_language
from core.text.messages import _

from .. import session
from ..text import plain, show_faults
from .grid_rows import Row, edited_rows, moved_rows, sound_rows, untouched_rows

__all__ = ["Row", "edit_grid", "edited_rows"]

Source = TypeVar("Source")
ROW_HEIGHT = 35
MOST_ROWS_IN_SIGHT = 12


def _new_key() -> str:
    """Never one that a browser kept from before a restart, with that grid's edits."""
    return f"grid:{uuid4().hex}"


@dataclass
class _Draft(Generic[Source]):
    """`first` shows `start`, and every Row is an edit of it."""

    scenario: int
    look: tuple[str, str]  # the language and the columns
    start: Source
    first: pd.DataFrame
    saved: Source | None
    saved_rows: list[Row]
    rows: list[Row] = field(default_factory=list)  # as last typed
    faults: tuple[object, ...] = ()
    key: str = field(default_factory=_new_key)
    # Unsaved typing from an earlier grid, and the frame that has it written in.
    carried: tuple[list[Row], pd.DataFrame] | None = None

    @property
    def frame(self) -> pd.DataFrame:
        return self.carried[1] if self.carried else self.first

    def shows(self, source: Source) -> bool:
        return self.scenario == session.shown().id and (
            self.saved is source or self.saved == source
        )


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
    new source, or None to have the grid drawn afresh. InputError leaves the typing on screen;
    `apply` is then tried on parts of it, and the edits that are sound are saved.
    """
    draft: _Draft[Source] | None = st.session_state.get(f"draft:{name}")
    look = (current_language(), repr(columns))
    # Streamlit forgets a grid that was out of sight.
    if not (draft and draft.key in st.session_state and draft.look == look and draft.shows(source)):
        first = show(source).reset_index(drop=True)
        fresh = _Draft(session.shown().id, look, source, first, source, untouched_rows(len(first)))
        draft = _resumed(draft, fresh, show, label) if draft and draft.faults else fresh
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


def _resumed(
    old: _Draft[Source],
    fresh: _Draft[Source],
    show: Callable[[Source], pd.DataFrame],
    label: object,
) -> _Draft[Source]:
    """A new grid with the old one's unsaved typing in it, if that still has a place."""
    unchanged = old.shows(fresh.start)
    if unchanged and old.look == fresh.look:
        return _carrying(old, old.rows)
    before = (show(old.start) if unchanged else old.first).to_dict("records")
    rows = moved_rows(old.saved_rows, old.rows, before, fresh.first.to_dict("records"))
    in_sight = rows is not None and all(c in fresh.first for row in rows for c in row.typed)
    if rows is not None and in_sight and old.scenario == fresh.scenario:
        return _carrying(replace(fresh, faults=old.faults), rows)
    lost = _("{table} has changed, so the faulty cells that were not saved are gone.", table=label)
    st.toast(plain(lost), icon=":material/warning:", duration="long")
    return fresh


def _carrying(draft: _Draft[Source], rows: list[Row]) -> _Draft[Source]:
    before = draft.first.to_dict("records")
    cells = [({} if row.origin is None else before[row.origin]) | row.typed for row in rows]
    frame = pd.DataFrame(cells, columns=draft.first.columns, dtype="string")
    return replace(draft, rows=rows, carried=(rows, frame), key=_new_key())


def _drop(name: str) -> None:
    st.session_state.pop(f"draft:{name}", None)


@session.callback
def _edited(name: str, apply: Callable[[Any, list[Row]], Any]) -> None:
    if not (draft := st.session_state.get(f"draft:{name}")) or draft.key not in st.session_state:
        return
    draft.rows = edited_rows(len(draft.frame), st.session_state[draft.key])
    if draft.carried:
        draft.rows = [_on_top_of(draft.carried[0], row) for row in draft.rows]
    try:
        _save(draft, apply)
    except Exception:
        _drop(name)
        raise


def _save(draft: _Draft[Source], apply: Callable[[Source, list[Row]], Source | None]) -> None:
    def is_sound(rows: list[Row]) -> bool:
        try:
            with session.without_saving():
                apply(draft.start, rows)
        except InputError:
            return False
        return True

    try:
        draft.saved, draft.saved_rows, draft.faults = apply(draft.start, draft.rows), draft.rows, ()
    except InputError as error:
        draft.faults = error.faults
        if (rows := sound_rows(draft.saved_rows, draft.rows, is_sound)) is not draft.saved_rows:
            draft.saved, draft.saved_rows = apply(draft.start, rows), rows


def _on_top_of(carried: list[Row], row: Row) -> Row:
    if row.origin is None:
        return row
    earlier = carried[row.origin]
    return Row(row.number, earlier.origin, earlier.typed | row.typed)
