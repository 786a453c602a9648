"""Reports that name a customer on a line of its own, above that customer's orders."""

import re

from ...network.columns import TABLES
from ...text.messages import msg
from ..cells.matching import Matcher
from ..layout.grid import HEADER_ROWS, Grid, is_figure, texts
from ..layout.skipped_rows import NAMES_BELOW, TOTAL
from ..layout.totals import sums_up
from ..reading import Reading
from ..sheets.sheet import Cell, cell_at
from .layout import KEY_ROLES, NO_ROLE, WIDEST, names_customers, role_at

_TOTAL = re.compile(r"\b(?:sub ?)?total\b|^jumlah\b", re.IGNORECASE)


def _heading(row: list[Cell]) -> tuple[int, str, bool]:
    """The position and text of a row's only words, and whether they are labelled a customer's."""
    said = [text for text in texts(row[:WIDEST]) if not is_figure(text)]
    label, colon, name = " ".join(said).partition(":")
    position = next((p for p, cell in enumerate(row) if cell != ""), 0)
    if colon and names_customers(label):
        return position, name.strip(), True
    return position, said[0] if len(said) == 1 else "", False


def _groups(rows: list[list[Cell]], matcher: Matcher) -> dict[int, list[int]]:
    """Under the index of each heading, those of its lines. Empty unless all rows fit."""
    groups: dict[int, list[int]] = {}
    head, known = None, 0
    for index, row in enumerate(rows):
        _, name, labelled = _heading(row)
        figures = any(map(is_figure, row[:WIDEST]))
        if labelled or matcher.find(name) or (name and not figures and not _TOTAL.search(name)):
            head, known = index, known + bool(labelled or matcher.find(name))
            groups[head] = []
        elif any(
            isinstance(cell, str) and not is_figure(cell) and matcher.find(cell)
            for cell in row[:WIDEST]
        ):
            if not _TOTAL.search(" ".join(texts(row))):
                return {}
        elif head is not None and figures and not _TOTAL.search(" ".join(texts(row))):
            groups[head].append(index)
    for head, lines in groups.items():
        has_figure = not _heading(rows[head])[2] and any(map(is_figure, rows[head][:WIDEST]))
        # Lines with nothing under the name are the ordinary case of a name that is not repeated.
        if (
            lines
            and all(cell_at(rows[line], _heading(rows[head])[0]) == "" for line in lines)
            and not _heading(rows[head])[2]
        ):
            return {}
        if has_figure and not sums_up(
            rows[head], [rows[line] for line in lines], range(min(len(rows[head]), WIDEST))
        ):
            return {}
    groups = {head: lines for head, lines in groups.items() if lines}
    return groups if known and len(groups) > 1 else {}


def unfold_outline(grid: Grid, matcher: Matcher, reading: Reading) -> None:
    """Give each line its customer in a new column, and leave the headings out."""
    if "name" in grid.told.values() or not (
        len(grid.rows) > 4 * HEADER_ROWS
        and any(_heading(row)[1] for row in grid.rows[:3])
        or len(grid.rows) <= 4 * HEADER_ROWS
    ):
        return
    if not (groups := _groups(grid.rows, matcher)):
        return
    shared, names = _heading(grid.rows[min(groups)])[0], [""] * len(grid.rows)
    for head, lines in groups.items():
        for line in lines:
            names[line] = _heading(grid.rows[head])[1]
    if (role := role_at(grid, shared)) == NO_ROLE or role.name in KEY_ROLES:
        grid.told.setdefault(shared, "product")
    totals = {
        n
        for n, row in zip(grid.numbers, grid.rows, strict=True)
        if _TOTAL.search(" ".join(texts(row)))
    }
    totals -= {grid.numbers[head] for head in groups}
    grid.told[grid.append_column(str(TABLES["demand"]["customer"].label), names)] = "name"
    grid.leave_out(groups, NAMES_BELOW)
    grid.leave_out((index for index, number in enumerate(grid.numbers) if number in totals), TOTAL)
    reading.note(
        grid.fault(msg("Each customer's name was taken from the line above its orders."), None)
    )
