"""The format version that an exported workbook carries as a document property."""

from ...text.faults import InputError
from ...text.messages import msg

FORMAT_VERSION = 1
VERSION_PROPERTY = "Lumbung format"


def check_version(stored: str) -> None:
    if float(stored) > FORMAT_VERSION:
        raise InputError(
            [msg("This workbook comes from a newer Lumbung. Update Lumbung to open it.")]
        )
