"""Long work on a thread, so that the page can show its progress and stop it."""

import contextvars
import math
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from itertools import count
from typing import Any, Generic, TypeVar, cast

import streamlit as st

from core.network.network import Network
from core.optimize.request import Progress, StoppedError, Watch
from core.optimize.runtime.pool import POOL, log
from core.optimize.runtime.process import WorkerError, internal_failure
from core.text.faults import InputError
from core.text.messages import _

from .language import apply_language
from .text import note, plain, show_faults

Result = TypeVar("Result")
QUICK_SECONDS = 0.7  # work that ends this soon needs no progress bar
BAR_SECONDS, PREVIEW_SECONDS = 0.3, 1.0  # between redraws
MOST_LANES_SOLVED_UNASKED = 600


def is_small(network: Network) -> bool:
    """Small networks are answered at once; large ones wait for a button."""
    return len(network.dcs) * len(network.customers) <= MOST_LANES_SOLVED_UNASKED


class Job(Generic[Result]):
    """Starts when it is made. `work` must not call Streamlit."""

    def __init__(self, inputs: Hashable, work: Callable[[Watch], Result]) -> None:
        self.inputs = inputs
        self.watch = Watch()
        self.outcome: Future[Result] = Future()
        self.began = time.monotonic()
        self.retries_before = POOL.retries

        def run() -> None:
            try:
                self.outcome.set_result(work(self.watch))
            except Exception as error:
                self.outcome.set_exception(error)

        threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True).start()

    @property
    def running(self) -> bool:
        return not self.outcome.done()

    def wait_briefly(self) -> None:
        wait([self.outcome], QUICK_SECONDS)


def _jobs() -> dict[str, Job[Any]]:
    return cast(dict[str, Job[Any]], st.session_state.setdefault("jobs", {}))


def has_job(slot: str) -> bool:
    return slot in _jobs()


def running_slots() -> list[str]:
    return [slot for slot, job in _jobs().items() if job.running]


def forget_job(slot: str) -> None:
    if job := _jobs().pop(slot, None):
        job.watch.stop()


def _solves_done(progress: Progress) -> str:
    if not progress.total:
        return _("Working…")
    return _("Working… {done} of {total}", done=progress.done, total=progress.total)


def run_job(
    slot: str,
    inputs: Hashable,
    work: Callable[[Watch], Result],
    *,
    unasked: bool,
    button: str | None = None,
    describe: Callable[[Progress], str] = _solves_done,
    seconds: float = math.inf,
    preview: Callable[[Progress], None] | None = None,
) -> Result | None:
    """The result of `work` for exactly these inputs, or None while there is none to show.

    In its place this draws the start button, the progress and Stop, or what was wrong. A slot
    holds one job: new inputs stop the old one. Work that counts no steps fills the bar over
    `seconds`. `preview` draws what is known so far, with no widgets.
    """
    jobs = _jobs()
    if slot in jobs and jobs[slot].inputs != inputs:
        forget_job(slot)
    if slot not in jobs:
        if not (unasked or start_button(slot, button or _("Calculate"))):
            return None
        jobs[slot] = Job(inputs, work)
        jobs[slot].wait_briefly()
    job: Job[Result] = jobs[slot]
    if job.running:
        show_progress(slot, job, describe, seconds, preview=preview)
        return None
    if not job.outcome.exception():
        return job.outcome.result()
    if preview and job.watch.stopped:
        preview(job.watch.progress)
    if explain_failure(slot, job):
        jobs[slot] = Job(inputs, work)
        st.rerun()
    return None


def start_button(slot: str, label: str) -> bool:
    place = st.empty()
    if pressed := place.button(label, key=f"{slot}:start", type="primary"):
        place.empty()
    return pressed


def explain_failure(slot: str, job: Job[Any]) -> bool:
    """True if the owner asks for another try."""
    try:
        job.outcome.result()
    except InputError as error:
        show_faults(error.faults, _("This cannot be calculated yet."))
        return False
    except StoppedError:
        st.info(_("Stopped before there was an answer."))
    except WorkerError as error:
        st.warning(plain(error.reason), icon=":material/warning:")
    except Exception:
        log.exception("A job failed")
        st.warning(plain(internal_failure()), icon=":material/warning:")
    return st.button(_("Start again"), key=f"{slot}:again")


def show_progress(
    slot: str,
    job: Job[Any],
    describe: Callable[[Progress], str],
    seconds: float,
    *,
    preview: Callable[[Progress], None] | None = None,
    outdated: Callable[[], bool] = lambda: False,
) -> None:
    """One line that redraws itself, and the whole page once the job ends or it is `outdated`."""
    draws = count()

    @st.fragment(run_every=PREVIEW_SECONDS if preview else BAR_SECONDS)
    def line() -> None:
        apply_language()
        # The first draw is part of the page's run, and a rerun there would lose a button's press.
        if next(draws) and (not job.running or outdated()):
            st.rerun()
        progress = job.watch.progress
        elapsed = time.monotonic() - job.began
        share = min(1.0, progress.done / progress.total if progress.total else elapsed / seconds)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(share, plain(_("Stopping…") if job.watch.stopped else describe(progress)))
            stop = job.watch.stop
            st.button(_("Stop"), key=f"{slot}:stop", icon=":material/stop:", on_click=stop)
        if POOL.retries > job.retries_before:
            note(_("A calculation ended unexpectedly, so it was started again."))
        if preview:
            preview(progress)

    line()
