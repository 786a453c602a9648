"""The answers given about one set of files, and those remembered from files of the same layout."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import cast

import streamlit as st

from core.reading.memory import Recall
from core.reading.reading import Reading
from core.reading.sheets.opening import Upload
from core.store.scenarios import StoreError, open_store
from core.text.language import current_language
from core.text.messages import _

Read = Callable[[Sequence[Upload], Mapping[str, str], Recall], Reading]
_SAME_SHEETS = {"customers": "demand"}  # one file may serve as either


@dataclass
class Attempt:
    """`reading` was made with `inputs`. A `fresh` attempt does without remembered answers."""

    topic: str
    source: str
    answers: dict[str, str] = field(default_factory=dict)
    fresh: bool = False
    inputs: Hashable = None
    reading: Reading = field(default_factory=Reading)

    def answer(self, key: str, answer: str | None) -> None:
        if key == "sheet":  # the other answers were about another sheet's columns
            self.answers.clear()
        if answer is None:
            self.answers.pop(key, None)
        else:
            self.answers[key] = answer

    def recall(self, layout: str) -> str | None:
        with suppress(StoreError):
            if not self.fresh:
                return cast(str | None, open_store().remembered("layouts").get(self._key(layout)))
        return None

    def remember(self) -> None:
        """Once the owner has accepted the result. Failing to only costs next month a question."""
        memory = self.reading.memory
        if memory.layout and (self.answers or self.fresh):
            with suppress(StoreError):
                open_store().remembered("layouts")[self._key(memory.layout)] = memory.dump()

    def _key(self, layout: str) -> str:
        return f"{_SAME_SHEETS.get(self.topic, self.topic)}:{layout}"


def attempt_at(topic: str, uploads: Sequence[Upload], read: Read, basis: Hashable) -> Attempt:
    """Read again only if something has changed. `basis` is whatever else the reading depends on."""
    digest = hashlib.sha256(topic.encode())
    for upload in uploads:
        digest.update(hashlib.sha256(upload.data).digest())
    attempt: Attempt | None = st.session_state.get("upload")
    if attempt is None or attempt.source != digest.hexdigest():
        attempt = st.session_state["upload"] = Attempt(topic, digest.hexdigest())
    names = tuple(upload.name for upload in uploads)
    inputs = (basis, names, current_language(), attempt.fresh, tuple(attempt.answers.items()))
    if attempt.inputs != inputs:
        with st.spinner(_("Reading…")):
            attempt.reading = read(uploads, attempt.answers, attempt.recall)
        attempt.inputs = inputs
    return attempt


def finish_attempt() -> None:
    """The result was accepted: keep the answers, and empty the file boxes."""
    if attempt := st.session_state.pop("upload", None):
        attempt.remember()
    st.session_state["uploads done"] = st.session_state.get("uploads done", 0) + 1
