"""One worker process, as its parent sees it.

It is a plain subprocess over pipes. `multiprocessing` would import `__main__` again, which
Streamlit replaces and which users' scripts do not guard.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, TypeVarTuple, cast

from ...text.faults import InputError
from ...text.messages import Message, msg
from ..request import StoppedError
from . import child, entry_points

T = TypeVar("T")
Args = TypeVarTuple("Args")

POLL_SECONDS = 0.05
STOP_GRACE_SECONDS = 0.8
OVERRUN_SHARE = 0.08


class WorkerError(Exception):
    """A job gave no answer. `reason` is for the user and `detail` for the log."""

    def __init__(self, reason: Message, detail: str = "") -> None:
        super().__init__(reason, detail)
        self.reason, self.detail = reason, detail

    def __str__(self) -> str:
        return str(self.reason)


class WorkerDiedError(WorkerError):
    """The process ended by itself or was killed from outside, so a second try may work."""


class DeadlineError(WorkerError):
    """The job overran its time limit, and its process was killed."""


@dataclass(frozen=True)
class Job(Generic[T, *Args]):
    """`function` travels by name, so it must stand at the top level of a module.

    `arguments` is given the seconds that are left once a worker is ready.
    """

    function: Callable[[*Args], T]
    arguments: Callable[[float], tuple[*Args]]
    time_limit: float
    on_progress: Callable[[Any], None]
    should_stop: Callable[[], bool]
    asked_at: float = field(default_factory=time.monotonic)

    def seconds_left(self) -> float:
        """A slow start or a retry counts against the limit, but never takes more than half."""
        return max(self.time_limit - (time.monotonic() - self.asked_at), self.time_limit / 2)


def internal_failure() -> Message:
    return msg("The calculation failed because of a fault in Lumbung. Your data is unchanged.")


def died(detail: str) -> WorkerDiedError:
    return WorkerDiedError(
        msg("The calculation ended unexpectedly. Close other programs to free memory, then retry."),
        detail,
    )


def _command() -> list[str]:
    home = Path(__file__).resolve().parents[__name__.count(".")]
    paths = dict.fromkeys([*(str(Path(entry).absolute()) for entry in sys.path), str(home)])
    code = (
        f"import sys; sys.path[:] = sys.argv[1:]; import {child.__name__} as child; "
        f"import {entry_points.__name__} as entry_points; child.serve(entry_points.preload)"
    )
    return [sys.executable, "-c", code, *paths]


class Worker:
    """Runs one job at a time. After a job that did not end cleanly it is no longer `alive`."""

    def __init__(self) -> None:
        try:
            # Apart from the terminal, so that Ctrl-C reaches the parent alone.
            self._process = subprocess.Popen(
                _command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise died(repr(error)) from error
        self.ready = False
        self.idle_since = time.monotonic()
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, name="lumbung-worker", daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()

    def run(self, job: Job[T, *Args], cores: int) -> T:
        """For a worker that is `ready`."""
        seconds = job.seconds_left()
        ask_at = time.monotonic() + seconds
        order = pickle.dumps((job.function, job.arguments(seconds), cores), pickle.HIGHEST_PROTOCOL)
        try:
            self._send(order)
            kind, value = self._await_answer(job, ask_at)
        except BaseException:
            self.kill()
            raise
        if kind == "result":
            return cast(T, value)
        if kind == "refused":
            raise InputError(value)
        if kind == "failed":
            raise WorkerError(internal_failure(), value)
        self.kill()
        raise died(f"{job.function.__name__}: {kind}, exit status {self._process.returncode}")

    def _await_answer(self, job: Job[T, *Args], ask_at: float) -> tuple[str, Any]:
        """The job is first asked to stop; HiGHS can overrun, so it is then killed."""
        kill_at = ask_at + max(STOP_GRACE_SECONDS, OVERRUN_SHARE * job.time_limit)
        asked = False
        while True:
            with suppress(queue.Empty):
                kind, value = self._replies.get(timeout=POLL_SECONDS)
                if kind != "progress":
                    return kind, value
                job.on_progress(value)
            now, stopped = time.monotonic(), job.should_stop()
            if stopped:
                kill_at = min(kill_at, now + STOP_GRACE_SECONDS)
            if not asked and (stopped or now > ask_at):
                asked = True
                self._send(None)
            if now > kill_at and stopped:
                raise StoppedError
            if now > kill_at:
                raise DeadlineError(msg("Time ran out before there was an answer."))

    def _send(self, order: bytes | None) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # the listener reports a worker that is gone
            pickle.dump(order, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            try:
                # Anything that Python printed while starting comes before the greeting.
                self.ready = any(line.endswith(child.GREETING) for line in pipe)
                while True:
                    self._replies.put(pickle.load(pipe))
            except Exception as error:
                self._replies.put((repr(error), None))
