"""Writes the workbook that --out names, without ever leaving half a file."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..network.network import Network
from ..text.faults import InputError
from ..text.messages import msg
from ..text.table import Table


def check_destination(file: str, sources: Sequence[str]) -> None:
    """Before the work, so that a slip of the keyboard does not cost a long solve."""
    path = Path(file).expanduser()
    if path.suffix.lower() != ".xlsx":
        raise InputError([msg("--out needs a file name that ends in .xlsx.")])
    if not path.parent.is_dir():
        problem = msg("The folder {folder} does not exist. Create it first.", folder=path.parent)
        raise InputError([problem])
    if not path.exists():
        return
    if any(source.exists() and path.samefile(source) for source in map(Path, sources)):
        raise InputError(
            [msg("--out would overwrite the input {file}. Choose another name.", file=file)]
        )
    try:
        path.open("r+b").close()  # Excel locks what it has open
    except OSError as error:
        raise _not_written(file, error) from error


def save_workbook(file: str, network: Network, tables: Sequence[Table]) -> None:
    from ..export.workbook import write_workbook

    path = Path(file).expanduser()
    draft = path.with_name(f".lumbung-{os.getpid()}.tmp")
    content = write_workbook(network, list(tables))
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise _not_written(file, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _not_written(file: str, error: OSError) -> InputError:
    problem = msg(
        "{file} could not be written ({cause}). Close it in Excel, or choose another name.",
        file=file,
        cause=error.strerror,
    )
    return InputError([problem])
