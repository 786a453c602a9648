"""The SQLite file behind the scenario store, and what happens when it fails."""

import errno
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from ..text.messages import Message, msg
from .backups import (
    Backups,
    DamagedError,
    connect,
    copy_store,
    error_code,
    format_of,
    holds_work,
    is_damage,
    is_good,
)
from .home import FILE_NAME
from .migrations import FORMAT_VERSION, migrate

# Each change is backed up, unless copying the store would slow every edit.
LARGE_BYTES, CHANGES_TO_A_LARGE_BACKUP = 10_000_000, 3


class StoreError(Exception):
    """Saved work cannot be read or written. `message` says why, and what to do."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class Database:
    """Opens the file for each transaction, so that threads and processes can share it.

    Without any work of its own, it starts from the first good one of the `earlier` stores.
    """

    def __init__(self, folder: Path, earlier: Sequence[Path] = ()) -> None:
        self.path = folder / FILE_NAME
        self.backups = Backups(self.path)
        self.notices: list[Message] = []
        self._earlier = earlier
        self._lock = threading.RLock()
        self._checked = False
        self._changes_since_backup = 0

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                if not (self._checked and self.path.exists() and self.path.stat().st_size):
                    self._prepare()
                with closing(self._connect()) as connection:
                    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    if self._version(connection) != FORMAT_VERSION:  # an older copy was put back
                        connection.execute("ROLLBACK")
                        self._prepare()
                        connection.execute("BEGIN IMMEDIATE")
                    yield connection
                    connection.execute("COMMIT")
                    changed = connection.total_changes > 0
            except (sqlite3.Error, OSError, DamagedError) as error:
                raise StoreError(self._recover(error)) from error
            if changed:
                self._changes_since_backup += 1
                self._back_up()

    def tell(self, notice: Message) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def _connect(self) -> sqlite3.Connection:
        return connect(self.path)

    def _version(self, connection: sqlite3.Connection) -> int:
        if (version := format_of(connection)) > FORMAT_VERSION:
            raise StoreError(
                msg(
                    "Your saved work in {path} comes from a newer Lumbung. It is untouched. "
                    "Update Lumbung to open it.",
                    path=str(self.path),
                )
            )
        return version

    def _prepare(self) -> None:
        self._checked = False
        self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(self._connect()) as connection:
                connection.execute("BEGIN")
                self._version(connection)
                empty = not holds_work(connection)
        except (sqlite3.Error, DamagedError) as error:
            if not is_damage(error):
                raise
            self._restore(self._set_aside())
        else:
            if empty:
                self._restore(None)
        self._migrate()
        self._checked = True
        if self.backups.are_behind():
            self._changes_since_backup = CHANGES_TO_A_LARGE_BACKUP
            self._back_up()

    def _migrate(self) -> None:
        with closing(self._connect()) as connection:
            if self._version(connection) < FORMAT_VERSION:
                connection.execute("BEGIN IMMEDIATE")
                version = self._version(connection)  # another process may have been quicker
                if 0 < version < FORMAT_VERSION:
                    self.backups.take(f"format-{version}")
                migrate(connection, version)
                connection.execute("COMMIT")

    def _back_up(self) -> None:
        """The change itself is saved, so a failure here is only a warning."""
        try:
            small = self.path.stat().st_size < LARGE_BYTES
            if small or self._changes_since_backup >= CHANGES_TO_A_LARGE_BACKUP:
                self.backups.take()
                self._changes_since_backup = 0
        except (sqlite3.Error, OSError):
            self.tell(
                msg(
                    "Your work is saved, but no backup could be made in {path}. "
                    "Check that the disk has room.",
                    path=str(self.backups.folder),
                )
            )

    def _recover(self, error: Exception) -> Message:
        if not is_damage(error):
            return self._explain(error)
        self._checked = False
        try:
            self._restore(self._set_aside())
        except (sqlite3.Error, OSError) as second:
            return self._explain(second)
        return msg("Your saved work had to be repaired. Check the figures and try again.")

    def _set_aside(self) -> Path:
        stamp = datetime.now().strftime("%Y%m%d-%H%M%S-%f")
        kept = self.path.with_name(f"scenarios-damaged-{stamp}.sqlite")
        for ending in ("-journal", ""):
            if (file := Path(f"{self.path}{ending}")).exists():
                file.rename(f"{kept}{ending}")
        return kept

    def _restore(self, damaged: Path | None) -> None:
        copies = [*self.backups.newest_first(), *self._earlier]
        if source := next(filter(is_good, copies), None):
            copy_store(source, self.path)
        if source in self._earlier and copies[0] in self._earlier and not damaged:
            self._tell_of_move(source)
        elif source:
            self.tell(
                msg(
                    "Your saved work was damaged or missing, so Lumbung restored the backup of "
                    "{time}. Check your latest changes.",
                    time=f"{datetime.fromtimestamp(source.stat().st_mtime):%d-%m-%Y %H:%M}",
                )
            )
        elif damaged or copies:
            self.tell(
                msg(
                    "Your saved work was damaged and has no good backup, so Lumbung started "
                    "afresh. To bring a scenario back, upload a file that you downloaded."
                )
            )
        if damaged:
            self.tell(msg("The damaged file is kept as {path}.", path=str(damaged)))

    def _tell_of_move(self, source: Path | None) -> None:
        self.tell(msg("Your saved work is now kept in {path}.", path=str(self.path.parent)))
        for other in self._earlier:
            if other != source:
                self.tell(
                    msg(
                        "There is other saved work in {path}. To open it, start Lumbung with "
                        "LUMBUNG_HOME set to that folder.",
                        path=str(other.parent),
                    )
                )

    def _explain(self, error: Exception) -> Message:
        code = error_code(error)
        if code == sqlite3.SQLITE_FULL or getattr(error, "errno", None) == errno.ENOSPC:
            return msg(
                "The disk is full, so this change was not saved. Earlier work is safe. "
                "Free some space and try again."
            )
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return msg("Another program is using your saved work. Close it and try again.")
        return msg(
            "Lumbung cannot use the folder {path} for saved work. Check that the disk has room and "
            "that you may write there, or set LUMBUNG_HOME to another folder.",
            path=str(self.path.parent),
        )
