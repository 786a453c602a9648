"""The words for a measure of goods, and how one measure converts into another."""

from decimal import Decimal

from ..vocabulary import fold

PLAIN = "unit"  # stands for whichever measure the network uses
_SPELLINGS = {
    PLAIN: "units",
    "pcs": "pc piece pieces buah bh biji ea each",
    "dus": "dos kardus karton krt ktn carton cartons ctn ctns box boxes boks case cases",
    "pak": "pack packs pck",
    "bungkus": "bks",
    "karung": "sak zak sack sacks bag bags",
    "botol": "btl bottle bottles",
    "palet": "pallet pallets",
    "bal": "ball bale",
    "koli": "colly",
    "krat": "crate crates",
    "renceng": "rcg",
    "kaleng": "",
    "toples": "",
    "galon": "",
    "lusin": "lsn dozen dozens doz",
    "kodi": "",
    "gram": "gr grams",
    "kg": "kgs kilo kilogram kilograms",
    "kuintal": "kwintal",
    "ton": "tons tonne tonnes",
    "kiloton": "kt",
    "lb": "lbs pounds",
    "liter": "litre liters litres ltr",
    "m3": "cbm kubik",
}
MEASURES = {word: name for name, words in _SPELLINGS.items() for word in (name, *words.split())}
_SIZES = (
    {
        "gram": "0.001",
        "kg": "1",
        "kuintal": "100",
        "ton": "1e3",
        "kiloton": "1e6",
        "lb": "0.45359237",
    },
    {"liter": "1", "m3": "1000"},
    {"pcs": "1", "lusin": "12", "kodi": "20"},
)
# A figure in one of these is seldom a count of the things that a business sells.
BULK = frozenset({name for sizes in _SIZES for name in sizes} - {"pcs"} | {"palet"})


def measure_named(word: str) -> str:
    """One spelling for each measure. An owner's own word stands for itself."""
    return MEASURES.get(fold(word), fold(word))


def measure_in(label: str) -> str:
    """The measure that a header names. In "Emping 500 gram (dus)" the gram only describes."""
    words = fold(label[:200]).split()
    named = [
        MEASURES[word]
        for before, word in zip(["", *words], words, strict=False)
        if word in MEASURES and (not before.isdigit() or len(before) > 3 or not int(before))
    ]
    return next((name for name in reversed(named) if name != PLAIN), named[0] if named else "")


def size_in(measure: str, unit: str) -> Decimal | None:
    """How many of `unit` make one `measure`, where that is the same for every business."""
    if measure == unit:
        return Decimal(1)
    sizes = next((sizes for sizes in _SIZES if measure in sizes and unit in sizes), None)
    return Decimal(sizes[measure]) / Decimal(sizes[unit]) if sizes else None
