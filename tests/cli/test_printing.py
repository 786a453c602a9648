import io

from core.cli.command import Answer
from core.cli.printing import print_answer, tolerate_any_console


def test_signs_that_a_redirected_windows_console_lacks_are_spelt_out(monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr("sys.stdout", output)
    tolerate_any_console()
    print_answer(Answer({}, ["≈ 5 km → é, ≥ 2 商"]))
    assert output.buffer.getvalue().decode("cp1252").strip() == "~ 5 km -> é, >= 2 ?"
