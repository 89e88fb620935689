"""What an answer says of the previous plan and of the orders under way."""

from collections.abc import Iterable

from lotplan.diagnosis.actions.receipts import Action
from lotplan.diagnosis.changes import find_changes
from lotplan.domain import Problem, Schedule
from lotplan.evaluator import Evaluation
from lotplan.writing.answer.findings import Answer
from lotplan.writing.rounding import tidy


def change_fields(problem: Problem, previous: Schedule, plan: Evaluation) -> Answer:
    changes = find_changes(problem.coefficients, previous.lots, plan.lots)
    rows: list[Answer] = [
        {
            "item": problem.plant.items[problem.sources[s].item].id,
            "source": problem.sources[s].source.id,
            "period": problem.periods[t],
            "before": tidy(before, 12),
            "after": tidy(after, 12),
            "kind": "resized" if before and after else "new" if after else "gone",
        }
        for s, t, before, after in changes.lots
    ]
    for k, at in changes.moves.items():
        other = rows[at]
        lot = {
            "source": other["source"],
            "period": other["period"],
            "quantity": other["before"] or other["after"],
        }
        rows[k] |= {"kind": "moved", "moved_to" if other["after"] else "moved_from": lot}
    return {"changes": rows, "changed_share": tidy(changes.share)}


def action_rows(problem: Problem, actions: Iterable[Action]) -> list[Answer]:
    rows = []
    for action in actions:
        row = action._asdict() | {
            "quantity": tidy(action.quantity),
            "cost_at_stake": tidy(round(action.cost_at_stake, 2)),
            "shortage_at_stake": tidy(round(action.shortage_at_stake, 6)),
        }
        del row["date"]
        if problem.calendar:
            days, index = problem.calendar.first_working, problem.period_index
            row["date"] = str(action.date or days[index[action.period]])
            row["to_date"] = None if action.to is None else str(days[index[action.to]])
        rows.append(row)
    return rows
