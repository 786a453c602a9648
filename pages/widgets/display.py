"""Draws Tables, charts and the choice between a screen's sections."""

import math
from collections.abc import Mapping, Sequence

import plotly.graph_objects as go
import streamlit as st

from core.text.messages import _
from core.text.table import Table

from .text import escaped, note, plain

ROWS_A_PAGE = 25
LONGEST_UNWRAPPED = 24
CHARACTERS_ON_A_PHONE = 52


def show_table(table: Table, *, titled: bool = False, key: str = "") -> None:
    """An HTML table, since Streamlit's grid formats numbers for the browser, not the language."""
    if titled:
        st.header(plain(table.title), anchor=False)
    rows = table.text_rows()
    if len(rows) > ROWS_A_PAGE:
        rows = _one_page(rows, f"table:{key or table.title.template}")
    kinds = ["" if heading.kind == "text" else "figure" for heading in table.headings]
    head = "".join(
        f'<th scope="col" class="{kind}">{escaped(heading.label)}</th>'
        for kind, heading in zip(kinds, table.headings, strict=True)
    )
    labels = [heading.label for heading in table.headings]
    body = "".join(f"<tr>{''.join(map(_cell, row, kinds, labels))}</tr>" for row in rows)
    wide = len(labels) > 2 and _least_width(labels, rows, kinds) > CHARACTERS_ON_A_PHONE
    st.html(
        f'<div class="result-table{" wide" * wide}" tabindex="0" role="group" '
        f'aria-label="{escaped(table.title)}">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
    note(*table.notes)


def _least_width(labels: Sequence[object], rows: list[list[str]], kinds: list[str]) -> int:
    """In characters. A phone shows a wider table as cards, so that no figure is out of sight."""
    width = 0
    for number, (label, kind, *cells) in enumerate(zip(labels, kinds, *rows, strict=True)):
        pieces = str(label).split()
        for text in cells:
            wraps = not number or (kind and len(text) > LONGEST_UNWRAPPED)
            pieces += text.split() if wraps else [text]
        width += 2 + min(max(map(len, pieces), default=0), LONGEST_UNWRAPPED)
    return width


def _cell(text: str, kind: str, label: object) -> str:
    length = "short" if len(text) <= LONGEST_UNWRAPPED else "long"
    return f'<td class="{kind} {length}" data-label="{escaped(label)}">{escaped(text)}</td>'


def _one_page(rows: list[list[str]], key: str) -> list[list[str]]:
    with st.container(horizontal=True, vertical_alignment="center"):
        label = _("Search this table")
        wanted = st.text_input(
            label, key=f"{key}:search", placeholder=label, label_visibility="collapsed", width=240
        ).casefold()
        if wanted:
            rows = [row for row in rows if wanted in " ".join(row).casefold()]
        pages = max(1, math.ceil(len(rows) / ROWS_A_PAGE))
        page = st.pagination(pages, key=f"{key}:{pages}")
    return rows[(page - 1) * ROWS_A_PAGE : page * ROWS_A_PAGE]


def show_chart(figure: go.Figure, key: str | None = None) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})


def choose_section(sections: Mapping[str, str]) -> str:
    """One of a screen's sections, kept in the address as `?view=` so that links reach it."""
    asked = st.query_params.get("view", "")
    key = f"section:{','.join(sections)}"
    st.session_state[key] = asked if asked in sections else next(iter(sections))

    def remember() -> None:
        st.query_params["view"] = st.session_state[key]

    chosen = st.pills(
        _("Section"),
        list(sections),
        format_func=sections.__getitem__,
        key=key,
        required=True,
        on_change=remember,
        label_visibility="collapsed",
        wrap=True,
    )
    return str(chosen)
