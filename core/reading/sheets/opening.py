"""Tells a file's kind from its contents, whatever its name says, and opens it."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

from ...text.faults import Fault, InputError
from ...text.messages import msg
from ..limits import Budget, check_file_size
from ..reading import Reading, UnsettledError
from .encodings import decode
from .ods import ods_sheets
from .sheet import Sheet
from .text import text_sheet
from .web_page import web_page_sheet
from .xls import xls_sheets
from .xlsx import xlsx_sheets

EXTENSIONS = ("xlsx", "xlsm", "xls", "ods", "csv", "tsv", "txt", "zip")
_NOT_A_SPREADSHEET = msg("This is not a spreadsheet. Use an xlsx, xls, ods or csv file.")
_LOCKED = msg("This file is locked with a password. Save a copy without one.")


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes


def uploads_at(path: Path) -> list[Upload]:
    """A file, or the spreadsheets in a folder."""
    try:
        if not path.exists():
            raise InputError([msg("{path} does not exist. Check the name.", path=str(path))])
        files = sorted(p for p in path.iterdir() if _is_listed(p.name)) if path.is_dir() else [path]
        budget, uploads = Budget(), []
        for file in files:
            with _naming(file.name), file.open("rb") as opened:
                check_file_size(file.stat().st_size)
                uploads.append(Upload(file.name, opened.read(2**25)))  # a pipe has no size
                budget.spend_bytes(len(uploads[-1].data))
        return uploads
    except OSError:
        problem = msg(
            "{path} cannot be opened. Close it in other programs and try again.", path=str(path)
        )
        raise InputError([problem]) from None


def _is_listed(name: str) -> bool:
    """Excel's and macOS's own hidden files are not."""
    return not name.startswith(("~$", ".")) and name.lower().rpartition(".")[2] in EXTENSIONS


def open_sheets(uploads: Sequence[Upload], reading: Reading) -> list[Sheet]:
    """Every sheet that holds something, each under a name of its own."""
    budget = Budget()
    sheets: dict[str, Sheet] = {}
    for upload in uploads:
        with _naming(upload.name):
            found = [sheet for sheet in _open(upload, budget, reading) if sheet.rows]
            if not found and len(uploads) == 1:
                raise InputError([msg("The file is empty. Check that it was saved.")])
        if not found:
            reading.cautions.append(
                Fault(msg("The file is empty, so it was skipped."), upload.name)
            )
        for sheet in found:
            if len(found) == 1 and re.fullmatch(r"(?i)(sheet|lembar) ?\d*", sheet.name):
                sheet.name = upload.name
            while sheet.name in sheets:
                sheet.name += f" ({upload.name})"
            sheets[sheet.name] = sheet
    reading.memory.recognise(list(sheets.values()))
    return list(sheets.values())


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(replace(f, table=f.table or file) for f in error.faults) from None


def _open(upload: Upload, budget: Budget, reading: Reading, *, nested: bool = False) -> list[Sheet]:
    data = upload.data
    check_file_size(len(data))
    if data.startswith(b"PK\x03\x04"):
        with _refusing_damage(), ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive, budget)
            names = archive.namelist()
            if "xl/workbook.xml" in names:
                return xlsx_sheets(data, archive, budget)
            if "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
                return ods_sheets(archive, budget)
            members = [name for name in names if _is_listed(PurePosixPath(name).name)]
            if nested or not members:
                raise InputError([_NOT_A_SPREADSHEET])
            files = (Upload(PurePosixPath(name).name, archive.read(name)) for name in members)
            return [s for file in files for s in _open(file, budget, reading, nested=True)]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError([_LOCKED])
        with _refusing_damage():
            return xls_sheets(data, budget)
    budget.spend_sheet()
    text = decode(data, upload.name, reading)
    if re.match(r"\s*<(\?xml|!|html|head|body|meta|style|table|div)", text, re.IGNORECASE):
        if not re.search(r"<t[dh][\s>]", text, re.IGNORECASE):
            raise InputError([_NOT_A_SPREADSHEET])
        with _refusing_damage():
            return [web_page_sheet(upload.name, text, budget)]
    return [text_sheet(upload.name, text, budget)]


def _check_archive(archive: ZipFile, budget: Budget) -> None:
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError([_LOCKED])
    budget.spend_bytes(sum(member.file_size for member in archive.infolist()))
    if archive.testzip():  # which also shows that the stated sizes are true
        raise ValueError("a member fails its checksum")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, UnsettledError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library has its own, and a Rust panic is no Exception
        problem = msg(
            "This file is damaged or locked, and cannot be opened. "
            "Open it in Excel and save it again as xlsx."
        )
        raise InputError([problem]) from error
