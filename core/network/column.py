"""What a column or a setting is: its kind, label, default and limits."""

from dataclasses import dataclass
from typing import Literal

from ..text.messages import Message, msg

LARGEST_NUMBER = 1e15

Kind = Literal["text", "choice", "money", "number", "integer", "coordinate"]
YES_NO = {"yes": msg("Yes"), "no": msg("No")}
NO_LIMIT = msg("Leave blank for no limit.")


@dataclass(frozen=True)
class Column:
    """A blank optional cell takes `default`. `choices` maps stored words to their labels."""

    name: str
    kind: Kind
    label: Message
    help: Message | None = None
    required: bool = False
    default: str | float | None = None
    lowest: float = 0
    highest: float = LARGEST_NUMBER
    choices: dict[str, Message] | None = None
    positive: bool = False

    @property
    def numeric(self) -> bool:
        return self.kind not in ("text", "choice")


def flag(name: str, label: Message, help: Message, default: str = "no") -> Column:
    return Column(name, "choice", label, help, default=default, choices=YES_NO)


def key(name: str, label: Message) -> Column:
    return Column(name, "text", label, required=True)


def cost(name: str, label: Message, help: Message) -> Column:
    return Column(name, "money", label, help, default=0.0)


def by_name(*columns: Column) -> dict[str, Column]:
    return {column.name: column for column in columns}
