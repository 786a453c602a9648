import ast
from collections import defaultdict
from string import Formatter

from core.text.language import speaking
from core.text.messages import counted, msg
from core.text.numbers import Money, Percent
from tests.support.catalogue import (
    catalogue_entries,
    source_files,
    source_strings,
    translation_calls,
)


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_string_has_an_indonesian_translation():
    translated = {english for _, english, local in catalogue_entries() if local}
    assert set(source_strings()) - translated == set()


def test_no_translation_is_left_over():
    assert {english for _, english, _ in catalogue_entries()} - set(source_strings()) == set()


def test_translations_keep_their_placeholders_and_agree_with_each_other():
    versions = defaultdict(set)
    for _, english, local in catalogue_entries():
        assert fields(local) == fields(english), english
        versions[english].add(local)
    assert {english for english, found in versions.items() if len(found) > 1} == set()


def test_every_message_is_a_literal_with_all_its_values():
    for path in source_files():
        for call in translation_calls(path):
            where, plural = f"{path.name}:{call.lineno}", call.func.id == "counted"
            assert isinstance(call.args[plural], ast.Constant), where
            given = {keyword.arg for keyword in call.keywords} | {"count"}
            assert None in given or fields(call.args[plural].value) <= given, where


def test_numbers_and_lists_follow_the_language():
    sentence = msg("{others} and {last}", others=[1234.5, Money(441076050)], last=Percent(3.52))
    assert str(sentence) == "1,234.5 and Rp 441,076,050 and 3.52%"
    with speaking("id"):
        assert str(sentence) == "1.234,5 dan Rp 441.076.050 dan 3,52%"
        assert str(Money(26_256_255, short=True, signed=True)) == "+ Rp 26,26 juta"
    assert str(Money(68264.5, "USD")) == "USD 68,264.50"
    assert str(counted("{count} row", "{count} rows", 1)) == "1 row"
