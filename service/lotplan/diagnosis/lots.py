"""Lots and orders as people see them: by the caller's sources, however many prices those have."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints, Problem, Source
from lotplan.domain.coefficients import sources_of
from lotplan.domain.lot_rules import runs_of
from lotplan.domain.tables import sum_by
from lotplan.evaluator import Flows


class Lots(NamedTuple):
    """By source and start period. The rows of a purchase's further prices are empty."""

    whole: Floats
    firm: Floats
    added: Floats
    carried: Bools


class Orders(NamedTuple):
    """One entry for each order, by start period and source.

    A lot is an order for each numbered firm order, one for its other firm ones, and one for the addition.
    A run, with its set-up, counts with the first order that has part in it.
    """

    source: Ints
    start: Ints
    quantity: Floats
    is_firm: Bools
    runs: Floats
    setups: Floats
    ids: dict[int, str]  # by entry


def lots_of(data: Coefficients, flows: Flows) -> Lots:
    whole, firm, added = (at_any_price(data, part) for part in (flows.lots, data.firm, flows.added))
    firm = np.where(added > 0, np.minimum(firm, whole), whole)
    return Lots(whole, firm, whole - firm, at_any_price(data, flows.carried.astype(float)) > 0)


def orders_of(problem: Problem, flows: Flows) -> Orders:
    data, lots = problem.coefficients, lots_of(problem.coefficients, flows)
    rest, numbered, ids = lots.firm.copy(), [], []
    for order in problem.firm_orders:
        s, t = problem.source_index(order.item, order.source), problem.period_index[order.period]
        if order.id is not None and (quantity := min(order.quantity, rest[s, t])) > 1e-9 * lots.firm[s, t]:
            numbered.append((t, s, lots.firm[s, t] - rest[s, t], quantity, True))
            ids.append(order.id)
            rest[s, t] -= quantity
    entries = [np.reshape(numbered, (-1, 5))]
    for before, part, is_there in (
        (lots.firm - rest, rest, rest > 1e-9 * lots.firm),
        (lots.firm, lots.added, lots.added > 0),
    ):
        at = np.nonzero(is_there)
        entries.append(
            np.column_stack([at[1], at[0], before[at], part[at], np.full(len(at[0]), part is rest)])
        )
    columns = np.vstack(entries).T
    turn = np.lexsort(columns[2::-1])
    start, source = columns[:2, turn].astype(np.int64)
    before, quantity, is_firm = columns[2:, turn]
    runs = runs_of(before + quantity, data.max_lot[source]) - runs_of(before, data.max_lot[source])
    setups = runs - lots.carried[source, start] * (before == 0)
    places = np.argsort(turn)[: len(ids)].tolist()
    return Orders(source, start, quantity, is_firm > 0, runs, setups, dict(zip(places, ids, strict=True)))


def at_any_price(data: Coefficients, by_source: Floats) -> Floats:
    return sum_by(data.first_price, by_source, len(data.item)) if data.price_from.any() else by_source


def own_sources(data: Coefficients, item: int) -> list[int]:
    return list(dict.fromkeys(data.first_price[sources_of(data, item)].tolist()))


def grouped(keys: Ints, values: Ints) -> defaultdict[int, list[int]]:
    """The values that stand beside each key, in their order."""
    groups = defaultdict(list)
    for key, value in zip(keys.tolist(), values.tolist(), strict=True):
        groups[key].append(value)
    return groups


def least_by_item(data: Coefficients, by_source: np.ndarray, absent: float) -> np.ndarray:
    """The least value of each item's sources; `absent` for an item that has none."""
    least = np.full(len(data.demand), absent, by_source.dtype)
    least[data.item] = by_source
    np.minimum.at(least, data.item, by_source)
    return least


def lead_time_of(source: Source, start: int) -> int:
    """In periods. Unlike the coefficients' `due`, it is not cut off at the horizon."""
    return source.lead_time[start] if isinstance(source.lead_time, tuple) else source.lead_time
