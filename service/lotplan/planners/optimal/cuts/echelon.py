"""Tightens the model: echelon stock, the (l,S) inequalities on it, and set-ups that go together."""

import numpy as np

from lotplan.domain.arrays import Bools, Floats, Ints
from lotplan.evaluator import Flows
from lotplan.planners.optimal.engines.program import Rows, Term, rows_where, stack
from lotplan.planners.optimal.model.limits import is_component
from lotplan.planners.optimal.model.model import Model, read
from lotplan.planners.periods import ahead, by_start, shift, windows


class Echelon:
    """Sees each item as a single-item problem: made so far + behind - early = least made so far.

    `behind` is the item's share of all late demand, and `early` what has been made ahead of need.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        data, builder, limits = model.data, model.builder, model.limits
        self.need = np.diff(limits.least_made, axis=1, prepend=0)
        follows = self._tie_setups()
        self.items = np.flatnonzero(model.switched.any(axis=1) & (limits.least_made[:, -1] > 0) & ~follows)

        inner = np.broadcast_to(is_component(data)[:, None], data.demand.shape)
        behind = builder.columns(inner & limits.slips, self._behind_of, unit=model.unit)
        self.behind = np.where(inner, behind, model.late)
        early = builder.columns(inner, self._early_of, unit=model.unit)
        # For an end item the two kinds of stock differ by a constant.
        self.early = np.where(inner, early, model.stock)
        self.constant = np.where(inner, 0.0, -limits.base_net - limits.least_made)

        parent, component = data.bom_parent, data.bom_component
        per_unit = (data.bom_quantity * data.gross_factor[parent])[:, None]
        due = np.minimum(np.arange(inner.shape[1]) + data.lead_time[parent, None], inner.shape[1] - 1)
        above = (component, self.behind[parent[:, None], due], -per_unit)
        terms = [
            (early, 1),
            (behind, -1),
            (shift(early, 1, -1), -1),
            (shift(behind, 1, -1), 1),
            (model.lot, -1),
        ]
        builder.rows += [
            rows_where(behind >= 0, [(behind, 1), (model.late, -1)], 0, 0, [above]),
            rows_where(inner, terms, -self.need, -self.need),
        ]
        self._derive_stock(inner, early, per_unit, due)

    def _derive_stock(self, inner: Bools, early: Ints, per_unit: Floats, due: Ints) -> None:
        """A component's stock is its echelon stock less its parents'. That is sparser than its balance."""
        model, data, limits = self._model, self._model.data, self._model.limits
        parent, component = data.bom_parent, data.bom_component
        scrapped = np.bincount(component, data.scrap_per_run[parent], len(inner)) > 0
        linked = inner & ~scrapped[:, None]
        model.drop_balances(linked[:, 0])
        level = limits.base_net + limits.least_made
        np.add.at(level, component, -per_unit * (limits.least_made + self.constant)[parent[:, None], due])
        within = (component, self.early[parent[:, None], due], per_unit)
        terms = [(model.stock, 1), (model.missing, -1), (early, -1)]
        model.builder.rows.append(rows_where(linked, terms, level, level, [within]))

    def short_cuts(self, span: int) -> Rows:
        """The inequalities for every run of up to `span` periods."""
        blocks = []
        for length in range(1, min(span, self.need.shape[1]) + 1):
            chosen = np.ones((len(self.items), self.need.shape[1], length), bool)
            needs = self._windows(self.need, length, 0.0)
            where = (needs[:, :, -1] > 0) & (self._windows(self._model.switched, length, True).all(axis=2))
            blocks.append(self._rows(where, chosen & (needs > 0), needs, 1))
        return stack(*blocks)

    def violated_cuts(self, values: Floats, span: int) -> Rows:
        """For each item and period, the most violated inequality that looks forward, and back."""
        span = min(span, self.need.shape[1])
        setup, behind = read(values, self._model.setup), read(values, self.behind)
        early = read(values, self.early) + self.constant
        before = shift(early, 1)
        blocks = []
        for step, (held, each) in {1: (before, behind), -1: (behind, before)}.items():
            if step < 0 and not self._model.limits.slips.any():
                continue
            needs = self._windows(self.need, span, 0.0, step)
            uncovered = 1 - np.cumsum(self._windows(setup, span, 0.0, step), axis=2)
            gain = needs * uncovered - self._windows(each, span, 0.0, step)
            chosen = (gain > 1e-6 * needs) & (needs > 0)
            violation = (gain * chosen).sum(axis=2) - held[self.items]
            where = violation > 1e-3 * (needs * chosen).sum(axis=2) + 1e-5 * self._model.unit[self.items]
            if step < 0:
                where &= self._model.limits.slips[self.items]
            blocks.append(self._rows(where, chosen, needs, step))
        return stack(*blocks)

    def _rows(self, where: Bools, chosen: Bools, needs: Floats, step: int) -> Rows:
        """early(k-1) + Σ over chosen j >= k of (behind(j) + need(j) × set-ups from k to j) >= Σ need(j)

        With a step of -1, its mirror image in time.
        """
        span, before = needs.shape[2], shift(self.early, 1, -1)
        held, each = (before, self.behind) if step > 0 else (self.behind, before)
        constant = shift(self.constant, 1)
        needs, chosen = needs[where], chosen[where]
        weight = np.cumsum((needs * chosen)[:, ::-1], axis=1)[:, ::-1]
        if step > 0:
            known = constant[self.items][where]
        else:
            known = (self._windows(constant, span, 0.0, step)[where] * chosen).sum(axis=1)
        setups, others = (
            self._windows(columns, span, -1, step)[where] for columns in (self._model.setup, each)
        )
        terms: list[Term] = [(held[self.items][where], 1)]
        terms += [(setups[:, j], weight[:, j]) for j in range(span)]
        terms += [(others[:, j], chosen[:, j]) for j in range(span)]
        return rows_where(np.ones(len(needs), bool), terms, lower=weight[:, 0] - known)

    def _windows(self, values: np.ndarray, span: int, absent: float, step: int = 1) -> np.ndarray:
        return windows(values[self.items], span, absent, step)

    def _tie_setups(self) -> Bools:
        """What cannot be kept runs whenever its parent does, and only then if nothing else needs it."""
        model, data = self._model, self._model.data
        parent, component = data.bom_parent, data.bom_component
        supplied = (data.opening_stock > 0) | (data.receipts + data.firm).any(axis=1)
        passing = (data.max_stock == 0) & ~supplied & (model.allowed.excess == 0)
        uses = np.bincount(component, minlength=len(passing))
        only = ((uses == 1) & ~model.limits.base_net.any(axis=1))[component]
        switch = np.where(model.switched, model.setup, -1)
        below, above = switch[component], by_start(data, switch, -1)[parent]
        tied = passing[component, None] & (below >= 0) & (above >= 0)
        model.builder.rows.append(
            rows_where(tied, [(below, 1), (above, -1)], 0, np.where(only, 0, np.inf)[:, None])
        )
        follows = np.zeros_like(passing)
        follows[component[only & tied.any(axis=1) & (tied == (below >= 0)).all(axis=1)]] = True
        return follows

    def _behind_of(self, flows: Flows) -> Floats:
        data, slips = self._model.data, self._model.limits.slips
        behind = flows.late * (self._model.late >= 0)
        for i in data.top_down[slips.max(axis=1)[data.top_down]]:
            lines = slice(data.bom_start[i], data.bom_start[i + 1])
            gross = ahead(behind[i], data.lead_time[i], behind[i, -1]) * data.gross_factor[i]
            behind[data.bom_component[lines]] += data.bom_quantity[lines, None] * gross
        return behind

    def _early_of(self, flows: Flows) -> Floats:
        made = np.cumsum(self._model.added(flows), axis=1)
        return np.maximum(0.0, made + self._behind_of(flows) - self._model.limits.least_made)
