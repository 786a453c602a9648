import pytest

from tests.reading.fuzzing import one_round


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_gives_a_network_a_question_or_a_message(seed):
    one_round(seed)
