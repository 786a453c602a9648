"""The HTML tables that many accounting programs save under the name .xls."""

from html.parser import HTMLParser

from ..limits import Budget
from .sheet import Area, Cell, Sheet


def web_page_sheet(name: str, text: str, budget: Budget) -> Sheet:
    budget.check_cells(text.count("<td") + text.count("<TD"))
    parser = _Tables(Sheet(name), budget)
    parser.feed(text)
    parser.close()
    parser.end_row()
    parser.sheet.fill_merged(parser.areas, budget)
    return parser.sheet


class _Tables(HTMLParser):
    def __init__(self, sheet: Sheet, budget: Budget) -> None:
        super().__init__()
        self.sheet, self.budget = sheet, budget
        self.areas: list[Area] = []
        self._number = 0
        self._cells: dict[int, list[str]] = {}
        self._open: list[str] | None = None
        self._next = 0
        self._covered_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.end_row()
        elif tag == "br":
            self.handle_data(" ")
        elif tag in ("td", "th"):
            while self._covered_until.get(self._next, -1) >= self._number:
                self._next += 1
            spans = (dict(attrs).get(name) or "" for name in ("rowspan", "colspan"))
            down, across = (max(int(s), 1) if s.isdecimal() and len(s) < 4 else 1 for s in spans)
            bottom, right = self._number + down - 1, self._next + across - 1
            self.budget.check_cells(right)
            if down * across > 1:
                self.areas.append((self._number, self._next, bottom, right))
                self._covered_until |= dict.fromkeys(range(self._next, right + 1), bottom)
            self._open = self._cells[self._next] = []
            self._next = right + 1

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._open.append(data)

    def end_row(self) -> None:
        cells: list[Cell] = [""] * self._next
        for position, parts in self._cells.items():
            cells[position] = " ".join("".join(parts).split())
        self.sheet.add_row(self._number, cells, self.budget)
        self._number, self._cells, self._open, self._next = self._number + 1, {}, None, 0
