"""Saved scenarios: named networks, each with a history to undo and redo."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from ..network.columns import TABLES
from ..network.network import Network
from ..reading.network_reader import read_network
from ..text.messages import Message, msg
from .database import Database, StoreError
from .history import (
    LONGEST_NAME,
    ConflictError,
    digests_at,
    forget_old_steps,
    free_name,
    go_to,
    mark_used,
    scenario_row,
    step_at,
    stored_table,
    write_tables,
)
from .home import earlier_stores, home_folder
from .packing import changed_tables, is_intact, unpack
from .remembered import Remembered

__all__ = [
    "LONGEST_NAME",
    "ConflictError",
    "Entry",
    "Scenario",
    "Store",
    "StoreError",
    "open_store",
]

NETWORKS_IN_MEMORY = 8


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
    return Store(folder, earlier_stores())


class Store:
    """Every method is one transaction, and raises StoreError if the disk fails it."""

    def __init__(self, folder: Path, earlier: Sequence[Path] = ()) -> None:
        self._database = Database(folder, earlier)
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
            mark_used(db, id)

    def entries(self, *, deleted: bool = False) -> list[Entry]:
        query = "SELECT id, name, changed FROM scenarios WHERE deleted = ? ORDER BY id"
        with self._database.transaction() as db:
            rows = db.execute(query, (deleted,)).fetchall()
        return [Entry(id, name, datetime.fromisoformat(at), deleted) for id, name, at in rows]

    def load(self, id: int) -> Scenario:
        """Cheap while the scenario is unchanged: the same Network object comes back."""
        with self._database.transaction() as db:
            return self._load(db, id)

    def create(self, name: str, network: Network, side: dict[str, Any] | None = None) -> Scenario:
        """A name that is taken gets a number, as in "Cilegon (2)"."""
        with self._database.transaction(write=True) as db:
            return self._create(db, name, network, json.dumps(side or {}))

    def copy(self, id: int, name: str | None = None) -> Scenario:
        with self._database.transaction(write=True) as db:
            source = self._load(db, id)
            return self._create(
                db, name or source.name, source.network, *scenario_row(db, id, "side")
            )

    def save(self, id: int, network: Network, revision: int) -> Scenario:
        """`revision` is the one that was edited. Saving an unchanged network adds no step."""
        with self._database.transaction(write=True) as db:
            step = step_at(db, id, revision)
            before = digests_at(db, id, step)
            changed = changed_tables(self._network(db, id, before), network)
            digests = before | write_tables(db, network, changed)
            if digests != before:
                db.execute("DELETE FROM history WHERE scenario = ? AND step > ?", (id, step))
                self._add_step(db, id, step + 1, digests, network)
                forget_old_steps(db, id, step + 1)
            return self._load(db, id)

    def undo(self, id: int, revision: int) -> Scenario:
        return self._move(id, revision, -1)

    def redo(self, id: int, revision: int) -> Scenario:
        return self._move(id, revision, +1)

    def rename(self, id: int, name: str) -> None:
        with self._database.transaction(write=True) as db:
            db.execute("UPDATE scenarios SET name = ? WHERE id = ?", (free_name(db, name, id), id))

    def delete(self, id: int) -> None:
        """Nothing is erased: `restore` brings the scenario back with its history."""
        with self._database.transaction(write=True) as db:
            db.execute("UPDATE scenarios SET deleted = 1 WHERE id = ?", (id,))

    def restore(self, id: int) -> None:
        with self._database.transaction(write=True) as db:
            name = free_name(db, scenario_row(db, id, "name")[0], id)
            db.execute("UPDATE scenarios SET deleted = 0, name = ? WHERE id = ?", (name, id))

    def side_value(self, id: int, name: str, default: Any = None) -> Any:
        """A small JSON value kept with a scenario, outside its history."""
        return self.side_values(id).get(name, default)

    def side_values(self, id: int) -> dict[str, Any]:
        with self._database.transaction() as db:
            return dict(json.loads(scenario_row(db, id, "side")[0]))

    def set_side_value(self, id: int, name: str, value: Any) -> None:
        with self._database.transaction(write=True) as db:
            side = json.loads(scenario_row(db, id, "side")[0]) | {name: value}
            db.execute("UPDATE scenarios SET side = ? WHERE id = ?", (json.dumps(side), id))

    def preference(self, name: str, default: Any = None) -> Any:
        with self._database.transaction() as db:
            found = db.execute("SELECT value FROM preferences WHERE name = ?", (name,)).fetchone()
        return json.loads(found[0]) if found else default

    def set_preference(self, name: str, value: Any) -> None:
        with self._database.transaction(write=True) as db:
            db.execute("REPLACE INTO preferences VALUES (?, ?)", (name, json.dumps(value)))

    def remembered(self, topic: str) -> Remembered:
        return Remembered(self._database, topic)

    def _create(self, db: Connection, name: str, network: Network, side: str = "{}") -> Scenario:
        insert = (
            "INSERT INTO scenarios (name, side, revision, step, changed) VALUES (?, ?, 0, 0, '')"
        )
        id = db.execute(insert, (free_name(db, name, None), side)).lastrowid or 0
        self._add_step(db, id, 0, write_tables(db, network, list(TABLES)), network)
        return self._load(db, id)

    def _add_step(
        self, db: Connection, id: int, step: int, digests: dict[str, str], network: Network
    ) -> None:
        rows = [(id, step, table, digest) for table, digest in digests.items()]
        db.executemany("INSERT INTO history VALUES (?, ?, ?, ?)", rows)
        go_to(db, id, step)
        self._networks[frozenset(digests.items())] = network

    def _move(self, id: int, revision: int, by: int) -> Scenario:
        with self._database.transaction(write=True) as db:
            step = step_at(db, id, revision) + by
            if digests_at(db, id, step):
                go_to(db, id, step)
            return self._load(db, id)

    def _load(self, db: Connection, id: int) -> Scenario:
        name, at, deleted, revision, step = scenario_row(
            db, id, "name, changed, deleted, revision, step"
        )
        network = self._network(db, id, digests_at(db, id, step))
        can_undo, can_redo = (bool(digests_at(db, id, step + by)) for by in (-1, 1))
        changed = datetime.fromisoformat(at)
        return Scenario(id, name, changed, bool(deleted), revision, network, can_undo, can_redo)

    def _network(self, db: Connection, id: int, digests: dict[str, str]) -> Network:
        key = frozenset(digests.items())
        network = self._networks.pop(key, None) or self._read_tables(db, id, digests)
        self._networks[key] = network  # the most recently used comes last
        for old in list(self._networks)[:-NETWORKS_IN_MEMORY]:
            del self._networks[old]
        return network

    def _read_tables(self, db: Connection, id: int, digests: dict[str, str]) -> Network:
        try:
            return unpack({table: self._table(db, digest) for table, digest in digests.items()})
        except ValueError as error:
            problem = msg(
                'The scenario "{name}" is damaged and cannot be opened. Your other scenarios are '
                "safe. To bring it back, upload a workbook that you exported.",
                name=scenario_row(db, id, "name")[0],
            )
            raise UnreadableError(problem) from error

    def _table(self, db: Connection, digest: str) -> bytes:
        """A table is named by its digest, so a backup's copy of it is exactly what was saved."""
        if is_intact(digest, data := stored_table(db, digest)):
            return data
        if not (copy := self._database.backups.table(digest)):
            raise ValueError("no intact copy")
        db.execute("REPLACE INTO contents VALUES (?, ?)", (digest, copy))
        self._database.tell(msg("Part of your saved work was damaged. A backup restored it fully."))
        return copy
