"""One method on one network, in a process of its own so that its memory can be measured."""

import json
import statistics
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd

from core.network.build import build_network
from core.network.network import Network
from core.optimize.plan import OPTIMAL_GAP, Plan
from core.optimize.request import Request, Watch
from core.optimize.runtime.attempt import attempt
from core.optimize.search.run import search

from .baselines import convex_combination, multiple_choice, solve_baseline
from .generator import Kind, generate

CILEGON = Path(__file__).resolve().parents[1] / "data" / "cilegon"
CILEGON_REPEATS = 21


@dataclass(frozen=True)
class Trial:
    size: str
    kind: Kind
    seed: int
    method: str
    time_limit: float


@dataclass(frozen=True)
class Result:
    """`core_share` is processor time over clock time: under 1, other work slowed the trial."""

    cost: float | None
    bound: float | None
    gap: float | None
    seconds: float
    build_seconds: float
    first_plan_seconds: float | None
    core_share: float
    megabytes: float


def read_folder(folder: Path) -> Network:
    paths = folder.glob("*.csv")
    return build_network({p.stem: pd.read_csv(p, dtype=str, keep_default_na=False) for p in paths})


def run_trial(trial: Trial) -> Result:
    warm_up = _measure(trial, read_folder(CILEGON))
    if trial.size != "cilegon":
        dcs, customers = map(int, trial.size.split("x"))
        return _measure(trial, generate(dcs, customers, trial.kind, trial.seed))
    runs = [warm_up, *(_measure(trial, read_folder(CILEGON)) for _ in range(CILEGON_REPEATS))]
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def _measure(trial: Trial, network: Network) -> Result:
    plan_times: list[float] = []
    began, used = time.perf_counter(), time.process_time()
    plan = _solve(trial, network, plan_times)
    seconds = time.perf_counter() - began
    return Result(
        plan.total_cost,
        plan.bound,
        plan.gap,
        seconds,
        plan.seconds["build"],
        plan_times[0] - began if plan_times else None,
        (time.process_time() - used) / seconds,
        _peak_megabytes(),
    )


def _solve(trial: Trial, network: Network, plan_times: list[float]) -> Plan:
    if trial.method == "search" and trial.size == "cilegon":  # through a worker, past the cache
        return attempt(Request(network), Watch())[0]
    if trial.method == "search":
        request = Request(network, time_limit=trial.time_limit, gap=OPTIMAL_GAP)
        return search(request, lambda _: plan_times.append(time.perf_counter()))
    formulation = convex_combination if trial.method == "convex" else multiple_choice
    return solve_baseline(formulation, network, trial.time_limit, cplex=trial.method == "cplex")


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(json.dumps(asdict(run_trial(Trial(**json.loads(sys.argv[1]))))))
