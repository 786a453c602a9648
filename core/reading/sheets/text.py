"""CSV and other separated text, and cells pasted from a spreadsheet or a chat."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...text.faults import Fault, InputError
from ...text.messages import msg
from ..limits import Budget
from .sheet import Cell, Sheet

_SEPARATORS = ("\t", ";", "|", ",")  # the comma is last, because numbers and names hold it too
_LAYOUT_LINE = re.compile(r"^(?:```\w*|\|[-:| ]+\|)[ \t]*$", re.MULTILINE)  # Markdown's
_LIST_MARK = re.compile(r"^(?:\d{1,3}[.)]|[-•*]) (?=[^\W\d])")
_FORCED_TEXT = re.compile(r'(?<![^\n\t;,|])=("[^"\n]*")(?![^\n\t;,|])')  # ="007" keeps its zeros
# An apostrophe keeps a spreadsheet from running such text as a formula.
_GUARDED = re.compile(r"^'(?='*[-=+@])")
_NAME_THEN_NUMBER = re.compile(r"(.{0,200}[^\s:=])[\s:=]+(-?\d[\d.,]*(?: ?[a-zA-Z]+)?|-)")


def text_sheet(name: str, text: str, budget: Budget) -> Sheet:
    text = _LAYOUT_LINE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    text = _FORCED_TEXT.sub(r"\1", text) if '="' in text else text
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
    separator = declared[1] if declared and declared[1] != '"' else _separator(text)
    if separator != " ":  # so that one endless line is refused before it is split
        budget.check_cells(text.count(separator) // 4)
    sheet = Sheet(name, separator=separator)
    number, guarded = 0, "'" in text
    try:
        for number, cells in enumerate(_records(text, separator), 1):
            if cells:
                cells = [_GUARDED.sub("", cell) for cell in cells] if guarded else cells
                row: list[Cell] = [cell.strip() for cell in cells]
                sheet.add_row(number, row, budget)
    except csv.Error:
        problem = msg('A quotation mark (") is not closed, or a cell is far too long. Correct it.')
        raise InputError([Fault(problem, name, number + 1)]) from None
    return sheet


def _records(text: str, separator: str, *, strict: bool = True) -> Iterator[list[str]]:
    if separator == " ":
        yield from map(_split_at_gaps, io.StringIO(text))
        return
    # The last line is a probe: a quotation mark left open would swallow it.
    lines = io.StringIO(f"{text}\n\x00")
    for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        if not cells or "\x00" not in cells[-1]:
            yield cells
        elif strict and cells != ["\x00"]:
            raise csv.Error


def _split_at_gaps(line: str) -> list[str]:
    """Columns lined up with spaces, or "Kragilan: 70"."""
    line = _LIST_MARK.sub("", line.strip())
    cells = re.split(r"\s{2,}", line, maxsplit=1000)
    if len(cells) == 1 and (found := _NAME_THEN_NUMBER.fullmatch(line)):
        return [found[1], found[2]]
    return cells if line else []


def _separator(text: str) -> str:
    """The one that gives the most lines the same number of cells."""
    sample = text.lstrip("\n")[:200_000]

    def agreement(separator: str) -> int:
        try:
            records = islice(filter(None, _records(sample, separator, strict=False)), 200)
            widths = Counter(len(cells) for cells in records if len(cells) > 1)
        except csv.Error:
            return 0
        # Lines that a person typed may leave out their last, empty cells.
        return max(widths.values(), default=0) + widths.total()

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(scores.values())
    if agreement(" ") > 2 * best:
        return " "
    return next(s for s in _SEPARATORS if scores[s] >= 0.9 * best) if best else ","
