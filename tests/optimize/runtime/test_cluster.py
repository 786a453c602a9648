import socket
import sys

import pytest

from core.optimize.request import StoppedError, Watch
from core.optimize.runtime import cluster
from core.optimize.runtime.cluster import on_cluster
from core.optimize.solving import solve_batch
from core.text.faults import InputError
from tests.optimize.runtime.test_batches import COSTS, costs, demand_requests

distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")


@pytest.fixture
def local_cluster(monkeypatch):
    """Two Dask workers that talk TCP on loopback. Dask is kept from looking for a wider address."""
    monkeypatch.setattr("distributed.utils._get_ip", lambda *_, **__: "127.0.0.1")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as started:
        yield started


def solves_by_worker(local_cluster):
    return [worker.state.executed_count for worker in local_cluster.workers.values()]


def test_a_batch_runs_on_the_cluster_with_the_same_answers(cilegon, local_cluster):
    with on_cluster(local_cluster.scheduler_address):
        assert costs(solve_batch(demand_requests(cilegon))) == list(COSTS.values())
    assert sum(solves_by_worker(local_cluster)) == len(COSTS)
    assert all(solves_by_worker(local_cluster))


def test_a_batch_outlives_one_of_the_clusters_workers(cilegon, local_cluster):
    def lose_a_worker(progress):
        if progress.done == 1:
            local_cluster.sync(local_cluster.workers[0].close)

    with on_cluster(local_cluster.scheduler_address):
        plans = solve_batch(demand_requests(cilegon), Watch(lose_a_worker))
    assert costs(plans) == list(COSTS.values())


def test_stop_ends_a_batch_on_the_cluster(cilegon, local_cluster):
    watch = Watch(lambda progress: progress.done and watch.stop())
    with on_cluster(local_cluster.scheduler_address), pytest.raises(StoppedError):
        solve_batch(demand_requests(cilegon, range(30)), watch)
    assert sum(solves_by_worker(local_cluster)) < 30


def test_a_cluster_with_another_version_is_refused(local_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.1")
    refused = pytest.raises(InputError, match="Install Lumbung 0.1 on every worker")
    with refused, on_cluster(local_cluster.scheduler_address):
        pass


def test_an_address_without_a_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"), on_cluster(address):
            pass


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[dask\]"), on_cluster("tcp://127.0.0.1:0"):
        pass
