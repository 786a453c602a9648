"""What a reader asks the owner, and the flags with which a command line answers."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ..text.faults import Fault
from ..text.messages import Message, msg

Options = Mapping[str, Message | str]
# Besides one of its options, `several` takes options joined by "+", `number` a number above 0, and
# `place` "latitude,longitude", with a level after them if it is an area's.
# The options of `column` are the columns of a sheet.
Kind = Literal["one", "column", "several", "number", "place"]


@dataclass(frozen=True)
class Question:
    """`answer` is None while open. An `assumed` one was never put."""

    key: str
    text: Message | Fault
    options: Options
    kind: Kind = "one"
    answer: str | None = None
    assumed: bool = False

    def accepts(self, answer: str) -> bool:
        if answer in self.options:
            return True
        if self.kind == "several":
            return set(answer.split("+")) <= set(self.options)
        if self.kind == "number":
            # "1.250" could be two numbers, so a flag has to say 1250 or 1.25.
            plain = re.fullmatch(r"(?![1-9]\d{0,2}\.\d{3}$)\d{1,15}(\.\d{1,15})?", answer, re.ASCII)
            return bool(plain) and float(answer) > 0
        return self.kind == "place" and point_in(answer) is not None

    def with_flags(self) -> Message:
        if self.key.endswith(".decimal"):
            return msg(
                "{question} Name the decimal mark with --decimal , or --decimal . "
                "(for this column alone: {flag}).",
                question=self.text,
                flag=self._flag("MARK"),
            )
        flags = [f"{self._flag(value)} [{label}]" for value, label in self.options.items()]
        if self.kind in ("number", "place"):
            flags.insert(0, self._flag("NUMBER" if self.kind == "number" else "LATITUDE,LONGITUDE"))
        if self.kind == "several" and len(self.options) > 3:
            flags.append(self._flag("+".join(list(self.options)[:2])))
        return msg("{question} Choose one of: {flags}.", question=self.text, flags="; ".join(flags))

    def _flag(self, value: str) -> str:
        if self.key == "period":
            return f"--period {value}"
        words = f"{self.key}={value}"
        plain = re.fullmatch(r"[\w.,:=+-]+", words, re.ASCII)
        return f"--answer {words}" if plain else f'--answer "{words}"'


def number_answer(number: float) -> str:
    """As a `number` question takes it."""
    return f"{number:.9f}"


def point_in(answer: str) -> tuple[float, float] | None:
    try:
        latitude, longitude = map(float, answer.split(",")[:2])
    except ValueError:
        return None
    sound = math.isfinite(latitude + longitude) and abs(latitude) <= 90 and abs(longitude) <= 180
    return (latitude, longitude) if sound else None
