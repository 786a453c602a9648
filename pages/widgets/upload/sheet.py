"""The owner's own sheet, with each column's role and each row's fate, both changeable in place."""

import pandas as pd
import streamlit as st

from core.reading.layout.grid import Grid
from core.reading.layout.marking import DATA, SKIP
from core.reading.preview import ShownRow, shown_rows
from core.reading.sheets.sheet import cell_at, shown
from core.text.messages import _, counted

from .. import session
from ..text import note, plain
from .attempt import Attempt

MOST_COLUMNS = 30
MOST_ROWS = 500
ROWS_IN_SIGHT = 8
_FOR_ONE_COLUMN = ("name", "id", "date", "unit", "names")  # in a table of its own, every role is
_FOR_MANY_COLUMNS = (SKIP, "filter")
_LEFT_OUT = "color: #8a8f8c; font-style: italic"


def show_sheet(attempt: Attempt) -> None:
    grids = {grid.prefix: grid for grid in attempt.reading.grids}
    if not grids:
        return
    grid = next(iter(grids.values()))
    if len(grids) > 1:
        names = {prefix: each.sheet.name for prefix, each in grids.items()}
        key = f"sheet shown:{attempt.source}"
        grid = grids[
            st.selectbox(_("Sheet"), list(grids), format_func=names.__getitem__, key=key, width=420)
        ]
    rows = shown_rows(grid)
    filled = {p for row in rows[:MOST_ROWS] for p, cell in enumerate(row.cells[:200]) if cell != ""}
    positions = sorted(p for p in filled if p < len(grid.labels))[:MOST_COLUMNS]
    st.markdown(f"**{plain(_('What each column holds'))}**")
    with st.container(horizontal=True, gap="small"):
        for position in positions:
            _choose_role(grid, position, attempt)
    _show_rows(grid, rows, positions, attempt)


def _title(grid: Grid, position: int) -> str:
    name = grid.sheet.column_name(position)
    return f"{name} · {grid.labels[position][:28]}" if grid.labels[position] else name


def _choose_role(grid: Grid, position: int, attempt: Attempt) -> None:
    key = f"role:{attempt.source}:{grid.column_key(position)}"
    roles = {role: str(label) for role, label in grid.roles.items()}
    role = grid.uses.get(position) or grid.told.get(position)
    if role and role not in roles:
        roles[role] = _("Another month")
    st.session_state[key] = role or (SKIP if attempt.reading.network else None)

    @session.callback
    def remember() -> None:
        chosen = st.session_state[key]
        single = chosen in _FOR_ONE_COLUMN or not grid.prefix.startswith(("demand", "tableau"))
        for other, role in grid.told.items():
            if role == chosen and single and role not in (*_FOR_MANY_COLUMNS, "figures"):
                attempt.answer(grid.column_key(other), SKIP)
        for question in attempt.reading.questions.values():  # a role settles these anew
            if question.kind == "column" and question.answer == grid.sheet.column_name(position):
                attempt.answer(question.key, None)
        attempt.answer(grid.column_key(position), chosen if chosen in grid.roles else None)

    st.selectbox(
        plain(_title(grid, position)),
        list(roles),
        index=None if st.session_state[key] is None else 0,
        format_func=roles.__getitem__,
        key=key,
        on_change=remember,
        placeholder=_("Not settled yet"),
        width=172,
    )


def _show_rows(grid: Grid, rows: list[ShownRow], positions: list[int], attempt: Attempt) -> None:
    left_out = [row for row in rows if row.why]
    used = counted("{count} row is used.", "{count} rows are used.", len(rows) - len(left_out))
    gone = (
        counted("{count} is left out.", "{count} are left out.", len(left_out)) if left_out else ""
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(used)}** {plain(gone)}", width="content")
        only = (
            left_out
            and len(rows) > ROWS_IN_SIGHT
            and st.toggle(_("Show only those"), key="left out only")
        )
    listed = (left_out if only else rows)[:MOST_ROWS]
    frame = pd.DataFrame(
        [
            [row.why is None, grid.sheet.row_name(row.number), str(row.why or "")]
            + [shown(cell_at(row.cells, position))[:80] for position in positions]
            for row in listed
        ],
        columns=["use", "row", "why", *map(str, positions)],
    )
    # A new key for each reading, or the grid would lay its old edits over the new rows.
    key = f"rows:{attempt.source}:{grid.prefix}:{hash(attempt.inputs)}:{bool(only)}"

    @session.callback
    def remember() -> None:
        for index, edit in st.session_state[key]["edited_rows"].items():
            mark, row_key = (
                DATA if edit.get("use") else SKIP,
                grid.row_key(listed[int(index)].number),
            )
            undone = {attempt.answers.get(row_key), mark} == {DATA, SKIP}
            attempt.answer(row_key, None if undone else mark)

    columns = {str(p): st.column_config.TextColumn(_title(grid, p)) for p in positions}
    st.data_editor(
        frame.style.apply(lambda row: [_LEFT_OUT * (not row["use"])] * len(row), axis=1),
        key=key,
        on_change=remember,
        hide_index=True,
        disabled=list(frame.columns[1:]),
        column_order=["use", "row", *map(str, positions), *(["why"] if left_out else [])],
        column_config={
            "use": st.column_config.CheckboxColumn(_("Use"), width=76),
            "row": st.column_config.TextColumn(
                _("Column") if grid.sheet.turned_from else _("Row"), width=56
            ),
            "why": st.column_config.TextColumn(_("Left out because")),
            **columns,
        },
        height=38 + 35 * min(len(listed), ROWS_IN_SIGHT),
    )
    if len(left_out if only else rows) > MOST_ROWS:
        note(_("Only the first {count} are shown.", count=MOST_ROWS))
