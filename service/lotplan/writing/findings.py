"""What every kind of answer has: findings, and the caller's metadata."""

from collections.abc import Iterable
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.request import Request
from lotplan.writing.rounding import tidy

Answer = dict[str, Any]


def finding_rows(findings: Iterable[Finding]) -> list[Answer]:
    return [
        {"code": f.code, "id": f.id, "period": f.period, "amount": tidy(f.amount), "message": f.message}
        | {name: tidy(value) if isinstance(value, float) else value for name, value in f.details.items()}
        for f in findings
    ]


def echoed_metadata(request: Request) -> Answer:
    return {} if request.metadata is None else {"metadata": request.metadata}
