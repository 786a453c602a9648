"""One attempt to read files: its notes, its faults, and the questions that it had to ask."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from ..network.network import Network
from ..text.faults import Fault, InputError
from ..text.messages import Message, counted
from .memory import Memory, Recall
from .questions import Kind, Options, Question

if TYPE_CHECKING:
    from ..geo.finder import Found
    from .layout.grid import Grid

MOST_FAULTS_IN_A_COLUMN = 50
MOST_FAULTS = 300
MOST_OPEN_QUESTIONS = 30
MOST_OPEN_PLACES = 300  # they share one table
Basis = Collection[str] | None  # see Memory; an answer without one is about this file alone


class UnsettledError(Exception):
    """Reading cannot go on. The Reading holds the fault or question that stopped it."""


class Reading:
    """`network` is set only when there is no fault and no open question.

    `notes` say what was done; `cautions` are the notes that could change the owner's mind.
    `grids` are the tables that were found, with each column's role and each row's fate.
    """

    def __init__(
        self, answers: Mapping[str, str] | None = None, recall: Recall | None = None
    ) -> None:
        self.answers = dict(answers or {})
        self.memory = Memory(recall)
        self.recalled: set[str] = set()  # the keys that the memory answered
        self.grids: list[Grid] = []
        self.addresses: dict[str, tuple[str, Found]] = {}  # by question: whose, and what was found
        self.network: Network | None = None
        self.points: list[tuple[float, float]] = []  # of the places that are beyond doubt
        self.notes: list[Message | Fault] = []
        self.cautions: list[Message | Fault] = []
        self.questions: dict[str, Question] = {}
        self._faults: list[Fault] = []
        self._fault_counts: Counter[tuple[str | None, str | None]] = Counter()
        self._open = 0

    def attempt(self, read: Callable[[], Network]) -> "Reading":
        try:
            network = read()
        except UnsettledError:
            pass
        except InputError as error:
            for fault in error.faults:
                self.fault(fault)
        else:
            self.network = network if self.settled else None
        return self

    def fault(self, fault: Fault) -> None:
        self._fault_counts[fault.table, fault.column] += 1
        few = self._fault_counts[fault.table, fault.column] <= MOST_FAULTS_IN_A_COLUMN
        if few and len(self._faults) < MOST_FAULTS:
            self._faults.append(fault)

    @property
    def faults(self) -> list[Fault]:
        tables = list(dict.fromkeys(fault.table for fault in self._faults))
        listed = sorted(self._faults, key=lambda f: (tables.index(f.table), f.row or 0))
        if more := self._fault_counts.total() - len(listed):
            problem = counted(
                "{count} more cell has a fault.", "{count} more cells have faults.", more
            )
            listed.append(Fault(problem))
        return listed

    def ask(
        self,
        key: str,
        text: Message | Fault,
        options: Options,
        *,
        kind: Kind = "one",
        group: str = "",
        basis: Basis = (),
    ) -> str | None:
        """The answer given under `key`, or else under `group`, which answers many at once."""
        if key in self.questions:
            return self.questions[key].answer
        question = Question(key, text, options, kind)
        answer = self.given(question, basis, group)
        if answer is not None and key not in self.answers and key not in self.recalled:
            return answer
        self._open += answer is None
        most = MOST_OPEN_PLACES if kind == "place" else MOST_OPEN_QUESTIONS
        if answer is not None or self._open <= most:
            self.questions[key] = replace(question, answer=answer, assumed=key in self.recalled)
        return answer

    def require(
        self,
        key: str,
        text: Message | Fault,
        options: Options,
        *,
        kind: Kind = "one",
        basis: Basis = (),
    ) -> str:
        """A question without whose answer nothing more can be read."""
        if (answer := self.ask(key, text, options, kind=kind, basis=basis)) is None:
            raise UnsettledError
        return answer

    def assume(
        self,
        key: str,
        text: Message | Fault,
        options: Options,
        assumed: str,
        *,
        kind: Kind = "one",
        group: str = "",
        basis: Basis = (),
    ) -> str:
        """A choice that the file makes clear, and that the owner can still overrule."""
        question = Question(key, text, options, kind, assumed=True)
        if key in self.answers and not question.accepts(self.answers[key]):
            return self.require(key, text, options, kind=kind, basis=None)
        answer = self.given(question, None if basis is None else [*basis, assumed], group)
        self.questions[key] = replace(question, answer=answer or assumed)
        return answer or assumed

    def given(self, question: Question, basis: Basis, group: str = "") -> str | None:
        """What the owner has said, now or about an earlier file of this layout."""
        key = question.key
        for answer in (self.answers.get(key), self.answers.get(group)):
            if answer is not None and question.accepts(answer):
                if basis is not None:
                    self.memory.keep(key, answer, basis)
                return answer
        answer = None if basis is None or key in self.answers else self.memory.get(key, basis)
        if answer is None or not question.accepts(answer):
            return None
        self.recalled.add(key)
        return answer

    def note(self, text: Message | Fault, *, caution: bool = False) -> None:
        """Said once, however many columns or sheets it is true of."""
        notes = self.cautions if caution else self.notes
        if text not in notes:
            notes.append(text)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    @property
    def settled(self) -> bool:
        return not self._faults and not self._open

    def result(self) -> Network:
        """For callers that cannot ask: an open question is a fault that names its flag."""
        if self.network is None:
            raise InputError([*self.faults, *(q.with_flags() for q in self.open_questions)])
        return self.network
