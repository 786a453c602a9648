import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from benchmarks.generator import generate
from core.optimize.invoice import price_plan
from core.optimize.request import Request, StoppedError, Watch
from core.optimize.runtime import process, resources
from core.optimize.runtime.pool import Pool
from core.optimize.runtime.process import DeadlineError, Job, WorkerDiedError, WorkerError
from core.optimize.runtime.resources import CORES, usable_cores, using_cores
from core.optimize.solving import cached_plan, run_in_worker, solve_request
from core.text.faults import InputError
from tests.optimize.runtime import jobs
from tests.optimize.runtime.processes import (
    children,
    line_with,
    needs_ctrl_c,
    press_ctrl_c,
    running,
    survivors,
)
from tests.support.networks import ROOT


def run(job, *args, time_limit=60, watch=None):
    return run_in_worker(job, *args, time_limit=time_limit, watch=watch)


def stopping_at_first_news():
    watch = Watch(lambda _: watch.stop())
    return watch


def test_a_worker_is_another_process_and_stays_warm(pool):
    assert os.getpid() != pool.run(plain_job(jobs.pid)) == pool.run(plain_job(jobs.pid))


@pytest.fixture
def pool():
    """One that no earlier test's stopped job is still using."""
    with closing(Pool()) as pool:
        yield pool


def plain_job(function):
    return Job(function, lambda _: (), 60, print, bool)


def test_a_job_alone_may_use_every_core_unless_its_caller_holds_it_to_fewer(pool):
    assert pool.run(plain_job(usable_cores)) == CORES
    with using_cores(1):
        assert pool.run(plain_job(usable_cores)) == 1


def test_without_free_memory_jobs_take_turns_on_two_workers(pool, monkeypatch):
    monkeypatch.setattr(resources, "free_memory", lambda: 0)
    with ThreadPoolExecutor(6) as tabs:
        pids = set(tabs.map(lambda _: pool.run(plain_job(jobs.pid_after_a_pause)), range(6)))
    assert len(pids) <= len(pool._workers) == 2


def test_two_tabs_work_at_once(tmp_path):
    with ThreadPoolExecutor() as tabs:
        pids = set(tabs.map(lambda _: run(jobs.meet, tmp_path, 2), range(2)))
    assert len(pids) == 2


@pytest.fixture
def patience(monkeypatch):
    """On a busy machine a job that heeds Stop may not get its turn before it would be killed."""
    monkeypatch.setattr(process, "STOP_GRACE_SECONDS", 600)


def test_stop_reaches_a_job_and_not_the_next_one(tmp_path, patience):
    watch = stopping_at_first_news()
    assert run(jobs.until_stopped, watch=watch) == "stopped"
    assert (watch.progress.done, watch.progress.total) == (1, 2)
    assert run(jobs.meet, tmp_path, 1)


def test_a_job_is_asked_to_stop_at_its_time_limit(patience):
    assert run(jobs.until_stopped, time_limit=0.05) == "stopped"


def test_a_job_that_ignores_stop_is_killed():
    watch = stopping_at_first_news()
    with pytest.raises(StoppedError):
        run(jobs.hang, watch=watch)
    assert survivors([p for p in children(psutil.Process()) if p.pid == watch.progress.done]) == []


def test_a_job_that_overruns_is_killed():
    with pytest.raises(DeadlineError):
        run(jobs.hang, time_limit=0.05)


def test_waiting_counts_against_the_limit_but_leaves_half():
    def left_after(seconds):
        job = Job(jobs.pid, lambda _: (), 100, print, bool)
        return Job(jobs.pid, lambda _: (), 100, print, bool, job.asked_at - seconds).seconds_left()

    assert 60 < left_after(30) <= 70
    assert left_after(90) == 50


def test_what_a_job_prints_does_not_corrupt_its_answer():
    assert run(jobs.noisy) == "clean"


def test_bad_input_passes_through_and_a_crash_is_put_in_words(caplog):
    with pytest.raises(InputError):
        run(jobs.refuse)
    with pytest.raises(WorkerError, match="Your data is unchanged"):
        run(jobs.fail)
    assert "a detail for the log" in caplog.text


def test_a_worker_that_keeps_dying_is_tried_only_twice(tmp_path):
    with pytest.raises(WorkerDiedError, match="ended unexpectedly"):
        run(jobs.die, tmp_path, 3)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_worker_that_cannot_start_is_reported(pool, monkeypatch):
    monkeypatch.setattr(process, "_command", lambda: [sys.executable, "-c", "raise SystemExit(3)"])
    with pytest.raises(WorkerDiedError):
        pool.run(plain_job(jobs.pid))


def test_stop_returns_the_best_plan_so_far_and_does_not_cache_it():
    request = Request(generate(15, 80), time_limit=600, gap=0)
    plan = solve_request(request, stopping_at_first_news())
    bill = price_plan(request.network, plan.shipping)
    assert (bill.breaches, bill.costs.total) == ((), plan.total_cost)
    assert plan.bound <= plan.total_cost
    assert cached_plan(request) is None


def test_the_best_plan_outlives_a_solver_that_had_to_be_killed(cilegon, solve_with):
    solve_with(jobs.solve_then_hang)
    assert solve_request(Request(cilegon), stopping_at_first_news()).total_cost == 441_076_050


def test_stop_before_any_plan_says_so(cilegon):
    watch = Watch()
    watch.stop()
    plan = solve_request(Request(cilegon), watch)
    assert plan.to_dict()["reasons"] == ["Stopped before a plan was found."]
    assert (plan.status, plan.total_cost) == ("unknown", None)


def test_a_script_needs_no_main_guard_and_never_loads_the_solver(tmp_path):
    script = tmp_path / "my script.py"
    script.write_text(
        f"import sys; sys.path.append({str(ROOT)!r})\n"
        "import core\n"
        "print('once', core.solve('cilegon').total_cost, {'pyomo', 'highspy'} & set(sys.modules))\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once 441076050.0 set()\n", "")


BUSY_PARENT = """
from core.optimize.request import Watch
from core.optimize.solving import run_in_worker, warm_up
from tests.optimize.runtime.jobs import hang
warm_up(2)
watch = Watch(lambda _: print("busy", flush=True))
run_in_worker(hang, time_limit=600, watch=watch)
"""


@pytest.mark.parametrize(
    "end", [subprocess.Popen.kill, pytest.param(press_ctrl_c, marks=needs_ctrl_c)]
)
def test_no_worker_outlives_its_parent(end):
    with running(BUSY_PARENT) as parent:
        line_with(parent, "busy")
        workers = children(parent)
        end(parent)
        parent.wait(30)
    assert len(workers) >= 2
    assert survivors(workers) == []
