"""What can be made up for in the answer of a 1.0 server, so that it can be shown and saved."""

from lotplan.diagnosis import gather_attention
from lotplan.domain import Finding
from lotplan.writing.answer import Answer
from lotplan.writing.attention import attention_rows

_FIELDS = ("code", "id", "period", "amount", "message")


def with_attention(answer: Answer) -> Answer:
    """Such a server does not say who waits at a backlog_cost; `on_time` is then null."""
    if "attention" in answer or "violations" not in answer:
        return answer
    periods, late = answer["periods"], dict[str, list[float]]()
    for shortage in (found for found in answer["violations"] if found["code"] == "demand_shortage"):
        series = late.setdefault(shortage["id"], [0] * len(periods))
        series[periods.index(shortage["period"])] = shortage["amount"]
    missed = sum(sum(map(min, series, answer["demand"][item])) for item, series in late.items())
    total = sum(map(sum, answer["demand"].values())) or 1
    violations, warnings = (list(map(_finding, answer[kind])) for kind in ("violations", "warnings"))
    return answer | {
        "on_time": None if answer["cost"]["backlog"] else 1 - missed / total,
        "attention": attention_rows(gather_attention(periods, violations, warnings)),
        "late": late,
        "names": {kind: {} for kind in ("items", "resources", "storages", "families", "sources")},
        "order_fields": [],
    }


def _finding(row: Answer) -> Finding:
    details = {name: value for name, value in row.items() if name not in _FIELDS}
    return Finding(**{name: row[name] for name in _FIELDS}, details=details)
