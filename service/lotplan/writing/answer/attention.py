"""An answer's `attention`: its findings, one entry for each code and id, the gravest first."""

from collections.abc import Sequence

from lotplan.domain import Finding
from lotplan.writing.answer.findings import Answer, detail_fields
from lotplan.writing.rounding import tidy

LEVELS = ("cannot_run", "late", "mistake", "note")

_LATE = ("demand_shortage", "late_demand")
_MISTAKES = (
    *("late_receipt", "unused_item", "impossible_lot", "safety_stock_before_customers", "made_from_nothing"),
    *("fractional_orders", "negative_stock", "unknown_item", "unequal_periods", "period_order"),
    *("nothing_frozen", "closed_day"),
)
_MOST_MESSAGES = 5


def attention_rows(
    periods: Sequence[str],
    violations: Sequence[Finding],
    warnings: Sequence[Finding],
    late: Sequence[tuple[Finding, Sequence[str]]],
) -> list[Answer]:
    """`late` has each late item's worst period and all its late ones, the gravest item first."""
    position = {period: t for t, period in enumerate(periods)}
    groups: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in violations:
        groups.setdefault((finding.code, finding.id), []).append(finding)
    broken = {key: len(group) for key, group in groups.items()}
    for finding in warnings:
        groups.setdefault((finding.code, finding.id), []).append(finding)

    rows = []
    for (code, owner), group in groups.items():
        told = group[: broken.get((code, owner))]  # a warning must not speak for a violation of its code
        when = sorted({f.period for f in group if f.period in position}, key=position.__getitem__)
        amount = max((f.amount for f in group if f.amount is not None), default=None)
        rows.append(_row(told, when, amount, _level(code, (code, owner) in broken)))
    rows += [_row([worst], when, worst.amount, "late") for worst, when in late]

    codes = {code: k for k, code in enumerate(dict.fromkeys(row["code"] for row in rows))}
    turn = {worst.id: k for k, (worst, _) in enumerate(late)}

    def gravity(row: Answer) -> tuple[float, ...]:
        item_turn = turn.get(row["id"], 0) if row["level"] == "late" else 0
        return LEVELS.index(row["level"]), item_turn, codes[row["code"]], -(row["amount"] or 0)

    return sorted(rows, key=gravity)


def _level(code: str, is_violation: bool) -> str:
    if code in _LATE:
        return "late"
    return "cannot_run" if is_violation else "mistake" if code in _MISTAKES else "note"


def _row(group: Sequence[Finding], when: Sequence[str], amount: float | None, level: str) -> Answer:
    worst = max(group, key=lambda finding: finding.amount or 0)
    if len(when) > 1:
        message = f"{worst.message} This is the worst of {len(when)} periods, from {when[0]} to {when[-1]}."
    else:  # they differ in what they say, such as the file that they are about
        messages = list(dict.fromkeys(finding.message for finding in (worst, *group)))
        rest = len(messages) - _MOST_MESSAGES
        message = " ".join(messages[:_MOST_MESSAGES]) + f" There are {rest:,} more of this kind." * (rest > 0)
    first, last = (when[0], when[-1]) if when else (None, None)
    place = {"code": worst.code, "id": worst.id, "first": first, "last": last}
    return place | {"amount": tidy(amount), "message": message, "level": level} | detail_fields(worst.details)
