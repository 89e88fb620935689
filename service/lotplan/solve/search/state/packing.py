"""Converts between the problem's coefficients and the search's state."""

import numpy as np

from lotplan.domain import Coefficients, Floats, Ints, Schedule
from lotplan.domain.coefficients import has_price_breaks
from lotplan.domain.tables import sum_by
from lotplan.evaluator.breaches import scale_of
from lotplan.evaluator.carry_over import SETUP_LOT
from lotplan.evaluator.flows import Flows, trace_flows
from lotplan.solve.lots.estimates import rough_need, with_components
from lotplan.solve.lots.expiry import LEDGER, batches_of
from lotplan.solve.lots.round_trips import circular_transfers, origins
from lotplan.solve.search.state import booking, layout
from lotplan.solve.search.state.activities import activities_of
from lotplan.solve.search.state.layout import Records, State
from lotplan.solve.search.state.links import link, list_operations
from lotplan.solve.search.state.records import group, records


class Packing:
    """A problem's state, at first with no plan loaded. An item's first activity is the one it prefers."""

    def __init__(self, data: Coefficients, *, by_price: bool = True) -> None:
        self._data, horizon = data, len(data.frozen)
        self._number, self._need = np.argsort(data.top_down), rough_need(data)
        self._rows = rows = activities_of(data, self._number, self._need, by_price)
        base = trace_flows(data, Schedule.of(data.firm))
        self._base_net = (base.free + np.cumsum(base.waste - data.demand, axis=1))[data.top_down]
        self._has_priority = data.demand_by_priority.sum(axis=2) > 0
        issued_afresh = np.flatnonzero(data.perishable | (self._has_priority.sum(axis=0) > 1))
        batches, items = self._items(issued_afresh)
        resources = np.zeros(len(base.hours) + len(base.space), layout.RESOURCE)
        activities, families = self._activities(items, base), np.zeros(len(base.family_runs), layout.FAMILY)
        cells, links = self._cells(), link(data, rows, items, activities, families)
        operations = list_operations(data, rows, activities, resources, families)
        tallies = self._tallies(activities, resources)
        self._weigh_trees(items, activities, cells, links, tallies)
        wanted = np.cumsum(data.demand_by_priority[:, issued_afresh], axis=2).transpose(1, 2, 0)
        has_sites = bool(items["end_site"].any())
        self.state = State(
            totals=np.zeros(1, layout.TOTALS),
            items=items,
            levels=self._levels(),
            activities=activities,
            cells=cells,
            slots=_slots(data, base.hours),
            resources=resources,
            families=families,
            tallies=tallies,
            operators=np.zeros(layout.MODES.stop, layout.OPERATOR),
            links=links,
            operations=operations,
            **_journals(items, activities, families, horizon),
            issues=records(
                layout.ISSUE, issued_afresh, base_arrived=base.arrivals, last_usable=data.last_usable
            ),
            wanted=np.array(wanted, order="C"),
            priorities=np.zeros(wanted.shape[2], layout.PRIORITY),
            batches=batches,
            ledger=np.zeros(horizon, LEDGER),
            shipped=np.zeros(wanted.shape[1:]),
            on_hand=np.zeros(horizon + 1),
            nodes=np.zeros((len(items) * has_sites, horizon), layout.NODE),
            arcs=np.zeros((len(activities) * has_sites, horizon), layout.ARC),
            steps=np.zeros(horizon + 8, layout.STEP),
            queue=np.zeros(len(items) + 1 + int(data.carry_over.sum()) * horizon, np.int64),
        )
        self.state.totals["step"] = 1  # later than any that an item or activity has noted
        self.weigh_lateness(0)

    def weigh_lateness(self, rank: int) -> None:
        """Give weight 1 to one of the ranks of lateness, and less to each later one. Load a plan next.

        The ranks are each priority but the last, and then all demand that may not be late. Those before
        `rank` also count as urgent.
        """
        data, state, count = self._data, self.state, len(self.state.priorities)
        after = np.arange(count) - rank
        weight = max(0.01, 1e-4 ** (1 / max(1, count - 1))) ** np.maximum(after, 0)
        urgency = np.where(after < 0, 1e-3 ** np.arange(count), 0.0)
        state.priorities["late_weight"], state.priorities["urgency"] = np.append(weight[:-1], 0), urgency
        # An item with a single priority carries that weight in its own records.
        own = np.where(state.items["issue_row"] < 0, self._has_priority[:, data.top_down], 0).T
        scale, must_ship = state.items["shortage_weight"], data.must_ship[data.top_down]
        by_priority = own @ state.priorities["late_weight"]
        state.levels["late_weight"] = scale[:, None] * (weight[-1] * must_ship + by_priority[:, None])
        state.items["urgency"], self.last_weight = scale * (own @ urgency), float(weight[-1])

    def load(self, schedule: Schedule) -> None:
        carried = self._rows.of(schedule.carried) & (self.state.activities["may_carry"] > 0)[:, None]
        booking.load(self.state, self._base_net, self.added(schedule.lots), carried)

    def added(self, lots: Floats) -> Floats:
        """A plan's lots as the search holds them."""
        return self.by_due(np.maximum(0.0, lots - self._data.firm))

    def by_due(self, by_start: np.ndarray) -> Floats:
        return self._rows.by_due(by_start)

    def schedule(self) -> Schedule:
        """The state's plan, as the evaluator takes it."""
        state, schedule = self.state, Schedule.of(self._data.firm.copy())
        rows, (activity, due) = self._rows, np.nonzero(state.cells["lot"])
        schedule.lots[rows.source[activity], rows.start[activity, due]] += state.cells["lot"][activity, due]
        carries = state.activities["may_carry"] > 0
        schedule.carried[rows.source[carries]] = state.tallies["count"][
            state.activities["tally"][carries] + 1
        ]
        return schedule

    def _items(self, issued_afresh: Ints) -> tuple[Records, Records]:
        """The batches of stock that expire, and the items."""
        data, need, horizon = self._data, self._need, len(self._data.frozen)
        batches, batch_start = batches_of(data)
        issue_row, is_origin = np.full(len(need), -1), np.isin(np.arange(len(need)), origins(data))
        issue_row[issued_afresh] = np.arange(len(issued_afresh))
        return batches, records(
            layout.ITEM,
            data.top_down,
            max_stock=data.max_stock,
            storage_factor=data.storage_factor,
            safety_cost=data.safety_stock_cost,
            noise=np.minimum(1e-8, 1e-6 * need) + 1e-12 * (need + data.opening_stock) + 1e-300,
            shortage_weight=data.shortage_weight,
            waste_cost=data.waste_cost,
            usual_need=np.where(data.demand.any(axis=1), data.demand.mean(axis=1), need / horizon),
            storage=np.where(data.storage < 0, -1, data.storage + len(data.regular_hours)),
            may_fall=~data.must_ship.all(axis=1) | data.safety_priced,
            may_lack=~data.must_ship[:, -1] | data.safety_priced,
            may_run_out=data.is_by_product | is_origin | (np.diff(data.source_start) == 0),
            safety_priced=data.safety_priced,
            issue_row=issue_row,
            perishable=data.perishable,
            longest_life=(data.last_usable - np.arange(horizon)).max(axis=1),
            first_batch=batch_start[:-1],
            end_batch=batch_start[1:],
        )

    def _levels(self) -> Records:
        data = self._data
        return records(
            layout.LEVEL,
            data.top_down,
            holding_cost=data.holding_cost,
            safety_stock=data.safety_stock,
            demand=data.demand,
            wanted=np.cumsum(data.demand, axis=1),
            late_cost=data.late_cost,
        )

    def _activities(self, items: Records, base: Flows) -> Records:
        data, rows = self._data, self._rows
        supplied = (data.receipts + data.safety_stock + base.arrivals).any(axis=1) | data.is_by_product
        smallest, origin = rows.of(data.smallest_lot), rows.of(origins(data), -1)
        shares_limit = has_price_breaks(data) & np.isfinite(data.max_per_period).any(axis=1)
        possible = rows.by_due(data.largest_lot) > 0
        activities = records(
            layout.ACTIVITY,
            slice(None),
            smallest_lot=smallest,
            multiple=rows.of(data.lot_multiple),
            max_lot=rows.of(data.max_lot, np.inf),
            setup_lot=np.maximum(smallest, np.minimum(SETUP_LOT, 1e-5 * self._need[rows.item])),
            item=self._number[rows.item],
            first_due=np.where(possible.any(axis=1), possible.argmax(axis=1), possible.shape[1]),
            has_lot_rule=smallest > 0,
            plain=(smallest == 0) & ~supplied[rows.item] & (np.bincount(rows.item) == 1)[rows.item],
            family=rows.of(data.family, -1),
            origin=np.where(origin < 0, -1, self._number[origin]),
            purchase=rows.of(np.where(shares_limit, data.first_price, -1), -1),
            may_carry=rows.of(data.may_carry) & rows.is_first,
        )
        group(activities["item"], items, "activity")
        activities["noise"] = items["noise"][activities["item"]]
        if data.transfers.any():
            own = data.cost_per_unit.mean(axis=1)
            activities["input_cost"] = rows.of(np.nan_to_num(with_components(data, own)[0] - own, posinf=0.0))
        return activities

    def _cells(self) -> Records:
        data, start = self._data, self._rows.start
        due = np.full(start.shape, start.shape[1])
        activity, period = np.nonzero(start >= 0)
        due[activity, start[activity, period]] = period
        return records(
            layout.CELL,
            slice(None),
            setup_cost=self.by_due(data.cost_per_run),
            unit_cost=self.by_due(data.cost_per_unit),
            largest_lot=self.by_due(data.largest_lot),
            firm=self.by_due(data.firm),
            start=start,
            due=due,
        )

    def _tallies(self, activities: Records, resources: Records) -> Records:
        """A row for each family; two for each resource that keeps set-ups, and for each source on one."""
        data, is_firm = self._data, self._data.firm > 0
        keepers, members = np.flatnonzero(data.carry_over), data.family >= 0
        runners = np.unique(data.op_source[data.carry_over[data.op_resource]])
        count = len(data.family_order_cost)
        tallies = np.zeros((count + 2 * len(keepers) + 2 * len(runners), is_firm.shape[1]), layout.TALLY)
        tallies["cost"][:count] = data.family_order_cost + data.family_setup_cost
        tallies["base_count"][:count] = sum_by(data.family[members], is_firm[members], count)
        resources["tally"], row_of = -1, np.full(len(is_firm), -1)
        resources["tally"][keepers] = rows = count + 2 * np.arange(len(keepers))
        tallies["base_count"][rows] = sum_by(data.op_resource, is_firm[data.op_source], len(resources))[
            keepers
        ]
        row_of[runners] = rows = count + 2 * len(keepers) + 2 * np.arange(len(runners))
        tallies["base_count"][rows], tallies["cost"][rows] = is_firm[runners], data.cost_per_run[runners]
        tallies["due"][rows] = data.due[runners]
        activities["tally"] = self._rows.of(row_of, -1)
        activity_of = np.full(len(is_firm) + 1, -1)
        activity_of[self._rows.source] = np.where(self._rows.source < 0, -1, np.arange(len(activities)))
        resources["set_up_for"][: len(data.set_up_for)] = activity_of[data.set_up_for]
        return tallies

    def _weigh_trees(
        self, items: Records, activities: Records, cells: Records, links: Records, tallies: Records
    ) -> None:
        """Notes with each activity the set-up and holding costs of all that goes into it."""
        data, family = self._data, activities["family"]
        setup, holding = cells["setup_cost"].max(axis=1), data.holding_cost.mean(axis=1)[data.top_down]
        members = np.bincount(family[family >= 0], minlength=len(tallies))
        setup[family >= 0] += (tallies["cost"].max(axis=1) / np.sqrt(np.maximum(1, members)))[
            family[family >= 0]
        ]
        users = np.unique(
            np.column_stack([self._number[data.bom_component], data.item[data.bom_source]]), axis=0
        )
        share = 1 / np.maximum(1, np.bincount(users[:, 0], minlength=len(items)))
        own, tree, held = activities["own_setup"], activities["tree_setup"], activities["tree_holding"]
        passing = items["max_stock"] == 0
        has_tree = (activities["end_line"] > activities["first_line"]) & ~self._rows.of(
            circular_transfers(data)
        )
        for k in np.flatnonzero(has_tree)[::-1]:
            lines = links[activities["first_line"][k] : activities["end_line"][k]]
            item = lines["to"]
            below = items["first_activity"][item]
            direct = share[item] * (setup[below] + own[below])
            own[k] = direct[passing[item]].sum()
            tree[k] = direct[~passing[item]].sum() + (share[item] * tree[below]).sum()
            held[k] = (lines["per_unit"] * np.where(passing[item], held[below], holding[item])).sum()
        activities["cost_scale"] = setup + own + tree


def _journals(items: Records, activities: Records, families: Records, horizon: int) -> dict[str, Records]:
    """A step of a move books an activity's lots about three times; a journal has room for four such steps.

    No step of a large plant reaches all its activities, so two are plenty there.
    """
    steps, is_afresh = (12 if len(items) < 2000 else 6) * (horizon + 1), items["issue_row"] >= 0
    if items["may_run_out"].any() or is_afresh.any():  # then a few items are booked several times
        steps *= 1 + min(7, 1000 // len(activities))
    widths = activities["end_op"] - activities["first_op"] + 1
    shared = np.append(families["end_op"] - families["first_op"], 0)[activities["family"]]
    special = (activities["family"] >= 0) | (activities["tally"] >= 0)
    outputs = 2 * is_afresh[activities["item"]] + 2 * (activities["end_output"] - activities["first_output"])
    return {
        "cell_journal": np.empty(steps * len(activities), layout.CELL_ENTRY),
        "level_journal": np.empty(steps // 3 * len(items), layout.LEVEL_ENTRY),
        "slot_journal": np.empty(steps * int(((widths + shared) * (1 + special)).sum()), layout.SLOT_ENTRY),
        "tally_journal": np.empty(4 * steps * int(widths[special].sum()), layout.TALLY_ENTRY),
        "issue_journal": np.empty(steps * int(outputs.sum()), layout.ISSUE_ENTRY),
    }


def _slots(data: Coefficients, base_hours: Floats) -> Records:
    limit = np.vstack([data.regular_hours + data.overtime_hours, data.storage_capacity])
    nothing = np.zeros_like(data.storage_capacity)
    return records(
        layout.SLOT,
        slice(None),
        regular=np.vstack([data.regular_hours, data.storage_capacity]),
        free_below=np.vstack([data.regular_hours, data.storage_capacity]) * (1 - 1e-7),
        limit=limit,
        stiffness=np.full_like(limit, 1e-300),
        overtime_stiffness=np.full_like(limit, layout.NEVER),
        scale=1 / scale_of(limit),
        overtime_cost=np.vstack([data.overtime_cost, nothing]),
        base_load=np.vstack([base_hours, nothing]),
    )
