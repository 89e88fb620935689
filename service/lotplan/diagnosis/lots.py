"""Lots as people see them: one for each of the caller's sources, however many prices it has."""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats
from lotplan.domain.coefficients import sources_of
from lotplan.domain.tables import sum_by
from lotplan.evaluator import Flows


class Lots(NamedTuple):
    """By source and start period. The rows of a purchase's further prices are empty."""

    whole: Floats
    firm: Floats
    added: Floats
    carried: Bools


def lots_of(data: Coefficients, flows: Flows) -> Lots:
    whole, firm, added = (at_any_price(data, part) for part in (flows.lots, data.firm, flows.added))
    firm = np.where(added > 0, np.minimum(firm, whole), whole)
    return Lots(whole, firm, whole - firm, at_any_price(data, flows.carried.astype(float)) > 0)


def at_any_price(data: Coefficients, by_source: Floats) -> Floats:
    return sum_by(data.first_price, by_source, len(data.item)) if data.price_from.any() else by_source


def own_sources(data: Coefficients, item: int) -> list[int]:
    return list(dict.fromkeys(data.first_price[sources_of(data, item)].tolist()))
