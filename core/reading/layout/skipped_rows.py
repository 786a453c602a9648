"""Tells a table's data from its totals, footnotes, headings and repeated headers."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate

from ...text.messages import Message, counted, msg, some_of
from ..cells.numbers import Mark, parse_number
from ..reading import Reading
from ..sheets.sheet import Cell, cell_at, shown
from ..vocabulary import fold
from .grid import Grid, is_figure, texts

_TOTAL = r"(?:grand |sub ?)?(?:total|totals|jumlah|jml|sum)|t o t a l|j u m l a h"
_MENTIONS_TOTAL = re.compile(r"total|jumlah|jml|sum|rata|average|t o t|j u m", re.IGNORECASE)
_ONLY_TOTAL = re.compile(rf"(?:{_TOTAL})(?: (?:total|keseluruhan|semua|seluruhnya|akhir|all))?")
_TOTAL_OF = re.compile(rf"(?:{_TOTAL}) (.+)|(.+) (?:{_TOTAL})")
_AVERAGE = re.compile(r"rata rata|rata2|average")
_REMARK = re.compile(
    r"\W*(catatan|notes?|remarks?|nb|ket|keterangan|dicetak|printed|halaman|page)\b"
    r"|\W*(sumber|source)( data)?\s*:|[*#]+\W",
    re.IGNORECASE,
)
_MARKS: tuple[Mark, ...] = (".", ",")


@dataclass
class Skipped:
    """Both are keyed by the number of the row that was taken out."""

    headings: dict[int, str] = field(default_factory=dict)
    repeated_headers: list[int] = field(default_factory=list)


def skip_other_rows(
    grid: Grid,
    reading: Reading,
    prefix: str,
    keys: Sequence[int],
    figures: Sequence[int],
    is_data: Callable[[list[Cell]], bool],
    *,
    new_keys: bool = False,
) -> Skipped:
    """Leave only the data in the grid, and say what went.

    `is_data` recognises a row for certain, as by a known customer. With `new_keys` the table
    itself defines its places, so a lone word may be one of them.
    """
    skipped, totals = Skipped(), []
    header, sums = texts(grid.header), _Sums(grid, figures)
    mentions = _rows_that_mention_totals(grid, figures)
    doubtful = [i for i, row in enumerate(grid.rows) if i in mentions or not is_data(row)]
    for index in doubtful:
        row, number = grid.rows[index], grid.numbers[index]
        named = [shown(row[key]) for key in keys if cell_at(row, key) != ""]
        has_figure = any(is_figure(cell_at(row, position)) for position in figures)
        if texts(row) == header:
            skipped.repeated_headers.append(number)
        elif (index in mentions or (has_figure and not named)) and _is_total(
            grid, index, named, is_data, sums, reading, prefix
        ):
            totals.append(number)
        elif (
            not has_figure
            and not is_data(row)
            and _is_remark(grid, index, named, figures, reading, prefix, new_keys)
        ):
            skipped.headings[number] = " ".join(texts(row))
        else:
            continue
        sums.leave_out(index)
    for index in sums.wrong_totals():
        problem = msg(
            "This total differs from the sum of the rows that were read. Excel leaves numbers "
            "stored as text out of a sum, so check the rows."
        )
        reading.cautions.append(grid.fault(problem, index))
    gone = {*totals, *skipped.headings, *skipped.repeated_headers}
    grid.keep(index for index, number in enumerate(grid.numbers) if number not in gone)
    grid.remarks += list(skipped.headings.values())[:100]
    _note(grid, reading, totals, skipped)
    return skipped


def _rows_that_mention_totals(grid: Grid, figures: Sequence[int]) -> set[int]:
    found: set[int] = set()
    for position in set(range(min(len(grid.labels), 50))) - set(figures):
        cells = grid.column(position)
        words = {c for c in set(cells) if isinstance(c, str) and _MENTIONS_TOTAL.search(c)}
        if words := {word for word in words if any(_total_words([word]))}:
            found.update(index for index, cell in enumerate(cells) if cell in words)
    return found


def _total_words(cells: Sequence[str]) -> tuple[bool, list[str]]:
    """Whether a cell says only "Total", and the X of each "Total X"."""
    folded = [fold(cell[:100]) for cell in cells]
    bare = any(_ONLY_TOTAL.fullmatch(text) or _AVERAGE.fullmatch(text) for text in folded)
    return bare, [found[1] or found[2] for found in map(_TOTAL_OF.fullmatch, folded) if found]


def _is_total(
    grid: Grid,
    index: int,
    named: list[str],
    is_data: Callable[[list[Cell]], bool],
    sums: "_Sums",
    reading: Reading,
    key: str,
) -> bool:
    row = grid.rows[index]
    known, (bare, subjects) = is_data(row), _total_words(texts(row))
    others = [name for name in named if not any(_total_words([name]))]
    if known and len(others) < len(named):  # a place may really be called Total
        return False
    if bare and not others:
        if not any(_AVERAGE.fullmatch(fold(text)) for text in texts(row)):
            sums.claim_total(index)
        return True
    if known and grid.sheet.exported:
        return False
    rows_summed = sums.rows_summed(index)
    if not bare and not subjects:
        only_figures = all(is_figure(cell) for cell in row if cell != "")
        return rows_summed > 1 and only_figures
    previous = {fold(text) for text in texts(grid.rows[index - 1])} if index else set()
    of_known = rows_summed and any(is_data([subject] * len(row)) for subject in subjects)
    if not others and (rows_summed > 1 or of_known or previous.intersection(subjects)):
        return True
    if others and not bare and not (rows_summed and set(map(fold, others)) & set(subjects)):
        return False
    if others and rows_summed and set(map(fold, others)) <= previous:
        return True
    question = msg('Is "{text}" a total of other rows?', text=" ".join(texts(row))[:80])
    options = {"total": msg("Yes, skip it"), "data": msg("No, read it")}
    key = f"{key}.row{grid.numbers[index]}"
    return reading.ask(key, grid.fault(question, index), options) != "data"


def _is_remark(
    grid: Grid,
    index: int,
    named: list[str],
    figures: Sequence[int],
    reading: Reading,
    prefix: str,
    new_keys: bool,
) -> bool:
    """For a row without figures."""
    cells = texts(grid.rows[index])
    if _REMARK.match(cells[0]) and not cells[0].endswith(("!", "?", "N/A")):
        return True
    if not named:
        return len(cells) < 3 or not new_keys
    if len(cells) > 1:
        blank = all(cell_at(grid.rows[index], position) == "" for position in figures)
        return (blank and len(named) == 1 and not new_keys) or _is_signature(grid, index, figures)
    if not new_keys or len(cells[0].split()) > 4 or cells[0].endswith((":", ",")):
        return True
    if not any(is_figure(cell) for position in figures for cell in grid.sample(position)[:20]):
        return False
    question = msg('This row holds only "{text}". What is it?', text=cells[0])
    options = {"remark": msg("A heading or a note: skip it"), "data": msg("A place: read it")}
    key = f"{prefix}.row{grid.numbers[index]}"
    return reading.ask(key, grid.fault(question, index), options) != "data"


def _is_signature(grid: Grid, index: int, figures: Sequence[int]) -> bool:
    """Whether the row is in a last block of words, set apart from the figures by an empty row."""
    if len(grid.rows) - index > 12:
        return False
    tail = range(max(len(grid.rows) - 13, 0), len(grid.rows))
    with_figures = [i for i in tail if any(is_figure(cell_at(grid.rows[i], p)) for p in figures)]
    last = max(with_figures, default=index)
    apart = last < index and grid.numbers[index] - grid.numbers[last] > index - last
    return apart and not any(str(cell).startswith("#") for cell in grid.rows[index])


class _Sums:
    """Whether a row's figures are the sum of others, under either decimal mark."""

    def __init__(self, grid: Grid, figures: Sequence[int]) -> None:
        self._grid, self._figures = grid, list(figures)[:24]
        self._left_out: list[int] = []
        self._claimed: list[tuple[int, bool]] = []
        self._running = cache(self._running_sums)
        self._taken: dict[tuple[int, Mark], tuple[int, float]] = {}

    def leave_out(self, index: int) -> None:
        self._left_out.append(index)

    def claim_total(self, index: int) -> None:
        filled = any(is_figure(cell_at(self._grid.rows[index], p)) for p in self._figures)
        self._claimed.append((index, not filled or not index or self.rows_summed(index) > 0))

    def wrong_totals(self) -> list[int]:
        return [index for index, right in self._claimed[-1:] if not right]

    def rows_summed(self, index: int) -> int:
        """How many rows above add up to this one: those since the last break, or all."""
        start = self._left_out[-1] + 1 if self._left_out else 0
        for position in self._figures:
            for mark in _MARKS:
                running = self._running(position, mark)
                own = running[index + 1] - running[index]
                everything = running[index] - self._sum_left_out(position, mark)
                if own and math.isclose(own, running[index] - running[start], rel_tol=1e-4):
                    return index - start
                if own and math.isclose(own, everything, rel_tol=1e-4):
                    return index - bisect_left(self._left_out, index)
        return 0

    def _sum_left_out(self, position: int, mark: Mark) -> float:
        running = self._running(position, mark)
        done, total = self._taken.get((position, mark), (0, 0.0))
        total += sum(running[i + 1] - running[i] for i in self._left_out[done:])
        self._taken[position, mark] = len(self._left_out), total
        return total

    def _running_sums(self, position: int, mark: Mark) -> list[float]:
        cells = self._grid.column(position)
        values = {cell: _worth(cell, mark) for cell in set(cells)}
        return [0.0, *accumulate(map(values.__getitem__, cells))]


def _worth(cell: Cell, mark: Mark) -> float:
    if isinstance(cell, str) and (typed := parse_number(cell)):
        return float(typed.value(mark))
    return cell if isinstance(cell, float) else 0.0


def _note(grid: Grid, reading: Reading, totals: list[int], skipped: Skipped) -> None:
    def note(text: Message) -> None:
        reading.notes.append(grid.fault(text, None))

    def names(numbers: Sequence[int]) -> tuple[object, ...]:
        return some_of([grid.sheet.row_name(number) for number in numbers])

    if totals and grid.sheet.turned_from:
        note(msg("Skipped as a total: column {columns}.", columns=names(totals)))
    elif totals:
        note(msg("Skipped as a total: row {rows}.", rows=names(totals)))
    if skipped.repeated_headers:
        note(msg("Skipped as a repeated header: row {rows}.", rows=names(skipped.repeated_headers)))
    if remarks := [f'"{text[:50]}"' for text in grid.remarks]:
        note(msg("Skipped as a title or a note: {texts}.", texts=some_of(remarks)))
    if hidden := grid.sheet.hidden_rows.intersection(grid.numbers):
        caution = counted(
            "{count} row is hidden or filtered out in the file. It was read like the others.",
            "{count} rows are hidden or filtered out in the file. They were read like the others.",
            len(hidden),
        )
        reading.cautions.append(grid.fault(caution, None))


def fill_from_above(grid: Grid, reading: Reading, prefix: str, keys: Sequence[int]) -> None:
    """Reports name a place once and leave it blank on its further rows."""
    if "" not in grid.column(keys[0]):
        return
    filled = [any(cell_at(row, key) != "" for key in keys) for row in grid.rows]
    if all(filled):
        return
    first = filled.index(False)
    options = {"above": msg("The same as the row above"), "skip": msg("Nothing: skip these rows")}
    question = counted(
        "This cell is empty. What does the row belong to?",
        "This cell is empty in {count} rows. What do they belong to?",
        filled.count(False),
    )
    answer = reading.ask(
        f"{prefix}.unnamed",
        grid.fault(question, first, keys[0]),
        options if first else {"skip": options["skip"]},
    )
    if answer != "above":
        grid.keep(index for index, named in enumerate(filled) if named)
        return
    for index in (index for index, named in enumerate(filled) if not named):
        row = grid.rows[index] = [
            *grid.rows[index],
            *[""] * (max(keys) + 1 - len(grid.rows[index])),
        ]
        for key in keys:
            row[key] = cell_at(grid.rows[index - 1], key)
