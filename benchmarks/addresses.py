"""Addresses made from the gazetteer as people type them, and texts that name no one place."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from core.geo.distances import great_circle_km, paired_km
from core.geo.finder import Found
from core.geo.gazetteer import DISTRICT, REGENCY, VILLAGE, gazetteer
from core.geo.spelling import key, tokens

ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
NEIGHBOURS = {
    k: row[max(n - 1, 0) : n] + row[n + 1 : n + 2] for row in ROWS for n, k in enumerate(row)
}
STREETS = (
    "Jend. Sudirman",
    "Ahmad Yani",
    "Merdeka",
    "Diponegoro",
    "KH. Hasyim Ashari",
    "Melati II",
)
SHOPS = (
    "Toko Berkah",
    "Warung Bu Sri",
    "Perum Griya Indah Blok C2",
    "Ruko Mega Mas",
    "CV Sinar Jaya",
)
SAME_PLACE_KM = 3


@dataclass(frozen=True)
class Case:
    text: str
    truth: int  # the smallest area that the text names
    style: str


class Typist:
    """`faults` is the share of addresses with a slip in one name; a fifth of those have two."""

    def __init__(self, seed: int, faults: float = 0.5) -> None:
        self.random, self.faults, self.areas = random.Random(seed), faults, gazetteer()
        self.villages: list[int] = self.areas.numbers(VILLAGE).tolist()
        self.towns = [self.bare(n) for n in self.areas.numbers(REGENCY, DISTRICT).tolist()]

    def bare(self, number: int) -> str:
        name = self.areas.names[number]
        return name.partition(" ")[2] if self.areas.level[number] == REGENCY else name

    def slip(self, name: str) -> str:
        pick = self.random.choice
        if not (letters := [n for n in range(1, len(name) - 1) if name[n].islower()]):
            return name
        n = pick(letters)
        before, letter, after = name[:n], name[n], name[n + 1 :]
        return pick(
            [
                before + after,
                before + letter * 2 + after,
                before + after[0] + letter + after[1:],
                before + pick(NEIGHBOURS.get(letter, "a")) + after,
                before + (pick("aeiou") if letter in "aeiou" else letter + "h") + after,
                name.replace(" ", "", 1) if " " in name else f"{before} {letter}{after}",
            ]
        )

    def street(self) -> str:
        pick = self.random.choice
        name = pick([pick(STREETS), f"Raya {pick(self.towns)}", pick(self.towns)])
        number = pick(["No. 12", "no.7A", "Km 5", "45", "No. 3 RT 02/RW 05", "RT.01/03"])
        return f"{pick(['Jl.', 'Jalan', 'Jln', 'JL'])} {name} {number}"

    def address(self) -> Case:
        """One that names a district or a village with at least its regency or province."""
        pick = self.random.choice
        chain = self.areas.chains[pick(self.villages)]
        names = [self.bare(n) for n in chain[:4]]
        style, (truth, used, write) = pick(list(self._styles(chain).items()))
        if self.random.random() < self.faults:
            for n in self.random.sample(used, 2 if self.random.random() < 0.2 else 1):
                names[n] = self.slip(names[n])
        text = write(*names)
        return Case(pick([text, text, text.upper(), text.lower()]), chain[truth], style)

    def _styles(self, chain: Sequence[int]) -> dict[str, tuple[int, list[int], Callable[..., str]]]:
        pick = self.random.choice
        code = self.areas.postcode[chain[0]]
        city = self.areas.names[chain[2]].startswith("Kota")
        kab = "Kota" if city else pick(["Kab.", "Kab", "Kabupaten"])
        kec, ds = pick(["Kec.", "Kec", "Kecamatan"]), "Kel." if city else pick(["Ds.", "Desa"])
        street, shop = self.street(), pick(SHOPS)
        hamlet = f"{pick(['Kp.', 'Dusun'])} {self.bare(pick(self.villages))} RT 01/02"
        return {
            "district, regency": (1, [1, 2], lambda v, d, r, p: f"{d}, {r}"),
            "with titles": (1, [1, 2], lambda v, d, r, p: f"{kec} {d} {kab} {r}"),
            "shop, district": (1, [1, 2], lambda v, d, r, p: f"{shop}, {d} - {r}, {p}"),
            "street, no commas": (1, [1, 2], lambda v, d, r, p: f"{street} {d} {r}"),
            "village, no titles": (0, [0, 1, 2], lambda v, d, r, p: f"{v}, {d}, {r}"),
            "village, no commas": (0, [0, 1, 2], lambda v, d, r, p: f"{v} {d} {r}"),
            "village, regency": (0, [0, 2], lambda v, d, r, p: f"{ds} {v}, {kab} {r}"),
            "large to small": (0, [0, 1, 2], lambda v, d, r, p: f"{p}, {r}, {d}, {v}"),
            "hamlet": (0, [0, 1, 2], lambda v, d, r, p: f"{hamlet} {ds} {v} {kec} {d} {r}"),
            "postal": (
                0,
                [0, 1, 2, 3],
                lambda v, d, r, p: f"{street}, {v}, {kec} {d}, {kab} {r}, {p} {code}",
            ),
        }

    def trap(self) -> Case:
        """One that says little, or has a name that the gazetteer lacks there."""
        pick = self.random.choice
        village, district, regency = self.areas.chains[pick(self.villages)][:3]
        here = {
            key(tokens(self.bare(n)))
            for n in range(village - 1000, village + 1000)
            if regency in self.areas.chains[n]
        }
        # A village of another regency nearby stands for a hamlet: the names are of the same kind.
        while True:
            other = min(max(village + self.random.randint(-2000, 2000), 8000), 91_000)
            hamlet = self.bare(other)
            if key(tokens(hamlet)) not in here and hamlet not in self.towns:
                break
        d, r, town = self.bare(district), self.bare(regency), pick(self.towns)
        style, text, truth = pick(
            [
                ("street alone", self.street(), village),
                ("street, no number", f"Jl. Raya {town}", village),
                ("street, regency", f"Jl. {town}, {self.areas.names[regency]}", regency),
                ("unknown hamlet, regency", f"{hamlet}, {r}", regency),
                ("unknown hamlet, district", f"Kp. {hamlet}, {d}, {r}", district),
                ("misspelt village alone", self.slip(self.bare(village)), village),
                ("misspelt district alone", self.slip(d), district),
            ]
        )
        return Case(text, truth, style)


def one_business(seed: int, shops: int, km: float) -> list[Case]:
    """Shops within `km` of some district. One in three is typed as a bare district or village."""
    typist = Typist(seed)
    areas, pick = typist.areas, typist.random.choice
    villages = np.array(typist.villages)
    away = great_circle_km(areas.points[[pick(typist.villages)]], areas.points[villages])[0]
    typist.villages = villages[away <= km].tolist()
    cases = [typist.address() for _ in range(shops - shops // 3)]
    for _ in range(shops // 3):
        level = pick([0, 1, 1])
        number = areas.chains[pick(typist.villages)][level]
        cases.append(Case(typist.bare(number), number, ("bare village", "bare district")[level]))
    return cases


def is_right(case: Case, found: Found) -> bool:
    """The best match is the area meant, or one within a short walk of it."""
    if not found.matches:
        return False
    best = found.matches[0]
    apart = paired_km([best.point], gazetteer().points[[case.truth]])[0]
    return best.number == case.truth or bool(apart < SAME_PLACE_KM)


def is_sure_and_wrong(case: Case, found: Found) -> bool:
    """An area that contains the one meant is less exact, and says so, but is not wrong."""
    if not found.sure or is_right(case, found):
        return False
    return found.matches[0].number not in gazetteer().chains[case.truth]
