"""Compares the source's strings with the Indonesian catalogues.

`python -m tests.support.catalogue [PATH...]` prints the missing entries, ready to fill in, and
the unused ones.
"""

import ast
import sys
from pathlib import Path

from babel.messages.pofile import escape, read_po

ROOT = Path(__file__).resolve().parents[2]
CATALOGUES = ROOT / "data" / "translations" / "id"


def source_files():
    return [*ROOT.glob("app.py"), *ROOT.glob("core/**/*.py"), *ROOT.glob("pages/**/*.py")]


def translation_calls(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "msg", "counted"):
            yield node


def source_strings():
    """Each English string (the plural, if there are two), with its singular and first file."""
    found = {}
    for path in sorted(source_files()):
        for call in translation_calls(path):
            forms = [
                getattr(a, "value", None) for a in call.args[: 1 + (call.func.id == "counted")]
            ]
            if all(isinstance(form, str) for form in forms):
                found.setdefault(forms[-1], (forms[:-1], path.relative_to(ROOT).as_posix()))
    return found


def catalogue_entries():
    """(catalogue, English, Indonesian) for every entry."""
    for path in sorted(CATALOGUES.glob("*.po")):
        with path.open("rb") as file:
            for entry in read_po(file):
                if entry.pluralizable:
                    yield path.name, entry.id[-1], entry.string[0]
                elif entry.id:
                    yield path.name, entry.id, entry.string


if __name__ == "__main__":
    used, entries = source_strings(), list(catalogue_entries())
    translated = {english for _, english, local in entries if local}
    for english, (singular, file) in used.items():
        if english not in translated and file.startswith(tuple(sys.argv[1:]) or ""):
            if singular:
                print(f"msgid {escape(singular[0])}\nmsgid_plural {escape(english)}")
                print('msgstr[0] ""\n')
            else:
                print(f'msgid {escape(english)}\nmsgstr ""\n')
    for catalogue, english, _ in entries:
        if english not in used:
            print(f"# unused in {catalogue}: {english}")
