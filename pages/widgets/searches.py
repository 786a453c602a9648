"""Searches for a scenario's plan. They belong to the server, so a refresh does not lose one."""

import threading
from functools import cache, partial

from core.network.network import Network
from core.optimize.plan import Plan
from core.optimize.request import Request
from core.optimize.solving import solve_request
from core.store.scenarios import Store, open_store

from .jobs import Job

MOST_KEPT = 8

_lock = threading.Lock()


class Search(Job[Plan]):
    def __init__(self, scenario: int, request: Request) -> None:
        self.scenario, self.request = scenario, request
        super().__init__(request.network.fingerprint, partial(solve_request, request))

    @property
    def best_so_far(self) -> Plan | None:
        plans = (self.watch.progress.best, self.request.start)
        found = [plan for plan in plans if plan and plan.found]
        return min(found, key=lambda plan: plan.costs.total, default=None)

    @property
    def result(self) -> Plan | None:
        """A longer search that is stopped at once still has the plan that it began from."""
        if self.running or self.outcome.exception():
            return None
        plan = self.outcome.result()
        return plan if plan.status != "unknown" else self.best_so_far or plan


@cache
def _searches(store: Store) -> dict[str, Search]:
    """By the network's fingerprint, oldest first."""
    return {}


def search_for(network: Network) -> Search | None:
    return _searches(open_store()).get(network.fingerprint)


def start_search(scenario: int, request: Request) -> Search:
    searches = _searches(open_store())
    with _lock:
        if earlier := searches.pop(request.network.fingerprint, None):
            earlier.watch.stop()
        search = searches[request.network.fingerprint] = Search(scenario, request)
        for old in list(searches)[:-MOST_KEPT]:
            searches.pop(old).watch.stop()
    return search


def stop_outdated(scenario: int, network: Network) -> None:
    """Ends the search for figures that the scenario no longer has."""
    searches = _searches(open_store())
    with _lock:
        for fingerprint, search in list(searches.items()):
            if (
                search.running
                and search.scenario == scenario
                and fingerprint != network.fingerprint
            ):
                searches.pop(fingerprint).watch.stop()
