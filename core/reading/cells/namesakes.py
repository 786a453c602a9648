"""Tells places of one name apart by the address, district or province on their rows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...text.faults import Fault
from ...text.messages import Message, msg, some_of
from ..reading import Reading
from ..sheets.sheet import Cell, shown
from ..vocabulary import fold
from .matching import Matcher, agree, area_words, title_of

SAME = "same"
_MOST_COMPARED = 50


class Written(NamedTuple):
    """What a row says of its place: a name, or a code and a name, and perhaps where it is."""

    cells: tuple[Cell, ...]
    area: str = ""

    @property
    def name(self) -> str:
        return " ".join(dict.fromkeys(shown(cell)[:100] for cell in self.cells if cell != ""))


def _clusters(rows: list[Written]) -> list[list[Written]]:
    """Rows that can be of one place. A title counts, for Kab. Serang is not Kota Serang."""
    clusters: dict[frozenset[str], list[Written]] = {}
    described = {row: area_words(row.area) | {title_of(row.name)} - {""} for row in rows}
    for row in sorted(rows, key=lambda row: -len(described[row])):
        known = clusters if len(clusters) < _MOST_COMPARED else ()
        words = next((words for words in known if agree(words, described[row])), described[row])
        clusters.setdefault(words, []).append(row)
    order = {row: rank for rank, row in enumerate(rows)}
    return sorted(clusters.values(), key=lambda cluster: min(map(order.__getitem__, cluster)))


def split_namesakes(
    ids: Mapping[Written, str | None],
    matcher: Matcher,
    reading: Reading,
    prefix: str,
    place: Callable[[Message, Written], Fault],
) -> dict[Written, str]:
    """The rows that are about another place than the known or first one of their name, each with
    the words that set it apart."""
    alike = defaultdict(list)
    for row, id in ids.items():
        alike[id or f" {fold(row.name)}"].append(row)
    usual = Counter(row.area for row in ids)
    apart: dict[Written, str] = {}
    for id, rows in alike.items():
        if len(rows) < 2 or len(clusters := _clusters(rows)) < 2:
            continue
        labels = [cluster[0].area or cluster[0].name for cluster in clusters]
        own: int | None = None
        if id in matcher.names:
            order = sorted(range(len(clusters)), key=lambda n: -usual[clusters[n][0].area])
            options: dict[str, Message | str] = {fold(labels[n])[:60]: labels[n] for n in order}
            options[SAME] = msg("They are one place: add the rows up")
            question = msg(
                '"{name}" is in the file with {areas}. Which of them is {known}?',
                name=rows[0].name,
                areas=some_of([f'"{label}"' for label in labels]),
                known=matcher.label(id),
            )
            key, where = f"{prefix}.which:{id}", place(question, clusters[1][0])
            there = [label for label in labels if matcher.is_at(id, area_words(label))]
            if len(there) == 1:
                answer: str | None = reading.assume(key, where, options, fold(there[0])[:60])
            else:
                answer = reading.ask(
                    key, where, options, group=f"{prefix}.which", basis=list(options)
                )
            if answer in (None, SAME):
                continue
            own = [fold(label)[:60] for label in labels].index(str(answer))
        for number, (cluster, label) in enumerate(zip(clusters, labels, strict=True)):
            apart |= dict.fromkeys(cluster, label) if number != own else {}
    return apart
