"""The fronts of LSMOP and SMOP against their Pareto sets."""

import numpy as np
import pytest

from swarmkit import benchmark
from tests.problems.reached import assert_is_the_front, spread


@pytest.mark.parametrize("number", range(1, 10))
def test_lsmop_is_optimal_where_all_variables_follow_the_first(number):
    y, shares = spread(2, 2000), np.arange(3, 101) / 100
    rosenbrock = np.zeros(98)  # the groups have 20, 50 and 25 variables, and 3 are left over
    if number in (3, 7):
        rosenbrock[20:70] = 1
    if number == 6:
        rosenbrock[:20] = rosenbrock[70:95] = 1
    slopes = 1 + (shares if number < 5 else np.cos(shares * np.pi / 2))
    x = np.hstack([y, np.minimum((10 * y[:, :1] + rosenbrock) / slopes, 10)])
    problem = benchmark(f"lsmop{number}", variables=100)
    assert (problem.front_note is not None) == (number == 6)
    assert_is_the_front(problem, x, within=0.06)


def sparse_optimum(number):
    """Twenty distance variables, of which two are far from 0."""
    z, dip = np.r_[np.pi / 3, np.pi / 3, np.zeros(18)], 0.0012502
    if number in (2, 4):
        z[2:] = dip
    if number == 8:
        for j in range(18, -1, -1):
            z[j] = dip + (0.9 * z[j + 1] if j > 1 else (z[j + 1] + np.pi) % 2)
    return z


@pytest.mark.parametrize("number", range(1, 9))
def test_smop_is_optimal_where_most_variables_are_0_or_next_to_it(number):
    problem = benchmark(f"smop{number}", 3, variables=22)
    x = np.hstack([spread(2, 2000), np.tile(sparse_optimum(number), (2000, 1))])
    assert_is_the_front(problem, x, within=0.06)
    np.testing.assert_allclose(problem.evaluate(x).max(axis=0), problem.nadir, rtol=1e-9)


def test_a_shift_of_smop_leaves_a_value_that_counts_as_exactly_0():
    shifted = benchmark("smop5", variables=11, shift=1)
    f = shifted.evaluate(np.r_[1, shifted.function.shift.new])
    np.testing.assert_allclose(f, [1 + 1 / 10, 0], atol=1e-12)  # all ten are 0, and one should not
