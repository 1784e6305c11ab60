"""Classic single-objective functions. Each reduces the last axis, and is 0 at its best."""

from collections.abc import Callable

import numpy as np

from swarmkit.kernels.arrays import Floats

Landscape = Callable[[Floats], Floats]


def squares(z: Floats) -> Floats:
    return (z * z).sum(axis=-1)


def schwefel(z: Floats) -> Floats:
    return np.abs(z).max(axis=-1)


def rastrigin(z: Floats) -> Floats:
    return (z * z + 10 * (1 - np.cos(2 * np.pi * z))).sum(axis=-1)


def rosenbrock(z: Floats) -> Floats:
    """Best at 1, unlike the others."""
    return (100 * (z[..., :-1] ** 2 - z[..., 1:]) ** 2 + (z[..., :-1] - 1) ** 2).sum(axis=-1)


def griewank(z: Floats) -> Floats:
    return squares(z) / 4000 + 1 - np.cos(z / np.sqrt(np.arange(1, z.shape[-1] + 1))).prod(axis=-1)


def ackley(z: Floats) -> Floats:
    funnel = 20 * (1 - np.exp(-0.2 * np.sqrt((z * z).mean(axis=-1))))
    return funnel + (np.e - np.exp(np.cos(2 * np.pi * z).mean(axis=-1)))
