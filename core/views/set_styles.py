"""A colour and a mark for each set of DCs, apart from the colours that single DCs have."""

from collections.abc import Iterable

from ..analysis.finding import DCSet, SetNames
from .chart_style import chart_text
from .palette import ACCENT, NEUTRAL

OTHER_SETS = ("#8A74D6", "#3FA3B8", "#A86A50", "#B8862D", "#D4577E", "#5C7FBF", "#8C9A2B")
MARKS = ("square", "triangle-up", "pentagon", "diamond", "triangle-down", "star", "hexagon")
LEGEND_WIDTH = 42


class SetStyles:
    """The reference set is green. Any other keeps its style from chart to chart where it can."""

    def __init__(self, names: SetNames, sets: Iterable[DCSet | None]) -> None:
        self._names = names
        self._rank: dict[DCSet, int] = {}
        rows, count = names.network.outbound.origin_index, len(OTHER_SETS)
        others = {ids for ids in sets if ids is not None and ids != names.reference}
        for ids in sorted(others):
            rank = sum(rows[id] + 1 for id in set(ids) ^ set(names.reference)) % count
            while rank in self._rank.values():
                rank = (rank + 1) % count if len(self._rank) < count else rank + 1
            self._rank[ids] = rank

    def colour(self, ids: DCSet | None) -> str:
        if ids is None:
            return NEUTRAL
        return OTHER_SETS[self._rank[ids] % len(OTHER_SETS)] if ids in self._rank else ACCENT

    def marker(self, ids: DCSet | None) -> dict[str, object]:
        mark = "circle"
        if ids in self._rank:  # once the colours come round again, they get other marks
            mark = MARKS[sum(divmod(self._rank[ids], len(MARKS))) % len(MARKS)]
        return {"color": self.colour(ids), "symbol": "x" if ids is None else mark, "size": 11}

    def name(self, ids: DCSet | None, width: int = LEGEND_WIDTH) -> str:
        return chart_text(self._names(ids), width)
