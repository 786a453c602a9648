"""Turns the names in a file into known places or products, with few questions about the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...text.faults import Fault
from ...text.messages import Message, counted, msg, some_of
from ..layout.grid import Grid
from ..questions import Options, Question
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from ..vocabulary import fold
from .matching import Matcher
from .namesakes import Written, split_namesakes
from .odd_cells import broken_cell

ADD, SKIP, ACCEPT, EACH = "add", "skip", "accept", "each"
_CODES = {f"_{ADD}": ADD, f"_{SKIP}": SKIP}  # for places whose codes spell an answer
MOST_ASKED_ONE_BY_ONE = 3
MOST_COMPARISONS = 20_000_000  # of one name with another, in looking for near misses


@dataclass
class _Unknown:
    """`near` are the known places that it may mean, of which the first `slips` very likely."""

    name: str
    index: int
    near: list[str]
    slips: int = 0
    namesake: bool = False  # of a known place, which the owner has said is another


class Names:
    """The places or products of one table, as a file names them. `prefix` begins questions' keys.

    `strangers`, if given, is done unasked with names that are like no known one: ADD or SKIP.
    """

    def __init__(
        self,
        matcher: Matcher,
        reading: Reading,
        prefix: str,
        *,
        can_add: bool = False,
        strangers: str = "",
    ) -> None:
        self.matcher, self._reading, self._prefix = matcher, reading, prefix
        self._strangers, self._expects_new = strangers, strangers == ADD
        self._others = {ADD: msg("Add it as new")} if can_add or strangers == ADD else {}
        self._others[SKIP] = msg("Skip it")
        self.added: dict[str, int] = {}  # each new one's key, with the index of its first row

    def of_rows(
        self, grid: Grid, keys: Sequence[int], areas: Sequence[str] = ()
    ) -> list[str | None]:
        """A code for each row: a new place's is its key in `added`, and a skipped row has None.

        Two `keys`, a code and a name, must agree. `areas` tell namesakes apart.
        """
        cells = list(zip(*map(grid.column, keys), strict=True))
        ids = self.resolve(cells, lambda problem, index: grid.fault(problem, index, keys[0]), areas)
        if None in ids:
            unknown = (number for number, id in zip(grid.numbers, ids, strict=True) if id is None)
            grid.left_out |= dict.fromkeys(unknown, msg("The name is not known"))
        return ids

    def resolve(
        self,
        cells: Sequence[tuple[Cell, ...]],
        place: Callable[[Message, int], Fault],
        areas: Sequence[str] = (),
    ) -> list[str | None]:
        rows = list(zip(cells, areas or [""] * len(cells), strict=True))
        indexes = dict(zip(reversed(rows), range(len(rows) - 1, -1, -1), strict=True))
        first = {Written(*row): indexes[row] for row in dict.fromkeys(rows)}
        ids = {row: self._certain(row) for row in first}
        self._note_loose_matches(ids)
        named = {row: id for row, id in ids.items() if not self._is_coded(row)}
        apart = split_namesakes(
            named,
            self.matcher,
            self._reading,
            self._prefix,
            lambda text, row: place(text, first[row]),
        )
        unknown: dict[str, _Unknown] = {}
        keys = {}
        taken = {id for row, id in ids.items() if row not in apart}
        for row in (row for row, id in ids.items() if id is None or row in apart):
            if problem := next(filter(None, map(broken_cell, row.cells)), None):
                self._reading.fault(place(problem, first[row]))
                continue
            name = (
                f"{row.name} ({apart[row]})" if apart.get(row, row.name) != row.name else row.name
            )
            key = keys[row] = f" {fold(name) or name}"  # no real code begins with a space
            if key not in unknown:
                unknown[key] = _Unknown(name, first[row], [], namesake=ids[row] is not None)
                if not ids[row] and len(unknown) * len(self.matcher.names) < MOST_COMPARISONS:
                    self._look_near(unknown[key], row, taken)
        answers = self._answers(unknown, place)
        self.added |= {key: unknown[key].index for key in answers if answers[key] == ADD}
        if skipped := [unknown[key].name for key in answers if answers[key] == SKIP]:
            self._reading.note(
                msg("Skipped as unknown: {names}.", names=some_of(skipped)), caution=True
            )
        for row, key in keys.items():
            answer = answers[key] or SKIP
            ids[row] = (
                key if answer == ADD else None if answer == SKIP else _CODES.get(answer, answer)
            )
        codes: dict[tuple[tuple[Cell, ...], str], str | None] = dict(ids.items())
        return [codes[row] for row in rows]

    def _is_coded(self, row: Written) -> bool:
        """A code names one place, whatever else its rows say. A name may serve as a code too."""
        first = row.cells[0]
        has_name = self.matcher.names.get(shown(first)) not in (None, "", first)
        return (len(row.cells) > 1 and first != "") or has_name

    def _certain(self, row: Written) -> str | None:
        named = [cell for cell in row.cells if cell != ""]
        if not named:
            return None
        id = self.matcher.find(named[0]) or self.matcher.find_at(named[0], row.area)
        if id is None or len(named) == 1 or (self._expects_new and named[0] == id):
            return id
        name = self.matcher.names[id]
        alike = not name or name == named[1] or Matcher([(id, name)]).find(named[1]) == id
        return id if alike else None

    def _look_near(self, unknown: _Unknown, row: Written, taken: set[str | None]) -> None:
        if self._expects_new and len(row.cells) > 1:  # a new code is a new place
            return
        # Codes all look alike, so where there is a name only that is compared.
        name = next((shown(cell) for cell in reversed(row.cells) if cell != ""), "")
        fitting = [id for cell in row.cells for id in sorted(self.matcher.fits(shown(cell)))]
        near = list(dict.fromkeys(fitting or self.matcher.near(name)))[:10]
        near = [id for id in near if not (self._expects_new and id in taken)]
        slips = [id for id in near if fitting or self.matcher.is_slip_for(name, id)]
        unknown.near, unknown.slips = list(dict.fromkeys(slips + near)), len(slips)

    def _answers(
        self, unknown: dict[str, _Unknown], place: Callable[[Message, int], Fault]
    ) -> dict[str, str | None]:
        reading = self._reading
        questions = {key: self._question(each, place) for key, each in unknown.items()}
        told = {key for key, q in questions.items() if reading.given(q, _basis(q))}
        rest = {key: each for key, each in unknown.items() if key not in told}
        slips = {key: each for key, each in rest.items() if each.slips == 1}
        strangers = {
            key: each for key, each in rest.items() if not each.slips and not each.namesake
        }
        answers = self._for_all_slips(slips) | self._for_all_strangers(strangers)
        for key, each in unknown.items():
            question = questions[key]
            if key in answers:
                continue
            if each.namesake and key not in told:
                likely = ADD if self._expects_new else SKIP
                answers[key] = reading.assume(question.key, question.text, question.options, likely)
            else:
                group = "" if each.slips else f"{self._prefix}.unknown"
                basis = _basis(question)
                answers[key] = reading.ask(
                    question.key, question.text, question.options, group=group, basis=basis
                )
        return {key: answers[key] for key in unknown}

    def _question(self, unknown: _Unknown, place: Callable[[Message, int], Fault]) -> Question:
        name, near, known = unknown.name, unknown.near, self.matcher
        options = {f"_{id}" if id in (ADD, SKIP) else id: self._label(id) for id in near}
        text = (
            msg(
                '"{word}" is not known. Did you mean "{near}"?',
                word=name,
                near=known.names[near[0]] or near[0],
            )
            if near
            else msg('"{name}" is not in the network. What should be done with it?', name=name)
        )
        return Question(
            f"{self._prefix}:{name}", place(text, unknown.index), {**options, **self._others}
        )

    def _label(self, id: str) -> str:
        address = self.matcher.addresses.get(id, "")[:60]
        return f"{self.matcher.label(id)}, {address}" if address else self.matcher.label(id)

    def _for_all_slips(self, slips: dict[str, _Unknown]) -> dict[str, str | None]:
        if len(slips) <= MOST_ASKED_ONE_BY_ONE:
            return {}
        pairs = [f'"{each.name}" = {self.matcher.label(each.near[0])}' for each in slips.values()]
        question = msg(
            "These names are nearly like known ones: {pairs}. Are they the same?",
            pairs=some_of(pairs, 30),
        )
        answer = self._ask_for_all("near", question, {ACCEPT: msg("Yes, all of them")}, pairs)
        if answer == EACH:
            return {}
        return {key: each.near[0] if answer == ACCEPT else answer for key, each in slips.items()}

    def _for_all_strangers(self, strangers: dict[str, _Unknown]) -> dict[str, str | None]:
        if self._strangers:
            return dict.fromkeys(strangers, self._strangers)
        if len(strangers) <= MOST_ASKED_ONE_BY_ONE:
            return {}
        names = [each.name for each in strangers.values()]
        question = counted(
            "{count} name is not in the network: {names}. What should be done with it?",
            "{count} names are not in the network: {names}. What should be done with them?",
            len(names),
            names=some_of(names),
        )
        answer = self._ask_for_all("unknown", question, {}, names)
        return {} if answer == EACH else dict.fromkeys(strangers, answer)

    def _ask_for_all(
        self, topic: str, question: Message, first: Options, basis: list[str]
    ) -> str | None:
        labels = {ADD: msg("Add them all as new"), SKIP: msg("Skip them all")}
        options = {**first, **{answer: labels[answer] for answer in self._others}}
        options[EACH] = msg("Ask me about each")
        return self._reading.ask(f"{self._prefix}.{topic}", question, options, basis=basis)

    def _note_loose_matches(self, ids: dict[Written, str | None]) -> None:
        loose = [
            f'"{shown(cells[0])}" = {self.matcher.label(id)}'
            for (cells, _), id in ids.items()
            if id and cells[0] != "" and not self.matcher.is_spelt_as_known(cells[0])
        ]
        if loose:
            self._reading.note(msg("Matched: {pairs}.", pairs=some_of(list(dict.fromkeys(loose)))))


def _basis(question: Question) -> list[str]:
    """A remembered code must still stand for the same place."""
    return [str(label) for label in question.options.values() if isinstance(label, str)]
