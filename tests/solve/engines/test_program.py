from dataclasses import replace

import numpy as np
import pytest

from lotplan.solve.engines import Cbc, choose_engine
from lotplan.solve.engines.program import Program, Rows, rows_where


def at_least_two(*terms):
    return rows_where(np.ones(1, bool), terms, lower=2)


def test_merging_adds_up_a_columns_terms_and_drops_those_that_cancel():
    rows = at_least_two((0, 1), (1, 5), (0, 2), (1, -5), (2, 0.1), (2, 0.2), (2, -0.3), (3, 1e-15)).merged()
    assert (rows.column.tolist(), rows.value.tolist()) == ([0, 3], [3, 1e-15])


@pytest.mark.parametrize("engine", [choose_engine("auto"), Cbc])
@pytest.mark.parametrize("primal", [False, True])
def test_an_engine_takes_a_row_with_a_zero(engine, primal):
    row = Rows(np.zeros(2, int), np.arange(2), np.array([0.0, 4.0]), np.full(1, 2.0), np.full(1, np.inf))
    program = Program(np.ones(2), np.zeros(2), np.ones(2), np.zeros(2, bool), np.ones(2), row)
    assert engine(program).solve_linear(10, primal)[0] == pytest.approx([0, 0.5])


@pytest.mark.parametrize("engine", [choose_engine("auto"), Cbc])
def test_the_optimal_face_leaves_a_second_objective_only_the_ties(engine):
    """Columns 0 and 1 tie at first, and column 2 is dearer. Then all are to be as large as may be."""
    rows = at_least_two((0, 1), (1, 1), (2, 1))
    program = Program(
        np.array([1.0, 1, 2]), np.zeros(3), np.full(3, 9.0), np.zeros(3, bool), np.ones(3), rows
    )
    solver = engine(program)
    face = solver.scaled.optimal_face(solver.solve_linear(10).values, solver.row_prices())
    second = replace(face, objective=np.array([-1.0, -2, -3]))
    assert engine(second).solve_linear(10).values == pytest.approx([0, 2, 0])
