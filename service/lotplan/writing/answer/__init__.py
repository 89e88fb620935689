"""The JSON answer. `plan` puts it together, and each other module writes some of its fields."""

from lotplan.reading.json_text import write_json
from lotplan.writing.answer.findings import Answer
from lotplan.writing.answer.plan import cost_answer, plan_answer

__all__ = ["Answer", "cost_answer", "plan_answer", "write_json"]
