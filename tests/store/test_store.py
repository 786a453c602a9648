import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from core.network.changes import with_demand
from core.network.columns import TABLES
from core.store import history, remembered
from core.store.database import Database
from core.store.home import FILE_NAME
from core.store.scenarios import ConflictError, Store, StoreError, open_store
from core.text.faults import InputError
from tests.store.version_one import full_network
from tests.support.networks import ROOT, make_network


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


@pytest.fixture
def first(store, cilegon):
    return store.create("First", cilegon)


def edit(store, scenario, demand):
    return store.save(scenario.id, with_demand(scenario.network, {"C1": demand}), scenario.revision)


def demand(scenario):
    return scenario.network.customers[0].demand


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_new_store_holds_the_cilegon_case_under_lumbung_home(cilegon, tmp_path):
    assert open_store().last_used().network == cilegon
    assert (tmp_path / "home" / FILE_NAME).exists()


def test_a_restart_brings_back_the_scenario_last_used(store, first, tmp_path):
    store.create("Second", full_network())
    assert Store(tmp_path).last_used().network == full_network()
    edited = edit(store, first, 70)
    assert Store(tmp_path).last_used() == edited


def test_undo_and_redo_survive_a_restart_and_a_new_edit_ends_redo(store, first, tmp_path):
    latest = edit(store, edit(store, first, 70), 80)
    store = Store(tmp_path)
    back = store.undo(latest.id, latest.revision)
    assert (demand(back), back.can_undo, back.can_redo) == (70, True, True)
    start = store.undo(back.id, back.revision)
    assert (start.network, start.can_undo) == (first.network, False)
    assert store.undo(start.id, start.revision) == start
    again = store.redo(start.id, start.revision)
    assert demand(again) == 70
    assert not edit(store, again, 90).can_redo


def test_saving_an_unchanged_network_adds_no_step(store, first):
    assert store.save(first.id, first.network, first.revision) == first


def test_history_is_bounded_and_leaves_nothing_behind(store, first, tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    for quantity in range(5):
        first = edit(store, first, quantity)
    while first.can_undo:
        first = store.undo(first.id, first.revision)
    assert demand(first) == 2
    assert run_sql(tmp_path, "SELECT count(*) FROM contents") == [(len(TABLES) - 1 + 3,)]


def test_copy_rename_delete_and_restore(store, first):
    store.set_side_value(first.id, "flows", [1, 2])
    copy = edit(store, store.copy(first.id), 70)
    assert (copy.name, demand(store.load(first.id))) == ("First (2)", 62)
    assert store.side_value(copy.id, "flows") == [1, 2]
    store.delete(first.id)
    store.rename(copy.id, " First ")
    assert [entry.id for entry in store.entries(deleted=True)] == [first.id]
    store.restore(first.id)
    assert [entry.name for entry in store.entries()] == ["First (2)", "First"]
    store.rename(first.id, "x'); DROP TABLE scenarios; --")
    assert store.load(first.id).name == "x'); DROP TABLE scenarios; --"
    with pytest.raises(InputError, match="needs a name"):
        store.rename(first.id, "  ")


def test_a_stale_tab_cannot_overwrite_undo_or_revive(store, first, tmp_path):
    other_tab = Store(tmp_path)
    newer = edit(other_tab, first, 70)
    for stale in (lambda: edit(store, first, 80), lambda: store.undo(first.id, first.revision)):
        with pytest.raises(ConflictError, match="another tab"):
            stale()
    assert demand(store.load(first.id)) == 70
    other_tab.delete(first.id)
    with pytest.raises(ConflictError, match="deleted in another tab"):
        edit(store, newer, 90)


def test_of_simultaneous_saves_exactly_one_wins(first, tmp_path):
    def attempt(quantity):
        try:
            return demand(edit(Store(tmp_path), first, quantity))
        except ConflictError:
            return None

    with ThreadPoolExecutor(4) as pool:
        winners = list(filter(None, pool.map(attempt, [1, 2, 3, 4])))
    assert winners == [demand(Store(tmp_path).load(first.id))]


def test_a_process_killed_in_the_middle_of_a_save_loses_only_that_save(store, first, tmp_path):
    saved = edit(store, first, 70)
    script = f"""
import sqlite3
db = sqlite3.connect({str(tmp_path / FILE_NAME)!r}, isolation_level=None)
db.execute("PRAGMA cache_size = 1")
db.execute("BEGIN IMMEDIATE")
db.execute("UPDATE contents SET data = zeroblob(99999)")
print("half written", flush=True)
input()
"""
    size = (tmp_path / FILE_NAME).stat().st_size
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, **pipes) as process:
        assert process.stdout.readline().strip() == b"half written"
        process.kill()
    assert (tmp_path / FILE_NAME).stat().st_size > size
    restarted = Store(tmp_path)
    assert (restarted.last_used(), restarted.notices) == (saved, [])


def test_one_unreadable_scenario_does_not_cost_the_others(store, first, tmp_path):
    second = store.create("Second", full_network())
    shutil.rmtree(tmp_path / "backups")
    its_own = f"SELECT digest FROM history WHERE scenario = {second.id} AND name = 'dcs'"
    run_sql(tmp_path, f"UPDATE contents SET data = x'00' WHERE digest = ({its_own})")
    store = Store(tmp_path)
    with pytest.raises(StoreError, match="Second"):
        store.load(second.id)
    assert store.last_used().network == first.network
    assert "Second" in str(store.notices[0])
    assert [entry.name for entry in store.entries()] == ["First"]


def test_a_store_from_a_newer_version_is_left_alone(first, tmp_path):
    run_sql(tmp_path, "PRAGMA user_version = 99")
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(StoreError, match="newer Lumbung"):
        Store(tmp_path).last_used()
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_full_disk_keeps_earlier_work(store, first, monkeypatch):
    connect = Database._connect

    def without_room(database):
        connection = connect(database)
        connection.execute("PRAGMA max_page_count = 1")  # it cannot go below the present size
        return connection

    customers = [{"id": f"C{n}", "demand": n**0.5} for n in range(2000)]
    large = make_network(dcs=[{"id": "D", "investment": 1}], customers=customers)
    with monkeypatch.context() as patch:
        patch.setattr(Database, "_connect", without_room)
        with pytest.raises(StoreError, match="disk is full"):
            store.save(first.id, large, first.revision)
    assert store.load(first.id) == first
    assert store.save(first.id, large, first.revision).network == large


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="LUMBUNG_HOME"):
        Store(tmp_path / "file" / "home").last_used()


def test_what_is_remembered_outlasts_a_restart_and_the_oldest_goes_first(tmp_path, monkeypatch):
    monkeypatch.setattr(remembered, "MOST_KEYS", 2)
    store = Store(tmp_path)
    store.remembered("other")["a"] = "kept"
    for number, key in enumerate("abac"):
        store.remembered("layouts")[key] = {"column": number}
    store = Store(tmp_path)
    assert dict(store.remembered("layouts")) == {"a": {"column": 2}, "c": {"column": 3}}
    assert store.remembered("other").pop("a") == "kept"
    assert store.remembered("other").get("a") is None
