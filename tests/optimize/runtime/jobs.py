"""Jobs that misbehave on purpose. They run in worker processes."""

import os
import time
from pathlib import Path

from core.optimize.request import Progress
from core.optimize.runtime.child import report, should_stop
from core.optimize.search.run import search
from core.text.faults import InputError
from core.text.messages import msg


def pid():
    return os.getpid()


def pid_after_a_pause():
    time.sleep(0.2)
    return os.getpid()


def meet(folder, count):
    """Returns only if `count` processes are in here at once."""
    Path(folder, str(os.getpid())).touch()
    while len(list(Path(folder).iterdir())) < count:
        assert not should_stop()
        time.sleep(0.01)
    return os.getpid()


def until_stopped():
    report(Progress(1, 2))
    while not should_stop():
        time.sleep(0.01)
    return "stopped"


def hang():
    report(Progress(done=os.getpid()))
    time.sleep(600)


def noisy():
    print("from Python", flush=True)
    os.write(1, b"from a solver's C code\n")
    return "clean"


def refuse():
    raise InputError([msg("Stop")])


def fail():
    raise ZeroDivisionError("a detail for the log")


def die(folder, times):
    deaths = len(list(Path(folder).iterdir()))
    if deaths < times:
        Path(folder, str(deaths)).touch()
        os._exit(9)
    return deaths


def solve_then_hang(request):
    report(search(request))
    time.sleep(600)


def solve_after_one_death(request):
    """The network's name is the folder that counts the deaths."""
    if request.network.total_demand > 500:
        die(request.network.settings.name, 1)
    return search(request)


def fail_above_500_units(request):
    assert request.network.total_demand <= 500
    return search(request)
