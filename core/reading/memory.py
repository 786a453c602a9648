"""The owner's answers about one layout of file, kept so that the next such file needs none."""

import hashlib
import json
from collections.abc import Callable, Collection, Sequence

from .cells.numbers import parse_number
from .cells.periods import parse_date
from .sheets.sheet import Cell, Sheet, shown
from .vocabulary import fold

Recall = Callable[[str], str | None]  # from a layout's key to what `Memory.dump` gave for it
MOST_ANSWERS = 2000
_TOP_ROWS = 30


class Memory:
    """An answer is kept with its basis, such as the values that it was about. It holds for another
    file only if that file's basis has nothing new."""

    def __init__(self, recall: Recall | None = None) -> None:
        self.layout = ""
        self._recall = recall
        self._answers: dict[str, tuple[str, list[str]]] = {}

    def recognise(self, sheets: Sequence[Sheet]) -> None:
        headers = sorted(set(map(_headers, sheets)) - {""})
        self.layout = hashlib.sha256(repr(headers).encode()).hexdigest()[:32] if headers else ""
        stored = self._recall(self.layout) if self._recall and self.layout else None
        try:
            self._answers = {
                str(key): (str(answer), list(map(str, basis)))
                for key, (answer, basis) in json.loads(stored or "{}").items()
            }
        except (ValueError, TypeError, AttributeError):  # the questions are simply asked again
            self._answers = {}

    def get(self, key: str, basis: Collection[str] = ()) -> str | None:
        answer, known = self._answers.get(key, (None, []))
        return answer if answer is not None and set(basis) <= set(known) else None

    def keep(self, key: str, answer: str, basis: Collection[str] = ()) -> None:
        self.forget(key)
        self._answers[key] = answer, sorted(basis)

    def forget(self, key: str) -> None:
        self._answers.pop(key, None)

    def dump(self) -> str:
        return json.dumps(dict(list(self._answers.items())[-MOST_ANSWERS:]))


def _headers(sheet: Sheet) -> str:
    """The first of the widest rows without a figure. Months come and go, so they are left out."""

    def is_figure(cell: Cell) -> bool:
        return not parse_date(cell) and parse_number(shown(cell)) is not None

    rows = [[cell for cell in row[:100] if cell != ""] for row in sheet.rows[:_TOP_ROWS]]
    wordy = [row for row in rows if len(set(row)) > 1 and not any(map(is_figure, row))]
    header = max(wordy, key=lambda row: len(set(row)), default=[])
    return "|".join(dict.fromkeys(map(undated, map(shown, header))))


def undated(label: str) -> str:
    return found.rest if (found := parse_date(label)) else fold(label[:200])
