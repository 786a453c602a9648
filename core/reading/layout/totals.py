"""Rows that sum other rows up: totals, subtotals, averages and the like."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate

from ...text.messages import msg
from ..cells.numbers import Mark, parse_number
from ..reading import Reading
from ..sheets.sheet import Cell, cell_at
from ..vocabulary import fold
from .grid import Grid, is_figure, texts

_TOTAL = r"(?:grand |sub ?)?(?:total|totals|jumlah|jml|sum)|t o t a l|j u m l a h"
_STATISTIC = (
    r"rata rata|rata2|rerata|average|avg|mean|median|tertinggi|terendah|terbesar|terkecil|terbanyak"
    r"|maks(?:im(?:um|al))?|max(?:imum)?|min(?:im(?:um|al))?|highest|lowest|largest|smallest|count"
    r"|std ?dev|stdev|standard deviation|simpangan baku|selisih|persentase"
)
_MENTIONS_TOTAL = re.compile(rf"total|jumlah|jml|sum|rata|t o t|j u m|\b(?:{_STATISTIC})\b", re.I)
_ONLY_TOTAL = re.compile(rf"(?:{_TOTAL})(?: (?:total|keseluruhan|semua|seluruhnya|akhir|all))?")
_TOTAL_OF = re.compile(rf"(?:{_TOTAL}) (.+)|(.+) (?:{_TOTAL})")
_OF_WHAT = (
    r"nilai|value|permintaan|demand|penjualan|sales|qty|order|per|toko|pelanggan|customers?|bulan"
)
_ONLY_STATISTIC = re.compile(
    rf"(?:(?:{_OF_WHAT}) )?(?:{_STATISTIC})(?: (?:{_OF_WHAT}))*"
    r"|(?:jumlah|banyaknya|number of|no of) "
    r"(?:toko|pelanggan|outlet|customers|shops|stores|data|baris)"
)
_MARKS: tuple[Mark, ...] = (".", ",")


def rows_that_mention_totals(grid: Grid, figures: Sequence[int]) -> set[int]:
    found: set[int] = set()
    for position in set(range(min(len(grid.labels), 50))) - set(figures):
        cells = grid.column(position)
        words = {c for c in set(cells) if isinstance(c, str) and _MENTIONS_TOTAL.search(c)}
        if words := {word for word in words if any(_total_words([word]))}:
            found.update(index for index, cell in enumerate(cells) if cell in words)
    return found


def _total_words(cells: Sequence[str]) -> tuple[bool, list[str]]:
    """Whether a cell says only "Total" or "Average", and the X of each "Total X"."""
    folded = [fold(cell[:100]) for cell in cells]
    bare = any(_ONLY_TOTAL.fullmatch(text) or _ONLY_STATISTIC.fullmatch(text) for text in folded)
    return bare, [found[1] or found[2] for found in map(_TOTAL_OF.fullmatch, folded) if found]


def is_total(
    grid: Grid,
    index: int,
    named: list[str],
    is_data: Callable[[list[Cell]], bool],
    sums: "Sums",
    reading: Reading,
) -> bool:
    """`named` holds the row's cells in the columns that name things."""
    row = grid.rows[index]
    known, (bare, subjects) = is_data(row), _total_words(texts(row))
    statistic = any(_ONLY_STATISTIC.fullmatch(fold(text[:100])) for text in texts(row))
    others = [name for name in named if not any(_total_words([name]))]
    if known and len(others) < len(named):  # a place may really be called Total
        return False
    if bare and not others:
        if not statistic:
            sums.claim_total(index)
        return True
    if (known and grid.sheet.exported) or statistic:  # or its owner Max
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
    key, where = grid.row_key(grid.numbers[index]), grid.fault(question, index)
    return reading.ask(key, where, options, basis=named or None) != "data"


class Sums:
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
        values = {cell: worth(cell, mark) for cell in set(cells)}
        return [0.0, *accumulate(map(values.__getitem__, cells))]


def worth(cell: Cell, mark: Mark) -> float:
    if isinstance(cell, str) and (typed := parse_number(cell)):
        return float(typed.value(mark))
    return cell if isinstance(cell, float) else 0.0


def sums_up(row: list[Cell], parts: Sequence[list[Cell]], positions: Sequence[int]) -> bool:
    """Whether the row has a figure that is the sum of those of `parts`."""
    return any(
        (own := worth(cell_at(row, position), mark))
        and math.isclose(own, sum(worth(cell_at(p, position), mark) for p in parts), rel_tol=1e-4)
        for position in positions
        for mark in _MARKS
    )
