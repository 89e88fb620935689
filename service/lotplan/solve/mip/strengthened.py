"""The model with the cuts that its linear relaxation needs."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotplan.domain import Coefficients, Floats
from lotplan.evaluator import Rank
from lotplan.solve.engines import Engine
from lotplan.solve.engines.program import Program, Rows, stack
from lotplan.solve.mip.cuts.dicuts import Dicuts
from lotplan.solve.mip.cuts.echelon import Echelon
from lotplan.solve.mip.cuts.intake import Intake
from lotplan.solve.mip.cuts.mixing import Mixing
from lotplan.solve.mip.cuts.overtime import violated_overtime_cuts
from lotplan.solve.mip.cuts.reverse_cover import ReverseCover
from lotplan.solve.mip.cuts.shared_components import SharedComponents
from lotplan.solve.mip.cuts.shelf_life import shelf_life_cuts
from lotplan.solve.mip.model.columns import read
from lotplan.solve.mip.model.model import Model
from lotplan.solve.mip.model.presumptions import over_sources
from lotplan.solve.ranks import COST, free_after, value_of


@dataclass(frozen=True)
class CutParams:
    longest: int = 40  # periods that a cut may span
    most_rounds: int = 50
    least_gain: float = 1e-4  # of the bound, for a further round


class StrengthenedModel:
    """Minimises one rank among plans that are no worse than `rank_limits` on the earlier ones."""

    def __init__(
        self, data: Coefficients, rank_limits: Rank, rank: str = COST, params: CutParams = CutParams()
    ) -> None:
        # The plan at hand caps this rank too; later ranks are free.
        self.model = Model(data, free_after(rank_limits, rank))
        self.rank, self.rank_limits, self._params = rank, rank_limits, params
        self._echelon = Echelon(self.model)
        self._bare = self.model.program(rank).with_rows(shelf_life_cuts(self.model, self._echelon.openings))
        self._cuts = self._echelon.short_cuts(1)
        self.program: Program = self._bare.with_rows(self._cuts)
        self.initial_pseudocosts = self._weigh_setups()
        self.relaxed: Floats | None = None  # the relaxation's last solution
        self.is_separated = False

    @property
    def bound(self) -> float:
        """Of the relaxation, so far."""
        return 0.0 if self.relaxed is None else self.program.worth(self.relaxed)

    def short_cuts(self, span: int) -> Rows:
        return self._echelon.short_cuts(span)

    def add_short_cuts(self, span: int) -> None:
        self._cuts = stack(self._cuts, self.short_cuts(span)) if self.is_separated else self.short_cuts(span)
        self.program = self._bare.with_rows(self._cuts)

    def separate(
        self,
        engine: type[Engine],
        deadline: float,
        on_bound: Callable[[float], None] = lambda value: None,
        gives_up: Callable[[float], bool] = lambda bound: False,
    ) -> None:
        """Add violated cuts while they raise the bound, and keep those that bind."""
        relaxation, cuts = engine(self.program.relaxed()), self._cuts
        shared, mixing = SharedComponents(self.model, self._echelon), Mixing(self.model, self._echelon)
        covers, intake, before = ReverseCover(self.model, self._echelon), Intake(self.model), -np.inf
        for count in range(self._params.most_rounds):
            values, bound, *_ = relaxation.solve_linear(deadline - time.monotonic())
            if values is None or bound is None:
                return
            on_bound(bound)
            self.relaxed = values
            self._cuts = cuts.select(cuts.activity(values) <= cuts.lower + 1e-6 * np.abs(cuts.lower) + 1e-9)
            self.program = self._bare.with_rows(self._cuts)
            if gives_up(bound):
                return
            if count > 5 and bound - before <= self._params.least_gain * abs(bound):
                break
            violated = stack(
                self._echelon.violated_cuts(values, self._params.longest),
                *shared.violated_cuts(values, self._params.longest),
                violated_overtime_cuts(self.model, values),
                mixing.violated_cuts(values),
                intake.violated_cuts(values),
                self._dicuts.violated_cuts(values),
                *covers.violated_cuts(values),
            )
            if not len(violated.lower):
                break
            relaxation.add_rows(violated)
            cuts, before = stack(cuts, violated), bound
        self.is_separated = True

    def with_dicuts(self, part: Program, engine: type[Engine], rounds: int, deadline: float) -> Program:
        """Adds the dicuts that a part of the program needs: they depend on which set-ups are fixed."""
        if not self._dicuts.count:
            return part
        relaxation, found = engine(part.relaxed()), []
        for _ in range(rounds):
            values = relaxation.solve_linear(deadline - time.monotonic()).values
            if values is None or not len((violated := self._dicuts.violated_cuts(values)).lower):
                break
            relaxation.add_rows(violated)
            found.append(violated)
        return part.with_rows(*found)

    @cached_property
    def _dicuts(self) -> Dicuts:
        return Dicuts(self.model, self._echelon)

    def _weigh_setups(self) -> Floats:
        """Estimates what fixing each column adds: for a set-up, its cost and a share of its components'."""
        model, data, c, bill = self.model, self.model.data, self.model.columns, self.model.limits.bill
        cost = model.builder.objective(COST)
        own = np.where(c.switched, read(cost, c.switch), 0.0)
        worth, below = (
            over_sources(data, np.maximum, own.max(axis=1), 0),
            np.zeros(len(data.bought)),
        )
        share = 1 / np.maximum(1, np.bincount(bill.component, minlength=len(below)))
        for i in data.top_down[::-1]:
            components = bill.component[bill.lines(i)]
            below[i] = (share[components] * (worth[components] + below[components])).sum()
        typical = (worth + below).mean() or 1.0
        pseudocosts = np.full(len(cost), 0.01 * typical)
        pseudocosts[c.switch[c.switched]] = (own + below[data.item, None] + 0.02 * typical)[c.switched]
        for columns in (c.family, c.carried, c.further_runs):
            pseudocosts[columns[columns >= 0]] = np.abs(cost[columns[columns >= 0]]) + 0.2 * typical
        return pseudocosts * (
            value_of(self.rank_limits, self.rank) / self.rank_limits.cost
            if self.rank_limits.cost > 0
            else 1.0
        )
