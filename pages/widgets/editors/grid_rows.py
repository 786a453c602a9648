"""The rows that a grid holds, and the part of their edits that can be saved."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Any, NamedTuple

# Each try builds a network, so a large paste with many faults is sorted out only so far.
FEWEST_TRIES, SECONDS_FOR_MORE = 16, 2.0


@dataclass(frozen=True)
class Row:
    """A row on screen. `origin` is its place in the starting frame, or None if it was added."""

    number: int
    origin: int | None
    typed: dict[str, str]


class _Pair(NamedTuple):
    """What is saved, and what stands in its place on screen: usually one row each."""

    saved: list[Row]
    shown: list[Row]


class _Edit(NamedTuple):
    """One cell of a pair's row, or with no column, rows that came or went."""

    pair: int
    column: str | None


def edited_rows(length: int, edits: Mapping[str, Any]) -> list[Row]:
    """The rows on screen after the editor's changes. An added row that is blank is left out."""
    changed = {int(position): cells for position, cells in edits["edited_rows"].items()}
    deleted = set(edits["deleted_rows"])
    rows: list[tuple[int | None, Mapping[str, Any]]] = [
        (position, changed.get(position, {}))
        for position in range(length)
        if position not in deleted
    ]
    rows += [(None, cells) for cells in edits["added_rows"]]
    numbered = (
        Row(number, origin, {c: str(v or "").strip() for c, v in cells.items() if c != "_index"})
        for number, (origin, cells) in enumerate(rows, 1)
    )
    return [row for row in numbered if row.origin is not None or any(row.typed.values())]


def untouched_rows(length: int) -> list[Row]:
    return [Row(position + 1, position, {}) for position in range(length)]


def sound_rows(
    saved: list[Row], shown: list[Row], is_sound: Callable[[list[Row]], bool]
) -> list[Row]:
    """`saved` with as many of the edits in `shown` as it can take. Together they have a fault.

    The faulty ones are found by halving, between rows first, since a row's cells may need each
    other, as latitude and longitude do.
    """
    pairs = _pairs(saved, shown)
    taken: list[_Edit] = []
    groups = _halves([_Edit(n, column) for n, pair in enumerate(pairs) for column in _edits(pair)])
    tries, deadline = 0, time.monotonic() + SECONDS_FOR_MORE
    while groups and (tries < FEWEST_TRIES or time.monotonic() < deadline):
        group, tries = groups.pop(0), tries + 1
        if is_sound(_with(pairs, taken + group)):
            taken += group
        else:
            groups += _halves(group)
    return _with(pairs, taken) if taken else saved


def moved_rows(
    saved: list[Row],
    shown: list[Row],
    old: Sequence[Mapping[Any, Any]],
    new: Sequence[Mapping[Any, Any]],
) -> list[Row] | None:
    """The unsaved edits of a grid that began as `old`, as edits of `new`.

    None unless each edited row is still recognisably in its place.
    """
    if len(saved) != len(new):
        return None
    moved: list[Row] = []
    position = 0
    for pair in _pairs(saved, shown):
        edits = _edits(pair)
        for offset, row in enumerate(pair.saved if edits else []):
            if not _is_same_row(row, old, new[position + offset]):
                return None
        if None in edits:
            moved += pair.shown
        elif pair.shown:
            typed = {c: text for c, text in pair.shown[0].typed.items() if c in edits}
            moved.append(Row(0, position, typed))
        position += len(pair.saved)
    return _numbered(moved)


def _is_same_row(row: Row, old: Sequence[Mapping[Any, Any]], cells: Mapping[Any, Any]) -> bool:
    if row.origin is None:
        return any(text and cells.get(column) == text for column, text in row.typed.items())
    return all(
        cells.get(c, text) == text for c, text in old[row.origin].items() if c not in row.typed
    )


def _pairs(saved: list[Row], shown: list[Row]) -> list[_Pair]:
    by_origin: dict[int, _Pair] = {}
    added = _Pair([], [])
    for side, rows in enumerate((saved, shown)):
        for row in rows:
            pair = added if row.origin is None else by_origin.setdefault(row.origin, _Pair([], []))
            pair[side].append(row)
    pairs = [by_origin[origin] for origin in sorted(by_origin)]
    # Added rows have nothing but their cells to be known by.
    before, after = ([frozenset(row.typed.items()) for row in rows] for rows in added)
    for _tag, i, end_i, j, end_j in SequenceMatcher(None, before, after, False).get_opcodes():
        old, new = added.saved[i:end_i], added.shown[j:end_j]
        if len(old) > len(new):
            pairs.append(_Pair(old, new))
        else:
            pairs += [_Pair(old[n : n + 1], [row]) for n, row in enumerate(new)]
    return pairs


def _edits(pair: _Pair) -> list[str | None]:
    if len(pair.saved) != len(pair.shown):
        return [None]
    return [c for c, text in pair.shown[0].typed.items() if pair.saved[0].typed.get(c) != text]


def _halves(edits: list[_Edit]) -> list[list[_Edit]]:
    cuts = [n for n in range(1, len(edits)) if edits[n].pair != edits[n - 1].pair]
    cut = cuts[len(cuts) // 2] if cuts else len(edits) // 2
    return [edits[cut:], edits[:cut]] if cut else []


def _with(pairs: list[_Pair], edits: list[_Edit]) -> list[Row]:
    rows = [pair.saved for pair in pairs]
    for number, column in edits:
        shown = pairs[number].shown
        if column is None:
            rows[number] = shown
        else:
            (row,) = rows[number]
            rows[number] = [replace(row, typed=row.typed | {column: shown[0].typed[column]})]
    return _numbered(row for group in rows for row in group)


def _numbered(rows: Iterable[Row]) -> list[Row]:
    return [Row(number, row.origin, row.typed) for number, row in enumerate(rows, 1)]
