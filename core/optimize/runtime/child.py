"""The inside of a worker process: read a job from the pipe, run it, write the answer back."""

import inspect
import os
import pickle
import queue
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO

from ...text.faults import InputError

CORE = __name__.rsplit(".", 3)[0]  # `core` in a checkout, `lumbung.core` when installed
PRELOADED = ".optimize.search.run"
GREETING = b"lumbung worker ready\n"


def serve() -> None:
    orders, replies = _private_pipes()
    with suppress(Exception):  # the first job that needs it reports the failure
        import_module(PRELOADED, CORE)
    jobs: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    writing = threading.Lock()

    def reply(kind: str, value: object = None) -> None:
        data = pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL)
        with writing:
            replies.write(data)
            replies.flush()

    replies.write(GREETING)
    replies.flush()
    while True:
        job, stop = jobs.get()
        hooks = {"on_progress": lambda value: reply("progress", value), "should_stop": stop.is_set}
        try:
            reply("result", _call(hooks, *pickle.loads(job)))
        except InputError as error:
            reply("refused", error.faults)
        except MemoryError:
            reply("out of memory")
        except Exception:
            reply("failed", traceback.format_exc())


def _call(hooks: dict[str, Any], reference: str, args: tuple[object, ...]) -> object:
    module, name = reference.split(":")
    function = getattr(import_module(module, CORE), name)
    wanted = inspect.signature(function).parameters
    return function(*args, **{key: hook for key, hook in hooks.items() if key in wanted})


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
