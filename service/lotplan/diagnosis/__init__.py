"""Why a plan is short, what limits it, whom each order serves, and what looks wrong in a request."""

from lotplan.diagnosis.breaches import find_violations, find_warnings

__all__ = ["find_violations", "find_warnings"]
