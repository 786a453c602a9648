from hypothesis import given
from hypothesis import strategies as st

from pages.widgets.editors import grid_rows
from pages.widgets.editors.grid_rows import Row, moved_rows, sound_rows, untouched_rows

TYPED = st.sampled_from(
    [{}, {"a": "1"}, {"b": "bad"}, {"a": "2", "b": "1"}, {"a": "bad", "b": "2"}]
)


def no_bad_cell(rows):
    return not any("bad" in row.typed.values() for row in rows)


def rows_of(*rows):
    return [Row(number, origin, typed) for number, (origin, typed) in enumerate(rows, 1)]


@given(
    st.lists(st.none() | TYPED, min_size=2, max_size=4), st.lists(TYPED.filter(bool), max_size=3)
)
def test_exactly_the_good_cells_deletions_and_whole_new_rows_are_saved(old, new):
    kept = [(origin, typed) for origin, typed in enumerate(old) if typed is not None]
    shown = rows_of(*kept, *((None, typed) for typed in new))
    if no_bad_cell(shown):
        return
    good = [(origin, {c: t for c, t in typed.items() if t != "bad"}) for origin, typed in kept]
    good += [(None, typed) for typed in new if "bad" not in typed.values()]
    assert sound_rows(untouched_rows(len(old)), shown, no_bad_cell) == rows_of(*good)


def test_a_cell_that_turns_bad_keeps_its_last_saved_value():
    saved = rows_of((0, {"a": "1"}), (None, {"a": "x"}), (None, {"a": "y"}))
    shown = rows_of((0, {"a": "bad"}), (None, {"a": "bad", "b": "2"}), (None, {"a": "y"}))
    expected = rows_of((0, {"a": "1"}), (None, {"a": "x", "b": "2"}), (None, {"a": "y"}))
    assert sound_rows(saved, shown, no_bad_cell) == expected


def test_cells_that_need_each_other_are_saved_together():
    def is_sound(rows):
        return no_bad_cell(rows) and all(len(row.typed) != 1 for row in rows)

    shown = rows_of((0, {"a": "bad"}), (1, {"latitude": "1", "longitude": "2"}))
    assert sound_rows(untouched_rows(2), shown, is_sound) == [Row(1, 0, {}), shown[1]]


def test_a_paste_that_is_all_faults_is_not_tried_cell_by_cell(monkeypatch):
    monkeypatch.setattr(grid_rows, "SECONDS_FOR_MORE", -1)
    saved, tries = untouched_rows(500), []
    shown = rows_of(*((origin, {"a": "bad"}) for origin in range(500)))
    assert sound_rows(saved, shown, tries.append) is saved
    assert len(tries) == grid_rows.FEWEST_TRIES


def test_unsaved_typing_moves_to_a_changed_table_only_if_its_row_is_still_there():
    old = [{"id": id, "a": "0"} for id in "ABC"]
    saved = rows_of((1, {"a": "1"}), (2, {}))
    shown = rows_of((1, {"a": "1"}), (2, {"a": "bad"}), (None, {"a": "bad"}))
    new = [{"id": "B", "a": "9"}, {"id": "C", "a": "0"}]
    expected = rows_of((0, {}), (1, {"a": "bad"}), (None, {"a": "bad"}))
    assert moved_rows(saved, shown, old, new) == expected
    assert moved_rows(saved, shown, old, new[::-1]) is None
    assert moved_rows(saved, shown, old, old) is None
