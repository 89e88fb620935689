"""What to generate."""

from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Spec:
    kind: str
    items: int
    periods: int
    load: float  # the share of the busiest resource's hours that demand takes, before set-ups
    lead_times: bool = False
    lot_rules: bool = False
    seed: int = 1


def source(item: Json) -> Json:
    return item["make"] if "make" in item else item["buy"]
