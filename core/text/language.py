"""The current language and its gettext catalogues."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

LANGUAGES = {"id": "Bahasa Indonesia", "en": "English"}
DATA_FOLDER = Path(__file__).resolve().parents[2] / "data"

# A context variable, because every browser tab runs in its own thread.
_current: ContextVar[str] = ContextVar("language", default="en")
_unit: ContextVar[str] = ContextVar("unit", default="")
_UNIT_WORD = re.compile(r"\{[^{}]*\}|\b([Uu]nits?)\b")


def current_language() -> str:
    return _current.get()


def set_language(language: str) -> None:
    _current.set(language)


def set_unit(word: str) -> None:
    """The owner's word for the measure of load, which messages then say in place of "unit"."""
    _unit.set(word)


@contextmanager
def _holding(variable: ContextVar[str], value: str) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def speaking(language: str) -> AbstractContextManager[None]:
    return _holding(_current, language)


def counting_in(word: str) -> AbstractContextManager[None]:
    return _holding(_unit, word)


def with_unit(template: str) -> str:
    """Both languages spell the word alike. A placeholder of that name is left alone."""
    if not (word := _unit.get().replace("{", "{{").replace("}", "}}")):
        return template
    return _UNIT_WORD.sub(lambda match: word if match[1] else match[0], template)


@cache
def translations(language: str) -> dict[str, str]:
    """All of a language's catalogues, read from source so that nothing needs compiling."""
    found: dict[str, str] = {}
    for path in sorted((DATA_FOLDER / "translations" / language).glob("*.po")):
        with path.open("rb") as file:
            for entry in read_po(file):
                # Indonesian has one plural form, kept under the English plural.
                english = entry.id if isinstance(entry.id, str) else entry.id[-1]
                local = entry.string if isinstance(entry.string, str) else (entry.string or [""])[0]
                if english and local:
                    found[english] = local
    return found


def translate(english: str) -> str:
    return translations(current_language()).get(english, english)
