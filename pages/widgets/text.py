"""Shows plain text in Streamlit, which reads most labels as Markdown."""

import html
import re
from collections.abc import Iterable

import streamlit as st

from core.text.messages import _

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Emoji codes, links and arrows are rewritten after Markdown's escapes are gone, so an invisible
# word joiner breaks them up.
_REWRITTEN = re.compile(r"(:(?=[\w+/-]+[:/])|www(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==))")


def plain(text: object) -> str:
    """Markdown that renders as exactly this text."""
    joined = _REWRITTEN.sub("\\1\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\1", _unbroken(joined))


def escaped(text: object) -> str:
    return html.escape(_unbroken(str(text)))


def _unbroken(text: str) -> str:
    """A line never ends between a currency and its amount."""
    return re.sub(r"\b(Rp|[A-Z]{3}) (?=\d)", "\\1\u00a0", text)


def bullets(lines: Iterable[object]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def say(*sentences: object) -> None:
    st.markdown(" ".join(map(plain, sentences)))


def note(*sentences: object) -> None:
    if sentences:
        st.caption(" ".join(map(plain, sentences)))


def lead(*sentences: object) -> None:
    """The sentence that answers the screen's question."""
    st.html(f'<p class="lead">{escaped(" ".join(map(str, sentences)))}</p>')


def show_faults(faults: Iterable[object], heading: str | None = None) -> None:
    title = heading or _("Please correct the following. Your saved data has not changed.")
    st.error(f"**{plain(title)}**\n\n{bullets(faults)}", icon=":material/error:")
