"""Our simplex and tree agree with HiGHS's own, on programs that have nothing to do with plants."""

import numpy as np
import pytest

from lotplan.solve.engines import Branching, Cbc
from lotplan.solve.engines.highs import Highs
from lotplan.solve.engines.program import Program, Rows
from lotplan.solve.engines.root import Root
from lotplan.solve.engines.tree.branching import PRUNED, UNSOLVED, WHOLE
from lotplan.solve.engines.tree.relaxation import Relaxation
from lotplan.solve.engines.tree.tree import walk_tree


def random_program(random, columns, rows, whole=0.0):
    """Small whole coefficients make it degenerate. The point that comes with it keeps every row."""
    matrix = random.integers(-4, 5, (rows, columns)) * (random.random((rows, columns)) < 5 / columns)
    upper = random.integers(1, 6, columns).astype(float)
    point = random.integers(0, upper + 1).astype(float)
    level, kind = matrix @ point, random.integers(8, size=rows)  # an equation, a range, or one side
    below, above = random.integers(0, 4, (2, rows)) * (kind > 0)
    row, column = np.nonzero(matrix)
    sides = (
        np.where(kind > 4, -np.inf, level - below),
        np.where(np.isin(kind, [2, 3, 4]), np.inf, level + above),
    )
    constraints = Rows(row, column, matrix[row, column].astype(float), *sides)
    cost, integer = random.integers(-9, 10, columns).astype(float), random.random(columns) < whole
    return Program(cost, np.zeros(columns), upper, integer, np.ones(columns), constraints, 1000.0), point


def relaxation_of(program):
    none = np.zeros(0, int)
    parts = program.objective, program.offset, program.lower, program.upper, program.rows
    return Relaxation(Root(*parts, none, none, None, np.copy))


@pytest.mark.parametrize("seed", range(12))
def test_the_simplex_follows_changing_bounds_from_any_earlier_basis(seed):
    random = np.random.default_rng(seed)
    program, point = random_program(random, 15 + 12 * seed, 10 + 14 * seed)
    relaxation, bases, ends = relaxation_of(program), [], set()
    for step in range(25):
        held = random.choice(len(point), 1 + step % 8, replace=False)
        narrowed = program.fix(held, point[held] if step % 2 else program.upper[held])
        relaxation.limit(narrowed.lower, narrowed.upper)
        if step % 3 == 2:
            relaxation.restore(bases[random.integers(len(bases))])
        end, bound, *_ = relaxation.expand(1e6, 1e6)
        values, least, *_ = Highs(narrowed).solve_linear(10)
        if values is None or not narrowed.admits(values):  # Scaled drops a row whose columns are all fixed
            assert end == PRUNED
        else:
            assert (end, bound) == (WHOLE, pytest.approx(least, abs=1e-3))
            assert narrowed.worth(relaxation.solution()) == pytest.approx(least, abs=1e-3)
            assert narrowed.admits(relaxation.solution().round(9))
        bases.append(relaxation.basis())
        ends.add(end)
    assert ends == {WHOLE, PRUNED}


@pytest.mark.parametrize("seed", range(6))
def test_the_simplex_gives_up_only_on_what_is_too_dear(seed):
    program, _ = random_program(np.random.default_rng(seed), 60, 50)
    least = Highs(program).solve_linear(10).bound
    assert relaxation_of(program).expand(least - 1, least - 1).end == PRUNED
    assert relaxation_of(program).expand(least + 0.01, least + 0.01).end == WHOLE


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("engine", [Highs, Cbc])
def test_the_tree_finds_and_proves_the_optimum(engine, threads):
    for seed in range(12):
        program, point = random_program(np.random.default_rng(seed), 45, 30, whole=0.7)
        least, bounds = Highs(program).branch(Branching(seconds=20, gap=0)).bound, []
        task = Branching(
            seconds=20,
            gap=0,
            start=point,
            pseudocosts=np.abs(program.objective),
            is_proof=True,
            on_bound=lambda value, engine, bounds=bounds: bounds.append(value),
            has_second_core=lambda: threads == 2,
        )
        values, bound, complete, _ = walk_tree(engine(program), task)
        assert complete and program.admits(values.round(9)), seed
        assert [program.worth(values), bound] == pytest.approx([least, least], abs=1e-3), seed
        assert max(bounds) <= least + 1e-3


def test_a_tree_that_is_cut_short_still_has_a_true_bound():
    for seed in range(8):
        program, point = random_program(np.random.default_rng(seed), 70, 50, whole=0.9)
        least = Highs(program).branch(Branching(seconds=20, gap=0)).bound
        task = Branching(seconds=20, gap=0, start=point, pseudocosts=np.abs(program.objective), nodes=3)
        _, bound, complete, _ = walk_tree(Highs(program), task)
        assert (
            not complete and Highs(program.relaxed()).solve_linear(10).bound - 1e-3 <= bound <= least + 1e-3
        )


@pytest.mark.parametrize("engine", [Highs, Cbc])
def test_the_engine_finishes_a_proof_that_the_simplex_cannot(engine, monkeypatch):
    program, point = random_program(np.random.default_rng(0), 45, 30, whole=0.7)
    least = Highs(program).branch(Branching(seconds=20, gap=0)).bound
    monkeypatch.setattr(Relaxation, "expand", lambda *_: (UNSOLVED, -np.inf, -1, 0.0))
    task = Branching(seconds=20, gap=0, start=point, pseudocosts=np.abs(program.objective), is_proof=True)
    outcome = engine(program).branch(task)
    assert (outcome.complete, outcome.bound) == (True, pytest.approx(least, abs=1e-3))
