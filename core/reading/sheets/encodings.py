"""From the bytes of a text file to its characters."""

import codecs
import re
from contextlib import suppress

from ...text.faults import Fault, InputError
from ...text.messages import msg
from ..reading import Reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1251", "cp1256", "gbk", "big5", "cp932", "cp949", "cp874", "mac_roman")
# Western text has few such bytes in a row, and none of those that its code page leaves unused.
_NOT_WESTERN = re.compile("[\udc80-\udc9f\udca1-\udcff]{3}|[\udc81\udc8d\udc8f\udc90\udc9d]")
_STRAY = re.compile("[\udc80-\udcff]+")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, name: str, reading: Reading) -> str:
    text = _from_wide(data)
    if text is None:
        text = data.removeprefix(codecs.BOM_UTF8).decode("utf-8", "surrogateescape")
    sample = text[:4000]
    if len(_BINARY.findall(sample)) > len(sample) / 50 or sample.startswith("%PDF"):
        raise InputError([msg("This is not a spreadsheet. Use an xlsx, xls, ods or csv file.")])
    if _STRAY.search(text):
        text = _from_code_page(data, text, name, reading)
    return text.replace("\x00", "").rstrip("\x1a")


def _from_wide(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    sample = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        zeros, others = sample[start::2].count(0), sample[1 - start :: 2].count(0)
        if zeros > len(sample) / 3 and others < len(sample) / 10:
            return data.decode(encoding, "replace")
    return None


def _from_code_page(data: bytes, text: str, name: str, reading: Reading) -> str:
    """`text` holds each byte that is not UTF-8 as a surrogate."""
    whole = data.decode("ascii", "surrogateescape")
    strays = sum(map(len, _STRAY.findall(text)))
    mostly_utf8 = strays < sum(map(len, _STRAY.findall(whole))) / 2
    odd = _NOT_WESTERN.search(text if mostly_utf8 else whole)
    if not odd:
        reading.notes.append(Fault(msg("Letters were read as Western European text."), name))
        return _STRAY.sub(
            lambda run: run[0].encode("ascii", "surrogateescape").decode("cp1252"),
            text if mostly_utf8 else whole,
        )
    line = odd.string.count("\n", 0, odd.start())
    samples = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            samples[encoding] = data.decode(encoding).split("\n")[line].strip()[:60]
    question = msg("The file does not name its encoding. Which of these reads correctly?")
    return data.decode(
        reading.require(f"{name}.encoding", Fault(question, name, line + 1), samples)
    )
