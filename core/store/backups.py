"""Copies of the store, in a folder beside it: the last few edits, and the last few days."""

import os
import re
import sqlite3
import time
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from .migrations import FORMAT_VERSION
from .packing import is_intact

LATEST_KEPT, DAYS_KEPT = 3, 4
# A serial number orders them, because a laptop's clock may be wrong. One with a label is kept.
_NAME = re.compile(r"(?P<serial>\d+)-(?P<day>\d{8})(?P<label>-[\w-]+)?\.sqlite")
_TABLES = {"scenarios", "history", "contents", "preferences"}


class DamagedError(Exception):
    """The file opens, but its contents are not what was written."""


def error_code(error: Exception) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def is_damage(error: Exception) -> bool:
    codes = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return isinstance(error, DamagedError) or error_code(error) in codes


def connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=10, isolation_level=None)


def format_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def holds_work(db: sqlite3.Connection) -> bool:
    """Whether there is any scenario. Raises if the file is damaged."""
    tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
    if not tables:
        return False
    whole = tables >= _TABLES and format_of(db) > 0
    if not whole or db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise DamagedError
    return db.execute("SELECT 1 FROM scenarios").fetchone() is not None


def is_good(path: Path) -> bool:
    try:
        with closing(connect(path)) as db:
            return holds_work(db)
    except (sqlite3.Error, DamagedError) as error:
        if is_damage(error):
            return False
        raise


def copy_store(source: Path, target: Path) -> None:
    """In one transaction on each, so that neither is ever seen half written."""

    def give_up_if_locked(status: int, _left: int, _pages: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            error = sqlite3.OperationalError("database is locked")
            error.sqlite_errorcode = status
            raise error

    with closing(connect(source)) as old, closing(connect(target)) as new:
        old.backup(new, progress=give_up_if_locked)


class Backups:
    def __init__(self, store: Path) -> None:
        self._store = store
        self.folder = store.with_name("backups")

    def newest_first(self) -> list[Path]:
        return [self.folder / name[0] for name in self._names()]

    def are_behind(self) -> bool:
        files = self.newest_first()
        return not files or files[0].stat().st_mtime_ns < self._store.stat().st_mtime_ns

    def take(self, label: str = "") -> None:
        """A copy counts only once it is whole and has been checked."""
        self.folder.mkdir(exist_ok=True)
        draft = self.folder / f"unfinished-{os.urandom(4).hex()}"
        try:
            copy_store(self._store, draft)
            if is_good(draft):
                serial = 1 + max((int(name["serial"]) for name in self._names()), default=0)
                ending = f"-{label}" if label else ""
                draft.replace(self.folder / f"{serial:06}-{date.today():%Y%m%d}{ending}.sqlite")
                self._rotate()
        finally:
            draft.unlink(missing_ok=True)

    def table(self, digest: str) -> bytes | None:
        """An intact copy of one stored table."""
        for file in self.newest_first():
            with suppress(sqlite3.Error), closing(connect(file)) as db:
                row = db.execute("SELECT data FROM contents WHERE digest = ?", (digest,)).fetchone()
                if row and format_of(db) == FORMAT_VERSION and is_intact(digest, row[0]):
                    return bytes(row[0])
        return None

    def _names(self) -> list[re.Match[str]]:
        names = filter(None, (_NAME.fullmatch(file.name) for file in self.folder.glob("*.sqlite")))
        return sorted(names, key=lambda name: int(name["serial"]), reverse=True)

    def _rotate(self) -> None:
        names = [name for name in self._names() if not name["label"]]
        last_of_day: dict[str, re.Match[str]] = {}
        for name in names:
            last_of_day.setdefault(name["day"], name)
        kept = [*names[:LATEST_KEPT], *list(last_of_day.values())[:DAYS_KEPT]]
        with suppress(OSError):  # Windows keeps a file that is open; it goes next time
            for name in names:
                if name not in kept:
                    (self.folder / name[0]).unlink()
            for left in self.folder.glob("unfinished-*"):  # by a kill
                if time.time() - left.stat().st_mtime > 3600:
                    left.unlink()
