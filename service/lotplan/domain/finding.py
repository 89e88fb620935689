"""The one shape of violations and warnings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Finding:
    code: str
    message: str
    id: str | None = None
    period: str | None = None
    amount: float | None = None
    details: Mapping[str, Any] = field(default_factory=dict)  # further fields of the answer, as JSON values
