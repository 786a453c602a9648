"""Each fixture was written in the format that it is named for, and is never written again."""

import shutil
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from core.network.changes import with_settings
from core.store import migrations
from core.store.archive import add_from_archive
from core.store.backups import connect
from core.store.home import FILE_NAME
from core.store.packing import unpack_table
from core.store.scenarios import Store, StoreError
from tests.reading.making import FIXTURES
from tests.store.test_store import run_sql
from tests.store.version_one import full_network
from tests.store.version_two import format_2_network
from tests.support.networks import ROOT


@pytest.fixture
def folder(tmp_path):
    shutil.copy(FIXTURES / "version-1.sqlite", tmp_path / FILE_NAME)
    return tmp_path


def dump(path):
    with closing(connect(path)) as db:
        return [*db.iterdump(), *db.execute("PRAGMA user_version")]


def stored_shipments(folder):
    query = "SELECT data FROM history JOIN contents USING (digest) WHERE name LIKE '%bound'"
    tables = [unpack_table(data) for (data,) in run_sql(folder, query)]
    return {value for table in tables for value in table["shipments"].dropna()}


def test_the_version_1_store_opens_whole(folder, cilegon):
    store = Store(folder)
    scenario = store.last_used()
    assert (scenario.name, scenario.network) == ("Everything", full_network())
    assert store.save(scenario.id, full_network(), scenario.revision) == scenario
    assert store.undo(scenario.id, scenario.revision).network == cilegon
    assert store.side_value(scenario.id, "note") == {"kept": [1, 2.5]}
    assert store.preference("language") == "id"
    (deleted,) = store.entries(deleted=True)
    assert (deleted.name, store.load(deleted.id).deleted, store.notices) == ("Deleted", True, [])


def test_the_version_2_store_and_its_download_open_whole(tmp_path):
    shutil.copy(FIXTURES / "version-2.sqlite", tmp_path / FILE_NAME)
    store = Store(tmp_path)
    scenario = store.last_used()
    assert (scenario.name, scenario.network) == ("Everything", format_2_network())
    assert store.undo(scenario.id, scenario.revision).network == full_network()
    assert store.side_value(scenario.id, "note") == {"kept": [1, 2.5]}
    assert dict(store.remembered("example")) == {"sheet": {"column": "C"}}
    (deleted,) = store.entries(deleted=True)
    assert (store.load(deleted.id).network, store.notices) == (format_2_network(), [])
    assert add_from_archive(store, (FIXTURES / "version-2.zip").read_bytes()) == ["Everything (2)"]
    assert store.last_used().network == format_2_network()


def test_shipments_that_were_blank_follow_the_new_setting_in_every_stored_state(folder):
    assert stored_shipments(folder) == {1, 4}
    network = with_settings(Store(folder).last_used().network, deliveries_per_month=8)
    assert stored_shipments(folder) == {4}
    assert set(np.unique(network.outbound.shipments)) == {4, 8}


def test_a_demand_too_small_to_plan_for_is_kept_as_it_was_typed(folder):
    with closing(connect(folder / FILE_NAME)) as db:
        migrations._rewrite(db, "customers", lambda frame: frame.assign(demand=1e-9))
    assert {c.demand for c in Store(folder).last_used().network.customers} == {1e-9}


def test_the_old_store_is_kept_as_it_was_and_never_rotated_away(folder):
    store = Store(folder)
    for number in range(6):
        store.set_preference("number", number)
    (kept,) = (folder / "backups").glob("*-format-1.sqlite")
    assert dump(kept) == dump(shutil.copy(FIXTURES / "version-1.sqlite", folder))


def test_without_a_backup_nothing_migrates(folder):
    (folder / "backups").touch()
    with pytest.raises(StoreError):
        Store(folder).last_used()
    assert (folder / FILE_NAME).read_bytes() == (FIXTURES / "version-1.sqlite").read_bytes()


def test_a_kill_halfway_loses_nothing(folder):
    before = dump(folder / FILE_NAME)
    script = """
import os, pathlib, sys
from core.store import migrations, scenarios
def halfway(db):
    db.execute("PRAGMA cache_size = 1")
    migrations._format_2(db)
    db.execute("UPDATE contents SET data = zeroblob(99999)")
    os._exit(9)
migrations.MIGRATIONS[2] = halfway
scenarios.Store(pathlib.Path(sys.argv[1])).last_used()
"""
    assert subprocess.run([sys.executable, "-c", script, folder], cwd=ROOT).returncode == 9
    assert (folder / f"{FILE_NAME}-journal").exists()
    assert dump(folder / FILE_NAME) == before
    assert Store(folder).last_used().network == full_network()


def test_an_older_copy_put_back_while_lumbung_runs_is_migrated(tmp_path):
    store = Store(tmp_path)
    store.last_used()
    shutil.copy(FIXTURES / "version-1.sqlite", tmp_path / FILE_NAME)
    assert store.last_used().network == full_network()
