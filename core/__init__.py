"""Lumbung: which distribution centres to open, and how to route goods.

The names in `__all__` are the public API. Readers and solvers load on first use.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from .network.network import Network
from .optimize.plan import Model, Plan
from .optimize.request import DEFAULT_TIME_LIMIT, Request
from .text.faults import InputError
from .version import __version__

__all__ = ["InputError", "Network", "Plan", "__version__", "load_network", "solve"]


def load_network(source: str | PathLike[str], answers: Mapping[str, str] | None = None) -> Network:
    """Read a folder of CSV files, a workbook, or "cilegon" for the built-in case.

    `answers` settles the questions that an ambiguous file raises, as --answer KEY=VALUE does.
    """
    from .reading.network_reader import read_network

    return read_network(source if isinstance(source, str) else Path(source), answers)


def solve(
    network: Network | str | PathLike[str],
    *,
    model: Model = "exact",
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float | None = None,
) -> Plan:
    """The cheapest plan found within `time_limit` seconds, or the reasons why there is none."""
    from .optimize.solving import solve_request

    loaded = network if isinstance(network, Network) else load_network(network)
    return solve_request(Request(loaded, model, time_limit, gap))
