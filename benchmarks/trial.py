"""One method on one network, in a process of its own so that its memory can be measured."""

import json
import statistics
import sys
import time
from dataclasses import asdict, dataclass, replace

from core.network.network import Network
from core.optimize.plan import Plan
from core.optimize.request import Request
from core.optimize.runtime.resources import using_cores
from core.optimize.search.run import search

from .baselines import solve_baseline
from .families import CILEGON, FAMILIES, Family, read_folder

CILEGON_REPEATS = 11


@dataclass(frozen=True)
class Trial:
    family: str
    seed: int
    method: str
    options: str  # of HiGHS, for a baseline
    cores: int
    cpu: bool = False  # the clock is processor time, though not inside HiGHS


@dataclass(frozen=True)
class Result:
    """`gap` is proven, or over a published optimum. `cores_used` is processor over clock time."""

    cost: float | None
    gap: float | None
    seconds: float
    first_plan_seconds: float | None
    cores_used: float
    megabytes: float


def run_trial(trial: Trial) -> Result:
    family = FAMILIES[trial.family]
    if trial.cpu:
        time.perf_counter = time.process_time
    if trial.family != "cilegon":
        _measure(
            trial, replace(FAMILIES["cilegon"], time_limit=0.2), read_folder(CILEGON)
        )  # warms up
        return _measure(trial, family, family.make(trial.seed))
    runs = [_measure(trial, family, family.make(0)) for _ in range(CILEGON_REPEATS)]
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def _measure(trial: Trial, family: Family, network: Network) -> Result:
    shown: list[tuple[float, Plan]] = []

    def over_optimum(plan: Plan) -> float | None:
        return (
            plan.total_cost and family.optimum and max(plan.total_cost / family.optimum - 1, 1e-12)
        )

    def is_close() -> bool:
        return bool(shown) and (over_optimum(shown[-1][1]) or 1) <= family.gap

    began, used = time.perf_counter(), time.process_time()
    if trial.method == "search":
        request = Request(
            network, time_limit=family.time_limit, gap=None if family.optimum else family.gap
        )
        with using_cores(trial.cores):
            plan = search(request, lambda plan: shown.append((time.perf_counter(), plan)), is_close)
    else:
        plan = solve_baseline(
            trial.method, network, family.time_limit, family.gap, trial.options, trial.cores
        )
    seconds = time.perf_counter() - began
    first, cores = shown[0][0] - began if shown else None, (time.process_time() - used) / seconds
    return Result(
        plan.total_cost, over_optimum(plan) or plan.gap, seconds, first, cores, _peak_megabytes()
    )


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset) / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(json.dumps(asdict(run_trial(Trial(**json.loads(sys.argv[1]))))))
