"""The password screen, which stands before every page."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from core import access
from core.text.messages import _

from .connection import guard_connection
from .text import note, plain, say

COOKIE = "lumbung_pass"


def require_access() -> None:
    """Return if this visitor may see the page; otherwise say why not and end the script."""
    if not access.configured_password():
        if not _is_private_visit():
            _explain_missing_password()
            st.stop()
        return
    remembered = st.context.cookies.get(COOKIE)
    token = st.session_state.get(COOKIE) or remembered
    if not access.GUARD.admits(token):
        _ask_for_password()
        st.stop()
    if token != remembered:
        # A refresh starts a new Streamlit session; the cookie spares typing the password again.
        st.html(
            f"<script>document.cookie = '{COOKIE}={token}; path=/; SameSite=Strict'"
            " + (location.protocol === 'https:' ? '; Secure' : '')</script>",
            unsafe_allow_javascript=True,
        )


def _is_private_visit() -> bool:
    visitor = st.context.ip_address
    return access.is_private_visit(
        st.get_option("server.address"),
        visitor if isinstance(visitor, str) else None,
        st.context.headers,
    )


@contextmanager
def _card(title: str) -> Iterator[None]:
    st.space("large")
    with st.container(horizontal_alignment="center"), st.container(width=480, border=True):
        st.title(plain(title), anchor=False)
        yield


def _starter() -> str:
    from_source = (Path(__file__).parents[2] / "run.py").exists()
    return "python run.py" if from_source else "lumbung"


def _explain_missing_password() -> None:
    with _card(_("Lumbung needs a password")):
        say(_("Other devices can reach this dashboard, so it shows no data until it has one."))
        say(_("Stop Lumbung and start it with this command, which asks you to choose a password:"))
        st.code(f"{_starter()} --host", language=None)
        note(
            _(
                "If you start it another way, put the password in the environment variable {name}.",
                name=access.PASSWORD_VARIABLE,
            )
        )


def _sign_in() -> None:
    waiting = access.GUARD.seconds_to_wait() > 0
    token = access.GUARD.sign_in(st.session_state["gate:password"])
    st.session_state[COOKIE] = token
    st.session_state["gate:wrong"] = token is None and not waiting


def _ask_for_password() -> None:
    guard_connection()
    with _card("Lumbung"):
        with st.form("gate", clear_on_submit=True, border=False):
            st.text_input(
                _("Password"), type="password", key="gate:password", autocomplete="current-password"
            )
            st.form_submit_button(_("Sign in"), type="primary", on_click=_sign_in)
        if st.session_state.pop("gate:wrong", False):
            st.error(plain(_("That is not the password.")))
        if seconds := math.ceil(access.GUARD.seconds_to_wait()):
            st.warning(
                plain(_("Too many wrong tries. Wait {seconds} s, then try again.", seconds=seconds))
            )
        note(_("The password was chosen on the computer where Lumbung runs."))
