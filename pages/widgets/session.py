"""The scenario that this browser tab shows, and how its changes reach the store."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from itertools import islice
from typing import ParamSpec, cast

import streamlit as st

from core.network.checks.tenfold import tenfold_changes
from core.network.network import Network
from core.optimize.runtime.process import WorkerError
from core.store.scenarios import Scenario, StoreError, open_store
from core.text.faults import InputError
from core.text.messages import _, msg

from .connection import guard_connection
from .language import apply_language
from .text import bullets, plain, show_faults

Arguments = ParamSpec("Arguments")
MOST_LEAPS = 3

_saving = ContextVar("saving", default=True)


def load_scenario() -> Scenario:
    """The one in the address, or else this tab's, or else the one used last."""
    store, before = open_store(), st.session_state.get("scenario")
    asked = st.query_params.get("scenario", "")
    wanted = [int(asked)] if asked.isdecimal() and len(asked) < 12 else []
    for id in wanted + ([before.id] if before else []):
        with suppress(StoreError):
            if not (scenario := store.load(id)).deleted:
                return _show(scenario)
    return _show(store.last_used())


def shown() -> Scenario:
    """What the owner is looking at. Saving over any later revision is refused."""
    return cast(Scenario, st.session_state["scenario"])


def _show(scenario: Scenario) -> Scenario:
    st.session_state["scenario"] = scenario
    if st.query_params.get("scenario") != str(scenario.id):
        st.query_params["scenario"] = str(scenario.id)
    return scenario


def save(network: Network) -> bool:
    """False if it could not be saved; the page then says why."""
    if not _saving.get():
        return True
    before = shown()
    try:
        after = _show(open_store().save(before.id, network, before.revision))
    except StoreError as error:
        _report([error.message])
        return False
    leaps = list(islice(tenfold_changes(before.network, network), MOST_LEAPS))
    st.session_state["leaps"] = (after.id, after.revision), leaps
    return True


@contextmanager
def without_saving() -> Iterator[None]:
    """To find out whether a change would be accepted."""
    token = _saving.set(False)
    try:
        yield
    finally:
        _saving.reset(token)


def show_leaps() -> None:
    """Tenfold changes made by the last edit."""
    revision, leaps = st.session_state.get("leaps", (None, []))
    if leaps and revision == (shown().id, shown().revision):
        st.warning(bullets(leaps) if len(leaps) > 1 else plain(leaps[0]), icon=":material/warning:")


def create_scenario(name: str, network: Network) -> Scenario:
    return _show(open_store().create(name, network))


def switch_scenario(id: int) -> None:
    open_store().use(id)
    _show(open_store().load(id))


def step_history(*, forward: bool) -> None:
    store = open_store()
    _show((store.redo if forward else store.undo)(shown().id, shown().revision))


def notify(message: object) -> None:
    """A short confirmation, shown when the page is next drawn."""
    st.session_state.setdefault("confirmations", []).append(message)


def _report(problems: list[object]) -> None:
    st.session_state["problems"] = problems


def forget_problems() -> None:
    st.session_state.pop("problems", None)


def show_notices() -> None:
    guard_connection()
    for message in st.session_state.pop("confirmations", []):
        st.toast(plain(message))
    if notices := open_store().notices:
        st.warning(" ".join(map(plain, notices)), icon=":material/warning:")
        st.button(_("I have read this"), on_click=notices.clear)
    if problems := st.session_state.get("problems"):
        show_faults(problems, _("That did not work. Your saved data has not changed."))


@contextmanager
def reporting(report: Callable[[list[object]], None] = _report) -> Iterator[None]:
    """Turns any failure into words, so that the owner never sees a traceback."""
    try:
        yield
    except InputError as error:
        report(list(error.faults))
    except StoreError as error:
        report([error.message])
    except WorkerError as error:
        report([error.reason])
    except Exception:
        logging.getLogger("lumbung").exception("A screen failed")
        report([msg("Lumbung ran into a fault of its own. Undo your last change, or reload.")])


def callback(action: Callable[Arguments, object]) -> Callable[Arguments, None]:
    """For `on_click` and `on_change`, which run before the page has set anything up."""

    @wraps(action)
    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        apply_language()
        forget_problems()
        with reporting():
            action(*args, **kwargs)

    return guarded
