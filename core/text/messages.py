"""Sentences that are made anywhere and translated only when they are shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from .language import current_language, translate, with_unit
from .numbers import format_number


@dataclass(frozen=True)
class Message:
    """Plain text, never markup. `str()` gives it in the current language."""

    template: str
    values: tuple[tuple[str, object], ...] = ()
    singular: str | None = None

    def __str__(self) -> str:
        values = dict(self.values)
        if self.singular and values["count"] == 1 and current_language() == "en":
            template = self.singular
        else:
            template = translate(self.template)
        texts = {name: as_text(value) for name, value in values.items()}
        return with_unit(template).format(**texts)


def as_text(value: object) -> str:
    """Numbers follow the language, and a list reads "a, b and c"."""
    if isinstance(value, list | tuple):
        return listing(value)
    if isinstance(value, Real):
        number = float(value)
        return format_number(number, 2 if abs(number) >= 1 else 6)
    return str(value)


def listing(items: Sequence[object]) -> str:
    texts = [as_text(item) for item in items]
    if len(texts) < 2:
        return "".join(texts)
    return _("{others} and {last}", others=", ".join(texts[:-1]), last=texts[-1])


def some_of(items: Sequence[object], most: int = 6) -> tuple[object, ...]:
    """A list cut to fit a sentence: "a, b, c and 12 more"."""
    if len(items) <= most:
        return tuple(items)
    return (*items[: most - 1], msg("{count} more", count=len(items) - most + 1))


def _frozen(values: dict[str, object]) -> tuple[tuple[str, object], ...]:
    return tuple((name, tuple(v) if isinstance(v, list) else v) for name, v in values.items())


def msg(template: str, /, **values: object) -> Message:
    return Message(template, _frozen(values))


def counted(singular: str, plural: str, count: float, /, **values: object) -> Message:
    """A message whose English depends on `{count}`."""
    return Message(plural, _frozen({"count": count, **values}), singular)


def _(template: str, /, **values: object) -> str:
    return str(Message(template, _frozen(values)))
