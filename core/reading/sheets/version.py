"""The format of Lumbung's tables, which an exported workbook carries as a document property."""

from collections.abc import Callable

import pandas as pd

from ...text.faults import InputError
from ...text.messages import msg

Frames = dict[str, pd.DataFrame]
VERSION_PROPERTY = "Lumbung format"


def to_format_2(frames: Frames) -> Frames:
    """Format 1 wrote a blank `shipments` as 1. A blank now follows `deliveries_per_month`."""
    if "settings" in frames and "deliveries_per_month" in set(frames["settings"]["setting"]):
        return frames  # the owner has added it, so a 1 is meant
    lanes = {
        name: frame.assign(shipments=frame["shipments"].mask(frame["shipments"] == 1))
        for name, frame in frames.items()
        if name in ("inbound", "outbound") and "shipments" in frame
    }
    return frames | lanes


# Each under the format that it leads to. One that has been released is never changed.
MIGRATIONS: dict[int, Callable[[Frames], Frames]] = {2: to_format_2}
FORMAT_VERSION = max(MIGRATIONS)


def check_version(stored: str) -> int:
    if float(stored) > FORMAT_VERSION:
        raise InputError(
            [msg("This workbook comes from a newer Lumbung. Update Lumbung to open it.")]
        )
    return max(1, int(float(stored)))


def migrated(frames: Frames, version: int) -> Frames:
    """Tables written in format `version`, in today's. 0 is a file that Lumbung did not write."""
    for target, step in MIGRATIONS.items():
        if 0 < version < target:
            frames = step(frames)
    return frames
