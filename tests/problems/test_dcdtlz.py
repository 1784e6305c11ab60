"""DC-DTLZ's values against pymoo, and its fronts against its Pareto sets."""

import numpy as np
import pytest
from pymoo.problems import get_problem

from swarmkit import benchmark
from tests.problems.reached import assert_is_the_front, spread

NAMES = ["dc1dtlz1", "dc1dtlz3", "dc3dtlz1", "dc3dtlz3"]


@pytest.mark.parametrize("name", NAMES)
def test_values_match_pymoo(name):
    for m in (2, 3, 20):
        ours, theirs = benchmark(name, m), get_problem(name, n_var=m + 9, n_obj=m)
        x = np.vstack([spread(m + 9, 20), 0.5 + (spread(m + 9, 20) - 0.5) / 100])
        for mine, other in zip(ours.evaluate_with_constraints(x), theirs.evaluate(x), strict=True):
            np.testing.assert_allclose(mine, other, rtol=1e-10, atol=1e-10, strict=True)


@pytest.mark.parametrize("name", NAMES)
def test_no_feasible_point_beats_a_front_or_is_missing_from_it(name):
    x = np.hstack([spread(2), np.full((6000, 1), 0.5)])
    assert_is_the_front(benchmark(name, variables=3), x, within=0.06)
