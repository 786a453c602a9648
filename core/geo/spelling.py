"""How Indonesian addresses are abbreviated, and one key for all the ways to write a name."""

import re
import unicodedata

from .gazetteer import DISTRICT, PROVINCE, REGENCY, VILLAGE


def _short_for(table: str) -> dict[str, str]:
    entries = (entry.split() for entry in table.split(","))
    return {short: full for full, *shorts in entries for short in shorts}


# Applied to the gazetteer's names and to what is typed alike, so a wrong guess here loses nothing.
WORDS = _short_for(
    "kecamatan kec kcmt kecamtn, kabupaten kab kabupt, kelurahan kel klh, desa ds des,"
    "provinsi prov propinsi prop, kota kodya kotamadya kotamadia kt, kampung kp kmp kpg,"
    "dusun dsn, jalan jl jln jalanan, gang gg, nomor no nomer nmr, tanjung tj tg tjg, gunung gn,"
    "sungai sei sungei, pondok pd pdk, kebon kb, pasar ps psr, kepulauan kep, pulau pulo,"
    "simpang sp, lubuk lb, meunasah mns, selatan sel slt sltn, timur tim tmr, barat bar brt,"
    "utara ut utr, tengah teng tgh, pusat pus pst, sumatera sumatra, jakarta jkt djakarta,"
    "yogyakarta jogja yogya jogjakarta jogya yogja jogyakarta yogjakarta djogja,"
    "1 i satu, 2 ii dua, 3 iii tiga, 4 iv empat, 5 v lima, 6 vi enam, 7 vii tujuh,"
    "8 viii delapan, 9 ix sembilan, 10 x sepuluh, 11 xi, 12 xii"
)
TITLES = {
    "provinsi": PROVINCE,
    "kabupaten": REGENCY,
    "kota": REGENCY,
    "kecamatan": DISTRICT,
    "distrik": DISTRICT,
    "kapanewon": DISTRICT,
    "kemantren": DISTRICT,
    "kelurahan": VILLAGE,
    "kalurahan": VILLAGE,
    "desa": VILLAGE,
    "gampong": VILLAGE,
    "nagari": VILLAGE,
    "pekon": VILLAGE,
}
# What follows these is the name of a street or a building, however much it looks like a town.
STREETS = frozenset(
    "jalan gang lorong tol perum perumahan komplek kompleks komp ruko rukan gedung gd cluster "  # noqa: SIM905
    "apartemen kawasan toko tk warung kios pt cv ud depan dpn belakang blk samping sebelah dekat "
    "arah".split()
)
# A hamlet is not in the gazetteer, but the name is often its village's too.
HAMLETS = frozenset({"kampung", "dusun", "dukuh", "dk", "lingkungan", "link", "lingk"})
NUMBERED = frozenset(
    {"nomor", "rt", "rw", "rtrw", "km", "blok", "kav", "lantai", "lt", "telp", "hp", "wa", "box"}
)
FILLERS = frozenset(
    {"di", "pasar", "kode", "pos", "kodepos", "alamat", "adm", "administrasi", "daerah", "city"}
    | {"regency", "indonesia", "ii", "dati", "wilayah"}
)
COMPASS = frozenset({"utara", "selatan", "timur", "barat", "tengah", "pusat", "kota"})

_TOKEN = re.compile(r"[^\W\d_]+|[0-9]+|[,;|\n()]")
_APOSTROPHES = str.maketrans("", "", "'’‘`´\u200b\u200c\u200d\ufeff\xad")


def tokens(text: str) -> list[str]:
    """Lower-case words without accents or abbreviations, numbers, and separators."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_APOSTROPHES))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = text.casefold().replace("'", "").replace("`", "")
    return [WORDS.get(token, token) for token in _TOKEN.findall(plain)]


# Spelt out again, so that "Limapuluh" and "Lima Puluh" meet.
_NUMERALS = "satu dua tiga empat lima enam tujuh delapan sembilan sepuluh"
_SPELT = {str(n): word for n, word in enumerate(_NUMERALS.split(), start=1)}


def key(words: list[str]) -> str:
    """The same for joined and split words, and for the spelling before 1972."""
    joined = "".join([_SPELT.get(word, word) for word in words if word.isalnum()])
    return joined.replace("oe", "u").replace("dj", "j").replace("tj", "c").replace("pulo", "pulau")
