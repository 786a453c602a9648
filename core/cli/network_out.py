"""Writes a network to the OUT of a command: a workbook, or a folder of CSV files."""

import csv
import io
import math
import os
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from ..network.columns import TABLES
from ..network.network import Network
from ..network.tables import to_tables
from ..text.faults import InputError
from ..text.messages import msg
from .saving import check_destination, save_workbook

_ALWAYS = ("settings", "plants", "dcs", "customers", "tariffs")


def check_network_out(out: str, sources: Sequence[str]) -> None:
    """Before the work. A folder must be new, or hold only an earlier network's tables."""
    path = Path(out).expanduser()
    if path.suffix.lower() == ".xlsx":
        check_destination(out, sources)
        return
    if not path.parent.is_dir():
        raise InputError(
            [msg("The folder {folder} does not exist. Create it first.", folder=path.parent)]
        )
    if not path.exists():
        return
    inputs = [
        folder
        for source in map(Path, filter(None, sources))
        if source.exists()
        for folder in (source, source.parent)[: 1 + (source.stem in TABLES)]
    ]
    if any(path.samefile(source) for source in inputs):
        raise InputError(
            [msg("--out would overwrite the input {file}. Choose another name.", file=out)]
        )
    ours = {f"{table}.csv" for table in TABLES}
    if not path.is_dir() or any(
        file.name not in ours and file.name[0] != "." for file in path.iterdir()
    ):
        raise InputError(
            [
                msg(
                    "{file} holds other things. Give --out a new folder, "
                    "or a name that ends in .xlsx.",
                    file=out,
                )
            ]
        )


def write_network(network: Network, out: str) -> None:
    """Reading it gives the same network."""
    path = Path(out).expanduser()
    if path.suffix.lower() == ".xlsx":
        save_workbook(out, network, ())
        return
    texts = csv_files(network)
    drafts = {name: path / f".lumbung-{os.getpid()}-{name}.tmp" for name in texts}
    try:
        path.mkdir(exist_ok=True)
        for (
            name,
            draft,
        ) in drafts.items():  # all of them first, so that a full disk mixes no two networks
            draft.write_text(texts[name], encoding="utf-8-sig", newline="")
        for name in TABLES:
            if name in drafts:
                drafts[name].replace(path / f"{name}.csv")
            else:
                (path / f"{name}.csv").unlink(missing_ok=True)
    except OSError as error:
        problem = msg(
            "{file} could not be written ({cause}). Close it in Excel, or choose another name.",
            file=out,
            cause=error.strerror,
        )
        raise InputError([problem]) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def csv_files(network: Network) -> dict[str, str]:
    """The text of each table that is in use."""
    files = {}
    for name, frame in to_tables(network).items():
        if len(frame) or name in _ALWAYS:
            columns = {str(column): list(map(_text, frame[column].tolist())) for column in frame}
            columns = {
                c: cells
                for c, cells in columns.items()
                if any(cells) or TABLES[name][c].required or not cells
            }
            file = io.StringIO()
            csv.writer(file, lineterminator="\n").writerows(
                [columns, *zip(*columns.values(), strict=True)]
            )
            files[name] = file.getvalue()
    return files


def _text(cell: object) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run such text as a formula. The reader takes the apostrophe off again.
        return f"'{cell}" if cell.lstrip("'")[:1] in tuple("=+-@") else cell
    number = float(str(cell))
    if math.isnan(number):
        return ""
    text = f"{Decimal(repr(number)).normalize():f}"
    return text + "0" * (text[-4:-3] == ".")  # 1.125 could be read as 1125, and 1.1250 cannot
