"""Which method runs when. `Strategy.tasks` gives each solver process its whole task."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from lotplan.domain import Bools, Coefficients, Options, Problem, Schedule
from lotplan.domain.coefficients import is_component
from lotplan.evaluator import Evaluation
from lotplan.solve.bounds.multi_commodity import MultiCommodity, count_prices
from lotplan.solve.bounds.prover import Prover
from lotplan.solve.bounds.time_decomposition import FIRST_LENGTH
from lotplan.solve.engines import Cbc, Engine, choose_engine
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.lots.round_trips import circular_transfers
from lotplan.solve.messages import Exhausted, Found, Hurried, Searched, Worked
from lotplan.solve.mip.allocation import program_size, serve_first_priority, with_demand_that_fits
from lotplan.solve.mip.family_setups import FamilySetupSearch, shares_setups
from lotplan.solve.mip.fix_and_optimise import FixAndOptimise
from lotplan.solve.mip.quantities import Quantities, may_round
from lotplan.solve.mip.time_windows import TimeWindows, integers_a_period, is_narrow
from lotplan.solve.operator_selection import Operator, OperatorSelection
from lotplan.solve.parameters import SolveParams
from lotplan.solve.processes import Send
from lotplan.solve.ranks import COST, EXCESS, LATENESS, SAFETY_SHORTFALL, before, violated
from lotplan.solve.replanning.change_minimiser import ChangeMinimiser
from lotplan.solve.rules.baselines import plan_baseline
from lotplan.solve.search.budget import stays_within_limits, usual_work, work_for, work_within
from lotplan.solve.search.planner import MODEL_FITS, Search, cool_within_limits
from lotplan.solve.search.repair import refit, repair
from lotplan.solve.shared_state import SharedState
from lotplan.solve.timesheet import Timesheet, part_of


@dataclass(frozen=True)
class Strategy:
    problem: Problem
    options: Options
    start: Evaluation
    shared: SharedState
    deadline: float
    effort: float = 1.0  # times the usual counted work
    focus: Bools | None = None  # the items to work on, where the search is to stay near `start`
    params: SolveParams = field(default_factory=SolveParams)
    timesheets: dict[str, Timesheet] = field(
        default_factory=lambda: {"search": Timesheet(), "second": Timesheet()}
    )

    def tasks(self, method: str) -> dict[str, Callable[[Send], object]]:
        """By the name of its process."""
        if method == "optimal":
            return {"search": self.search_and_improve, "second": self.prove_and_improve}
        if self.focus is not None:
            return {"search": self.resume}
        replans = self.problem.previous is not None
        return {"search": self.search} | ({"second": self.minimise_changes} if replans else {})

    def search(self, send: Send) -> None:
        self.timesheets["search"].open("search")
        best = self.plan_afresh(send, self.deadline)
        if _is_late(best.plan) and self.params.heuristic.tiny_size < self._size <= self.params.small_size:
            self._lessen_lateness(best, send)
        send(Searched())

    def resume(self, send: Send) -> None:
        self.timesheets["search"].open("search")
        best = self._incumbent(send)
        quantities = Quantities(best, self._engine, self.deadline)
        search = Search(best, quantities, self.deadline, afresh=False, on_worked=lambda: send(Worked()))
        assert self.focus is not None
        search.focus_on(self.focus)
        cools = self.problem.coefficients.demand.size <= self.params.small_size
        if cools:
            search.resume(self.start.schedule, self._work, self.params.heuristic.warm_reheat)
        search.improve(self._work / (1 + 3 * cools))
        self._solve_if_tiny(best, self.deadline)
        self._tell_if_hurried(search, send)
        send(Searched())

    def minimise_changes(self, send: Send) -> None:
        """Runs beside `search`, which plans as if there were no previous plan and so sets the allowance."""
        self.timesheets["second"].open("search")
        best = self._incumbent(send)
        minimiser = self._survey(best, send)
        self._follow_once_searched(best)
        self._meet_allowance(best, minimiser)
        self._tell_if_hurried(minimiser.search, send)

    def search_and_improve(self, send: Send) -> None:
        self.timesheets["search"].open("search")
        if self.problem.previous is None:
            best, minimiser = self.plan_afresh(send, self.deadline), None
        else:
            best = self.plan_afresh(send, part_of(self.deadline, self.params.replan.fresh_time))
            minimiser = self._survey(best, send)
        send(Searched())
        self._follow_once_searched(best)
        improvement, refine_from = Improvement(best, self._engine, self.deadline, 1, self.params), 0.0
        while (now := time.monotonic()) < self.deadline and not self.shared.is_solved:
            if minimiser and now > refine_from:
                best.catch_up()
                minimiser.refine(self.params.replan.refining_share * self._work)
                refine_from = now + (3 if minimiser.is_within_allowance else 1) * (time.monotonic() - now)
            else:
                improvement.step(self.shared.open_rank)
        if minimiser:
            self._meet_allowance(best, minimiser)

    def prove_and_improve(self, send: Send) -> None:
        best, shared, params = self._incumbent(send), self.shared, self.params
        self.timesheets["second"].open(self._engine.name)
        best.follow(shared.news)
        prover = Prover(
            best, self._engine, self.options.gap, send, shared.ask_for_core, params.cuts, params.ascent
        )
        if Proof(prover, self.deadline, lambda: shared.is_searched, params).run():
            send(Exhausted())
            return
        self.timesheets["second"].switch("search")
        improvement = Improvement(best, self._engine, self.deadline, 2, params)
        while time.monotonic() < self.deadline:
            improvement.step(shared.open_rank)

    @property
    def _engine(self) -> type[Engine]:
        return choose_engine(self.options.engine)

    @property
    def _size(self) -> int:
        return model_size(self.problem.coefficients)

    @property
    def _work(self) -> float:
        return self.effort * work_for(self.problem, self.options.time_limit_seconds)

    def plan_afresh(self, send: Send, deadline: float) -> Incumbent:
        """The default heuristic."""
        problem, options, params = self.problem, self.options, self.params.heuristic
        best, data, work = self._incumbent(send), problem.coefficients, self._work
        quantities = Quantities(best, self._engine, deadline)
        if options.warm_start:
            search = Search(best, quantities, deadline)
            hint = refit(data, problem.schedule(options.warm_start))
            search.resume(hint, params.warm_share * work, params.warm_reheat)
            self._tell_if_hurried(search, send)
        # A cooling would give up the hours that the first priority has just gained.
        is_allocated, rank = self._serve_first_priority(best, send, deadline), best.plan.rank
        stays_within = not rank.excess and (
            is_allocated or stays_within_limits(problem, options.time_limit_seconds, rank.has_violations)
        )
        search = Search(best, quantities, deadline, afresh=not stays_within, on_worked=lambda: send(Worked()))
        if stays_within:
            search.improve(work)
            self._tell_if_hurried(search, send)
            return best
        rounds = may_round(data, best.plan) and work >= usual_work(problem) / 2
        family_share = params.family_share * shares_setups(data, self.params.family_setups)
        window_share = params.window_share * (not family_share and self._suits_windows(data))
        rounding_share = params.rounding_share * (rounds and data.demand.size > self.params.small_size)
        commodity_share = params.commodity_share * self._suits_commodities(data)
        search.plan((1 - max(family_share, window_share, rounding_share, commodity_share)) * work)
        self._plan_what_fits(best, send, deadline)
        if commodity_share:
            self._follow_commodities(best, search, deadline)
        if window_share and best.plan.rank.has_violations:
            search.plan(window_share * work)
        elif window_share:
            TimeWindows(best, self._engine, deadline, self.params.windows).improve(window_share * work)
        for schedule in quantities.across_multiples(best.plan) if rounds else ():
            before_mending = best.plan
            search.mend(schedule, work)
            if best.plan is before_mending and any(best.plan.rank.priority_lateness):
                break  # rounding costs an early priority more than the later ranks' solutions can make up for
        if family_share:
            random = np.random.default_rng(0)
            families = FamilySetupSearch(best, self._engine, deadline, random, self.params.family_setups)
            families.anneal(family_share * work)
            search.hurried |= families.hurried
        # After the search, so that the options of "epq" cannot change its course.
        if time.monotonic() < deadline and data.demand.size <= MODEL_FITS:
            best.offer(plan_baseline(problem, "epq", options, deadline).plan.schedule, "epq")
        self._solve_if_tiny(best, deadline)
        self._tell_if_hurried(search, send)
        return best

    def _serve_first_priority(self, best: Incumbent, send: Send, deadline: float) -> bool:
        """Plans a large plant's late first priority by a linear program. True if that makes it less late."""
        data, late = self.problem.coefficients, best.plan.rank.priority_lateness
        if not any(late[:1]) or not self.params.small_size < data.firm.size <= MODEL_FITS:
            return False
        end = part_of(deadline, self.params.heuristic.allocation_share)
        if (first := serve_first_priority(data, self._engine, end)) is None:
            send(Hurried())
            return False
        best.offer(
            repair(data, first.lots, deadline, tops_up=np.ones(len(data.demand), bool)), self._engine.name
        )
        return best.plan.rank.priority_lateness[0] < (1 - self.params.heuristic.allocation_gain) * late[0]

    def _plan_what_fits(self, best: Incumbent, send: Send, deadline: float) -> None:
        """Anneals a large, late plant without the demand that a linear program would leave waiting.

        Annealing alone spends the scarce hours on the wrong items, and cannot trade them back.
        """
        data, params, rank = self.problem.coefficients, self.params.heuristic, best.plan.rank
        if (
            rank.lateness == 0
            or rank.priority_lateness
            or not self.params.small_size < data.firm.size <= MODEL_FITS
            or program_size(data) > params.allocation_pace * self.options.time_limit_seconds**0.5
        ):
            return
        end = part_of(deadline, params.allocation_share)
        if (fitting := with_demand_that_fits(data, self._engine, end, params.setup_reserve)) is not None:
            best.offer(cool_within_limits(fitting, params.fitting_share * self._work, deadline), "search")
        elif time.monotonic() >= end:
            send(Hurried())

    def _suits_commodities(self, data: Coefficients) -> bool:
        """Whether most items are end items that draw on a few others, as shops do on depots.

        A move of one of those few changes so many lots that annealing settles it badly.
        """
        params, draws = self.params.heuristic, np.unique(data.item[data.bom_source])
        work = self.effort * work_within(self.options.time_limit_seconds)
        affordable = work / (params.commodity_steps * params.commodity_work)
        return (
            self._size > self.params.proof.closing_size
            and 2 * len(draws[~is_component(data)[draws]]) > len(data.demand)
            and not data.smallest_lot.any()
            and 0 < count_prices(data) <= min(self.params.proof.most_prices, affordable)
        )

    def _follow_commodities(self, best: Incumbent, search: Search, deadline: float) -> None:
        """Anneals from the set-ups that the multi-commodity relaxation settles on."""
        params, problem = self.params.heuristic, self.problem
        commodities = MultiCommodity(
            problem.coefficients, best.plan, params.commodity_steps, self.params.commodities
        )
        for progress in np.linspace(0, 1, params.commodity_steps // 25):
            if time.monotonic() >= deadline:
                return
            commodities.ascend(25, progress)
        plans = [best.offer(schedule, "search") for schedule in commodities.schedules()]
        cheapest = min(plans, key=lambda plan: plan.cost.total)
        search.resume(cheapest.schedule, params.warm_share * self._work, params.warm_reheat)

    def _suits_windows(self, data: Coefficients) -> bool:
        """Among several sources of an item, annealing gains more than windows do."""
        params = self.params.heuristic
        return (
            self._size > params.tiny_size
            and is_narrow(data, self.params.windows)
            and integers_a_period(data) * len(data.frozen) <= params.window_integers
            and len(data.item) < 2 * len(data.demand)
        )

    def _solve_if_tiny(self, best: Incumbent, deadline: float) -> None:
        """A fixed amount of branching on each rank, which solves a tiny plant."""
        if self._size <= self.params.heuristic.tiny_size:
            prover = Prover(best, self._engine, 0.0, lambda claim: None)
            for k, rank in enumerate(best.plan.rank.names):
                if best.plan.rank[k] > 0:
                    model = prover.relax(rank, deadline)
                    prover.branch(model, deadline, nodes=self.params.heuristic.tiny_nodes)

    def _lessen_lateness(self, best: Incumbent, send: Send) -> None:
        """Fix-and-optimise, then a cool search. Annealing fills an overloaded plant's last hours badly."""
        params, first = self.params.heuristic, best.plan
        counted = replace(self.params.fixing, seconds=np.inf, nodes=params.late_nodes, cutting_seconds=0.0)
        fixing = FixAndOptimise(best, self._engine, self.deadline, np.random.default_rng(0), counted)
        steps = min(params.late_steps, int(self.options.time_limit_seconds / params.late_step_seconds))
        for step in range(steps):
            if (late := _late_ranks(best.plan)) and time.monotonic() < self.deadline:
                fixing.free_region(late[step * len(late) // steps])
        search = Search(best, Quantities(best, self._engine, self.deadline), self.deadline)
        if best.plan is not first:
            search.run(params.warm_share * self._work, params.warm_reheat)
        self._tell_if_hurried(search, send)

    def _survey(self, best: Incumbent, send: Send) -> ChangeMinimiser:
        minimiser = ChangeMinimiser(best, self.options.stability, self._engine, self.deadline, _sender(send))
        minimiser.survey(self.params.replan.survey_share * self._work)
        return minimiser

    def _follow_once_searched(self, best: Incumbent) -> None:
        while not self.shared.is_searched:
            time.sleep(0.005)
        best.follow(self.shared.news)

    def _meet_allowance(self, best: Incumbent, minimiser: ChangeMinimiser) -> None:
        best.catch_up()
        for _ in range(self.params.replan.most_refinements):
            if not minimiser.is_within_allowance:
                minimiser.refine(self.params.replan.refining_share * self._work)

    def _tell_if_hurried(self, search: Search, send: Send) -> None:
        if search.hurried or time.monotonic() >= self.deadline:
            send(Hurried())

    def _incumbent(self, send: Send) -> Incumbent:
        return Incumbent(self.problem, self.start, _sender(send))


class Improvement:
    """The operators that improve the best plan after the heuristic, until the deadline."""

    def __init__(
        self, best: Incumbent, engine: type[Engine], deadline: float, seed: int, params: SolveParams
    ) -> None:
        data, own = best.problem.coefficients, params.improvement
        self._best, self._deadline, self._params, size = best, deadline, own, model_size(data)
        self._last_phase, self._random = part_of(deadline, own.last_phase), np.random.default_rng(seed)
        self._quantities = Quantities(best, engine, deadline)
        self._search = Search(best, self._quantities, deadline, seed)
        is_small = size <= params.small_size
        fixing_params = params.fixing if is_small else replace(params.fixing, cutting_seconds=0.0)
        fixing = FixAndOptimise(best, engine, deadline, self._random, fixing_params)
        self._by_cbc = fixing.with_engine(Cbc)
        weights: dict[Operator, float]
        weights = (
            {self._anneal: own.annealing} if size < own.long_size else {self._anneal_long: own.long_annealing}
        )
        if data.firm.size <= MODEL_FITS:
            weights = {
                self._by_cbc.follow_relaxation: own.cbc_relaxation,
                **weights,
                fixing.free_region: own.region,
            }
            if engine is not Cbc:
                weights[fixing.follow_relaxation] = own.relaxation
        if is_small and is_narrow(data, params.windows):
            self._windows = TimeWindows(best, engine, deadline, params.windows)
            weights[self._sweep] = own.windows
        if shares_setups(data, params.family_setups):
            self._families = FamilySetupSearch(best, engine, deadline, self._random, params.family_setups)
            weights[self._anneal_families] = own.family_setups
        self._selection = OperatorSelection(best, weights, own.half_life)

    def step(self, open_rank: str) -> None:
        """Runs one operator, mostly on the first rank that is not proven: `open_rank`, or any excess."""
        self._best.catch_up()
        rank = self._best.plan.rank
        unproven = [name for name in violated(rank) if name == EXCESS or name not in before(rank, open_rank)]
        cost_share = self._params.cost_share[time.monotonic() > self._last_phase]
        if not unproven or self._random.random() <= cost_share:
            self._selection.step(COST)
        else:  # a priority's lateness may never be proven, and must not take all steps from later ones
            turns = (
                [name for name in unproven if name.startswith("priority")] if unproven[0] != EXCESS else []
            )
            self._selection.step(unproven[self._random.integers(min(len(turns) + 1, len(unproven)))])

    def _anneal(self, rank: str) -> None:
        work = min(usual_work(self._best.problem), work_within(self._deadline - time.monotonic()))
        self._by_cbc.cross_with(self._cool(work, self._random.choice([1.0, 0.5, 0.25])), rank)

    def _anneal_long(self, rank: str) -> None:
        most = self._params.longest * usual_work(self._best.problem)
        self._cool(min(most, 1.5 * work_within(self._deadline - time.monotonic())), reheat=0.35)

    def _anneal_families(self, rank: str) -> None:
        if self._best.plan.rank.has_violations:
            self._anneal(rank)
        else:
            self._families.anneal(2 * usual_work(self._best.problem))

    def _sweep(self, rank: str) -> None:
        if self._best.plan.rank.has_violations or self._windows.is_solved:
            self._anneal(rank)
        else:
            self._windows.improve(usual_work(self._best.problem))

    def _cool(self, work: float, reheat: float) -> Evaluation:
        found = self._search.run(work, reheat)
        for schedule in self._quantities.across_multiples(found):
            self._search.mend(schedule, min(work, usual_work(self._best.problem)))
        return found


class Proof:
    """Bounds each violated rank in turn, and then cost by ever stronger means."""

    def __init__(
        self, prover: Prover, deadline: float, is_searched: Callable[[], bool], params: SolveParams
    ) -> None:
        self._prover, self._best, self._deadline, self._is_searched = (
            prover,
            prover.best,
            deadline,
            is_searched,
        )
        self._params, self._size = params.proof, model_size(prover.best.problem.coefficients)
        self._is_small, self._commodities = self._size <= params.small_size, params.commodities
        self._has_routed = False

    def run(self) -> bool:
        """True if the model is solved to the end; False if any time left is better spent on the plan."""
        prover, best, deadline, params = self._prover, self._best, self._deadline, self._params
        patience = part_of(deadline, params.patience)
        if not self._is_small and not self._bound_large_plant():
            return False
        if self._is_small and self._size > params.quick_size:
            prover.ascend(COST, deadline, params.first_steps)
        self._wait(lambda: not best.plan.rank.has_violations)
        complete = True
        for rank in before(best.plan.rank, COST):
            if complete and rank in violated(best.plan.rank):
                model = prover.relax(rank, part_of(deadline, 0.2))
                complete = prover.branch(model, part_of(deadline, 0.7))
        slow = part_of(deadline, params.cut_trial)
        model = prover.relax(
            COST,
            part_of(deadline, 1.0 if complete else 0.3),
            gives_up=lambda bound: time.monotonic() > slow and self._is_overtaken(bound),
        )
        if self._is_overtaken(model.bound) or not complete or not model.is_separated:
            return False
        model.add_short_cuts(2)  # slack at the root, but many bind deeper in the tree
        self._wait(lambda: time.monotonic() > patience and not best.plan.rank.has_violations)
        gap = prover.gap_to(model.bound) * (self._size > params.closing_size)
        end = part_of(deadline, params.hopeless_share if gap > params.hopeless_gap else 1.0)
        is_long = gap > params.decomposition_gap and best.plan.lots.shape[1] >= 3 * FIRST_LENGTH
        trial_end = part_of(deadline, params.decomposition_trial)
        if not is_long or not (decomposition := prover.decompose(model, trial_end)):
            return prover.branch(model, end, in_tree=True)
        # The decomposition has a trial, and the rest of the time unless the tree overtakes it in its own.
        decomposition.tighten(trial_end, joins=False)
        review = part_of(end, params.tree_trial)

        def is_behind(bound: float) -> bool:
            nearly_proven = best.plan.cost.total * (1 - params.decomposition_gap)
            return time.monotonic() > review and bound < min(decomposition.promise, nearly_proven)

        if prover.branch(model, end, in_tree=True, gives_up=is_behind):
            return True
        decomposition.tighten(end)
        return False

    def _bound_large_plant(self) -> bool:
        """By Lagrangian relaxation. True if there is time for the linear program with its cuts too."""
        prover, best, deadline, params = self._prover, self._best, self._deadline, self._params
        best.catch_up()
        if best.plan.rank.has_violations:
            prover.ascend(COST, part_of(deadline, 0.1), params.first_steps)
            left = max(0.0, deadline - time.monotonic())
            has_time = program_size(best.problem.coefficients) <= params.plain_pace * left**0.5
            if best.plan.rank.lateness > 0 and not (has_time and prover.allocate(part_of(deadline, 0.5))):
                prover.ascend(LATENESS, part_of(deadline, 0.3))
            self._wait(lambda: not best.plan.rank.has_violations)
        if self._has_room_for_commodities():
            prover.ascend(COST, part_of(deadline, 0.1), params.first_steps)
            self._try_commodities()
        has_time = (self._size / params.cut_pace) ** 2 < 1.5 * (deadline - time.monotonic())
        share = 0.25 if has_time else 0.98
        if has_time and circular_transfers(best.problem.coefficients).mean() > 0.5:
            share = 0.02  # prices on each site's stock say little about a network's set-ups
        while time.monotonic() < deadline and not prover.ascend(COST, part_of(deadline, share)):
            pass
        return has_time

    def _is_overtaken(self, root: float) -> bool:
        """Whether the multi-commodity relaxation, tried here if need be, is far above this root bound."""
        prover, params = self._prover, self._params
        if self._size <= params.closing_size:
            return False
        self._best.catch_up()
        if prover.gap_to(root) > params.commodity_gap:
            self._try_commodities()
        return prover.gap_to(prover.cost_bound) + params.decomposition_gap < prover.gap_to(root)

    def _has_room_for_commodities(self) -> bool:
        params, best = self._params, self._best
        most = min(params.most_prices, params.commodity_pace * (self._deadline - time.monotonic()))
        return best.plan.rank.excess == 0 and 0 < count_prices(best.problem.coefficients) <= most

    def _try_commodities(self) -> None:
        """A short ascent; if that beats the bound so far, a long one; and if that comes close, a longer."""
        prover, params, rival = self._prover, self._params, self._prover.cost_bound

        def ascend(steps: int) -> float:
            end = part_of(self._deadline, params.commodity_share)
            return prover.route_commodities(end, steps, self._commodities)

        is_new, self._has_routed = not self._has_routed, True
        if not is_new or not self._has_room_for_commodities() or ascend(params.first_steps) <= rival:
            return
        if prover.gap < prover.gap_to(ascend(params.commodity_steps)) < params.commodity_gap:
            ascend(4 * params.commodity_steps)

    def _wait(self, is_ready: Callable[[], bool]) -> None:
        """Follows the best plan until the heuristic has run, or until `is_ready`."""
        self._best.catch_up()
        while not (self._is_searched() or is_ready()):
            time.sleep(0.005)
            self._best.catch_up()


def model_size(data: Coefficients) -> int:
    """Source-periods, without the transfers that need no switch: those add little to a solver's work."""
    is_free = data.transfers & ~data.cost_per_run.any(axis=1) & (data.smallest_lot == 0)
    return max(len(data.demand), int(np.count_nonzero(~is_free))) * len(data.frozen)


def _late_ranks(plan: Evaluation) -> list[str]:
    """The ranks of lateness that are above 0, in a plan within the hard limits."""
    return [name for name in violated(plan.rank) if name != SAFETY_SHORTFALL and plan.rank.excess == 0]


def _is_late(plan: Evaluation) -> bool:
    return plan.rank.lateness > 0 or any(plan.rank.priority_lateness)


def _sender(send: Send) -> Callable[[Schedule, str], None]:
    return lambda *found: send(Found(*found))
