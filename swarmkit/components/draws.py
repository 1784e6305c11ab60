"""The random choices and changes that several components make."""

import math

import numpy as np
from numpy.random import Generator

from swarmkit import kernels
from swarmkit.kernels.arrays import Floats, Indices, Mask


def uniform_rows(among: int, count: int, rng: Generator) -> Indices:
    """`count` numbers below `among`, in under half the time that `rng.integers` takes."""
    return (rng.random(count) * among).astype(np.intp)


def nearest_of_few(points: Floats, targets: Floats, among: int, rng: Generator) -> Indices:
    """For each point, the nearest of `among` random targets that lies elsewhere."""
    drawn = uniform_rows(len(targets), len(points) * among, rng).reshape(len(points), among)
    return kernels.neighbours.nearest_drawn(points, targets, drawn)


def taken_variables(rate: Floats | float, shape: tuple[int, ...], rng: Generator) -> Mask:
    """Binomial crossover: one variable of each point, and the others with the chance `rate`."""
    taken = rng.random(shape) < rate
    taken[np.arange(shape[0]), uniform_rows(shape[1], shape[0], rng)] = True
    return taken


def share_of(share: float, count: int) -> int:
    """A share of `count` things, rounded up, and at least one."""
    return max(1, math.ceil(share * count - 1e-9))


def rounded_at_random(count: float, rng: Generator) -> int:
    """Up or down, so that it is `count` on average."""
    return int(count + rng.random())


def among_least(values: Floats, share: float, count: int, rng: Generator) -> Indices:
    """`count` random rows from the `share` with the least values, which holds at least one."""
    return values.argsort().take(uniform_rows(share_of(share, len(values)), count, rng))


def crossed(
    own: Floats,
    mates: Floats,
    rng: Generator,
    eta: float,
    probability: float,
    rate: float,
    exchange: float,
    bounds: tuple[Floats, Floats] | None = None,
) -> Floats:
    """A child of each row and its mate. With `bounds`, the spread narrows near them."""
    spread, choice = rng.random(own.shape), rng.random(own.shape)
    if probability < 1:
        choice[rng.random(len(own)) >= probability] = 1.0
    if bounds is not None:
        spread *= _reach(own, mates, choice < rate * exchange, eta, *bounds)
    beta = kernels.variation.spread_factors(spread, eta)
    return kernels.variation.blend(own, mates, beta, choice, float(rate), float(exchange))


def _reach(
    own: Floats, mates: Floats, swapped: Mask, eta: float, lower: Floats, upper: Floats
) -> Floats:
    """The share of the spread's distribution that keeps the child within its bound."""
    near, far = np.where(swapped, mates, own), np.where(swapped, own, mates)
    room = np.where(near < far, near - lower, upper - near)
    gap = np.abs(own - mates)
    inverse_limit = np.divide(gap, gap + 2 * room, out=np.zeros_like(gap), where=gap > 0)
    return 1 - inverse_limit ** (eta + 1) / 2


def mutated(
    x: Floats,
    lower: Floats,
    upper: Floats,
    rng: Generator,
    eta: float,
    rate: float | None,
    share: float = 1.0,
) -> Floats:
    """`x` with a `share` of its rows mutated, each variable with the chance `rate`, or 1/n."""
    draws = rng.random(x.shape)
    if share < 1:
        draws[rng.random(len(x)) >= share] = np.inf
    cells = (draws.ravel() < (1 / x.shape[1] if rate is None else rate)).nonzero()[0]
    return kernels.variation.polynomial(x, cells, rng.random(len(cells)), lower, upper, float(eta))
