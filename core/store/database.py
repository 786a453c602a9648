"""The SQLite file behind the scenario store: its format, and what happens when it fails."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from ..text.messages import Message, msg

FORMAT_VERSION = 1
FILE_NAME = "scenarios.sqlite"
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
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class StoreError(Exception):
    """Saved work cannot be read or written. `message` says why, and what to do."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class DamagedError(Exception):
    """The file opens, but its contents are not what was written."""


def home_folder() -> Path:
    chosen = os.environ.get("LUMBUNG_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("Lumbung", appauthor=False)


class Database:
    """Opens the file for each transaction, so that threads and processes can share it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.notices: list[Message] = []
        self._lock = threading.RLock()
        self._checked = False

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                if not self._checked or not self.path.exists():
                    self._prepare()
                with closing(self._connect()) as connection:
                    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    self._version(connection)
                    yield connection
                    connection.execute("COMMIT")
            except (sqlite3.Error, OSError, DamagedError) as error:
                if _is_damage(error):
                    self._checked = False
                    raise StoreError(self._set_aside()) from error
                raise StoreError(self._explain(error)) from error

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, timeout=10, isolation_level=None)

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise StoreError(
                msg(
                    "Your saved work in {path} comes from a newer Lumbung. It is untouched. "
                    "Update Lumbung to open it.",
                    path=str(self.path),
                )
            )
        return version

    def _prepare(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._check_or_create()
        except (sqlite3.Error, DamagedError) as error:
            if not _is_damage(error):
                raise
            self._set_aside()
            self._check_or_create()
        self._checked = True

    def _check_or_create(self) -> None:
        with closing(self._connect()) as connection:
            if self._version(connection) == 0:
                connection.execute("BEGIN IMMEDIATE")
                if self._version(connection) == 0:  # unless another process was quicker
                    if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                        raise DamagedError
                    for statement in _SCHEMA:
                        connection.execute(statement)
                connection.execute("COMMIT")
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            whole = tables >= {"scenarios", "history", "contents", "preferences"}
            if not whole or connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise DamagedError

    def _set_aside(self) -> Message:
        stamp = datetime.now().strftime("%Y%m%d-%H%M%S-%f")
        kept = self.path.with_name(f"scenarios-damaged-{stamp}.sqlite")
        try:
            for ending in ("-journal", ""):
                if (file := Path(f"{self.path}{ending}")).exists():
                    file.rename(f"{kept}{ending}")
        except OSError as error:
            raise StoreError(self._explain(error)) from error
        notice = msg(
            "Your saved work was damaged, so Lumbung started afresh. The damaged file is kept as "
            "{path}. To bring a scenario back, upload a workbook that you exported.",
            path=str(kept),
        )
        self.notices.append(notice)
        return notice

    def _explain(self, error: Exception) -> Message:
        if _code(error) == sqlite3.SQLITE_FULL or getattr(error, "errno", None) == 28:
            return msg(
                "The disk is full, so this change was not saved. Earlier work is safe. "
                "Free some space and try again."
            )
        if _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return msg("Another program is using your saved work. Close it and try again.")
        return msg(
            "Lumbung cannot use the folder {path} for saved work. Check that the disk has room and "
            "that you may write there, or set LUMBUNG_HOME to another folder.",
            path=str(self.path.parent),
        )


def _code(error: Exception) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _is_damage(error: Exception) -> bool:
    codes = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return isinstance(error, DamagedError) or _code(error) in codes
