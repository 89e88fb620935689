"""What the solver processes do."""

import time
from dataclasses import dataclass

from lotplan.domain import Options, Problem
from lotplan.evaluator import Evaluation
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.optimal.engines import choose_engine
from lotplan.planners.optimal.improve import Improver
from lotplan.planners.optimal.prove import Prover
from lotplan.planners.optimal.quantities import Quantities
from lotplan.planners.rules.baselines import plan_baseline
from lotplan.planners.search.planner import Search, work_for
from lotplan.running.board import Board
from lotplan.running.messages import Exhausted, Found, Searched
from lotplan.running.processes import Send

_TINY = 60  # item-periods up to which the heuristic can afford some branching
_WARM_SHARE = 0.25  # of the search's work, on top of it
_NEARLY_PROVEN = 0.003
_PATIENCE = 0.1  # share of the time limit without a better plan


@dataclass(frozen=True)
class Jobs:
    problem: Problem
    options: Options
    start: Evaluation
    board: Board
    deadline: float

    def search(self, send: Send) -> Incumbent:
        best, engine = self._incumbent(send), choose_engine(self.options.engine)
        quantities = Quantities(best, engine, self.deadline)
        work, hurried = work_for(self.problem, self.options.time_limit_seconds), False
        if self.options.warm_start:
            search = Search(best, quantities, self.deadline)
            search.resume(self.problem.schedule(self.options.warm_start), _WARM_SHARE * work)
            hurried = search.hurried
        search = Search(best, quantities, self.deadline)
        search.run(work)
        # After the search, so that the options of "epq" cannot change its course.
        if time.monotonic() < self.deadline:
            best.offer(plan_baseline(self.problem, "epq", self.options, self.deadline).plan.schedule, "epq")
        if best.plan.lots.size <= _TINY:
            Prover(best, engine, 0.0, lambda claim: None).polish(self.deadline)
        send(Searched(cut_short=hurried or search.hurried or time.monotonic() >= self.deadline))
        return best

    def search_and_improve(self, send: Send) -> None:
        best, engine = self.search(send), choose_engine(self.options.engine)
        best.follow(self.board.news)
        improver, may_finish = Improver(best, engine, self.deadline, seed=1), True
        while (now := time.monotonic()) < self.deadline:
            stalled = now - improver.last_gain > _PATIENCE * self.options.time_limit_seconds
            if may_finish and stalled and self.board.gap < _NEARLY_PROVEN:
                may_finish = False
                Prover(best, engine, self.options.gap, send).finish(self.deadline)
            else:
                improver.step(self.board.open_rank)

    def prove_and_improve(self, send: Send) -> None:
        best, engine, board = self._incumbent(send), choose_engine(self.options.engine), self.board
        best.follow(board.news)
        prover = Prover(best, engine, self.options.gap, send, board.ask_for_core)
        if prover.prove(self.deadline, lambda: board.is_searched):
            send(Exhausted())
            return
        improver = Improver(best, engine, self.deadline, seed=2)
        while time.monotonic() < self.deadline:
            improver.step(board.open_rank)

    def _incumbent(self, send: Send) -> Incumbent:
        return Incumbent(self.problem, self.start, lambda *found: send(Found(*found)))
