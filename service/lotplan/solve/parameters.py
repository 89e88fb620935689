"""The tuning values of the strategy. A method's own are in its module, and are gathered in `SolveParams`.

A *size* is a number of item-periods. A *share* is of the search's counted work or of the time left.
"""

from dataclasses import dataclass, field

from lotplan.solve.bounds.lagrangian import AscentParams
from lotplan.solve.bounds.multi_commodity import CommodityParams
from lotplan.solve.mip.family_setups import FamilySetupParams
from lotplan.solve.mip.fix_and_optimise import FixParams
from lotplan.solve.mip.strengthened import CutParams
from lotplan.solve.mip.time_windows import WindowParams


@dataclass(frozen=True)
class HeuristicParams:
    tiny_size: int = 60  # up to which it branches on the whole plant
    tiny_nodes: int = 300
    window_share: float = 0.45  # for sweeps of time windows, on a narrow plant
    window_integers: int = 1200  # in the whole model; beyond it annealing gains more for its work
    family_share: float = 0.6  # for annealing families' set-ups, where those decide the cost
    rounding_share: float = 0.2  # for a large plant's linear program across multiples
    allocation_share: float = 0.4  # of the time, for that of its first priority alone
    allocation_gain: float = 0.02  # in that priority's lateness, from which the search stays near that plan
    allocation_pace: int = 2500  # the most lots in that program, for a time limit of 1 s
    setup_reserve: float = 0.03  # of the hours, which that program keeps free when it says what must wait
    fitting_share: float = 0.4  # for annealing the rest of the demand, on top
    commodity_share: float = 0.6  # for the multi-commodity relaxation and its plan, where a plant distributes
    commodity_steps: int = 400
    commodity_work: float = 0.4  # of a price and step
    warm_share: float = 0.25  # for a warm start, on top of the rest
    warm_reheat: float = 0.15  # so cool that most of its set-ups stay
    # Fix-and-optimise on a plan that is late
    late_steps: int = 15
    late_step_seconds: float = 2.0  # of the time limit, for each step
    late_nodes: int = 100


@dataclass(frozen=True)
class ReplanParams:
    survey_share: float = 0.6
    refining_share: float = 0.15
    most_refinements: int = 5
    fresh_time: float = 0.55  # for the fresh plan, where the survey has to follow on the same core


@dataclass(frozen=True)
class ImprovementParams:
    """Weights are each operator's share of the time while it gains nothing."""

    half_life: float = 6.0  # seconds
    annealing: float = 0.7
    long_annealing: float = 5.0
    region: float = 0.3
    cbc_relaxation: float = 0.3
    relaxation: float = 0.7
    windows: float = 0.7
    family_setups: float = 8.0
    long_size: int = 8000  # from which one long cooling gains more than several short ones
    longest: float = 16  # times the usual work
    # A gain on an earlier rank undoes the work on cost, so cost gets most of its steps near the end.
    last_phase: float = 0.85
    cost_share: tuple[float, float] = (0.1, 0.6)  # before the last phase, and in it


@dataclass(frozen=True)
class ProofParams:
    quick_size: int = 1000  # up to which the linear program gives the first bound
    cut_pace: int = 1500  # the size whose cuts take about a second; the time grows with the square
    plain_pace: int = 7000  # likewise, for the linear program without cuts, and a few times over
    first_steps: int = 200  # of an ascent on trial
    cut_trial: float = 0.3  # after which slow cuts must hold their own against the next method
    commodity_pace: float = 2.5e4  # prices of the multi-commodity relaxation for each second that is left
    most_prices: float = 4e6  # for its memory
    commodity_steps: int = 1500
    commodity_share: float = 0.4
    commodity_gap: float = 0.01  # above which a small plant tries it, and below which it ascends once more
    patience: float = 0.13  # after which it branches from the plan at hand, though the heuristic still runs
    closing_size: int = 500  # up to which branching may close any gap
    decomposition_gap: float = 0.03  # at the root, above which the horizon is decomposed
    hopeless_gap: float = 0.3  # above which branching gets `hopeless_share`: it would not close the gap
    hopeless_share: float = 0.38
    decomposition_trial: float = 0.12
    tree_trial: float = 0.2


@dataclass(frozen=True)
class SolveParams:
    small_size: int = 2500  # up to which the strengthened relaxation is solved in seconds
    heuristic: HeuristicParams = field(default_factory=HeuristicParams)
    replan: ReplanParams = field(default_factory=ReplanParams)
    improvement: ImprovementParams = field(default_factory=ImprovementParams)
    proof: ProofParams = field(default_factory=ProofParams)
    cuts: CutParams = field(default_factory=CutParams)
    ascent: AscentParams = field(default_factory=AscentParams)
    commodities: CommodityParams = field(default_factory=CommodityParams)
    fixing: FixParams = field(default_factory=FixParams)
    windows: WindowParams = field(default_factory=WindowParams)
    family_setups: FamilySetupParams = field(default_factory=FamilySetupParams)
