"""Programs that a test starts, interrupts and ends."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.support.networks import ROOT

needs_ctrl_c = pytest.mark.skipif(os.name == "nt", reason="a test cannot press Ctrl-C on Windows")

# Programs started in the background of a shell would ignore Ctrl-C. The host's name is replaced so
# that no test asks a name server about it.
_PREAMBLE = """
import signal, socket
signal.signal(signal.SIGINT, signal.default_int_handler)
socket.gethostname = lambda: "localhost"
"""
LUMBUNG = "from core.cli.main import main; raise SystemExit(main())"


@contextmanager
def running(code, *words, cwd=ROOT, **environment):
    process = subprocess.Popen(
        [sys.executable, "-c", _PREAMBLE + code, *map(str, words)],
        cwd=cwd,
        env={**os.environ, "PYTHONPATH": str(ROOT), **environment},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def line_with(process, text):
    for line in process.stdout:
        if text in line:
            return line.strip()
    pytest.fail(f"it ended without saying {text!r}: {process.stderr.read()}")


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def children(process):
    return psutil.Process(process.pid).children(recursive=True)


def survivors(processes):
    """Ends those that outlive a few seconds, and returns them."""
    left = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            for _ in range(400):
                if process.status() == psutil.STATUS_ZOMBIE:
                    break
                psutil.wait_procs([process], timeout=0.05)
            else:
                process.kill()
                left.append(process)
    return left


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
