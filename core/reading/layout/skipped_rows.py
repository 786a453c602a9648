"""Tells a table's data from its totals, footnotes, headings and repeated headers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...text.messages import Message, counted, msg, some_of
from ..reading import Reading
from ..sheets.sheet import Cell, cell_at, shown
from .grid import Grid, is_figure, texts
from .totals import Sums, is_total, rows_that_mention_totals, sums_up

TOTAL, HEADING = msg("A total or summary"), msg("A heading or a note")
NAMES_BELOW = msg("Names the rows below")
MOST_SUMMARY_ROWS = 6
_REMARK = re.compile(
    r"\W*(catatan|notes?|remarks?|nb|ket|keterangan|dicetak|printed|halaman|page)\b"
    r"|\W*(sumber|source)( data)?\s*:|[*#]+\W",
    re.IGNORECASE,
)


@dataclass
class Skipped:
    """All are keyed by the number of the row that was taken out. `naming` rows head blank keys."""

    headings: dict[int, str] = field(default_factory=dict)
    repeated_headers: list[int] = field(default_factory=list)
    naming: dict[int, list[Cell]] = field(default_factory=dict)


def skip_other_rows(
    grid: Grid,
    reading: Reading,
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
    header, sums = texts(grid.header), Sums(grid, figures)
    mentions = rows_that_mention_totals(grid, figures)
    naming = set() if new_keys else _rows_that_name_others(grid, keys, figures)
    odd = mentions | naming
    for index in [i for i, row in enumerate(grid.rows) if i in odd or not is_data(row)]:
        row, number = grid.rows[index], grid.numbers[index]
        named = [shown(row[key]) for key in keys if cell_at(row, key) != ""]
        has_figure = any(is_figure(cell_at(row, position)) for position in figures)
        if number in grid.forced:
            continue
        if texts(row) == header:
            skipped.repeated_headers.append(number)
        elif index in naming and index not in mentions:
            skipped.naming[number] = row
        elif (index in mentions or (has_figure and not named)) and is_total(
            grid, index, named, is_data, sums, reading
        ):
            totals.append(number)
        elif (
            not has_figure
            and not is_data(row)
            and _is_remark(grid, index, named, figures, reading, new_keys)
        ):
            skipped.headings[number] = " ".join(texts(row))
        else:
            continue
        sums.leave_out(index)
    if totals and not new_keys:
        totals += _figures_below_total(grid, totals[-1], is_data, skipped, reading)
    for index in sums.wrong_totals():
        problem = msg(
            "This total differs from the sum of the rows that were read. Excel leaves numbers "
            "stored as text out of a sum, so check the rows."
        )
        reading.cautions.append(grid.fault(problem, index))
    for numbers, why in (
        (set(totals), TOTAL),
        (skipped.headings, HEADING),
        (skipped.naming, NAMES_BELOW),
        (set(skipped.repeated_headers), msg("A repeated header")),
    ):
        if numbers:
            grid.leave_out((i for i, number in enumerate(grid.numbers) if number in numbers), why)
    grid.remarks += list(skipped.headings.values())[:100]
    _note(grid, reading, totals, skipped)
    return skipped


def _figures_below_total(
    grid: Grid,
    total: int,
    is_data: Callable[[list[Cell]], bool],
    skipped: Skipped,
    reading: Reading,
) -> list[int]:
    """Under the last total come a target or a percentage, unless a known name comes too."""
    start = grid.numbers.index(total) + 1
    below = dict(zip(grid.numbers[start:], grid.rows[start:], strict=True))
    if (
        len(below) > MOST_SUMMARY_ROWS
        or any(map(is_data, below.values()))
        or not any(map(is_data, grid.rows[:start]))
    ):
        return []
    if any(
        number in skipped.headings or number in skipped.naming
        for number in below
        if number < max(below)
    ):
        return []
    numbers = [n for n in below if n not in skipped.headings and n not in grid.forced]
    if names := [f'"{texts(below[number])[0][:40]}"' for number in numbers]:
        reading.note(
            msg("Left out because they stand below the total: {names}.", names=some_of(names)),
            caution=True,
        )
    return numbers


def _rows_that_name_others(grid: Grid, keys: Sequence[int], figures: Sequence[int]) -> set[int]:
    """A name above rows that have none, with no figure of its own or with their sum."""
    if "" not in grid.column(keys[0]):
        return set()
    named = [i for i, row in enumerate(grid.rows) if any(cell_at(row, key) != "" for key in keys)]
    found = set()
    for index, end in pairwise([*named, len(grid.rows)]):
        row, below = grid.rows[index], grid.rows[index + 1 : end]
        lines = [line for line in below if _details(line, figures) - _details(row, figures)]
        lines = [line for line in lines if not re.search("total|jumlah", str(line), re.IGNORECASE)]
        if lines and not any(is_figure(cell_at(row, position)) for position in figures):
            if any(is_figure(cell_at(lines[0], position)) for position in figures):
                found.add(index)
        elif lines and sums_up(row, lines, figures):
            found.add(index)
    return found


def _details(row: list[Cell], figures: Sequence[int]) -> set[int]:
    """Where a row has words or a date, as an order line has and a total has not."""
    cells = enumerate(row[:100])
    return {p for p, cell in cells if cell != "" and p not in figures and not is_figure(cell)}


def _is_remark(
    grid: Grid,
    index: int,
    named: list[str],
    figures: Sequence[int],
    reading: Reading,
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
        lone = blank and len(named) == 1 and len(cells) == 2 and not new_keys
        return lone or _is_signature(grid, index, figures)
    if not new_keys or len(cells[0].split()) > 4 or cells[0].endswith((":", ",")):
        return True
    others = (p for p in range(min(len(grid.labels), 20)) if cell_at(grid.rows[index], p) == "")
    if not any(2 * len(grid.sample(p)) >= min(len(grid.rows), 150) for p in others):
        return False  # the other rows hold no more than this one
    question = msg('This row holds only "{text}". What is it?', text=cells[0])
    options = {"remark": msg("A heading or a note: skip it"), "data": msg("A place: read it")}
    key, where = grid.row_key(grid.numbers[index]), grid.fault(question, index)
    return reading.ask(key, where, options, basis=cells) != "data"


def _is_signature(grid: Grid, index: int, figures: Sequence[int]) -> bool:
    """Whether the row is in a last block of words, set apart from the figures by an empty row."""
    if len(grid.rows) - index > 12:
        return False
    tail = range(max(len(grid.rows) - 13, 0), len(grid.rows))
    with_figures = [i for i in tail if any(is_figure(cell_at(grid.rows[i], p)) for p in figures)]
    last = max(with_figures, default=index)
    apart = last < index and grid.numbers[index] - grid.numbers[last] > index - last
    return apart and not any(str(cell).startswith("#") for cell in grid.rows[index])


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


def fill_from_above(
    grid: Grid,
    reading: Reading,
    key: str,
    keys: Sequence[int],
    figures: Sequence[int],
    skipped: Skipped,
) -> None:
    """Reports name a place once and leave it blank on its further rows."""
    if "" not in grid.column(keys[0]):
        return
    rows = dict(zip(grid.numbers, grid.rows, strict=True))
    written = dict(zip(grid.sheet.numbers, grid.sheet.rows, strict=True))
    repeated = set(skipped.repeated_headers)
    sources: dict[int, list[Cell] | None] = {}
    source, heads, clear = None, False, True
    for number in sorted({*rows, *grid.left_out}):
        row = rows.get(number) or skipped.naming.get(number)
        if row is None:  # a name does not reach past a heading, or another name that was left out
            other = number in skipped.headings or cell_at(written[number], keys[0]) != ""
            source = None if other and number not in repeated else source
        elif any(cell_at(row, position) != "" for position in keys):
            source, heads = row, number in skipped.naming
        else:
            sources[number], details = source, _details(row, figures)
            alike = source and (details <= _details(source, figures) or heads)
            clear &= bool(details and alike)
    if not sources:
        return
    question = counted(
        "This cell is empty. What does the row belong to?",
        "This cell is empty in {count} rows. What do they belong to?",
        len(sources),
    )
    options = {"above": msg("The same as the row above")} if any(sources.values()) else {}
    options["skip"] = msg("Nothing: skip these rows")
    where = grid.fault(question, grid.numbers.index(next(iter(sources))), keys[0])
    if clear:
        answer: str | None = reading.assume(f"{key}.unnamed", where, options, "above")
    else:
        answer = reading.ask(f"{key}.unnamed", where, options)
    unnamed = []
    for index, number in enumerate(grid.numbers):
        if answer == "above" and (source := sources.get(number)):
            row = grid.rows[index] = [*rows[number], *[""] * (max(keys) + 1 - len(rows[number]))]
            for position in keys:
                row[position] = cell_at(source, position)
        elif number in sources:
            unnamed.append(index)
    if unnamed and answer:
        rows_named = some_of([grid.sheet.row_name(grid.numbers[index]) for index in unnamed])
        note = msg("Skipped for want of a name: row {rows}.", rows=rows_named)
        reading.note(grid.fault(note, None), caution=True)
    grid.forced -= sources.keys()
    grid.leave_out(unnamed, msg("It has no name"))
