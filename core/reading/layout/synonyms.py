"""The headers that people give each column, besides our own names and labels."""

from ..vocabulary import words

ORDERS = "orders"  # stands for any sheet of demand, which may be a list of order lines

KINDS = {
    "plants": words("plant, plants, pabrik, factory, pemasok, supplier, dapur"),
    "dcs": words(
        "dc, dcs, gudang, warehouse, depot, depo, pusat, distribusi, distribution, centre, center,"
        "calon, kandidat, candidate, facility"
    ),
    "customers": words(
        "customer, customers, cust, pelanggan, plg, konsumen, pembeli, toko, outlet, store, shop,"
        "client, klien, agen, retailer, pengecer, buyer, warung, reseller, mitra, langganan"
    ),
    "products": words(
        "product, products, produk, barang, brg, item, sku, material, artikel, article"
    ),
}
CODE = words("id, kode, code, kd")
NUMBER = words("no, nomor, nomer, number")
NAME = words("nama, name, nm")
AREA = words(
    "lokasi, location, kota, city, wilayah, daerah, area, kecamatan, kabupaten, tempat, site, place"
)
DIRECTIONS = (words("dari, asal, from, origin, source"), words("ke, tujuan, to, destination"))

# From the narrowest to the widest, as an address is written.
ADDRESS_PARTS = {
    "address": "alamat, alamat lengkap, alamat pengiriman, alamat kirim, alamat toko, jalan,"
    "street,"
    "lokasi, location, tempat, shipping address, delivery address",
    "village": "desa, kelurahan, kel, desa kelurahan, kelurahan desa, village",
    "district": "kecamatan, kec, district, subdistrict, sub district",
    "regency": "kabupaten, kab, kota, kab kota, kota kab, kabupaten kota, kota kabupaten, regency,"
    "city, town, regency city",
    "province": "provinsi, propinsi, prov, province, state, negara, country",
    "postcode": "kode pos, kodepos, postcode, post code, postal code, zip, zip code",
    "region": "wilayah, daerah, area, region, zona, zone, rayon",
}
_LOCATION = {
    **ADDRESS_PARTS,
    "latitude": "lat, lintang, garis lintang",
    "longitude": "lon, lng, long, bujur, garis bujur",
    "point": "koordinat, titik koordinat, coordinates, gps, lat long, lat lon, lat lng,"
    "latitude longitude, google maps, gmaps, maps, link maps, map link, share loc, shareloc",
}
_CAPACITY = {
    "capacity": "kapasitas, kap, daya tampung, kapasitas maksimum, max capacity,"
    "kapasitas produksi,"
    "supply, pasokan"
}
_MAKING = {"unit_cost": "biaya, biaya produksi, production cost, hpp, harga pokok, cost, unit cost"}
_DEMAND = (
    "demand, permintaan, kebutuhan, qty, quantity, kuantitas, kuantiti, kwantitas, banyaknya,"
    "forecast, perkiraan, prakiraan, ramalan, proyeksi, pesanan, order, orders, terjual, sold,"
    "penjualan, sales, jumlah permintaan, total permintaan, jumlah pesanan, jumlah barang"
)
_KM = {"km": "jarak, jarak tempuh, distance, dist, kilometer, kilometres, kilometers"}
_LANE = {
    **_KM,
    "tariff": "tarif, ekspedisi, carrier, kontrak, contract",
    "shipments": "kiriman, pengiriman, jumlah kiriman, frekuensi, frequency, rit, trips",
    "allowed": "boleh, diizinkan",
    "unit_price": "ongkos, ongkir, ongkos kirim, ongkos angkut, biaya, biaya kirim, biaya angkut,"
    "harga, cost, price, rate, freight, unit cost, shipping cost, transport cost",
}
_VEHICLE = "armada, truk, truck, jenis kendaraan, mobil, jenis truk, tipe kendaraan, vehicle type"
SYNONYMS: dict[str, dict[str, str]] = {
    "settings": {"setting": "settings, setelan, parameter, key, kunci", "value": "isi, isian"},
    "plants": {**_CAPACITY, **_LOCATION, **_MAKING},
    "dcs": {
        **_CAPACITY,
        **_LOCATION,
        "investment": "biaya investasi, nilai investasi, investment cost, modal, modal awal, capex,"
        "biaya pembangunan, biaya pembukaan, biaya buka, opening cost, setup cost, renovasi",
        "monthly_cost": "biaya bulanan, biaya per bulan, biaya operasional, operasional, sewa,"
        "biaya sewa, harga sewa, rent, opex, running cost, operating cost, cost per month,"
        "running cost a month, operasional per bulan",
        "handling_cost": "handling, biaya handling, bongkar muat, biaya bongkar muat, penanganan,"
        "biaya penanganan",
        "monthly_co2": "emisi, emissions, co2",
        "today": "sudah ada, dipakai, sudah dipakai, sedang dipakai, existing, in use, current",
    },
    "customers": {**_LOCATION, "demand": f"{_DEMAND}, jumlah, jml, volume"},
    "products": {"load": "berat, bobot, weight, volume, muatan, berat kotor, gross weight"},
    "demand": {"quantity": f"{_DEMAND}, jumlah, jml"},
    "supply": {**_CAPACITY, **_MAKING},
    "inbound": _LANE,
    "outbound": _LANE,
    "direct": _LANE,
    "between": _KM,
    "fleet": {
        "vehicle": f"{_VEHICLE}, nama, name, jenis, tipe, type, nama kendaraan",
        "payload": "kapasitas, capacity, muatan, daya angkut, muatan maksimum, max load",
        "per_km": "biaya per km, cost per km, ongkos per km, rp km, biaya km, bbm per km,"
        "bensin per km, solar per km, fuel per km, cost km",
        "per_trip": "biaya per rit, biaya per trip, cost per trip, uang jalan, upah sopir, per rit,"
        "biaya rit, rp rit, sopir per rit, sopir, driver, fixed cost, biaya tetap",
        "per_stop": "biaya per titik, biaya per toko, cost per stop, cost per drop, parkir,"
        "per titik",
        "max_stops": "maks titik, maksimal titik, maks toko, maksimal toko, max drops, stops,"
        "jumlah titik, maks perhentian",
        "max_km": "jarak maksimum, jarak maksimal, maks km, km maks, max distance, jarak maks",
    },
    "tariffs": {
        "tariff": "nama tarif, tariff name, nama, name, kontrak, contract, ekspedisi, carrier,"
        "kurir,"
        "layanan, service, vendor",
        "kind": "jenis, jenis tarif, tipe, type, skema",
        "from_qty": "from, dari, mulai, min qty, qty min, batas bawah, from quantity, min weight,"
        "berat dari, weight from",
        "to_qty": "to, up to, sampai, hingga, max qty, qty max, batas atas, to quantity, payload,"
        "muatan, kapasitas, capacity, max weight, max, maks, berat maks, berat maksimal,"
        "berat sampai, weight to",
        "band": "band, tingkat, rentang, range, jumlah, qty, quantity, berat, weight",
        "fixed": "fixed cost, tetap, tarif tetap, harga per truk, price per truck",
        "rate": "harga, price, ongkos, ongkir, ongkos kirim, tarif per unit, biaya per unit, biaya,"
        "biaya variabel, variable cost, unit price, harga satuan, cost, biaya kirim",
        "base": "biaya dasar, tarif dasar, biaya admin, admin",
        "minimum": "biaya minimum, tarif minimum, min charge, minimum charge, ongkos minimum",
        "minimum_qty": "min, minimal, berat minimum, berat minimal, berat min, min berat,"
        "minimum berat, minimal berat, minimum weight, min kirim, minimal kirim",
        "vehicle": _VEHICLE,
        "from_area": "asal, origin, kota asal, dari kota, from city",
        "to_area": "tujuan, destination, kota tujuan, ke, kota, kabupaten, kab kota, kecamatan,"
        "wilayah, daerah, area, provinsi, city, region, province, zona, zone",
        "transit": "estimasi, eta, etd, lead time, leadtime, lama, waktu, transit, durasi, sla,"
        "days",
    },
    ORDERS: {
        **_LOCATION,
        "demand": _DEMAND,
        "count": "jumlah, jml, volume, unit, units, pcs, total, rata rata, average",
        "date": "tanggal, tgl, date, waktu, timestamp",
        "month": "bulan, bln, month, periode, period",
        "year": "tahun, thn, year",
        "week": "minggu, minggu ke, pekan, week, wk",
        "unit": "satuan, uom, sat, kemasan, packing, packaging, unit of measure",
        "pack": "isi, pack size, case size, case pack, konversi",
        "status": "status, jenis transaksi, tipe transaksi, jenis dokumen, tipe dokumen, doc type,"
        "document type, transaction type, order type, aktif, active, batal, void, cancelled,"
        "canceled, pembatalan, measure, metric, skenario, scenario, versi, version",
        "product": "barang, produk, product, item, sku, varian, variasi, variant, rasa",
        "returns": "retur, return, returns, returned, refund, refunded, dikembalikan, kembali, bs,"
        "rusak, reject, rejected, ditolak",
        "price": "harga, price, nilai, value, omzet, omset, revenue, rp, idr, rupiah, usd, amount,"
        "biaya, cost, diskon, discount, ppn, pajak, tax, bayar, subtotal, ongkir, ongkos",
        "note": "keterangan, ket, catatan, note, notes, remark, remarks, komentar, comment, memo",
        "other": "no, nomor, nomer, urut, stok, stock, sisa, selisih, persen, percent, growth,"
        "pertumbuhan, kenaikan, tambahan, penurunan, perubahan, change, increase,"
        "telepon, telp, phone, hp, kode, code, id, jarak, km",
        # What these say of a sale has no bearing on whether it counts.
        "aside": "faktur, invoice, nota, resi, bukti, surat jalan, salesman, salesperson,"
        "sales rep,"
        "kasir, cashier, sopir, supir, driver, kurir, courier, ekspedisi, carrier, pengiriman,"
        "pembayaran, payment, termin, admin, petugas, pic, kontak, contact, pemilik, owner, email,"
        "wa, whatsapp, jam, time, hari, day, channel, saluran, gudang, warehouse, rute, route,"
        "kategori, category, merek, brand, batch, lot, penerima, username",
    },
}
