"""Takes files or pasted cells, reads them, and puts the reader's questions."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from core.reading.limits import MAX_FILE_MB
from core.reading.questions import Question
from core.reading.reading import Reading
from core.reading.sheets.opening import Upload
from core.text.faults import Fault
from core.text.language import current_language
from core.text.messages import _

from .. import session
from ..text import note, plain, show_faults

MOST_RADIO_OPTIONS = 6
Read = Callable[[Sequence[Upload], Mapping[str, str]], Reading]


@dataclass
class _Attempt:
    """The answers given about one set of files, and the last reading made with them."""

    source: str
    answers: dict[str, str] = field(default_factory=dict)
    inputs: Hashable = None
    reading: Reading = field(default_factory=Reading)


def take_uploads(slot: str, label: str, *, several: bool = False) -> list[Upload]:
    """One file or pasted cells, or else `several` files."""
    key = f"upload:{slot}:{st.session_state.get('uploads done', 0)}"
    _translate_uploader()
    # No filter on the file's ending: Streamlit's refusal is in English, and names no remedy.
    options: dict[str, Any] = {"key": key, "max_upload_size": MAX_FILE_MB}
    if several:
        files = st.file_uploader(label, accept_multiple_files=True, **options)
        latest = {file.name: file for file in files}  # a corrected file replaces its namesake
        return [Upload(name, file.getvalue()) for name, file in latest.items()]
    if file := st.file_uploader(label, **options):
        return [Upload(file.name, file.getvalue())]
    with st.expander(_("Or paste cells from Excel")), st.form(f"{key}:form", border=False):
        pasted = st.text_area(
            _("Copy the cells with their headers, and paste them here"), key=f"{key}:text"
        )
        st.form_submit_button(_("Read the pasted cells"))
    return [Upload(_("Pasted cells"), pasted.encode("utf-8", "replace"))] if pasted.strip() else []


def _translate_uploader() -> None:
    """Streamlit has no setting for these words, so frame.css shows them from variables."""
    limit = _("Excel, ods or csv, up to {size} MB", size=MAX_FILE_MB)
    words = f'--choose-file: "{_("Choose a file")}"; --file-limit: "{limit}"'
    st.html(f"<style>:root {{ {words} }}</style>")


def clear_uploads() -> None:
    st.session_state["uploads done"] = st.session_state.get("uploads done", 0) + 1
    st.session_state.pop("upload", None)


def read_with_questions(
    topic: str, uploads: Sequence[Upload], read: Read, basis: Hashable = None
) -> Reading:
    """`basis` is whatever else the reading depends on. Faults and questions are drawn here."""
    digest = hashlib.sha256(topic.encode())
    for upload in uploads:
        digest.update(hashlib.sha256(upload.data).digest())
    attempt: _Attempt | None = st.session_state.get("upload")
    if attempt is None or attempt.source != digest.hexdigest():
        attempt = st.session_state["upload"] = _Attempt(digest.hexdigest())
    names = tuple(upload.name for upload in uploads)
    inputs = (basis, names, current_language(), tuple(attempt.answers.items()))
    if attempt.inputs != inputs:
        with st.spinner(_("Reading…")):
            attempt.reading, attempt.inputs = read(uploads, attempt.answers), inputs
    reading = attempt.reading
    if reading.faults:
        heading = _("Correct these in the file and upload it again. Your data has not changed.")
        show_faults(reading.faults, heading)
    if asked := [question for question in reading.questions.values() if not question.assumed]:
        with st.container(border=True):
            st.header(_("Questions about the file"), anchor=False)
            for question in asked:
                _put(question, attempt)
            if reading.open_questions and not reading.faults:
                note(_("Answer each question to see what the file would change."))
    return reading


def offer_other_readings(reading: Reading) -> None:
    """The sheets, columns and marks that the reader chose by itself."""
    assumed = [q for q in reading.questions.values() if q.assumed and len(q.options) > 1]
    if assumed:
        with st.expander(_("Change how the file is read"), key="upload choices"):
            for question in assumed:
                _put(question, st.session_state["upload"])


def _put(question: Question, attempt: _Attempt) -> None:
    key, options = f"answer:{attempt.source}:{question.key}", question.options
    st.session_state[key] = question.answer

    @session.callback
    def remember() -> None:
        if question.key == "sheet":  # the other answers were about another sheet's columns
            attempt.answers.clear()
        if (answer := st.session_state[key]) is None:
            attempt.answers.pop(question.key, None)
        else:
            attempt.answers[question.key] = answer

    label, values = _wording(question), list(options)
    if question.assumed or len(options) > MOST_RADIO_OPTIONS:
        st.selectbox(
            label,
            values,
            index=0 if question.assumed else None,
            format_func=_labels(question, str).__getitem__,
            key=key,
            on_change=remember,
            placeholder=_("Choose"),
        )
    else:
        labels = _labels(question, plain)
        st.radio(label, values, None, labels.__getitem__, key=key, on_change=remember)


def _wording(question: Question) -> str:
    """The question first, and then where in the file it arose."""
    text = question.text
    problem = plain(text.problem if isinstance(text, Fault) else text)
    place = plain(str(text).removesuffix(f": {text.problem}")) if isinstance(text, Fault) else ""
    return (problem if question.assumed else f"**{problem}**") + (f" · {place}" if place else "")


def _labels(question: Question, as_label: Callable[[object], str]) -> dict[str, str]:
    """Streamlit knows an option by its label, so two that read alike must be told apart."""
    texts = [str(label) for label in question.options.values()]
    return {
        value: as_label(text if texts.count(text) == 1 else f"{text} ({value})")
        for value, text in zip(question.options, texts, strict=True)
    }
