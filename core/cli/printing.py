"""Answers and progress as a terminal shows them."""

import io
import json
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..network.network import Network
from ..optimize.request import Progress, Watch
from ..text.messages import _
from ..text.numbers import Money, Percent
from ..text.table import Table
from .command import Answer

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_WIDEST_HEADING = 14
_PLAIN_SIGNS = str.maketrans(
    {
        "→": "->",
        "₂": "2",
        "∞": "inf",
        "…": "...",
        "×": "x",
        "−": "-",
        "≈": "~",
        "≤": "<=",
        "≥": ">=",
        "\u2060": "",
    }
)


def tolerate_any_console() -> None:
    """Redirected output on Windows has a narrow code page, which must not end the command."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def print_json(data: Mapping[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False, default=str), flush=True)


def print_answer(answer: Answer) -> None:
    """A table's notes stand alone in a workbook, so here they often repeat the sentences."""
    said = dict.fromkeys(map(_one_line, answer.sentences))
    blocks = ["\n".join(said)]
    for table in answer.tables:
        notes = [line for note in table.notes if (line := _one_line(note)) not in said]
        blocks.append("\n".join([*(_table_lines(table) if table.rows else []), *notes]))
    print("\n\n".join(block for block in blocks if block), flush=True)


def print_aside(text: object) -> None:
    print(_one_line(text), file=sys.stderr, flush=True)


def _one_line(text: object) -> str:
    """Users' names cannot move the cursor, and signs that the console lacks are spelt out."""
    line = _CONTROL.sub(" ", str(text))
    unicode = (sys.stdout.encoding or "utf-8").lower().startswith("utf")
    return line if unicode else line.translate(_PLAIN_SIGNS)


def _table_lines(table: Table) -> list[str]:
    """Figures align right, and a long heading wraps rather than widen its column."""
    rows = [[_one_line(cell) for cell in row] for row in table.text_rows()]
    columns = []
    for index, heading in enumerate(table.headings):
        cells = [row[index] for row in rows]
        room = max(_WIDEST_HEADING, *map(len, cells), 0)
        label = textwrap.wrap(_one_line(heading.label), room, break_long_words=False)
        figures = heading.kind != "text" or all(
            isinstance(row[index], int | float | Money | Percent | None) for row in table.rows
        )
        columns.append((label, cells, str.rjust if figures else str.ljust))
    depth = max((len(label) for label, _cells, _align in columns), default=0)
    drawn = []
    for label, cells, align in columns:
        width = max(map(len, [*label, *cells]), default=0)
        texts = [*[""] * (depth - len(label)), *label, "-" * width, *cells]
        drawn.append([align(text, width) for text in texts])
    lines = ["  ".join(parts).rstrip() for parts in zip(*drawn, strict=True)]
    return [_one_line(table.title), *lines]


@contextmanager
def progress_line(network: Network) -> Iterator[Watch]:
    """One line on standard error that rewrites itself, if a person is there to see it."""
    if not sys.stderr.isatty():
        yield Watch()
        return
    width = shutil.get_terminal_size().columns - 1

    def draw(text: str) -> None:
        print(f"\r{_one_line(text)[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    def show(progress: Progress) -> None:
        if progress.total:
            draw(_("Working… {done} of {total}", done=progress.done, total=progress.total))
        elif (best := progress.best) and best.found:
            draw(
                _(
                    "Best so far: {cost}, within {gap} of the best possible. Ctrl-C keeps it.",
                    cost=network.money(best.costs.total),
                    gap=Percent(100 * (best.gap or 0)),
                )
            )

    try:
        yield Watch(show)
    finally:
        draw("")
