"""LIR-CMOP's fronts, checked through the problems' own variables and constraints."""

import numpy as np
import pytest

from swarmkit import benchmark
from tests.problems.reached import assert_is_the_front, spread


def at_distances(position, best, distances):
    """Seven variables, of which each objective's three are so far from their `best` values."""
    errors = np.sqrt(np.tile(distances[:, ::-1], 3) / 3)
    return np.column_stack([position, best + np.where(best < 0.5, errors, -errors)])


def reaching(number, f):
    """Variables with the objectives `f`, for those rows that lie behind the unconstrained front."""
    power = 2 if number in (6, 8, 9, 12) else 0.5
    unit = f - 0.7057 if number < 9 else f / 1.7057
    low, high = (1 - unit[:, 1].clip(0, 1)) ** (1 / power), unit[:, 0].clip(0, 1)
    behind = (unit >= 0).all(axis=1) & (low <= high + 1e-12)
    t, unit = (low + high)[behind] / 2, unit[behind]
    shape = np.column_stack([t, 1 - t**power])
    distances = (unit - shape) / (1 if number < 9 else np.maximum(shape, 1e-300))
    angles = np.pi / 2 * t[:, None] * np.arange(2, 8) / 7
    best = np.where(np.arange(6) % 2, np.sin(angles), np.cos(angles))
    return at_distances(t, best, distances.clip(0) / 10)


@pytest.mark.parametrize("number", range(1, 5))
def test_a_front_in_a_band_is_at_its_near_edge(number):
    t = spread(1, 3000)
    best = np.tile(np.sin(np.pi / 2 * np.hstack([1 - t, t])), 3) if number == 1 else np.tile(t, 6)
    x = at_distances(
        t, best, np.resize([0.5 + 1e-9, 0.5 + 1e-9, 0.499, 0.505, 0.5 + 1e-9], (3000, 2))
    )
    assert_is_the_front(benchmark(f"lircmop{number}", variables=7), x, within=0.01)


@pytest.mark.parametrize("number", range(5, 13))
def test_a_front_among_obstacles_is_reached_and_not_beaten(number):
    problem = benchmark(f"lircmop{number}", variables=7)
    front = problem.front(200)
    f, g = problem.evaluate_with_constraints(reaching(number, front))
    np.testing.assert_allclose(f, front, atol=1e-9)
    assert g.max() < 1e-9
    everywhere = problem.ideal.round(4) + 2.6 * spread(2, 60_000)
    near = front + 1e-6  # where the feasible region is too thin to be hit by chance
    assert_is_the_front(problem, reaching(number, np.vstack([everywhere, near])), within=0.01)


@pytest.mark.parametrize("number", [13, 14])
def test_a_spherical_front_is_the_nearest_feasible_sphere(number):
    radii = np.resize([1.7057, 1.72, 1.749, 1.75 + 1e-9, 1.76], (6000, 1))
    x = np.hstack([spread(2), np.tile(0.5 + np.sqrt((radii - 1.7057) / 50), 5)])
    assert_is_the_front(benchmark(f"lircmop{number}", variables=7), x, within=0.06)
