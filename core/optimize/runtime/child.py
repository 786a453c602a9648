"""The inside of a worker process: read a job from the pipe, run it, write the answer back."""

import os
import pickle
import queue
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO

from ...text.faults import InputError
from .resources import using_cores

GREETING = b"lumbung worker ready\n"

_replies: BinaryIO | None = None
_writing = threading.Lock()
_stop = threading.Event()


def report(progress: object) -> None:
    """Send the running job's progress to whoever asked for the job."""
    _reply("progress", progress)


def should_stop() -> bool:
    """True on Stop or at the time limit. A job that does not then return is killed."""
    return _stop.is_set()


def serve(preload: Callable[[], None]) -> None:
    global _replies, _stop
    orders, _replies = _private_pipes()
    with suppress(Exception):  # the first job that needs it reports the failure
        preload()
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    _replies.write(GREETING)
    _replies.flush()
    while True:
        job, _stop = jobs.get()
        try:
            _reply("result", _call(*pickle.loads(job)))
        except InputError as error:
            _reply("refused", error.faults)
        except MemoryError:
            _reply("out of memory")
        except Exception:
            _reply("failed", traceback.format_exc())


def _call(function: Callable[..., object], args: tuple[object, ...], cores: int) -> object:
    with using_cores(cores):
        return function(*args)


def _reply(kind: str, value: object = None) -> None:
    if _replies:
        data = pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL)
        with _writing:
            _replies.write(data)
            _replies.flush()


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes off the standard streams, where a solver's log would corrupt them."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    return pipes


def _listen(orders: BinaryIO, jobs: "queue.SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    """An order is a pickled job, or None for Stop. The pipe closes however the parent ends."""
    stop = threading.Event()
    try:
        while True:
            job = pickle.load(orders)
            if job is None:
                stop.set()
            else:
                stop = threading.Event()
                jobs.put((job, stop))
    finally:
        os._exit(0)
