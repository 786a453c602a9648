"""The store's formats: each migration leads from the one before. SQLite's `user_version` counts.

A migration that has been released is never changed, and its format has a file in the fixtures.
"""

from collections.abc import Callable
from sqlite3 import Connection

import pandas as pd

from ..reading.sheets.version import to_format_2
from .packing import is_intact, pack, unpack_table

_SCHEMA = (
    """CREATE TABLE scenarios (
        id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, revision INTEGER NOT NULL,
        step INTEGER NOT NULL, changed TEXT NOT NULL, used INTEGER NOT NULL DEFAULT 0,
        deleted INTEGER NOT NULL DEFAULT 0, side TEXT NOT NULL DEFAULT '{}')""",
    """CREATE TABLE history (
        scenario INTEGER NOT NULL, step INTEGER NOT NULL, name TEXT NOT NULL,
        digest TEXT NOT NULL, PRIMARY KEY (scenario, step, name))""",
    "CREATE INDEX history_digest ON history (digest)",
    "CREATE TABLE contents (digest TEXT PRIMARY KEY, data BLOB NOT NULL)",
    "CREATE TABLE preferences (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)


def _create(db: Connection) -> None:
    for statement in _SCHEMA:
        db.execute(statement)


def _format_2(db: Connection) -> None:
    _rewrite(db, "inbound", lambda frame: to_format_2({"inbound": frame})["inbound"])
    _rewrite(db, "outbound", lambda frame: to_format_2({"outbound": frame})["outbound"])
    db.execute(
        """CREATE TABLE remembered (
            topic TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, UNIQUE (topic, key))"""
    )


MIGRATIONS: dict[int, Callable[[Connection], None]] = {1: _create, 2: _format_2}
FORMAT_VERSION = max(MIGRATIONS)


def migrate(db: Connection, version: int) -> None:
    """Inside the caller's transaction, so that a kill halfway leaves the old format whole."""
    for target, step in MIGRATIONS.items():
        if target > version:
            step(db)
            db.execute(f"PRAGMA user_version = {target}")


def _rewrite(db: Connection, table: str, change: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
    """Every stored state of one table: undo history and deleted scenarios too."""
    states = "SELECT DISTINCT digest FROM history JOIN contents USING (digest) WHERE name = ?"
    for (old,) in db.execute(states, (table,)).fetchall():
        (data,) = db.execute("SELECT data FROM contents WHERE digest = ?", (old,)).fetchone()
        if is_intact(old, data):  # a damaged one must not hold up the rest
            new, data = pack(change(unpack_table(data)))
            db.execute("REPLACE INTO contents VALUES (?, ?)", (new, data))
            update = "UPDATE history SET digest = ? WHERE digest = ? AND name = ?"
            db.execute(update, (new, old, table))
    db.execute("DELETE FROM contents WHERE digest NOT IN (SELECT digest FROM history)")
