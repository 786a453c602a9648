"""Every scenario in one file, to keep elsewhere or to take to another computer."""

import io
import json
import zipfile
import zlib
from typing import Any

import pandas as pd

from ..network.build import build_network
from ..network.network import Network
from ..network.tables import to_tables
from ..reading.sheets.version import FORMAT_VERSION, migrated
from ..text.faults import InputError
from ..text.messages import msg
from .packing import ALWAYS_STORED, as_columns
from .scenarios import Store

MEMBER = "lumbung-scenarios.json"
MOST_BYTES = 200_000_000  # unpacked
MOST_SCENARIOS = 1000


def write_archive(store: Store) -> bytes:
    """Each scenario as it stands, without its undo history."""
    scenarios = [
        {
            "name": entry.name,
            "tables": {
                name: as_columns(frame)
                for name, frame in to_tables(store.load(entry.id).network).items()
            },
            "side": store.side_values(entry.id),
        }
        for entry in store.entries()
    ]
    text = json.dumps({"format": FORMAT_VERSION, "scenarios": scenarios}, separators=(",", ":"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MEMBER, text)
    return file.getvalue()


def add_from_archive(store: Store, data: bytes) -> list[str]:
    """The names of those added. Nothing is overwritten, and one already here is not added again."""
    scenarios = _read(data)
    here = {(entry.name, store.load(entry.id).network.fingerprint) for entry in store.entries()}
    return [
        store.create(name, network, side).name
        for name, network, side in scenarios
        if (name, network.fingerprint) not in here
    ]


def _read(data: bytes) -> list[tuple[str, Network, dict[str, Any]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.getinfo(MEMBER).file_size > MOST_BYTES:
                raise _too_large()
            with archive.open(MEMBER) as member:
                content = json.loads(member.read(MOST_BYTES))
        if content["format"] > FORMAT_VERSION:
            raise InputError(
                [msg("This file comes from a newer Lumbung. Update Lumbung to open it.")]
            )
        if len(content["scenarios"]) > MOST_SCENARIOS:
            raise _too_large()
        return [_scenario(entry, content["format"]) for entry in content["scenarios"]]
    except InputError:
        raise
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
        *(ValueError, LookupError, TypeError, AttributeError),
    ) as error:
        problem = msg(
            'This file is damaged, or did not come from "Download all scenarios". '
            "A spreadsheet is opened under Upload."
        )
        raise InputError([problem]) from error


def _scenario(entry: Any, version: int) -> tuple[str, Network, dict[str, Any]]:
    if not (ALWAYS_STORED.issubset(entry["tables"]) and entry["name"].strip()):
        raise ValueError("a part is missing")
    frames = {name: pd.DataFrame(columns) for name, columns in entry["tables"].items()}
    return entry["name"], build_network(migrated(frames, version)), dict(entry["side"])


def _too_large() -> InputError:
    return InputError([msg("This file holds too much to open. Use a workbook for each scenario.")])
