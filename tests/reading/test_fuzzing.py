import pytest

from core.reading.table_reader import read_table
from tests.reading.fuzzing import one_round
from tests.reading.making import snacks, upload


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_gives_a_network_a_question_or_a_message(seed):
    one_round(seed)


@pytest.mark.parametrize(
    ("table", "data", "answers"),
    [
        pytest.param(
            "between",
            b"G1;x;;;Harga\nT2;y;;0;6\nT1;tariff;0;4;5\nkm;1",
            {"between.row2": "data"},
            id="a marked row is wider than the table",
        ),
        pytest.param(
            "customers",
            b"X;B;Sukamaju;\nC1;A;Menes;Z;1Tanggal",
            {"customers.id": "D", "customers.province": "B"},
            id="an address without a code",
        ),
        pytest.param(
            "demand",
            b"T1,1250\nT2,115",
            {"demand.columnA": "pieces", "demand.customer": "A"},
            id="the customers are marked as a product",
        ),
    ],
)
def test_odd_marks_give_a_network_a_question_or_a_message(table, data, answers):
    reading = read_table(snacks(), table, [upload(data)], answers)
    assert (reading.network is None) == bool(reading.faults or reading.open_questions)
