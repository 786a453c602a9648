"""Puts a reader's faults and questions, and offers the choices that it made by itself."""

from collections.abc import Callable

import streamlit as st

from core.network.column import Column
from core.network.network import Network
from core.reading.cells.typed_cell import cell_text
from core.reading.questions import Question, number_answer
from core.reading.tables.addresses import area_answer
from core.text.faults import Fault
from core.text.messages import _, msg

from .. import session
from ..fields import checked_number
from ..geography.review import Doubt, review_addresses
from ..text import bullets, note, plain, show_faults
from .attempt import Attempt

MOST_RADIO_OPTIONS = 6
MOST_OTHER_CHOICES = 40
_WEIGHTY = (".absent", "tariffs.use", "period", "period.part")  # choices to keep in sight
_NUMBER = Column("answer", "number", msg("Value"), required=True, positive=True)


def put_questions(attempt: Attempt, network: Network | None = None) -> None:
    """`network` is drawn on the map beside doubtful addresses."""
    reading = attempt.reading
    if reading.faults:
        heading = _("Correct these in the file and upload it again. Your data has not changed.")
        show_faults(reading.faults, heading)
    asked = [q for q in reading.questions.values() if not q.assumed and q.kind != "place"]
    if asked:
        with st.container(border=True):
            st.header(_("Questions about the file"), anchor=False)
            for question in asked:
                _put(question, attempt)
            if any(question.answer is None for question in asked) and not reading.faults:
                note(_("Answer each question to see what the file would change."))
    if not reading.faults and all(question.answer for question in asked):
        _review_addresses(attempt, network)
    if reading.recalled:
        with st.container(horizontal=True, vertical_alignment="center"):
            note(
                _("This file is laid out like an earlier one, so your choices for that were used.")
            )
            st.button(
                _("Ask me again"), type="tertiary", on_click=setattr, args=(attempt, "fresh", True)
            )


def offer_weighty_choices(attempt: Attempt) -> None:
    for question in attempt.reading.questions.values():
        if question.assumed and question.key.endswith(_WEIGHTY):
            _put(question, attempt)


def _review_addresses(attempt: Attempt, network: Network | None) -> None:
    reading = attempt.reading
    doubts = [
        Doubt(question.key, label, found.text, found.matches)
        for question in reading.open_questions
        if question.kind == "place"
        for label, found in [reading.addresses[question.key]]
    ]
    if not doubts:
        return
    with st.container(border=True):
        st.header(_("Where are these?"), anchor=False)
        chosen = review_addresses(doubts, f"upload:{attempt.source[:12]}", network, reading.points)
    if chosen is not None:
        attempt.answers |= {key: area_answer(area) for key, area in chosen.items()}
        st.rerun()


def offer_other_readings(attempt: Attempt) -> None:
    """What was read from where, and the choices that the sheet itself does not show."""
    reading = attempt.reading
    questions = reading.questions.values()
    assumed = [q for q in questions if q.assumed and q.kind not in ("column", "place")]
    assumed = [q for q in assumed if not (reading.network and q.key.endswith(_WEIGHTY))]
    assumed = [q for q in assumed if len(q.options) > 1 or q.kind == "number"]
    placed = [q.key for q in questions if q.kind == "place" and q.key in attempt.answers]
    if not (assumed or reading.notes):
        return
    with st.expander(_("More about how the file is read"), key="upload choices"):
        st.markdown(bullets(reading.notes))
        for question in assumed[:MOST_OTHER_CHOICES]:
            _put(question, attempt)
        if placed and st.button(_("Choose the doubtful places again")):
            for key in placed:
                attempt.answer(key, None)
            st.rerun()


def _put(question: Question, attempt: Attempt) -> None:
    key = f"answer:{attempt.source}:{question.key}"
    label, values = _wording(question), list(question.options)

    @session.callback
    def remember() -> None:
        chosen = st.session_state[key]
        attempt.answer(
            question.key, "+".join(chosen) or None if isinstance(chosen, list) else chosen
        )

    if question.kind == "number":
        _put_number(question, attempt, label, f"{key}:number")
    if question.kind == "several":
        st.session_state[key] = question.answer.split("+") if question.answer else []
        names = _labels(question, plain).__getitem__
        st.pills(
            label,
            values,
            selection_mode="multi",
            format_func=names,
            key=key,
            on_change=remember,
            wrap=True,
        )
        return
    st.session_state[key] = question.answer if question.answer in values else None
    beside_number = question.kind == "number"
    if not beside_number and (question.assumed or len(values) > MOST_RADIO_OPTIONS):
        st.selectbox(
            label,
            values,
            index=0 if question.assumed else None,
            format_func=_labels(question, str).__getitem__,
            key=key,
            on_change=remember,
            placeholder=_("Choose"),
            width=520,
        )
    elif values:
        st.radio(
            label,
            values,
            None,
            _labels(question, plain).__getitem__,
            key=key,
            on_change=remember,
            label_visibility="collapsed" if beside_number else "visible",
        )


def _put_number(question: Question, attempt: Attempt, label: str, key: str) -> None:
    given = question.answer not in (None, *question.options)
    st.session_state[key] = cell_text(float(question.answer or 0), _NUMBER) if given else ""

    @session.callback
    def remember() -> None:
        # A price may be typed as "Rp 45.000".
        text = st.session_state[key].strip().lower().removeprefix("rp").lstrip(". ")
        attempt.answer(question.key, number_answer(checked_number(text, _NUMBER)) if text else None)

    st.markdown(label)
    st.text_input(
        label,
        key=key,
        on_change=remember,
        placeholder=_("Type a number"),
        label_visibility="collapsed",
        width=240,
    )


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
