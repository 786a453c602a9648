"""The owner's own marks on a sheet: where its header is, each column's role, and which rows count.

A mark overrules what the reader would conclude. The rest of the reading follows from it as usual.
"""

import re
from collections.abc import Mapping

from ...text.faults import Fault
from ...text.messages import Message, msg
from ..questions import Question
from ..reading import Reading
from .grid import Grid, grid_below, grid_without_header, texts

SKIP, DATA, NONE = "skip", "data", "none"
WIDEST = 100  # columns that can be given a role
_HEADER_CHOICES = 15


def marked(
    grid: Grid, reading: Reading, prefix: str, table: str, roles: Mapping[str, Message]
) -> Grid:
    """The grid with its marks applied, and listed in the reading. `roles` are those on offer."""
    grid = _with_header(grid, reading, prefix, table)
    grid.prefix, grid.roles = prefix, {**roles, SKIP: msg("Does not matter")}
    rows = re.compile(rf"{re.escape(prefix)}\.row(\d{{1,9}})")
    marks = {
        int(found[1]): reading.answers[found[0]]
        for found in map(rows.fullmatch, reading.answers)
        if found
    }
    if marks:
        grid.forced = {number for number, mark in marks.items() if mark == DATA}
        wanted = {*grid.numbers, *grid.forced}
        kept = [
            pair
            for pair in zip(grid.sheet.numbers, grid.sheet.rows, strict=True)
            if pair[0] in wanted
        ]
        grid.numbers, grid.rows = [number for number, _ in kept], [row for _, row in kept]
        # A row taken in from above the header may be wider than the table.
        more = [""] * (max(map(len, grid.rows), default=0) - len(grid.labels))
        grid.labels, grid.groups = grid.labels + more, grid.groups + more
        unwanted = [i for i, number in enumerate(grid.numbers) if marks.get(number) == SKIP]
        grid.leave_out(unwanted, msg("Left out by you"))
    for position in range(min(len(grid.labels), WIDEST)):
        question = Question(grid.column_key(position), msg("Role"), grid.roles)
        if role := reading.given(question, grid.header_basis(position)):
            grid.told[position] = role
    reading.grids.append(grid)
    return grid


def _with_header(grid: Grid, reading: Reading, prefix: str, table: str) -> Grid:
    sheet = grid.sheet
    top = {number: index for index, number in enumerate(sheet.numbers[:_HEADER_CHOICES])}
    if grid.header_number:
        top[grid.header_number] = sheet.numbers.index(grid.header_number)
    options: dict[str, Message | str] = {
        str(number): f"{sheet.row_name(number)}: {'; '.join(texts(sheet.rows[index][:9]))[:60]}"
        for number, index in top.items()
    }
    options[NONE] = msg("There are no headers")
    found, question = str(grid.header_number or NONE), msg("Which row holds the headers?")
    answer = reading.assume(f"{prefix}.header", Fault(question, sheet.name), options, found)
    if answer == found:
        return grid
    return (
        grid_without_header(sheet) if answer == NONE else grid_below(sheet, top[int(answer)], table)
    )


def pick_column(
    grid: Grid,
    reading: Reading,
    key: str,
    question: Message,
    options: Mapping[str, Message | str],
    likely: str | None,
) -> str | None:
    """One of `options`, which are columns. With a `likely` one nothing is asked."""
    where, basis = grid.fault(question, None), grid.header_basis()
    if likely is None:
        return reading.ask(key, where, options, kind="column", basis=basis)
    return reading.assume(key, where, options, likely, kind="column", basis=basis)
