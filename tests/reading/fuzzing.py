"""Damages sound files at random. Whatever comes of it must be a network or one of our messages.

The tests run a few seeded rounds. For more: python -m tests.reading.fuzzing SECONDS [FIRST_SEED]
"""

import json
import random
import sys
import time
import traceback
from functools import cache
from itertools import count

from core.network.build import build_network
from core.reading.cells.numbers import parse_coordinate, parse_number, parse_range
from core.reading.cells.periods import parse_order_date
from core.reading.network_reader import read_network_files
from core.reading.preview import shown_rows
from core.reading.table_reader import read_table
from core.text.language import speaking
from tests.reading.making import FIXTURES, snacks, upload
from tests.support.networks import ROOT, cilegon

PIECES = [
    *"0159.,-;\t\n\n\"'()%/:|<>=#* ²٣∞\x00\ufeff",
    *["000", "1.250", "1e308", "-5", "9" * 30, "Rp", "jt", "M", "4 - 5", "> 9", "#REF!", "no"],
    *["Total", "Jumlah", "Qty", "Toko", "Tanggal", "Des 2026", "02/12/2026", "per hari", "(juta)"],
    *["C1", "Kragilan", "P1", "FP", "id", "nama", "km", "Koordinat", "Status", "batal", "Satuan"],
    *["trucks", "Bulan", "Tahun", "currency", "capacity", "Gudang", "tariff", "", "", ""],
    *["Retur", "Keripik (dus)", "Produk", "Tujuan", "Kab. Lebak", "Alamat", "/kg", "/bulan", "ton"],
    *["Kapasitas", "Permintaan", "inf", "0-50 kg", "Toko:", "T1", "G1", "1-7 Des", "Harga", "CDD"],
]

OWN_SHEETS = [
    ("demand", "Toko;Produk;Qty;Satuan;Jenis / T1;Keripik;3;dus;Jual / T1;Sambal;8;kg;Retur"),
    ("demand", "Barang;Qty / Toko: C1 / A;30 / B;40 / Total;70 / Toko: C2 / A;120"),
    ("customers", "Toko;Kecamatan;Keripik (dus);Sambal (dus) / A;Menes;1;2 / A;Maja;3;4"),
    ("customers", "Kode;Nama;Alamat;Koordinat / C1;A;Menes;-6.1, 106.2 / X;B;Sukamaju;"),
    ("tariffs", "Dari Serang / Tujuan;Harga/kg;Min / Bogor;3000;10 / Depok, Bekasi;2500;5"),
    ("tariffs", "Tujuan;0-50 kg;>50 kg / Bogor;3000;2500 / Lebak;3500;-"),
    ("tariffs", "Asal;Tujuan;Pickup (800 kg);CDD / Serang;Bogor;500.000;800.000"),
    ("fleet", "Kendaraan;Muatan (kg);Biaya per km;Maks toko / Van;900;1.800;12"),
    ("products", "Kode;Produk;Berat (kg) / keripik;Keripik;2 / d;Dodol;4"),
    ("supply", "Kapasitas;Keripik;Sambal;Emping / Dapur;5000;400;900"),
    ("between", "km;T1;T2;G1 / T1;0;4;5 / T2;;0;6 / G1;;;0"),
    ("direct", "Pabrik;Toko;Ongkos per kg / Dapur;T1;500 / ;T2;600"),
    ("network", "Biaya per ton / ;X;Y;Kapasitas / A;4;6;50 / B;5;M;60 / Permintaan;30;40;"),
    ("network", "Gudang;X;Y;Biaya tetap;Kapasitas / A;4;6;9;50 / B;5;3;8;60 / Demand;30;40;;"),
]


@cache
def samples():
    sheets = [path for path in sorted((FIXTURES / "sheets").iterdir()) if path.suffix != ".json"]
    cases = json.loads((FIXTURES / "sheets" / "tables.json").read_text())
    kinds = {case["file"]: case.get("table", "network") for case in cases}
    found = [
        (kinds.get(p.name, "demand"), p.read_bytes())
        for p in sheets + sorted(FIXTURES.glob("saved.*"))
    ]
    found += [(p.stem, p.read_bytes()) for p in sorted((ROOT / "data" / "cilegon").iterdir())]
    return [
        *found,
        *((kind, text.replace(" / ", "\n").encode()) for kind, text in OWN_SHEETS),
        ("outbound", b"km;C1;C2;C3\nP1;1;2;3\nP2;4;5;6\n"),
        ("tariffs", b"Jumlah;Harga\n0 - 100;250\n> 100;150\n"),
        ("demand", b"Toko;Nov 2026;;Des 2026;\n;Qty;Rp;Qty;Rp\nC1;1;5;7;9\nC2;2;5;1;9\n"),
        ("demand", b"<table><tr><th>Toko<th>Qty<tr><td rowspan=2>C1<td>30<tr><td>40</table>"),
    ]


def phrase(draw):
    return "".join(draw.choices(PIECES, k=draw.choice([1, 1, 1, 2, 4])))


def damaged(data, draw):
    if b"\x00" in data or draw.random() < 0.1:
        changed = bytearray(data)
        for _ in range(draw.randint(0, 3)):
            changed[draw.randrange(len(changed))] = draw.randrange(256)
        return bytes(changed)
    separator = ";" if b";" in data else ","
    rows = [line.split(separator) for line in data.decode().splitlines()]
    for _ in range(draw.randint(1, 5)):
        row, action = draw.choice(rows), draw.randrange(10)
        at = draw.randrange(len(row) + 1)
        if action < 4:
            row[at : at + 1] = [phrase(draw)]
        elif action == 4:
            del row[at:]
        elif action == 5:
            rows.insert(draw.randrange(len(rows)), draw.choice([row.copy(), [phrase(draw)]]))
        elif action == 6:
            rows = [[*each[:at], phrase(draw), *each[at:]] for each in rows]
        elif action == 7:
            rows = [each[:at] + each[at + 1 :] for each in rows]
        elif action == 8:
            rows = draw.choice([rows[1:], rows[:1], rows[:2], rows[::-1]]) or rows
        else:
            rows = list(map(list, zip(*rows, strict=False))) or rows
    return "\n".join(map(separator.join, rows)).encode()


def one_round(seed):
    """Reads one damaged file, answering its questions at random until none is left."""
    draw = random.Random(seed)
    for text in (phrase(draw) + phrase(draw) for _ in range(50)):
        for parse in (parse_number, parse_range, parse_coordinate, parse_order_date):
            parse(text)
    kind, data = draw.choice(samples())
    files, answers = [upload(damaged(data, draw))], {}
    if draw.random() < 0.1:
        kind = draw.choice(samples())[0]
    network = draw.choice([cilegon(), cilegon(), snacks(), snacks(), build_network({})])
    for _ in range(4):
        if kind == "network":
            reading = read_network_files(files, answers)
        else:
            reading = read_table(network, kind, files, answers)
        assert (reading.network is None) == bool(reading.faults or reading.open_questions)
        with speaking(draw.choice(["en", "id"])):
            questions = list(reading.questions.values())
            texts = [
                *reading.faults,
                *reading.notes,
                *reading.cautions,
                *(q.text for q in questions),
            ]
            texts += [row.why for grid in reading.grids for row in shown_rows(grid) if row.why]
            assert all(map(str, texts))
        pending = [q for q in questions if q.answer is None or draw.random() < 0.03]
        given = {q.key: draw.choice(list(q.options) or ["2"]) for q in pending}
        if reading.grids and draw.random() < 0.4:  # the owner marks the sheet
            grid = draw.choice(reading.grids)
            given[grid.column_key(draw.randrange(len(grid.labels)))] = draw.choice(list(grid.roles))
            given[grid.row_key(draw.choice(grid.sheet.numbers))] = draw.choice(["data", "skip"])
        if not given:
            return
        answers |= given


if __name__ == "__main__":
    deadline, places = time.monotonic() + float(sys.argv[1]), set()
    for seed in count(int(sys.argv[2]) if sys.argv[2:] else 0):
        if time.monotonic() > deadline:
            sys.exit(f"{len(places)} findings up to seed {seed}" if places else print(seed))
        try:
            one_round(seed)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if str(ROOT) in frame.filename][-1]
            if (place := (ours.filename, ours.lineno)) not in places:
                places.add(place)
                print(f"seed {seed}: {error!r:.150} at {ours.name}: {ours.line}", flush=True)
