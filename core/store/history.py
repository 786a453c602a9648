"""The store's rows: scenarios, the steps of their history, and the tables that steps share."""

from datetime import UTC, datetime
from sqlite3 import Connection
from typing import Any

from ..network.network import Network
from ..network.tables import to_table
from ..text.faults import InputError
from ..text.messages import msg
from .database import StoreError
from .packing import pack

MOST_STEPS = 100
MOST_HISTORY_BYTES = 50_000_000
LONGEST_NAME = 80


class ConflictError(StoreError):
    """Another tab saved this scenario first."""


def scenario_row(db: Connection, id: int, columns: str) -> Any:
    if row := db.execute(f"SELECT {columns} FROM scenarios WHERE id = ?", (id,)).fetchone():
        return row
    raise StoreError(msg("That scenario no longer exists. Choose another."))


def step_at(db: Connection, id: int, revision: int) -> int:
    step, current, deleted = scenario_row(db, id, "step, revision, deleted")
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


def digests_at(db: Connection, id: int, step: int) -> dict[str, str]:
    query = "SELECT name, digest FROM history WHERE scenario = ? AND step = ?"
    return dict(db.execute(query, (id, step)).fetchall())


def mark_used(db: Connection, id: int) -> None:
    latest = "(SELECT max(used) + 1 FROM scenarios)"
    db.execute(f"UPDATE scenarios SET used = {latest} WHERE id = ?", (id,))


def go_to(db: Connection, id: int, step: int) -> None:
    db.execute(
        "UPDATE scenarios SET step = ?, revision = revision + 1, changed = ? WHERE id = ?",
        (step, datetime.now(UTC).isoformat(timespec="seconds"), id),
    )
    mark_used(db, id)


def free_name(db: Connection, name: str, id: int | None) -> str:
    name = " ".join(name.split())[:LONGEST_NAME]
    if not name:
        raise InputError([msg("A scenario needs a name. Type one.")])
    query = "SELECT name FROM scenarios WHERE NOT deleted AND id IS NOT ?"
    taken = {other for (other,) in db.execute(query, (id,))}
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(free for free in (name, *numbered) if free not in taken)


def write_tables(db: Connection, network: Network, tables: list[str]) -> dict[str, str]:
    packed = {table: pack(to_table(network, table)) for table in tables}
    db.executemany("REPLACE INTO contents VALUES (?, ?)", packed.values())  # mends a damaged copy
    return {table: digest for table, (digest, _) in packed.items()}


def stored_table(db: Connection, digest: str) -> bytes:
    found = db.execute("SELECT data FROM contents WHERE digest = ?", (digest,)).fetchone()
    return found[0] if found else b""


def forget_old_steps(db: Connection, id: int, step: int) -> None:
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
