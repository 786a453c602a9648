"""What a word in a cell says about its row: that it was sold, cancelled, returned or only planned.

These lists save questions. They do not make a reading safe: a word that none of them knows is
asked about wherever it tells rows apart.
"""

import re
from collections.abc import Collection
from enum import Enum
from functools import lru_cache

from ..sheets.sheet import Cell, shown
from ..vocabulary import fold
from .grid import Grid
from .headers import USUAL, Role, role_of
from .synonyms import ORDERS


class Verdict(Enum):
    COUNTS = 0
    UNKNOWN = 1
    DOUBTFUL = 2
    RETURNED = 3
    CANCELLED = 4


def _any_of(listed: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(word.strip() for word in listed.split(','))})\b")


_CANCELLED = _any_of(
    "(?:di|pem)?batal(?:kan|an)?, cancel(?:l?ed|lation)?, void(?:ed)?, ditolak, rejected, gagal,"
    "failed, dihapus, deleted"
)
_RETURNED = _any_of(
    "(?:di)?retur, return(?:s|ed)?, refund(?:s|ed)?, dikembalikan, pengembalian, nota kredit,"
    "credit (?:note|memo)"
)
_RETURN_NUMBER = re.compile(r"(?:ret|rtr|rtn|rj|cn|nk)(?= ?\d)|(?:ret|rtr|rtn)\b")
_DOUBTFUL = _any_of(
    "draft, pending, hold, quot(?:e|ation), penawaran, proforma, target, budget, anggaran, plan,"
    "planned, rencana, forecast, sampel, sample, bonus, gratis, mutasi, pembelian, purchase, stok,"
    "stock, non ?aktif, tidak aktif, inactive, tutup, rusak, reject, expired, kedaluwarsa,"
    "kadaluarsa"
)
_COUNTS = _any_of(
    "selesai, complete[d]?, done, delivered, (?:ter|di)kirim, shipped, diterima, received, lunas,"
    "paid, unpaid, dibayar, invoice[d]?, faktur, penjualan, jual, terjual, sales?, sold, aktif,"
    "active,"
    "ok, approved, posted, confirmed, sukses, success, berhasil, tempo, piutang, tunai, cash,"
    "kredit,"
    "(?:di)?proses, processing, dikemas, fulfilled, aktual, actual, realisasi, overdue,"
    "cicil(?:an)?"
)
_DENIED = _any_of(
    "tidak, tdk, bukan, belum, not, non, no, sebagian, partial(?:ly)?, minta, request(?:ed)?"
)
_PAYMENT = _any_of("lunas, paid, dibayar")


@lru_cache(maxsize=8192)
def verdict_on(text: str) -> Verdict:
    folded = fold(text[:200])
    denied = bool(_DENIED.search(folded))
    if _RETURNED.search(folded) or _RETURN_NUMBER.match(folded):
        return Verdict.DOUBTFUL if denied else Verdict.RETURNED
    if _CANCELLED.search(folded):
        return Verdict.DOUBTFUL if denied or len(folded.split()) > 3 else Verdict.CANCELLED
    if _DOUBTFUL.search(folded):
        return Verdict.DOUBTFUL
    counts = _COUNTS.search(folded) and (not denied or _PAYMENT.search(folded))
    return Verdict.COUNTS if counts else Verdict.UNKNOWN


def number_verdict(text: str) -> Verdict:
    """Of a document's number, such as RET-001."""
    returned = _RETURN_NUMBER.match(fold(text[:20])) or _RETURNED.search(text[:20].lower())
    return Verdict.RETURNED if returned else Verdict.COUNTS


def demand_among(cells: Collection[Cell]) -> Cell | None:
    """The "Demand" of a column that says what each row holds: demand, a price, the stock."""
    roles = {cell: role_of(shown(cell), ORDERS) or Role("", 0) for cell in cells}
    wanted = [
        c for c, role in roles.items() if role.name in ("demand", "count") and role.rank >= USUAL
    ]
    others = {role.name for cell, role in roles.items() if cell not in wanted}
    return wanted[0] if len(wanted) == 1 and others and others <= {"price", "other"} else None


def counts_lost_sales(grid: Grid, position: int) -> bool:
    """Whether a column headed "Cancelled" holds quantities, and not just 1 and 0."""
    cancelled = verdict_on(grid.labels[position]) is Verdict.CANCELLED and grid.holds_numbers(
        position
    )
    return cancelled and not set(map(shown, grid.sample(position))) <= {"0", "1"}
