"""Violations and warnings as an answer's rows."""

from collections.abc import Iterable, Mapping
from typing import Any

from lotplan.domain import Finding
from lotplan.writing.rounding import tidy

Answer = dict[str, Any]


def finding_rows(findings: Iterable[Finding]) -> list[Answer]:
    return [
        {"code": f.code, "id": f.id, "period": f.period, "amount": tidy(f.amount), "message": f.message}
        | detail_fields(f.details)
        for f in findings
    ]


def detail_fields(details: Mapping[str, Any]) -> Answer:
    return {name: tidy(value) if isinstance(value, float) else value for name, value in details.items()}
