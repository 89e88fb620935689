"""The mixed-integer model of a problem."""

from dataclasses import replace

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Schedule
from lotplan.evaluator import Rank
from lotplan.evaluator.carry_over import sets_up_ahead
from lotplan.solve.engines.program import Program, rows_where
from lotplan.solve.mip.model import constraints
from lotplan.solve.mip.model.carry_over import add_carry_over, add_setup_inputs
from lotplan.solve.mip.model.columns import read
from lotplan.solve.mip.model.expiry import add_expiry
from lotplan.solve.mip.model.need import add_need_rule
from lotplan.solve.mip.model.round_trips import add_round_trip_rule
from lotplan.solve.mip.model.shipping import add_priority_rule, add_shipping_rule, shipments
from lotplan.solve.mip.model.variables import Variables
from lotplan.solve.ranks import COST, before

_FAMILIES = (
    constraints.lot_sizes,
    constraints.runs,
    constraints.one_price,
    constraints.families,
    constraints.family_hours,
    constraints.max_stock,
    shipments,
    constraints.safety_stock,
    constraints.hours,
    constraints.space,
)


class Model(Variables):
    """Admits every plan that makes nothing unneeded and is no worse than `allowed`, at its cost or less."""

    def __init__(self, data: Coefficients, allowed: Rank) -> None:
        super().__init__(data, allowed)
        self.builder.rows.append(constraints.balances(self))
        for family in _FAMILIES:
            self.builder.rows += family(self)
        self.kept = add_carry_over(self)
        add_setup_inputs(self)
        add_need_rule(self)
        add_shipping_rule(self)
        add_priority_rule(self)
        add_expiry(self)
        add_round_trip_rule(self)

    def program(self, rank: str = COST, rank_limits: Rank | None = None) -> Program:
        """Minimises one rank, with the earlier ones no worse than `rank_limits`."""
        program = self.builder.program(self.limits.base_cost)
        if rank != COST:
            program = replace(program, objective=self.builder.objective(rank), offset=0.0)
        for name, limit in before(rank_limits or self.allowed, rank).items():
            objective = self.builder.objective(name)
            columns = np.flatnonzero(objective)
            if limit <= 0:
                program = program.fix(columns, np.zeros(len(columns)))
            elif len(columns) and limit < np.inf:
                line = (np.zeros(len(columns), int), columns, objective[columns])
                program = program.with_rows(
                    rows_where(np.ones(1, bool), [], upper=limit * (1 + 1e-10), sums=[line])
                )
        return program

    def schedule_of(self, values: Floats) -> Schedule:
        runs = read(values, self.columns.switch) > 0.5
        lots = self.data.firm + np.maximum(0.0, read(values, self.columns.lot)) * runs
        return Schedule(lots, (read(values, self.columns.carried) > 0.5) & (lots > 0))

    def sets_up_ahead(self, values: Floats) -> Bools:
        """Where the model may set a machine up with no lot at all, which a plan cannot."""
        c = self.columns
        return sets_up_ahead(read(values, c.first_run) > 0.5, read(values, c.carried) > 0.5) & (
            self.data.firm <= 0
        )

    def drop_balances(self, items: Bools) -> None:
        """For items whose balances follow from other rows."""
        self.builder.rows[0] = self.builder.rows[0].select(np.repeat(~items, len(self.data.frozen)))
