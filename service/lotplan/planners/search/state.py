"""The plan under search, laid out for compiled code.

Items are numbered top-down, so a component follows all its parents. Lots are listed by due period and
leave out firm orders, whose use of stock and hours is part of the starting levels. Storages are treated
as resources without overtime.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]

NEVER = 1e20  # a price that no saving outweighs


def _record(floats: str, ints: str = "") -> np.dtype:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()])


ITEM = _record(
    floats="smallest_lot multiple gross_factor scrap max_stock storage_factor backlog_cost shortage_weight "
    "safety_cost noise "
    "own_setup "  # of the components that cannot be kept, and so run whenever this item does
    "tree_setup "  # of all the other components below it, shared ones pro rata
    "tree_holding "  # of the components in one unit
    "heat",  # the size of a cost difference that matters for this item
    ints="lead_time storage may_wait safety_priced has_lot_rule "
    "plain "  # no lot rule, receipt, firm order or safety stock: a change of need maps straight to lots
    "first_line end_line first_use end_use first_op end_op first_top end_top "
    "queued low high",  # the periods in which `wish` or `change` is pending
)
CELL = _record(
    "lot "
    "wish "  # the lot that a move proposes; equal to `lot` between moves
    "change "  # pending change of inflow; 0 between moves
    "net "  # supply less use and demand, all so far
    "late holding_cost safety_stock demand wanted setup_cost unit_cost "
    "largest_lot "
    "fresh "  # 1 unless a firm order has paid for the set-up
    "base_net"  # `net` with firm orders alone
)
SLOT = _record(
    "load regular limit overtime_cost scale "
    "overload_price shadow_price stiffness "  # of load above the limit
    "overtime_shadow overtime_stiffness "  # round off the kink at the end of regular hours
    "free_below "  # a load that costs nothing at these prices
    "base_load"  # with firm orders alone
)
LINK = _record("quantity", "item offset")
OPERATION = _record("hours setup_hours", "item resource")
RESOURCE = _record("base_price", "first_op end_op")
CELL_ENTRY = _record("lot net late", "item period")
SLOT_ENTRY = _record("load", "resource period")
STEP = _record("need best", "period previous")
TOTALS = _record(
    floats="cost "
    "penalty "  # overload at the slots' prices
    "overload "  # relative excess over hours and space, which a search may pass through
    "broken "  # missing components and stock above max_stock, which it may not
    "lateness shortfall lateness_price shortfall_price strain relief",
    ints="cell_entries slot_entries queue_size work random strained_resource strained_period "
    "relieved_resource relieved_period "
    "strict",  # no move may add overload
)


class State(NamedTuple):
    totals: Records  # a single record
    items: Records
    cells: Records  # by item and period
    slots: Records  # by resource and period
    resources: Records
    links: Records  # components, parents and end items of each item
    operations: Records  # by item, then again by resource
    cell_journal: Records
    slot_journal: Records
    steps: Records  # scratch space of the lot-sizing recursion
    queue: NDArray[np.int64]
