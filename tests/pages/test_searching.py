"""The answer while its search goes on. The solver here waits to be stopped, so nothing is timed."""

import threading
import time
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from core.network.changes import with_demand
from core.optimize.request import Progress, Request
from core.optimize.runtime.cache import PLANS
from core.optimize.runtime.process import died
from core.optimize.solving import solve_request
from core.store.scenarios import open_store
from pages.widgets import jobs, searches
from tests.support.app import page_text, press, settle

COST = "441076050"


def screen():
    import streamlit as st

    from core.text.messages import msg
    from pages.widgets import session
    from pages.widgets.answer import current_plan, search_longer_button

    session.apply_language()
    with session.reporting(lambda problems: st.error(str(msg("{all}", all=problems)))):
        scenario = session.load_scenario()
        if plan := current_plan(scenario):
            st.markdown(f"{plan.costs.total:.0f}")
            search_longer_button(scenario.network)


def new_tab():
    return AppTest.from_function(screen, default_timeout=60).run()


@pytest.fixture
def asked(cilegon, monkeypatch):
    """The watch of each search that was started."""
    unproven = replace(solve_request(Request(cilegon)), status="feasible")
    PLANS.clear()
    watches, reported = [], threading.Semaphore(0)

    def solve(request, watch):
        watches.append(watch)
        if not request.start:
            watch.report(Progress(best=unproven))
        reported.release()
        while not watch.stopped:
            time.sleep(0.01)
        return replace(unproven, status="unknown") if request.start else unproven

    monkeypatch.setattr(searches, "solve_request", solve)
    monkeypatch.setattr(jobs.Job, "wait_briefly", lambda _: reported.acquire())
    yield watches
    for watch in watches:
        watch.stop()


def test_the_plan_shows_during_the_search_and_outlives_a_refresh_and_stop(asked):
    for tab in (new_tab(), new_tab()):
        assert COST in page_text(tab)
        assert [button.label for button in tab.button] == ["Stop"]
    press(tab, "Stop")
    tab = new_tab()
    assert COST in page_text(tab)
    assert ([button.label for button in tab.button], len(asked)) == (["Search longer"], 1)

    assert COST in page_text(tab.button[0].click().run())
    assert COST in page_text(press(new_tab(), "Stop"))


def test_an_edit_ends_the_search_for_the_old_figures(asked, cilegon):
    tab, scenario = new_tab(), open_store().last_used()
    open_store().save(scenario.id, with_demand(cilegon, {"C1": 1}), scenario.revision)
    tab.run()
    assert [watch.stopped for watch in asked] == [True, False]


def test_a_crash_is_put_in_words_and_can_be_tried_again(monkeypatch):
    def crash(request, watch):
        raise died("killed")

    PLANS.clear()
    with monkeypatch.context() as patch:
        patch.setattr(searches, "solve_request", crash)
        tab = settle(new_tab())
    assert "ended unexpectedly" in page_text(tab)
    assert COST in page_text(press(tab, "Start again"))
