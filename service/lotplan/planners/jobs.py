"""What the solver processes do."""

import time
from dataclasses import dataclass

from lotplan.domain import Options, Problem
from lotplan.evaluator import Evaluation
from lotplan.planners.baselines import plan_baseline
from lotplan.planners.crew import Board, Send
from lotplan.planners.engines import choose_engine
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.optimal.improve import improve
from lotplan.planners.optimal.prove import prove
from lotplan.planners.reports import Found, Searched
from lotplan.planners.search.planner import Search, work_for

SEARCHING, SEARCHED = 0, 1  # the board's stages; SEARCHED + k means that rank k is the first unproven one


@dataclass(frozen=True)
class Jobs:
    problem: Problem
    options: Options
    start: Evaluation
    board: Board
    deadline: float

    def search(self, send: Send) -> Incumbent:
        best = Incumbent(self.problem, self.start, lambda *found: send(Found(*found)))
        search = Search(best, choose_engine(self.options.engine), self.deadline)
        search.run(work_for(self.problem, self.options.time_limit_seconds))
        # Last, so that the options of "epq" cannot change the course of the search.
        if time.monotonic() < self.deadline:
            best.offer(plan_baseline(self.problem, "epq", self.options, self.deadline).plan.lots, "epq")
        send(Searched(cut_short=time.monotonic() >= self.deadline))
        return best

    def search_and_improve(self, send: Send) -> None:
        best = self.search(send)
        best.follow(self.board.news)
        improve(best, choose_engine(self.options.engine), self.deadline, self._open_rank, seed=1)

    def prove_and_improve(self, send: Send) -> None:
        best = Incumbent(self.problem, self.start, lambda *found: send(Found(*found)))
        best.follow(self.board.news)
        engine = choose_engine(self.options.engine)
        if not prove(best, engine, self.options.gap, self.deadline, lambda: self.board.stage >= SEARCHED, send):
            improve(best, engine, self.deadline, self._open_rank, seed=2)

    def _open_rank(self) -> int:
        return max(0, self.board.stage - SEARCHED)
