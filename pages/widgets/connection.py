"""Keeps the screen true to what is saved when the connection drops and returns."""

import json
from pathlib import Path

import streamlit as st

from core.text.messages import _

SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def guard_connection() -> None:
    words = {
        "lost": _(
            "No connection to Lumbung, so changes are not saved. Check that it is still running, "
            "and on a phone check the Wi-Fi."
        ),
        "silent": _("Waiting for the connection. Your last change may not be saved yet."),
        "back": _("Connected again. The screen shows what is saved: check your last change."),
    }
    st.html(f"<style>{STYLE}</style>")
    with st.container(key="connection"):
        script = f"window.lumbungWords = {json.dumps(words)};\n{SCRIPT}"
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
        _run_on_reconnect()


@st.fragment(run_every=24 * 3600)
def _run_on_reconnect() -> None:
    """Streamlit runs a page again on reconnecting only if a fragment on it has a timer.

    Without that run a new session has no callbacks, so its first edit or click would do nothing.
    """
