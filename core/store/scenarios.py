"""Saved scenarios: named networks, each with a history to undo and redo."""

import json
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from ..network.columns import TABLES
from ..network.network import Network
from ..reading.network_reader import read_network
from ..text.faults import InputError
from ..text.messages import Message, msg
from .database import Database, StoreError, home_folder
from .packing import changed_tables, pack, unpack

__all__ = ["ConflictError", "Entry", "Scenario", "Store", "StoreError", "open_store"]

MOST_STEPS = 100
MOST_HISTORY_BYTES = 50_000_000
LONGEST_NAME = 80
NETWORKS_IN_MEMORY = 8


class ConflictError(StoreError):
    """Another tab saved this scenario first."""


class UnreadableError(StoreError):
    """One scenario's tables are damaged, in a file that is otherwise sound."""


@dataclass(frozen=True)
class Entry:
    id: int
    name: str
    changed: datetime
    deleted: bool


@dataclass(frozen=True)
class Scenario(Entry):
    """`revision` rises whenever the network changes, by undo and redo too."""

    revision: int
    network: Network
    can_undo: bool
    can_redo: bool


def open_store() -> "Store":
    """The one store in the user's data folder, shared by every thread."""
    return _store_in(home_folder())


@cache
def _store_in(folder: Path) -> "Store":
    return Store(folder)


class Store:
    """Every method is one transaction, and raises StoreError if the disk fails it."""

    def __init__(self, folder: Path) -> None:
        self._database = Database(folder)
        self._networks: dict[frozenset[tuple[str, str]], Network] = {}

    @property
    def notices(self) -> list[Message]:
        """What the owner must be told, such as that a damaged store was set aside."""
        return self._database.notices

    def last_used(self) -> Scenario:
        """The scenario to show at the start: the Cilegon case, if there is no other."""
        query = "SELECT id FROM scenarios WHERE NOT deleted ORDER BY used DESC, id DESC"
        with self._database.transaction() as db, suppress(UnreadableError):
            if found := db.execute(query).fetchone():
                return self._load(db, found[0])
        with self._database.transaction(write=True) as db:
            for (id,) in db.execute(query).fetchall():
                try:
                    return self._load(db, id)
                except UnreadableError as error:
                    db.execute("UPDATE scenarios SET deleted = 1 WHERE id = ?", (id,))
                    self.notices.append(error.message)
            return self._create(db, "Cilegon", read_network("cilegon"))

    def use(self, id: int) -> None:
        """Make this the last used scenario, as creating or changing one also does."""
        with self._database.transaction(write=True) as db:
            _mark_used(db, id)

    def entries(self, *, deleted: bool = False) -> list[Entry]:
        query = "SELECT id, name, changed FROM scenarios WHERE deleted = ? ORDER BY id"
        with self._database.transaction() as db:
            rows = db.execute(query, (deleted,)).fetchall()
        return [Entry(id, name, datetime.fromisoformat(at), deleted) for id, name, at in rows]

    def load(self, id: int) -> Scenario:
        """Cheap while the scenario is unchanged: the same Network object comes back."""
        with self._database.transaction() as db:
            return self._load(db, id)

    def create(self, name: str, network: Network) -> Scenario:
        """A name that is taken gets a number, as in "Cilegon (2)"."""
        with self._database.transaction(write=True) as db:
            return self._create(db, name, network)

    def copy(self, id: int, name: str | None = None) -> Scenario:
        with self._database.transaction(write=True) as db:
            source = self._load(db, id)
            made = self._create(db, name or source.name, source.network)
            side = _row(db, id, "side")[0]
            db.execute("UPDATE scenarios SET side = ? WHERE id = ?", (side, made.id))
            return made

    def save(self, id: int, network: Network, revision: int) -> Scenario:
        """`revision` is the one that was edited. Saving an unchanged network adds no step."""
        with self._database.transaction(write=True) as db:
            step = _step_at(db, id, revision)
            before = _digests(db, id, step)
            changed = changed_tables(self._network(db, id, before), network)
            digests = before | _write_tables(db, network, changed)
            if digests != before:
                db.execute("DELETE FROM history WHERE scenario = ? AND step > ?", (id, step))
                self._add_step(db, id, step + 1, digests, network)
                _forget_old_steps(db, id, step + 1)
            return self._load(db, id)

    def undo(self, id: int, revision: int) -> Scenario:
        return self._move(id, revision, -1)

    def redo(self, id: int, revision: int) -> Scenario:
        return self._move(id, revision, +1)

    def rename(self, id: int, name: str) -> None:
        with self._database.transaction(write=True) as db:
            db.execute("UPDATE scenarios SET name = ? WHERE id = ?", (_free_name(db, name, id), id))

    def delete(self, id: int) -> None:
        """Nothing is erased: `restore` brings the scenario back with its history."""
        with self._database.transaction(write=True) as db:
            db.execute("UPDATE scenarios SET deleted = 1 WHERE id = ?", (id,))

    def restore(self, id: int) -> None:
        with self._database.transaction(write=True) as db:
            name = _free_name(db, _row(db, id, "name")[0], id)
            db.execute("UPDATE scenarios SET deleted = 0, name = ? WHERE id = ?", (name, id))

    def side_value(self, id: int, name: str, default: Any = None) -> Any:
        """A small JSON value kept with a scenario, outside its history."""
        with self._database.transaction() as db:
            return json.loads(_row(db, id, "side")[0]).get(name, default)

    def set_side_value(self, id: int, name: str, value: Any) -> None:
        with self._database.transaction(write=True) as db:
            side = json.loads(_row(db, id, "side")[0]) | {name: value}
            db.execute("UPDATE scenarios SET side = ? WHERE id = ?", (json.dumps(side), id))

    def preference(self, name: str, default: Any = None) -> Any:
        with self._database.transaction() as db:
            found = db.execute("SELECT value FROM preferences WHERE name = ?", (name,)).fetchone()
        return json.loads(found[0]) if found else default

    def set_preference(self, name: str, value: Any) -> None:
        with self._database.transaction(write=True) as db:
            db.execute("REPLACE INTO preferences VALUES (?, ?)", (name, json.dumps(value)))

    def _create(self, db: Connection, name: str, network: Network) -> Scenario:
        insert = "INSERT INTO scenarios (name, revision, step, changed) VALUES (?, 0, 0, '')"
        id = db.execute(insert, (_free_name(db, name, None),)).lastrowid or 0
        self._add_step(db, id, 0, _write_tables(db, network, list(TABLES)), network)
        return self._load(db, id)

    def _add_step(
        self, db: Connection, id: int, step: int, digests: dict[str, str], network: Network
    ) -> None:
        rows = [(id, step, table, digest) for table, digest in digests.items()]
        db.executemany("INSERT INTO history VALUES (?, ?, ?, ?)", rows)
        _go_to(db, id, step)
        self._networks[frozenset(digests.items())] = network

    def _move(self, id: int, revision: int, by: int) -> Scenario:
        with self._database.transaction(write=True) as db:
            step = _step_at(db, id, revision) + by
            if _digests(db, id, step):
                _go_to(db, id, step)
            return self._load(db, id)

    def _load(self, db: Connection, id: int) -> Scenario:
        name, at, deleted, revision, step = _row(db, id, "name, changed, deleted, revision, step")
        network = self._network(db, id, _digests(db, id, step))
        can_undo, can_redo = (bool(_digests(db, id, step + by)) for by in (-1, 1))
        changed = datetime.fromisoformat(at)
        return Scenario(id, name, changed, bool(deleted), revision, network, can_undo, can_redo)

    def _network(self, db: Connection, id: int, digests: dict[str, str]) -> Network:
        key = frozenset(digests.items())
        network = self._networks.pop(key, None) or _read_tables(db, id, digests)
        self._networks[key] = network  # the most recently used comes last
        for old in list(self._networks)[:-NETWORKS_IN_MEMORY]:
            del self._networks[old]
        return network


def _row(db: Connection, id: int, columns: str) -> Any:
    if row := db.execute(f"SELECT {columns} FROM scenarios WHERE id = ?", (id,)).fetchone():
        return row
    raise StoreError(msg("That scenario no longer exists. Choose another."))


def _step_at(db: Connection, id: int, revision: int) -> int:
    step, current, deleted = _row(db, id, "step, revision, deleted")
    if deleted:
        raise ConflictError(
            msg(
                "This scenario was deleted in another tab, so your last change was not saved. "
                "You can restore it under Scenarios."
            )
        )
    if current != revision:
        raise ConflictError(
            msg(
                "This scenario was changed in another tab, so your last change was not saved. "
                "Check the figures and make it again."
            )
        )
    return int(step)


def _digests(db: Connection, id: int, step: int) -> dict[str, str]:
    query = "SELECT name, digest FROM history WHERE scenario = ? AND step = ?"
    return dict(db.execute(query, (id, step)).fetchall())


def _mark_used(db: Connection, id: int) -> None:
    latest = "(SELECT max(used) + 1 FROM scenarios)"
    db.execute(f"UPDATE scenarios SET used = {latest} WHERE id = ?", (id,))


def _go_to(db: Connection, id: int, step: int) -> None:
    db.execute(
        "UPDATE scenarios SET step = ?, revision = revision + 1, changed = ? WHERE id = ?",
        (step, datetime.now(UTC).isoformat(timespec="seconds"), id),
    )
    _mark_used(db, id)


def _free_name(db: Connection, name: str, id: int | None) -> str:
    name = " ".join(name.split())[:LONGEST_NAME]
    if not name:
        raise InputError([msg("A scenario needs a name. Type one.")])
    query = "SELECT name FROM scenarios WHERE NOT deleted AND id IS NOT ?"
    taken = {other for (other,) in db.execute(query, (id,))}
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(free for free in (name, *numbered) if free not in taken)


def _write_tables(db: Connection, network: Network, tables: list[str]) -> dict[str, str]:
    packed = {table: pack(network, table) for table in tables}
    db.executemany("REPLACE INTO contents VALUES (?, ?)", packed.values())  # mends a damaged copy
    return {table: digest for table, (digest, _) in packed.items()}


def _read_tables(db: Connection, id: int, digests: dict[str, str]) -> Network:
    query = "SELECT data FROM contents WHERE digest = ?"
    rows = {table: db.execute(query, (digest,)).fetchone() for table, digest in digests.items()}
    try:
        return unpack({table: row[0] for table, row in rows.items() if row})
    except (ValueError, TypeError, zlib.error) as error:
        problem = msg(
            'The scenario "{name}" is damaged and cannot be opened. Your other scenarios are safe. '
            "To bring it back, upload a workbook that you exported.",
            name=_row(db, id, "name")[0],
        )
        raise UnreadableError(problem) from error


def _forget_old_steps(db: Connection, id: int, step: int) -> None:
    """Keep the latest steps that fit the limits, and always one to undo to."""
    oldest, size = step - MOST_STEPS, 0
    for last_used, length in db.execute(
        "SELECT max(step), length(data) FROM history JOIN contents USING (digest) "
        "WHERE scenario = ? GROUP BY digest ORDER BY 1 DESC",
        (id,),
    ).fetchall():
        size += length
        if size > MOST_HISTORY_BYTES:
            oldest = max(oldest, min(last_used + 1, step - 1))
    db.execute("DELETE FROM history WHERE scenario = ? AND step < ?", (id, oldest))
    db.execute("DELETE FROM contents WHERE digest NOT IN (SELECT digest FROM history)")
