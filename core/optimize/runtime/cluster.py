"""Puts batches on a Dask cluster. Needs the `dask` extra, here and on the cluster's workers."""

import importlib
import uuid
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from ...text.faults import InputError
from ...text.messages import msg
from ...version import __version__
from ..request import Watch
from .batch import batches_on

CONNECT_SECONDS = 10


class _ClusterWatch(Watch):
    """Stop travels through the scheduler, as a named event."""

    def __init__(self, name: str, client: Any = None) -> None:
        super().__init__()
        self._name, self._client = name, client

    def __reduce__(self) -> tuple[type["_ClusterWatch"], tuple[str]]:
        return _ClusterWatch, (self._name,)

    def _event(self) -> Any:
        from distributed import Event, get_client

        return Event(self._name, self._client or get_client())

    def stop(self) -> None:
        self._event().set()

    @property
    def stopped(self) -> bool:
        try:
            return bool(self._event().is_set())
        except Exception:  # a closing worker loses its connection; the time limit still holds
            return False


class _Cluster:
    """Each task borrows a solver process on its own machine, so deadlines hold there too."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self.executor: Executor = client.get_executor(pure=False, retries=1)

    def width(self, lanes: int) -> int:
        return 2 * max(1, int(sum(self._client.nthreads().values())))  # one waits, to hide latency

    def new_watch(self) -> Watch:
        return _ClusterWatch(f"lumbung-stop-{uuid.uuid4()}", self._client)


def _check_installed(client: Any, address: str) -> None:
    package = __name__.rsplit(".", 3)[0]

    def version() -> object:  # nested, so that it travels whole to a worker that lacks Lumbung
        try:
            return getattr(importlib.import_module(package), "__version__", None)
        except ImportError:
            return None

    if set(client.run(version).values()) != {__version__}:
        problem = msg(
            "Install Lumbung {version} on every worker of the cluster at {address}, "
            "in the same way as here.",
            version=__version__,
            address=address,
        )
        raise InputError([problem])


@contextmanager
def on_cluster(address: str) -> Iterator[None]:
    """Within this block, batches run on the cluster whose scheduler is at `address`."""
    try:
        from distributed import Client
    except ImportError as error:
        problem = msg('--scheduler needs Dask. Install Lumbung with: pip install ".[dask]"')
        raise InputError([problem]) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        problem = msg("No Dask scheduler answers at {address}. Check the address.", address=address)
        raise InputError([problem]) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError as error:
            problem = msg("The cluster at {address} has no workers. Start one.", address=address)
            raise InputError([problem]) from error
        _check_installed(client, address)
        with batches_on(_Cluster(client)):
            yield
