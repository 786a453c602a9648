"""The current language and its gettext catalogues."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

LANGUAGES = {"id": "Bahasa Indonesia", "en": "English"}
DATA_FOLDER = Path(__file__).resolve().parents[2] / "data"

# A context variable, because every browser tab runs in its own thread.
_current: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    return _current.get()


def set_language(language: str) -> None:
    _current.set(language)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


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
