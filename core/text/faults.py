"""Bad input: every fault, with its place and its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass

from .messages import Message, _


@dataclass(frozen=True)
class Fault:
    problem: Message
    table: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.table] if self.table else []
        if self.row is not None:
            place.append(_("row {row}", row=str(self.row)))
        if self.column:
            place.append(_("column {column}", column=self.column))
        return f"{', '.join(place)}: {self.problem}" if place else str(self.problem)


class InputError(ValueError):
    """The input cannot be used. `faults` lists everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault | Message]) -> None:
        self.faults = tuple(f if isinstance(f, Fault) else Fault(f) for f in faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
