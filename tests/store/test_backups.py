import os
import shutil
from datetime import date

import pytest

from core.store import backups, database, home
from core.store.home import FILE_NAME
from core.store.scenarios import Store, StoreError, open_store
from tests.reading.making import FIXTURES
from tests.store.test_store import demand, edit, first, run_sql, store  # noqa: F401

# ruff: noqa: F811

DAMAGE = {
    "overwritten": lambda path: path.write_bytes(b"junk" * 999),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:5000]),
    "emptied": lambda path: path.write_bytes(b""),
    "deleted": lambda path: path.unlink(),
}


def copies(folder):
    return sorted((folder / "backups").iterdir())


def said(store):
    return " ".join(map(str, store.notices))


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("restarted", [True, False])
def test_a_lost_store_comes_back_with_its_last_edit(store, first, tmp_path, damage, restarted):
    saved = edit(store, first, 70)
    DAMAGE[damage](path := tmp_path / FILE_NAME)
    damaged = path.read_bytes() if path.exists() else b""
    if restarted:
        store = Store(tmp_path)
    elif damaged:
        with pytest.raises(StoreError, match="repaired"):
            edit(store, saved, 80)
    assert store.last_used() == saved
    assert "restored the backup" in said(store)
    kept = list(tmp_path.glob("scenarios-damaged-*"))
    assert [file.read_bytes() for file in kept] == [damaged] * bool(damaged)
    assert all(str(file) in said(store) for file in kept)


def test_a_damaged_backup_is_passed_over_and_with_none_good_that_is_said(store, first, tmp_path):
    edit(store, edit(store, first, 70), 80)
    for path in (tmp_path / FILE_NAME, copies(tmp_path)[-1]):
        DAMAGE["cut short"](path)
    assert demand(Store(tmp_path).last_used()) == 70
    for path in (tmp_path / FILE_NAME, *copies(tmp_path)):
        DAMAGE["emptied"](path)
    store = Store(tmp_path)
    assert store.last_used().name == "Cilegon"
    assert "no good backup" in said(store)


def test_one_damaged_table_is_mended_from_a_backup(store, first, tmp_path):
    run_sql(tmp_path, "UPDATE contents SET data = x'00' WHERE rowid = 1")
    store = Store(tmp_path)
    assert store.last_used() == first
    assert "restored it fully" in said(store)
    shutil.rmtree(tmp_path / "backups")
    assert Store(tmp_path).last_used() == first


def test_backups_keep_the_last_edits_and_the_last_days(store, first, tmp_path, monkeypatch):
    for day in (1, 2, 3, 3, 4, 4, 5, 5, 5, 5):
        clock = type("Clock", (), {"today": lambda day=day: date(2001, 1, day)})
        monkeypatch.setattr(backups, "date", clock)
        first = edit(store, first, demand(first) + 1)
    assert [file.stem[-1] for file in copies(tmp_path)] == list("234555")


def test_a_large_store_is_backed_up_every_few_edits(store, first, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LARGE_BYTES", 0)
    for quantity in range(1, 6):
        first = edit(store, first, quantity)
    (tmp_path / FILE_NAME).unlink()
    assert demand(Store(tmp_path).last_used()) == 3


def test_a_backup_that_fails_is_said_once_and_costs_no_edit(store, first, tmp_path):
    shutil.rmtree(tmp_path / "backups")
    (tmp_path / "backups").touch()
    assert demand(edit(store, edit(store, first, 70), 80)) == 80
    assert said(store).count("no backup could be made") == 1


def test_on_windows_work_moves_from_app_data_to_the_profile(tmp_path, monkeypatch, cilegon):
    local = tmp_path / "AppData" / "Local"
    monkeypatch.delenv("LUMBUNG_HOME")
    monkeypatch.setattr(home, "WINDOWS", True)
    monkeypatch.setattr(home.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(home, "_data_folder", lambda: local / "Lumbung")
    Store(local / "Lumbung").create("Older", cilegon)
    os.utime(local / "Lumbung" / FILE_NAME, (1e9, 1e9))
    hidden = local / "Packages/PythonSoftwareFoundation.Python.3.12_x/LocalCache/Local/Lumbung"
    hidden.mkdir(parents=True)
    shutil.copy(FIXTURES / "version-1.sqlite", hidden / FILE_NAME)

    moved = edit_name(open_store())
    assert str(tmp_path / ".lumbung") in said(open_store())
    assert str(local / "Lumbung") in said(open_store())
    assert (hidden / FILE_NAME).read_bytes() == (FIXTURES / "version-1.sqlite").read_bytes()
    again = Store(home.home_folder(), home.earlier_stores())
    assert (again.last_used().name, again.notices) == (moved, [])


def edit_name(store):
    scenario = store.last_used()
    assert scenario.name == "Everything"
    store.rename(scenario.id, "Moved")
    return "Moved"
