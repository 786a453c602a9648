"""The columns that are left once a reader has found those it needs.

Any of them may change what a row means. So rows are added up only when no such column tells them
apart, or the owner has said that it does not matter.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from ...text.messages import Message, counted, msg, some_of
from ..questions import Options
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, shown
from ..vocabulary import fold
from .grid import Grid
from .headers import is_row_counter, role_of
from .marking import SKIP, WIDEST
from .row_words import Verdict, counts_lost_sales, demand_among, number_verdict, verdict_on
from .synonyms import ORDERS

FILTER, FILTER_LABEL = "filter", msg("Filters the rows")
Group = tuple[Hashable, ...]  # begins with whom the row is about
ALL = "add"
MOST_VALUES = 12  # offered one by one
_FIGURES = ("price", "other", "returns", "pack", "demand", "count")
_HARMLESS = ("aside", "date", "month", "product", "price", "demand")


class Leftovers:
    """`returns` are the numbers of the rows that the owner wants subtracted."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self._grid, self._reading = grid, reading
        self._asked: set[int] = set()
        self.returns: set[int] = set()

    def _positions(self) -> list[int]:
        grid = self._grid
        free = (p for p in grid.filled_positions() if p < WIDEST and p not in self._asked)
        return [
            position
            for position in free
            if grid.uses.get(position, FILTER) == FILTER and grid.told.get(position) != SKIP
        ]

    def _role(self, position: int) -> str:
        if self._grid.told.get(position) == FILTER:
            return FILTER
        role = role_of(self._grid.labels[position], ORDERS)
        return role.name if role else ""

    def leave_out_marked(self, *, wary: bool = True) -> None:
        """Rows whose own words say that they may not count, whether or not any are added up.

        Such words are about sales, so other tables are not `wary` of them.
        """
        for position in sorted(self._positions(), key=lambda p: self._role(p) != "status"):
            role, grid = self._role(position), self._grid
            if role == FILTER or (wary and self._is_flag(position)):
                self._choose(position)
            elif (
                wary
                and not grid.holds_numbers(position)
                and not self._keep_demand_measure(position)
            ):
                self._judge(position, role)

    def ask_what_tells_apart(self, groups: Mapping[int, Group]) -> None:
        """`groups` has, by row number, the same value for rows that would be taken as one."""
        for position in self._positions():
            grid = self._grid
            if len({groups[number] for number in grid.numbers}) == len(grid.rows):
                return
            if self._tells_apart(position, [groups[number] for number in grid.numbers]):
                self._choose(position)

    def stop_if_unanswered(self) -> None:
        """For tables in which the rows in question would otherwise be faults, as duplicates."""
        if any(q.key.startswith(f"{self._grid.prefix}.rows") for q in self._reading.open_questions):
            raise UnsettledError

    def _values(self, position: int) -> Counter[Cell]:
        return Counter(self._grid.column(position))

    def _is_flag(self, position: int) -> bool:
        """A column of letters, or of 1 and 0, under a header such as "Batal" or "Aktif"."""
        if self._role(position) not in ("status", "returns"):
            return False
        values = {fold(shown(cell)) for cell in self._values(position)}
        if self._grid.holds_numbers(position):
            counts = counts_lost_sales(self._grid, position)
            return len(values) > 1 and self._role(position) == "status" and not counts
        return len(values) > 1 and all(len(value) < 2 for value in values)

    def _keep_demand_measure(self, position: int) -> bool:
        """A sheet may give each customer a row for demand, one for the price, and so on."""
        values = self._values(position)
        if (
            self._role(position) not in ("", "status", "note", "product")
            or len(values) > MOST_VALUES
        ):
            return False
        if (wanted := demand_among(values)) is None:
            return False
        self._choose(position, wanted)
        return True

    def _judge(self, position: int, role: str) -> None:
        grid, values = self._grid, self._values(position)
        numbers = role not in ("status", "note", "returns") and _are_codes(values)
        if role in (*_HARMLESS, "id", "name", "place") and not numbers:
            return
        judge = number_verdict if numbers else verdict_on
        verdicts = {cell: judge(shown(cell)) for cell in values}
        marked = {verdict: [c for c, v in verdicts.items() if v is verdict] for verdict in Verdict}
        if marked[Verdict.CANCELLED]:
            self._cancelled(position, marked[Verdict.CANCELLED], sure=role in ("status", ""))
        if marked[Verdict.RETURNED]:
            self._returned(position, marked[Verdict.RETURNED])
        unknown = marked[Verdict.UNKNOWN] if role in ("status", "returns") else []
        rest = len(values) - len(marked[Verdict.CANCELLED]) - len(marked[Verdict.RETURNED])
        if rest > 1 and (marked[Verdict.DOUBTFUL] or unknown) and grid.rows:
            doubtful = marked[Verdict.DOUBTFUL]
            if rest > MOST_VALUES or (role == "note" and rest > 2):
                self._cancelled(position, doubtful or unknown, sure=False, topic="doubtful")
            else:
                self._choose(position)
        elif rest < len(values) and rest < 2:
            self._asked.add(position)

    def _cancelled(
        self, position: int, cells: list[Cell], *, sure: bool, topic: str = "cancelled"
    ) -> None:
        grid, words = self._grid, _quoted(cells)
        question = msg("Some rows are marked {words}. Do they count?", words=words)
        options = {"skip": msg("No, skip them"), "count": msg("Yes, count them")}
        key, where = self._key(topic, position), grid.fault(question, None, position)
        group, basis = f"{grid.prefix}.cancelled", [] if topic == "cancelled" else _keys(cells)
        if sure:
            answer: str | None = self._reading.assume(key, where, options, "skip", group=group)
        else:
            answer = self._reading.ask(key, where, options, group=group, basis=basis)
        self._leave_out(position, cells if answer != "count" else [])

    def _returned(self, position: int, cells: list[Cell]) -> None:
        grid, marked = self._grid, set(cells)
        question = msg("Some rows are marked {words}. Are they returns?", words=_quoted(cells))
        options = {
            "subtract": msg("Yes, subtract them"),
            "skip": msg("Skip them"),
            "count": msg("No, count them as sales"),
        }
        key, where = self._key("returned", position), grid.fault(question, None, position)
        answer = self._reading.ask(key, where, options, group=f"{grid.prefix}.cancelled")
        rows = zip(grid.numbers, grid.column(position), strict=True)
        if answer == "subtract":
            self.returns.update(number for number, cell in rows if cell in marked)
        self._leave_out(position, cells if answer in (None, "skip") else [])

    def _tells_apart(self, position: int, groups: Sequence[Group]) -> bool:
        grid, role = self._grid, self._role(position)
        if role in _HARMLESS or is_row_counter(grid.labels[position]):
            return False
        rows = zip(grid.numbers, groups, grid.column(position), strict=True)
        pairs = {(group, cell) for number, group, cell in rows if number not in self.returns}
        values, sets = Counter(cell for _, cell in pairs), len({group for group, _ in pairs})
        if len(pairs) == sets:
            return False
        crossed = len(values) <= MOST_VALUES and len(pairs) > 0.75 * sets * len(values)
        # A document's number belongs to one customer, and a product's code to several.
        shared = len({(group[0], cell) for group, cell in pairs}) > 1.1 * len(values)
        if role == "id":
            return True
        if grid.holds_numbers(position):  # a figure of the line, unless it recurs as a year would
            return role == "year" or (role not in _FIGURES and crossed and sets > 1)
        verdicts = {verdict_on(shown(cell)) for cell in list(values)[:100] if cell != ""}
        if verdicts == {Verdict.COUNTS} and not (crossed and sets > 2):
            return False
        if role == "note":
            return crossed and sets > 1 and "" not in values
        return (shared and role != "other") or not _are_codes(values)

    def _choose(self, position: int, likely: Cell | None = None) -> None:
        grid, reading = self._grid, self._reading
        self._asked.add(position)
        rows = zip(grid.numbers, grid.column(position), strict=True)
        values = Counter(cell for number, cell in rows if number not in self.returns)
        keys = dict(zip(values, _keys(values), strict=True))
        counts: Counter[str] = Counter()
        for cell, rows_with_it in values.items():
            counts[keys[cell]] += rows_with_it
        if len(counts) < 2 and position not in grid.told:  # one word, in several spellings
            return
        names = {key: cell for cell, key in reversed(keys.items())}
        ranked = sorted(counts, key=lambda key: (verdict_on(shown(names[key])).value, -counts[key]))
        options: Options = {
            **{key: _rows_with(names[key], counts[key]) for key in ranked[:MOST_VALUES]},
            ALL: msg("All of them: this does not matter"),
        }
        question = msg(
            '"{column}" tells the rows apart: {words}. Which rows count?',
            column=grid.title(position),
            words=_quoted([names[key] for key in ranked]),
        )
        key, where = self._key("rows", position), grid.fault(question, None, position)
        basis = ranked if len(ranked) <= MOST_VALUES else []
        if likely is None:
            group = f"{grid.prefix}.blocks"
            answer = reading.ask(key, where, options, kind="several", group=group, basis=basis)
        else:
            answer = reading.assume(key, where, options, keys[likely], kind="several", basis=basis)
        chosen = set((answer or ALL).split("+"))
        grid.uses[position] = SKIP if answer == ALL else FILTER
        if ALL not in chosen:
            self._leave_out(position, [cell for cell in values if keys[cell] not in chosen])
            kept = [cell for cell in values if keys[cell] in chosen]
            role = role_of(shown(kept[0]), ORDERS) if len(kept) == 1 else None
            if role and role.name in ("demand", "count"):  # it may name a period or a multiplier
                grid.units_label = shown(kept[0])

    def _leave_out(self, position: int, cells: Sequence[Cell]) -> None:
        grid, column, before = self._grid, self._grid.column(position), len(self._grid.rows)
        grid.uses.setdefault(position, FILTER)
        gone = set(cells)
        why = msg('Because of "{column}"', column=grid.title(position))
        grid.leave_out((index for index, cell in enumerate(column) if cell in gone), why)
        if len(grid.rows) < before:
            note = counted(
                "{count} row marked {words} was left out.",
                "{count} rows marked {words} were left out.",
                before - len(grid.rows),
                words=_quoted(cells),
            )
            self._reading.note(grid.fault(note, None, position), caution=True)

    def _key(self, topic: str, position: int) -> str:
        return f"{self._grid.prefix}.{topic}{self._grid.sheet.column_name(position)}"


def _are_codes(values: Iterable[Cell]) -> bool:
    texts = [shown(cell) for cell in list(values)[:200] if cell != ""]
    return all(re.search(r"\d", text) and text.count(" ") < 2 for text in texts)


def _keys(cells: Iterable[Cell]) -> list[str]:
    """Each value as an answer spells it."""
    folded = (fold(shown(cell)[:40]).replace(" ", "-") if cell != "" else "blank" for cell in cells)
    return [f"value-{key}" if key in (ALL, "") else key for key in folded]


def _quoted(cells: Sequence[Cell]) -> tuple[object, ...]:
    return some_of([f'"{shown(cell)[:40]}"' if cell != "" else msg("(empty)") for cell in cells])


def _rows_with(cell: Cell, rows: int) -> Message:
    return counted("{value}: {count} row", "{value}: {count} rows", rows, value=_quoted([cell]))
