"""IMOP's fronts against its Pareto sets."""

import numpy as np
import pytest

from swarmkit import benchmark
from tests.problems.reached import assert_is_the_front, spread


@pytest.mark.parametrize("number", range(1, 9))
def test_no_point_beats_a_front_or_is_missing_from_it(number):
    means = spread(1, 4000) ** 20 if number < 5 else spread(2, 10_000) ** [20, 0.1]
    x = np.hstack([np.tile(means, 5)[:, :5], np.full((len(means), 5), 0.5)])
    assert_is_the_front(benchmark(f"imop{number}"), x, within=0.02 if number < 5 else 0.05)


def test_the_front_of_imop5_is_eight_discs_that_are_evenly_filled():
    f = benchmark("imop5").front(800)
    away = np.abs(f[:, :1] + 1j * f[:, 1:2] - 0.4 * np.exp(0.25j * np.pi * np.arange(8)))
    assert away.min(axis=1).max() <= 0.1 + 1e-12
    np.testing.assert_allclose((away < 0.1 / 2**0.5).sum(axis=0), 50, atol=5)
