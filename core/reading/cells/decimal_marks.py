"""Whether 1.250 is 1250 or 1.25: decided from the file's evidence, or asked."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...network.columns import Column
from ...text.messages import Message, msg
from ...text.numbers import format_number
from ..layout.grid import SAMPLE_ROWS, Grid
from ..reading import Reading
from ..sheets.sheet import cell_at
from .numbers import Mark, Typed, parse_number

LONGEST_ROAD_KM = 20_000
_MARKS: dict[str, Mark] = {",": ",", ".": "."}
Numbers = Mapping[str, Typed]


@dataclass(frozen=True)
class Surroundings:
    """What is known besides a column's own cells."""

    currency: str
    figures: Sequence[int] = ()  # the positions of the table's other columns of numbers
    written_with_points: bool = False  # the network's files use no decimal mark but the point
    unit: str = ""  # the measure that the network counts in, if it names one
    usual_km: float = 0.0  # of the lanes that the network has already
    pieces: bool = False  # the figures count pieces of products, whose measures the caller minds
    pers: Sequence[str] = ()  # what else the figures may be "per", since the caller minds that too


def decimal_mark_of(
    numbers: Numbers,
    grid: Grid,
    place: tuple[int, int],
    column: Column,
    around: Surroundings,
    reading: Reading,
    key: str,
    *,
    scaled: bool,
) -> Mark | None:
    """`place` is the index and position of the first cell that could mean two numbers."""
    doubtful = {text: typed for text, typed in numbers.items() if typed.ambiguous}
    text, typed = next(iter(doubtful.items()))
    options = {mark: _meaning(typed, mark) for mark in _MARKS}
    question = grid.fault(msg('"{text}" can be read in two ways. Which is it?', text=text), *place)
    proven = _proven(numbers.values())
    told = _MARKS.get(reading.answers.get("decimal", ""))
    if told and proven and told != proven:
        mark = None  # the flag and the column contradict each other
    else:
        mixed = not proven and any(typed.proves for typed in numbers.values())
        mark = told or proven
        if not mark and not mixed:
            in_full = not scaled and not any(typed.scaled for typed in doubtful.values())
            mark = _inferred(doubtful, grid, column, around, in_full)
    if mark is None:
        return _MARKS.get(reading.ask(f"{key}.decimal", question, options) or "")
    mark = _MARKS[reading.assume(f"{key}.decimal", question, options, mark)]
    note = msg('"{text}" was read as {meaning}.', text=text, meaning=options[mark])
    # A fraction is the rarer meaning, and wrong by a thousand times if it is wrong.
    doubt = not told and not proven and mark != _as_thousands({text: typed})
    (reading.cautions if doubt else reading.notes).append(grid.fault(note, None, place[1]))
    return mark


def _meaning(typed: Typed, mark: str) -> Message:
    value = typed.value(_MARKS[mark])
    if abs(value) == max(abs(typed.value(other)) for other in _MARKS.values()):
        return msg("{number} (the mark separates thousands)", number=f"{value.normalize():f}")
    return msg("{number} (the mark begins the decimals)", number=_Decimals(float(value)))


@dataclass(frozen=True)
class _Decimals:
    value: float

    def __str__(self) -> str:
        return format_number(self.value, 3)


def _proven(numbers: Iterable[Typed]) -> Mark | None:
    marks = {typed.proves for typed in numbers} - {None}
    return marks.pop() if len(marks) == 1 else None


def _as_thousands(doubtful: Numbers) -> Mark | None:
    """The decimal mark under which every one of these has a thousands separator."""
    marks: set[Mark] = {
        "," if abs(typed.value(",")) > abs(typed.value(".")) else "." for typed in doubtful.values()
    }
    return marks.pop() if len(marks) == 1 else None


def _inferred(
    doubtful: Numbers, grid: Grid, column: Column, around: Surroundings, in_full: bool
) -> Mark | None:
    thousands = _as_thousands(doubtful)
    if thousands is None:
        return None
    decimals: Mark = "." if thousands == "," else ","
    largest = max(abs(typed.value(thousands)) for typed in doubtful.values())
    if in_full and largest > column.highest:
        return decimals
    # Nobody writes rupiah to three decimals.
    if in_full and all(typed.currency == "IDR" for typed in doubtful.values()):
        return thousands
    # Nor is 1.25 written as 1.250, except by a program that pads every figure.
    padded = [bool(re.search(r"[.,]\d\d0", text)) for text in doubtful]
    evidence = _evidence(grid, around.figures)
    if any(typed.proves for typed in evidence.values()):
        proven = _proven(evidence.values())
        pads = any(re.search(rf"[{decimals}]\d{{3}}$", text) for text in evidence)
        return proven if proven != decimals or pads or not any(padded) else None
    if in_full and column.kind == "money" and around.currency == "IDR" and all(padded):
        return thousands
    if around.written_with_points and grid.sheet.separator == "," and decimals == ".":
        too_far = in_full and column.name == "km" and largest > LONGEST_ROAD_KM
        return decimals if too_far or not any(padded) else None
    return None


def _evidence(grid: Grid, figures: Sequence[int]) -> Numbers:
    """Cells that make sense with one mark only. A column of unknown meaning may hold codes such
    as 1.2, so there only a long number counts."""
    found = {}
    for position in range(min(len(grid.labels), 100)):
        rows = grid.sheet.rows if position in figures else grid.rows[:SAMPLE_ROWS]
        for cell in {cell_at(row, position) for row in rows}:
            typed = parse_number(cell) if isinstance(cell, str) else None
            long = typed and re.search(r"[.,]\d{3}[.,]\d", str(cell))
            if typed and typed.proves and (long or position in figures):
                found[str(cell)] = typed
    return found
