"""The warm workers that every solve in this process shares."""

import atexit
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from typing import ParamSpec, TypeVar

from ..request import StoppedError
from .process import POLL_SECONDS, Args, Job, Worker, WorkerDiedError, WorkerError, died
from .resources import CORES, usable_cores, workers_that_fit

P = ParamSpec("P")
T = TypeVar("T")

KEPT_WARM = 2
SPARE_SECONDS = 300.0
START_SECONDS = 120.0  # a first start on a slow laptop, under a virus scanner

log = logging.getLogger("lumbung")


class Pool:
    """Lends the first worker that is free. Its callers limit how many are out at once."""

    def __init__(self) -> None:
        self._lock = threading.Condition()
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._retirement: threading.Timer | None = None
        self._waiting_jobs = 0
        self._closed = False
        self.retries = 0

    def warm_up(self, count: int) -> None:
        with self._lock, suppress(WorkerError):  # the first job reports a worker that cannot start
            self._forget_dead()
            while len(self._workers) < count and not self._closed:
                self._start()

    def run(self, job: Job[T, *Args]) -> T:
        """A worker that dies costs one retry."""
        try:
            return self._run_once(job)
        except WorkerDiedError as error:
            log.warning("Retrying after a worker ended: %s", error.detail)
            self.retries += 1
            return self._run_once(job)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.kill()

    def _run_once(self, job: Job[T, *Args]) -> T:
        worker = self._borrow(job)
        try:
            with self._lock:
                others = len(self._workers) - len(self._idle) - 1
            return worker.run(job, min(usable_cores(), CORES - others))
        finally:
            self._take_back(worker)

    def _borrow(self, job: Job[T, *Args]) -> Worker:
        """A job is not tied to the worker started for it: a busy one is often free sooner."""
        give_up_at = time.monotonic() + START_SECONDS
        with self._lock:
            self._waiting_jobs += 1
            try:
                while not (self._closed or job.should_stop()):
                    failed_to_start = self._forget_dead()
                    if ready := [worker for worker in self._idle if worker.ready]:
                        self._idle.remove(ready[-1])
                        return ready[-1]
                    if failed_to_start or time.monotonic() > give_up_at:
                        raise died("A worker did not start.")
                    self._grow()
                    if not self._idle:  # waiting for memory, not for a start
                        give_up_at = time.monotonic() + START_SECONDS
                    self._lock.wait(POLL_SECONDS / 2)
            finally:
                self._waiting_jobs -= 1
        raise StoppedError

    def _grow(self) -> None:
        """At most doubles, so that a batch of quick solves does not start a worker on each core."""
        busy = len(self._workers) - len(self._idle)
        while len(self._idle) < min(self._waiting_jobs, max(KEPT_WARM, busy)):
            starting = sum(not worker.ready for worker in self._idle)
            if len(self._workers) >= KEPT_WARM and workers_that_fit() <= starting:
                return
            self._start()

    def _start(self) -> None:
        worker = Worker()
        self._workers.add(worker)
        self._idle.insert(0, worker)

    def _forget_dead(self) -> bool:
        """True if one of them never became ready."""
        dead = [worker for worker in self._idle if not worker.alive]
        for worker in dead:
            self._retire(worker)
        return not all(worker.ready for worker in dead)

    def _retire(self, worker: Worker) -> None:
        worker.kill()
        self._idle.remove(worker)
        self._workers.remove(worker)

    def _take_back(self, worker: Worker) -> None:
        with self._lock:
            worker.idle_since = time.monotonic()
            self._idle.append(worker)
            self._schedule_retirement()
            self._lock.notify()
        self.warm_up(1)

    def _schedule_retirement(self) -> None:
        if self._retirement is None and len(self._idle) > KEPT_WARM and not self._closed:
            self._retirement = threading.Timer(SPARE_SECONDS, self._retire_spares)
            self._retirement.daemon = True
            self._retirement.start()

    def _retire_spares(self) -> None:
        """A batch leaves a worker for each core, and each holds about 100 MB."""
        with self._lock:
            for worker in self._idle[:-KEPT_WARM]:
                if time.monotonic() - worker.idle_since >= SPARE_SECONDS:
                    self._retire(worker)
            self._retirement = None
            self._schedule_retirement()


class BatchExecutor(Executor):
    """One task for each core, on threads that never hold up the program's exit."""

    def __init__(self) -> None:
        self._cores = threading.Semaphore(CORES)

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()

        def work() -> None:
            with self._cores:
                if future.set_running_or_notify_cancel():
                    try:
                        future.set_result(fn(*args, **kwargs))
                    except BaseException as error:
                        future.set_exception(error)

        threading.Thread(target=work, name="lumbung-batch", daemon=True).start()
        return future


POOL = Pool()
atexit.register(POOL.close)

# Single jobs have turns of their own, so that they never queue behind a batch.
_single_turns = threading.Semaphore(max(4, CORES))


@contextmanager
def single_turn(should_stop: Callable[[], bool]) -> Iterator[None]:
    while not _single_turns.acquire(timeout=POLL_SECONDS):
        if should_stop():
            raise StoppedError
    try:
        yield
    finally:
        _single_turns.release()
