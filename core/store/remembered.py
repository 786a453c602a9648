"""Small things worth remembering between visits, such as how a sheet was read."""

import json
from collections.abc import Iterator, MutableMapping
from typing import Any

from .database import Database

MOST_KEYS = 200


class Remembered(MutableMapping[str, Any]):
    """JSON values under one topic. The key that was set longest ago goes first."""

    def __init__(self, database: Database, topic: str) -> None:
        self._database, self._topic = database, topic

    def __getitem__(self, key: str) -> Any:
        query = "SELECT value FROM remembered WHERE topic = ? AND key = ?"
        with self._database.transaction() as db:
            found = db.execute(query, (self._topic, key)).fetchone()
        if not found:
            raise KeyError(key)
        return json.loads(found[0])

    def __setitem__(self, key: str, value: Any) -> None:
        row = self._topic, key, json.dumps(value)
        with self._database.transaction(write=True) as db:
            db.execute("REPLACE INTO remembered VALUES (?, ?, ?)", row)
            db.execute(
                "DELETE FROM remembered WHERE rowid IN (SELECT rowid FROM remembered "
                "WHERE topic = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
                (self._topic, MOST_KEYS),
            )

    def __delitem__(self, key: str) -> None:
        statement = "DELETE FROM remembered WHERE topic = ? AND key = ?"
        with self._database.transaction(write=True) as db:
            if not db.execute(statement, (self._topic, key)).rowcount:
                raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        query = "SELECT key FROM remembered WHERE topic = ? ORDER BY rowid"
        with self._database.transaction() as db:
            return iter([key for (key,) in db.execute(query, (self._topic,))])

    def __len__(self) -> int:
        return sum(1 for _ in self)
