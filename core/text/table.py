"""A result as a table, written once for the dashboard, the command line and the workbook."""

from dataclasses import dataclass
from typing import Literal

from .messages import Message, as_text
from .numbers import Money, Percent, format_number

# `percent` and `change` hold percentage points (3.52 for 3.52%); a change shows its sign.
Kind = Literal["text", "number", "money", "percent", "change"]
# None is an empty cell, and a tuple is a list in words. A Money or Percent keeps its own
# format in a column of mixed figures.
Cell = str | float | Message | Money | Percent | tuple[object, ...] | None


@dataclass(frozen=True)
class Heading:
    """A column. The label of a `number` column names its unit."""

    label: Message | str
    kind: Kind = "text"


@dataclass(frozen=True)
class Chart:
    """A native workbook chart of the columns at positions `y` against the one at `x`."""

    kind: Literal["line", "column", "bar", "scatter"]
    x: int
    y: tuple[int, ...]


@dataclass(frozen=True)
class Table:
    title: Message
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Cell, ...], ...]
    currency: str = "IDR"
    notes: tuple[Message, ...] = ()
    chart: Chart | None = None
    page_by: int | None = None  # in print, a new page starts wherever this column changes

    def cell_text(self, cell: Cell, kind: Kind) -> str:
        if cell is None:
            return ""
        if not isinstance(cell, int | float):
            return as_text(cell)
        if kind == "money":
            return str(Money(cell, self.currency))
        if kind in ("percent", "change"):
            return str(Percent(cell, signed=kind == "change"))
        return format_number(cell)

    def text_rows(self) -> list[list[str]]:
        kinds = [heading.kind for heading in self.headings]
        return [list(map(self.cell_text, row, kinds)) for row in self.rows]
