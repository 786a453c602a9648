"""What surrounds every screen: language, password, menu, scenario and undo."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from core.optimize.solving import warm_up
from core.store.scenarios import Scenario, open_store
from core.text.language import set_unit
from core.text.messages import Message, _, msg
from core.views import saving_bars

from . import session
from .gate import require_access
from .language import apply_language, language_switch
from .text import plain, show_faults

MENU = {
    "app.py": msg("Recommendation"),
    "pages/details.py": msg("Details"),
    "pages/data.py": msg("Your data"),
    "pages/upload.py": msg("Upload"),
    "pages/what_if.py": msg("Questions"),
    "pages/compare.py": msg("Compare"),
}
STYLE = "".join(
    path.read_text(encoding="utf-8")
    for path in (Path(__file__).with_name("frame.css"), saving_bars.STYLE)
)


@contextmanager
def page(title: Message, *, titled: bool = True) -> Iterator[Scenario]:
    """A screen's whole body goes inside this."""
    language = apply_language()
    st.set_page_config(f"{title} · Lumbung", "🌾", layout="wide")
    st.html(f"<style>{STYLE}</style>")
    require_access()
    if st.session_state.get("page") != title:
        st.session_state["page"] = title
        session.forget_problems()
    _keep_address()
    scenario = None
    with session.reporting(_show_failure):
        warm_up()
        scenario = session.load_scenario()
    if scenario is None:
        st.stop()
    set_unit(scenario.network.settings.unit)
    with session.reporting(_show_failure):
        _menu(language, title)
        _scenario_bar(scenario)
    with st.container(key="notices"):
        session.show_notices()
    if titled:
        st.title(plain(title), anchor=False)
    with session.reporting(_show_failure):
        yield scenario


def link(path: str, label: object, view: str | None = None, icon: str | None = None) -> None:
    """A link that stays with this tab's scenario."""
    address = {"scenario": str(session.shown().id)} | ({"view": view} if view else {})
    st.page_link(path, label=plain(label), icon=icon, query_params=address)


def _keep_address() -> None:
    """A link within a page leaves the browser's address as it was, and with it the old view."""
    view = st.query_params.get("view", "")
    if view and view != st.session_state.get("view asked"):
        st.query_params["view"] = view
    st.session_state["view asked"] = view


def _show_failure(problems: list[object]) -> None:
    show_faults(problems, _("This screen cannot be shown. Your saved data has not changed."))


def to_the_top(place: object) -> str:
    """A script that runs once for each new `place`, as Streamlit keeps a page's scroll."""
    main = "document.querySelector('[data-testid=stMain]')"
    return f"<script>/* {hash(place)} */ {main}?.scrollTo(0, 0)</script>"


def _menu(language: str, title: Message) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="top"):
        st.html(
            f'<span class="brand">Lumbung</span>{to_the_top(title)}'
            f"<script>document.documentElement.lang = '{language}'</script>",
            unsafe_allow_javascript=True,
            width="content",
        )
        with st.container(horizontal=True, gap=None, key="menu"):
            for path, label in MENU.items():
                link(path, label)
        language_switch()


def _scenario_bar(scenario: Scenario) -> None:
    names = {entry.id: entry.name for entry in open_store().entries()}
    # The key holds the names, because Streamlit remembers a choice by its label.
    key = f"scenario:{hash(tuple(names.items()))}"
    st.session_state[key] = scenario.id
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="scenario"):
        st.selectbox(
            _("Scenario"),
            list(names),
            format_func=names.__getitem__,
            key=key,
            on_change=session.callback(lambda: session.switch_scenario(st.session_state[key])),
            label_visibility="collapsed",
            width=260,
        )
        link("pages/scenarios.py", _("Scenarios"), icon=":material/folder_open:")
        for label, icon, forward, possible in (
            (_("Undo"), "undo", False, scenario.can_undo),
            (_("Redo"), "redo", True, scenario.can_redo),
        ):
            st.button(
                label,
                key=icon,
                icon=f":material/{icon}:",
                type="tertiary",
                disabled=not possible,
                on_click=session.callback(session.step_history),
                kwargs={"forward": forward},
            )
