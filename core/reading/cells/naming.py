"""Turns the names in a file into known places, asking about each that is not."""

from collections.abc import Callable, Sequence

from ...text.faults import Fault
from ...text.messages import Message, counted, msg, some_of
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from ..vocabulary import fold
from .figures import broken_cell
from .matching import Matcher

ADD, SKIP = "add", "skip"
MOST_ASKED_ONE_BY_ONE = 8
MOST_SEARCHES = 2_000_000  # names compared with each other in looking for near misses


class Names:
    """The places of one table, as a file names them. `prefix` begins each question's key."""

    def __init__(self, matcher: Matcher, reading: Reading, prefix: str, *, can_add: bool = False):
        self.matcher, self._reading, self._prefix = matcher, reading, prefix
        self._others = {ADD: msg("Add it as new")} if can_add else {}
        self._others[SKIP] = msg("Skip it")
        self.added: dict[str, int] = {}  # each new place's key, with the index of its first row

    def of_rows(self, grid: Grid, keys: Sequence[int]) -> list[str | None]:
        """A code for each row: a new place's is its key in `added`, and a skipped row has None.

        Where there are two `keys`, a code and a name, they must agree.
        """
        rows = list(zip(*map(grid.column, keys), strict=True))
        return self.resolve(rows, lambda problem, index: grid.fault(problem, index, keys[0]))

    def resolve(
        self, rows: Sequence[tuple[Cell, ...]], place: Callable[[Message, int], Fault]
    ) -> list[str | None]:
        first = {cells: index for index, cells in reversed(list(enumerate(rows)))}
        ids = {cells: self._certain(cells) for cells in dict.fromkeys(rows)}
        self._note_loose_matches(ids)
        unknown = [cells for cells, id in ids.items() if id is None]
        searched = unknown[: MOST_SEARCHES // 20 // max(len(self.matcher.names), 1) + 1]
        near = {cells: self._near(cells) for cells in searched}
        strangers = [cells for cells in unknown if not near.get(cells)]
        together = len(strangers) > MOST_ASKED_ONE_BY_ONE
        for_all = self._ask_for_all(strangers) if together else None
        skipped = []
        for cells in unknown:
            name, index = _written(cells), first[cells]
            if problem := next(filter(None, map(broken_cell, cells)), None):
                self._reading.fault(place(problem, index))
                continue
            if together and not near.get(cells):
                answer = for_all
            else:
                answer = self._ask(name, near.get(cells, []), place, index)
            if answer == ADD:
                ids[cells] = key = f" {fold(name) or name}"  # no real code begins with a space
                self.added.setdefault(key, index)
            elif answer == SKIP:
                skipped.append(name)
            elif answer:
                ids[cells] = answer.removeprefix("=")
        if skipped:
            self._reading.cautions.append(
                msg("Skipped as unknown: {names}.", names=some_of(skipped))
            )
        return [ids[cells] for cells in rows]

    def _certain(self, cells: tuple[Cell, ...]) -> str | None:
        named = [cell for cell in cells if cell != ""]
        id = self.matcher.find(named[0]) if named else None
        if id is None or len(named) == 1:
            return id
        name = self.matcher.names[id]
        alike = not name or Matcher([(id, name)]).find(named[1]) == id
        return id if alike else None

    def _near(self, cells: tuple[Cell, ...]) -> list[str]:
        found = [id for cell in cells if (id := self.matcher.find(cell))]
        # Codes all look alike, so where there is a name only that is compared.
        return list(dict.fromkeys(found or self.matcher.near(shown(_last_filled(cells)))))

    def _ask(
        self, name: str, near: list[str], place: Callable[[Message, int], Fault], index: int
    ) -> str | None:
        # The mark keeps a place whose code is "skip" apart from that answer.
        options = {f"={id}" if id in (ADD, SKIP) else id: self.matcher.label(id) for id in near}
        question = (
            msg(
                '"{word}" is not known. Did you mean "{near}"?',
                word=name,
                near=self.matcher.names[near[0]] or near[0],
            )
            if near
            else msg('"{name}" is not in the network. What should be done with it?', name=name)
        )
        return self._reading.ask(
            f"{self._prefix}:{name}",
            place(question, index),
            {**options, **self._others},
            group="" if near else f"{self._prefix}.unknown",
        )

    def _ask_for_all(self, strangers: list[tuple[Cell, ...]]) -> str | None:
        question = counted(
            "{count} name is not in the network: {names}. What should be done with it?",
            "{count} names are not in the network: {names}. What should be done with them?",
            len(strangers),
            names=some_of(list(map(_written, strangers))),
        )
        labels = {ADD: msg("Add them all as new"), SKIP: msg("Skip them all")}
        options = {answer: labels[answer] for answer in self._others}
        return self._reading.ask(f"{self._prefix}.unknown", question, options)

    def _note_loose_matches(self, ids: dict[tuple[Cell, ...], str | None]) -> None:
        loose = [
            f'"{shown(cells[0])}" = {self.matcher.label(id)}'
            for cells, id in ids.items()
            if id and cells[0] != "" and not self.matcher.is_spelt_as_known(cells[0])
        ]
        if loose:
            self._reading.notes.append(msg("Matched: {pairs}.", pairs=some_of(loose)))


def _last_filled(cells: tuple[Cell, ...]) -> Cell:
    return next((cell for cell in reversed(cells) if cell != ""), "")


def _written(cells: tuple[Cell, ...]) -> str:
    return " ".join(dict.fromkeys(shown(cell)[:100] for cell in cells if cell != ""))
