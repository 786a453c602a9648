"""Finds the rows of a text file whose cells have slid out of their columns."""

import re

from ...text.messages import msg
from ..reading import Reading
from ..sheets.sheet import Cell, cell_at
from .grid import Grid


def report_split_numbers(grid: Grid, reading: Reading) -> None:
    """In a comma-separated file, 115,5 without quotation marks has become two cells."""
    if grid.sheet.separator not in (",", " ") or grid.sheet.turned_from or not grid.header:
        return
    named = max(position for position, label in enumerate(grid.labels) if label) + 1
    longest = max(len(grid.header), named, min(map(len, grid.rows), default=0))
    for index, row in enumerate(grid.rows):
        if len(row) <= named and grid.sheet.separator == ",":
            continue
        spills = str(cell_at(row, named))[:1].isdigit() and str(row[named - 1])[-1:].isdigit()
        # Lined up with spaces, an empty cell shifts the ones after it.
        if grid.sheet.separator == " " and len(row) != named:
            problem = msg("This row does not line up with the header. Paste it from a spreadsheet.")
            reading.fault(grid.fault(problem, index))
        elif spills or (len(row) > longest and _has_split_number(row)):
            problem = msg(
                "This row has more cells than the header: a comma may have split a number. "
                'Put the number in quotation marks, as in "115,5", or save the file as xlsx.'
            )
            reading.fault(grid.fault(problem, index))


def _has_split_number(row: list[Cell]) -> bool:
    return bool(re.search(r"\d,\d", ",".join(map(str, row))))
