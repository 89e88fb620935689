"""The tuning values of the search."""

from typing import NamedTuple


class Cooling(NamedTuple):
    """From the first step to the last."""

    temperature: tuple[float, float]  # in set-up costs of the item that moves
    stiffness: tuple[float, float]  # of the penalty on overload


class BudgetParams(NamedTuple):
    """Work is counted in steps of the inner loops, so that a plan does not depend on the machine's load."""

    work_per_second: float = 9e7  # roughly, on a current core
    time_share: float = 0.3  # of the limit; the rest is for a slower core, and for all that is not annealing
    limited_time_share: float = 0.9  # for a search that stays within all limits: annealing is then all
    family_work: float = 4.0  # on top: a few shared set-ups decide the cost, and each move of one is large
    network_work: float = 3.0  # on top, where sites supply each other, for the same reason
    lot_rule_work: float = 1.5  # on top, where lots have coarse sizes, so that few moves fit
    least_work: float = 100.0  # for each item and period; with less, the search has had no time
    work_a_cell: float = 4.5e4  # beyond which several coolings gain more than one slow one
    most_coolings: int = 4


class CoolingParams(NamedTuple):
    steps: int = 100
    # The pattern of set-ups settles between 0.07 and 0.015, and does so best while the limits still give way.
    soft: Cooling = Cooling((0.13, 0.01), (0.1, 60.0))
    firm: Cooling = Cooling((0.4, 0.015), (0.6, 60.0))  # for the rest, and where earlier lots are to be kept
    wide: Cooling = Cooling((0.4, 0.002), (0.6, 60.0))  # where the worth of a set-up is a guess
    limited: tuple[float, float] = 0.05, 0.003  # the temperatures of a search within all limits
    shortage_weight: tuple[float, float] = 10.0, 1000.0  # set-ups for a period's demand
    strict_weight: float = 1e9  # likewise, where no saving may outweigh a shortage
    mending_stiffness: float = 600.0
    price_rounds: int = 20  # changes of the prices of hours at one temperature
    price_step: tuple[float, float] = 0.02, 0.1  # with few users to a resource, and with many
    cached_cells: int = 20_000  # beyond these, an activity gets `burst` moves in a row
    burst: int = 4


class FirstPlanParams(NamedTuple):
    stiffness: tuple[float, ...] = 0.03, 1.0  # of each pass; a later one knows the hours that all items take
    work_a_cell: float = 2.0  # for each rise in the price of overload
    least_work: float = 2e5  # unless the plant is small
    rises: int = 150
    growth: float = 1.3
    first_price: float = 0.03  # of the usual; a high one would buy hours with lateness that lasts
    first_stiffness: float = 1e-4


class QuantityParams(NamedTuple):
    """When a linear program sets the quantities."""

    model_fits: int = 60_000  # item-periods beyond which a model of the whole plant takes too much memory
    large: int = 8000  # from which it takes too long if it ranks violations,
    mostly_multiples: float = 0.8  # or if this share of the lots is in multiples, which it cannot change
    most_checks: int = 6  # in one cooling
    nearly_fits: float = 1.0  # overload in all, in periods of one resource


class SelectionParams(NamedTuple):
    """How the probabilities of activities, moves and modes adapt."""

    kinds: tuple[float, ...] = 0.15, 0.05, 0.1, 0.7  # at first: regroup, resize, slide and shift
    modes: tuple[float, ...] = 0.12, 0.12, 0.12, 0.12, 0.12, 0.4  # in the order of `moves.components`
    interval: int = 4  # temperatures between updates
    memory: float = 0.75  # of what was counted, at each update
    doubt: float = 10.0  # set-ups that a record must have changed before it counts for half
    least_activity: float = 0.05  # times the first probability
    least_operator: float = 0.25
    most: float = 10.0
    fineness: int = 60  # places among the movers that the likeliest activity has


class MoveShares(NamedTuple):
    """Of the moves of an activity that has such a choice, in turn. Compiled code takes them as constants."""

    restore: float = 0.25
    relocate: float = 0.6
    by_product: float = 0.05
    switch: float = 0.35
    family: float = 0.15
    carry: float = 0.15


BUDGET, COOLING, QUANTITIES, SELECTION = BudgetParams(), CoolingParams(), QuantityParams(), SelectionParams()
FIRST_PLAN, SHARES = FirstPlanParams(), MoveShares()
