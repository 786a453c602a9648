"""Which language a visitor reads: their own choice, or else their browser's."""

from contextlib import suppress

import streamlit as st

from core.store.scenarios import StoreError, open_store
from core.text.language import LANGUAGES, set_language, set_unit
from core.text.messages import _

KEY = "language"


def apply_language() -> str:
    """Every run and callback needs this, because each starts on a new thread."""
    if KEY not in st.session_state:
        st.session_state[KEY] = _stored_choice() or _browser_language()
    language: str = st.session_state[KEY]
    set_language(language)
    if scenario := st.session_state.get("scenario"):
        set_unit(scenario.network.settings.unit)
    return language


def language_switch() -> None:
    st.session_state["language:switch"] = st.session_state[KEY]
    st.segmented_control(
        _("Language"),
        list(LANGUAGES),
        format_func=str.upper,
        key="language:switch",
        required=True,
        on_change=_switch,
        label_visibility="collapsed",
    )


def _switch() -> None:
    st.session_state[KEY] = st.session_state["language:switch"]
    with suppress(StoreError):  # the choice then lasts for this visit only
        open_store().set_preference(KEY, st.session_state[KEY])


def _stored_choice() -> str | None:
    with suppress(StoreError):  # the page reports it, once it has a language to do so in
        if (language := open_store().preference(KEY)) in LANGUAGES:
            return str(language)
    return None


def _browser_language() -> str:
    locale = st.context.locale
    return "id" if isinstance(locale, str) and locale.split("-")[0] in ("id", "in", "ms") else "en"
