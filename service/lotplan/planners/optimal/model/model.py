"""Lots, set-ups and stock, tied by balances, hours and space."""

from dataclasses import replace

import numpy as np

from lotplan.domain.arrays import Bools, Floats, Ints, ProblemArrays
from lotplan.evaluator import Flows, Rank
from lotplan.evaluator.breaches import must_ship, scale_of
from lotplan.planners.lot_rules import smallest_lots
from lotplan.planners.optimal.engines.program import Program, rows_where
from lotplan.planners.optimal.model.builder import COST, EXCESS, LATENESS, SAFETY_SHORTFALL, Builder
from lotplan.planners.optimal.model.limits import derive_limits, firm_cost, is_component
from lotplan.planners.optimal.model.need import add_need_rule, may_use_up
from lotplan.planners.optimal.model.shipping import add_shipping_rule
from lotplan.planners.periods import by_due, by_start, shift


class Model:
    """Admits every plan that makes nothing unneeded and is no worse than `allowed`, at its cost or less.

    Columns are numbered by item and period, -1 where there is none. Lots are by due period, and are what
    the plan adds to firm orders.
    """

    def __init__(self, data: ProblemArrays, allowed: Rank) -> None:
        self.data, self.allowed = data, allowed
        self.limits = derive_limits(data, allowed)
        self.builder = Builder()
        self.fresh = by_due(data, data.firm <= 0, False)  # no firm order has paid for the set-up
        throughput = np.maximum(self.limits.least_made[:, -1], np.abs(self.limits.base_net).max(axis=1))
        throughput = np.where(throughput > 0, throughput, self.limits.most_made)
        self.unit = 2.0 ** np.round(np.log2(scale_of(throughput) / data.demand.shape[1] / 64))[:, None]
        tempted = may_use_up(data)
        self._add_lots(tempted)
        self._add_stock()
        self._add_balances()
        self._add_safety_stock()
        self._add_hours()
        self._add_space()
        add_need_rule(self, tempted)
        add_shipping_rule(self)

    def program(self, rank: int = COST, within: Rank | None = None) -> Program:
        """Minimises one rank, with the earlier ones no worse than `within`."""
        program, objectives = self.builder.program(firm_cost(self.data)), self.builder.objectives()
        if rank != COST:
            program = replace(program, objective=objectives[rank], offset=0.0)
        for objective, limit in zip(objectives[:rank], within or self.allowed, strict=False):
            columns = np.flatnonzero(objective)
            if limit <= 0:
                program = program.fix(columns, np.zeros(len(columns)))
            elif len(columns):
                line = (np.zeros(len(columns), int), columns, objective[columns])
                program = program.with_rows(
                    rows_where(np.ones(1, bool), [], upper=limit * (1 + 1e-10), sums=[line])
                )
        return program

    def lots_of(self, values: Floats) -> Floats:
        runs = read(values, self.setup) > 0.5
        return self.data.firm + by_start(self.data, np.maximum(0.0, read(values, self.lot)) * runs)

    def added(self, flows: Flows) -> Floats:
        return by_due(self.data, flows.added)

    def runs(self, flows: Flows) -> Bools:
        return (self.added(flows) > 0) | ~self.switched

    def drop_balances(self, items: Bools) -> None:
        """For items whose balances follow from other rows."""
        rows = self.builder.rows
        rows[self._balances] = rows[self._balances].select(np.repeat(~items, self.lot.shape[1]))

    def _add_lots(self, tempted: Bools) -> None:
        """smallest lot × setup <= lot <= largest lot × setup"""
        data, builder, largest = self.data, self.builder, self.limits.largest_lot
        possible, multiple = largest > 0, data.lot_multiple[:, None]
        smallest = smallest_lots(data)[:, None]
        run_cost = (
            by_due(data, data.setup_cost + (data.scrap_cost * data.scrap_per_run)[:, None]) * self.fresh
        )
        run_takes = (np.bincount(data.op_item, data.op_setup_hours, len(largest)) + data.scrap_per_run) > 0
        self.switched = possible & (
            (run_cost > 0) | (run_takes[:, None] & self.fresh) | (smallest > multiple) | tempted[:, None]
        )
        unit = np.where(multiple > 0, multiple, self.unit)
        self.lot = builder.columns(possible, self.added, largest, unit=unit, integer=multiple > 0)
        self.setup = builder.columns(possible, self.runs, 1.0, lower=~self.switched, integer=True)
        builder.charge(COST, self.setup, run_cost)
        yield_loss = (data.scrap_cost * (data.gross_factor - 1))[:, None]
        builder.charge(COST, self.lot, by_due(data, data.unit_cost + yield_loss))
        builder.rows += [
            rows_where(self.switched, [(self.lot, 1), (self.setup, -largest)], upper=0),
            rows_where(self.switched & (smallest > 0), [(self.lot, 1), (self.setup, -smallest)], lower=0),
        ]

    def _add_stock(self) -> None:
        data, builder, limits = self.data, self.builder, self.limits
        everywhere, ceiling = np.ones_like(data.demand, bool), data.max_stock[:, None]
        most = np.inf if self.allowed.excess > 0 else np.maximum(ceiling, limits.least_stock)
        self.stock = builder.columns(
            everywhere, lambda f: f.stock, most, lower=limits.least_stock, unit=self.unit
        )
        self.late = builder.columns(limits.most_late > 0, lambda f: f.late, limits.most_late, unit=self.unit)
        self.missing = builder.columns(
            limits.most_missing > 0, lambda f: np.maximum(0.0, -f.free), limits.most_missing, unit=self.unit
        )
        builder.charge(COST, self.stock, data.holding_cost)
        builder.charge(COST, self.late, data.backlog_cost[:, None])
        builder.charge(LATENESS, self.late, data.shortage_weight[:, None] * must_ship(data))
        builder.charge(EXCESS, self.missing, 1.0)
        if self.allowed.excess > 0:
            capped = everywhere & np.isfinite(ceiling)
            over = builder.columns(capped, lambda f: np.maximum(0.0, f.stock - ceiling), unit=self.unit)
            builder.charge(EXCESS, over, 1 / scale_of(ceiling))
            builder.rows.append(rows_where(capped, [(self.stock, 1), (over, -1)], upper=ceiling))

    def _add_balances(self) -> None:
        """net(t) - net(t-1) = lot(t) - use(t) + what firm orders, receipts and demand leave"""
        data, parent = self.data, self.data.bom_parent
        levels = [(self.stock, 1), (self.late, -1), (self.missing, -1)]
        terms = [*levels, *((shift(columns, 1, -1), -sign) for columns, sign in levels), (self.lot, -1)]
        inflow = np.diff(self.limits.base_net, axis=1, prepend=0)
        use = self._per_start(data.bom_component, parent, data.bom_quantity, np.zeros(len(parent)))
        # What has been shipped stays shipped.
        waits = (self.late >= 0) & (is_component(data) | data.safety_stock.any(axis=1))[:, None]
        self._balances = len(self.builder.rows)
        self.builder.rows += [
            rows_where(np.ones_like(waits), terms, inflow, inflow, use),
            rows_where(waits, [(self.late, 1), (shift(self.late, 1, -1), -1)], upper=data.demand),
        ]

    def _add_safety_stock(self) -> None:
        """stock + shortfall >= safety stock"""
        data, builder, floor = self.data, self.builder, self.data.safety_stock
        soft = floor > self.limits.least_stock
        self.shortfall = shortfall = builder.columns(
            soft, lambda flows: flows.below_safety, floor, unit=self.unit
        )
        builder.charge(COST, shortfall, data.safety_stock_cost[:, None])
        builder.charge(SAFETY_SHORTFALL, shortfall, ~data.safety_priced[:, None])
        builder.rows.append(rows_where(soft, [(self.stock, 1), (shortfall, 1)], lower=floor))

    def _add_hours(self) -> None:
        """hours used <= regular hours + overtime"""
        data, builder = self.data, self.builder
        limit = data.regular_hours + data.overtime_hours
        unit, everywhere = scale_of(limit) / 64, np.ones_like(limit, bool)
        overtime = builder.columns(
            data.overtime_hours > 0,
            lambda f: np.minimum(f.overtime, data.overtime_hours),
            data.overtime_hours,
            unit=unit,
        )
        over = builder.columns(
            everywhere & (self.allowed.excess > 0), lambda f: np.maximum(0.0, f.hours - limit), unit=unit
        )
        builder.charge(COST, overtime, data.overtime_cost)
        builder.charge(COST, over, data.overtime_cost)
        builder.charge(EXCESS, over, 1 / scale_of(limit))
        hours = self._per_start(data.op_resource, data.op_item, data.op_hours, data.op_setup_hours)
        free = data.regular_hours - self.limits.base_hours
        builder.rows.append(rows_where(everywhere, [(overtime, -1), (over, -1)], upper=free, sums=hours))

    def _add_space(self) -> None:
        """space used <= capacity"""
        data, capacity = self.data, self.data.storage_capacity
        everywhere, stored = np.ones_like(capacity, bool), data.storage >= 0
        over = self.builder.columns(
            everywhere & (self.allowed.excess > 0),
            lambda flows: np.maximum(0.0, flows.space - capacity),
            unit=scale_of(capacity) / 64,
        )
        self.builder.charge(EXCESS, over, 1 / scale_of(capacity))
        space = (data.storage[stored], self.stock[stored], data.storage_factor[stored, None])
        self.builder.rows.append(rows_where(everywhere, [(over, -1)], upper=capacity, sums=[space]))

    def _per_start(self, owners: Ints, items: Ints, per_unit: Floats, per_run: Floats) -> list:
        """What the items' lots take from their owners' rows, in the period in which they start."""
        data = self.data
        lot, setup = by_start(data, self.lot, -1), by_start(data, np.where(self.fresh, self.setup, -1), -1)
        return [
            (owners, lot[items], (per_unit * data.gross_factor[items])[:, None]),
            (owners, setup[items], (per_run + per_unit * data.scrap_per_run[items])[:, None]),
        ]


def read(values: Floats, columns: Ints) -> Floats:
    """The columns' values, and 0 where there is no column."""
    return np.append(values, 0.0)[columns]
