"""Long work on a thread, so that the page can show its progress and stop it."""

import contextvars
import math
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import streamlit as st

from core.network.network import Network
from core.optimize.request import Progress, StoppedError, Watch
from core.text.faults import InputError
from core.text.messages import _

from .language import apply_language
from .text import plain, show_faults

Result = TypeVar("Result")
QUICK_SECONDS = 0.7  # work that ends this soon needs no progress bar
MOST_LANES_SOLVED_UNASKED = 600


def is_small(network: Network) -> bool:
    """Small networks are answered at once; large ones wait for a button."""
    return len(network.dcs) * len(network.customers) <= MOST_LANES_SOLVED_UNASKED


@dataclass
class Job:
    inputs: Hashable
    watch: Watch
    outcome: Future[Any]
    began: float = field(default_factory=time.monotonic)


def _start(inputs: Hashable, work: Callable[[Watch], Any]) -> Job:
    job = Job(inputs, Watch(), Future())

    def run() -> None:
        try:
            job.outcome.set_result(work(job.watch))
        except Exception as error:
            job.outcome.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True).start()
    return job


def _jobs() -> dict[str, Job]:
    return cast(dict[str, Job], st.session_state.setdefault("jobs", {}))


def forget_job(slot: str) -> None:
    if job := _jobs().pop(slot, None):
        job.watch.stop()


def finished_job(slot: str, inputs: Hashable) -> Any:
    """The result for these inputs if there is one already, else None. Starts nothing."""
    job = _jobs().get(slot)
    done = job and job.inputs == inputs and job.outcome.done() and not job.outcome.exception()
    return job.outcome.result() if job and done else None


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
) -> Result | None:
    """The result of `work` for exactly these inputs, or None while there is none to show.

    In its place this draws the start button, the progress and Stop, or what was wrong. A slot
    holds one job: new inputs stop the old one. `work` must not call Streamlit. Work that
    counts no steps fills the bar over `seconds`.
    """
    jobs = _jobs()
    if slot in jobs and jobs[slot].inputs != inputs:
        forget_job(slot)
    if slot not in jobs:
        if not unasked:
            place = st.empty()
            label = button or _("Calculate")
            if not place.button(label, key=f"{slot}:start", type="primary"):
                return None
            place.empty()
        jobs[slot] = _start(inputs, work)
        wait([jobs[slot].outcome], QUICK_SECONDS)
    job = jobs[slot]
    if not job.outcome.done():
        _show_progress(slot, job, describe, seconds)
        return None
    try:
        return cast(Result, job.outcome.result())
    except InputError as error:
        show_faults(error.faults, _("This cannot be calculated yet."))
    except StoppedError:
        st.info(_("Stopped before there was an answer."))
        if st.button(_("Start again"), key=f"{slot}:again"):
            jobs[slot] = _start(inputs, work)
            st.rerun()
    return None


@st.fragment(run_every=0.3)
def _show_progress(
    slot: str, job: Job, describe: Callable[[Progress], str], seconds: float
) -> None:
    apply_language()
    if job.outcome.done():
        st.rerun()
    progress = job.watch.progress
    elapsed = time.monotonic() - job.began
    share = min(1.0, progress.done / progress.total if progress.total else elapsed / seconds)
    with st.container(border=True):
        st.progress(share, plain(_("Stopping…") if job.watch.stopped else describe(progress)))
        st.button(_("Stop"), key=f"{slot}:stop", icon=":material/stop:", on_click=job.watch.stop)
