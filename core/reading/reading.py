"""One attempt to read files: its notes, its faults, and the questions that it had to ask."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..network.network import Network
from ..text.faults import Fault, InputError
from ..text.messages import Message, counted, msg

MOST_FAULTS_IN_A_COLUMN = 50
MOST_FAULTS = 300
MOST_OPEN_QUESTIONS = 30
Options = Mapping[str, Message | str]


@dataclass(frozen=True)
class Question:
    """`answer` is one of `options`, or None while open. An `assumed` one was never put."""

    key: str
    text: Message | Fault
    options: Options
    answer: str | None
    assumed: bool = False


class UnsettledError(Exception):
    """Reading cannot go on. The Reading holds the fault or question that stopped it."""


class Reading:
    """`network` is set only when there is no fault and no open question.

    `notes` say what was done; `cautions` are the notes that could change the owner's mind.
    """

    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        self.answers = dict(answers or {})
        self.network: Network | None = None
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
        self, key: str, text: Message | Fault, options: Options, *, group: str = ""
    ) -> str | None:
        """The answer given under `key`, or else under `group`, which answers many at once."""
        if key in self.questions:
            return self.questions[key].answer
        answer = self._given(key, options)
        if answer is None and (shared := self._given(group, options)):
            return shared
        self._open += answer is None
        if answer is not None or self._open <= MOST_OPEN_QUESTIONS:
            self.questions[key] = Question(key, text, options, answer)
        return answer

    def require(self, key: str, text: Message | Fault, options: Options) -> str:
        """A question without whose answer nothing more can be read."""
        if (answer := self.ask(key, text, options)) is None:
            raise UnsettledError
        return answer

    def assume(self, key: str, text: Message | Fault, options: Options, assumed: str) -> str:
        """A choice that the file makes clear, and that the owner can still overrule."""
        if key in self.answers and self._given(key, options) is None:
            return self.require(key, text, options)
        answer = self._given(key, options) or assumed
        self.questions[key] = Question(key, text, options, answer, assumed=True)
        return answer

    def _given(self, key: str, options: Options) -> str | None:
        answer = self.answers.get(key)
        return answer if answer in options else None

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    @property
    def settled(self) -> bool:
        return not self._faults and not self._open

    def result(self) -> Network:
        """For callers that cannot ask: an open question is a fault that names its flag."""
        if self.network is None:
            raise InputError([*self.faults, *map(_with_flags, self.open_questions)])
        return self.network


def _with_flags(question: Question) -> Message:
    def flag(value: str) -> str:
        if question.key == "period":
            return f"--period {value}"
        words = f"{question.key}={value}"
        return (
            f"--answer {words}" if words.isascii() and " " not in words else f'--answer "{words}"'
        )

    if question.key.endswith(".decimal"):
        return msg(
            "{question} Name the decimal mark with --decimal , or --decimal . "
            "(for this column alone: {flag}).",
            question=question.text,
            flag=flag("MARK"),
        )
    flags = [f"{flag(value)} [{label}]" for value, label in question.options.items()]
    return msg("{question} Choose one of: {flags}.", question=question.text, flags="; ".join(flags))
